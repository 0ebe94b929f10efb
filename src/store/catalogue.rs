//! An open catalogue.

use std::path::{Path, PathBuf};

use rusqlite::Connection;

use super::connection::{OnCatalogue, open_to_read};
use super::coverage::Coverage;
use super::header;
use super::schema::{self, GUARDS, Object};
use crate::error::Result;
use crate::math::row::Column;

/// A catalogue file, open read-only. Query it through a [`Lookup`](crate::Lookup).
///
/// A build replaces the file in one step, so an open `Catalogue` goes on seeing what it opened.
#[derive(Debug)]
pub struct Catalogue {
    pub(super) connection: Connection,
    path: PathBuf,
    coverage: Coverage,
    indexes: Vec<Column>,
    format_version: u32,
    /// The first way in which `coverage` is visibly false.
    pub(super) coverage_fault: Option<String>,
    guarded: bool,
}

impl Catalogue {
    /// Opens the catalogue at `path`. A file that is missing, foreign, damaged or too new is an error.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        header::check(path.as_ref())?;
        Self::connect(path.as_ref())
    }

    /// [`Self::open`] without reading the header. Closing that file would drop this process's
    /// SQLite locks on it.
    pub(super) fn connect(path: &Path) -> Result<Self> {
        let connection = open_to_read(path)?;
        // One transaction takes the file's lock once for all these reads.
        let snapshot = connection.unchecked_transaction().on(path)?;
        let objects = Object::all(&connection).on(path)?;
        let format_version = schema::check_history(&connection, path)?;
        let (coverage, faults) = Coverage::read(&connection, path)?;
        let coverage_fault = coverage.check_ends(&connection, path)?.or(faults.into_iter().next());
        drop(snapshot);

        let mut indexes: Vec<_> = objects.iter().filter_map(Object::indexed_column).collect();
        indexes.sort();
        let guarded = objects.iter().filter(|object| object.is_guard()).count() == GUARDS.len();
        let path = path.to_owned();
        Ok(Self { connection, path, coverage, indexes, format_version, coverage_fault, guarded })
    }

    /// The path it was opened with.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it holds.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// The columns that `build` indexed. `major` is not listed: it leads the primary key.
    pub fn indexes(&self) -> &[Column] {
        &self.indexes
    }

    /// The version of the file's format.
    pub fn format_version(&self) -> u32 {
        self.format_version
    }

    /// Why rows may have been edited or deleted, if the file shows a sign of it.
    pub(crate) fn doubt(&self) -> Option<&str> {
        match &self.coverage_fault {
            Some(_) => Some("its coverage table is false"),
            None => (!self.guarded).then_some("a trigger that guards it was dropped"),
        }
    }
}
