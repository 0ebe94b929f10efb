//! One line of fixed t or of fixed l, and the run on it that passes the conditions.
//!
//! Floats only guess where a run ends. Exact integers decide. A listing instead gallops from the
//! line before, for the reasons in `math/segments.rs`.

use super::region::{Condition, Half};
use super::run::Run;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;
use crate::math::stern_brocot::Pair;

/// The coordinate that is the same all along a line. The other is the line's *place*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixed {
    T,
    L,
}

pub struct Line<'a> {
    half: &'a Half,
    fixed: Fixed,
    number: u64,
    /// The places within the half and its box.
    places: Run,
}

impl<'a> Line<'a> {
    #[inline]
    pub fn new(half: &'a Half, fixed: Fixed, number: u64) -> Self {
        let places = half.sides[usize::from(fixed == Fixed::T)];
        let mut line = Self { half, fixed, number, places };
        // The diagonal is where the thickness that grows along the line overtakes the other.
        let (moving, still) = line.thicknesses();
        let guess = number as f64 * if fixed == Fixed::T { 2f64 } else { 0.5 }.sqrt();
        let before = places.last_passing_near(guess, |place| line.value(moving, place) < still);
        line.places = match moving == half.side.thicknesses()[0] {
            true => Run { first: before + 1, ..places },
            false => Run { last: before, ..places },
        };
        if let Some([least, greatest]) = &half.slopes {
            line.keep_between(least, greatest);
        }
        line
    }

    fn keep_between(&mut self, least: &Pair<u64>, greatest: &Pair<u64>) {
        // Each end as a place and a line, in the order that the line crosses them.
        let [first, last] = match self.fixed {
            Fixed::T => [[greatest.l, greatest.t], [least.l, least.t]],
            Fixed::L => [[least.t, least.l], [greatest.t, greatest.l]],
        };
        let scaled = |place: u64| u128::from(place) * u128::from(self.number);
        let ends =
            [scaled(first[0]).div_ceil(first[1].into()), scaled(last[0]) / u128::from(last[1])];
        let [first, last] = ends.map(|end| end.min(u128::from(self.places.last) + 1) as u64);
        self.places = Run { first: self.places.first.max(first), last: self.places.last.min(last) };
    }

    /// The places that pass at k = `scales`, if that is one number. If it is several, the run holds
    /// every place that passes at any of them.
    #[inline]
    pub fn passing_places(&self, scales: Run) -> Run {
        let mut places = self.places;
        for condition in &self.half.conditions {
            if !places.is_empty() {
                places = self.solve(condition, scales, places);
            }
        }
        places
    }

    /// How many of `scales` pass at one place.
    #[inline]
    pub fn passing_scales(&self, place: u64, mut scales: Run) -> u64 {
        for Condition { field, span, .. } in &self.half.conditions {
            let value = self.value(*field, place);
            let passing = match field.degree() {
                0 if span.contains(&value) => continue,
                0 => return 0,
                1 => span.divided_by(&value).words(),
                _ => span.divided_by(&value).roots().words(),
            };
            scales.first = scales.first.max(*passing.start());
            scales.last = scales.last.min(*passing.end());
        }
        scales.width()
    }

    /// The places where the field is not above the span at the least k, nor below it at the greatest.
    #[inline(always)]
    fn solve(&self, condition: &Condition, scales: Run, places: Run) -> Run {
        let Condition { field, span, rough } = condition;
        if *field != Field::LegDifference {
            return self.solve_rising(*field, span, *rough, scales, places);
        }
        let least = span.divided_by(&scales.last.into()).low;
        let greatest = span.high.map_or(u128::MAX, |high| high / u128::from(scales.first));
        let (moving, still) = self.thicknesses();
        let (low, high) = match moving == self.half.side.thicknesses()[0] {
            true => (still.plus(&least), still.plus(&greatest)),
            false => (still.minus(&greatest), still.minus(&least)),
        };
        let rough = [low.previous() as f64, high as f64];
        self.solve_rising(moving, &Span::new(low, Some(high)), rough, Run::only(1), places)
    }

    #[inline(always)]
    fn solve_rising(
        &self,
        field: Field,
        span: &Span<u128>,
        [before, end]: [f64; 2],
        scales: Run,
        mut places: Run,
    ) -> Run {
        let last_up_to = |places: Run, bound: u128, rough: f64, k: u64| {
            let factor = u128::from(k);
            let factor = [1, factor, factor * factor][field.degree() as usize];
            let rough = (0..field.degree()).fold(rough, |rough, _| rough / k as f64);
            let passes = |place| self.value(field, place).times(&factor) <= bound;
            places.last_passing_near(self.guess(field, rough), passes)
        };
        if let Some(high) = span.high {
            places.last = last_up_to(places, high, end, scales.first);
        }
        if span.low > 1 && !places.is_empty() {
            places.first = last_up_to(places, span.low - 1, before, scales.last) + 1;
        }
        places
    }

    /// About the place where the primitive's field has this value.
    #[inline(always)]
    fn guess(&self, field: Field, value: f64) -> f64 {
        let number = self.number as f64;
        if let Some(form) = field.form() {
            let form = if self.fixed == Fixed::T { form.transposed() } else { form };
            return form.rough_t(number, value);
        }
        // The area is t·(w³ − t²·w) with w = t + l, and also l·(w³ − l²·w)/4 with w = 2t + l.
        let (stride, square) = (if self.fixed == Fixed::T { 1.0 } else { 2.0 }, number * number);
        let cubic = stride * stride * value / number;
        let mut w = cubic.cbrt() + number;
        loop {
            // Newton's steps fall to the root, and square its relative error.
            let step = (w * (w * w - square) - cubic) / (3.0 * w * w - square);
            w -= step;
            if step * step < 1e-3 * w {
                return (w - number) / stride;
            }
        }
    }

    #[inline(always)]
    fn value(&self, field: Field, place: u64) -> u128 {
        let (t, l) =
            if self.fixed == Fixed::T { (self.number, place) } else { (place, self.number) };
        field.at(&t.into(), &l.into())
    }

    /// The thickness that grows along the line, and the value of the other.
    #[inline(always)]
    fn thicknesses(&self) -> (Field, u128) {
        match self.fixed {
            Fixed::T => (Field::T1, self.value(Field::T2, 1)),
            Fixed::L => (Field::T2, self.value(Field::T1, 1)),
        }
    }
}
