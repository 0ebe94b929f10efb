//! The lookups: by sides, by address, and by filters.

use std::cell::OnceCell;
use std::time::Duration;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::plan::Plan;
use super::records::matches::{Count, Matches};
use super::records::record::Record;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::address::Address;
use crate::math::factor::Factoriser;
use crate::math::inverse::{Element, triples_with};
use crate::math::rank::{minor_of, triple_at};
use crate::math::row::Row;
use crate::math::triple::Triple;
use crate::query::asked::Query;
use crate::store::catalogue::Catalogue;
use crate::wording::brief;

/// Where answers come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The complete answer, by the faster way.
    #[default]
    Auto,
    /// Stored rows only.
    Catalogue,
    /// The formulas only.
    Formulas,
}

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
#[derive(Debug)]
pub struct Lookup {
    pub(super) catalogue: Option<Catalogue>,
    source: Source,
    pub(super) timeout: Duration,
    fault: OnceCell<Error>,
}

impl Default for Lookup {
    fn default() -> Self {
        Self::new()
    }
}

impl Lookup {
    /// Lookups by the formulas alone.
    pub fn new() -> Self {
        Self {
            catalogue: None,
            source: Source::Auto,
            timeout: limits::TIMEOUT,
            fault: OnceCell::new(),
        }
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
        Self { catalogue: Some(catalogue), fault: OnceCell::new(), ..self }
    }

    /// Forces a source. [`Source::Catalogue`] needs a catalogue.
    #[must_use]
    pub fn source(self, source: Source) -> Self {
        Self { source, ..self }
    }

    /// The time allowed, for each record, for factoring numbers above 2^64: 5 seconds unless set.
    ///
    /// Factoring that runs out of time finishes its current step on a background thread.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// A triple's place. If factoring runs out of time, the record lacks only its address.
    pub fn locate(&self, triple: &Triple) -> Result<Record> {
        let stored = self.is_stored(triple, true)?;
        let minor = minor_of(&triple.t, &triple.l, &mut self.factoriser());
        Ok(Record { triple: triple.clone(), minor, stored })
    }

    /// The primitive triple at an address. For all of one N, [`find`](Self::find) that `Major`.
    pub fn at(&self, address: &Address) -> Result<Record> {
        let triple = triple_at(address, &mut self.factoriser())?;
        Ok(Record { stored: self.is_stored(&triple, true)?, triple, minor: Ok(address.minor()) })
    }

    /// The triples that match a query.
    pub fn find(&self, query: &Query) -> Result<Matches<'_>> {
        Matches::new(self, self.plan(query, false)?)
    }

    /// How many triples match a query, by formula where there is one.
    pub fn count(&self, query: &Query) -> Result<Count> {
        Matches::new(self, self.plan(query, true)?)?.total()
    }

    /// The first stored row that a lookup found wrong or missing, and answered by formula instead.
    pub fn catalogue_fault(&self) -> Option<&Error> {
        self.fault.get()
    }

    /// Every triple of one N, each confirmed by the primary key like a single address.
    pub(crate) fn all_of(&self, major: &BigUint) -> Result<Vec<Record>> {
        let found =
            triples_with([Element::Inradius].into_iter(), major, false, &mut self.factoriser())?;
        let mut triples: Vec<Triple> = found.into_iter().map(|(_, triple)| triple).collect();
        triples.sort_unstable_by(|a, b| a.t.cmp(&b.t));
        let record = |(minor, triple): (u64, Triple)| {
            Ok(Record { stored: self.is_stored(&triple, true)?, triple, minor: Ok(minor.into()) })
        };
        (1..).zip(triples).map(record).collect()
    }

    pub(crate) fn plan(&self, query: &Query, counting: bool) -> Result<Plan> {
        Plan::new(query, counting, self.source, self.opened()?)
    }

    pub(crate) fn factoriser(&self) -> Factoriser {
        Factoriser::new(self.timeout)
    }

    /// The catalogue, which must exist if it is the source.
    pub(crate) fn opened(&self) -> Result<Option<&Catalogue>> {
        if self.source == Source::Catalogue && self.catalogue.is_none() {
            return Err(ErrorKind::Missing.because(
                "--source catalogue needs a catalogue; make one with `plimpton build`, \
                 or name one with --db",
            ));
        }
        Ok(self.catalogue.as_ref())
    }

    /// Whether the catalogue holds the triple's primitive. Its coverage says so, and the primary key
    /// confirms it if `confirm` is set or the file is in doubt. If it is the source, it has to.
    pub(super) fn is_stored(&self, triple: &Triple, confirm: bool) -> Result<bool> {
        let Some(catalogue) = self.opened()? else { return Ok(false) };
        let (major, held) = (triple.major(), catalogue.coverage().majors());
        if !major.to_u64().is_some_and(|major| held.contains(&major)) {
            if self.source != Source::Catalogue {
                return Ok(false);
            }
            return Err(ErrorKind::NotStored.because(format!(
                "N = {} is not stored: {} holds N = {} to {}; leave out --source for the answer",
                brief(major),
                catalogue.path().display(),
                held.start(),
                held.end()
            )));
        }
        let row = || Row::of_triple(triple);
        let Some(row) = (confirm || catalogue.doubt().is_some()).then(row).flatten() else {
            return Ok(true);
        };
        match catalogue.confirm(&row) {
            Err(fault)
                if fault.kind() == ErrorKind::Damaged && self.source != Source::Catalogue =>
            {
                self.fault.get_or_init(|| fault);
                Ok(false)
            }
            confirmed => confirmed.map(|()| true),
        }
    }
}
