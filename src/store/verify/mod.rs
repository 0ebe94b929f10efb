//! Proving a catalogue right, by one sequential scan of the table and one of each index.

mod fault;
mod indexes;
pub mod integrity;
mod table;

use std::path::Path;

use rusqlite::Connection;

use self::fault::MOST_FAULTS;
use self::indexes::{Digest, Index};
use super::connection::{BUSY_WAIT, OnCatalogue};
use super::coverage::Coverage;
use super::ownership::Inventory;
use super::schema::Object;
use super::{identity, schema};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::math::row::Column;
use crate::parallel;
use crate::progress::{Observer, unobserved};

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
    /// The catalogue's own objects that are gone or were changed, each as "view gnomons".
    pub(crate) lacking: Vec<String>,
    /// What a deep check found in the user's things, each with its remedy.
    pub(crate) notes: Vec<String>,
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
    let connections = snapshots(path)?;
    let format = schema::check_history(&connections[0], path)?;
    let mut verdict = Verdict::default();
    let checked = scan(connections, path, observer, &mut verdict).and_then(|connection| {
        check_objects(format, &connection, path, &mut verdict)?;
        if deep {
            let (faults, notes) = integrity::check(&connection, path)?;
            verdict.faults.extend(faults);
            verdict.notes = notes;
            verdict.skipped_indexes.clear();
        }
        Ok(())
    });
    match checked {
        Err(error) if error.kind() == ErrorKind::Damaged => {
            verdict.faults.push(error.cause().to_owned());
            verdict.stopped_early = true;
        }
        checked => checked?,
    }
    verdict.stopped_early |= verdict.faults.len() >= MOST_FAULTS;
    verdict.faults.truncate(MOST_FAULTS);
    Ok(verdict)
}

/// The first fault in the table's rows, if the connection sees any.
pub fn first_wrong_row(
    connection: &Connection,
    path: &Path,
    coverage: &Coverage,
    clock: &Clock,
) -> Result<Option<String>> {
    Ok(table::scan(connection, path, coverage, &[], clock)?.faults.into_iter().next())
}

/// A connection for each core, all in read transactions that see the same catalogue.
fn snapshots(path: &Path) -> Result<Vec<Connection>> {
    loop {
        let (mut connections, mut versions) = (Vec::new(), Vec::new());
        for _ in 0..parallel::cores().min(Column::ALL.len()) {
            let connection = identity::open(path, BUSY_WAIT)?;
            connection.execute_batch("BEGIN").on(path)?;
            // Every build changes this, if only by taking the guards off and on.
            versions.push(schema::pragma::<i64>(&connection, "schema_version").on(path)?);
            connections.push(connection);
        }
        if versions.iter().all(|&version| version == versions[0]) {
            return Ok(connections);
        }
    }
}

/// The outcome of one scan.
enum Scanned {
    Table(table::Scanned),
    Index(Digest, Vec<String>),
}

/// Adds the faults of the rows and indexes, and gives one of the connections back.
fn scan(
    mut connections: Vec<Connection>,
    path: &Path,
    observer: &Observer,
    verdict: &mut Verdict,
) -> Result<Connection> {
    let (coverage, faults) = Coverage::read(&connections[0], path)?;
    verdict.faults.extend(coverage.check_ends(&connections[0], path)?.into_iter().chain(faults));
    let indexes = Index::all(&connections[0], &mut verdict.skipped_indexes).on(path)?;
    let clock = Clock::observed(observer, coverage.row_count * (1 + indexes.len() as u64));

    let jobs = [None].into_iter().chain(indexes.iter().map(Some)).collect();
    let scans = parallel::map_with(&mut connections, jobs, |connection, index| match index {
        None => table::scan(connection, path, &coverage, &indexes, &clock).map(Scanned::Table),
        Some(index) => {
            let (digest, faults) = index.scan(connection, path, &clock)?;
            Ok(Scanned::Index(digest, faults))
        }
    });

    let connection = connections.swap_remove(0);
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
    Ok(connection)
}

/// Our other objects must be there, and the glossary must be readable.
fn check_objects(
    format: u32,
    connection: &Connection,
    path: &Path,
    verdict: &mut Verdict,
) -> Result<()> {
    let inventory = Inventory::for_format(format, connection, path)?;
    verdict.faults.extend(inventory.unfit_table());
    verdict.lacking = inventory.lacking().map(Object::to_string).collect();
    inventory.read_glossary()
}
