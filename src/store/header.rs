//! Knowing a catalogue by its header, before SQLite, which may write, sees the file.

use std::io;
use std::path::{Path, PathBuf};

use super::btree::header::{Header, LENGTH};
use super::schema::{APPLICATION_ID, FORMAT_VERSION};
use crate::error::{Error, ErrorKind, Result};
use crate::wording::grouped;

/// Refuses a file that is missing, not ours, truncated or too new, each in its own words.
pub fn check(path: &Path) -> Result<()> {
    let shown = path.display();
    let header = Header::read(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => ErrorKind::Missing.because(format!(
            "there is no catalogue at {shown}; check the path, or make one with `plimpton build`"
        )),
        _ => Error::io("read", path, &error),
    })?;
    let foreign = |what: &str| {
        Err(ErrorKind::NotACatalogue.because(format!(
            "{shown} is not a plimpton catalogue: {what}. It was left untouched; \
             name another file with --db"
        )))
    };
    let truncated = |needed: u64| {
        Err(ErrorKind::Damaged.because(format!(
            "{shown} is truncated: it has {} bytes and should have at least {}; \
             copy it again, or delete it and build anew",
            grouped(header.file_length),
            grouped(needed)
        )))
    };
    if !header.is_sqlite() {
        return foreign(match header.file_length {
            _ if path.is_dir() => "it is a folder",
            0 => "it is empty",
            _ => "it is not a SQLite database",
        });
    }
    if !header.is_whole() {
        return truncated(LENGTH as u64);
    }
    if header.application_id() != APPLICATION_ID {
        return foreign("it is some other SQLite database");
    }
    check_version(path, header.user_version().into())?;
    // While a journal exists the header may be ahead of the file, and SQLite must judge.
    let has_journal = || journals(path).iter().any(|journal| journal.exists());
    match header.claimed_length() {
        Some(needed) if header.file_length < needed && !has_journal() => truncated(needed),
        _ => Ok(()),
    }
}

/// Whether the file is any SQLite database.
pub fn is_database(path: &Path) -> bool {
    Header::read(path).is_ok_and(|header| header.is_sqlite())
}

/// Refuses a format that this release does not know.
pub fn check_version(path: &Path, version: i64) -> Result<()> {
    if version <= FORMAT_VERSION.into() {
        return Ok(());
    }
    Err(ErrorKind::NewerFormat.because(format!(
        "{} has format {version}, from a newer release of plimpton; this one reads formats up to \
         {FORMAT_VERSION}. Upgrade plimpton to use it",
        path.display()
    )))
}

/// The files that SQLite may keep beside a database.
pub fn journals(path: &Path) -> [PathBuf; 3] {
    ["-journal", "-wal", "-shm"].map(|ending| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        name.into()
    })
}
