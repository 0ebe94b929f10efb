//! The plan of a count: a sum of terms, each of which is counted by formula or by visiting its rows.
//!
//! | a form with | is counted as |
//! |---|---|
//! | cells A and B | A + B − (A and B), by inclusion and exclusion |
//! | a field in a few ranges | the sum over the ranges |
//! | a subject that avoids a few values | the cell without that, less the cell with those values |
//!
//! **Invariant.** Each match is counted once in all, and any other triple as often with each sign.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::Sign;

use super::choice::Unplanned;
use super::planner::{Planner, Requirements};
use super::regions::{Part, are_finite};
use super::tree::{Counting, Term};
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

/// The terms that are planned for one count, which take under a second.
const MOST_TERMS: usize = 256;

/// The terms that one count may still plan, at once or when a reserve is needed.
#[derive(Clone)]
struct Room(Arc<AtomicUsize>);

impl Room {
    /// Takes room for so many terms, and tells whether there was enough.
    fn take(&self, terms: usize) -> bool {
        self.0.fetch_update(Relaxed, Relaxed, |room| room.checked_sub(terms)).is_ok()
    }
}

/// A cell, and the sign with which its count goes into a sum.
struct SignedCell {
    sign: Sign,
    cell: Cell,
}

impl Planner<'_> {
    /// The count of a form with these regions.
    pub fn counting(
        &self,
        form: &NormalForm,
        parts: Vec<Part>,
        requirements: &Requirements,
    ) -> Result<Counting> {
        self.counting_within(form, parts, requirements, Room(Arc::new(MOST_TERMS.into())))
    }

    /// The count of a form, unless it may be infinite.
    pub fn whole_count(&self, form: &NormalForm) -> Result<Option<Counting>> {
        let parts = self.regions(form, &Requirements::COUNT)?;
        if !are_finite(&parts) {
            return Ok(None);
        }
        self.counting(form, parts, &Requirements::COUNT).map(Some)
    }

    fn counting_within(
        &self,
        form: &NormalForm,
        parts: Vec<Part>,
        requirements: &Requirements,
        room: Room,
    ) -> Result<Counting> {
        let has_formulas = self.stored.is_none() && !parts.is_empty() && are_finite(&parts);
        let only_region = match &parts[..] {
            [only] if self.stored.is_none() => Some(only.region.clone()),
            _ => None,
        };
        let ranges = only_region.as_ref().and_then(|region| region.filter.as_ranges());
        if let Some(by_factors) = ranges.and_then(Counter::of_one_value) {
            return Ok(Counting::Formula(by_factors));
        }
        let rows = self.listing(form, parts, requirements)?;
        let visit = Counting::Visit { rows, limit: requirements.limit };
        if !has_formulas {
            return Ok(visit);
        }
        let form = form.clone();
        let plan = move |planner: &Planner| planner.by_formulas(&form, only_region.as_ref(), &room);
        let name = "count by formulas, if there are any for it";
        let chosen =
            self.choose_method(visit, Unplanned { name, plan: Arc::new(plan) }, 1, None)?;
        Ok(match chosen {
            Counting::Choice(choice) if is_from_factors(&choice.first) => choice.first.clone(),
            chosen => chosen,
        })
    }

    /// The count of a finite form by one formula or as a sum of terms, if there is such a way.
    fn by_formulas(
        &self,
        form: &NormalForm,
        only_region: Option<&Region>,
        room: &Room,
    ) -> Result<Option<Counting>> {
        let Some(region) = only_region else { return self.sum_of_terms(form, room) };
        if let Some(ranges) = region.filter.as_ranges() {
            let counter =
                Counter::new(ranges).or_else(|| Counter::of_few_lines(ranges, &region.block, None));
            return Ok(counter.map(Counting::Formula));
        }
        match &form.cells[..] {
            [cell] if form.residual.is_empty() && is_ranges_and_slopes(cell) => {
                Ok(self.count_in_wedge(region)?.map(Counting::Formula))
            }
            _ => self.sum_of_terms(form, room),
        }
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
    fn sum_of_terms(&self, form: &NormalForm, room: &Room) -> Result<Option<Counting>> {
        let signed_cells = match &form.cells[..] {
            [cell] => simpler_cells(cell),
            cells => self.inclusion_and_exclusion(cells)?,
        };
        let Some(signed_cells) = signed_cells.filter(|cells| room.take(cells.len())) else {
            return Ok(None);
        };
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
            if !are_finite(&parts) {
                return Ok(None);
            }
            if !parts.is_empty() {
                let counting =
                    self.counting_within(&term, parts, &Requirements::COUNT, room.clone())?;
                terms.push(Term { sign, counting });
            }
        }
        Ok(Some(Counting::Sum(terms)))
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

/// Such a count needs no reserve. A visit would factor the same values, and then list their triples.
fn is_from_factors(counting: &Counting) -> bool {
    match counting {
        Counting::Formula(counter) => counter.is_from_factors(),
        Counting::Sum(terms) => terms.iter().all(|term| is_from_factors(&term.counting)),
        Counting::Visit { .. } | Counting::Choice(_) => false,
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
