//! Some whole rows of a table, ready for the sink.

#[cfg(feature = "parquet")]
use super::parquet::Pages;
use super::syntax::Syntax;
use super::text_rows::put_value;
use super::values::{Column, Value};

#[derive(Default)]
pub struct Piece {
    pub rows: u64,
    /// In a format of text: each row, after what goes between it and the one before.
    pub bytes: Vec<u8>,
    /// In Parquet: the values, or else a page or more for each column.
    pub columns: Vec<Column>,
    #[cfg(feature = "parquet")]
    pub pages: Vec<Pages>,
}

impl Piece {
    /// Its bytes of text, or its number of values.
    pub fn size(&self) -> usize {
        self.bytes.len() + self.rows as usize * self.columns.len()
    }
}

impl Syntax {
    /// Adds one row, which may hold anything that a user wrote.
    #[inline]
    pub fn put_row(&self, piece: &mut Piece, values: impl Iterator<Item = Value>) {
        piece.rows += 1;
        if self.format.is_parquet() {
            piece.columns.resize_with(self.headings.len(), Column::default);
            piece.columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
            return;
        }
        let bytes = &mut piece.bytes;
        bytes.extend_from_slice(self.format.between_rows.as_bytes());
        for (before, value) in self.before.iter().zip(values) {
            bytes.extend_from_slice(before.as_bytes());
            put_value(self, bytes, &value);
        }
        bytes.extend_from_slice(self.format.row_end.as_bytes());
    }
}
