//! The existing file, which other programs may have open, under SQLite's write lock.
//!
//! Holding that lock stops other writers but not readers. With a rollback journal, readers are
//! shut out from the first page written until the commit; in WAL mode, never.

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use rusqlite::Connection;
use rusqlite::backup::{Backup, StepResult};

use super::request::Build;
use super::writing::{CACHE, open_draft, stop_with};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::progress::Progress;
use crate::store::connection::{BRIEF_WAIT, OnCatalogue, busy, data_version, open_to_write};
use crate::store::journals::journals;
use crate::store::schema::pragma;

/// How long another program may hold its lock before a build gives up.
const PATIENCE: Duration = Duration::from_secs(30);

/// SQLite keeps no queue for its locks, so a busy writer leaves only short gaps to hit.
const POLL: Duration = Duration::from_millis(1);

/// While a build waits for readers to finish, it lets new ones in. So that a stream of short readers
/// cannot starve it, it holds them back for [`HOLD`] at one try in [`TRIES_BETWEEN_HOLDS`].
const READER_POLL: Duration = Duration::from_millis(50);
const HOLD: Duration = Duration::from_millis(200);
const TRIES_BETWEEN_HOLDS: u32 = 40;

/// Pages copied between checks for cancellation.
const COPY_PAGES: i32 = 4096;

/// Tries `attempt` until it finds the file free.
pub fn patiently<T>(build: &Build, mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    let started = Instant::now();
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Busy && started.elapsed() < PATIENCE => {}
            outcome => return outcome,
        }
        if started.elapsed() > BRIEF_WAIT && (build.observer)(Progress::Waiting).is_break() {
            return Err(Error::cancelled());
        }
        thread::sleep(POLL);
    }
}

/// A write transaction. Dropping it rolls back.
pub struct Live {
    pub connection: Connection,
    pub is_wal: bool,
}

impl Live {
    pub fn lock(build: &Build) -> Result<Self> {
        let path = &build.path;
        // Root could write anyway, but whoever took the bits away meant it for root too.
        if path.metadata().is_ok_and(|file| file.permissions().readonly()) {
            return Err(ErrorKind::Io.because(format!(
                "{} is read-only, and was left untouched; to change it, give it write permissions \
                 (chmod u+w)",
                path.display()
            )));
        }
        let mut connection = open_to_write(path)?;
        stop_with(&mut connection, &Clock::observed(&build.observer, 1)).on(path)?;
        connection.busy_timeout(Duration::ZERO).on(path)?;
        // Our rows are right whatever the user's tables refer to, and must not cascade into them.
        let begin =
            format!("PRAGMA foreign_keys = OFF; PRAGMA cache_size = -{CACHE}; BEGIN IMMEDIATE");
        patiently(build, || connection.execute_batch(&begin).on(path))?;
        let is_wal = pragma::<String>(&connection, "journal_mode").on(path)? == "wal";
        Ok(Self { connection, is_wal })
    }

    /// With a rollback journal, trades the transaction for one that has the file to itself. This is
    /// false if another program committed meanwhile.
    ///
    /// A commit that waits for a reader shuts out new ones until its transaction ends. So this
    /// waits before anything is written, when the transaction can be ended for each try.
    fn outwait_readers(&self, build: &Build) -> Result<bool> {
        let (connection, path) = (&self.connection, &build.path);
        let (version, mut tries) = (data_version(connection).on(path)?, 0);
        patiently(build, || {
            let hold = if tries % TRIES_BETWEEN_HOLDS == 0 { HOLD } else { Duration::ZERO };
            tries += 1;
            let end = if connection.is_autocommit() { "" } else { "ROLLBACK;" };
            connection.busy_timeout(hold).on(path)?;
            let begun = connection.execute_batch(&format!("{end} BEGIN EXCLUSIVE"));
            connection.busy_timeout(Duration::ZERO).on(path)?;
            if begun.is_err() {
                // This keeps other writers waiting, unless one has got in.
                let _ = connection.execute_batch("BEGIN IMMEDIATE");
                thread::sleep(READER_POLL);
            }
            begun.on(path)
        })?;
        Ok(data_version(connection).on(path)? == version)
    }

