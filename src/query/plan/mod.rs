//! The plan: where an answer ends, and how its rows are found or counted.
//!
//! | step | in |
//! |---|---|
//! | each cell becomes regions | [`regions`] |
//! | an answer that may have no end is ended, or refused | [`ending`] |
//! | each region gets its cheapest access path | [`choice`] |
//! | their rows are merged, or their counts added | [`listing`], [`counting`] |
//!
//! **Invariant.** A plan depends only on the normal form and on what is wanted of it, and so never
//! on how a condition was spelt. Costs choose among plans that all give the same answer.

mod choice;
pub mod counting;
mod ending;
mod explain;
pub mod listing;
mod regions;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use self::choice::{Requirements, ScanPlan};
use self::counting::Sum;
use self::ending::Ending;
use self::listing::Listing;
pub use self::regions::Planner;
use super::access::AccessPath;
use super::request::{Query, Source};
use crate::clock::Clock;
use crate::condition::normal::NormalForm;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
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
    pub(super) form: NormalForm,
    pub(super) method: Method,
    pub(super) limit: Option<u64>,
    /// Why there may be other matches than those given.
    pub caveat: Option<Error>,
    /// About how many matches there are, or with a test at most.
    pub expected_rows: f64,
    /// A range that holds the N of every match, unless there is none.
    majors: Option<Span>,
}

#[derive(Clone, Debug)]
pub(super) enum Method {
    List(Listing),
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
        let planner = Planner { stored: sources.stored(), clock };
        let mut form = query.normal_form(clock)?;
        let mut requirements = Requirements::of(query, goal);
        let mut regions = planner.regions(&form, &requirements)?;

        let Ending { restriction, caveat } = Ending::decide(&regions, &requirements, sources)?;
        if let Some(restriction) = restriction {
            if restriction.field == Field::Minor {
                requirements.order = Some(Field::Major);
            }
            form = form.and([&restriction.to_expr()], clock)?;
            regions = planner.regions(&form, &requirements)?;
        }

        let rows: f64 = regions.iter().map(|part| part.region.extent.rows).sum();
        let majors = regions::majors(&regions);
        let method = match goal {
            Goal::List => Method::List(planner.listing(&form, regions, &requirements)?),
            Goal::Count => Method::Count(planner.sum(&form, regions, &requirements)?),
        };
        let expected_rows = query.limit.map_or(rows, |limit| rows.min(limit as f64));
        let plan = Self { form, method, limit: query.limit, caveat, expected_rows, majors };
        if plan.estimate().time_to_first_row.is_some_and(|wait| wait > limits::SEARCH_TIME) {
            return Err(too_long(goal));
        }
        Ok(plan)
    }

    /// About how many rows a query has, leaving aside its tests.
    pub fn rough_rows(query: &Query, clock: &Clock) -> Result<f64> {
        Planner { stored: None, clock }.rough_rows(&query.normal_form(clock)?)
    }

    pub(super) fn estimate(&self) -> Estimate {
        match &self.method {
            Method::List(listing) => listing.estimate(),
            Method::Count(sum) => sum.estimate(),
        }
    }

    /// Whether it reads every row from the catalogue.
    pub(super) fn reads_only_stored_rows(&self) -> bool {
        let is_read = |scan: &ScanPlan| matches!(scan.path, AccessPath::Scan(..));
        matches!(&self.method, Method::List(listing) if listing.scans.iter().all(is_read))
    }

    /// Whether the form is plainly empty, so that nothing is left to search.
    pub fn is_empty(&self) -> bool {
        self.majors.is_none()
    }
}

impl Requirements {
    fn of(query: &Query, goal: Goal) -> Self {
        let order = query.sort.unwrap_or(Field::Major);
        Self {
            order: (goal == Goal::List).then(|| sorts_like(order, query.multiples)),
            direction: match goal == Goal::List && query.reverse {
                true => Direction::Descending,
                false => Direction::Ascending,
            },
            limit: query.limit,
            wanted: query.limit.into_iter().chain(query.wanted).min(),
        }
    }
}

/// The field that sorts the same way as this one, and that constraints call by name.
pub fn sorts_like(field: Field, multiples: bool) -> Field {
    match field {
        Field::S => Field::Major,
        Field::GnomonSide => Field::Z,
        Field::Leg | Field::Any => Field::ShortLeg,
        Field::Inradius | Field::K if !multiples => Field::Major,
        Field::T1 if !multiples => Field::L,
        Field::T2 if !multiples => Field::T,
        _ => field,
    }
}

fn too_long(goal: Goal) -> Error {
    let minutes = limits::SEARCH_TIME.as_secs() / 60;
    let (work, remedy) = match goal {
        Goal::List => ("search", Remedy::NarrowOrDoNotSort),
        Goal::Count => ("count", Remedy::Narrow),
    };
    let cause = format!("this {work} would take longer than the limit of {minutes} minutes");
    ErrorKind::Limit.because(cause).remedied_by(remedy)
}
