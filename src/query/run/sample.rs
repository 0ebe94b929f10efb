//! A random sample: the answer is counted, positions are drawn, and a cursor goes to each.
//!
//! **Invariant.** Every set of so many rows is equally likely, and depends only on the seed and the
//! normal form, and on the order too if there is an offset or a limit.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::count::add_up;
use super::cursor::Cursor;
use super::{Held, Operator};
use crate::clock::{Activity, Clock, Report};
use crate::error::Result;
use crate::math::int::Int;
use crate::query::plan::Planner;
use crate::query::plan::ordering::Selection;
use crate::query::plan::sampling::Sampling;
use crate::query::request::{Sample, Slice};
use crate::query::sorting::sort_by;

/// The rows drawn, in the order of the selection.
pub fn draw(
    plan: &Sampling,
    selection: &Selection,
    slice: &Slice,
    planner: &Planner,
) -> Result<Held> {
    let clock = &planner.clock;
    let population = slice.between(add_up(&plan.count, slice.end().as_ref(), planner)?);
    let positions = positions(&population, plan.sample, clock)?;
    let (mut cursor, mut drawn) = (Cursor::new(plan.walk.clone(), planner.clone()), Vec::new());
    for position in &positions {
        let (done, total) = (drawn.len() as u64, positions.len() as u64);
        clock.report(Report { activity: Activity::Sampling, done, total })?;
        cursor.move_to(&(position + &slice.offset), Some(1))?;
        while let Some(batch) = cursor.next_batch(1)? {
            if let Some(row) = batch.into_big().pop() {
                drawn.push((selection.order.place(&row, clock)?, row));
                break;
            }
        }
    }
    sort_by(&mut drawn, clock, &|(a, _), (b, _)| selection.direction.of(a.compare(b)))?;
    Ok(drawn.into_iter().map(|(_, row)| row).collect())
}

/// Different numbers below `population`, by Floyd's algorithm.
fn positions(
    population: &BigUint,
    Sample { size, seed }: Sample,
    clock: &Clock,
) -> Result<BTreeSet<BigUint>> {
    let (mut random, mut chosen, mut steps) = (fastrand::Rng::with_seed(seed), BTreeSet::new(), 0);
    let mut last = population.minus(&size.into());
    while last < *population {
        clock.tick(&mut steps)?;
        if !chosen.insert(up_to(&last, &mut random)) {
            chosen.insert(last.clone());
        }
        last += 1u32;
    }
    Ok(chosen)
}

/// A number from 0 to `last`, each equally likely. Whole 32-bit draws give the same on any machine.
fn up_to(last: &BigUint, random: &mut fastrand::Rng) -> BigUint {
    let (bits, digits) = (last.bits(), last.bits().div_ceil(32));
    loop {
        let drawn = BigUint::new((0..digits).map(|_| (random.u64(..) >> 32) as u32).collect())
            >> (32 * digits - bits);
        if drawn <= *last {
            return drawn;
        }
    }
}
