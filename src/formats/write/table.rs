//! Triples as rows, a piece at a time. Most tables are text of only numbers, addresses and fixed
//! words. Those need no quoting, and are written here directly; the rest go by way of [`Value`]s.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_bigint::BigUint;

use super::cell::Cell;
use super::digits::{Mark, OVERHANG, put_number};
use super::format::Format;
use super::syntax::Syntax;
use super::values::{Piece, Value};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ordinal::Ordinals;
use crate::math::row::{Column, WIDTH};
use crate::query::found::{Batch, Found, rank};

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
    /// The cell whose values come with the rows.
    tag: Option<Cell>,
    lacks_an_ordinal: AtomicBool,
}

impl Table {
    pub fn new(syntax: Syntax, shown: Vec<Cell>) -> Self {
        let (mut before, mut cells) = (syntax.before.clone(), Vec::new());
        before[0].insert_str(0, syntax.between);
        for (cell, text) in shown.iter().zip(&before) {
            let (first, last) = text.split_at(text.len().saturating_sub(OVERHANG));
            cells.extend((!first.is_empty()).then(|| (Cell::Gap, Mark::new(first))));
            cells.push((*cell, Mark::new(last)));
        }
        let has_area = shown.contains(&Cell::Field(Field::Area));
        Self {
            punctuation: before.concat().len() + syntax.after.len() + 5 * cells.len() + OVERHANG,
            cells,
            after: Mark::new(syntax.after),
            null: Mark::new(syntax.null),
            truths: syntax.truths().map(Mark::new),
            largest: if has_area { Field::Area } else { Field::Perimeter },
            tag: None,
            lacks_an_ordinal: false.into(),
            syntax,
        }
    }

    pub fn tagged(self, tag: Option<Cell>) -> Self {
        Self { tag, ..self }
    }

    fn shown(&self) -> impl Iterator<Item = Cell> {
        self.cells.iter().map(|(cell, _)| *cell).filter(|cell| *cell != Cell::Gap)
    }

    pub fn needs_minor(&self) -> bool {
        self.shown().any(Cell::needs_minor)
    }

    /// Whether an ordinal that did not come with its row was past the limit.
    pub fn has_left_out_an_ordinal(&self) -> bool {
        self.lacks_an_ordinal.load(Relaxed)
    }

    /// The rows of a batch with their tags, and with each n worked out if it is shown.
    pub fn batch(&self, batch: Batch, tags: &[u64]) -> Piece {
        let tag = |index: usize| tags.get(index).copied();
        match batch {
            Batch::Words(mut rows) => {
                if self.needs_minor() {
                    rank(&mut rows);
                }
                self.piece(rows.into_iter().enumerate().map(|(index, row)| (row, tag(index))))
            }
            Batch::Big(row) => self.piece([(*row, tag(0))].into_iter()),
        }
    }

    /// Rows with their tags. An n of zero is unknown.
    pub fn piece<I: Int>(&self, rows: impl Iterator<Item = (Found<I>, Option<u64>)>) -> Piece {
        let is_worked_out = |cell| {
            matches!(cell, Cell::Path | Cell::Depth | Cell::Ordinal) && self.tag != Some(cell)
        };
        if self.syntax.format != Format::Parquet && !self.shown().any(is_worked_out) {
            return self.plain_piece(rows);
        }
        let (mut piece, mut ordinals) = (Piece::default(), Ordinals::default());
        piece.values.reserve(rows.size_hint().0 * self.cells.len());
        for (row, tag) in rows {
            let values = self.shown().map(|cell| self.value(cell, &row, tag, &mut ordinals));
            self.syntax.put_row(&mut piece, values);
        }
        piece
    }

    #[inline]
    fn value<I: Int>(
        &self,
        cell: Cell,
        row: &Found<I>,
        tag: Option<u64>,
        ordinals: &mut Ordinals,
    ) -> Value {
        let of = |field| match row.get(field) {
            value if value.is_exact() => Value::natural(&value),
            _ => Value::natural(&row.converted(I::to_big).get(field)),
        };
        let word = |word: Option<u64>| word.map_or(Value::Null, |word| Value::natural(&word));
        match cell {
            _ if self.tag == Some(cell) => word(tag),
            Cell::Address if row.minor == I::ZERO && !self.syntax.format.is_for_people() => {
                Value::Null
            }
            Cell::Address => {
                let minor =
                    if row.minor == I::ZERO { "?".to_owned() } else { row.minor.to_string() };
                Value::Text(format!("{}.{minor}", row.triple().major()).into())
            }
            _ if row.minor == I::ZERO && cell.needs_minor() => Value::Null,
            Cell::Column(column) => of(column.into()),
            Cell::Field(field) => of(field),
            Cell::Stored => Value::Truth(row.stored),
            Cell::Path => Value::Text(row.triple().tree_path().to_string().into()),
            Cell::Depth => Value::natural(&row.triple().tree_path().depth()),
            Cell::Ordinal => {
                let before =
                    row.get(Field::Major).to_word().and_then(|major| ordinals.before(major));
                self.lacks_an_ordinal.fetch_or(before.is_none(), Relaxed);
                word(before.zip(row.minor.to_word()).map(|(before, minor)| before + minor))
            }
            Cell::LeadingS | Cell::Line | Cell::Gap => Value::Null,
        }
    }

    fn plain_piece<I: Int>(&self, rows: impl Iterator<Item = (Found<I>, Option<u64>)>) -> Piece {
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
        Piece { bytes, values: Vec::new(), rows: count }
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
            Cell::Address if row.minor == I::ZERO && !self.syntax.format.is_for_people() => {
                self.null.put(buffer, at)
            }
            Cell::Address => {
                let quotes = usize::from(self.syntax.format.is_json());
                buffer[at] = b'"';
                let dot = put_number(buffer, at + quotes, &row.get(Field::Major));
                buffer[dot] = b'.';
                let end = self.put_other(buffer, dot + 1, Cell::Column(Column::Minor), row, tag);
                buffer[end] = b'"';
                end + quotes
            }
            Cell::Column(_) if row.minor == I::ZERO => self.null.put(buffer, at),
            Cell::Column(column) => put_number(buffer, at, &row.get(column.into())),
            Cell::LeadingS if row.minor == I::ONE => put_number(buffer, at, &row.get(Field::S)),
            Cell::Ordinal | Cell::Line => match tag {
                Some(tag) => put_number(buffer, at, &tag),
                None => self.null.put(buffer, at),
            },
            _ => at,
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
