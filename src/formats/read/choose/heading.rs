//! Telling a title, a header or a footer from a spoilt row of data.

use super::together::shape;
use crate::formats::read::numeral::{Numeral, bare_numeral};
use crate::formats::read::row::{Row, SPACE};

pub fn has_words(row: &Row) -> bool {
    row.text().contains(char::is_alphabetic)
}

/// Whether the row has words, could hold no triple, and is not laid out like the last `data`.
pub fn is_prose(row: &Row, numerals: &[Numeral], data: Option<(u8, usize)>) -> bool {
    let is_like_data = data == Some(shape(row, row.len()));
    let filled = || row.cells().filter(|cell| !cell.is_empty());
    let is_spoilt = match filled().find(|cell| bare_numeral(cell, row.separator).is_some()) {
        // As `NaN,4,5` is.
        Some(_) if row.separator == SPACE => {
            numerals.len() == 2 && (row.len() == 3 || is_like_data)
        }
        Some(_) => row.len() >= 3,
        // Names differ from each other, and the marks of missing values do not.
        None => {
            numerals.len() == 2 && row.len() == 3
                || is_like_data
                    && row.len() >= 3
                    && filled().rev().nth(1).is_some_and(|cell| Some(cell) == filled().next_back())
        }
    };
    let is_labelled = numerals.iter().filter(|numeral| numeral.label.is_some()).count() == 2
        && numerals.iter().all(|numeral| numeral.label.is_some_and(|label| label.len() == 1));
    has_words(row) && numerals.len() < 3 && !is_spoilt && !is_labelled && row.keys.is_none()
}

/// The first number, if the row only counts from 0 or 1, as the labels of columns do.
pub fn counts_up(numerals: &[Numeral]) -> Option<u64> {
    let first =
        numerals.first()?.text.parse().ok().filter(|&first| first <= 1 && numerals.len() >= 3)?;
    numerals
        .iter()
        .zip(first..)
        .all(|(numeral, count)| numeral.text.parse() == Ok(count))
        .then_some(first)
}
