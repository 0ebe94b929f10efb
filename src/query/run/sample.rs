//! A random sample: the answer is counted, positions are drawn, and a cursor goes to each.
//!
//! **Invariant.** Every set of so many rows is equally likely, and depends only on the seed and the
//! normal form, and on the order too if there is an offset or a limit.

use num_bigint::BigUint;

use super::Operator;
use super::count::add_up;
use super::cursor::Cursor;
use super::held::{Held, HeldWords};
use crate::clock::{Activity, Report};
use crate::error::Result;
use crate::math::int::Int;
use crate::math::random::Random;
use crate::query::found::{BATCH_ROWS, Batch, Found};
use crate::query::plan::planner::{Planner, Selection};
use crate::query::plan::sampling::Sampling;
use crate::query::request::{Sample, Slice};
use crate::query::sorting::{sort_rows, sort_words};

/// The rows that have been drawn. Any that fit on words are kept so, which is several times quicker.
#[derive(Default)]
struct Drawn {
    words: Vec<Found<u64>>,
    big: Vec<Found<BigUint>>,
}

/// The rows drawn, in the order of the selection.
pub fn draw(
    plan: &Sampling,
    selection: &Selection,
    slice: &Slice,
    planner: &Planner,
) -> Result<Box<dyn Operator>> {
    let population = slice.between(add_up(&plan.count, slice.end().as_ref(), planner)?);
    let Drawn { mut words, mut big } = match population.to_word() {
        Some(few) => rows_drawn(plan, &few, &slice.offset, planner)?,
        None => rows_drawn(plan, &population, &slice.offset, planner)?,
    };
    let (order, direction, clock) = (&selection.order, selection.direction, &planner.clock);
    let is_in_order = (&plan.walk.order, plan.walk.direction) == (order, direction);
    if big.is_empty() && (is_in_order || sort_words(&mut words, order, direction, clock)?) {
        return Ok(Box::new(HeldWords(words.into_iter())));
    }
    big.extend(Batch::Words(words).into_big());
    Ok(Box::new(Held(sort_rows(big, order, direction, clock)?.into())))
}

/// The rows at random positions after an offset. Those that lie close together come from one batch.
fn rows_drawn<I: Int>(
    plan: &Sampling,
    population: &I,
    offset: &BigUint,
    planner: &Planner,
) -> Result<Drawn> {
    let (clock, Sample { size, seed }) = (&planner.clock, plan.sample);
    let positions = Random::new(seed).distinct_below(population, size, clock)?;
    let (mut cursor, mut drawn) =
        (Cursor::new(plan.walk.clone(), planner.clone()), Drawn::default());
    while let ahead @ [first, ..] = &positions[drawn.words.len() + drawn.big.len()..] {
        let (done, total) = ((positions.len() - ahead.len()) as u64, positions.len() as u64);
        clock.report(Report { activity: Activity::Sampling, done, total })?;
        cursor.move_to(&(first.to_big() + offset), Some(1))?;
        let distance = |position: &I| position.minus(first).to_word().unwrap_or(u64::MAX);
        let close = ahead.partition_point(|position| distance(position) < BATCH_ROWS);
        match cursor.next_batch(distance(&ahead[close - 1]) + 1)? {
            Some(Batch::Words(rows)) => {
                let indexes = ahead[..close].iter().map(|position| distance(position) as usize);
                drawn.words.extend(indexes.map_while(|index| rows.get(index)));
            }
            Some(Batch::Big(row)) => drawn.big.push(*row),
            None => break,
        }
    }
    Ok(drawn)
}
