//! The run: a plan's operators, pulled a batch at a time as in a database's iterator model.
//!
//! ```text
//! access path → sift → sort ─┐
//! access path → sift → sort ─┴→ union → top rows → sort ties → offset, limit or sample
//! ```
//!
//! Where the plan has a choice of ways, a [`takeover`] stands above the one that runs.
//!
//! **Invariant.** One pull does one short step, so that the caller can show rows and hear of an
//! interrupt. The rows so far are the start of the true answer, also after an error.

mod bracket;
mod count;
mod cursor;
mod frontier;
mod held;
mod keyset;
mod sample;
mod scan;
mod seek;
mod sift;
mod sort;
mod sort_ties;
mod supervisor;
mod takeover;
#[cfg(test)]
mod tests;
mod top_rows;
mod union;

use num_bigint::BigUint;

pub use self::count::count;
use self::cursor::Cursor;
use self::held::Held;
use self::scan::Scan;
use self::sort_ties::SortTiesRun;
use self::takeover::Takeover;
use self::top_rows::TopRowsRun;
use self::union::Union;
use super::access::search::Frontier;
use super::found::Batch;
#[cfg(feature = "python")]
use super::found::Found;
use super::plan::choice::Way;
use super::plan::estimate::Estimate;
use super::plan::planner::Planner;
use super::plan::tree::{Listing, Merge};
use super::plan::{Method, Plan, Sources};
use crate::clock::{Activity, Clock, Length};
use crate::error::Result;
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

/// Passes over rows, to the end or until so many have been `passed`.
fn pass_over(rows: &mut dyn Operator, most: Option<&BigUint>, passed: &mut BigUint) -> Result<()> {
    while most != Some(passed) {
        let Some(more) = rows.skip(most.map(|most| most - &*passed).as_ref())? else { break };
        *passed += more;
    }
    Ok(())
}

/// The operator of a node of a plan.
fn open<'a>(listing: &Listing, planner: &Planner<'a>) -> Result<Box<dyn Operator + 'a>> {
    Ok(match listing {
        Listing::Scan(scan) => Box::new(Scan::start(scan, planner.stored, &planner.clock)?),
        Listing::Merge(Merge { inputs, order, direction, .. }) => {
            let inputs = inputs.iter().map(|input| open(input, planner)).collect::<Result<_>>()?;
            Box::new(Union::new(inputs, order.clone(), *direction, &planner.clock))
        }
        Listing::TopRows(plan) => Box::new(TopRowsRun::start(plan, planner.clone())?),
        Listing::SortTies(plan) => Box::new(SortTiesRun::start(plan, planner.clone())?),
        Listing::Choice(choice) => Box::new(Takeover::new(choice, &planner.clock)),
    })
}

/// Tells the clock what work of this estimate is about to do, and how long it may go with no match.
fn announce(estimate: &Estimate, limit: Option<u64>, clock: &Clock) {
    let will_end = estimate.time_to_end().is_some();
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
    clock.allow_grace(estimate.time_to_end().unwrap_or_default() * GRACE);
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
        let planner = plan.planner(sources, clock);
        let Plan { selection, slice, .. } = plan;
        let rows: Box<dyn Operator> = match &plan.method {
            Method::List(listing) if slice.offset == BigUint::ZERO => {
                announce(&listing.estimate(), selection.limit, clock);
                open(listing, &planner)?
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
            Method::Sample(sampling) => sample::draw(sampling, selection, slice, &planner)?,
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
