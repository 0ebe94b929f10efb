//! The files that SQLite keeps beside a database, and finds by their names alone.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The rollback journal, the write-ahead log and its index.
const ENDINGS: [&str; 3] = ["-journal", "-wal", "-shm"];

/// How they begin, by sections 3 and 4 of SQLite's "Database File Format". The log has two kinds of
/// checksum, and its index is in the machine's byte order.
const MAGIC: [[u8; 4]; 4] = [
    0xD9D5_05F9u32.to_be_bytes(),
    0x377F_0682u32.to_be_bytes(),
    0x377F_0683u32.to_be_bytes(),
    3_007_000u32.to_ne_bytes(),
];

/// Their paths, for the file that `path` leads to.
pub fn journals(path: &Path) -> [PathBuf; 3] {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    ENDINGS.map(|ending| {
        let mut name = real.as_os_str().to_owned();
        name.push(ending);
        name.into()
    })
}

/// The database that would have a journal at this path.
pub fn database_of(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    // Some file systems ignore case.
    let ending = ENDINGS.into_iter().find(|ending| name.to_ascii_lowercase().ends_with(ending))?;
    Some(path.with_file_name(&name[..name.len() - ending.len()]))
}

/// The file's length, or 0 if there is none.
pub fn length(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

/// Whether the file begins as a journal in use does. It must be none that this process has locked:
/// no database, and no index of an open log.
pub fn is_journal(path: &Path) -> bool {
    start(path).is_ok_and(|start| MAGIC.iter().any(|magic| *start == *magic))
}

/// Whether the file is a journal, or blank as SQLite leaves one that it is done with.
pub fn is_sqlites(path: &Path) -> bool {
    is_journal(path) || start(path).is_ok_and(|start| start.iter().all(|&byte| byte == 0))
}

fn start(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for a writer.
    if !path.metadata()?.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let mut start = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut start)?;
    Ok(start)
}
