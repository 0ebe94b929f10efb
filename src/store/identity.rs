//! Telling a catalogue from a file that is missing, foreign, truncated or too new.
//!
//! An ordinary connection rolls back, folds in or deletes whatever has the name of a journal. So
//! a file gets one only after a [`glance`], which changes nothing.

use std::io;
use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode};

use super::connection::{OnCatalogue, damaged, open_as_it_lies, open_to_read, open_with_log};
use super::journals::{is_journal, journals, length};
use super::ownership::bears_our_marks;
use super::schema::{self, APPLICATION_ID, pragma};
use crate::error::{Error, ErrorKind, Result};
use crate::remedy::Remedy;
use crate::wording::counted;

/// Opens a catalogue for queries, and refuses any other file, each kind in its own words.
pub fn open(path: &Path, wait: Duration) -> Result<Connection> {
    glance(path)?.check(path)?;
    let connection = open_to_read(path, wait)?;
    let snapshot = connection.unchecked_transaction().on(path)?;
    identify(&connection, path)?.check(path)?;
    drop(snapshot);
    Ok(connection)
}

/// Refuses a path with nothing at it, for a command that reads no stored rows.
pub fn check(path: &Path) -> Result<()> {
    match check_is_file(path) {
        Err(error) if error.kind() == ErrorKind::Missing => Err(error),
        _ => Ok(()),
    }
}

/// What the file is, as far as can be told without touching it or its neighbours. Any that may be
/// a catalogue counts as one, for [`identify`] to judge under a lock.
///
/// SQLite does the reading, as it puts off closing a descriptor while this process holds a lock.
pub fn glance(path: &Path) -> Result<Identity> {
    check_is_file(path)?;
    if length(path) == 0 {
        return Ok(Identity::Empty);
    }
    let connection = open_as_it_lies(path)?;
    if pragma(&connection, "application_id") == Ok(APPLICATION_ID) {
        return Ok(Identity::Catalogue);
    }
    let [journal, log, _] = journals(path);
    let seen = match identify(&connection, path) {
        // A first transaction writes the header last.
        Ok(Identity::NotSqlite) if is_journal(&journal) => Identity::Catalogue,
        // Our marks may be in the log alone.
        Ok(Identity::OtherDatabase) if length(&log) > 0 => open_with_log(path)
            .and_then(|connection| identify(&connection, path))
            .unwrap_or(Identity::OtherDatabase),
        seen => seen.unwrap_or(Identity::Catalogue),
    };
    Ok(if seen == Identity::Unmarked { Identity::Catalogue } else { seen })
}

/// Refuses what SQLite should not be given. Opening a pipe would wait for a writer.
fn check_is_file(path: &Path) -> Result<()> {
    match path.metadata() {
        Ok(file) if file.is_file() => Ok(()),
        Ok(file) if file.is_dir() => Err(foreign(path, "it is a folder")),
        Ok(_) => Err(foreign(path, "it is not a regular file")),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(ErrorKind::Missing
            .because(format!("there is no catalogue at {}", path.display()))
            .remedied_by(Remedy::BuildCatalogue)),
        Err(error) => Err(Error::io("read", path, &error)),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identity {
    Catalogue,
    /// A catalogue without its header fields, as a dump and restore leaves it.
    Unmarked,
    Empty,
    NotSqlite,
    OtherDatabase,
}

impl Identity {
    /// Refuses all but a catalogue.
    pub fn check(self, path: &Path) -> Result<()> {
        Err(match self {
            Self::Catalogue => return Ok(()),
            Self::Unmarked => damaged(
                path,
                "its header does not mark it as a catalogue, as happens after a dump and restore",
            ),
            Self::Empty => foreign(path, "it is empty"),
            Self::NotSqlite => foreign(path, "it is not a SQLite database"),
            Self::OtherDatabase => foreign(path, "it is some other SQLite database"),
        })
    }
}

/// What the file is. One that is truncated or of a newer format is an error.
///
/// The first read rolls back any hot journal, and only after that does the length mean anything.
/// The caller's transaction keeps it from changing.
pub fn identify(connection: &Connection, path: &Path) -> Result<Identity> {
    let [_, log, _] = journals(path);
    let has_log = || length(&log) > 0;
    let truncated = || {
        let (shown, length) = (path.display(), counted(length(path), "byte"));
        let cause = format!("{shown} is truncated: it has {length}, fewer than its header says");
        ErrorKind::Damaged.because(cause).remedied_by(Remedy::Restore)
    };
    let application = match pragma::<i32>(connection, "application_id") {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::NotADatabase) => {
            return Ok(Identity::NotSqlite);
        }
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt) => {
            return Err(truncated());
        }
        application => application.on(path)?,
    };
    match length(path) {
        0 => return Ok(Identity::Empty),
        // SQLite takes any file of one byte for an empty one.
        1 => return Ok(Identity::NotSqlite),
        _ => {}
    }
    // SQLite itself misses a cut within the last page. With a log, pages may be there instead.
    let number = |name| pragma::<u32>(connection, name).map(u64::from).on(path);
    let page = number("page_size")?;
    if !has_log() && (length(path) < page || length(path) < page * number("page_count")?) {
        return Err(truncated());
    }
    let identity = if application == APPLICATION_ID {
        Identity::Catalogue
    } else if bears_our_marks(connection, path)? {
        // Any other id is one that the user chose.
        if application == 0 { Identity::Unmarked } else { Identity::Catalogue }
    } else {
        // Closing would otherwise fold another program's log into its file.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log()).on(path)?;
        return Ok(Identity::OtherDatabase);
    };
    schema::check_not_newer(connection, path)?;
    Ok(identity)
}

fn foreign(path: &Path, what: &str) -> Error {
    let shown = path.display();
    ErrorKind::NotACatalogue
        .because(format!("{shown} is not a plimpton catalogue: {what}. It was left untouched"))
        .remedied_by(Remedy::AnotherFile)
}
