//! Reading stored rows. Each is checked against the formulas before anyone sees it.

use std::ops::RangeInclusive;
use std::{ptr, vec};

use rusqlite::types::ValueRef;

use super::catalogue::{Catalogue, Reading, Snapshot};
use super::connection::{BUSY_WAIT, OnCatalogue, damaged};
use super::schema::{column_list, index_name};
use super::state::State;
use crate::error::{Error, ErrorKind, Result};
use crate::math::row::{Cells, Column, Row};
use crate::math::split_sieve::SplitSieve;

/// Rows fetched by one statement. No lock is held between pages.
const PAGE_ROWS: usize = 4096;

/// Stands for a cell that holds no integer. No right cell has this value.
pub const NOT_AN_INTEGER: u64 = i64::MIN as u64;

/// The cell as its 64 bits, so that a negative value is merely wrong.
#[inline]
pub fn cell(row: &rusqlite::Row, index: usize) -> u64 {
    match row.get_ref(index) {
        Ok(ValueRef::Integer(value)) => value as u64,
        _ => NOT_AN_INTEGER,
    }
}

pub fn cells(row: &rusqlite::Row) -> rusqlite::Result<Cells> {
    Ok(std::array::from_fn(|index| cell(row, index)))
}

impl Reading<'_> {
    /// Confirms by the primary key that the table has this row of its range, unaltered.
    pub fn confirm(&self, row: &Row) -> Result<()> {
        let catalogue = self.catalogue;
        let sql = format!("SELECT {} FROM triples WHERE major = ? AND minor = ?", column_list());
        let key = [row.0.major as i64, row.0.minor as i64];
        let read = || catalogue.connection.prepare_cached(&sql)?.query_row(key, cells);
        match read() {
            Err(rusqlite::Error::QueryReturnedNoRows) => {
                Err(catalogue.bad_row(&row.cells(), "missing"))
            }
            Ok(stored) if stored != row.cells() => Err(catalogue.bad_row(&stored, "wrong")),
            stored => stored.map(drop).on(catalogue.path()),
        }
    }
}

impl<'a> Snapshot<'a> {
    /// Confirms that the table has exactly the right rows for a range of N that it holds.
    pub fn confirm_range(self, majors: RangeInclusive<u64>) -> Result<()> {
        let mut stored = self.scan(Column::Major, majors.clone());
        for row in SplitSieve::new(majors).map(Row) {
            if stored.next().transpose()? != Some(row) {
                return Err(self.catalogue.bad_row(&row.cells(), "missing"));
            }
        }
        stored.try_for_each(|extra| extra.map(drop))
    }

    /// The rows whose `column` lies in `values`, in the order of that column, then the paper's.
    /// The column must be `major` or indexed. Rows that builds add later are left out.
    pub fn scan(self, column: Column, values: RangeInclusive<u64>) -> Scan<'a> {
        let columns = column_list();
        let sql = match column {
            Column::Major => format!(
                "SELECT {columns} FROM triples WHERE (major, minor) > (?1, ?3) AND major <= ?4 \
                 ORDER BY major, minor LIMIT {PAGE_ROWS}"
            ),
            _ => format!(
                "SELECT {columns} FROM triples INDEXED BY {} \
                 WHERE ({column}, major, minor) > (?1, ?2, ?3) AND {column} <= ?4 \
                 ORDER BY {column}, major, minor LIMIT {PAGE_ROWS}",
                index_name(column)
            ),
        };
        let [first, last] = [values.start(), values.end()].map(|&v| v.min(i64::MAX as u64));
        let after = Some([first, 0, 0]);
        let Self { catalogue, state } = self;
        Scan { catalogue, state, column, sql, after, last, page: Vec::new().into_iter() }
    }
}

impl Catalogue {
    /// The error for a row that is "wrong" or "missing".
    fn bad_row(&self, cells: &Cells, fault: &str) -> Error {
        let [major, minor] = [cells[0] as i64, cells[1] as i64];
        damaged(self.path(), format!("row {major}.{minor} is {fault}"))
    }
}

/// Rows read a page at a time, each page resuming after the last key of the one before.
pub struct Scan<'a> {
    catalogue: &'a Catalogue,
    state: &'a State,
    column: Column,
    sql: String,
    /// The column's value, major and minor to resume after, while there may be more.
    after: Option<[u64; 3]>,
    last: u64,
    page: vec::IntoIter<Cells>,
}

impl Scan<'_> {
    fn turn_page(&mut self, [value, major, minor]: [u64; 3]) -> Result<()> {
        let (reading, path) = (self.catalogue.read(BUSY_WAIT)?, self.catalogue.path());
        let now = reading.snapshot().state;
        let has_changed = !ptr::eq(now, self.state);
        if has_changed && !now.continues(self.state, self.column) {
            let cause = format!("{} was rebuilt meanwhile; ask again", path.display());
            return Err(ErrorKind::Busy.because(cause));
        }
        let bounds = [value, major, minor, self.last].map(|bound| bound as i64);
        let connection = &self.catalogue.connection;
        let read = || connection.prepare_cached(&self.sql)?.query_map(bounds, cells)?.collect();
        let page: rusqlite::Result<Vec<Cells>> = read();
        let mut page = page.on(path)?;
        let last_row = page.get(PAGE_ROWS - 1);
        self.after = last_row.map(|cells| [cells[self.column as usize], cells[0], cells[1]]);
        if has_changed {
            page.retain(|cells| self.state.coverage().majors().contains(&cells[0]));
        }
        self.page = page.into_iter();
        Ok(())
    }
}

impl Iterator for Scan<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.page.len() == 0 {
            let after = self.after.take()?;
            if let Err(error) = self.turn_page(after) {
                return Some(Err(error));
            }
        }
        let cells = self.page.next()?;
        Some(Row::from_cells(&cells).ok_or_else(|| self.catalogue.bad_row(&cells, "wrong")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::build::Build;

    #[test]
    fn a_scan_keeps_to_its_state_while_the_file_changes() {
        let folder = tempfile::tempdir().unwrap();
        let build = || Build::new(folder.path().join("a.db")).indexes([Column::T]);
        build().to(3000).run().unwrap();
        let catalogue = Catalogue::open(folder.path().join("a.db")).unwrap();
        let state = catalogue.state();
        let started = || {
            let mut scan = Snapshot { catalogue: &catalogue, state }.scan(Column::T, 1..=u64::MAX);
            (scan.next().unwrap().unwrap(), scan)
        };
        let ((first, extended), (_, shrunk)) = (started(), started());

        build().to(20_000).run().unwrap();
        assert_eq!(catalogue.coverage().majors(), 1..=20_000);
        let mut rows: Vec<_> = SplitSieve::new(1..=3000).map(Row).collect();
        rows.sort_by_key(|row| row.get(Column::T));
        assert!([first].into_iter().chain(extended.map(Result::unwrap)).eq(rows));

        build().to(2999).replace(true).run().unwrap();
        assert_eq!(shrunk.last().unwrap().unwrap_err().kind(), ErrorKind::Busy);
    }
}
