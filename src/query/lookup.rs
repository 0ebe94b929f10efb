//! The lookups: by sides, by address, and by filters.

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;

use super::found::Found;
use super::plan::{Goal, Plan, Sources};
use super::records::matches::{Count, Matches};
use super::records::record::Record;
use super::records::stored::Stored;
use super::request::{Query, Source};
use super::{prepare, run};
use crate::clock::Clock;
use crate::error::{Error, Result};
use crate::limits;
use crate::math::address::Address;
use crate::math::inverse::{Element, triples_with};
use crate::math::rank::{minor_of, triple_at};
use crate::math::triple::Triple;
use crate::store::catalogue::Catalogue;

/// Finds triples, with or without a catalogue. Give each thread its own.
///
/// ```
/// use plimpton::{Field, Lookup, Query, Triple};
///
/// let lookup = Lookup::new();
/// let record = lookup.locate(&Triple::from_sides(4961u32, 6480u32, 8161u32)?)?;
/// assert_eq!(record.address()?.to_string(), "1640.2");
///
/// assert_eq!(lookup.at(&"1155.10".parse()?)?.triple().t(), 55u32.into());
///
/// let million = Query::new().within(Field::Z, ..=1_000_000u32);
/// assert_eq!(lookup.count(&million)?.total, 159_139u32.into());
/// # Ok::<(), plimpton::Error>(())
/// ```
pub struct Lookup {
    pub(crate) stored: Stored,
    timeout: Duration,
    /// An interface's own clock. Without one, each lookup gets a new clock with the timeout.
    clock: Option<Clock>,
}

impl Default for Lookup {
    fn default() -> Self {
        Self::new()
    }
}

impl Lookup {
    /// Lookups by the formulas alone.
    pub fn new() -> Self {
        Self { stored: Stored::default(), timeout: limits::TIMEOUT, clock: None }
    }

    /// Also uses a catalogue, and says of each record whether it is stored there.
    ///
    /// ```
    /// use plimpton::{Build, Catalogue, Field, Lookup, Query};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("triples.db");
    /// Build::new(&path).to(10).run()?;
    /// let lookup = Lookup::new().catalogue(Catalogue::open(&path)?);
    /// let found = lookup.find(&Query::new().equal(Field::Z, 65u32))?;
    /// let stored: Vec<bool> = found.map(|record| Ok(record?.stored())).collect::<plimpton::Result<_>>()?;
    /// assert_eq!(stored, [true, false]);
    /// # Ok::<(), plimpton::Error>(())
    /// ```
    #[must_use]
    pub fn catalogue(self, catalogue: Catalogue) -> Self {
        let stored =
            Stored { catalogue: Some(catalogue), source: self.stored.source, ..Stored::default() };
        Self { stored, ..self }
    }

    /// Forces a source. [`Source::Catalogue`] needs a catalogue.
    #[must_use]
    pub fn source(self, source: Source) -> Self {
        Self { stored: Stored { source, ..self.stored }, ..self }
    }

    /// The time allowed for each record: for its work on numbers above 2^64, such as factoring, and
    /// for a search that meets no match. It is 5 seconds unless set, and never ends a listing that
    /// keeps finding triples.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Does every lookup by this clock.
    pub(crate) fn timed_by(self, clock: Clock) -> Self {
        Self { timeout: clock.timeout(), clock: Some(clock), ..self }
    }

    /// A triple's place. If factoring runs out of time, the record lacks only its address.
    pub fn locate(&self, triple: &Triple) -> Result<Record> {
        let record = self.unranked(triple)?;
        Ok(Record { minor: minor_of(&triple.t, &triple.l, &self.clock()), ..record })
    }

    /// A triple's record with an n of zero, for an answer that does not show it.
    pub(crate) fn unranked(&self, triple: &Triple) -> Result<Record> {
        let mut row = [Found::of(triple.clone())];
        self.stored.confirm(&mut row)?;
        Ok(Record::of(&row[0]))
    }

    /// The primitive triple at an address. For all of one N, [`find`](Self::find) that `Major`.
    pub fn at(&self, address: &Address) -> Result<Record> {
        let triple = triple_at(address, &self.clock())?;
        let mut row = [Found { minor: address.minor(), ..Found::of(triple) }];
        self.stored.confirm(&mut row)?;
        Ok(Record::of(&row[0]))
    }

    /// The triples that match a query.
    pub fn find(&self, query: &Query) -> Result<Matches<'_>> {
        let (plan, sources) = self.plan(query, Goal::List)?;
        self.start(&plan, sources)
    }

    /// How many triples match a query, without visiting each unless a test or n needs that.
    pub fn count(&self, query: &Query) -> Result<Count> {
        let (plan, sources) = self.plan(query, Goal::Count)?;
        let caveat = plan.caveat.as_ref().map(ToString::to_string);
        Ok(Count { total: self.total(&plan, sources)?, caveat })
    }

    /// The first time that a lookup found a stored row wrong or missing, or the file locked, and
    /// answered by formula instead.
    pub fn catalogue_fault(&self) -> Option<&Error> {
        self.stored.fault.get()
    }

    /// Every triple of one N, each confirmed by the primary key like a single address.
    pub(crate) fn all_of(&self, major: &BigUint) -> Result<Vec<Record>> {
        let found = triples_with([Element::Inradius].into_iter(), major, false, &self.clock())?;
        let mut rows: Vec<_> = found.into_iter().map(|(_, triple)| Found::of(triple)).collect();
        rows.sort_unstable_by(|a, b| a.t.cmp(&b.t));
        rows.iter_mut().zip(1u64..).for_each(|(row, minor)| row.minor = minor.into());
        self.stored.confirm(&mut rows)?;
        Ok(rows.iter().map(Record::of).collect())
    }

    /// A plan, and the state of the catalogue that it was made for.
    pub(crate) fn plan(&self, query: &Query, goal: Goal) -> Result<(Plan, Sources<'_>)> {
        let sources = self.stored.sources()?;
        Ok((prepare(query, goal, sources, &self.clock())?, sources))
    }

    pub(crate) fn start<'a>(&'a self, plan: &Plan, sources: Sources<'a>) -> Result<Matches<'a>> {
        Matches::new(plan, &self.stored, sources, &self.clock())
    }

    pub(crate) fn total(&self, plan: &Plan, sources: Sources) -> Result<BigUint> {
        run::count(plan, sources, &self.clock())
    }

    /// The clock for the next lookup, with the whole timeout before it.
    pub(crate) fn clock(&self) -> Clock {
        let clock = self.clock.clone().unwrap_or_else(|| Clock::new(self.timeout));
        clock.start_row();
        clock
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Lookup");
        fields.field("stored", &self.stored).field("timeout", &self.timeout);
        fields.finish_non_exhaustive()
    }
}
