//! The readings of one row by itself. Each gives `None` if the row is not of its kind.

use super::columns::{self, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::numeral::Numeral;
use crate::math::triple::Triple;
use crate::remedy::Remedy;
use crate::wording::{brief, counted};

/// Each triple of a row, or why it is none.
pub type Found = Vec<Result<Triple>>;

pub fn is_clear(found: &Found) -> bool {
    found.iter().all(Result::is_ok)
}

/// `a=3 b=4 c=5`, or several such records in brackets. A selection has to be among the labels.
pub fn labelled(numerals: &[Numeral], selection: Option<&Selection>) -> Option<Found> {
    let labels = |run: &[Numeral]| run.iter().filter(|numeral| numeral.label.is_some()).count();
    let pick = |run: &[Numeral]| {
        let labels: Vec<_> = run.iter().map(|numeral| numeral.label.unwrap_or("")).collect();
        let three = |sides: [usize; 3]| sides.into_iter().filter_map(|i| run.get(i).cloned());
        let sides = columns::choose(&labels, selection).transpose();
        let triple = sides.map(|sides| triple_of(&three(sides?).collect::<Vec<_>>()));
        triple.or_else(|| Some(Err(selection?.not_found())))
    };
    let records = || groups(numerals).filter(|run| run[0].group.is_some() && labels(run) >= 2);
    match records().count() {
        _ if labels(numerals) == 0 && selection.is_none() => None,
        0 | 1 => Some(vec![pick(numerals)?]),
        _ => Some(records().map(|run| pick(run).unwrap_or_else(|| triple_of(run))).collect()),
    }
}

/// Triples that are written as such: in brackets, in a cell of their own, or as an equation.
pub fn written(numerals: &[Numeral]) -> Option<Found> {
    numerals.iter().find_map(|numeral| numeral.group)?;
    let is_whole = |run: &&[Numeral]| run[0].group.is_some() && run.len() > 2;
    let is_list = groups(numerals).filter(is_whole).count() > 1;
    let (mut found, mut end) = (Found::new(), 0usize);
    for run in groups(numerals) {
        let (first, start) = (&run[0], end);
        end += run.len();
        // In a list, a pair or an open bracket is a triple that lost a side.
        let is_listed = !first.follows_word && (is_list || !found.is_empty());
        let is_sides = run.len() > 2 || is_listed && (run.len() == 2 || first.is_cut_off);
        if first.group.is_none() || !is_sides || run[1..].iter().any(Numeral::is_term) {
            continue;
        }
        let before = numerals[..start].last().filter(|_| first.follows_times);
        let after = numerals.get(end).filter(|next| next.follows_times);
        let mut factors = before.into_iter().chain(after).filter(|factor| !factor.is_numbering);
        let triple = triple_of(run)
            .and_then(|triple| factors.try_fold(triple, |triple, k| triple.scaled(k.value()?)));
        // As in 3 4 5 (9, 16, 25), and in (6, 8, 10) = 2 × (3, 4, 5).
        let is_remark = triple.is_err() && found.is_empty() && start >= 3;
        let is_restated = before.unwrap_or(first).follows_operator && found.last() == Some(&triple);
        found.extend((!is_remark && !is_restated).then_some(triple));
    }
    // A list that wraps may have left a triple's opening bracket on the line above.
    let is_once = |all: Found| all.iter().filter(|it| found.contains(it)).count() == found.len();
    let is_run = || has_loose_triple(numerals, &found) && threes(numerals).is_some_and(is_once);
    (!found.is_empty() && !is_run()).then_some(found)
}

/// Numbers that fall wholly into triples.
pub fn threes(numerals: &[Numeral]) -> Option<Found> {
    let is_threes = !numerals.is_empty() && numerals.len().is_multiple_of(3);
    is_threes.then(|| numerals.chunks(3).map(|three| triple_of(three).ok().map(Ok)).collect())?
}

/// Just three numbers, but for a list's numbering before them and a remark after.
pub fn loose(numerals: &[Numeral]) -> Found {
    let is_numbered = matches!(numerals, [first, second, _, fourth, ..]
        if first.is_numbering && !second.is_numbering && !fourth.follows_break);
    let rest = &numerals[usize::from(is_numbered)..];
    let end = (3..rest.len()).find(|&i| rest[i].follows_break).unwrap_or(rest.len());
    let hides_another = rest[end..].windows(3).any(|three| triple_of(three).is_ok());
    vec![triple_of(if hides_another { numerals } else { &rest[..end] })]
}

/// Whether three numbers outside any brackets are a triple that those `found` do not account for.
pub fn has_loose_triple(numerals: &[Numeral], found: &Found) -> bool {
    let runs = groups(numerals).filter(|run| run[0].group.is_none());
    runs.flat_map(|run| run.windows(3)).flat_map(triple_of).any(|triple| is_new(&triple, found))
}

/// Whether a triple is neither one of those `found` nor its primitive.
pub fn is_new(triple: &Triple, found: &Found) -> bool {
    found.iter().flatten().all(|known| known != triple && known.primitive() != *triple)
}

pub fn groups<'a, 'b>(numerals: &'a [Numeral<'b>]) -> impl Iterator<Item = &'a [Numeral<'b>]> {
    numerals.chunk_by(|a, b| a.group == b.group)
}

/// The triple of exactly three numbers. In an equation, the hypotenuse must stand against the legs.
pub fn triple_of(sides: &[Numeral]) -> Result<Triple> {
    let [a, b, c] = sides else { return Err(not_three(sides.len())) };
    let triple = Triple::from_sides(a.value()?, b.value()?, c.value()?)?;
    let like = |n: &Numeral| sides.iter().filter(|m| m.is_subtracted == n.is_subtracted).count();
    let is_hypotenuse = |side: &Numeral| like(side) == 1 && side.value() == Ok(triple.z());
    if a.is_subtracted.is_none() || sides.iter().any(is_hypotenuse) {
        return Ok(triple);
    }
    let [x, y, z] = [triple.x(), triple.y(), triple.z()].map(brief);
    let message = format!("the equation is false as written; it should be {x}² + {y}² = {z}²");
    Err(ErrorKind::NotATriple.because(message))
}

fn not_three(count: usize) -> Error {
    let found = counted(count, "number");
    if count < 3 {
        return ErrorKind::Invalid.because(format!("found {found}, but a triple needs three"));
    }
    let cause = format!("found {found}, and it is ambiguous which three are the sides");
    ErrorKind::Invalid.because(cause).remedied_by(Remedy::JustThree)
}
