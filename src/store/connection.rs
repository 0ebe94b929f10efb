//! Opening SQLite connections, and putting SQLite's failures into our words.

use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use super::journals::{journals, length};
use super::math_functions;
use crate::error::{Error, ErrorKind, Result};
use crate::remedy::Remedy;

/// How long a reader waits for another program's lock before saying "busy".
pub const BUSY_WAIT: Duration = Duration::from_secs(3);

/// How long a reader waits if it can do without the file: enough for an ordinary commit.
pub const BRIEF_WAIT: Duration = Duration::from_millis(250);

/// Opens an existing file for queries alone.
///
/// It is opened for writing where that is allowed, as only then can SQLite roll back the journal
/// of a program that died, and remove a write-ahead log that nobody uses any more.
pub fn open_to_read(path: &Path, wait: Duration) -> Result<Connection> {
    let connection = readable(open_to_write(path)?, path, wait)?;
    connection.execute_batch("PRAGMA query_only = ON").on(path)?;
    Ok(connection)
}

/// Opens an existing file so that no statement can make it write.
pub fn open_read_only(path: &Path) -> Result<Connection> {
    readable(open(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?, path, BUSY_WAIT)
}

/// In WAL mode even a reader makes a log, which a read-only folder forbids. But where no log or
/// journal holds anything, the file is whole as it lies.
fn readable(connection: Connection, path: &Path, wait: Duration) -> Result<Connection> {
    connection.busy_timeout(Duration::ZERO).on(path)?;
    let code = data_version(&connection).err().and_then(|error| error.sqlite_error_code());
    if matches!(code, Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen))
        && journals(path)[..2].iter().all(|journal| length(journal) == 0)
    {
        return open_as_it_lies(path);
    }
    connection.busy_timeout(wait).on(path)?;
    Ok(connection)
}

/// Opens an existing file for writing. SQLite falls back to reading if the file allows no more.
pub fn open_to_write(path: &Path) -> Result<Connection> {
    open(path, OpenFlags::SQLITE_OPEN_READ_WRITE)
}

fn open(path: &Path, mode: OpenFlags) -> Result<Connection> {
    // With "./" in front, names like ":memory:" and "file:a" are plain files to SQLite.
    connect(path, &Path::new(".").join(path), mode)
}

/// Opens the file as it lies on the disk: with no lock, and with no regard to any journal.
pub fn open_as_it_lies(path: &Path) -> Result<Connection> {
    open_by_uri(path, "immutable=1")
}

/// Opens the file with its write-ahead log, and writes to neither of them, nor to the log's index.
pub fn open_with_log(path: &Path) -> Result<Connection> {
    open_by_uri(path, "readonly_shm=1")
}

fn open_by_uri(path: &Path, parameter: &str) -> Result<Connection> {
    let mode = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    connect(path, Path::new(&format!("{}?{parameter}", uri(path))), mode)
}

/// Any path, in the form that SQLite takes with parameters or within SQL.
pub fn uri(path: &Path) -> String {
    let plain = Path::new(".").join(path);
    let escaped = plain.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}"));
    format!("file:{}", String::from_iter(escaped))
}

fn connect(path: &Path, name: &Path, mode: OpenFlags) -> Result<Connection> {
    let connection = Connection::open_with_flags(name, mode | OpenFlags::SQLITE_OPEN_NO_MUTEX);
    let connection = connection.on(path)?;
    connection.busy_timeout(BUSY_WAIT).on(path)?;
    math_functions::add_to(&connection).on(path)?;
    Ok(connection)
}

/// A number that differs from the last one if another connection has committed since.
/// Within a transaction, this also takes the snapshot.
pub fn data_version(connection: &Connection) -> rusqlite::Result<i64> {
    connection.prepare_cached("PRAGMA data_version")?.query_row([], |row| row.get(0))
}

/// The error for a catalogue whose contents are wrong.
pub fn damaged(path: &Path, cause: impl Display) -> Error {
    let cause = format!("{} is damaged: {cause}", path.display());
    ErrorKind::Damaged.because(cause).remedied_by(Remedy::Repair)
}

pub fn busy(path: &Path) -> Error {
    ErrorKind::Busy.because(format!(
        "{} is busy: another program has it locked; try again when that is done",
        path.display()
    ))
}

/// The caveat on an answer that was given without waiting for the file.
pub fn locked(path: &Path) -> Error {
    let shown = path.display();
    ErrorKind::Busy
        .because(format!("{shown} is locked by another program, so this answer is by formula"))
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
    let (shown, message) = (path.display(), message(error));
    let write_failed =
        error.sqlite_error().is_some_and(|error| error.extended_code == ffi::SQLITE_IOERR_WRITE);
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => busy(path),
        Some(ErrorCode::OperationInterrupted) => Error::cancelled(),
        code if write_failed || code == Some(ErrorCode::DiskFull) => ErrorKind::NoSpace.because(
            format!("cannot write {shown}: {message}; free some space or ask for a smaller range"),
        ),
        Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
            ErrorKind::Io.because(format!(
                "cannot use {shown}: {message}; check the permissions of the file, \
                 its folder and any journal beside it"
            ))
        }
        Some(
            ErrorCode::SystemIoFailure
            | ErrorCode::OutOfMemory
            | ErrorCode::FileLockingProtocolFailed,
        ) => ErrorKind::Io.because(format!("cannot use {shown}: {message}")),
        _ => match extension_named_in(&message) {
            Some(extension) => ErrorKind::Refused.because(format!(
                "something of yours in {shown} uses the {extension}, which is no standard part of \
                 SQLite; drop the index, trigger or table that uses it, try again, and then make \
                 it anew in the tool that it came from"
            )),
            // What remains is a corrupt page, or a schema or a value that our SQL does not expect.
            None => damaged(path, message),
        },
    }
}

/// SQLite's words, without the statement.
pub fn message(error: &rusqlite::Error) -> String {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        _ => error.to_string(),
    }
}

/// The function, collation or module that SQLite says it lacks. It has no error code for these.
fn extension_named_in(message: &str) -> Option<String> {
    let phrases = [
        ("unknown function: ", "function"),
        ("no such function: ", "function"),
        ("no such collation sequence: ", "collation"),
        ("no such module: ", "module"),
    ];
    phrases.into_iter().find_map(|(phrase, kind)| {
        let (_, name) = message.split_once(phrase)?;
        Some(format!("{kind} {}", name.trim_end_matches("()")))
    })
}
