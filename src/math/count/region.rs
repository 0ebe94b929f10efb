//! A filter's region, cut in two along the diagonal x = y, with a box around each half.
//!
//! Within a half it is known which leg is longer. So there every field, the legs' difference
//! included, moves only one way along a line of fixed t or of fixed l.

use super::run::Run;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ranges::Ranges;
use crate::math::side::Side;
use crate::math::span::Span;
use crate::math::stern_brocot::Pair;

/// A side of a box that reaches this far stands for one with no end.
const ENDLESS: u64 = (1 << 63) - 1;

/// 2^16·√2, rounded down.
const ROOT_TWO: u128 = 92_681;

/// That a field lies in a span.
#[derive(Clone, Debug)]
pub struct Condition {
    pub field: Field,
    pub span: Span<u128>,
    /// The number before the span and its last number, as floats for guessing.
    pub rough: [f64; 2],
}

/// The part of a region on one side of the diagonal.
#[derive(Clone, Debug)]
pub struct Half {
    pub side: Side,
    /// Those that some point of the box may fail.
    pub conditions: Vec<Condition>,
    /// The box: the runs of t, l and k.
    pub sides: [Run; 3],
    /// The pairs with the least and the greatest t/l, if those are bounded too.
    pub slopes: Option<[Pair<u64>; 2]>,
}

impl Half {
    /// The halves that may hold a triple, if the region is one that can be counted.
    pub fn both(ranges: &Ranges) -> Option<Vec<Self>> {
        let (conditions, multiples) = (&ranges.each, ranges.multiples);
        if conditions.iter().any(|(field, _)| *field == Field::Minor) {
            return None;
        }
        let mut halves = Vec::new();
        for side in Side::within(ranges.side) {
            let all = Run { first: 1, last: ENDLESS };
            let sides = [all, all, if multiples { all } else { Run::only(1) }];
            let own = conditions.iter().map(|(f, span)| Condition::new(*f, span, side));
            let mut half =
                Self { side, conditions: own.collect::<Option<_>>()?, sides, slopes: None };
            if !half.may_meet(sides) {
                continue;
            }
            half.shrink();
            // An upper end too large to hold was left out, which is right if nothing comes near it.
            let lost_an_end = |(own, (_, span)): (&Condition, &(Field, Span))| {
                let greatest = half.extremes(own.field, corners(half.sides)).1;
                own.span.high.is_none() && span.high.is_some() && !greatest.is_exact()
            };
            if half.sides.iter().any(|side| side.last == ENDLESS)
                || half.conditions.iter().zip(conditions).any(lost_an_end)
            {
                return None;
            }
            let mut needed = std::mem::take(&mut half.conditions);
            needed.retain(|condition| !half.always_passes(condition));
            halves.push(Self { conditions: needed, ..half });
        }
        Some(halves)
    }

    /// Cuts from each face of the box the thickest slab that surely misses the region.
    fn shrink(&mut self) {
        // One cut may allow another. The box is right, if not least, wherever this stops.
        for _ in 0..4 {
            let before = self.sides;
            for axis in 0..3 {
                let side = self.sides[axis];
                let may_meet = |slab: Run| {
                    let mut sides = self.sides;
                    sides[axis] = slab;
                    self.may_meet(sides)
                };
                let last = side.last_passing(|first| may_meet(Run { first, ..side }));
                let side = Run { last, ..side };
                let first = side.last_passing(|last| !may_meet(Run { last, ..side })) + 1;
                self.sides[axis] = Run { first, last };
            }
            if self.sides == before {
                break;
            }
        }
    }

    /// False only if no point of the box is in this half of the region.
    fn may_meet(&self, sides: [Run; 3]) -> bool {
        let [mut low, mut high] = corners(sides);
        let to_l = |t: u128, factor: u128| t.checked_mul(factor).map_or(u128::MAX, |l| l >> 16);
        let to_t = |l: u128, factor: u128| l.checked_mul(factor).map_or(u128::MAX, |t| t >> 17);
        if self.side == Side::XLonger {
            low[1] = low[1].max(to_l(low[0], ROOT_TWO) + 1);
            high[0] = high[0].min(to_t(high[1], ROOT_TWO + 1));
        } else {
            low[0] = low[0].max(to_t(low[1], ROOT_TWO) + 1);
            high[1] = high[1].min(to_l(high[0], ROOT_TWO + 1));
        }
        let may_pass = |Condition { field, span, .. }: &Condition| {
            let (least, greatest) = self.extremes(*field, [low, high]);
            !span.is_empty() && span.reaches(&least) && span.low <= greatest
        };
        low[0] <= high[0] && low[1] <= high[1] && self.conditions.iter().all(may_pass)
    }

    fn always_passes(&self, Condition { field, span, .. }: &Condition) -> bool {
        let (least, greatest) = self.extremes(*field, corners(self.sides));
        span.low <= least && span.reaches(&greatest)
    }

    /// Bounds on a field over this half of a box. They saturate.
    fn extremes(&self, field: Field, [low, high]: [[u128; 3]; 2]) -> (u128, u128) {
        let at = |field: Field, [t, l, k]: [u128; 3]| field.scaled_at(&t, &l, &k);
        if field != Field::LegDifference {
            return (at(field, low), at(field, high));
        }
        let [larger, smaller] = self.side.thicknesses();
        let at = |field: Field, [t, l, _]: [u128; 3]| field.at(&t, &l);
        let least = at(larger, low).minus(&at(smaller, high)).max(1);
        let top = at(larger, high);
        let greatest = if top.is_exact() { top.minus(&at(smaller, low)) } else { top };
        (least.times(&low[2]), greatest.times(&high[2]))
    }
}

/// The least and the greatest (t, l, k) of a box.
fn corners(sides: [Run; 3]) -> [[u128; 3]; 2] {
    let end = |side: Run| if side.last == ENDLESS { u128::MAX } else { side.last.into() };
    [sides.map(|side| side.first.into()), sides.map(end)]
}

impl Condition {
    fn new(field: Field, span: &Span, side: Side) -> Option<Self> {
        let span =
            Span::new(u128::from_big(&span.low)?, span.high.as_ref().and_then(u128::from_big));
        let rough = [span.low - 1, span.high.unwrap_or(u128::MAX)].map(|end| end as f64);
        Some(Self { field: side.resolve(field), span, rough })
    }
}
