//! An open catalogue, which builds and SQL tools may change at any time between two reads.

use std::cell::{Cell, OnceCell};
use std::iter;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::Connection;

use super::connection::{self, BUSY_WAIT, OnCatalogue, data_version};
use super::coverage::Coverage;
use super::identity;
use super::state::State;
use crate::error::Result;
use crate::math::row::Column;

/// A catalogue file, open read-only. Query it through a [`Lookup`](crate::Lookup).
///
/// It holds no lock between lookups, and follows the file as builds change it. Each answer comes
/// from one state of the file.
#[derive(Debug)]
pub struct Catalogue {
    pub(super) connection: Connection,
    path: PathBuf,
    history: History,
    /// SQLite's `data_version` when the newest state was read.
    data_version: Cell<i64>,
    /// The live [`Reading`]s, which share one transaction.
    readings: Cell<usize>,
}

impl Catalogue {
    /// Opens the catalogue at `path`. A file that is missing, foreign, damaged or too new is an error.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_within(path.as_ref(), BUSY_WAIT)
    }

    /// [`Self::open`], waiting at most this long for a lock.
    pub(crate) fn open_within(path: &Path, wait: Duration) -> Result<Self> {
        let connection = identity::open(path, wait)?;
        let snapshot = connection.unchecked_transaction().on(path)?;
        let data_version = data_version(&connection).on(path)?.into();
        let history = History { state: State::read(&connection, path)?, next: OnceCell::new() };
        drop(snapshot);
        let path = path.to_owned();
        Ok(Self { connection, path, history, data_version, readings: 0.into() })
    }

    /// The path it was opened with.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it holds. While the file is locked, this is what it held when last read.
    pub fn coverage(&self) -> &Coverage {
        self.look().coverage()
    }

    /// The columns that `build` indexed. `major` is not listed: it leads the primary key.
    pub fn indexes(&self) -> &[Column] {
        self.look().indexes()
    }

    /// The version of the file's format.
    pub fn format_version(&self) -> u32 {
        self.look().format_version()
    }

    /// Why rows may have been edited or deleted, if the file shows a sign of it.
    pub(crate) fn doubt(&self) -> Option<&str> {
        self.state().doubt()
    }

    /// The state that the file was in when last read.
    pub(crate) fn state(&self) -> &State {
        &self.history.newest().state
    }

    /// The present state if it can be read at once, or else the last one.
    fn look(&self) -> &State {
        self.read(Duration::ZERO).map_or_else(|_| self.state(), |reading| reading.snapshot().state)
    }

    /// Begins a read transaction, waiting at most this long for a lock.
    pub(crate) fn read(&self, wait: Duration) -> Result<Reading<'_>> {
        let (connection, path) = (&self.connection, self.path());
        let is_first = self.readings.replace(self.readings.get() + 1) == 0;
        let reading = Reading { catalogue: self };
        if is_first {
            connection.busy_timeout(wait).on(path)?;
            self.run("BEGIN").on(path)?;
            let version = data_version(connection).on(path)?;
            if version != self.data_version.get() {
                self.history.record(State::read(connection, path)?);
                self.data_version.set(version);
            }
        }
        Ok(reading)
    }

    /// Another connection to the file, which no statement can make write. It cannot remove a
    /// write-ahead log either, so it should close before this catalogue does.
    pub(crate) fn connect_read_only(&self) -> Result<Connection> {
        connection::open_read_only(&self.path)
    }

    fn run(&self, sql: &str) -> rusqlite::Result<()> {
        self.connection.prepare_cached(sql)?.execute([]).map(drop)
    }
}

/// A catalogue as it was in one state. It holds no lock.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub catalogue: &'a Catalogue,
    pub state: &'a State,
}

/// A read transaction, in which the rows are those of [`Self::snapshot`]. In rollback mode it keeps
/// writers from committing, so it should be short.
pub struct Reading<'a> {
    pub(super) catalogue: &'a Catalogue,
}

impl<'a> Reading<'a> {
    pub fn snapshot(&self) -> Snapshot<'a> {
        Snapshot { catalogue: self.catalogue, state: self.catalogue.state() }
    }
}

impl Drop for Reading<'_> {
    fn drop(&mut self) {
        let readings = &self.catalogue.readings;
        if readings.replace(readings.get() - 1) == 1 {
            // This fails only if an error has ended the transaction already.
            let _ = self.catalogue.run("ROLLBACK");
        }
    }
}

/// Every state seen, oldest first. It only grows, since callers keep references into it.
#[derive(Debug)]
struct History {
    state: State,
    next: OnceCell<Box<History>>,
}

impl History {
    fn newest(&self) -> &Self {
        iter::successors(Some(self), |link| link.next.get().map(Box::as_ref)).last().unwrap_or(self)
    }

    fn record(&self, state: State) {
        let newest = self.newest();
        if newest.state != state {
            newest.next.get_or_init(|| Box::new(Self { state, next: OnceCell::new() }));
        }
    }
}

impl Drop for History {
    /// Link by link, as a long chain would overflow the stack.
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut link) = next {
            next = link.next.take();
        }
    }
}
