//! The two locks of a build: one against other builds, one against SQL tools that write.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use rusqlite::Connection;
use same_file::Handle;

use crate::draft::{folder, hidden_name};
use crate::error::{Error, ErrorKind, Result};
use crate::progress::{Observer, Progress};
use crate::store::connection::{OnCatalogue, open_to_write};
use crate::store::{identity, schema};

const POLL: Duration = Duration::from_millis(50);

/// The system's lock on a file beside the catalogue. A kill releases it.
pub struct BuildLock {
    path: PathBuf,
    _locked: Handle,
}

impl BuildLock {
    pub fn acquire(target: &Path, observer: &Observer) -> Result<Self> {
        let path = folder(target).join(hidden_name(target, ".plimpton-lock"));
        let failed = |error| Error::io("write beside", target, &error);
        loop {
            let file = File::options().create(true).append(true).read(true).open(&path);
            let file = file.map_err(failed)?;
            match file.try_lock() {
                Ok(()) => {
                    // The last holder deletes the file, maybe after we opened it.
                    let locked = Handle::from_file(file).map_err(failed)?;
                    if Handle::from_path(&path).is_ok_and(|named| named == locked) {
                        return Ok(Self { path, _locked: locked });
                    }
                }
                Err(TryLockError::WouldBlock) if observer(Progress::Waiting).is_break() => {
                    return Err(Error::cancelled());
                }
                Err(TryLockError::WouldBlock) => thread::sleep(POLL),
                Err(TryLockError::Error(error)) => return Err(failed(error)),
            }
        }
    }
}

impl Drop for BuildLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// SQLite's write lock on the old file. Readers go on, but a write that the draft would miss waits.
pub struct WriteLock {
    connection: Connection,
    path: PathBuf,
}

impl WriteLock {
    pub fn acquire(path: &Path) -> Result<Self> {
        identity::check(path)?;
        let connection = open_to_write(path)?;
        // A damaged history may be replaced, but not one from a newer release.
        match schema::check_history(&connection, path) {
            Err(error) if error.kind() != ErrorKind::Damaged => return Err(error),
            _ => {}
        }
        connection.execute_batch("BEGIN IMMEDIATE").on(path)?;
        Ok(Self { connection, path: path.to_owned() })
    }

    /// Takes the file out of WAL mode: a write-ahead log cannot follow a renamed file.
    pub fn fold_in_log(&self) -> Result<()> {
        let sql = "ROLLBACK; PRAGMA journal_mode = DELETE; BEGIN IMMEDIATE";
        self.connection.execute_batch(sql).on(&self.path)
    }

    /// What the user has in the file, which cannot change while this is held.
    pub fn users_things(&self) -> Result<Vec<String>> {
        schema::users_things(&self.connection, &self.path)
    }
}
