//! A triple with one labelled side on each line, as in YAML:
//!
//! ```text
//! - a: 3
//!   b: 4
//!   c: 5
//! ```
//!
//! Such rows are joined into one that has keys, like an object of JSON. Code that sets its
//! variables looks the same, so they are joined only on some sign that they are data.

use super::columns::{folded, is_filler, names_a_side};
use super::features::has_two_sides;
use super::tokeniser::numerals;
use crate::formats::read::numeral::{bare_numeral, starts_with_digit};
use crate::formats::read::row::{Kind, Row, SPACE};
use crate::math::notation::MINUS;

/// A row that is only a side's name, `=` or `:`, a number, and perhaps a unit or a comment.
pub struct LabelledLine {
    name: String,
    number: String,
    row: Row,
}

impl LabelledLine {
    pub fn of(row: &Row) -> Option<Self> {
        let text = row.text().split_once('#').map_or(row.text(), |(text, _comment)| text);
        let (name, value) = text.split_once(['=', ':'])?;
        let value = value.trim_matches([' ', '"', '\'', ',', ';']);
        let (number, unit) = value.split_once(' ').unwrap_or((value, ""));
        let unsigned = number.strip_prefix(MINUS).unwrap_or(number);
        let is_side = row.keys.is_none()
            && unit.chars().all(char::is_alphabetic)
            && starts_with_digit(unsigned)
            && bare_numeral(unsigned, SPACE).is_some()
            && (names_a_side(name) || is_filler(&folded(name)));
        is_side.then(|| Self { name: folded(name), number: number.to_owned(), row: row.clone() })
    }
}

/// Holds the sides of one record at a time.
#[derive(Default)]
pub struct Records {
    /// At most three, from consecutive rows.
    sides: Vec<LabelledLine>,
    /// Whether the file has had a record, after which every labelled side is data.
    has_joined: bool,
}

impl Records {
    pub fn is_empty(&self) -> bool {
        self.sides.is_empty()
    }

    /// Takes a side, and gives the rows that are now ready to be read.
    pub fn push(&mut self, side: LabelledLine) -> Vec<Row> {
        let is_repeated =
            !is_filler(&side.name) && self.sides.iter().any(|held| held.name == side.name);
        let is_complete = self.sides.len() == 3;
        // What stands first in a list of records is one too, even if it is wrong.
        let mut ready = if is_repeated && (is_complete || self.has_two_sides()) {
            vec![self.join()]
        } else if is_repeated || is_complete {
            self.end()
        } else {
            Vec::new()
        };
        self.sides.push(side);
        if self.sides.len() == 3 && (self.has_joined || self.has_two_sides()) {
            ready.push(self.join());
        }
        ready
    }

    /// Gives what is held, as no more of it follows: a faulty record, or else the rows as they came.
    pub fn end(&mut self) -> Vec<Row> {
        if self.has_joined && !self.is_empty() {
            vec![self.join()]
        } else {
            self.sides.drain(..).map(|side| side.row).collect()
        }
    }

    fn has_two_sides(&self) -> bool {
        has_two_sides(numerals(&self.as_row()).iter())
    }

    fn join(&mut self) -> Row {
        let row = self.as_row();
        self.sides.clear();
        self.has_joined = true;
        row
    }

    fn as_row(&self) -> Row {
        let numbers = self.sides.iter().map(|side| &side.number);
        let mut row = Row::new(self.sides[0].row.line, Kind::Data, b',').with(numbers);
        row.keys = Some(self.sides.iter().map(|side| side.name.clone()).collect());
        row
    }
}
