//! Bringing a catalogue of an older format to the present one, around the user's things.
//!
//! refinery's runner commits transactions of its own, and this has to be part of the build's. So the
//! migrations are run from here, and recorded as refinery records them in a new file.

use std::path::Path;

use rusqlite::Connection;
use rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER;

use crate::error::Result;
use crate::store::connection::OnCatalogue;
use crate::store::ownership::{GLOSSARY_COLUMNS, Inventory};
use crate::store::schema::{HISTORY, TRIANGLES, check_history, migrations_after, select};

/// Runs the migrations that the file has not had, within the connection's transaction.
pub fn upgrade(connection: &Connection, path: &Path) -> Result<()> {
    let format = check_history(connection, path)?;
    let migrations = migrations_after(format);
    if migrations.is_empty() {
        return Ok(());
    }
    let inventory = Inventory::take(connection, path)?;
    // The user's triggers are for new triples, and could stop or spoil this.
    connection.set_db_config(SQLITE_DBCONFIG_ENABLE_TRIGGER, false).on(path)?;
    for migration in migrations {
        // That one only makes and describes the view.
        if migration.name() != TRIANGLES || inventory.holder("view", TRIANGLES).is_none() {
            run(migration.sql().unwrap_or_default(), connection, &inventory).on(path)?;
        }
    }
    record(format, connection, &inventory.fresh).on(path)?;
    connection.set_db_config(SQLITE_DBCONFIG_ENABLE_TRIGGER, true).map(drop).on(path)
}

/// If the glossary is gone or is the user's, a temporary one takes the new entries, and is dropped.
fn run(sql: &str, connection: &Connection, inventory: &Inventory) -> rusqlite::Result<()> {
    if !inventory.lacking().any(|ours| ours.name == "glossary") {
        return connection.execute_batch(sql);
    }
    connection.execute_batch(&format!("CREATE TEMP TABLE glossary ({GLOSSARY_COLUMNS})"))?;
    connection.execute_batch(sql)?;
    connection.execute_batch("DROP TABLE temp.glossary")
}

/// Copies the history after this format from a new catalogue.
fn record(format: u32, connection: &Connection, fresh: &Connection) -> rusqlite::Result<()> {
    let columns = "version, name, applied_on, checksum";
    let later = format!("SELECT {columns} FROM {HISTORY} WHERE version > {format}");
    for row in select::<(i64, String, String, String)>(fresh, &later)? {
        connection
            .execute(&format!("INSERT INTO {HISTORY} ({columns}) VALUES (?, ?, ?, ?)"), row)?;
    }
    Ok(())
}
