//! The pairs of a bounded wedge, in order of their smaller angle.
//!
//! Where x is the longer leg the angle rises with the slope, and where y is it falls. So each side of
//! x = y has a walk of its own, and the two are merged.
//!
//! **Invariant.** Each walk stands at the next pair with an odd l that it has not given.

use std::sync::Arc;

use crate::clock::Clock;
use crate::error::Result;
use crate::math::block::Block;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ranges::{OnAnyInt, Ranges};
use crate::math::side::Side;
use crate::math::span::Direction;
use crate::math::stern_brocot::Pair;
use crate::query::access::ramp::Ramp;
use crate::query::access::search::{Context, Search};
use crate::query::found::{BATCH_ROWS, Hit, Hits};
use crate::query::region::filter::Filter;
use crate::query::region::wedge::{Stretch, Wedge};

#[derive(Clone, Debug)]
pub struct AngleWalk {
    pub wedge: Arc<Wedge>,
    /// A bounded block that holds every match.
    pub block: Block,
    /// The way that the angle goes, in an answer that is not reversed.
    pub angles: Direction,
}

pub fn start_by_angle(
    walk: &AngleWalk,
    filter: &Filter,
    context: &Context,
) -> Result<Box<dyn Search>> {
    let is_rising = walk.angles == context.direction;
    let upper_bounds = filter.upper_bounds(&walk.block);
    let fits = |pair: &Pair| {
        upper_bounds.iter().all(|(field, bound)| field.at(&pair.t, &pair.l) <= *bound)
    };
    let mut sides = Vec::new();
    for side in Side::within(filter.ranges.side) {
        let stretches =
            walk.wedge.on_side(side, &context.clock)?.stretches(&fits, &context.clock)?;
        let slopes = if is_rising == (side == Side::XLonger) {
            Direction::Ascending
        } else {
            Direction::Descending
        };
        sides.push(SidePlan { side, slopes, stretches });
    }
    // With a side, the type is one that holds every z, and so the products that compare two angles.
    let ranges = Ranges { side: Some(Side::XLonger), ..filter.ranges.clone() };
    let angles = if is_rising { Direction::Ascending } else { Direction::Descending };
    Ok(ranges.on_narrowest(&walk.block, Start { sides, upper_bounds, angles }))
}

struct SidePlan {
    side: Side,
    slopes: Direction,
    stretches: Vec<Stretch>,
}

struct Start {
    sides: Vec<SidePlan>,
    upper_bounds: Vec<(Field, num_bigint::BigUint)>,
    angles: Direction,
}

impl OnAnyInt for Start {
    type Output = Box<dyn Search>;

    fn run<I: Int>(self, ranges: Ranges<I>, _: Block<I>) -> Box<dyn Search> {
        // A bound that the type cannot hold is one that the block's own bounds keep to.
        let upper_bounds: Vec<_> = self
            .upper_bounds
            .iter()
            .filter_map(|(field, bound)| Some((*field, I::from_big(bound)?)))
            .collect();
        let walk = |SidePlan { side, slopes, stretches }| {
            let mut runs: Vec<_> =
                stretches.iter().filter_map(|stretch| Run::of(stretch, slopes)).collect();
            if !slopes.is_descending() {
                runs.reverse();
            }
            let mut walk = SideWalk { ranges: Ranges { side: Some(side), ..ranges.clone() }, runs };
            walk.pass_even_l(&upper_bounds);
            walk
        };
        let walks = self.sides.into_iter().map(walk).collect();
        Box::new(ByAngle {
            walks,
            upper_bounds,
            angles: self.angles,
            ramp: Ramp::new(8, BATCH_ROWS),
        })
    }
}

struct ByAngle<I> {
    walks: Vec<SideWalk<I>>,
    upper_bounds: Vec<(Field, I)>,
    angles: Direction,
    ramp: Ramp,
}

struct SideWalk<I> {
    ranges: Ranges<I>,
    /// The last is the one under way.
    runs: Vec<Run<I>>,
}

/// The pairs from `at` to `last`. `behind` is the neighbour that the walk has come from.
struct Run<I> {
    behind: Pair<I>,
    at: Pair<I>,
    last: Pair<I>,
}

impl<I: Int> Run<I> {
    fn of(Stretch { start, end }: &Stretch, slopes: Direction) -> Option<Self> {
        let [behind, at, last] = match slopes {
            Direction::Ascending => [&start.left, &start.right, &end.left],
            Direction::Descending => [&end.right, &end.left, &start.right],
        };
        Some(Self { behind: behind.cast()?, at: at.cast()?, last: last.cast()? })
    }
}

impl<I: Int> SideWalk<I> {
    #[inline(always)]
    fn advance(&mut self, upper_bounds: &[(Field, I)]) {
        let Some(run) = self.runs.last_mut() else { return };
        if run.at == run.last {
            self.runs.pop();
            return;
        }
        let fits = |pair: &Pair<I>| {
            upper_bounds.iter().all(|(field, bound)| field.at(&pair.t, &pair.l) <= *bound)
        };
        let next = run.at.next_after(&run.behind, fits);
        run.behind = std::mem::replace(&mut run.at, next);
    }

    #[inline(always)]
    fn pass_even_l(&mut self, upper_bounds: &[(Field, I)]) {
        while self.runs.last().is_some_and(|run| !run.at.l.has_low_bit()) {
            self.advance(upper_bounds);
        }
    }
}

impl<I: Int> ByAngle<I> {
    /// The walk whose pair comes first, unless all have ended.
    #[inline(always)]
    fn first_walk(&self) -> Option<usize> {
        let at = |index: usize| self.walks.get(index)?.runs.last().map(|run| &run.at);
        let (Some(x_longer), Some(y_longer)) = (at(0), at(1)) else {
            return (0..2).find(|index| at(*index).is_some());
        };
        // The tangents of the half angles are t/(t + l) and l/(2t + l).
        let first = x_longer.t.times(&y_longer.t.doubled().plus(&y_longer.l));
        let second = y_longer.l.times(&x_longer.t.plus(&x_longer.l));
        Some(usize::from(self.angles.of(first.cmp(&second)).is_gt()))
    }

    fn next_hits(&mut self, clock: &Clock) -> Result<Vec<Hit<I>>> {
        let mut hits = Vec::new();
        for _ in 0..self.ramp.take() {
            let Some(index) = self.first_walk() else { break };
            let walk = &mut self.walks[index];
            if let Some(Run { at: Pair { t, l }, .. }) = walk.runs.last() {
                if t.bit_length().max(l.bit_length()) > 256 {
                    clock.check()?;
                }
                hits.extend(
                    walk.ranges
                        .run_at(t, l)
                        .map(|run| Hit::new(t.clone(), l.clone(), I::ZERO, run)),
                );
            }
            walk.advance(&self.upper_bounds);
            walk.pass_even_l(&self.upper_bounds);
        }
        Ok(hits)
    }
}

impl<I: Int> Search for ByAngle<I> {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        let mut hits = self.next_hits(&context.clock)?;
        if context.direction.is_descending() {
            hits.reverse();
        }
        context.hits.push_back(Hits::new(hits));
        Ok(self.first_walk().is_some())
    }
}
