//! The one stage that turns rows of triples into typed columns, for every format and for Python.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_bigint::{BigInt, BigUint};

use super::cell::Cell;
use super::values::{Column, Value};
use crate::clock::Clock;
use crate::condition::evaluator::{Block, Evaluator, LANES, Numbers};
use crate::condition::rounding::Rounding;
use crate::condition::shown::Shown;
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ordinal::Ordinals;
use crate::query::found::{Batch, Found, rank};
use crate::query::records::matches::Matches;
use crate::wording::grouped;

/// How the address of a row whose n is unknown is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnknownAddress {
    Null,
    /// As `N.?`.
    InPart,
}

/// A batch with its place in the answer, so that any thread can make its columns.
pub struct Numbered {
    pub batch: Batch,
    pub rows_before: BigUint,
}

impl Numbered {
    pub fn after(rows_before: u64, batch: Batch) -> Self {
        Self { batch, rows_before: rows_before.into() }
    }
}

/// The positions of so many rows.
fn positions(rows_before: &BigUint, rows: usize) -> Column {
    match i64::try_from(rows_before + rows) {
        Ok(last) => Column::Integers((0..rows as i64).rev().map(|back| last - back).collect()),
        Err(_) => {
            Column::Values((1..=rows).map(|row| Value::natural(&(rows_before + row))).collect())
        }
    }
}

/// How a cell that is a number gets its values.
struct Calculated {
    evaluator: Evaluator,
    shown: Shown,
}

impl Calculated {
    fn new(expr: &Expr) -> Self {
        // Showing a float does its rounding, and the rest can then run on words.
        let evaluated = match expr {
            Expr::Rounded(part, Rounding::Float) if !part.is_irrational() => part,
            _ => expr,
        };
        Self { evaluator: Evaluator::new(evaluated.clone()), shown: Shown::of(expr) }
    }

    fn append_to(&self, column: &mut Column, block: &mut Block, clock: &Clock) -> Result<()> {
        let values = match (self.evaluator.values(block, clock)?, self.shown) {
            (Numbers::Words(words), Shown::Whole | Shown::Fraction) => {
                column.extend_with_integers(words);
                return Ok(());
            }
            (Numbers::Words(words), _) => {
                words.iter().map(|word| BigInt::from(*word).into()).collect()
            }
            (Numbers::Exact(values), _) => values,
        };
        for value in values {
            column.push(Value::calculated(value, self.shown)?);
        }
        Ok(())
    }
}

pub struct Columns {
    cells: Vec<(Cell, Option<Calculated>)>,
    /// The cell whose values come with the rows.
    tag: Option<Cell>,
    unknown_address: UnknownAddress,
    clock: Clock,
    lacks_an_ordinal: AtomicBool,
}

impl Columns {
    pub fn new(cells: Vec<Cell>, unknown_address: UnknownAddress, clock: Clock) -> Self {
        let prepared = |cell: Cell| {
            let calculated = match &cell {
                Cell::Number(expr) => Some(Calculated::new(expr)),
                _ => None,
            };
            (cell, calculated)
        };
        let cells = cells.into_iter().map(prepared).collect();
        Self { cells, tag: None, unknown_address, clock, lacks_an_ordinal: false.into() }
    }

    pub fn tagged(self, tag: Option<Cell>) -> Self {
        Self { tag, ..self }
    }

    /// The next rows of an answer, with n only if a column needs it.
    pub fn next_batch(&self, matches: &mut Matches) -> Result<Option<Numbered>> {
        let rows_before = matches.rows_so_far().clone();
        let batch = if self.needs_minor() { matches.next_batch() } else { matches.next_unranked() };
        Ok(batch?.map(|batch| Numbered { batch, rows_before }))
    }

    fn needs_minor(&self) -> bool {
        self.cells.iter().any(|(cell, _)| cell.needs_minor())
    }

    /// What is missing so far, if an ordinal that did not come with its row was past the limit.
    pub fn missing_ordinals(&self) -> Option<String> {
        let limit = grouped(limits::ORDINAL_MAJOR);
        let is_missing = self.lacks_an_ordinal.load(Relaxed);
        is_missing.then(|| format!("an ordinal is unknown past the limit of N = {limit}"))
    }

    /// A column for each cell. `tags` has the tag of each row, or is empty if they are unknown.
    ///
    /// On words, n is worked out here. A larger row with an n of zero has none, and is null in
    /// every column that needs it.
    pub fn of(
        &self,
        Numbered { batch, rows_before }: Numbered,
        tags: &[u64],
    ) -> Result<Vec<Column>> {
        self.clock.check()?;
        match batch {
            Batch::Words(mut rows) => {
                if self.needs_minor() {
                    rank(&mut rows);
                }
                self.of_words(&rows, &rows_before, tags)
            }
            Batch::Big(row) => {
                let numbers = [&row.t, &row.l, &row.k, &row.minor].map(Clone::clone);
                let column = |(cell, calculated): &(Cell, Option<Calculated>)| {
                    let mut column = Column::default();
                    column.push(match calculated {
                        None if *cell == Cell::Row => Value::natural(&(&rows_before + 1u32)),
                        Some(_) if row.minor == Int::ZERO && cell.needs_minor() => Value::Null,
                        Some(Calculated { evaluator, shown }) => {
                            Value::calculated(evaluator.value(&numbers, &self.clock)?, *shown)?
                        }
                        None => self.value(cell, &row, tags.first(), &mut Ordinals::default())?,
                    });
                    Ok(column)
                };
                self.cells.iter().map(column).collect()
            }
        }
    }

