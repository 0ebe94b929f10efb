//! A random sample: the answer is counted, positions are drawn, and a cursor goes to each.
//!
//! **Invariant.** Every set of so many rows is equally likely, and depends only on the seed and the
//! normal form, and on the order too if there is an offset or a limit.

use num_bigint::BigUint;

use super::count::add_up;
use super::cursor::Cursor;
use super::{Held, Operator};
use crate::clock::{Activity, Clock, Report};
use crate::error::Result;
use crate::math::int::Int;
use crate::math::random::Random;
use crate::query::found::{BATCH_ROWS, Found};
use crate::query::plan::planner::{Planner, Selection};
use crate::query::plan::sampling::Sampling;
use crate::query::request::{Sample, Slice};
use crate::query::sorting::sort_rows;

/// The rows drawn, in the order of the selection.
pub fn draw(
    plan: &Sampling,
    selection: &Selection,
    slice: &Slice,
    planner: &Planner,
) -> Result<Held> {
    let (clock, Sample { size, seed }) = (&planner.clock, plan.sample);
    let population = slice.between(add_up(&plan.count, slice.end().as_ref(), planner)?);
    let mut positions = Random::new(seed).distinct_below(&population, size, clock)?;
    positions.iter_mut().for_each(|position| *position += &slice.offset);
    let mut drawn = rows_at(&positions, Cursor::new(plan.walk.clone(), planner.clone()), clock)?;
    if (&plan.walk.order, plan.walk.direction) != (&selection.order, selection.direction) {
        drawn = sort_rows(drawn, &selection.order, selection.direction, clock)?;
    }
    Ok(Held(drawn.into()))
}

/// The rows at some positions, which ascend. Those that lie close together come from one batch.
fn rows_at(
    positions: &[BigUint],
    mut cursor: Cursor,
    clock: &Clock,
) -> Result<Vec<Found<BigUint>>> {
    let mut rows = Vec::with_capacity(positions.len());
    while let Some(first) = positions.get(rows.len()) {
        let (done, total) = (rows.len() as u64, positions.len() as u64);
        clock.report(Report { activity: Activity::Sampling, done, total })?;
        cursor.move_to(first, Some(1))?;
        let ahead = &positions[rows.len()..];
        let distance = |position: &BigUint| (position - first).to_word().unwrap_or(u64::MAX);
        let close = ahead.partition_point(|position| distance(position) < BATCH_ROWS);
        let Some(batch) = cursor.next_batch(distance(&ahead[close - 1]) + 1)? else { break };
        let within = ahead.iter().map(distance).take_while(|index| *index < batch.len() as u64);
        rows.extend(within.map(|index| batch.row(index as usize)));
    }
    Ok(rows)
}
