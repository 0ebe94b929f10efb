//! Pieces of a table, written in order between its head and its foot.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::syntax::Syntax;
use super::text_table::TextTable;

/// A slow answer shows its rows at least this often.
pub const FLUSH_INTERVAL: Duration = Duration::from_millis(200);

/// Whole rows, each with the text that goes between it and the one before.
#[derive(Default)]
pub struct Piece {
    pub bytes: Vec<u8>,
    pub rows: u64,
}

pub struct Sink<'a, W: Write> {
    output: W,
    syntax: &'a Syntax,
    /// The rows that wait to be aligned.
    columns: TextTable,
    rows: u64,
    flushed: Instant,
}

impl<'a, W: Write> Sink<'a, W> {
    pub fn new(output: W, syntax: &'a Syntax) -> Self {
        Self { output, syntax, columns: TextTable::default(), rows: 0, flushed: Instant::now() }
    }

    /// Writes a piece. One with no rows only lets those before it show.
    pub fn write(&mut self, piece: &Piece) -> io::Result<()> {
        if piece.rows > 0 && self.rows == 0 {
            self.put(self.syntax.head.as_bytes())?;
            self.put(&piece.bytes[self.syntax.between.len()..])?;
        } else {
            self.put(&piece.bytes)?;
        }
        self.rows += piece.rows;
        if self.flushed.elapsed() > FLUSH_INTERVAL { self.flush() } else { Ok(()) }
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self.syntax.is_aligned {
            true => self.columns.push(bytes, &mut self.output),
            false => self.output.write_all(bytes),
        }
    }

    /// Shows what has been written so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.flushed = Instant::now();
        self.columns.flush(&mut self.output)?;
        self.output.flush()
    }

    /// Ends the answer, and counts its rows. One that an error cut short gets no foot, so that its
    /// JSON will not parse. An empty table for people has not even a head.
    pub fn finish<E: From<io::Error>>(mut self, outcome: Result<(), E>) -> Result<u64, E> {
        if outcome.is_ok() && !self.syntax.is_aligned {
            let head = if self.rows == 0 { &self.syntax.head } else { "" };
            write!(self.output, "{head}{}", self.syntax.foot)?;
        }
        let flushed = self.flush();
        outcome?;
        Ok(flushed.map(|()| self.rows)?)
    }
}
