//! What one row gives by itself: by its header, its labels, its brackets or its count of numbers.

use super::columns::{self, Selection};
use super::tokeniser::{all_values, numeral};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::numeral::{Numeral, starts_with_digit, triple_among};
use crate::formats::read::row::{Row, SPACE, digit_runs};
use crate::math::triple::Triple;
use crate::remedy::Remedy;
use crate::wording::{brief, counted, quoted};

/// Three numbers in a row that are a triple, and neither one of those `found` nor its primitive.
pub fn other_triple(row: &Row, found: &[Result<Triple>]) -> Option<Triple> {
    if digit_runs(row.text()) < 6 {
        return None;
    }
    let is_new = |triple: &Triple| {
        found.iter().flatten().all(|known| known != triple && known.primitive() != *triple)
    };
    all_values(row).windows(3).find_map(|three| {
        let [Some(a), Some(b), Some(c)] = three else { return None };
        triple_among([a, b, c]).filter(is_new)
    })
}

pub fn has_triple(numerals: &[&Numeral]) -> bool {
    numerals.windows(3).any(|three| triple_of(three).is_ok())
}

/// The error for so few numbers.
pub fn too_few(count: usize) -> Error {
    ErrorKind::Invalid
        .because(format!("found {}, but a triple needs three", counted(count, "number")))
}

pub fn triple_of(numerals: &[&Numeral]) -> Result<Triple> {
    match numerals {
        [a, b, c] => {
            let triple = Triple::from_sides(a.value()?, b.value()?, c.value()?)?;
            check_equation(numerals, &triple).map(|()| triple)
        }
        [_, _, _, _, ..] => Err(ambiguous(numerals.len())),
        _ => Err(too_few(numerals.len())),
    }
}

/// If the sides came as an equation, the hypotenuse has to stand against the other two.
fn check_equation(sides: &[&Numeral], triple: &Triple) -> Result<()> {
    let is_alone = |side: &&&Numeral| {
        sides.iter().filter(|other| other.is_subtracted == side.is_subtracted).count() == 1
    };
    let is_true = || sides.iter().find(is_alone).is_some_and(|side| side.value() == Ok(triple.z()));
    if sides[0].is_subtracted.is_none() || is_true() {
        return Ok(());
    }
    let [x, y, z] = [triple.x(), triple.y(), triple.z()].map(brief);
    let message = format!("the equation is false as written; it should be {x}² + {y}² = {z}²");
    Err(ErrorKind::NotATriple.because(message))
}

fn ambiguous(count: usize) -> Error {
    let cause = format!("found {count} numbers, and it is ambiguous which three are the sides");
    ErrorKind::Invalid.because(cause).remedied_by(Remedy::JustThree)
}

/// The triples among numbers that no header explains: the labelled ones, or those in brackets, or
/// all before a remark. The numbers left over must not hide another.
pub fn among(numerals: &[Numeral], selection: Option<&Selection>) -> Vec<Result<Triple>> {
    let all: Vec<_> = numerals.iter().collect();
    let runs: Vec<_> = all.chunk_by(|a, b| a.group == b.group).collect();
    let is_record = |run: &&[&Numeral]| {
        run[0].group.is_some() && run.iter().filter(|numeral| numeral.label.is_some()).count() >= 2
    };
    if runs.iter().copied().filter(is_record).count() > 1 {
        let each = |run| labelled(run, selection).unwrap_or_else(|| triple_of(run));
        return runs.into_iter().filter(is_record).map(each).collect();
    }
    if let Some(triple) = labelled(&all, selection) {
        return vec![triple];
    }
    let (mut found, mut others) = bracketed(&runs);
    if found.is_empty() {
        let numbered =
            all.len() > 3 && all[0].is_numbering && !all[1].is_numbering && !all[3].follows_break;
        let all = &all[usize::from(numbered)..];
        let remark = (3..all.len()).find(|&i| all[i].follows_break).unwrap_or(all.len());
        found.push(triple_of(&all[..remark]));
        others = all[remark..].to_vec();
    }
    if has_triple(&others) { vec![Err(ambiguous(numerals.len()))] } else { found }
}

