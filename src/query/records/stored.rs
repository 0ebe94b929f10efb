//! Whether the catalogue holds a row, by its coverage or by its primary key.

use std::cell::OnceCell;
use std::time::Duration;

use crate::error::{Error, ErrorKind, Result};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ordinal::rows_between;
use crate::math::row::Row;
use crate::query::found::Found;
use crate::query::plan::Sources;
use crate::query::request::Source;
use crate::remedy::Remedy;
use crate::store::catalogue::{Catalogue, Reading, Snapshot};
use crate::store::connection::{BRIEF_WAIT, BUSY_WAIT, locked};
use crate::wording::brief;

/// A lookup's catalogue, if it has one, and the first trouble that it had with it.
#[derive(Debug, Default)]
pub struct Stored {
    pub catalogue: Option<Catalogue>,
    pub source: Source,
    pub fault: OnceCell<Error>,
}

impl Stored {
    /// The catalogue, which must exist if it is the source.
    pub fn opened(&self) -> Result<Option<&Catalogue>> {
        if self.source == Source::Catalogue && self.catalogue.is_none() {
            let cause = "a lookup of stored rows needs a catalogue";
            return Err(ErrorKind::Missing.because(cause).remedied_by(Remedy::BuildCatalogue));
        }
        Ok(self.catalogue.as_ref())
    }

    /// What a plan made now can draw on.
    pub fn sources(&self) -> Result<Sources<'_>> {
        Ok(Sources {
            source: self.source,
            snapshot: self.read()?.map(|reading| reading.snapshot()),
        })
    }

    /// Marks the rows that the catalogue holds, each confirmed by the primary key. If it is the
    /// source, any other row is an error.
    pub fn confirm<I: Int>(&self, rows: &mut [Found<I>]) -> Result<()> {
        let Some(reading) = self.read()? else { return Ok(()) };
        let snapshot = reading.snapshot();
        mark_covered(snapshot, rows);
        if let Some(row) = rows.iter().find(|row| !row.stored && self.source == Source::Catalogue) {
            let (from, to) = snapshot.state.coverage().majors().into_inner();
            let (major, path) = (brief(row.triple().major()), snapshot.catalogue.path().display());
            let cause = format!("N = {major} is not stored: {path} holds N = {from} to {to}");
            return Err(ErrorKind::NotStored.because(cause).remedied_by(Remedy::AnySource));
        }
        if is_confirmed_as_a_range(snapshot, rows) {
            return Ok(());
        }
        for row in rows.iter_mut().filter(|row| row.stored) {
            let split = row.t.to_word().zip(row.l.to_word()).and_then(|(t, l)| Row::of_split(t, l));
            let confirmed = split.map(|split| reading.confirm(&split)).transpose();
            row.stored = self.unless_spared(confirmed)?.is_some();
        }
        Ok(())
    }

    fn read(&self) -> Result<Option<Reading<'_>>> {
        let Some(catalogue) = self.opened()? else { return Ok(None) };
        let wait = match (self.source, self.fault.get().map(Error::kind)) {
            (Source::Catalogue, _) => BUSY_WAIT,
            (_, Some(ErrorKind::Busy)) => Duration::ZERO,
            _ => BRIEF_WAIT,
        };
        self.unless_spared(catalogue.read(wait).map_err(|error| match error.kind() {
            ErrorKind::Busy if self.source != Source::Catalogue => locked(catalogue.path()),
            _ => error,
        }))
    }

    /// Only notes trouble with the file, if the formulas may answer without it.
    fn unless_spared<T>(&self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(fault) if self.source != Source::Catalogue => {
                self.fault.get_or_init(|| fault);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

/// Marks the rows that the coverage says are stored.
pub fn mark_covered<I: Int>(snapshot: Snapshot, rows: &mut [Found<I>]) {
    let held = snapshot.state.coverage().majors();
    for row in rows {
        row.stored = row.get(Field::Major).to_word().is_some_and(|major| held.contains(&major));
    }
}

/// Reading a range is faster than seeking a third of its rows.
fn is_confirmed_as_a_range<I: Int>(snapshot: Snapshot, rows: &[Found<I>]) -> bool {
    let majors =
        || rows.iter().filter(|row| row.stored).filter_map(|row| row.get(Field::Major).to_word());
    let (Some(from), Some(to), wanted) = (majors().min(), majors().max(), majors().count() as u64)
    else {
        return true;
    };
    to - from < wanted
        && wanted > 100
        && rows_between(from, to) < 3 * wanted
        && snapshot.confirm_range(from..=to).is_ok()
}
