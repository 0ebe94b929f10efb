//! A random sample: the answer is counted, positions are drawn, and a cursor goes to each.
//!
//! **Invariant.** Every set of so many rows is equally likely, and depends only on the seed and the
//! normal form, and on the order too if there is an offset or a limit.

use super::count::add_up;
use super::cursor::Cursor;
use super::{Held, Operator};
use crate::clock::{Activity, Report};
use crate::error::Result;
use crate::math::random::Random;
use crate::query::plan::planner::{Planner, Selection};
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
    let (clock, Sample { size, seed }) = (&planner.clock, plan.sample);
    let population = slice.between(add_up(&plan.count, slice.end().as_ref(), planner)?);
    let positions = Random::new(seed).distinct_below(&population, size, clock)?;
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
