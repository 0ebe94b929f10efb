//! Hits put to a test: once for each primitive, or once for each multiple.

use crate::clock::Clock;
use crate::condition::predicate::{Along, Tester};
use crate::error::Result;
use crate::math::int::Int;
use crate::math::span::Span;
use crate::query::found::Hit;

/// Keeps the hits that pass a test with no k in it, each with its whole run.
pub fn keep_passing_primitives<I: Int>(
    hits: &mut Vec<Hit<I>>,
    tester: &mut Tester<I>,
    clock: &Clock,
) -> Result<()> {
    let row = |hit: &Hit<I>| [hit.t.clone(), hit.l.clone(), hit.k.clone(), hit.minor.clone()];
    for hit in hits.iter() {
        add_run(row(hit), 1, tester, clock)?;
    }
    tester.flush()?;
    let mut passed = tester.passed.drain(..).peekable();
    hits.retain(|hit| passed.next_if_eq(&row(hit)).is_some());
    Ok(())
}

/// A hit for each row that passes. The runs have been cut to the size of a piece of work.
pub fn passing_multiples<I: Int>(
    hits: Vec<Hit<I>>,
    tester: &mut Tester<I>,
    clock: &Clock,
) -> Result<Vec<Hit<I>>> {
    for hit in hits {
        let count = hit.row_count();
        add_run([hit.t, hit.l, hit.k, hit.minor], count, tester, clock)?;
    }
    tester.flush()?;
    let hit = |[t, l, k, minor]: [I; 4]| Hit::new(t, l, minor, Span::only(k));
    Ok(tester.passed.drain(..).map(hit).collect())
}

#[inline]
fn add_run<I: Int>(
    mut row: [I; 4],
    mut count: u64,
    tester: &mut Tester<I>,
    clock: &Clock,
) -> Result<()> {
    while count > 0 {
        count -= tester.add(&mut row, Along::K, count)?;
        if let Some(tested) = tester.report() {
            clock.advance_search(tested)?;
        }
    }
    Ok(())
}
