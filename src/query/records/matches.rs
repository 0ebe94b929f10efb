//! The answer to a query, as records or in batches.

use std::time::Duration;
use std::{fmt, vec};

use num_bigint::BigUint;

use super::record::Record;
use super::stored::{Stored, mark_covered};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::int::Int;
use crate::math::rank::minor_of;
use crate::parallel;
use crate::query::found::{Batch, Found, rank};
use crate::query::plan::{Plan, Sources};
use crate::query::run::Run;
use crate::remedy::Remedy;
use crate::store::catalogue::Snapshot;
use crate::wording::counted;

/// Rows whose n repay a thread.
const RANKED_TOGETHER: usize = 2048;

/// The answer to [`Lookup::find`](crate::Lookup::find). It streams where it can, and ends after an
/// error.
pub struct Matches<'a> {
    pub(crate) clock: Clock,
    stored: &'a Stored,
    snapshot: Option<Snapshot<'a>>,
    /// Whether the coverage alone cannot say what is stored.
    confirms: bool,
    /// `None` once the answer has ended.
    run: Option<Run<'a>>,
    caveat: Option<String>,
    rows: vec::IntoIter<Found<u64>>,
    /// The time allowed for the next n. It falls to a tenth each time that it runs out, so a whole
    /// answer loses little more than one timeout.
    ranking_time: Duration,
    unranked: Option<Unranked>,
    /// The position in the answer of the last row given. It counts the offset, but not for a sample.
    position: BigUint,
}

/// The rows whose n was out of reach.
struct Unranked {
    rows: u64,
    first_reason: Error,
}

/// The answer to [`Lookup::count`](crate::Lookup::count).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The number of matches.
    pub total: BigUint,
    /// As [`Matches::caveat`].
    pub caveat: Option<String>,
}

impl<'a> Matches<'a> {
    pub(crate) fn new(
        plan: &Plan,
        stored: &'a Stored,
        sources: Sources<'a>,
        clock: &Clock,
    ) -> Result<Self> {
        let snapshot = sources.snapshot;
        let is_unconfirmed = sources.stored().is_some() && !plan.reads_only_stored_rows();
        Ok(Self {
            clock: clock.clone(),
            stored,
            snapshot,
            confirms: is_unconfirmed || snapshot.is_some_and(|held| held.state.doubt().is_some()),
            run: Some(Run::start(plan, sources, clock)?),
            caveat: plan.caveat.as_ref().map(ToString::to_string),
            rows: Vec::new().into_iter(),
            ranking_time: clock.timeout(),
            unranked: None,
            position: if plan.slice.sample.is_some() {
                BigUint::ZERO
            } else {
                plan.slice.offset.clone()
            },
        })
    }

    /// Rows that have been found already, as an answer of their own.
    #[cfg(feature = "python")]
    pub(crate) fn holding(rows: &[Found<BigUint>], stored: &'a Stored, clock: &Clock) -> Self {
        Self {
            clock: clock.clone(),
            stored,
            snapshot: None,
            confirms: false,
            run: Some(Run::holding(rows, clock)),
            caveat: None,
            rows: Vec::new().into_iter(),
            ranking_time: clock.timeout(),
            unranked: None,
            position: BigUint::ZERO,
        }
    }

    /// Why there may be other matches than these, apart from the query's own limit.
    /// `None` means that the answer is complete.
    pub fn caveat(&self) -> Option<&str> {
        self.caveat.as_deref()
    }

    /// The next rows, with no n that would have to be worked out.
    pub(crate) fn next_unranked(&mut self) -> Result<Option<Batch>> {
        let Some(mut run) = self.run.take() else { return Ok(None) };
        let Some(mut batch) = run.next_batch()? else { return Ok(None) };
        match &mut batch {
            Batch::Words(rows) => self.mark(rows)?,
            Batch::Big(row) => self.mark(std::slice::from_mut(&mut **row))?,
        }
        self.run = Some(run);
        self.position += batch.len();
        Ok(Some(batch))
    }

    /// How many rows of the answer come before the next, with those that an offset skipped.
    pub(crate) fn rows_so_far(&self) -> &BigUint {
        &self.position
    }

    /// The next rows. On words, n is left to [`rank`], which cannot fail. A larger row whose n is out
    /// of reach keeps an n of zero.
    pub(crate) fn next_batch(&mut self) -> Result<Option<Batch>> {
        let mut batch = self.next_unranked()?;
        if let Some(Batch::Big(row)) = &mut batch
            && row.minor == BigUint::ZERO
        {
            let clock = self.clock.with_timeout(self.ranking_time);
            clock.start_row();
            match minor_of(&row.t, &row.l, &clock) {
                Ok(minor) => row.minor = minor,
                Err(error) if error.kind() == ErrorKind::Cancelled => {
                    self.run = None;
                    return Err(error);
                }
                Err(reason) => {
                    if reason.kind() == ErrorKind::Timeout {
                        self.ranking_time /= 10;
                    }
                    self.unranked.get_or_insert(Unranked { rows: 0, first_reason: reason }).rows +=
                        1;
                }
            }
            clock.start_row();
        }
        Ok(batch)
    }

    /// What the rows so far lack, if some have no n.
    pub(crate) fn missing_addresses(&self) -> Option<Error> {
        let Unranked { rows, first_reason } = self.unranked.as_ref()?;
        let (rows, reason) = (counted(rows, "triple"), first_reason.cause());
        let cause = format!("n, and so the address, is unknown for {rows}: {reason}");
        Some(first_reason.kind().because(cause).remedied_by(Remedy::LeaveOutAddress))
    }

    /// The record of a row from [`Self::next_batch`], which says why if it has no n.
    pub(crate) fn record(&self, row: &Found<BigUint>) -> Record {
        match &self.unranked {
            Some(Unranked { first_reason, .. }) if row.minor == BigUint::ZERO => {
                Record { minor: Err(first_reason.clone()), ..Record::of(row) }
            }
            _ => Record::of(row),
        }
    }

    fn mark<I: Int>(&self, rows: &mut [Found<I>]) -> Result<()> {
        match self.snapshot {
            Some(_) if self.confirms && !rows.is_empty() => self.stored.confirm(rows)?,
            Some(snapshot) => mark_covered(snapshot, rows),
            None => {}
        }
        Ok(())
    }
}

impl Iterator for Matches<'_> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(row) = self.rows.next() {
                return Some(Ok(Record::of(&row)));
            }
            match self.next_batch().transpose()? {
                Ok(Batch::Words(mut rows)) => {
                    if rows.len() > RANKED_TOGETHER && rows[0].minor == 0 {
                        parallel::map(
                            rows.chunks_mut(RANKED_TOGETHER).collect(),
                            parallel::cores(),
                            rank,
                        );
                    }
                    rank(&mut rows);
                    self.rows = rows.into_iter();
                }
                Ok(Batch::Big(row)) => return Some(Ok(self.record(&row))),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("caveat", &self.caveat).finish_non_exhaustive()
    }
}
