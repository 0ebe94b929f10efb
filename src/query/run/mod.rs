//! The run: a plan's operators, pulled a batch at a time as in a database's iterator model.
//!
//! ```text
//! access path → sift → sort ─┐
//! access path → sift → sort ─┴→ union → top rows → offset, limit or sample
//! ```
//!
//! **Invariant.** One pull does one short step, so that the caller can show rows and hear of an
//! interrupt. The rows so far are the start of the true answer, also after an error.

mod count;
mod cursor;
mod frontier;
mod keyset;
mod sample;
mod scan;
mod seek;
mod sift;
mod sort;
mod top_rows;
mod union;

use std::collections::VecDeque;
use std::time::Duration;

use num_bigint::BigUint;

pub use self::count::count;
use self::cursor::Cursor;
use self::scan::Scan;
use self::top_rows::TopRowsRun;
use self::union::Union;
use super::access::search::Frontier;
use super::found::{BATCH_ROWS, Batch, Found};
use super::order::Order;
use super::plan::listing::Listing;
use super::plan::ordering::Ordered;
use super::plan::{Estimate, Method, Plan, Planner, Sources};
use crate::clock::{Activity, Clock, Length};
use crate::error::Result;
use crate::limits;
use crate::math::int::Int;
use crate::math::rank::minor_of;

/// A search that should end is given this many times its estimate, which can be far too low.
const GRACE: u32 = 10;

/// Rows in order.
trait Operator {
    /// At most so many further rows, whose n may be unknown. They may be none yet.
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>>;

    /// Passes over at most so many rows, or any number, and tells how many. `None` is the end.
    fn skip(&mut self, most: Option<&BigUint>) -> Result<Option<BigUint>> {
        skip_one_batch(self, most)
    }

    /// Where it would go on in its order, as far as that is known.
    fn frontier(&self) -> Frontier {
        Frontier::new()
    }
}

fn skip_one_batch(
    rows: &mut (impl Operator + ?Sized),
    most: Option<&BigUint>,
) -> Result<Option<BigUint>> {
    let most = most.and_then(Int::to_word).unwrap_or(u64::MAX);
    Ok(rows.next_batch(most)?.map(|batch| batch.len().into()))
}

fn open<'a>(
    plan: &Ordered,
    limit: Option<u64>,
    planner: &Planner<'a>,
) -> Result<Box<dyn Operator + 'a>> {
    match plan {
        Ordered::Listed(listing) => {
            announce(&listing.estimate(), limit, &planner.clock);
            open_listing(listing, planner)
        }
        Ordered::TopRows(plan) => Ok(Box::new(TopRowsRun::start(plan, planner.clone())?)),
        Ordered::Nearest { target, direction, halves } => {
            let halves =
                halves.iter().map(|half| open(half, limit, planner)).collect::<Result<_>>()?;
            announce(&plan.estimate(), limit, &planner.clock);
            Ok(Box::new(Union::new(
                halves,
                Order::NearAngle(target.clone()),
                *direction,
                &planner.clock,
            )))
        }
    }
}

fn open_listing<'a>(listing: &Listing, planner: &Planner<'a>) -> Result<Box<dyn Operator + 'a>> {
    let start = |scan| -> Result<Box<dyn Operator>> {
        Ok(Box::new(Scan::start(scan, listing, planner.stored, &planner.clock)?))
    };
    match &listing.scans[..] {
        [only] => start(only),
        scans => {
            let inputs = scans.iter().map(start).collect::<Result<_>>()?;
            Ok(Box::new(Union::new(
                inputs,
                listing.order.clone(),
                listing.direction,
                &planner.clock,
            )))
        }
    }
}

/// Rows that are in memory, and in order.
#[derive(Default)]
struct Held(VecDeque<Found<BigUint>>);

impl FromIterator<Found<BigUint>> for Held {
    fn from_iter<I: IntoIterator<Item = Found<BigUint>>>(rows: I) -> Self {
        Self(rows.into_iter().collect())
    }
}

impl Operator for Held {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        let words = self.0.iter().take(most.min(BATCH_ROWS) as usize).map_while(Found::to_words);
        let rows: Vec<_> = words.collect();
        if rows.is_empty() {
            return Ok(self.0.pop_front().map(Batch::of));
        }
        self.0.drain(..rows.len());
        Ok(Some(Batch::Words(rows)))
    }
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
    rows: Box<dyn Operator + 'a>,
    /// The rows that the limit still allows.
    remaining: Option<BigUint>,
    clock: Clock,
}

impl<'a> Run<'a> {
    /// The run at its first row: past the offset, or with its sample drawn.
    pub fn start(plan: &Plan, sources: Sources<'a>, clock: &Clock) -> Result<Self> {
        let planner = Planner { stored: sources.stored(), clock: clock.clone() };
        let Plan { selection, slice, .. } = plan;
        let rows: Box<dyn Operator> = match &plan.method {
            Method::List(ordered) if slice.offset == BigUint::ZERO => {
                open(ordered, selection.limit, &planner)?
            }
            Method::List(_) => {
                let mut cursor = Cursor::new(selection.clone(), planner);
                let skipped = slice.offset.to_word().unwrap_or(0);
                let wanted = selection.wanted.filter(Int::is_exact).map(|wanted| wanted - skipped);
                cursor.move_to(
                    &slice.offset,
                    wanted.or(slice.limit.as_ref().and_then(Int::to_word)),
                )?;
                Box::new(cursor)
            }
            Method::Sample(sampling) => {
                Box::new(sample::draw(sampling, selection, slice, &planner)?)
            }
            Method::Count(_) => Box::new(Held::default()),
        };
        Ok(Self { rows, remaining: slice.limit.clone(), clock: clock.clone() })
    }

    /// A run over rows that have been found already.
    #[cfg(feature = "python")]
    pub fn holding(rows: &[Found<BigUint>], clock: &Clock) -> Self {
        let rows = Box::new(Held::from_iter(rows.iter().cloned()));
        Self { rows, remaining: None, clock: clock.clone() }
    }

    /// The next rows, whose n may be unknown, after one short step of the search.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        let most @ 1.. = self.remaining.as_ref().and_then(Int::to_word).unwrap_or(u64::MAX) else {
            return Ok(None);
        };
        let batch = self.rows.next_batch(most)?;
        if let (Some(remaining), Some(batch)) = (&mut self.remaining, &batch) {
            *remaining -= batch.len();
        }
        Ok(batch)
    }

    /// The n of a split, in a time of its own.
    pub fn minor_of(&mut self, t: &BigUint, l: &BigUint) -> Result<BigUint> {
        self.clock.start_row();
        minor_of(t, l, &self.clock)
    }
}
