//! The `coverage` table: which N a catalogue holds, and how far that makes it complete.

use std::ops::RangeInclusive;
use std::path::Path;

use rusqlite::{Connection, params_from_iter};

use super::connection::{OnCatalogue, damaged};
use crate::error::Result;
use crate::math::completeness::complete_bounds;
use crate::math::ordinal::rows_between;
use crate::math::row::check_range;

const NAMES: [&str; 7] = [
    "major_from",
    "major_to",
    "row_count",
    "complete_x",
    "complete_y",
    "complete_z",
    "complete_perimeter",
];

/// What a catalogue holds.
///
/// It holds every primitive triple within any one `complete_` bound.
/// Those are `None` unless the range starts at 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Coverage {
    /// The first N stored.
    pub major_from: u64,
    /// The last N stored.
    pub major_to: u64,
    /// The number of rows.
    pub row_count: u64,
    /// The bound on the odd leg.
    pub complete_x: Option<u64>,
    /// The bound on the even leg.
    pub complete_y: Option<u64>,
    /// The bound on the hypotenuse.
    pub complete_z: Option<u64>,
    /// The bound on the perimeter.
    pub complete_perimeter: Option<u64>,
}

impl Coverage {
    /// The true coverage of a valid range.
    pub(crate) fn of(majors: &RangeInclusive<u64>) -> Self {
        let (major_from, major_to) = (*majors.start(), *majors.end());
        let [complete_x, complete_y, complete_z, complete_perimeter] =
            complete_bounds(major_to).map(|bound| (major_from == 1).then_some(bound));
        let row_count = rows_between(major_from, major_to);
        Self {
            major_from,
            major_to,
            row_count,
            complete_x,
            complete_y,
            complete_z,
            complete_perimeter,
        }
    }

    /// The range of N.
    pub fn majors(&self) -> RangeInclusive<u64> {
        self.major_from..=self.major_to
    }

    fn values(&self) -> [Option<i64>; 7] {
        let [from, to, rows] = [self.major_from, self.major_to, self.row_count].map(Some);
        [from, to, rows, self.complete_x, self.complete_y, self.complete_z, self.complete_perimeter]
            .map(|value| value.map(|value| value as i64))
    }

    /// The coverage of the range that the file claims, and each cell that disagrees with it.
    pub(crate) fn read(connection: &Connection, path: &Path) -> Result<(Self, Vec<String>)> {
        let sql = format!("SELECT {} FROM coverage LIMIT 2", NAMES.join(", "));
        let values = |row: &rusqlite::Row| (0..NAMES.len()).map(|i| row.get(i)).collect();
        let read = || connection.prepare(&sql)?.query_map([], values)?.collect();
        let rows: rusqlite::Result<Vec<Vec<Option<i64>>>> = read();
        let [stored] = &rows.on(path)?[..] else {
            return Err(damaged(path, "the coverage table does not have exactly one row"));
        };
        let majors = stored[0].unwrap_or(0) as u64..=stored[1].unwrap_or(0) as u64;
        check_range(&majors)
            .map_err(|_| damaged(path, "the coverage table holds no valid range"))?;

        let coverage = Self::of(&majors);
        let shown = |value: Option<i64>| value.map_or("NULL".to_owned(), |value| value.to_string());
        let cells = NAMES.iter().zip(stored).zip(coverage.values());
        let faults = cells.filter(|((_, stored), right)| *stored != right).map(
            |((name, &stored), right)| {
                let (stored, right, (from, to)) =
                    (shown(stored), shown(right), majors.clone().into_inner());
                format!("coverage: {name} is {stored}, but N = {from} to {to} gives {right}")
            },
        );
        Ok((coverage, faults.collect()))
    }

    /// Updates the table's row, which keeps the user's columns, or else inserts it. The guards must
    /// be off.
    pub(crate) fn write(&self, connection: &Connection) -> rusqlite::Result<()> {
        let (names, values) = (NAMES.join(", "), ["?"; NAMES.len()].join(", "));
        let sql = match connection.prepare("SELECT 1 FROM coverage")?.exists([])? {
            true => format!("UPDATE coverage SET ({names}) = ({values})"),
            false => format!("INSERT INTO coverage ({names}) VALUES ({values})"),
        };
        connection.execute(&sql, params_from_iter(self.values())).map(drop)
    }

    /// A fault if the first and last N in `triples` are not the ends of this range.
    pub(crate) fn check_ends(
        &self,
        connection: &Connection,
        path: &Path,
    ) -> Result<Option<String>> {
        let sql = "SELECT format('%s to %s', (SELECT min(major) FROM triples), \
                                             (SELECT max(major) FROM triples))";
        let held: String = connection.query_row(sql, [], |row| row.get(0)).on(path)?;
        let claimed = format!("{} to {}", self.major_from, self.major_to);
        Ok((held != claimed).then(|| match held.trim() {
            "to" => format!("coverage: it claims N = {claimed}, but the table is empty"),
            _ => format!("coverage: it claims N = {claimed}, but the table holds N = {held}"),
        }))
    }
}
