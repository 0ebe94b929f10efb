//! Proving a catalogue right, by one sequential scan of the table and one of each index.

mod fault;
mod indexes;
mod table;

use std::path::Path;

use self::fault::MOST_FAULTS;
use self::indexes::{Digest, Index};
use super::connection::{BUSY_WAIT, OnCatalogue, open_to_read};
use super::coverage::Coverage;
use super::{identity, schema};
use crate::error::{ErrorKind, Result};
use crate::parallel;
use crate::progress::{Meter, Observer, unobserved};

/// What [`verify`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The first faults, each naming its place. The catalogue is right if there are none.
    pub faults: Vec<String>,
    /// Whether checking stopped early, so that there may be more faults.
    pub stopped_early: bool,
    /// The rows read from the table.
    pub rows: u64,
    /// The indexes compared with the table.
    pub indexes: Vec<String>,
    /// The user's indexes that a scan cannot compare: partial, descending, or on expressions.
    pub skipped_indexes: Vec<String>,
}

/// Checks every cell against the formulas, that no row is missing or extra, that `coverage` is
/// true, and that each index agrees with the table.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("triples.db");
/// plimpton::Build::new(&path).to(50).run()?;
/// let verdict = plimpton::verify(&path)?;
/// assert!(verdict.faults.is_empty());
/// assert_eq!(verdict.rows, 110);
/// # Ok::<(), plimpton::Error>(())
/// ```
pub fn verify(path: impl AsRef<Path>) -> Result<Verdict> {
    verify_observed(path.as_ref(), false, &unobserved())
}

/// [`verify`] with progress, and if `deep` then with SQLite's own `integrity_check` too.
pub fn verify_observed(path: &Path, deep: bool, observer: &Observer) -> Result<Verdict> {
    schema::check_history(&identity::open(path, BUSY_WAIT)?, path)?;
    let mut verdict = Verdict::default();
    let mut checked = scan(path, observer, &mut verdict);
    if deep && checked.is_ok() {
        checked = integrity_check(path, &mut verdict);
    }
    match checked {
        Err(error) if error.kind() == ErrorKind::Damaged => {
            verdict.faults.push(error.to_string());
            verdict.stopped_early = true;
        }
        checked => checked?,
    }
    verdict.stopped_early |= verdict.faults.len() >= MOST_FAULTS;
    verdict.faults.truncate(MOST_FAULTS);
    Ok(verdict)
}

/// The outcome of one scan.
enum Scanned {
    Table(table::Scanned),
    Index(Digest, Vec<String>),
}

fn scan(path: &Path, observer: &Observer, verdict: &mut Verdict) -> Result<()> {
    let connection = open_to_read(path, BUSY_WAIT)?;
    let (coverage, faults) = Coverage::read(&connection, path)?;
    verdict.faults.extend(coverage.check_ends(&connection, path)?.into_iter().chain(faults));
    let indexes = Index::all(&connection, &mut verdict.skipped_indexes).on(path)?;
    let meter = Meter::new(observer, coverage.row_count * (1 + indexes.len() as u64));

    // Every connection opens now, so that a build finishing later cannot swap the file under some.
    let mut jobs = Vec::new();
    for index in [None].into_iter().chain(indexes.iter().map(Some)) {
        jobs.push((open_to_read(path, BUSY_WAIT)?, index));
    }
    let scans = parallel::map(jobs, parallel::cores(), |(connection, index)| match index {
        None => table::scan(&connection, path, &coverage, &indexes, &meter).map(Scanned::Table),
        Some(index) => {
            let (digest, faults) = index.scan(&connection, path, &meter)?;
            Ok(Scanned::Index(digest, faults))
        }
    });

    let mut expected = Vec::new().into_iter().zip(&indexes);
    for scanned in scans {
        match scanned? {
            Scanned::Table(table) => {
                verdict.rows = table.rows;
                verdict.faults.extend(table.faults);
                expected = table.digests.into_iter().zip(&indexes);
            }
            Scanned::Index(digest, faults) => {
                // A table scan that stopped early leaves nothing to compare with.
                let Some((expected, index)) = expected.next() else { break };
                verdict.faults.extend(faults);
                verdict.faults.extend(index.differences(&connection, path, &expected, &digest)?);
                verdict.indexes.push(index.name.clone());
            }
        }
    }
    Ok(())
}

fn integrity_check(path: &Path, verdict: &mut Verdict) -> Result<()> {
    let sql = format!("PRAGMA integrity_check({MOST_FAULTS})");
    let findings: Vec<(String,)> =
        schema::select(&open_to_read(path, BUSY_WAIT)?, &sql).on(path)?;
    let faults = findings.into_iter().filter(|(finding,)| finding != "ok");
    verdict.faults.extend(faults.map(|(finding,)| format!("integrity_check: {finding}")));
    verdict.skipped_indexes.clear();
    Ok(())
}
