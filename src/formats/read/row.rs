//! A row of cells, which is what every syntax comes down to.

use std::fmt::Display;
use std::ops::Range;

use super::numeral::without_thin_spaces;
use crate::error::{Error, Result};

/// As a separator, this stands for any run of white space.
pub const SPACE: u8 = b' ';

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Data,
    /// It stood behind a comment mark, which is gone.
    Comment,
    /// It stood beside the data, as prose around a table or a wrapper in JSON does.
    Incidental,
    /// It could not be cut, for this reason.
    Broken(Error),
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub line: u64,
    pub kind: Kind,
    /// What separated the cells. Markup and workbooks give a tab, and JSON a comma.
    pub separator: u8,
    /// The name of each cell, in an object of JSON.
    pub keys: Option<Vec<String>>,
    text: String,
    /// Each cell's place in the text, and its value if it is plain digits that fit a word.
    cells: Vec<(Range<usize>, Option<u64>)>,
}

/// Receives a file's rows, in order.
pub trait Rows {
    fn take(&mut self, row: &Row) -> Result<()>;

    /// Called before waiting for more input.
    fn pause(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Row {
    pub fn new(line: u64, kind: Kind, separator: u8) -> Self {
        Self { line, kind, separator, ..Self::default() }
    }

    pub fn push(&mut self, cell: &str) {
        let (cell, start) = (without_thin_spaces(cell.trim()), self.text.len());
        self.text.push_str(&cell);
        let word = cell.parse().ok().filter(|_| !cell.starts_with('+'));
        self.cells.push((start..self.text.len(), word));
        self.text.push(' ');
    }

    pub fn with<T: AsRef<str>>(mut self, cells: impl IntoIterator<Item = T>) -> Self {
        cells.into_iter().for_each(|cell| self.push(cell.as_ref()));
        self
    }

    /// Becomes the next line, if that is only numbers with this row's separator between them.
    /// Long files are of this kind, so it takes one pass and no allocation.
    pub fn refill_with_numbers(&mut self, line: u64, text: &str) -> bool {
        let (bytes, mut start) = (text.as_bytes(), 0);
        self.cells.clear();
        while start < bytes.len() {
            let (mut end, mut word) = (start, 0u64);
            while let Some(digit @ 0..=9) = bytes.get(end).map(|byte| byte.wrapping_sub(b'0')) {
                (end, word) = (end + 1, word.wrapping_mul(10).wrapping_add(digit.into()));
            }
            if !(1..=19).contains(&(end - start))
                || bytes.get(end).is_some_and(|&byte| byte != self.separator)
            {
                return false;
            }
            self.cells.push((start..end, Some(word)));
            start = end + 1;
        }
        self.text.clear();
        self.text.push_str(text);
        self.line = line;
        self.kind == Kind::Data && self.cells.len() >= 3 && start > bytes.len()
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The text of a cell, which is empty past the row's end.
    pub fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |(place, _)| &self.text[place.clone()])
    }

    #[inline]
    pub fn word(&self, position: usize) -> Option<u64> {
        self.cells.get(position)?.1
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| self.cell(position))
    }

    /// All the cells, with something between them.
    pub fn text(&self) -> &str {
        self.text.trim_end()
    }
}

/// How many runs of digits a text has, in its numbers or its words.
pub fn digit_runs(text: &str) -> usize {
    let digits = || text.bytes().map(|byte| byte.is_ascii_digit());
    let ends = digits().zip(digits().skip(1)).filter(|&(digit, next)| digit & !next).count();
    ends + usize::from(digits().next_back() == Some(true))
}

/// An error that ends the reading at a line.
pub fn stop_at(line: impl Display, error: Error) -> Error {
    error.within(format_args!("from line {line} on: "))
}
