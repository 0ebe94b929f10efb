//! The plan of a count: a sum of terms, each of which is counted by formula or by visiting its rows.
//!
//! | a form with | is counted as |
//! |---|---|
//! | cells A and B | A + B − (A and B), by inclusion and exclusion |
//! | a field in a few ranges | the sum over the ranges |
//! | a subject that avoids a few values | the cell without that, less the cell with those values |
//!
//! **Invariant.** Each match is counted once in all, and any other triple as often with each sign.

use std::time::Duration;

use num_bigint::Sign;

use super::Estimate;
use super::listing::Listing;
use super::paths::Requirements;
use super::regions::{Part, Planner};
use crate::condition::normal::NormalForm;
use crate::condition::normal::bounds::Bounds;
use crate::condition::normal::cell::Cell;
use crate::condition::normal::constraint::Constraint;
use crate::error::Result;
use crate::math::count::Counter;
use crate::math::integer_set::IntegerSet;
use crate::math::stern_brocot::Pair;
use crate::query::region::Region;
use crate::query::region::wedge::{Stretch, Wedge};

/// The nanoseconds that planning a term takes. Rows that take less are simply visited.
const PLANNING_COST: f64 = 2e5;

/// The terms that are planned for one count, which take under a second.
const MOST_TERMS: usize = 256;

#[derive(Clone, Debug)]
pub struct Sum(pub Vec<Term>);

#[derive(Clone, Debug)]
pub struct Term {
    pub sign: Sign,
    pub method: Counting,
}

#[derive(Clone, Debug)]
pub enum Counting {
    Formula(Counter),
    Visit(Listing),
}

/// A cell, and the sign with which its count goes into a sum.
struct SignedCell {
    sign: Sign,
    cell: Cell,
}

impl Sum {
    fn of(method: Counting) -> Self {
        Self(vec![Term { sign: Sign::Plus, method }])
    }

    pub fn estimate(&self) -> Estimate {
        self.0.iter().map(|term| term.method.estimate()).sum()
    }

    pub fn is_too_long(&self) -> bool {
        self.estimate().is_too_long()
    }
}

impl Counting {
    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Formula(counter) => {
                let time = counter.estimate();
                let price = time.as_nanos() as f64;
                Estimate {
                    price,
                    whole: price,
                    time_to_first_row: Some(time),
                    ..Estimate::default()
                }
            }
            // A merge is planned in the paper's order, as if it streamed, but a count shows nothing.
            Self::Visit(listing) if listing.scans.len() > 1 && listing.limit.is_none() => {
                let estimate = listing.estimate();
                let time_to_first_row = Some(Duration::from_nanos(estimate.price as u64));
                Estimate { time_to_first_row, visits_all_first: true, ..estimate }
            }
            Self::Visit(listing) => listing.estimate(),
        }
    }
}

