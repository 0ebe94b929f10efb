//! What a catalogue says of itself at one moment.

use std::path::Path;

use rusqlite::Connection;

use super::connection::OnCatalogue;
use super::coverage::Coverage;
use super::schema::{self, GUARDS, Object, TRIANGLES};
use crate::error::Result;
use crate::math::row::Column;

#[derive(Debug, PartialEq, Eq)]
pub struct State {
    coverage: Coverage,
    indexes: Vec<Column>,
    format_version: u32,
    /// The ways in which `coverage` is visibly false.
    pub(super) faults: Vec<String>,
    guarded: bool,
    /// Whether a table, view or index has the name `triangles`, be it ours or the user's.
    has_triangles: bool,
}

impl State {
    /// Reads the state that the connection's transaction sees.
    pub fn read(connection: &Connection, path: &Path) -> Result<Self> {
        let objects = Object::all(connection).on(path)?;
        let format_version = schema::check_history(connection, path)?;
        let (coverage, cells) = Coverage::read(connection, path)?;
        let faults = coverage.check_ends(connection, path)?.into_iter().chain(cells).collect();
        let indexes = schema::indexed_columns(&objects);
        let guarded = objects.iter().filter(|object| object.is_guard()).count() == GUARDS.len();
        let has_triangles = objects.iter().any(|it| it.kind != "trigger" && it.is_named(TRIANGLES));
        Ok(Self { coverage, indexes, format_version, faults, guarded, has_triangles })
    }

    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    pub fn indexes(&self) -> &[Column] {
        &self.indexes
    }

    pub fn format_version(&self) -> u32 {
        self.format_version
    }

    /// Whether any build would add the view `triangles`, which came with format 2.
    pub fn awaits_triangles(&self) -> bool {
        self.format_version < 2 && !self.has_triangles
    }

    /// Why rows may have been edited or deleted, if the file shows a sign of it.
    pub fn doubt(&self) -> Option<&'static str> {
        if !self.faults.is_empty() {
            return Some("its coverage table is false");
        }
        (!self.guarded).then_some("a trigger that protects it was dropped")
    }

    /// Whether a scan by `column` finds here every row that it found in an `earlier` state.
    pub(super) fn continues(&self, earlier: &Self, column: Column) -> bool {
        let (now, then) = (&self.coverage, &earlier.coverage);
        now.major_from <= then.major_from
            && then.major_to <= now.major_to
            && (column == Column::Major || self.indexes.contains(&column))
            && (self.doubt().is_none() || earlier.doubt().is_some())
    }
}
