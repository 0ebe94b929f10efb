//! Opening SQLite connections, and putting SQLite's failures into our words.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use super::math_functions;
use crate::error::{Error, ErrorKind, Result};

/// How long to wait for another program's lock before saying "busy".
const BUSY_WAIT: Duration = Duration::from_secs(3);

/// Opens an existing file read-only.
pub fn open_to_read(path: &Path) -> Result<Connection> {
    let touch = |connection: &Connection| connection.execute_batch("PRAGMA schema_version");
    let connection = open(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    match touch(&connection) {
        // A SQL tool died in mid-write. Only a writer can roll its journal back.
        Err(error) if extended_code(&error) == Some(ffi::SQLITE_READONLY_ROLLBACK) => {
            touch(&open_to_write(path)?).on(path)?;
        }
        touched => touched.on(path)?,
    }
    Ok(connection)
}

/// Opens an existing file for writing.
pub fn open_to_write(path: &Path) -> Result<Connection> {
    open(path, OpenFlags::SQLITE_OPEN_READ_WRITE)
}

fn open(path: &Path, mode: OpenFlags) -> Result<Connection> {
    // With "./" in front, names like ":memory:" and "file:a" are plain files to SQLite.
    let plain = Path::new(".").join(path);
    let connection = Connection::open_with_flags(plain, mode | OpenFlags::SQLITE_OPEN_NO_MUTEX);
    let connection = connection.on(path)?;
    connection.busy_timeout(BUSY_WAIT).on(path)?;
    math_functions::add_to(&connection).on(path)?;
    Ok(connection)
}

fn extended_code(error: &rusqlite::Error) -> Option<i32> {
    error.sqlite_error().map(|error| error.extended_code)
}

/// The error for a catalogue whose contents are wrong.
pub fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    ErrorKind::Damaged.because(format!(
        "{} is damaged: {cause}. Restore a copy or build a new file; \
         until then, lookups work with --source formulas",
        path.display()
    ))
}

/// Names the catalogue that a SQLite call was about.
pub trait OnCatalogue<T> {
    fn on(self, path: &Path) -> Result<T>;
}

impl<T> OnCatalogue<T> for rusqlite::Result<T> {
    fn on(self, path: &Path) -> Result<T> {
        self.map_err(|error| explain(&error, path))
    }
}

/// Our error for one of SQLite's.
pub fn explain(error: &rusqlite::Error, path: &Path) -> Error {
    let shown = path.display();
    let write_failed = extended_code(error) == Some(ffi::SQLITE_IOERR_WRITE);
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => ErrorKind::Busy.because(
            format!("{shown} is busy: another program has it locked; try again when that is done"),
        ),
        Some(ErrorCode::OperationInterrupted) => Error::cancelled(),
        code if write_failed || code == Some(ErrorCode::DiskFull) => ErrorKind::NoSpace.because(
            format!("cannot write {shown}: {error}; free some space or ask for a smaller range"),
        ),
        Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
            ErrorKind::Io.because(format!(
                "cannot use {shown}: {error}; check the permissions of the file and its folder"
            ))
        }
        Some(ErrorCode::ConstraintViolation) => ErrorKind::Refused.because(format!(
            "a trigger, index or stray row in {shown} rejected the new rows ({error}); \
             remove it and build again"
        )),
        Some(ErrorCode::SystemIoFailure | ErrorCode::OutOfMemory) => {
            ErrorKind::Io.because(format!("cannot use {shown}: {error}"))
        }
        // What remains is corruption, or a schema or value that our SQL does not expect.
        _ => match error {
            rusqlite::Error::SqlInputError { msg, .. } => damaged(path, msg),
            _ => damaged(path, error),
        },
    }
}
