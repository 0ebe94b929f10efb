//! An index agrees with the table if it is in order and holds the same set of entries.
//!
//! The two sets come in different orders, so each is reduced to sums of 64-bit hashes, one sum for
//! each residue of N. Only where sums differ are the entries themselves collected and compared.

use std::collections::BTreeSet;
use std::path::Path;

use rusqlite::Connection;

use super::fault::{MOST_FAULTS, address};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::row::Column;
use crate::store::connection::OnCatalogue;
use crate::store::read::cell;
use crate::store::schema::{identifier, select};
use crate::wording::listed;

const RESIDUES: usize = 4096;

/// A set of entries, in 32 kB.
#[derive(Clone)]
pub struct Digest(Vec<u64>);

impl Default for Digest {
    fn default() -> Self {
        Self(vec![0; RESIDUES])
    }
}

impl Digest {
    #[inline]
    pub fn add(&mut self, major: u64, entry: impl Iterator<Item = u64>) {
        // Each step is one-to-one, so a single changed value always changes the hash.
        let hash = entry.fold(1u64, |hash, value| {
            let spread = (hash ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            (spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31)
        });
        let sum = &mut self.0[major as usize % RESIDUES];
        *sum = sum.wrapping_add(hash);
    }
}

/// An index of `triples`, ours or the user's.
pub struct Index {
    pub name: String,
    /// The columns of an entry, the primary key's among them.
    pub columns: Vec<Column>,
}

impl Index {
    /// The indexes on plain, ascending columns. The names of the others go to `skipped`.
    pub fn all(connection: &Connection, skipped: &mut Vec<String>) -> rusqlite::Result<Vec<Self>> {
        let sql = "SELECT list.name,
                          iif(partial OR \"desc\" OR coll <> 'BINARY', '', coalesce(info.name, ''))
                   FROM pragma_index_list('triples') AS list, pragma_index_xinfo(list.name) AS info
                   WHERE origin <> 'pk' ORDER BY list.name, seqno";
        let parts: Vec<(String, String)> = select(connection, sql)?;
        let mut indexes = Vec::new();
        for parts in parts.chunk_by(|a, b| a.0 == b.0) {
            let name = parts[0].0.clone();
            match parts.iter().map(|(_, column)| Column::named(column)).collect() {
                Some(columns) => indexes.push(Self { name, columns }),
                None => skipped.push(name),
            }
        }
        Ok(indexes)
    }

    /// The digest of the entries, and a fault for each that is out of order.
    pub fn scan(
        &self,
        connection: &Connection,
        path: &Path,
        clock: &Clock,
    ) -> Result<(Digest, Vec<String>)> {
        let (mut digest, mut faults, mut count) = (Digest::default(), Vec::new(), 0);
        let mut previous = vec![0; self.columns.len()];
        self.visit(connection, path, true, |[major, minor], entry| {
            digest.add(major, entry.iter().copied());
            // A cell that is negative or no integer is the table scan's to report.
            let comparable = || entry.iter().chain(&previous).all(|&value| value as i64 >= 0);
            if *entry <= *previous && comparable() && faults.len() < MOST_FAULTS {
                let (place, name) = (address(major, minor), &self.name);
                faults.push(format!("{place}: its entry in the index {name} is out of order"));
            }
            previous.copy_from_slice(entry);
            clock.tick(&mut count)
        })?;
        Ok((digest, faults))
    }

    /// Names the rows on which the index and the table disagree, in a few of the residues.
    pub fn differences(
        &self,
        connection: &Connection,
        path: &Path,
        of_table: &Digest,
        of_index: &Digest,
    ) -> Result<Vec<String>> {
        let differing = (0..RESIDUES).filter(|&i| of_table.0[i] != of_index.0[i]);
        let residues: Vec<_> = differing.take(MOST_FAULTS).collect();
        if residues.is_empty() {
            return Ok(Vec::new());
        }
        let collect = |from_index| -> Result<_> {
            let mut entries = BTreeSet::new();
            self.visit(connection, path, from_index, |key, entry| {
                if residues.contains(&(key[0] as usize % RESIDUES)) {
                    entries.insert((key, entry.to_vec()));
                }
                Ok(())
            })?;
            Ok(entries)
        };
        let (table, index, name) = (collect(false)?, collect(true)?, &self.name);
        let describe = |entry: &([u64; 2], Vec<u64>)| {
            let place = address(entry.0[0], entry.0[1]);
            match table.contains(entry) {
                true => format!("{place}: the index {name} lacks this row's entry"),
                false => format!("{place}: the index {name} has an entry that matches no row"),
            }
        };
        Ok(table.symmetric_difference(&index).take(MOST_FAULTS).map(describe).collect())
    }

    /// Calls `visit` with the address and values of each entry, read from the index or the table.
    fn visit(
        &self,
        connection: &Connection,
        path: &Path,
        from_index: bool,
        mut visit: impl FnMut([u64; 2], &[u64]) -> Result<()>,
    ) -> Result<()> {
        let columns = listed(&self.columns);
        let access = match from_index {
            true => format!("INDEXED BY {} ORDER BY {columns}", identifier(&self.name)),
            // With a column that the index lacks, SQLite must read the table itself.
            false => "NOT INDEXED ORDER BY major, minor".to_owned(),
        };
        let extra = if from_index { "" } else { ", *" };
        let sql = format!("SELECT {columns}{extra} FROM triples {access}");
        let mut statement = connection.prepare(&sql).on(path)?;
        let mut rows = statement.query([]).on(path)?;
        let key = [Column::Major, Column::Minor]
            .map(|key| self.columns.iter().position(|&column| column == key).unwrap_or(0));
        let mut entry = vec![0; self.columns.len()];
        while let Some(row) = rows.next().on(path)? {
            entry.iter_mut().enumerate().for_each(|(index, value)| *value = cell(row, index));
            visit(key.map(|index| entry[index]), &entry)?;
        }
        Ok(())
    }
}