    fn of_words(
        &self,
        rows: &[Found<u64>],
        rows_before: &BigUint,
        tags: &[u64],
    ) -> Result<Vec<Column>> {
        let mut columns = Vec::with_capacity(self.cells.len());
        for (cell, calculated) in &self.cells {
            columns.push(match calculated {
                Some(_) => Column::Integers(Vec::with_capacity(rows.len())),
                None if *cell == Cell::Row => positions(rows_before, rows.len()),
                None => self.other_column(cell, rows, tags)?,
            });
        }
        let mut block = Block::default();
        for rows in rows.chunks(LANES) {
            block.load(rows.iter().map(|row| [row.t, row.l, row.k, row.minor]));
            for ((_, calculated), column) in self.cells.iter().zip(&mut columns) {
                if let Some(calculated) = calculated {
                    calculated.append_to(column, &mut block, &self.clock)?;
                }
            }
        }
        Ok(columns)
    }

    /// The column of a cell that is no expression.
    fn other_column(&self, cell: &Cell, rows: &[Found<u64>], tags: &[u64]) -> Result<Column> {
        let major = |row: &Found<u64>| row.t.times(&row.l);
        Ok(match cell {
            Cell::Stored => Column::Truths(rows.iter().map(|row| row.stored).collect()),
            Cell::Address if rows.iter().all(|row| major(row).is_exact()) => {
                Column::Addresses(rows.iter().map(|row| [major(row), row.minor]).collect())
            }
            // Only an export has this cell, and there S is small.
            Cell::LeadingS => {
                let leading = |row: &Found<u64>| match row.minor {
                    1 => Value::natural(&row.get(Field::S)),
                    _ => Value::Text(Box::default()),
                };
                Column::Values(rows.iter().map(leading).collect())
            }
            _ => {
                let (mut column, mut ordinals) = (Column::default(), Ordinals::default());
                for (index, row) in rows.iter().enumerate() {
                    column.push(self.value(cell, row, tags.get(index), &mut ordinals)?);
                }
                column
            }
        })
    }

    /// One value of a cell that is no expression.
    #[inline]
    fn value<I: Int>(
        &self,
        cell: &Cell,
        row: &Found<I>,
        tag: Option<&u64>,
        ordinals: &mut Ordinals,
    ) -> Result<Value> {
        let has_minor = row.minor != I::ZERO;
        Ok(match cell {
            Cell::Ordinal | Cell::Line if self.tag.as_ref() == Some(cell) => {
                tag.map_or(Value::Null, Value::natural)
            }
            Cell::Property(property) => (property.value)(&row.triple(), &self.clock)?,
            Cell::Stored => Value::Truth(row.stored),
            Cell::Address if has_minor => {
                Value::Text(format!("{}.{}", row.triple().major(), row.minor).into())
            }
            Cell::Address if self.unknown_address == UnknownAddress::InPart => {
                Value::Text(format!("{}.?", row.triple().major()).into())
            }
            Cell::Ordinal if has_minor => {
                // Each may take a count of √N steps.
                self.clock.check()?;
                let before =
                    row.get(Field::Major).to_word().and_then(|major| ordinals.before(major));
                match before.zip(row.minor.to_word()) {
                    Some((before, minor)) => Value::natural(&(before + minor)),
                    None => {
                        self.lacks_an_ordinal.store(true, Relaxed);
                        Value::Null
                    }
                }
            }
            Cell::Address
            | Cell::Ordinal
            | Cell::Row
            | Cell::Line
            | Cell::LeadingS
            | Cell::Number(_) => Value::Null,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::atomic::AtomicU32;
    use std::time::Duration;

    use super::*;
    use crate::error::ErrorKind;
    use crate::formats::write::choice::parse_choices;

    #[test]
    fn slow_columns_stop_within_a_batch() {
        for text in ["ordinal", "z^200 % 7"] {
            let choices = parse_choices(&[text.to_owned()], &Clock::default()).unwrap();
            let reports = AtomicU32::new(0);
            let clock =
                Clock::with_listener(Duration::MAX, move |_| match reports.fetch_add(1, Relaxed) {
                    ..3 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                });
            let columns = Columns::new(vec![choices[0].cell.clone()], UnknownAddress::Null, clock);
            let rows = (1..500).map(|t| Found { t, l: 1, k: 1, minor: 0, stored: false }).collect();
            let error = columns.of(Numbered::after(0, Batch::Words(rows)), &[]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Cancelled, "{text}");
        }
    }
}
