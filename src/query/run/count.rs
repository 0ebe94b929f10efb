//! Adds up the terms of a count.

use num_bigint::{BigInt, BigUint};

use super::{announce, open_listing};
use crate::clock::{Activity, Clock, Length};
use crate::error::{Error, ErrorKind, Result};
use crate::query::plan::counting::{Counting, Sum, Term};
use crate::query::plan::listing::Listing;
use crate::query::plan::{Method, Plan, Planner, Sources};
use crate::wording::counted;

/// The number of rows that the query of a plan for counting would list.
pub fn count(plan: &Plan, sources: Sources, clock: &Clock) -> Result<BigUint> {
    let Method::Count(sum) = &plan.method else {
        return Err(ErrorKind::Invalid.because("this is the plan of a list, not of a count"));
    };
    let planner = Planner { stored: sources.stored(), clock: clock.clone() };
    Ok(plan.slice.size(add_up(sum, plan.slice.end().as_ref(), &planner)?))
}

/// The sum. If it was planned for a limit, it may stop at `enough`.
pub fn add_up(Sum(terms): &Sum, enough: Option<&BigUint>, planner: &Planner) -> Result<BigUint> {
    let clock = &planner.clock;
    let mut total = BigInt::ZERO;
    for Term { sign, method } in terms {
        let size = match method {
            Counting::Formula(counter) => {
                clock.begin(Activity::Counting, Length::Steps(counter.steps()));
                counter.run(clock)?
            }
            Counting::Visit(listing) => {
                announce(&method.estimate(), listing.limit, clock);
                visit(listing, listing.limit.and(enough), planner)?
            }
        };
        total += BigInt::from_biguint(*sign, size);
    }
    Ok(total.into_parts().1)
}

/// Counts a listing's rows, up to a limit.
fn visit(listing: &Listing, limit: Option<&BigUint>, planner: &Planner) -> Result<BigUint> {
    let (mut rows, mut total) = (open_listing(listing, planner)?, BigUint::ZERO);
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
