//! Some consecutive triples of an answer, and what is known of the rest.

use std::cell::LazyCell;
use std::time::Duration;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::mistake::is_out_of_time;
use crate::error::{Error, ErrorKind, Result};
use crate::math::row::Column;
use crate::query::found::{Batch, rank};
use crate::query::lookup::Lookup;
use crate::query::plan::Goal;
use crate::query::records::record::Record;
use crate::query::request::Query;

/// A listing ends early once it would hold so many digits.
const MOST_DIGITS: u64 = 1_000_000;

/// For so long a page may be held up to count the triples that it does not show.
const COUNT_TIME: Duration = Duration::from_millis(500);

/// After so long, a page shows what a search with no bound has found.
const FIRST_ROWS_TIME: Duration = Duration::from_secs(1);

pub struct Listing {
    /// How many triples come before these.
    pub start: BigUint,
    pub records: Vec<Record>,
    pub rest: Rest,
}

/// What comes after the triples of a listing.
pub enum Rest {
    Nothing,
    More,
    /// The search has no bound, and was slow.
    NotAwaited,
    OutOfTime(Error),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    ForAll,
    ForTheFirstOfAnEndlessAnswer,
}

/// The size of a whole answer.
pub enum Total {
    Known(BigUint),
    /// It may be infinite.
    Endless,
    Unknown,
}

impl Listing {
    /// Up to `size` triples after the first `start`, or fewer if they are very long.
    pub fn of(
        query: &Query,
        start: BigUint,
        size: u64,
        wait: Wait,
        lookup: &Lookup,
    ) -> Result<Self> {
        let mut listing = Self { start, records: Vec::new(), rest: Rest::Nothing };
        listing.rest = match listing.fill(query, size, wait, lookup) {
            Ok(rest) => rest,
            Err(error) if is_out_of_time(&error) => Rest::OutOfTime(error),
            Err(error) => return Err(error),
        };
        Ok(listing)
    }

    /// The listing of a search whose time ran out before it began.
    pub fn cut(start: BigUint, reason: Error) -> Self {
        Self { start, records: Vec::new(), rest: Rest::OutOfTime(reason) }
    }

    fn fill(&mut self, query: &Query, size: u64, wait: Wait, lookup: &Lookup) -> Result<Rest> {
        let clock = lookup.clock();
        let (began, is_endless) = (clock.now(), LazyCell::new(|| is_endless(query, lookup)));
        // An offset would change what a sample is drawn from, so its rows are passed over here.
        let (part, mut to_skip) = match query.slice.sample {
            Some(_) => (query.clone(), self.start.to_usize().unwrap_or(usize::MAX)),
            None => (query.clone().offset(self.start.clone()).limit(size.saturating_add(1)), 0),
        };
        let (mut matches, mut longest_bits) = (lookup.find(&part)?, 0);
        loop {
            // A row that is not shown needs no n.
            let is_shown = to_skip == 0 && (self.records.len() as u64) < size;
            let batch = if is_shown { matches.next_batch()? } else { matches.next_unranked()? };
            let Some(mut batch) = batch else { return Ok(Rest::Nothing) };
            let skipped = to_skip.min(batch.len());
            to_skip -= skipped;
            if let Batch::Words(rows) = &mut batch {
                rank(&mut rows[skipped..]);
            }
            for row in &batch.into_big()[skipped..] {
                let record = matches.record(row);
                longest_bits = record.triple().z().bits().max(longest_bits);
                if self.records.len() as u64 >= size.min(room(longest_bits)) {
                    return Ok(Rest::More);
                }
                self.records.push(record);
            }
            if wait == Wait::ForTheFirstOfAnEndlessAnswer
                && !self.records.is_empty()
                && clock.now() - began > FIRST_ROWS_TIME
                && *is_endless
            {
                return Ok(Rest::NotAwaited);
            }
        }
    }

    /// How many triples come before those of the next page.
    pub fn end(&self) -> BigUint {
        &self.start + self.records.len()
    }

    pub fn is_whole_answer(&self) -> bool {
        self.start == BigUint::ZERO && matches!(self.rest, Rest::Nothing)
    }

    /// The size of the answer, if this listing shows it.
    pub fn evident_total(&self) -> Option<BigUint> {
        // An empty later page may be any distance past the end.
        let has_last = matches!(self.rest, Rest::Nothing) && !self.records.is_empty();
        (has_last || self.is_whole_answer()).then(|| self.end())
    }

    /// The same, or else a count if that is quick.
    pub fn total(&self, query: &Query, lookup: &Lookup) -> Total {
        if let Some(total) = self.evident_total() {
            return Total::Known(total);
        }
        match &self.rest {
            Rest::NotAwaited => Total::Endless,
            Rest::OutOfTime(_) if is_endless(query, lookup) => Total::Endless,
            Rest::OutOfTime(_) => Total::Unknown,
            Rest::Nothing | Rest::More => {
                let briefly = Lookup::new().timed_by(lookup.clock().for_trial(COUNT_TIME));
                count(query, &briefly).unwrap_or(Total::Unknown)
            }
        }
    }
}

pub fn count(query: &Query, lookup: &Lookup) -> Result<Total> {
    match lookup.count(query) {
        Ok(count) => Ok(Total::Known(count.total)),
        Err(error) if error.kind() == ErrorKind::Infinite => Ok(Total::Endless),
        Err(error) => Err(error),
    }
}

pub fn is_endless(query: &Query, lookup: &Lookup) -> bool {
    lookup.plan(query, Goal::Count).is_err_and(|error| error.kind() == ErrorKind::Infinite)
}

/// How many rows fit, if z has so many bits. No column is longer than z, and a digit is over 3 bits.
fn room(bits: u64) -> u64 {
    (3 * MOST_DIGITS / (bits * Column::ALL.len() as u64)).max(1)
}
