//! Counts of the triples that pass a filter, without listing them.
//!
//! Any finite region is counted line by line ([`sweep`]). One range of one quadratic form also has
//! a Möbius sum ([`formula`]), which is several to a thousand times faster. [`one_value`]
//! of a field is counted from its factors, and a region on a [`few_lines`] with numbers of any size.

mod few_lines;
mod formula;
mod line;
mod one_value;
mod prime_sieves;
mod ratios;
mod region;
mod run;
mod sweep;
#[cfg(test)]
mod tests;
mod work;

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;

use self::few_lines::FewLines;
use self::formula::Formula;
pub use self::formula::primitives_up_to;
use self::one_value::OneValue;
use self::region::Half;
use self::sweep::Sweep;
use super::block::Block;
use super::ranges::Ranges;
use super::side::Side;
use super::stern_brocot::Pair;
use crate::clock::Clock;
use crate::error::Result;
use crate::wording::brief;

/// A way to count the triples that pass some conditions.
#[derive(Clone, Debug)]
pub struct Counter(Method);

#[derive(Clone, Debug)]
enum Method {
    Formula(Formula),
    /// One for each half of the plane that the region may reach.
    Sweeps(Vec<Sweep>),
    FewLines(Box<FewLines>),
    OneValue(OneValue),
}

impl Counter {
    /// Plans to count the triples that pass all the ranges.
    ///
    /// There is no way if a condition is on `Minor`, if t, l or k may reach 2^63, as in an infinite
    /// region, or if a field may reach a bound of its own that is past 2^128.
    pub fn new(ranges: &Ranges) -> Option<Self> {
        let formula = match (&ranges.each[..], ranges.side) {
            ([(field, span)], None) => Formula::new(*field, span, ranges.multiples),
            _ => None,
        };
        formula.map(|formula| Self(Method::Formula(formula))).or_else(|| {
            let halves = Half::both(ranges)?;
            Some(Self(Method::Sweeps(halves.into_iter().map(Sweep::new).collect())))
        })
    }

    /// The same within some ranges of slopes, each given by its first pair and its last.
    pub fn within_slopes(ranges: &Ranges, slopes: &[[Pair<u64>; 2]]) -> Option<Self> {
        let mut sweeps = Vec::new();
        for half in Half::both(ranges)? {
            let parts = slopes.iter().filter(|ends| {
                ends.iter().any(|end| Side::of::<u128>(&end.t.into(), &end.l.into()) == half.side)
            });
            sweeps.extend(
                parts.map(|ends| Sweep::new(Half { slopes: Some(ends.clone()), ..half.clone() })),
            );
        }
        Some(Self(Method::Sweeps(sweeps)))
    }

    /// Plans to count within a block, perhaps in some ranges of slopes, where the numbers are too
    /// long for those two. It is quick only if one side of the block is short.
    pub fn of_few_lines(
        ranges: &Ranges,
        block: &Block,
        slopes: Option<Vec<[Pair; 2]>>,
    ) -> Option<Self> {
        FewLines::new(ranges, block, slopes).map(|lines| Self(Method::FewLines(lines.into())))
    }

    /// Plans to count from the factors, if the only condition is one value that those can solve.
    pub fn of_one_value(ranges: &Ranges) -> Option<Self> {
        OneValue::new(ranges).map(|one_value| Self(Method::OneValue(one_value)))
    }

    pub fn is_from_factors(&self) -> bool {
        matches!(self.0, Method::OneValue(_))
    }

    /// The time on all cores, apart from any factoring.
    pub fn estimate(&self) -> Duration {
        let nanoseconds: f64 = self.costs().into_iter().map(work::wait).sum();
        Duration::try_from_secs_f64(nanoseconds / 1e9).unwrap_or(Duration::MAX)
    }

    /// Counts on all cores. It advances the clock by about [`Self::steps`].
    pub fn run(&self, clock: &Clock) -> Result<BigUint> {
        match &self.0 {
            Method::Formula(formula) => formula.count(clock).map(BigUint::from),
            Method::Sweeps(sweeps) => sweeps.iter().map(|sweep| sweep.count(clock)).sum(),
            Method::FewLines(lines) => lines.count(clock),
            Method::OneValue(one_value) => one_value.count(clock),
        }
    }

    pub fn steps(&self) -> u64 {
        self.costs().into_iter().sum::<f64>() as u64
    }

    fn costs(&self) -> Vec<f64> {
        match &self.0 {
            Method::Formula(formula) => vec![formula.cost()],
            Method::Sweeps(sweeps) => sweeps.iter().map(Sweep::cost).collect(),
            Method::FewLines(lines) => vec![lines.cost()],
            Method::OneValue(..) => Vec::new(),
        }
    }
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: BigUint = match &self.0 {
            Method::Formula(formula) => return write!(f, "count {formula} by Möbius inversion"),
            Method::OneValue(OneValue { field, value, .. }) => {
                return write!(f, "count from the factors of {field} = {}", brief(value));
            }
            Method::Sweeps(sweeps) => sweeps.iter().map(Sweep::line_count).sum(),
            Method::FewLines(lines) => lines.line_count(),
        };
        let plural = if lines == BigUint::ONE { "" } else { "s" };
        write!(f, "count coprime pairs along {} line{plural} of fixed t or l", brief(&lines))
    }
}
