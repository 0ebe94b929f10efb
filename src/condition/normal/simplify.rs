//! Fewer and plainer cells for the same triples.
//!
//! **Invariant.** No step changes the union. None is needed for a right answer, so each may give up.

use std::collections::BTreeMap;

use super::bounds::Bounds;
use super::cell::Cell;
use super::constraint::{Constraint, Subject};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::side::Side;

/// Only so many cells are compared in pairs, and so many constraints tried against the rest.
const FEW: usize = 32;

pub fn simplified(cells: Vec<Cell>, clock: &Clock) -> Result<Vec<Cell>> {
    let mut cells = coalesced(cells, clock)?;
    if cells.len() > FEW {
        return Ok(cells);
    }
    if cells.len() > 1 {
        let halves = cells.iter().flat_map(|cell| Side::BOTH.map(|side| cell.half(side)));
        let halves = coalesced(halves.flatten().collect(), clock)?;
        cells = rejoined(without_covered(halves, clock)?);
    }
    let mut pruned = Vec::with_capacity(cells.len());
    for cell in cells {
        pruned.extend(without_proved(cell, clock)?);
    }
    // Two halves may have differed only in what is now dropped.
    let mut cells = rejoined(pruned);
    cells.sort();
    Ok(cells)
}

/// Joins the cells that differ only in the values of one subject: z = 5 or z = 13.
#[expect(clippy::mutable_key_type, reason = "an angle's cache plays no part in its order")]
pub fn coalesced(mut cells: Vec<Cell>, clock: &Clock) -> Result<Vec<Cell>> {
    if cells.len() <= 1 {
        return Ok(cells);
    }
    let mut uses = BTreeMap::<Subject, usize>::new();
    for constraint in cells.iter().flat_map(Cell::constraints) {
        *uses.entry(constraint.subject.clone()).or_default() += 1;
    }
    let shared = uses.into_iter().filter(|(_, uses)| *uses > 1).map(|(subject, _)| subject);
    for subject in shared.take(FEW) {
        let mut groups = BTreeMap::<Cell, Vec<Interval>>::new();
        for cell in &cells {
            clock.check()?;
            let values = cell
                .values_of(&subject)
                .unwrap_or(&IntegerSet::ALL)
                .intervals()
                .collect::<Vec<_>>();
            groups.entry(cell.without(&subject)).or_default().extend(values);
        }
        let joined = |(rest, values): (Cell, _)| rest.with(subject.clone(), IntegerSet::of(values));
        cells = groups.into_iter().filter_map(joined).collect();
    }
    if let Some(everything) = cells.iter().find(|cell| cell.is_everything()) {
        return Ok(vec![everything.clone()]);
    }
    cells.sort();
    cells.dedup();
    Ok(cells)
}

/// Drops each cell that is empty, or lies within another. All have a side.
fn without_covered(mut cells: Vec<Cell>, clock: &Clock) -> Result<Vec<Cell>> {
    for index in (0..cells.len()).rev() {
        let cell = cells.remove(index);
        let Some(bounds) = Bounds::of(&cell, clock)? else { continue };
        let covers = |other: &Cell| {
            other.side() == cell.side() && other.constraints().iter().all(|each| bounds.prove(each))
        };
        if !cells.iter().any(covers) {
            cells.insert(index, cell);
        }
    }
    Ok(cells)
}

/// Joins each cell on one side of x = y with its like on the other.
fn rejoined(halves: Vec<Cell>) -> Vec<Cell> {
    let (x_longer, mut y_longer): (Vec<_>, Vec<_>) =
        halves.into_iter().partition(|half| half.side() == Some(Side::XLonger));
    let mut cells = Vec::new();
    for half in x_longer {
        let whole = |(index, other)| Some((index, Cell::by_length(&half, other)?));
        // Cells that agree by name are joined so, as x = 20 or y = 20 could be joined either way.
        let by_name = y_longer.iter().position(|other| other.without_side() == half.without_side());
        let by_name = by_name.map(|index| (index, half.without_side()));
        match by_name.or_else(|| y_longer.iter().enumerate().find_map(whole)) {
            Some((index, whole)) => {
                y_longer.remove(index);
                cells.push(whole);
            }
            None => cells.push(half),
        }
    }
    [cells, y_longer].concat()
}

/// The cell without what its other constraints prove, unless they prove it empty.
fn without_proved(mut cell: Cell, clock: &Clock) -> Result<Option<Cell>> {
    let is_lone_field =
        cell.constraints().len() <= 1 && cell.side().is_none() && !cell.has_polynomials();
    if is_lone_field || cell.has_few_triples() {
        return Ok(Some(cell));
    }
    if Bounds::of(&cell, clock)?.is_none() {
        return Ok(None);
    }
    // Polynomials come last, and go first: a field is of more use to a plan.
    for constraint in Vec::from_iter(cell.constraints().iter().rev().take(FEW).cloned()) {
        let others = cell.without(&constraint.subject);
        if Bounds::of(&others, clock)?.is_some_and(|bounds| bounds.prove(&constraint)) {
            cell = others;
        }
    }
    if cell.side().is_some() {
        let whole = cell.without_side();
        if Bounds::of(&whole, clock)?.is_some_and(|bounds| bounds.side() == cell.side()) {
            cell = whole;
        }
    }
    Ok(Some(cell))
}

/// A cell that holds all of them, unless they are all empty.
pub fn hull(cells: &[Cell], clock: &Clock) -> Result<Option<Cell>> {
    let Some(first) = cells.first() else { return Ok(None) };
    // Cells that bound different fields may still all bound these.
    let mut ranges =
        [Field::Z, Field::Major, Field::T, Field::L, Field::K].map(|field| (field, None));
    for cell in cells {
        let Some(bounds) = Bounds::of(cell, clock)? else { continue };
        for (field, range) in &mut ranges {
            let own = bounds.range(&Subject::Field(*field));
            *range =
                Some(range.as_ref().map_or(own.clone(), |so_far: &Interval| so_far.hull(&own)));
        }
    }
    let mut hull = Some(Cell::everything(first.multiples));
    for (field, range) in
        ranges.into_iter().filter(|(field, _)| first.multiples || *field != Field::K)
    {
        hull = hull.and_then(|hull| hull.with(Subject::Field(field), range?.into()));
    }
    for Constraint { subject, .. } in first.constraints() {
        let each: Option<Vec<_>> = cells.iter().map(|cell| cell.values_of(subject)).collect();
        if let Some(each) = each {
            let values = IntegerSet::of(each.into_iter().flat_map(IntegerSet::intervals));
            hull = hull.and_then(|hull| hull.with(subject.clone(), values));
        }
    }
    Ok(hull)
}
