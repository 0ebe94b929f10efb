//! The run: a plan's operators, pulled a batch at a time as in a database's iterator model.
//!
//! ```text
//! access path → sift → sort ─┐
//! access path → sift → sort ─┴→ union → limit
//! ```
//!
//! **Invariant.** One pull does one short step, so that the caller can show rows and hear of an
//! interrupt. The rows so far are the start of the true answer, also after an error.

mod count;
mod frontier;
mod scan;
mod sift;
mod sort;
mod union;

use std::time::Duration;

use num_bigint::BigUint;

pub use self::count::count;
use self::scan::Scan;
use self::union::Union;
use super::found::Batch;
use super::plan::listing::Listing;
use super::plan::{Estimate, Method, Plan};
use crate::clock::{Activity, Clock, Length};
use crate::error::Result;
use crate::limits;
use crate::math::rank::minor_of;
use crate::store::catalogue::Snapshot;

/// A search that should end is given this many times its estimate, which can be far too low.
const GRACE: u32 = 10;

/// Rows in order.
trait Operator {
    /// At most so many further rows, whose n may be unknown. They may be none yet.
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>>;

    /// Passes over at most so many rows, or any number, and tells how many. `None` is the end.
    fn skip(&mut self, most: Option<&BigUint>) -> Result<Option<BigUint>> {
        let most = most.and_then(|most| u64::try_from(most).ok()).unwrap_or(u64::MAX);
        Ok(self.next_batch(most)?.map(|batch| batch.len().into()))
    }
}

fn open<'a>(
    listing: &Listing,
    snapshot: Option<Snapshot<'a>>,
    clock: &Clock,
) -> Result<Box<dyn Operator + 'a>> {
    let start = |scan| Scan::start(scan, listing, snapshot, clock);
    Ok(match &listing.scans[..] {
        [only] => Box::new(start(only)?),
        scans => Box::new(Union::new(scans.iter().map(start).collect::<Result<_>>()?, listing)),
    })
}

/// Tells the clock what work of this estimate is about to do, and how long it may go with no match.
fn announce(estimate: &Estimate, limit: Option<u64>, clock: &Clock) {
    let whole = Duration::from_nanos(estimate.whole as u64);
    let will_end = whole <= limits::SEARCH_TIME;
    let length = match estimate.time_to_first_row {
        _ if will_end && limit.is_none() && estimate.tested_rows > 0.0 => {
            Length::Steps(estimate.tested_rows as u64)
        }
        Some(time) if estimate.tested_rows == 0.0 => Length::Time(time),
        _ => Length::Unknown,
    };
    let activity =
        if estimate.visits_all_first { Activity::VisitingAll } else { Activity::Searching };
    clock.begin(activity, length);
    clock.allow_grace(if will_end { whole * GRACE } else { Duration::ZERO });
    clock.note_match();
}

/// A list under way.
pub struct Run<'a> {
    rows: Option<Box<dyn Operator + 'a>>,
    /// The rows that the limit still allows.
    remaining: Option<u64>,
    clock: Clock,
}

impl<'a> Run<'a> {
    pub fn start(plan: &Plan, snapshot: Option<Snapshot<'a>>, clock: &Clock) -> Result<Self> {
        announce(&plan.estimate(), plan.limit, clock);
        let rows = match &plan.method {
            Method::List(listing) => Some(open(listing, snapshot, clock)?),
            Method::Count(_) => None,
        };
        Ok(Self { rows, remaining: plan.limit, clock: clock.clone() })
    }

    /// The next rows, whose n may be unknown, after one short step of the search.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        let (Some(rows), most @ 1..) = (&mut self.rows, self.remaining.unwrap_or(u64::MAX)) else {
            return Ok(None);
        };
        let batch = rows.next_batch(most)?;
        if let (Some(remaining), Some(batch)) = (&mut self.remaining, &batch) {
            *remaining -= batch.len() as u64;
        }
        Ok(batch)
    }

    /// The n of a split, in a time of its own.
    pub fn minor_of(&mut self, t: &BigUint, l: &BigUint) -> Result<BigUint> {
        self.clock.start_row();
        minor_of(t, l, &self.clock)
    }
}
