//! Restoring our objects and rows in a file that also holds the user's.

use std::ops::RangeInclusive;
use std::path::Path;

use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::job::{DEFAULT_INDEXES, Job};
use super::request::Build;
use crate::error::{ErrorKind, Result};
use crate::limits::STORED_MAJOR;
use crate::math::ordinal::splits;
use crate::math::row::Column;
use crate::remedy::Remedy;
use crate::store::connection::OnCatalogue;
use crate::store::coverage::Coverage;
use crate::store::schema::{self, HISTORY, Object, index_name, select};

/// The job of making every row and index of the file again, and any more that are asked for.
pub fn plan(build: &Build, connection: &Connection) -> Result<Job> {
    let path = &build.path;
    let held = meant_range(connection, path)?.map(|majors| Coverage::of(&majors));
    if held.is_none() && build.to.is_none() {
        let cause = format!("nothing left in {} tells which N it held", path.display());
        return Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::GiveRange));
    }
    let had = meant_indexes(&Object::all(connection).on(path)?);
    Job::around(build, held.as_ref(), Some(&had)).map(Job::making_everything)
}

/// The range in `coverage` if its cells agree with each other, or else that of the rows.
fn meant_range(connection: &Connection, path: &Path) -> Result<Option<RangeInclusive<u64>>> {
    let claimed = match Coverage::read(connection, path) {
        Ok((coverage, faults)) if faults.is_empty() => return Ok(Some(coverage.majors())),
        Err(error) if error.kind() != ErrorKind::Damaged => return Err(error),
        read => read.ok().map(|(coverage, _)| coverage.majors()),
    };
    let sql = format!(
        "SELECT min(major), max(major) FROM triples
         WHERE typeof(major) = 'integer' AND major BETWEEN 1 AND {STORED_MAJOR} AND major = t * l"
    );
    let ends = select::<(u32, u32)>(connection, &sql).ok().and_then(|mut ends| ends.pop());
    Ok(ends.map(|(from, to)| from.into()..=to.into()).or(claimed))
}

/// The indexes that the file has. It keeps no record of dropped ones, so if it has most of the
/// defaults, or has lost the table, it is taken to have had them all.
fn meant_indexes(objects: &[Object]) -> Vec<Column> {
    let mut columns = schema::indexed_columns(objects);
    let is_taken = |name: &str| objects.iter().any(|object| object.name.eq_ignore_ascii_case(name));
    let defaults = DEFAULT_INDEXES.iter().filter(|column| columns.contains(column)).count();
    if 2 * defaults > DEFAULT_INDEXES.len() || !is_taken("triples") {
        columns.extend(DEFAULT_INDEXES.into_iter().filter(|&c| !is_taken(&index_name(c))));
    }
    columns
}

/// Restores everything but the rows of `triples` and `coverage`, and deletes the rows that belong
/// nowhere. It drops every index of `triples`, and returns the SQL of the user's, to run last.
pub fn restore(job: &Job, connection: &Connection, path: &Path) -> Result<Vec<String>> {
    // The user's triggers have seen these rows already.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false).on(path)?;
    let fresh = schema::fresh(path)?;
    for ours in Object::all(&fresh).on(path)? {
        restore_object(&ours, &fresh, connection, path)?;
    }
    restore_fixed_rows(&fresh, connection).on(path)?;

    let mut indexes = Object::all(connection).on(path)?;
    indexes.retain(|object| object.kind == "index" && object.table == "triples");
    indexes.iter().try_for_each(|index| index.remove(connection)).on(path)?;
    delete_strays(job.outcome.coverage.majors(), connection).on(path)?;
    indexes.retain(|index| index.indexed_column().is_none());
    Ok(indexes.into_iter().map(|index| index.sql).collect())
}

fn restore_object(
    ours: &Object,
    fresh: &Connection,
    connection: &Connection,
    path: &Path,
) -> Result<()> {
    let objects = Object::all(connection).on(path)?;
    // Triggers have names of their own; tables, views and indexes share theirs.
    let is_namesake = |object: &&Object| {
        object.name.eq_ignore_ascii_case(&ours.name)
            && (object.kind == "trigger") == (ours.kind == "trigger")
    };
    let Some(found) = objects.iter().find(is_namesake) else {
        return connection.execute_batch(&ours.sql).on(path);
    };
    let in_the_way = |what: String| {
        Err(ErrorKind::Refused.because(format!(
            "the {} {} of {} cannot be restored without destroying your {what}; \
             rename or drop that, and repair again",
            ours.kind,
            ours.name,
            path.display()
        )))
    };
    if found == ours {
        return Ok(());
    }
    if found.kind != ours.kind {
        return in_the_way(format!("{} of that name", found.kind));
    }
    if ours.kind == "table" {
        let [right, present] = [fresh, connection].map(|file| columns(file, &ours.name).on(path));
        let (right, present) = (right?, present?);
        // Columns added at the end are the user's, and do no harm.
        if present.starts_with(&right) {
            return Ok(());
        }
        if let Some(theirs) = present.iter().find(|a| right.iter().all(|b| a.0 != b.0)) {
            return in_the_way(format!("column {}", theirs.0));
        }
    }
    found.remove(connection).and_then(|()| connection.execute_batch(&ours.sql)).on(path)?;
    // A table or a view takes its indexes and triggers with it.
    let mut dependants = objects.iter().filter(|it| it.table == found.name && *it != found);
    dependants.try_for_each(|object| connection.execute_batch(&object.sql)).on(path)
}

/// Each column's name, type, and place in the primary key.
fn columns(connection: &Connection, table: &str) -> rusqlite::Result<Vec<(String, String, u32)>> {
    select(connection, &format!("SELECT name, type, pk FROM pragma_table_xinfo('{table}')"))
}

/// The migration history, and our entries in the glossary.
fn restore_fixed_rows(fresh: &Connection, connection: &Connection) -> rusqlite::Result<()> {
    connection.execute_batch(&format!("DELETE FROM {HISTORY}"))?;
    let history =
        format!("INSERT INTO {HISTORY} (version, name, applied_on, checksum) VALUES (?, ?, ?, ?)");
    for row in select::<(i64, String, String, String)>(fresh, &format!("SELECT * FROM {HISTORY}"))?
    {
        connection.execute(&history, row)?;
    }
    let update = "UPDATE glossary SET (symbol, formula, meaning) = (?3, ?4, ?5)
                  WHERE (table_name, column_name) = (?1, ?2)";
    let insert = "INSERT INTO glossary (table_name, column_name, symbol, formula, meaning)
                  VALUES (?, ?, ?, ?, ?)";
    for entry in select::<(Value, Value, Value, Value, Value)>(fresh, "SELECT * FROM glossary")? {
        let entry: [Value; 5] = entry.into();
        if connection.execute(update, params_from_iter(&entry))? == 0 {
            connection.execute(insert, params_from_iter(&entry))?;
        }
    }
    Ok(())
}

/// Deletes the rows whose key is no address in the range.
fn delete_strays(majors: RangeInclusive<u64>, connection: &Connection) -> rusqlite::Result<()> {
    connection.create_scalar_function(
        "is_address",
        2,
        FunctionFlags::SQLITE_UTF8,
        move |call| {
            let [major, minor] = [0, 1].map(|index| call.get::<u32>(index).map_or(0, u64::from));
            Ok(majors.contains(&major) && (1..=splits(major)).contains(&minor))
        },
    )?;
    connection.execute_batch("DELETE FROM triples WHERE NOT is_address(major, minor)")
}
