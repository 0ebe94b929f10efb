//! Pieces of a table, written in order between its head and its foot.

use std::io::{self, Write};
use std::time::Duration;

use web_time::Instant;

use super::format::Encoding;
#[cfg(feature = "parquet")]
use super::parquet::ParquetTable;
use super::piece::Piece;
use super::screen_table::ScreenTable;
use super::syntax::Syntax;
use super::text_table::TextTable;

/// A slow answer shows its rows at least this often.
pub const FLUSH_INTERVAL: Duration = Duration::from_millis(200);

type Output<'a> = &'a mut (dyn Write + Send);

enum Target<'a> {
    Plain(Output<'a>),
    /// The rows wait here to be aligned.
    Aligned(Output<'a>, TextTable),
    /// The same, within the width of a terminal.
    Fitted(Output<'a>, ScreenTable),
    #[cfg(feature = "parquet")]
    Parquet(Box<ParquetTable<Output<'a>>>),
}

pub struct Sink<'a> {
    target: Target<'a>,
    syntax: &'a Syntax,
    rows: u64,
    flushed: Instant,
}

impl<'a> Sink<'a> {
    /// `screen_width` is that of the terminal, if the output is one.
    pub fn new(output: Output<'a>, syntax: &'a Syntax, screen_width: Option<usize>) -> Self {
        let target = match syntax.format.encoding {
            // A row that is too wide is fitted by its headings.
            Encoding::Aligned => match screen_width.filter(|_| !syntax.head.is_empty()) {
                Some(width) => Target::Fitted(output, ScreenTable::new(width)),
                None => Target::Aligned(output, TextTable::default()),
            },
            #[cfg(feature = "parquet")]
            Encoding::Parquet => {
                Target::Parquet(ParquetTable::new(output, &syntax.headings).into())
            }
            _ => Target::Plain(output),
        };
        Self { target, syntax, rows: 0, flushed: Instant::now() }
    }

    /// Writes a piece. One with no rows only lets those before it show.
    pub fn write(&mut self, piece: Piece) -> io::Result<()> {
        let text = match piece.rows > 0 && self.rows == 0 {
            true => {
                [self.syntax.head.as_bytes(), &piece.bytes[self.syntax.format.between_rows.len()..]]
            }
            false => [&[], &piece.bytes[..]],
        };
        match &mut self.target {
            Target::Plain(output) => text.iter().try_for_each(|bytes| output.write_all(bytes)),
            Target::Aligned(output, table) => {
                text.iter().try_for_each(|bytes| table.push(bytes, output))
            }
            Target::Fitted(output, table) => {
                text.iter().try_for_each(|bytes| table.push(bytes, output))
            }
            #[cfg(feature = "parquet")]
            Target::Parquet(table) if piece.pages.is_empty() => table.push_values(piece.columns),
            #[cfg(feature = "parquet")]
            Target::Parquet(table) => table.push_pages(piece.pages),
        }?;
        self.rows += piece.rows;
        if self.flushed.elapsed() > FLUSH_INTERVAL { self.flush() } else { Ok(()) }
    }

    /// Shows what has been written so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.flushed = Instant::now();
        match &mut self.target {
            Target::Plain(output) => output.flush(),
            Target::Aligned(output, table) => table.flush(output).and_then(|()| output.flush()),
            Target::Fitted(output, table) => table.flush(output).and_then(|()| output.flush()),
            #[cfg(feature = "parquet")]
            Target::Parquet(_) => Ok(()),
        }
    }

    /// Ends the answer, and counts its rows. One that an error cut short gets no foot, so that its
    /// JSON or Parquet will not be read. An empty table of text has not even a head.
    pub fn finish<E: From<io::Error>>(mut self, outcome: Result<(), E>) -> Result<u64, E> {
        let flushed = self.flush();
        outcome?;
        flushed?;
        match self.target {
            Target::Plain(output) => {
                let head = if self.rows == 0 { &self.syntax.head } else { "" };
                write!(output, "{head}{}", self.syntax.format.foot)
                    .and_then(|()| output.flush())?;
            }
            Target::Aligned(..) | Target::Fitted(..) => {}
            #[cfg(feature = "parquet")]
            Target::Parquet(table) => table.finish()?,
        }
        Ok(self.rows)
    }
}
