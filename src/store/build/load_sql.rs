//! Loading through SQLite's own INSERT and CREATE INDEX: the reference, and the way to extend a
//! file without disturbing what the user keeps in it.

use std::path::Path;
use std::sync::Arc;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ffi, params_from_iter};

use super::job::Job;
use super::request::Build;
use super::writing::{open_draft, with_guards_off};
use crate::error::{ErrorKind, Result};
use crate::math::row::{Row, WIDTH};
use crate::math::sieve::Sieve;
use crate::progress::Meter;
use crate::store::catalogue::Catalogue;
use crate::store::connection::{OnCatalogue, explain};
use crate::store::schema::{self, column_list, index_name, index_sql};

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
