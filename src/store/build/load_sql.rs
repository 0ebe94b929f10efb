//! Loading through SQLite's own INSERT and CREATE INDEX: the reference, and the way to extend a
//! file without disturbing what the user keeps in it.

use std::path::Path;

use rusqlite::{Connection, params_from_iter};

use super::attached::{Attached, blame};
use super::job::Job;
use super::request::Build;
use super::upgrade::upgrade;
use super::writing::{CACHE, open_draft, stop_with, with_guards_off};
use super::{aside, repair};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::row::{Column, Row, WIDTH};
use crate::math::split_sieve::SplitSieve;
use crate::store::connection::OnCatalogue;
use crate::store::schema::{self, column_list, index_name, index_sql};
use crate::wording::listed;

/// Rows in one INSERT.
const BATCH: usize = 64;

/// When one row in this many is new, it is faster to make the indexes again than to update them.
const REINDEX_FRACTION: u64 = 4;

/// The indexes that are made from all the rows.
pub fn indexes_to_make(job: &Job) -> &[Column] {
    if job.adds_one_in(REINDEX_FRACTION) {
        &job.outcome.indexes
    } else {
        &job.outcome.indexes_added
    }
}

/// Does the job on a draft that is empty, or else a copy of the file.
pub fn load_draft(build: &Build, job: &Job, draft: &Path, is_empty: bool) -> Result<Vec<String>> {
    let (mut connection, path) = (open_draft(build, draft)?, &build.path);
    if is_empty {
        schema::migrate(&mut connection, path)?;
    }
    connection.execute_batch("BEGIN").on(path)?;
    let notes = load(build, job, &mut connection)?;
    connection.execute_batch("COMMIT").on(path).map(|()| notes)
}

/// Does the job within the connection's transaction, and gives the notes for the user.
pub fn load(build: &Build, job: &Job, connection: &mut Connection) -> Result<Vec<String>> {
    let (path, outcome) = (&build.path, &job.outcome);
    let rows = outcome.coverage.row_count;
    let clock = Clock::observed(
        &build.observer,
        outcome.rows_added + rows * indexes_to_make(job).len() as u64,
    );
    stop_with(connection, &clock).on(path)?;

    let mut notes = Vec::new();
    // A repair makes the present format from whatever it finds.
    let users_indexes = if build.repair {
        repair::restore(job, connection, path, &mut notes)?
    } else {
        upgrade(connection, path)?;
        Vec::new()
    };
    for &column in &outcome.indexes_added {
        notes.extend(aside::free_name(connection, path, "index", &index_name(column))?);
    }
    let attached = Attached::watch(connection, path)?;
    // The user's triggers may search by our indexes, once for each new row.
    let to_index =
        if attached.has_triggers { &outcome.indexes_added } else { indexes_to_make(job) };
    if attached.has_triggers {
        // New entries land all over the indexes that stay.
        connection.execute_batch(&format!("PRAGMA cache_size = -{CACHE}")).on(path)?;
    }
    with_guards_off(connection, path, || {
        for &column in to_index.iter().filter(|column| !outcome.indexes_added.contains(column)) {
            connection.execute_batch(&format!("DROP INDEX {}", index_name(column))).on(path)?;
        }
        let added = job.additions.iter().cloned().flat_map(SplitSieve::new).map(Row);
        if insert(build, connection, added, &clock, &attached)? != outcome.rows_added {
            return Err(attached.discarded());
        }
        // The cache also sizes the runs of the sort, and small runs sort faster.
        if !to_index.is_empty() {
            let threads = if build.threads > 1 { build.threads.min(4) } else { 0 };
            let settings = format!("PRAGMA cache_size = -4096; PRAGMA threads = {threads}");
            connection.execute_batch(&settings).on(path)?;
        }
        for &column in to_index {
            connection.execute_batch(&index_sql(column)).on(path)?;
            clock.advance(rows)?;
        }
        for index in &users_indexes {
            let made = connection.execute_batch(&index.sql);
            made.map_err(|error| blame(&error, path, &[index.to_string()]))?;
        }
        match outcome.rows_added {
            0 => Ok(()),
            _ => outcome.coverage.write(connection).map_err(|error| attached.blame(error)),
        }
    })?;
    if outcome.rows_added > 0 {
        notes.extend(attached.check(connection, &outcome.coverage, &clock)?);
    }
    build.settings.mark(connection).on(path)?;
    // A sample is enough for the planner.
    connection.execute_batch("PRAGMA analysis_limit = 1000; ANALYZE triples").on(path)?;
    connection.progress_handler(0, None::<fn() -> bool>).on(path)?;
    clock.advance(0).map(|()| notes)
}

/// Inserts the rows, and returns how many SQLite took.
fn insert(
    build: &Build,
    connection: &Connection,
    mut rows: impl Iterator<Item = Row>,
    clock: &Clock,
    attached: &Attached,
) -> Result<u64> {
    // Updating a row, rather than replacing it, keeps what the user has in columns of their own.
    let updates = listed(Column::ALL[2..].iter().map(|c| format!("{c} = excluded.{c}")));
    let on_conflict = if build.repair {
        format!("ON CONFLICT (major, minor) DO UPDATE SET {updates}")
    } else {
        String::new()
    };
    let prepare = |count: usize| {
        let row = format!("({})", ["?"; WIDTH].join(","));
        let sql = format!(
            "INSERT INTO triples ({}) VALUES {} {on_conflict}",
            column_list(),
            vec![row; count].join(",")
        );
        connection.prepare(&sql).map_err(|error| attached.blame(error))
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
        let inserted = statement.execute(params_from_iter(&values));
        taken += inserted.map_err(|error| attached.blame(error))? as u64;
        clock.advance((values.len() / WIDTH) as u64)?;
    }
}
