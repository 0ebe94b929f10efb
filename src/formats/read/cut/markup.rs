//! What LaTeX and HTML share: text that their marks part into tables, rows and cells.

use super::plain::Plain;
use crate::error::{ErrorKind, Result};
use crate::formats::read::row::{Kind, Row, Rows, digit_runs, stop_at};
use crate::limits;

/// Gathers text into rows. What stands outside a table's cells is incidental, but for labelled
/// numbers.
#[derive(Default)]
pub struct Gatherer {
    /// Whether the file said that it is a whole document, so that all of it is markup.
    pub is_document: bool,
    /// The tables that are open.
    pub depth: usize,
    /// The text of the row so far, with a tab before each cell but the first.
    text: String,
    has_cells: bool,
    has_label: bool,
    /// Where the row's first word stood.
    line: Option<u64>,
    prose: Plain,
}

impl Gatherer {
    /// Whether the next line is markup, whatever it looks like.
    pub fn is_open(&self) -> bool {
        self.is_document || self.depth > 0
    }

    pub fn is_in_cells(&self) -> bool {
        self.has_cells
    }

    pub fn ends_in_digit(&self) -> bool {
        self.text.ends_with(|c: char| c.is_ascii_digit())
    }

    pub fn add(&mut self, line: u64, text: &str) -> Result<()> {
        if !text.trim().is_empty() {
            self.line.get_or_insert(line);
        }
        self.text.extend(text.chars().map(|c| if c == '\t' && self.depth > 0 { ' ' } else { c }));
        if self.text.len() > limits::LINE_BYTES {
            let cause =
                "a row is longer than the limit of 1 MiB; give each triple a row of its own";
            return Err(stop_at(line, ErrorKind::Limit.because(cause)));
        }
        Ok(())
    }

    /// Names the number that follows.
    pub fn add_label(&mut self, line: u64, name: &str) -> Result<()> {
        self.has_label = true;
        self.add(line, &format!(" {name}: "))
    }

    /// Makes the text so far the row's first cell.
    pub fn start_cells(&mut self) {
        self.has_cells = true;
    }

    pub fn next_cell(&mut self) {
        self.has_cells = true;
        self.text.push('\t');
    }

    pub fn end_row(&mut self, rows: &mut dyn Rows) -> Result<()> {
        let (text, has_cells) =
            (std::mem::take(&mut self.text), std::mem::take(&mut self.has_cells));
        let is_labelled = std::mem::take(&mut self.has_label) && digit_runs(&text) > 0;
        let Some(line) = self.line.take().filter(|_| text.contains(char::is_alphanumeric)) else {
            return Ok(());
        };
        match has_cells {
            true if text.contains('\t') => {
                rows.take(&Row::new(line, Kind::Data, b'\t').with(text.split('\t')))
            }
            true => self.prose.cut_as(Kind::Data, line, &text, rows),
            false if is_labelled => self.prose.cut_as(Kind::Data, line, &text, rows),
            false => self.prose.cut_as(Kind::Incidental, line, &text, rows),
        }
    }
}
