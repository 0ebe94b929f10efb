//! The plan: where an answer ends, and how its rows are found or counted.
//!
//! | step | in |
//! |---|---|
//! | each cell becomes regions | [`regions`] |
//! | an answer that may have no end is ended, or refused | [`ending`] |
//! | each region gets its cheapest access path | [`paths`] |
//! | their rows are merged, or their counts added | [`listing`], [`counting`] |
//! | an order that no path gives, or a sample, is added | [`ordering`], [`sampling`] |
//!
//! **Invariant.** A plan depends only on the normal form and on what is wanted of it, and so never
//! on how a condition was spelt. Costs choose among plans that all give the same answer.

pub mod counting;
pub mod ending;
mod explain;
pub mod listing;
pub mod ordering;
mod paths;
mod regions;
pub mod sampling;
#[cfg(test)]
mod tests;

use std::time::Duration;

use self::counting::Sum;
use self::ending::{Ending, infinite};
use self::ordering::{Ordered, Selection, no_first_angle};
pub use self::paths::{Requirements, ScanPlan};
pub use self::regions::Planner;
use self::sampling::Sampling;
use super::access::AccessPath;
use super::access::cost::RowOrder;
use super::order::Order;
use super::request::{Query, Slice, Source};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};
use crate::remedy::Remedy;
use crate::store::catalogue::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    List,
    Count,
}

/// What a plan can draw on.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub source: Source,
    pub snapshot: Option<Snapshot<'a>>,
}

impl<'a> Sources<'a> {
    pub const FORMULAS: Self = Self { source: Source::Formulas, snapshot: None };

    /// The catalogue, if only its rows are wanted.
    pub fn stored(self) -> Option<Snapshot<'a>> {
        self.snapshot.filter(|_| self.source == Source::Catalogue)
    }
}

/// How a query will be answered.
#[derive(Clone, Debug)]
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
}

#[derive(Clone, Debug)]
pub(super) enum Method {
    List(Ordered),
    Sample(Box<Sampling>),
    Count(Sum),
}

/// What a plan is expected to take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    /// Nanoseconds for the rows that will probably be read. Plans are compared by this.
    pub price: f64,
    /// Nanoseconds for all the rows.
    pub whole: f64,
    /// The time before any output, unless the answer streams.
    pub time_to_first_row: Option<Duration>,
    /// Whether that time goes on visiting every candidate.
    pub visits_all_first: bool,
    /// The rows that will be put to a test.
    pub tested_rows: f64,
}

impl Estimate {
    fn is_too_long(&self) -> bool {
        self.time_to_first_row.is_some_and(|wait| wait > limits::SEARCH_TIME)
    }
}

impl std::iter::Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(estimates: I) -> Self {
        estimates.fold(Self::default(), |all, one| Self {
            price: all.price + one.price,
            whole: all.whole + one.whole,
            time_to_first_row: match (all.time_to_first_row, one.time_to_first_row) {
                (Some(first), Some(second)) => Some(first.saturating_add(second)),
                (first, second) => first.or(second),
            },
            visits_all_first: all.visits_all_first || one.visits_all_first,
            tested_rows: all.tested_rows + one.tested_rows,
        })
    }
}

impl Plan {
    pub fn new(query: &Query, goal: Goal, sources: Sources, clock: &Clock) -> Result<Self> {
        let planner = Planner { stored: sources.stored(), clock: clock.clone() };
        let (mut selection, slice) = (Selection::of(query, goal, clock)?, query.slice.clone());
        let mut regions = planner.regions(&selection.form, &selection.requirements_for(goal))?;

        let is_finite = regions.iter().all(|part| part.region.is_finite());
        if slice.sample.is_some()
            && slice.limit.is_none()
            && !is_finite
            && sources.stored().is_none()
        {
            return Err(infinite(", so no sample can be drawn from all of it", Remedy::BoundSide));
        }
        if matches!(selection.order, Order::Angle(_) | Order::NearAngle(_))
            && !is_finite
            && sources.snapshot.is_none()
        {
            return Err(no_first_angle());
        }
        let Ending { restriction, caveat } =
            Ending::decide(&regions, &selection.requirements_for(goal), sources)?;
        if let Some(restriction) = restriction {
            if restriction.field == Field::Minor {
                selection.order = Order::PAPERS;
            }
            selection.form = selection.form.and([&restriction.to_expr()], clock)?;
            regions = planner.regions(&selection.form, &selection.requirements_for(goal))?;
        }

        let matches: f64 = regions.iter().map(|part| part.region.rows()).sum();
        let most =
            [slice.limit.as_ref().map(Int::rough), slice.sample.map(|sample| sample.size as f64)];
        let expected_rows = most.into_iter().flatten().fold(matches, f64::min);
        let majors = regions::majors(&regions);
        let method = match (goal, slice.sample) {
            (Goal::Count, _) => Method::Count(planner.sum(
                &selection.form,
                regions,
                &selection.requirements_for(goal),
            )?),
            (Goal::List, None) => Method::List(planner.ordered(&selection, regions)?),
            (Goal::List, Some(sample)) => {
                Method::Sample(planner.sampling(&selection, &slice, sample)?.into())
            }
        };
        let plan = Self { selection, slice, method, caveat, expected_rows, majors };
        if plan.estimate().is_too_long() {
            return Err(plan.refusal());
        }
        Ok(plan)
    }

    /// About how many rows a query has, leaving aside its tests.
    pub fn rough_rows(query: &Query, clock: &Clock) -> Result<f64> {
        Planner { stored: None, clock: clock.clone() }.rough_rows(&query.normal_form(clock)?)
    }

    pub(super) fn estimate(&self) -> Estimate {
        match &self.method {
            Method::List(listing) => listing.estimate(),
            Method::Sample(sampling) => sampling.estimate(),
            Method::Count(sum) => sum.estimate(),
        }
    }

    fn refusal(&self) -> Error {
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
        let is_read = |scan: &ScanPlan| matches!(scan.path, AccessPath::Scan(..));
        matches!(&self.method, Method::List(Ordered::Listed(listing)) if self.slice.offset.bits() == 0 && listing.scans.iter().all(is_read))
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

/// The refusal of some work whose estimate is past the limit.
pub fn too_long(work: &str) -> String {
    let minutes = limits::SEARCH_TIME.as_secs() / 60;
    format!("{work} would take longer than the limit of {minutes} minutes")
}
