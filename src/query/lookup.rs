//! The lookups: by sides, by address, and by filters.

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;

use super::asked::{Query, Source};
use super::found::Found;
use super::plan::{Goal, Means, Plan};
use super::records::matches::{Count, Matches};
use super::records::record::Record;
use super::records::stored::Stored;
use super::run::Allowance;
use crate::error::{Error, Result};
use crate::limits;
use crate::math::address::Address;
use crate::math::factor::Factoriser;
use crate::math::inverse::{Element, triples_with};
use crate::math::rank::{minor_of, triple_at};
use crate::math::triple::Triple;
use crate::progress::{Observer, unobserved};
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
    allowance: Allowance,
}

impl Default for Lookup {
    fn default() -> Self {
        Self::new()
    }
}

impl Lookup {
    /// Lookups by the formulas alone.
    pub fn new() -> Self {
        let allowance = Allowance { timeout: limits::TIMEOUT, observer: unobserved() };
        Self { stored: Stored::default(), allowance }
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

    /// The time allowed, for each record, for factoring numbers above 2^64: 5 seconds unless set.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { allowance: Allowance { timeout, ..self.allowance }, ..self }
    }

    /// Reports long work to `observer`, which may cancel it.
    pub(crate) fn observed(self, observer: Observer) -> Self {
        Self { allowance: Allowance { observer, ..self.allowance }, ..self }
    }

    /// A triple's place. If factoring runs out of time, the record lacks only its address.
    pub fn locate(&self, triple: &Triple) -> Result<Record> {
        let record = self.unranked(triple)?;
        Ok(Record { minor: minor_of(&triple.t, &triple.l, &mut self.factoriser()), ..record })
    }

    /// A triple's record with an n of zero, for an answer that does not show it.
    pub(crate) fn unranked(&self, triple: &Triple) -> Result<Record> {
        let mut row = [Found::of(triple.clone())];
        self.stored.confirm(&mut row)?;
        Ok(Record::of(&row[0]))
    }

    /// The primitive triple at an address. For all of one N, [`find`](Self::find) that `Major`.
    pub fn at(&self, address: &Address) -> Result<Record> {
        let triple = triple_at(address, &mut self.factoriser())?;
        let mut row = [Found { minor: address.minor(), ..Found::of(triple) }];
        self.stored.confirm(&mut row)?;
        Ok(Record::of(&row[0]))
    }

    /// The triples that match a query.
    pub fn find(&self, query: &Query) -> Result<Matches<'_>> {
        let (plan, means) = self.plan(query, Goal::List)?;
        self.start(&plan, means, self.allowance.observer.clone())
    }

    /// How many triples match a query, without visiting each unless it filters on n.
    pub fn count(&self, query: &Query) -> Result<Count> {
        let (plan, means) = self.plan(query, Goal::Count)?;
        self.start(&plan, means, self.allowance.observer.clone())?.total()
    }

    /// The first time that a lookup found a stored row wrong or missing, or the file locked, and
    /// answered by formula instead.
    pub fn catalogue_fault(&self) -> Option<&Error> {
        self.stored.fault.get()
    }

    /// Every triple of one N, each confirmed by the primary key like a single address.
    pub(crate) fn all_of(&self, major: &BigUint) -> Result<Vec<Record>> {
        let found =
            triples_with([Element::Inradius].into_iter(), major, false, &mut self.factoriser())?;
        let mut rows: Vec<_> = found.into_iter().map(|(_, triple)| Found::of(triple)).collect();
        rows.sort_unstable_by(|a, b| a.t.cmp(&b.t));
        rows.iter_mut().zip(1u64..).for_each(|(row, minor)| row.minor = minor.into());
        self.stored.confirm(&mut rows)?;
        Ok(rows.iter().map(Record::of).collect())
    }

    /// A plan, and the state of the catalogue that it was made for.
    pub(crate) fn plan(&self, query: &Query, goal: Goal) -> Result<(Plan, Means<'_>)> {
        let means = self.stored.means()?;
        Ok((Plan::new(query, goal, means, &mut self.factoriser())?, means))
    }

    /// Runs a plan, with an observer of its own.
    pub(crate) fn start<'a>(
        &'a self,
        plan: &Plan,
        means: Means<'a>,
        observer: Observer,
    ) -> Result<Matches<'a>> {
        Matches::new(plan, &self.stored, means, &Allowance { observer, ..self.allowance })
    }

    pub(crate) fn factoriser(&self) -> Factoriser {
        self.allowance.factoriser()
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Lookup");
        fields.field("stored", &self.stored).field("timeout", &self.allowance.timeout);
        fields.finish_non_exhaustive()
    }
}