    /// Has `write` change the file itself, and commits. This is `None`, with nothing done, if
    /// another program got in first.
    pub fn change<T>(
        mut self,
        build: &Build,
        write: impl FnOnce(&mut Connection) -> Result<T>,
    ) -> Result<Option<T>> {
        let path = &build.path;
        if !self.is_wal {
            let version = data_version(&self.connection).on(path)?;
            self.outwait_readers(build)?;
            // Readers may go on until the first page is written.
            self.connection.execute_batch("ROLLBACK").on(path)?;
            patiently(build, || self.connection.execute_batch("BEGIN IMMEDIATE").on(path))?;
            if data_version(&self.connection).on(path)? != version {
                return Ok(None);
            }
        }
        let written = write(&mut self.connection)?;
        patiently(build, || self.connection.execute_batch("COMMIT").on(path))?;
        self.fold_in_log();
        Ok(Some(written))
    }

    /// Has `fill` write the draft, then makes that the file's contents in one transaction.
    ///
    /// SQLite's backup begins a transaction of its own, so ours has to end first. If that let
    /// another program commit, which `reader` would notice, nothing is done and this is `None`.
    pub fn overwrite<T>(
        mut self,
        build: &Build,
        reader: &Connection,
        draft: &Path,
        fill: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        let path = &build.path;
        let source = open_to_write(draft)?;
        let filled;
        if self.is_wal {
            // A backup of no pages would be complete at once, and empty the file.
            open_draft(build, draft)?.execute_batch("PRAGMA user_version = 0").on(path)?;
            let version = data_version(reader).on(path)?;
            self.connection.execute_batch("ROLLBACK").on(path)?;
            let backup = Backup::new(&source, &mut self.connection).on(path)?;
            step(build, &backup, 0)?;
            if data_version(reader).on(path)? != version {
                return Ok(None);
            }
            filled = fill()?;
            finish(build, &backup)?;
        } else {
            filled = fill()?;
            if !self.outwait_readers(build)? {
                return Ok(None);
            }
            // In this mode a connection keeps the lock that it has.
            self.connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE; ROLLBACK").on(path)?;
            finish(build, &Backup::new(&source, &mut self.connection).on(path)?)?;
        }
        self.fold_in_log();
        Ok(Some(filled))
    }

    /// Moves a write-ahead log into the file and empties it, as far as readers allow just now.
    fn fold_in_log(&self) {
        // The commit stands either way, and the next checkpoint does the rest.
        let _ = self.connection.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)");
    }
}

/// Copies the database that `reader` has open over a draft.
pub fn copy(build: &Build, reader: &Connection, draft: &Path) -> Result<()> {
    let mut draft = open_draft(build, draft)?;
    finish(build, &Backup::new(reader, &mut draft).on(&build.path)?)
}

/// Copies some pages, and tells whether they were the last, which commits.
fn step(build: &Build, backup: &Backup, pages: i32) -> Result<bool> {
    patiently(build, || match backup.step(pages).on(&build.path)? {
        StepResult::Done => Ok(true),
        StepResult::More => Ok(false),
        _ => Err(busy(&build.path)),
    })
}

fn finish(build: &Build, backup: &Backup) -> Result<()> {
    while !step(build, backup, COPY_PAGES)? {
        let pages = backup.progress();
        let (done, total) = ((pages.pagecount - pages.remaining) as u64, pages.pagecount as u64);
        if (build.observer)(Progress::Working { done, total }).is_break() {
            return Err(Error::cancelled());
        }
    }
    Ok(())
}

/// A kill just after a commit leaves a journal with nothing to roll back, until the next write.
/// SQLite deletes it, under the write lock, on leaving the mode in which journals persist.
pub fn remove_idle_journal(connection: &Connection, path: &Path) {
    let [journal, ..] = journals(path);
    if journal.exists() && pragma(connection, "journal_mode") == Ok("delete".to_owned()) {
        let _ =
            connection.execute_batch("PRAGMA journal_mode = PERSIST; PRAGMA journal_mode = DELETE");
    }
}