/// The triple that the labels or the selection pick, if they pick one or have to.
fn labelled(numerals: &[&Numeral], selection: Option<&Selection>) -> Option<Result<Triple>> {
    if numerals.iter().all(|numeral| numeral.label.is_none()) && selection.is_none() {
        return None;
    }
    let labels: Vec<_> = numerals.iter().map(|numeral| numeral.label.unwrap_or("")).collect();
    match columns::choose(&labels, selection) {
        Ok(Some(sides)) => Some(triple_of(
            &sides.iter().filter_map(|&i| numerals.get(i).copied()).collect::<Vec<_>>(),
        )),
        Ok(None) => selection.map(|selection| Err(no_such_columns(selection))),
        Err(error) => Some(Err(error)),
    }
}

/// The triples in brackets, times any number that multiplies them, and the numbers left over.
fn bracketed<'a>(runs: &[&[&'a Numeral<'a>]]) -> (Vec<Result<Triple>>, Vec<&'a Numeral<'a>>) {
    let is_whole = |run: &&&[&Numeral]| run[0].group.is_some() && run.len() >= 3;
    let whole = runs.iter().filter(is_whole).count();
    let (mut found, mut others) = (Vec::new(), Vec::new());
    for (index, run) in runs.iter().enumerate() {
        // Brackets that follow three loose numbers are a remark on them.
        let is_sides = is_whole(&run) && (others.len() < 3 || !found.is_empty());
        // In a list, a pair or an open bracket is a triple that lost a side.
        let is_in_list =
            run[0].group.is_some() && !run[0].follows_word && (whole > 1 || !found.is_empty());
        let is_spoilt = is_in_list && (run.len() == 2 || run[0].is_cut_off);
        if !is_sides && !is_spoilt {
            others.extend(*run);
            continue;
        }
        let is_loose = |numeral: &&&Numeral| numeral.group != run[0].group && !numeral.is_numbering;
        let before =
            runs[..index].last().and_then(|run| run.last()).filter(|_| run[0].follows_times);
        let after = runs.get(index + 1).map(|run| &run[0]).filter(|next| next.follows_times);
        let mut factors = before.into_iter().chain(after).filter(is_loose);
        found
            .push(triple_of(run).and_then(|triple| {
                factors.try_fold(triple, |triple, k| triple.scaled(k.value()?))
            }));
    }
    (found, others)
}

fn no_such_columns(selection: &Selection) -> Error {
    let names = selection.names();
    let cause = format!("no header has the columns {names}");
    ErrorKind::Invalid.because(cause).remedied_by(Remedy::CheckColumns)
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
    pub fn governs(&self, row: &Row) -> bool {
        self.shape.is_none_or(|(separator, width)| separator == row.separator && width > 3)
    }

    /// The triple in a row as pandas and R print it, after an index that has no name.
    pub fn triple_after_index(&self, row: &Row) -> Option<Triple> {
        let is_indexed =
            row.separator == SPACE && self.shape? == (SPACE, row.len().checked_sub(1)?);
        let shifted = Self { sides: self.sides.map(|side| side + 1), shape: None };
        is_indexed.then(|| shifted.triple(row).ok())?
    }

    pub fn triple(&self, row: &Row) -> Result<Triple> {
        let width = self.shape.map_or(usize::MAX, |(_, width)| width);
        if starts_with_digit(row.cell(width)) {
            let cause = format!(
                "the row has {} cells but its header has {width}, as if a cell that holds the \
                 separator had no quotes",
                row.len()
            );
            return Err(ErrorKind::Invalid
                .because(cause)
                .remedied_by(Remedy::ChooseColumnsByPosition));
        }
        let side = |position: usize| {
            let cell = row.cell(position);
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
