//! The plan: where an answer ends, and how its rows are found or counted.
//!
//! | step | in |
//! |---|---|
//! | each cell becomes regions | [`regions`] |
//! | an answer that may have no end is ended, or refused | [`ending`] |
//! | each region's access paths are priced | [`paths`] |
//! | their rows are merged, or their counts added | [`listing`], [`counting`] |
//! | an order that no path gives, or a sample, is added | [`ordering`], [`lines`], [`sampling`] |
//!
//! A [`point`] lookup skips them all. The result is a [`tree`]. Wherever a step has several ways, [`choice`] decides among them.
//!
//! **Invariant.** A plan depends only on the normal form and on what is wanted of it, and so never
//! on how a condition was spelt. Costs choose among plans that all give the same answer.

pub mod choice;
mod counting;
pub mod ending;
pub mod estimate;
mod explain;
mod lines;
mod listing;
mod ordering;
mod paths;
pub mod planner;
mod point;
pub mod regions;
pub mod sampling;
#[cfg(test)]
mod tests;
pub mod tree;

use self::choice::Way;
use self::ending::{Ending, infinite};
use self::estimate::{Estimate, too_long};
use self::ordering::no_first_angle;
pub use self::planner::Sources;
use self::planner::{Planner, Requirements, Selection};
use self::regions::{are_finite, rows_in};
use self::sampling::{Sampling, Tests};
use self::tree::{Counting, Listing};
use super::access::AccessPath;
use super::access::cost::RowOrder;
use super::order::Order;
use super::request::{Forced, Query, Slice};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};
use crate::remedy::Remedy;

/// What is wanted of a query's matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The rows themselves.
    List,
    /// How many there are.
    Count,
}

/// How a query will be answered.
#[derive(Clone)]
pub struct Plan {
    /// With the catalogue's range of N, where the answer ends with that.
    pub(super) selection: Selection,
    pub(super) slice: Slice,
    pub(super) method: Method,
    /// Why there may be other matches than those given.
    pub caveat: Option<Error>,
    /// About how many matches there are, or with a test at most.
    pub expected_rows: f64,
    /// A range that holds the N of every match, unless there is none.
    majors: Option<Span>,
    pub(super) forced: Option<Forced>,
}

#[derive(Clone)]
pub(super) enum Method {
    List(Listing),
    Sample(Box<Sampling>),
    Count(Counting),
}

impl Plan {
    /// The plan, however long it would take. [`prepare`](super::prepare) refuses what is too long.
    pub(super) fn new(query: &Query, goal: Goal, sources: Sources, clock: &Clock) -> Result<Self> {
        let forced = query.forced;
        let planner = Planner { stored: sources.stored(), clock: clock.clone(), forced };
        let (mut selection, slice) = (Selection::of(query, goal, clock)?, query.slice.clone());
        let tests = if selection.form.residual.is_empty() { Tests::None } else { Tests::Some };
        selection.form = selection.form.restated(clock)?;
        if goal == Goal::List
            && slice.sample.is_none()
            && sources.snapshot.is_none()
            && let Some(scan) = planner.point_lookup(&selection)?
        {
            let (majors, method) = (Some(scan.filter.majors()), Method::List(Listing::Scan(scan)));
            return Ok(Self {
                selection,
                slice,
                method,
                caveat: None,
                expected_rows: 1.0,
                majors,
                forced,
            });
        }
        let mut regions = planner.regions(&selection.form, &selection.requirements_for(goal))?;

        if let Some(simpler) = lines::in_papers_order(&selection, &regions) {
            selection = simpler;
            regions = planner.regions(&selection.form, &selection.requirements_for(goal))?;
        }

        let is_finite = are_finite(&regions);
        if slice.sample.is_some()
            && slice.limit.is_none()
            && !is_finite
            && sources.stored().is_none()
        {
            return Err(infinite(", so no sample can be drawn from all of it", Remedy::BoundSide));
        }
        if matches!(selection.order.first(), Order::Angle(_) | Order::NearAngle(_))
            && !is_finite
            && sources.snapshot.is_none()
        {
            return Err(no_first_angle());
        }
        let Ending { restriction, caveat } =
            Ending::decide(&regions, &selection.requirements_for(goal), sources)?;
        if let Some(restriction) = restriction {
            if restriction.field == Field::Minor {
                selection.order = selection.order.of_ties();
            }
            selection.form = selection.form.and([&restriction.to_expr()], clock)?;
            regions = planner.regions(&selection.form, &selection.requirements_for(goal))?;
        }

        let most =
            [slice.limit.as_ref().map(Int::rough), slice.sample.map(|sample| sample.size as f64)];
        let expected_rows = most.into_iter().flatten().fold(rows_in(&regions), f64::min);
        let majors = regions::majors(&regions);
        let method = match (goal, slice.sample) {
            (Goal::Count, _) => Method::Count(planner.counting(
                &selection.form,
                regions,
                &selection.requirements_for(goal),
            )?),
            (Goal::List, None) => Method::List(planner.ordered(&selection, regions)?),
            (Goal::List, Some(sample)) => {
                Method::Sample(planner.sampling(&selection, &slice, sample, tests)?.into())
            }
        };
        Ok(Self { selection, slice, method, caveat, expected_rows, majors, forced })
    }

