//! The table's rows, side by side with the sieve's.

use std::iter::Peekable;
use std::path::Path;

use rusqlite::Connection;

use super::fault::{MOST_FAULTS, address, shown};
use super::indexes::{Digest, Index};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::ordinal::{rows_until, splits};
use crate::math::row::{Cells, Column, Row};
use crate::math::split_sieve::SplitSieve;
use crate::store::connection::OnCatalogue;
use crate::store::coverage::Coverage;
use crate::store::read::cell;
use crate::store::schema::column_list;
use crate::wording::counted;

pub struct Scanned {
    pub rows: u64,
    pub faults: Vec<String>,
    /// What each index should hold. Empty if the scan stopped early.
    pub digests: Vec<Digest>,
}

pub fn scan(
    connection: &Connection,
    path: &Path,
    coverage: &Coverage,
    indexes: &[Index],
    clock: &Clock,
) -> Result<Scanned> {
    let sql = format!("SELECT {} FROM triples NOT INDEXED ORDER BY major, minor", column_list());
    let mut statement = connection.prepare(&sql).on(path)?;
    let mut stored_rows = statement.query([]).on(path)?;
    let (mut rows, mut faults) = (0, Vec::new());
    let mut digests = vec![Digest::default(); indexes.len()];
    let mut due =
        Due { rows: SplitSieve::new(coverage.majors()).peekable(), last: coverage.major_to };

    while let Some(row) = stored_rows.next().on(path)? {
        let stored: Cells = std::array::from_fn(|index| cell(row, index));
        clock.tick(&mut rows)?;
        for (index, digest) in indexes.iter().zip(&mut digests) {
            digest.add(stored[0], index.columns.iter().map(|&column| stored[column as usize]));
        }
        if due.rows.next_if(|&split| Row(split).cells() == stored).is_some() {
            continue;
        }
        let (major, minor) = (stored[0], stored[1]);
        if coverage.majors().contains(&major) && (1..=splits(major)).contains(&minor) {
            faults.extend(due.skip_to(major, minor));
        }
        let place = address(major, minor);
        match due.rows.next_if(|split| (split.major, split.minor) == (major, minor)) {
            None => faults.push(format!("{place}: an extra row, which does not belong here")),
            Some(split) => {
                let cells = Column::ALL.into_iter().zip(stored).zip(Row(split).cells());
                for ((column, stored), right) in cells.filter(|((_, a), b)| a != b) {
                    faults
                        .push(format!("{place}: {column} is {}, should be {right}", shown(stored)));
                }
            }
        }
        if faults.len() >= MOST_FAULTS {
            return Ok(Scanned { rows, faults, digests: Vec::new() });
        }
    }
    faults.extend(due.skip_to(coverage.major_to + 1, 1));
    Ok(Scanned { rows, faults, digests })
}

/// The rows that the table has yet to show.
struct Due {
    rows: Peekable<SplitSieve>,
    last: u64,
}

impl Due {
    /// Jumps forward to an address, and names the rows passed over, however many they are.
    fn skip_to(&mut self, major: u64, minor: u64) -> Option<String> {
        let first = *self.rows.peek().filter(|due| (due.major, due.minor) < (major, minor))?;
        let missing = rows_until((first.major, first.minor), (major, minor));
        self.rows = SplitSieve::new(major..=self.last).peekable();
        self.rows.by_ref().take(minor as usize - 1).for_each(drop);
        let place = address(first.major, first.minor);
        Some(match missing {
            1 => format!("{place}: the row is missing"),
            _ => format!("{place}: {} are missing, from this one on", counted(missing, "row")),
        })
    }
}
