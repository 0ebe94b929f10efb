//! Restoring our objects and rows in a file that also holds the user's.

use std::path::Path;

use rusqlite::config::DbConfig;
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::aside;
use super::job::{DEFAULT_INDEXES, Job};
use super::request::Build;
use crate::error::{ErrorKind, Result};
use crate::math::row::Column;
use crate::remedy::Remedy;
use crate::store::connection::OnCatalogue;
use crate::store::coverage::Coverage;
use crate::store::ownership::{GLOSSARY_COLUMNS, Inventory, Standing, meant_range};
use crate::store::schema::{HISTORY, Object, TRIANGLES, index_name, select};

/// The job of making every row and index of the file again, and any more that are asked for.
pub fn plan(build: &Build, connection: &Connection) -> Result<Job> {
    let path = &build.path;
    let held = meant_range(connection, path)?.map(|majors| Coverage::of(&majors));
    if held.is_none() && build.to.is_none() {
        let cause = format!("nothing left in {} tells which N it held", path.display());
        return Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::GiveRange));
    }
    let had = meant_indexes(&Inventory::take(connection, path)?);
    Job::around(build, held.as_ref(), Some(&had)).map(Job::making_everything)
}

/// The indexes that the file has. It keeps no record of dropped ones, so if it has most of the
/// defaults, or has lost the table, it is taken to have had them all.
fn meant_indexes(inventory: &Inventory) -> Vec<Column> {
    let mut columns: Vec<_> =
        inventory.all(Standing::Ours).filter_map(Object::indexed_column).collect();
    let is_taken = |name: &str| inventory.holder("index", name).is_some();
    let is_lost = inventory.holder("table", "triples").is_none_or(|it| it.1 == Standing::Theirs);
    let defaults = DEFAULT_INDEXES.iter().filter(|column| columns.contains(column)).count();
    if 2 * defaults > DEFAULT_INDEXES.len() || is_lost && columns.is_empty() {
        columns.extend(DEFAULT_INDEXES.into_iter().filter(|&c| !is_taken(&index_name(c))));
    }
    columns
}

/// Restores everything but the rows of `triples` and `coverage`, and notes what it sets aside.
/// It drops every index of `triples`, and returns the user's, to be made last.
pub fn restore(
    job: &Job,
    connection: &Connection,
    path: &Path,
    notes: &mut Vec<String>,
) -> Result<Vec<Object>> {
    // The user's triggers have seen these rows already.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false).on(path)?;
    for ours in Inventory::take(connection, path)?.lacking() {
        notes.extend(aside::free_name(connection, path, &ours.kind, &ours.name)?);
    }
    let mut indexes = Object::all(connection).on(path)?;
    indexes.retain(|object| object.kind == "index" && object.hangs_on("triples"));
    indexes.iter().try_for_each(|index| index.remove(connection)).on(path)?;
    indexes.retain(|index| index.indexed_column().is_none());

    let inventory = Inventory::take(connection, path)?;
    for ours in &inventory.expected {
        let Some((found, standing)) = inventory.holder(&ours.kind, &ours.name) else {
            connection.execute_batch(&ours.sql).on(path)?;
            continue;
        };
        let majors = job.outcome.coverage.majors();
        notes.extend(aside::move_strays(connection, &ours.name, majors).on(path)?);
        if standing == Standing::Cut {
            // A table takes its indexes and triggers with it.
            let mut dependants = Object::all(connection).on(path)?;
            dependants.retain(|object| object.hangs_on(&ours.name));
            found.remove(connection).on(path)?;
            let mut all = [ours].into_iter().chain(&dependants);
            all.try_for_each(|object| connection.execute_batch(&object.sql)).on(path)?;
        }
    }
    restore_fixed_rows(&inventory, connection).on(path)?;
    Ok(indexes)
}

/// The migration history, and our entries in the glossary. An edited entry is the user's, so ours
/// goes beside it, unless a unique index of theirs forbids that.
fn restore_fixed_rows(inventory: &Inventory, connection: &Connection) -> rusqlite::Result<()> {
    let fresh = &inventory.fresh;
    let history = format!(
        "INSERT INTO {HISTORY} (version, name, applied_on, checksum) VALUES (?1, ?2, ?3, ?4)
         ON CONFLICT (version) DO UPDATE SET (applied_on, checksum) = (?3, ?4)"
    );
    for row in select::<(i64, String, String, String)>(fresh, &format!("SELECT * FROM {HISTORY}"))?
    {
        connection.execute(&history, row)?;
    }
    let glossary = format!(
        "INSERT OR IGNORE INTO glossary ({GLOSSARY_COLUMNS})
         SELECT ?, ?, ?, ?, ? EXCEPT SELECT {GLOSSARY_COLUMNS} FROM glossary"
    );
    for entry in select::<(Value, Value, Value, Value, Value)>(fresh, "SELECT * FROM glossary")? {
        if !inventory.goes_without_triangles() || entry.0 != Value::Text(TRIANGLES.into()) {
            connection.execute(&glossary, params_from_iter(<[Value; 5]>::from(entry)))?;
        }
    }
    Ok(())
}
