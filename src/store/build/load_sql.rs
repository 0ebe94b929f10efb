//! Loading through SQLite's own INSERT and CREATE INDEX: the reference, and the way to extend a
//! file without disturbing what the user keeps in it.

use std::path::Path;
use std::sync::Arc;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ffi, params_from_iter};

use super::Build;
use super::job::Job;
use crate::error::{ErrorKind, Result};
use crate::math::row::{Row, WIDTH};
use crate::math::sieve::Sieve;
use crate::store::catalogue::Catalogue;
use crate::store::connection::{OnCatalogue, explain, open_to_write};
use crate::store::progress::Meter;
use crate::store::schema::{self, Object, column_list, index_name, index_sql};

/// Rows in one INSERT.
const BATCH: usize = 64;

/// Pages copied between checks for cancellation.
const COPY_PAGES: i32 = 4096;

/// SQLite's instructions between checks for cancellation.
const CHECK_INSTRUCTIONS: i32 = 100_000;

/// When one row in this many is new, it is faster to make the indexes again than to update them.
const REINDEX_FRACTION: u64 = 4;

pub fn load(build: &Build, job: &Job, old: Option<&Catalogue>, draft: &Path) -> Result<()> {
    let (path, outcome) = (&build.path, &job.outcome);
    let reindex = job.adds_one_in(REINDEX_FRACTION);
    let to_index = if reindex { &outcome.indexes } else { &outcome.indexes_added };
    let rows = outcome.coverage.row_count;
    let meter = Meter::new(&build.observer, outcome.rows_added + rows * to_index.len() as u64);

    let mut connection = open_draft(build, draft)?;
    if let Some(old) = old {
        copy(old, &mut connection, &meter)?;
    }
    schema::migrate(&mut connection, path)?;
    let watcher = Arc::clone(&meter);
    let should_stop = move || watcher.advance(0).is_err();
    connection.progress_handler(CHECK_INSTRUCTIONS, Some(should_stop)).on(path)?;

    with_guards_off(&connection, path, || {
        for &column in to_index.iter().filter(|column| !outcome.indexes_added.contains(column)) {
            connection.execute_batch(&format!("DROP INDEX {}", index_name(column))).on(path)?;
        }
        let added = job.additions.iter().cloned().flat_map(Sieve::new).map(Row);
        if insert(&connection, path, added, &meter)? != outcome.rows_added {
            return Err(ErrorKind::Refused.because(format!(
                "a trigger of yours in {} discarded new rows; drop it and build again",
                path.display()
            )));
        }
        for &column in to_index {
            connection.execute_batch(&index_sql(column)).on(path)?;
            meter.advance(rows)?;
        }
        outcome.coverage.write(&connection).on(path)
    })?;
    // A sample is enough for the planner.
    connection.execute_batch("PRAGMA analysis_limit = 1000; ANALYZE triples").on(path)?;
    meter.advance(0)
}

/// Opens the draft for speed. It needs no journal: if anything fails, it is thrown away.
/// The cache also sizes the runs of CREATE INDEX's sort, and small runs sort faster.
pub fn open_draft(build: &Build, draft: &Path) -> Result<Connection> {
    let connection = open_to_write(draft)?;
    let settings = format!(
        "PRAGMA page_size = {}; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
         PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -4096; PRAGMA threads = {};",
        build.page_size,
        if build.threads > 1 { build.threads.min(4) } else { 0 }
    );
    connection.execute_batch(&settings).on(&build.path)?;
    Ok(connection)
}

/// Runs `write` in a transaction, without the triggers that guard our tables.
pub fn with_guards_off(
    connection: &Connection,
    path: &Path,
    write: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let mut guards = Object::all(connection).on(path)?;
    guards.retain(Object::is_guard);
    connection.execute_batch("BEGIN").on(path)?;
    for guard in &guards {
        connection.execute_batch(&format!("DROP TRIGGER {}", guard.name)).on(path)?;
    }
    write()?;
    for guard in &guards {
        connection.execute(&guard.sql, []).on(path)?;
    }
    connection.execute_batch("COMMIT").on(path)
}

fn copy(old: &Catalogue, draft: &mut Connection, meter: &Meter) -> Result<()> {
    let backup = Backup::new(&old.connection, draft).on(old.path())?;
    loop {
        match backup.step(COPY_PAGES).on(old.path())? {
            StepResult::Done => return Ok(()),
            StepResult::More => meter.advance(0)?,
            _ => {
                let busy = rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_BUSY), None);
                return Err(explain(&busy, old.path()));
            }
        }
    }
}

/// Inserts the rows, and returns how many SQLite took.
fn insert(
    connection: &Connection,
    path: &Path,
    mut rows: impl Iterator<Item = Row>,
    meter: &Meter,
) -> Result<u64> {
    let prepare = |count: usize| {
        let row = format!("({})", ["?"; WIDTH].join(","));
        let sql = format!(
            "INSERT INTO triples ({}) VALUES {}",
            column_list(),
            vec![row; count].join(",")
        );
        connection.prepare(&sql).on(path)
    };
    let mut statement = prepare(BATCH)?;
    let (mut values, mut taken) = (Vec::new(), 0);
    loop {
        values.clear();
        values.extend(rows.by_ref().take(BATCH).flat_map(|row| row.cells().map(|v| v as i64)));
        match values.len() / WIDTH {
            0 => return Ok(taken),
            BATCH => {}
            fewer => statement = prepare(fewer)?,
        }
        taken += statement.execute(params_from_iter(&values)).on(path)? as u64;
        meter.advance((values.len() / WIDTH) as u64)?;
    }
}
