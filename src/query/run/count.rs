//! Adds up the terms of a count.

use num_bigint::{BigInt, BigUint};

use super::{announce, open};
use crate::clock::{Activity, Clock, Length};
use crate::error::{Error, ErrorKind, Result};
use crate::query::plan::counting::{Counting, Sum, Term};
use crate::query::plan::listing::Listing;
use crate::query::plan::{Method, Plan};
use crate::store::catalogue::Snapshot;
use crate::wording::counted;

/// The number of rows that a plan's query would list.
pub fn count(plan: &Plan, snapshot: Option<Snapshot>, clock: &Clock) -> Result<BigUint> {
    let total = match &plan.method {
        Method::Count(sum) => add_up(sum, snapshot, clock)?,
        Method::List(listing) => visit(listing, snapshot, clock)?,
    };
    Ok(plan.limit.into_iter().fold(total, |total, limit| total.min(limit.into())))
}

pub fn add_up(Sum(terms): &Sum, snapshot: Option<Snapshot>, clock: &Clock) -> Result<BigUint> {
    let mut total = BigInt::ZERO;
    for Term { sign, method } in terms {
        let size = match method {
            Counting::Formula(counter) => {
                clock.begin(Activity::Counting, Length::Steps(counter.steps()));
                counter.run(clock)?
            }
            Counting::Visit(listing) => {
                announce(&method.estimate(), listing.limit, clock);
                visit(listing, snapshot, clock)?
            }
        };
        total += BigInt::from_biguint(*sign, size);
    }
    Ok(total.into_parts().1)
}

/// Counts a listing's rows, up to its limit.
fn visit(listing: &Listing, snapshot: Option<Snapshot>, clock: &Clock) -> Result<BigUint> {
    let (mut rows, mut total) = (open(listing, snapshot, clock)?, BigUint::ZERO);
    loop {
        let remaining = listing.limit.map(|limit| limit - &total);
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
