//! The reading by named columns. Code and prose have the names of sides too, so a header is a
//! guess, which makes no row of a table a fault until one has had its shape.

use super::alone::triple_of;
use super::columns::{self, Selection};
use super::tokeniser::numeral;
use crate::error::{ErrorKind, Result};
use crate::formats::read::numeral::{bare_numeral, starts_with_digit};
use crate::formats::read::row::{Kind, Row, SPACE, stop_at};
use crate::math::triple::Triple;
use crate::remedy::Remedy;
use crate::wording::quoted;

pub struct Header {
    /// The positions of the sides, or why its names are ambiguous.
    sides: Result<[usize; 3]>,
    shape: (u8, usize),
    /// Whether rows no wider than it start with an index, once one of them has given a triple.
    has_index: Option<bool>,
    /// Whether this table has had a row of its shape, or the user named the columns. Only then is a
    /// row that fails under it a fault.
    pub is_proven: bool,
    pub is_comment: bool,
}

impl Header {
    /// The row as a header, if it names the sides and is no code or sentence like `a < b`.
    pub fn new(row: &Row, selection: Option<&Selection>) -> Option<Self> {
        // "short side" is one column, though a space splits it.
        let is_name = |name: &&str| row.separator != SPACE || !columns::is_filler(name);
        let names: Vec<_> = row.cells().filter(is_name).collect();
        let has_relation = names.iter().any(|name| ["<", "=", ">"].contains(name));
        if row.text().ends_with("):") || row.separator == SPACE && has_relation {
            return None;
        }
        let sides = columns::choose(&names, selection).map_err(|error| stop_at(row.line, error));
        let (shape, is_comment) = ((row.separator, names.len()), row.kind == Kind::Comment);
        Some(Self {
            sides: sides.transpose()?,
            shape,
            has_index: None,
            is_proven: selection.is_some(),
            is_comment,
        })
    }

    /// The positions of the sides in a row. pandas and R print an index that has no name.
    pub fn sides_in(&self, row: &Row) -> Option<[usize; 3]> {
        let has_index = row.len() == self.shape.1 + 1 || self.has_index == Some(true);
        let index = usize::from(row.separator == SPACE && has_index);
        let is_alike = row.len() > 3 && row.len() <= self.shape.1 + index;
        self.sides.as_ref().ok().filter(|_| is_alike).map(|sides| sides.map(|at| at + index))
    }

    /// The reading. It yields to a triple that `is_written`, unless its cells are plain numbers.
    /// Ambiguous names above a table end the file.
    pub fn read(&mut self, row: &Row, is_written: bool) -> Result<Option<Result<Triple>>> {
        let (separator, width) = self.shape;
        self.is_proven |= self.shape == (row.separator, row.len());
        let is_number = |cell: &&str| bare_numeral(cell, row.separator).is_some();
        let is_table = || !is_written && row.cells().filter(is_number).count() > 3;
        let may_fit = width == row.len() || separator != SPACE;
        let is_plain = |&at: &usize| at < row.len() && is_number(&row.cell(at));
        let sides = match &self.sides {
            Ok(sides) if !is_written || sides.iter().all(is_plain) => *sides,
            Err(ambiguity) if may_fit && is_table() => return Err(ambiguity.clone()),
            _ => return Ok(None),
        };
        self.look_for_index(row, sides);
        let triple = match self.sides_in(row).and_then(|sides| in_cells(row, sides).ok()) {
            Some(triple) => Ok(triple),
            // Under just three names, any form will do.
            None if width == 3 => return Ok(None),
            None if self.has_index == Some(true) && row.separator == SPACE && row.len() > 3 => {
                in_cells(row, sides.map(|at| at + 1))
            }
            // No number stands past the header's width, so the named cells' own error is the cause.
            None if !starts_with_digit(row.cell(width)) => in_cells(row, sides),
            None => {
                let cause = format!(
                    "the row has {} cells but its header has {width}, as if a cell that holds the \
                     separator had no quotes",
                    row.len()
                );
                Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::ChooseColumnsByPosition))
            }
        };
        let is_alike = separator == row.separator;
        let fits = triple.is_ok() && (is_alike || self.is_comment);
        Ok((fits || is_alike && self.is_proven).then_some(triple))
    }

    /// Between spaces an empty cell leaves no trace, so a row with an index may be no wider than
    /// its header. The first such row that gives a triple decides.
    fn look_for_index(&mut self, row: &Row, sides: [usize; 3]) {
        let (separator, width) = self.shape;
        let is_spaced = separator == SPACE && row.separator == SPACE;
        if self.has_index.is_some() || !is_spaced || !(4..=width).contains(&row.len()) {
            return;
        }
        if in_cells(row, sides).is_ok() {
            self.has_index = Some(false);
        } else if in_cells(row, sides.map(|at| at + 1)).is_ok() {
            self.has_index = Some(true);
        }
    }
}

/// The triple in the cells at these positions.
pub fn in_cells(row: &Row, sides: [usize; 3]) -> Result<Triple> {
    let [a, b, c] = sides.map(|position| {
        let (cell, column) = (row.cell(position), position + 1);
        numeral(cell, row.separator).ok_or_else(|| {
            let content = if cell.is_empty() { "nothing".to_owned() } else { quoted(cell) };
            ErrorKind::Invalid.because(format!("column {column} holds {content}, not a side"))
        })
    });
    triple_of(&[a?, b?, c?])
}
