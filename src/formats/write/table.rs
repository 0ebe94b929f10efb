//! Rows as text, a piece at a time. Every cell is a number, an address or a fixed word, so none
//! needs quoting.

use num_bigint::BigUint;

use super::digits::{Mark, OVERHANG, put_number};
use super::sink::Piece;
use super::syntax::Syntax;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::row::{Column, WIDTH};
use crate::query::found::{Batch, Found, rank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Column(Column),
    Field(Field),
    /// N.n.
    Address,
    /// N.n as a string of JSON.
    QuotedAddress,
    /// S, on the first row of its N only.
    LeadingS,
    Stored,
    /// The number that comes with the row.
    Tag,
}

impl Cell {
    /// The cell of a field.
    pub fn of(field: Field) -> Self {
        field.column().map_or(Self::Field(field), Self::Column)
    }
}

pub struct Table {
    pub syntax: Syntax,
    /// Each cell, and the text before it.
    cells: Vec<(Cell, Mark)>,
    after: Mark,
    null: Mark,
    /// For false and for true.
    truths: [Mark; 2],
    /// The field that no other cell passes.
    largest: Field,
    /// The bytes of a row, apart from its numbers.
    punctuation: usize,
}

impl Table {
    pub fn new(syntax: Syntax, cells: impl IntoIterator<Item = Cell>) -> Self {
        let mut before = syntax.before.clone();
        before[0].insert_str(0, syntax.between);
        let cells: Vec<_> =
            cells.into_iter().zip(before.iter().map(|text| Mark::new(text))).collect();
        let has_area = cells.iter().any(|(cell, _)| *cell == Cell::Field(Field::Area));
        let truths = if syntax.is_aligned { ["no", "yes"] } else { ["false", "true"] };
        Self {
            punctuation: before.concat().len() + syntax.after.len() + 5 * cells.len() + OVERHANG,
            cells,
            after: Mark::new(syntax.after),
            null: Mark::new(syntax.null),
            truths: truths.map(Mark::new),
            largest: if has_area { Field::Area } else { Field::Perimeter },
            syntax,
        }
    }

    /// The text of a batch, with each n worked out and each row's tag.
    pub fn batch(&self, batch: Batch, tags: &[u64]) -> Piece {
        let tag = |index: usize| tags.get(index).copied();
        match batch {
            Batch::Words(mut rows) => {
                rank(&mut rows);
                self.piece(rows.into_iter().enumerate().map(|(index, row)| (row, tag(index))))
            }
            Batch::Big(row) => self.piece([(*row, tag(0))].into_iter()),
        }
    }

    /// The text of rows with their tags. An n of zero is unknown.
    pub fn piece<I: Int>(&self, rows: impl Iterator<Item = (Found<I>, Option<u64>)>) -> Piece {
        let expected = rows.size_hint().0 * (self.punctuation + 2 * self.cells.len());
        let (mut bytes, mut end, mut count) = (vec![0; expected], 0, 0);
        for (row, tag) in rows {
            end = match self.put_row(&mut bytes, end, &row, tag) {
                Some(end) => end,
                None => self
                    .put_row::<BigUint>(&mut bytes, end, &row.converted(I::to_big), tag)
                    .unwrap_or(end),
            };
            count += 1;
        }
        bytes.truncate(end);
        Piece { bytes, rows: count }
    }

    /// Writes a row at `at` and returns its end, unless a cell would saturate.
    #[inline(always)]
    fn put_row<I: Int>(
        &self,
        bytes: &mut Vec<u8>,
        mut at: usize,
        row: &Found<I>,
        tag: Option<u64>,
    ) -> Option<usize> {
        let largest = Some(row.get(self.largest)).filter(I::is_exact)?;
        // A digit holds over three bits. An address is two numbers, and a tag up to 20 digits.
        let room = self.punctuation
            + (self.cells.len() + 1) * (largest.bit_length() as usize / 3 + 1)
            + 24;
        if bytes.len() < at + room {
            bytes.resize((at + room).max(2 * bytes.len()), 0);
        }
        let (buffer, columns) = (&mut bytes[..], columns(row));
        for (cell, before) in &self.cells {
            at = before.put(buffer, at);
            at = match *cell {
                Cell::Column(column) if columns[column as usize] != I::ZERO => {
                    put_number(buffer, at, &columns[column as usize])
                }
                Cell::Field(Field::K) => put_number(buffer, at, &row.k),
                Cell::Stored => self.truths[usize::from(row.stored)].put(buffer, at),
                other => self.put_other(buffer, at, other, row, tag),
            };
        }
        Some(self.after.put(buffer, at))
    }

    /// Kept apart, so that the loop over the plain columns stays short.
    #[inline(never)]
    fn put_other<I: Int>(
        &self,
        buffer: &mut [u8],
        at: usize,
        cell: Cell,
        row: &Found<I>,
        tag: Option<u64>,
    ) -> usize {
        match cell {
            Cell::Field(field) => put_number(buffer, at, &row.get(field)),
            Cell::Address => {
                let at = put_number(buffer, at, &row.get(Field::Major));
                buffer[at] = b'.';
                self.put_other(buffer, at + 1, Cell::Column(Column::Minor), row, tag)
            }
            Cell::Column(_) | Cell::QuotedAddress if row.minor == I::ZERO => {
                self.null.put(buffer, at)
            }
            Cell::Column(column) => put_number(buffer, at, &row.get(column.into())),
            Cell::QuotedAddress => {
                let end = self.put_other(buffer, at + 1, Cell::Address, row, tag);
                (buffer[at], buffer[end]) = (b'"', b'"');
                end + 1
            }
            Cell::LeadingS if row.minor == I::ONE => put_number(buffer, at, &row.get(Field::S)),
            Cell::LeadingS | Cell::Stored => at,
            Cell::Tag => match tag {
                Some(tag) => put_number(buffer, at, &tag),
                None => self.null.put(buffer, at),
            },
        }
    }
}

/// The values of [`Column::ALL`], spelt out so that the compiler shares their products.
#[inline(always)]
fn columns<I: Int>(row: &Found<I>) -> [I; WIDTH] {
    use Field::*;
    let z = row.get(Z);
    let (major, minor, s, t, l) =
        (row.get(Major), row.get(Minor), row.get(S), row.get(T), row.get(L));
    [major, minor, s, t, l, row.get(X), row.get(Y), z.clone(), row.get(T1), row.get(T2), z]
}
