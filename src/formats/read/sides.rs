//! From one row to its triple, with or without a header.

use super::cells::{Cells, SPACE};
use super::columns::{self, Selection};
use super::numerals::{Numeral, numeral, numerals, starts_with_digit};
use crate::error::{Error, ErrorKind, Result};
use crate::math::triple::Triple;
use crate::wording::{counted, quoted};

/// The one triple in a command's arguments.
pub fn from_arguments(arguments: &[String]) -> Result<Triple> {
    let mut found = among(&numerals(arguments, SPACE), None);
    match found.pop() {
        Some(triple) if found.is_empty() => triple,
        _ => {
            Err(ErrorKind::Invalid
                .because("that is several triples; list them with `where --file`"))
        }
    }
}

/// Whether three numbers in a row, anywhere in the text, are a triple.
pub fn holds_a_triple(text: &str) -> bool {
    has_triple(&numerals(&[text], SPACE).iter().collect::<Vec<_>>())
}

pub fn has_triple(numerals: &[&Numeral]) -> bool {
    numerals.windows(3).any(|three| triple_of(three).is_ok())
}

fn triple_of(numerals: &[&Numeral]) -> Result<Triple> {
    match numerals {
        [a, b, c] => Triple::from_sides(a.value()?, b.value()?, c.value()?),
        [_, _, _, _, ..] => Err(ambiguous(numerals.len())),
        _ => Err(ErrorKind::Invalid.because(format!(
            "found {}, but a triple needs three",
            counted(numerals.len(), "number")
        ))),
    }
}

fn ambiguous(count: usize) -> Error {
    ErrorKind::Invalid.because(format!(
        "found {count} numbers, and it is ambiguous which three are the sides; give just three, \
         without thousands separators, or for a file choose with --columns"
    ))
}

/// The triples among numbers that no header explains: the labelled ones, or those in brackets, or
/// all before a remark. The numbers left over must not hide another.
pub fn among(numerals: &[Numeral], selection: Option<&Selection>) -> Vec<Result<Triple>> {
    if numerals.iter().any(|numeral| numeral.label.is_some()) || selection.is_some() {
        let labels: Vec<_> = numerals.iter().map(|numeral| numeral.label.unwrap_or("")).collect();
        match (columns::choose(&labels, selection), selection) {
            (Ok(Some(sides)), _) => {
                return vec![triple_of(
                    &sides.iter().filter_map(|&i| numerals.get(i)).collect::<Vec<_>>(),
                )];
            }
            (Ok(None), None) => {}
            (Ok(None), Some(selection)) => return vec![Err(no_such_columns(selection))],
            (Err(error), _) => return vec![Err(error)],
        }
    }
    let all: Vec<_> = numerals.iter().collect();
    let (mut chosen, mut others): (Vec<&[&Numeral]>, Vec<&Numeral>) = (Vec::new(), Vec::new());
    for run in all.chunk_by(|a, b| a.group == b.group) {
        // Brackets that follow three loose numbers are a remark on them.
        if run[0].group.is_some() && run.len() >= 3 && (others.len() < 3 || !chosen.is_empty()) {
            chosen.push(run);
        } else {
            others.extend(run);
        }
    }
    if chosen.is_empty() {
        let numbered =
            all.len() > 3 && all[0].is_numbering && !all[1].is_numbering && !all[3].follows_break;
        let all = &all[usize::from(numbered)..];
        let remark = (3..all.len()).find(|&i| all[i].follows_break).unwrap_or(all.len());
        chosen.push(&all[..remark]);
        others = all[remark..].to_vec();
    }
    if has_triple(&others) {
        return vec![Err(ambiguous(numerals.len()))];
    }
    chosen.into_iter().map(triple_of).collect()
}

fn no_such_columns(selection: &Selection) -> Error {
    let names = selection.names();
    ErrorKind::Invalid.because(format!("no header has the columns {names}; check --columns"))
}

/// Where the sides are in the rows that follow.
#[derive(Clone, Copy)]
pub struct Header {
    pub sides: [usize; 3],
    /// The separator and the number of columns, unless the sides were given by position.
    pub shape: Option<(u8, usize)>,
}

impl Header {
    /// Whether a row is laid out as this header says. Under just three names, any form will do.
    pub fn governs(&self, row: &Cells) -> bool {
        self.shape.is_none_or(|(separator, width)| separator == row.separator && width > 3)
    }

    pub fn triple(&self, row: &Cells) -> Result<Triple> {
        let width = self.shape.map_or(usize::MAX, |(_, width)| width);
        if row.cells.get(width).is_some_and(|cell| starts_with_digit(cell)) {
            return Err(ErrorKind::Invalid.because(format!(
                "the row has {} cells but its header has {width}; quote any cell that holds \
                 the separator, or choose positions with --columns",
                row.cells.len()
            )));
        }
        let side = |position: usize| {
            let cell = row.cells.get(position).map_or("", AsRef::as_ref);
            numeral(cell, row.separator).ok_or_else(|| {
                let content = if cell.is_empty() { "nothing".to_owned() } else { quoted(cell) };
                let column = position + 1;
                ErrorKind::Invalid.because(format!("column {column} holds {content}, not a side"))
            })
        };
        let [a, b, c] = self.sides;
        triple_of(&[&side(a)?, &side(b)?, &side(c)?])
    }
}
