//! Adds up the terms of a count.

use num_bigint::{BigInt, BigUint};

use super::{announce, open};
use crate::clock::{Activity, Clock, Length};
use crate::error::{Error, ErrorKind, Result};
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
        Counting::Choice(choice) => add_up(&choice.first, enough, planner),
    }
}

/// Counts a listing's rows, up to a limit.
fn visit(listing: &Listing, limit: Option<&BigUint>, planner: &Planner) -> Result<BigUint> {
    let (mut rows, mut total) = (open(listing, planner)?, BigUint::ZERO);
    loop {
        let remaining = limit.map(|limit| limit - &total);
        if remaining == Some(BigUint::ZERO) {
            return Ok(total);
        }
        let so_far = |error: Error| match error.kind() {
            ErrorKind::Timeout | ErrorKind::Limit => {
                error.within(format_args!("after {}, ", counted(&total, "triple")))
            }
            _ => error,
        };
        match rows.skip(remaining.as_ref()).map_err(so_far)? {
            Some(more) => total += more,
            None => return Ok(total),
        }
    }
}
