//! A plan that is fit to run: one that is expected to show something within the limit of time.

use std::time::Duration;

use super::plan::{Goal, Plan, Sources};
use super::request::Query;
use super::run::{Run, count};
use crate::clock::Clock;
use crate::error::Result;

/// An estimate can be far too high, so a plan is tried for so long before it is refused.
const TRIAL: Duration = Duration::from_millis(200);

pub fn prepare(query: &Query, goal: Goal, sources: Sources, clock: &Clock) -> Result<Plan> {
    let plan = Plan::new(query, goal, sources, clock)?;
    if plan.estimate().is_too_long()
        && plan.forced.is_none()
        && run_to_first_output(&plan, goal, sources, &clock.for_trial(TRIAL)).is_err()
    {
        clock.check()?;
        return Err(plan.refusal());
    }
    Ok(plan)
}

fn run_to_first_output(plan: &Plan, goal: Goal, sources: Sources, clock: &Clock) -> Result<()> {
    if goal == Goal::Count {
        return count(plan, sources, clock).map(drop);
    }
    let mut run = Run::start(plan, sources, clock)?;
    while run.next_batch()?.is_some_and(|batch| batch.len() == 0) {}
    Ok(())
}
