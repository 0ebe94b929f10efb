//! Triples as the pieces of a table in one format.

use super::columns::{Columns, Numbered};
use super::format::Encoding;
#[cfg(feature = "parquet")]
use super::parquet::{LEAST_PAGE_ROWS, encode};
use super::piece::Piece;
use super::syntax::Syntax;
use super::text_rows::text_rows;
use crate::error::Result;

pub struct Table {
    pub syntax: Syntax,
    pub columns: Columns,
}

impl Table {
    /// The rows of a batch with their tags. All the work is done here, which may be on any thread.
    pub fn batch(&self, rows: Numbered, tags: &[u64]) -> Result<Piece> {
        let empty = Piece { rows: rows.batch.len() as u64, ..Piece::default() };
        let columns = self.columns.of(rows, tags)?;
        Ok(match self.syntax.format.encoding {
            #[cfg(feature = "parquet")]
            Encoding::Parquet if columns[0].len() >= LEAST_PAGE_ROWS => {
                Piece { pages: encode(&self.syntax.headings, columns)?, ..empty }
            }
            Encoding::Parquet => Piece { columns, ..empty },
            _ => Piece { bytes: text_rows(&self.syntax, columns)?, ..empty },
        })
    }
}
