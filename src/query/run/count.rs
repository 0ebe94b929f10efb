//! Adds up the terms of a count.

use num_bigint::{BigInt, BigUint};

use super::supervisor::{Step, Successor, Supervisor};
use super::{announce, open, pass_over};
use crate::clock::{Activity, Clock, Length};
use crate::error::{ErrorKind, Result};
use crate::query::plan::choice::Way;
use crate::query::plan::planner::Planner;
use crate::query::plan::tree::{Counting, Listing, Term};
use crate::query::plan::{Method, Plan, Sources};
use crate::wording::counted;

/// The number of rows that the query of a plan for counting would list.
pub fn count(plan: &Plan, sources: Sources, clock: &Clock) -> Result<BigUint> {
    let Method::Count(counting) = &plan.method else {
        return Err(ErrorKind::Invalid.because("this is the plan of a list, not of a count"));
    };
    let total = add_up(counting, plan.slice.end().as_ref(), &plan.planner(sources, clock))?;
    Ok(plan.slice.size(total))
}

/// The count. If it was planned for a limit, it may stop at `enough`.
pub fn add_up(counting: &Counting, enough: Option<&BigUint>, planner: &Planner) -> Result<BigUint> {
    let clock = &planner.clock;
    match counting {
        Counting::Formula(counter) => {
            clock.begin(Activity::Counting, Length::Steps(counter.steps()));
            counter.run(clock)
        }
        Counting::Visit { rows, limit } => {
            announce(&counting.estimate(), *limit, clock);
            visit(rows, limit.and(enough), planner)
        }
        Counting::Sum(terms) => {
            let mut total = BigInt::ZERO;
            for Term { sign, counting } in terms {
                total += BigInt::from_biguint(*sign, add_up(counting, None, planner)?);
            }
            Ok(total.into_parts().1)
        }
        // A count gives nothing until it ends, so the first way to end has the answer.
        Counting::Choice(choice) => {
            let own = enough.cloned();
            let attempt =
                move |way: &Counting, _, planner: &Planner| add_up(way, own.as_ref(), planner);
            let supervisor = Supervisor::new(choice, clock, Box::new(attempt));
            let first = || add_up(&choice.first, enough, &supervisor.planner());
            let (Step::Done(total) | Step::GivenUp(Successor { outcome: total, .. })) =
                supervisor.step(&BigUint::ZERO, first)?;
            Ok(total)
        }
    }
}

/// Counts a listing's rows, up to a limit.
fn visit(listing: &Listing, limit: Option<&BigUint>, planner: &Planner) -> Result<BigUint> {
    let mut total = BigUint::ZERO;
    match pass_over(&mut *open(listing, planner)?, limit, &mut total) {
        Ok(()) => Ok(total),
        Err(error) if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit) => {
            Err(error.within(format_args!("after {}, ", counted(&total, "triple"))))
        }
        Err(error) => Err(error),
    }
}
