//! The parts of a block's lines that pass some conditions on primitives.
//!
//! Along a line of fixed t or l, each field crosses each bound at most once, and near where it did
//! on the line before. Between two crossings the conditions all hold, or do not.
//!
//! `count/line.rs` finds crossings too, but must do so for lines that lie far apart, on two
//! words at most, and so guesses each in floats. Here the lines are neighbours and of any size, so
//! the last crossing is the better guess, and takes two tests.

use super::block::{Axis, Block};
use super::field::Field;
use super::int::Int;
use super::ranges::Ranges;
use super::span::Span;

/// Consecutive pairs on a line.
pub struct Segment<I> {
    pub first: (I, I),
    pub count: I,
}

/// The point on a line from which `rising + lead > level`, where the level includes `plus`.
struct Crossing<I> {
    rising: Field,
    lead: I,
    level: I,
    plus: Option<Field>,
    /// The pairs before it, on the last line.
    place: I,
}

impl<I: Int> Crossing<I> {
    #[inline(always)]
    fn is_behind(&self, t: &I, l: &I) -> bool {
        match self.plus {
            None => self.rising.at(t, l) > self.level,
            Some(other) => self.rising.at(t, l).plus(&self.lead) > other.at(t, l).plus(&self.level),
        }
    }
}

/// The crossings that may lie within the block.
fn crossings<I: Int>(ranges: &Ranges<I>, block: &Block<I>, along: Axis) -> Vec<Crossing<I>> {
    let mut crossings = Vec::new();
    let mut add = |rising, lead, level, plus| {
        crossings.push(Crossing { rising, lead, level, plus, place: I::ZERO });
    };
    // Of T1 and T2, one rises along the line and the other stays as it is.
    let (rising, other) =
        if along == Axis::L { (Field::T1, Field::T2) } else { (Field::T2, Field::T1) };
    if ranges.side.is_some() {
        add(rising, I::ZERO, I::ZERO, Some(other));
    }
    for &(field, Span { ref low, ref high }) in &ranges.each {
        let is_crossed = |level: &I| {
            block.least(field) <= *level && block.greatest(field).is_none_or(|top| top > *level)
        };
        for level in [low.previous()].into_iter().chain(high.clone()).filter(is_crossed) {
            if field == Field::LegDifference {
                // |T1 − T2| falls to the level before the diagonal, and rises past it after.
                add(rising, level.next(), I::ZERO, Some(other));
                add(rising, I::ZERO, level, Some(other));
            } else {
                add(field, I::ZERO, level, None);
            }
        }
    }
    crossings
}

/// The segments that pass, on every line of a bounded block along one axis.
pub fn segments<I: Int>(ranges: &Ranges<I>, block: &Block<I>, along: Axis) -> Vec<Segment<I>> {
    let (mut crossings, mut segments) = (crossings(ranges, block, along), Vec::new());
    let (across, length) = (block.side(along.other()), block.length(along).unwrap_or(I::ZERO));
    let mut line = across.low.clone();
    while across.reaches(&line) {
        let pair = |place: &I| match along {
            Axis::T => (block.t.low.plus(place), line.clone()),
            Axis::L => (line.clone(), block.l.low.plus(&place.doubled())),
        };
        for crossing in &mut crossings {
            crossing.place = first_place(&crossing.place, &length, |place| {
                let (t, l) = pair(place);
                crossing.is_behind(&t, &l)
            });
        }
        let mut start = I::ZERO;
        while start < length {
            let later =
                crossings.iter().map(|crossing| &crossing.place).filter(|place| **place > start);
            let (end, first) = (later.min().unwrap_or(&length).clone(), pair(&start));
            if ranges.hold(&first.0, &first.1, &I::ONE) {
                segments.push(Segment { first, count: end.minus(&start) });
            }
            start = end;
        }
        line = line.plus(&along.other().step());
    }
    segments
}

/// The first place below `length` from which `is_past` holds, or else `length`. It gallops from a
/// guess, and so takes two tests if that is right.
#[inline(always)]
fn first_place<I: Int>(guess: &I, length: &I, is_past: impl Fn(&I) -> bool) -> I {
    let (mut low, mut high, mut stride) = (guess.clone(), guess.clone(), I::ONE);
    while high < *length && !is_past(&high) {
        low = high.next();
        high = high.plus(&stride).min(length.clone());
        stride = stride.doubled();
    }
    if low == *guess {
        while low > I::ZERO && is_past(&low.previous()) {
            high = low.previous();
            low = low.minus(&stride);
            stride = stride.doubled();
        }
    }
    while low < high {
        let middle = low.plus(&high.minus(&low).shifted_down(1));
        if is_past(&middle) { high = middle } else { low = middle.next() }
    }
    low
}
