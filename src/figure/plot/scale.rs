//! One axis: where a number lies on it, its ticks, and its cells.

use super::magnitude::{Magnitude, power_of_ten};
use crate::wording::grouped;

/// The share of an axis that points may fill.
const FILLED: f64 = 0.94;

/// A logarithmic axis starts this share before 1.
pub const LOG_START: f64 = 0.04;

#[derive(Clone, Copy, Debug)]
pub enum Scale {
    /// From zero to this.
    Linear(Magnitude),
    /// From one, over this many powers of ten.
    Log(f64),
}

impl Scale {
    pub fn linear(reach: Magnitude) -> Self {
        Self::Linear(Magnitude { value: (reach.value / FILLED).max(reach.value + 0.5), ..reach })
    }

    /// The share of the way along the axis.
    #[inline]
    pub fn place(self, number: Magnitude) -> f64 {
        match self {
            Self::Linear(end) => number.over(end),
            Self::Log(decades) => LOG_START + (FILLED - LOG_START) * number.log() / decades,
        }
    }

    /// Each tick's place and label, and the power of ten that the labels count in.
    pub fn ticks(self, least_step: f64) -> (Vec<(f64, String)>, i32) {
        let (step, power) = round_step(match self {
            Self::Linear(end) => (end.value / 8.0).max(least_step).log10() + f64::from(end.tens),
            Self::Log(decades) => (decades / 8.0).max(1.0).log10(),
        });
        let unit = if power >= 4 && matches!(self, Self::Linear(_)) { power } else { 0 };
        let tick = |index: u32| match self {
            Self::Linear(_) => {
                let count = index * step;
                let label = match power - unit {
                    ..0 => format!("{:.1}", f64::from(count) / 10.0),
                    zeros => grouped(count * 10u32.pow(zeros as u32)),
                };
                (self.place(Magnitude { tens: power, value: count.into() }), label)
            }
            Self::Log(_) => {
                let tens = (index * step) as i32 * 10i32.pow(power as u32);
                (self.place(Magnitude { tens, value: 1.0 }), power_of_ten(tens))
            }
        };
        ((0..).map(tick).take_while(|(place, _)| *place <= 1.0).collect(), unit)
    }
}

/// The least of 1, 2 and 5 times a power of ten whose logarithm is at least this.
pub fn round_step(log: f64) -> (u32, i32) {
    let (power, rest) = (log.floor() as i32, 10f64.powf(log - log.floor()));
    let step = [1, 2, 5].into_iter().find(|&step| f64::from(step) >= rest - 1e-9);
    step.map_or((1, power + 1), |step| (step, power))
}

/// Equal cells along an axis, in shares of its length.
#[derive(Clone, Copy)]
pub struct Grid {
    pub start: f64,
    pub per_frame: f64,
    pub cells: usize,
}

impl Grid {
    pub fn even(cells: f64) -> Self {
        Self { start: 0.0, per_frame: cells, cells: cells as usize }
    }

    /// At most so many cells, each with equally many of the numbers 1, 1 + step, 1 + 2·step and so
    /// on. Any other cells would show stripes that are not in the data.
    pub fn on_lattice(scale: Scale, most: f64, step: f64) -> Self {
        let Scale::Linear(Magnitude { tens: 0, value: end }) = scale else {
            return Self::even(most);
        };
        let per_frame = end / ((end / most / step).ceil() * step);
        Self { start: (1.0 - step / 2.0) / end, per_frame, cells: per_frame.ceil() as usize }
    }

    #[inline]
    pub fn cell(self, place: f64) -> usize {
        (((place - self.start) * self.per_frame) as usize).min(self.cells - 1)
    }

    pub fn length(self) -> f64 {
        self.cells as f64 / self.per_frame
    }
}