impl Planner<'_> {
    /// The cheapest count of a form with these regions.
    pub fn sum(
        &self,
        form: &NormalForm,
        parts: Vec<Part>,
        requirements: &Requirements,
    ) -> Result<Sum> {
        self.sum_within(form, parts, requirements, &mut { MOST_TERMS })
    }

    /// The same, planning no more than `room` further terms.
    fn sum_within(
        &self,
        form: &NormalForm,
        parts: Vec<Part>,
        requirements: &Requirements,
        room: &mut usize,
    ) -> Result<Sum> {
        let ranges = match &parts[..] {
            [only] if self.stored.is_none() => only.region.filter.as_ranges().cloned(),
            _ => None,
        };
        if let Some(by_factors) = ranges.as_ref().and_then(Counter::of_one_value) {
            return Ok(Sum::of(Counting::Formula(by_factors)));
        }
        let is_finite = parts.iter().all(|part| part.region.is_finite());
        let may_be_hard_to_list = parts.iter().any(|part| part.region.has_one_large_value());
        let wedge_region = match (&parts[..], &form.cells[..]) {
            ([only], [cell]) if form.residual.is_empty() && is_ranges_and_slopes(cell) => {
                Some(only.region.clone())
            }
            _ => None,
        };
        let block = parts.first().map(|part| part.region.block.clone());
        let visit = Sum::of(Counting::Visit(self.listing(form, parts, requirements)?));
        let price = visit.estimate().price;
        if self.stored.is_some() || !is_finite || price <= PLANNING_COST && !may_be_hard_to_list {
            return Ok(visit);
        }
        let other = match ranges {
            Some(ranges) => Counter::new(&ranges)
                .or_else(|| Counter::of_few_lines(&ranges, &block?, None))
                .map(|counter| Sum::of(Counting::Formula(counter))),
            None => match wedge_region {
                Some(region) => {
                    self.count_in_wedge(&region)?.map(|counter| Sum::of(Counting::Formula(counter)))
                }
                None => self.sum_of_terms(form, room)?,
            },
        };
        Ok(other.filter(|other| other.estimate().price < price).unwrap_or(visit))
    }

    /// Under a bound, each end of a wedge can be replaced by the last pair within it, which is exact.
    fn count_in_wedge(
        &self,
        Region { filter, block, wedge, .. }: &Region,
    ) -> Result<Option<Counter>> {
        let Some(wedge) = wedge else { return Ok(None) };
        let fits = |pair: &Pair| block.t.reaches(&pair.t) && block.l.reaches(&pair.l);
        let stretches = wedge.exact_stretches(&fits, &self.clock)?;
        let ends = |Stretch { start, end }| [start.right, end.left];
        let slopes = Vec::from_iter(stretches.into_iter().map(ends));
        let on_words = |[first, last]: &[Pair; 2]| Some([first.cast()?, last.cast()?]);
        let words: Option<Vec<_>> = slopes.iter().map(on_words).collect();
        let counter = words.and_then(|words| Counter::within_slopes(&filter.ranges, &words));
        Ok(counter.or_else(|| Counter::of_few_lines(&filter.ranges, block, Some(slopes))))
    }

    /// The count of a form by way of simpler cells, if it has such, and they are few and finite.
    fn sum_of_terms(&self, form: &NormalForm, room: &mut usize) -> Result<Option<Sum>> {
        let signed_cells = match &form.cells[..] {
            [cell] => simpler_cells(cell),
            cells => self.inclusion_and_exclusion(cells)?,
        };
        let Some(signed_cells) = signed_cells.filter(|cells| cells.len() <= *room) else {
            return Ok(None);
        };
        *room -= signed_cells.len();
        let mut terms = Vec::new();
        for SignedCell { sign, cell } in signed_cells {
            // A cell that is wider than the form may hold a triple for which a test has no value.
            if sign == Sign::Minus
                && form.cells.len() == 1
                && form.residual.iter().any(|test| test.may_fail())
            {
                return Ok(None);
            }
            let term = NormalForm { cells: vec![cell], ..form.clone() }.and([], &self.clock)?;
            let parts = self.regions(&term, &Requirements::COUNT)?;
            if !parts.iter().all(|part| part.region.is_finite()) {
                return Ok(None);
            }
            if !parts.is_empty() {
                let Sum(own) = self.sum_within(&term, parts, &Requirements::COUNT, room)?;
                terms.extend(own.into_iter().map(|term| Term { sign: term.sign * sign, ..term }));
            }
        }
        Ok(Some(Sum(terms)))
    }

    /// Each intersection of some of the cells that may not be empty, unless they are too many.
    fn inclusion_and_exclusion(&self, cells: &[Cell]) -> Result<Option<Vec<SignedCell>>> {
        let mut all: Vec<SignedCell> = Vec::new();
        for cell in cells {
            let mut further = vec![SignedCell { sign: Sign::Plus, cell: cell.clone() }];
            for earlier in &all {
                if let Some(common) = earlier.cell.and(cell)
                    && Bounds::of(&common, &self.clock)?.is_some()
                {
                    further.push(SignedCell { sign: -earlier.sign, cell: common });
                }
            }
            all.extend(further);
            if all.len() > MOST_TERMS / 4 {
                return Ok(None);
            }
        }
        Ok(Some(all))
    }
}

fn is_ranges_and_slopes(cell: &Cell) -> bool {
    let is_followed = |constraint: &Constraint| {
        constraint.is_range() && constraint.subject.is_field_with_formula()
            || Wedge::follows(constraint)
    };
    cell.constraints().iter().all(is_followed)
}

/// Cells whose counts add up to this one's, and in which one more constraint is a plain range or an
/// equation. There are none if each is that already.
fn simpler_cells(cell: &Cell) -> Option<Vec<SignedCell>> {
    cell.constraints().iter().find_map(|Constraint { subject, values }| {
        let is_field = subject.is_field_with_formula();
        let others = cell.without(subject);
        let with = |sign, values| {
            Some(SignedCell { sign, cell: others.clone().with(subject.clone(), values)? })
        };
        // A counter can follow a field's range, but nothing of a polynomial.
        let wider = if is_field { values.hull().into() } else { IntegerSet::ALL };
        let avoided = subject.tidied(wider.and(&values.clone().complement()), cell.multiples);
        if avoided.is_empty() {
            None
        } else if avoided.size() < values.size() {
            Some(
                [with(Sign::Plus, wider), with(Sign::Minus, avoided)]
                    .into_iter()
                    .flatten()
                    .collect(),
            )
        } else if is_field && values.interval_count() <= MOST_TERMS {
            Some(values.intervals().filter_map(|range| with(Sign::Plus, range.into())).collect())
        } else {
            None
        }
    })
}
