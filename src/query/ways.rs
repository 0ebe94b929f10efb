//! Each way to answer a query by itself, for tests and benchmarks.

use std::ops::ControlFlow;
use std::time::Duration;

use num_bigint::BigUint;
use web_time::Instant;

use super::lookup::Lookup;
pub use super::plan::Goal;
use super::plan::estimate::{Estimate, duration};
use super::plan::{Plan, Sources};
use super::request::{Forced, Query};
use crate::clock::Clock;
use crate::error::Result;
use crate::limits;

/// No region has more access paths.
const MOST_PATHS: usize = 12;

/// A query that is held to one plan.
pub struct Way {
    /// The query.
    pub query: Query,
    /// The plan, as `--plan` has it.
    pub words: String,
    /// Its estimated time.
    pub price: Duration,
    /// Whether that cannot be far too high.
    pub is_firm: bool,
}

/// Each different plan of a list or a count.
pub fn each_way(query: &Query, goal: Goal) -> Result<Vec<Way>> {
    let mut ways: Vec<Way> = Vec::new();
    for method in 0..2 {
        let known = ways.len();
        for path in 0..MOST_PATHS {
            let held = Query { forced: Some(Forced { path, method }), ..query.clone() };
            let plan = Plan::new(&held, goal, Sources::FORMULAS, &Clock::default())?;
            let words = plan.explained(Sources::FORMULAS);
            // The ranks have gone round, or this method is the last one again.
            if ways.iter().take(known + 1).any(|first| first.words == words) {
                break;
            }
            let Estimate { price, is_firm, .. } = plan.estimate();
            ways.push(Way { query: held, words, price: duration(price), is_firm });
        }
    }
    Ok(ways)
}

/// The count, or the t, l and k of each row. The work is cancelled after the time allowed.
pub fn answer_within(query: &Query, goal: Goal, allowed: Duration) -> Result<Vec<BigUint>> {
    let began = Instant::now();
    let listener = move |_| {
        if began.elapsed() < allowed { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    answer(query, goal, Clock::with_listener(limits::TIMEOUT, listener))
}

pub(super) fn answer(query: &Query, goal: Goal, clock: Clock) -> Result<Vec<BigUint>> {
    let lookup = Lookup::new().timed_by(clock);
    if goal == Goal::Count {
        return Ok(vec![lookup.count(query)?.total]);
    }
    let (mut matches, mut numbers) = (lookup.find(query)?, Vec::new());
    while let Some(batch) = matches.next_unranked()? {
        numbers.extend(batch.into_big().into_iter().flat_map(|row| [row.t, row.l, row.k]));
    }
    Ok(numbers)
}
