//! From cells to the regions that access paths are chosen for.
//!
//! **Invariant.** The regions of one cell do not overlap, and together hold all its matches.

use std::sync::Arc;

use num_bigint::BigUint;

use super::planner::{Planner, Requirements};
use crate::condition::normal::NormalForm;
use crate::condition::normal::cell::Cell;
use crate::condition::normal::constraint::Constraint;
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::span::Span;
use crate::query::access::solve::Equations;
use crate::query::region::filter::Filter;
use crate::query::region::{MOST_CUTS, Region};

/// A gap of fewer values in a field's range is searched through, and its rows fail the test.
const NARROW_GAP: f64 = 1024.0;

/// A cell is cut at its wider gaps, into at most so many pieces.
const MOST_PIECES: usize = 32;

/// All the surveys of one form together make no more cuts than this, which take some 20 ms.
const CUTS_IN_ALL: usize = 16 * MOST_CUTS;

/// A region, and equations of which each of its matches solves one.
#[derive(Clone)]
pub struct Part {
    pub region: Region,
    pub equations: Option<Arc<Equations>>,
}

impl Planner<'_> {
    /// The regions of a form, but for those that prove empty.
    pub fn regions(&self, form: &NormalForm, requirements: &Requirements) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        let most_cuts = CUTS_IN_ALL / form.cells.len().max(1);
        for cell in &form.cells {
            for piece in pieces(cell) {
                parts.extend(self.region(&piece, &form.residual, requirements, most_cuts)?);
            }
        }
        Ok(parts)
    }

    /// One cell as one region, unless it proves empty.
    pub fn region(
        &self,
        cell: &Cell,
        residual: &[Expr],
        requirements: &Requirements,
        most_cuts: usize,
    ) -> Result<Option<Part>> {
        self.clock.check()?;
        let filter = Filter::new(cell, residual, requirements.order.field(), &self.clock)?;
        let Some(filter) = filter else { return Ok(None) };
        let least_cuts = if self.stored.is_some() { MOST_CUTS } else { 0 };
        let cuts = Region::cuts_for(&filter, least_cuts).min(most_cuts);
        let Some(mut region) = Region::survey(filter, cuts, &self.clock)? else { return Ok(None) };

        let equations = Equations::new(cell, requirements.order, &self.clock)?.map(Arc::new);
        if let Some(equations) = &equations
            && !region.is_finite()
            && (requirements.needs_an_end() || self.stored.is_some())
            && let Some(ends) = equations.ends(&region.filter, &self.clock)?
        {
            let mut filter = region.filter;
            ends.iter().for_each(|(field, span)| filter.require(*field, span));
            let Some(finite) = Region::survey(filter, cuts, &self.clock)? else { return Ok(None) };
            region = finite;
        }
        let Some(mut region) = region.within_wedge(cell, &self.clock)? else { return Ok(None) };
        region.direction = requirements.direction;
        Ok(Some(Part { region, equations }))
    }

    /// A range that holds a field for every match.
    pub fn range_of(&self, form: &NormalForm, field: Field) -> Result<Span> {
        let parts = self.regions(form, &Requirements::COUNT)?;
        let ranges = parts.iter().filter_map(|part| part.region.values(field));
        Ok(ranges.reduce(Span::hull).unwrap_or(Span::only(BigUint::ONE)))
    }

    /// The rows of a form, from its blocks alone.
    pub fn rough_rows(&self, form: &NormalForm) -> Result<f64> {
        let mut rows = 0.0;
        for cell in &form.cells {
            let Some(filter) = Filter::new(cell, &[], None, &self.clock)? else { continue };
            let region = Region::survey(filter, 0, &self.clock)?;
            rows += region.map_or(0.0, |region| region.extent.rows);
        }
        Ok(rows)
    }
}

pub fn are_finite(parts: &[Part]) -> bool {
    parts.iter().all(|part| part.region.is_finite())
}

/// About how many rows they hold, leaving aside their tests.
pub fn rows_in(parts: &[Part]) -> f64 {
    parts.iter().map(|part| part.region.rows()).sum()
}

/// A range that holds the N of every match, unless there is none.
pub fn majors(parts: &[Part]) -> Option<Span> {
    parts.iter().map(|part| part.region.extent.majors().clone()).reduce(Span::hull)
}

/// The cell, cut at the wide gaps in its fields' values.
fn pieces(cell: &Cell) -> Vec<Cell> {
    let mut pieces = vec![cell.clone()];
    for Constraint { subject, values } in cell.constraints() {
        if values.interval_count() == 1 || !subject.is_field_with_formula() {
            continue;
        }
        let gaps = values.clone().complement();
        let wide_gaps = gaps.intervals().filter(|gap| gap.width() >= NARROW_GAP);
        let stretches = IntegerSet::of(wide_gaps).complement();
        if pieces.len() * stretches.interval_count() <= MOST_PIECES {
            let cut = |piece: &Cell| {
                let within =
                    |stretch: Interval| piece.clone().with(subject.clone(), stretch.into());
                Vec::from_iter(stretches.intervals().filter_map(within))
            };
            pieces = pieces.iter().flat_map(cut).collect();
        }
    }
    pieces
}
