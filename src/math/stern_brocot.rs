//! The Stern–Brocot tree, which holds each coprime pair (t, l) once, in order of the slope t/l.
//!
//! Between two neighbours lies their sum, and everything else between them descends from it. So t and l
//! never fall from parent to child, and a bound on any field cuts off whole subtrees. A test `fits`
//! stands for such bounds: whatever fails it has only descendants that fail it.

use std::cmp::Ordering;

use num_bigint::BigUint;

use super::int::Int;
use crate::clock::Clock;
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair<I = BigUint> {
    pub t: I,
    pub l: I,
}

/// The pairs strictly between two neighbours, of which `left` has the smaller slope.
#[derive(Clone, Debug)]
pub struct Cone {
    pub left: Pair,
    pub right: Pair,
}

impl<I: Int> Pair<I> {
    #[inline(always)]
    fn plus(&self, count: &I, other: &Self) -> Self {
        Self { t: self.t.plus(&other.t.times(count)), l: self.l.plus(&other.l.times(count)) }
    }

    /// The next pair that fits, going on from `behind`, which is its neighbour on the other side.
    ///
    /// The neighbours ahead are j·self − behind, and the nearest is the one with the largest j.
    #[inline(always)]
    pub fn next_after(&self, behind: &Self, fits: impl Fn(&Self) -> bool) -> Self {
        let least = if behind.t <= self.t && behind.l <= self.l {
            I::ONE
        } else {
            let covering = |whole: &I, part: &I| whole.previous().over(part).next();
            covering(&behind.t, &self.t).max(covering(&behind.l, &self.l))
        };
        let parent = Self {
            t: self.t.times(&least).minus(&behind.t),
            l: self.l.times(&least).minus(&behind.l),
        };
        let Ok(steps) =
            most_steps(|steps| Ok::<_, std::convert::Infallible>(fits(&parent.plus(steps, self))));
        parent.plus(&steps, self)
    }
}

impl Pair {
    pub fn compare_slope(&self, other: &Self) -> Ordering {
        (&self.t * &other.l).cmp(&(&other.t * &self.l))
    }

    pub fn cast<I: Int>(&self) -> Option<Pair<I>> {
        Some(Pair { t: I::from_big(&self.t)?, l: I::from_big(&self.l)? })
    }
}

impl Cone {
    pub const WHOLE: Self = Self {
        left: Pair { t: BigUint::ZERO, l: BigUint::ONE },
        right: Pair { t: BigUint::ONE, l: BigUint::ZERO },
    };

    /// The pair with the least t and the least l.
    pub fn apex(&self) -> Pair {
        self.left.plus(&BigUint::ONE, &self.right)
    }

    /// Narrows the cone until its apex is in a range of slopes, or does not fit. `locate` tells
    /// whether a pair is below, in or above that range. A run of like turns takes one step, so the
    /// time is logarithmic in the apex.
    pub fn narrowed(
        mut self,
        locate: impl Fn(&Pair) -> Ordering,
        fits: impl Fn(&Pair) -> bool,
        clock: &Clock,
    ) -> Result<Self> {
        loop {
            let apex = self.apex();
            if !fits(&apex) {
                return Ok(self);
            }
            let side = locate(&apex);
            let (moving, still) = match side {
                Ordering::Less => (&mut self.left, &self.right),
                Ordering::Greater => (&mut self.right, &self.left),
                Ordering::Equal => return Ok(self),
            };
            let steps = most_steps(|steps| {
                let pair = moving.plus(steps, still);
                clock.check().map(|()| fits(&pair) && locate(&pair) == side)
            })?;
            *moving = moving.plus(&steps, still);
        }
    }
}

/// The largest number that passes, or zero, where all those that pass come first.
#[inline(always)]
fn most_steps<I: Int, E>(
    passes: impl Fn(&I) -> std::result::Result<bool, E>,
) -> std::result::Result<I, E> {
    let (mut passed, mut failed) = (I::ZERO, I::ONE);
    while passes(&failed)? {
        passed = failed.clone();
        failed = failed.doubled();
    }
    while passed.next() < failed {
        let middle = passed.plus(&failed.minus(&passed).shifted_down(1));
        if passes(&middle)? { passed = middle } else { failed = middle }
    }
    Ok(passed)
}
