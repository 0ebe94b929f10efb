//! What a file's first 100 bytes say. They are read before SQLite, which may write, sees the file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::schema::{APPLICATION_ID, FORMAT_VERSION};
use crate::error::{Error, ErrorKind, Result};
use crate::wording::grouped;

const MAGIC: &[u8] = b"SQLite format 3\0";
const LENGTH: usize = 100;

/// The offsets of the header's fields, from section 1.3 of SQLite's "Database File Format".
const PAGE_SIZE: usize = 16;
const CHANGE_COUNTER: usize = 24;
pub const PAGE_COUNT: usize = 28;
const USER_VERSION: usize = 60;
const APPLICATION: usize = 68;
const COUNT_VALID_FOR: usize = 92;

/// The start of a file, and the file's length.
pub struct Header {
    bytes: Vec<u8>,
    file_length: u64,
}

impl Header {
    pub fn read(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        let mut bytes = Vec::new();
        // Opening a pipe would wait for a writer.
        if metadata.is_file() {
            File::open(path)?.take(LENGTH as u64).read_to_end(&mut bytes)?;
        }
        Ok(Self { bytes, file_length: metadata.len() })
    }

    pub fn is_sqlite(&self) -> bool {
        self.bytes.starts_with(MAGIC)
    }

    pub fn page_size(&self) -> u64 {
        match self.word(PAGE_SIZE) >> 16 {
            1 => 65_536,
            size => size.into(),
        }
    }

    pub fn page_count(&self) -> u64 {
        self.word(PAGE_COUNT).into()
    }

    fn word(&self, offset: usize) -> u32 {
        let bytes = self.bytes.get(offset..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u32::from_be_bytes(*bytes))
    }
}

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
    if header.bytes.len() < LENGTH {
        return truncated(LENGTH as u64);
    }
    if header.word(APPLICATION) != APPLICATION_ID {
        return foreign("it is some other SQLite database");
    }
    check_version(path, header.word(USER_VERSION).into())?;
    // While a journal exists the header may be ahead of the file, and SQLite must judge.
    let settled = header.word(CHANGE_COUNTER) == header.word(COUNT_VALID_FOR)
        && !journals(path).iter().any(|journal| journal.exists());
    let needed = header.page_count() * header.page_size();
    if settled && header.file_length < needed {
        return truncated(needed);
    }
    Ok(())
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
