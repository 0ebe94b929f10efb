//! Aligned columns for people, from a stream of rows.

use std::io::{self, Write};

/// Rows held back so that their columns can be aligned.
const BLOCK: usize = 2000;

/// Columns widen when a later block needs it, and never narrow.
pub struct TextTable {
    widths: Vec<usize>,
    waiting: Vec<Vec<String>>,
    has_rows: bool,
}

impl TextTable {
    pub fn new(header: Vec<String>) -> Self {
        Self { widths: vec![0; header.len()], waiting: vec![header], has_rows: false }
    }

    pub fn push(&mut self, row: Vec<String>, output: &mut impl Write) -> io::Result<()> {
        self.has_rows = true;
        self.waiting.push(row);
        if self.waiting.len() >= BLOCK { self.flush(output) } else { Ok(()) }
    }

    /// Writes the rows held back. A table with no rows writes nothing, not even its header.
    pub fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        if !self.has_rows {
            return Ok(());
        }
        for row in &self.waiting {
            self.widths
                .iter_mut()
                .zip(row)
                .for_each(|(width, cell)| *width = cell.len().max(*width));
        }
        for row in self.waiting.drain(..) {
            for (index, (cell, width)) in row.iter().zip(&self.widths).enumerate() {
                let gap = width - cell.len() + if index == 0 { 0 } else { 2 };
                write!(output, "{:gap$}{cell}", "")?;
            }
            writeln!(output)?;
        }
        Ok(())
    }
}
