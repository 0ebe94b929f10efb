//! Carrying the user's things out of a file with corrupt pages.
//!
//! SQLite cannot drop a corrupt tree. So on a copy we strike from the schema all that can be made
//! again, and VACUUM INTO, which keeps rowids, copies what is left.

use std::path::Path;

use rusqlite::{Connection, ErrorCode};

use super::live;
use super::request::Build;
use super::writing::{open_draft, stop_with};
use crate::clock::Clock;
use crate::draft::Draft;
use crate::error::Result;
use crate::store::connection::{OnCatalogue, uri};
use crate::store::ownership::{Inventory, Standing};
use crate::store::schema::{Object, select};
use crate::store::verify::integrity::STRUCTURAL;

/// Whether any page is corrupt. A check that cannot run, for want of a collation say, finds none.
pub fn is_needed(connection: &Connection, path: &Path) -> Result<bool> {
    match connection.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0)) {
        Ok(finding) => Ok(finding.starts_with(STRUCTURAL)),
        Err(error) => match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt) => Ok(true),
            None | Some(ErrorCode::Unknown) => Ok(false),
            _ => Err(error).on(path),
        },
    }
}

/// Turns a copy of the file into a sound one, in which tables that were all ours are empty.
pub fn salvage(build: &Build, draft: &Path, target: &Path) -> Result<()> {
    let (path, scratch) = (&build.path, Draft::new(target)?);
    let mut copy = open_draft(build, draft)?;
    stop_with(&mut copy, &Clock::observed(&build.observer, 1)).on(path)?;
    let struck = strike_out(&copy, path)?;
    copy.execute("VACUUM INTO ?", [uri(scratch.path())]).on(path)?;
    drop(copy);
    let sound = open_draft(build, scratch.path())?;
    struck.iter().try_for_each(|object| sound.execute_batch(&object.sql)).on(path)?;
    live::copy(build, &sound, draft)
}

/// Returns the objects that it struck out, tables first.
fn strike_out(copy: &Connection, path: &Path) -> Result<Vec<Object>> {
    let inventory = Inventory::take(copy, path)?;
    let mut tables = Vec::new();
    for table in inventory.all(Standing::Ours).chain(inventory.all(Standing::Cut)) {
        if table.kind == "table" && !inventory.has_users_rows(table)? {
            tables.push(table.clone());
        }
    }
    let mut dependants = Object::all(copy).on(path)?;
    dependants.retain(|it| {
        tables.iter().any(|table| it.hangs_on(&table.name))
            || it.kind == "index" && it.hangs_on("triples")
    });

    copy.execute_batch("PRAGMA writable_schema = ON").on(path)?;
    let is_unreadable =
        |table: &&str| select::<(i64,)>(copy, &format!("SELECT count(tbl) FROM {table}")).is_err();
    let statistics = ["sqlite_stat1", "sqlite_stat4"].into_iter().filter(is_unreadable);
    for table in tables.iter().map(|table| table.name.as_str()).chain(statistics) {
        copy.execute("DELETE FROM sqlite_schema WHERE tbl_name = ? COLLATE NOCASE", [table])
            .on(path)?;
    }
    for Object { kind, name, .. } in &dependants {
        copy.execute("DELETE FROM sqlite_schema WHERE (type, name) = (?, ?)", [kind, name])
            .on(path)?;
    }
    copy.execute_batch("PRAGMA writable_schema = RESET").on(path)?;
    Ok([tables, dependants].concat())
}