    /// About how many rows a query has, leaving aside its tests.
    pub fn rough_rows(query: &Query, clock: &Clock) -> Result<f64> {
        Planner::of_formulas(clock.clone()).rough_rows(&query.normal_form(clock)?.restated(clock)?)
    }

    pub(super) fn estimate(&self) -> Estimate {
        match &self.method {
            Method::List(listing) => listing.estimate(),
            Method::Sample(sampling) => sampling.count.estimate(),
            Method::Count(counting) => counting.estimate(),
        }
    }

    /// The planner for what is planned anew as it runs.
    pub(super) fn planner<'a>(&self, sources: Sources<'a>, clock: &Clock) -> Planner<'a> {
        Planner { stored: sources.stored(), clock: clock.clone(), forced: self.forced }
    }

    pub(super) fn refusal(&self) -> Error {
        let (work, remedy) = match self.method {
            Method::List(_) if self.slice.limit.is_some() => ("this search", Remedy::Narrow),
            Method::List(_) => ("this search", Remedy::NarrowOrDoNotSort),
            Method::Sample(_) => ("this sample needs a count, which", Remedy::Narrow),
            Method::Count(_) => ("this count", Remedy::Narrow),
        };
        ErrorKind::Limit.because(too_long(work)).remedied_by(remedy)
    }

    /// Whether it reads every row from the catalogue.
    pub(super) fn reads_only_stored_rows(&self) -> bool {
        fn is_read(listing: &Listing) -> bool {
            match listing {
                Listing::Scan(scan) => matches!(scan.path, AccessPath::Scan(..)),
                Listing::Merge(merge) => merge.inputs.iter().all(is_read),
                _ => false,
            }
        }
        self.slice.offset.bits() == 0 && matches!(&self.method, Method::List(rows) if is_read(rows))
    }

    /// Whether the form is plainly empty, so that nothing is left to search.
    pub fn is_empty(&self) -> bool {
        self.majors.is_none()
    }
}

impl Selection {
    fn of(query: &Query, goal: Goal, clock: &Clock) -> Result<Self> {
        let (order, reverse) = match (goal, &query.order) {
            (Goal::Count, _) => (Order::PAPERS, false),
            (Goal::List, None) => (Order::PAPERS, query.reverse),
            (Goal::List, Some(order)) => (order.simplified(query.multiples), query.reverse),
        };
        let limit = query.slice.end().map(|end| end.to_word().unwrap_or(u64::MAX));
        let skipped = query.slice.offset.to_word().unwrap_or(u64::MAX);
        let wanted = query.wanted.map(|wanted| wanted.saturating_add(skipped));
        Ok(Self {
            form: query.normal_form(clock)?,
            order,
            direction: if reverse { Direction::Descending } else { Direction::Ascending },
            limit,
            wanted: limit.into_iter().chain(wanted).min(),
        })
    }

    fn requirements_for(&self, goal: Goal) -> Requirements {
        match goal {
            Goal::List => self.requirements(),
            Goal::Count => Requirements { order: RowOrder::Any, ..self.requirements() },
        }
    }
}
