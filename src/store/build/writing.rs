//! Writing through SQLite, as both loaders do.

use std::path::Path;

use rusqlite::Connection;

use super::request::Build;
use crate::clock::Clock;
use crate::error::Result;
use crate::store::connection::{OnCatalogue, open_to_write};
use crate::store::ownership::{Inventory, Standing};

/// Changed pages wait in memory, up to this many kibibytes, while readers go on.
pub const CACHE: u32 = 64 << 10;

/// SQLite's instructions between checks for cancellation.
const CHECK_INSTRUCTIONS: i32 = 100_000;

/// Has the connection's statements stop when the clock says so.
pub fn stop_with(connection: &mut Connection, clock: &Clock) -> rusqlite::Result<()> {
    let clock = clock.clone();
    connection.progress_handler(CHECK_INSTRUCTIONS, Some(move || clock.advance(0).is_err()))
}

/// Opens the draft for speed. It needs no journal: if anything fails, it is thrown away.
pub fn open_draft(build: &Build, draft: &Path) -> Result<Connection> {
    let connection = open_to_write(draft)?;
    let speed = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
                 PRAGMA locking_mode = EXCLUSIVE; PRAGMA foreign_keys = OFF";
    connection.execute_batch(speed).on(&build.path)?;
    build.settings.shape(&connection).on(&build.path)?;
    Ok(connection)
}

/// Runs `write` without the triggers that guard our tables.
pub fn with_guards_off(
    connection: &Connection,
    path: &Path,
    write: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let inventory = Inventory::take(connection, path)?;
    let guards: Vec<_> = inventory.all(Standing::Ours).filter(|it| it.kind == "trigger").collect();
    guards.iter().try_for_each(|guard| guard.remove(connection)).on(path)?;
    write()?;
    for guard in &guards {
        connection.execute(&guard.sql, []).on(path)?;
    }
    Ok(())
}
