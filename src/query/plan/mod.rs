//! The plan: where an answer ends, the way chosen, and what to tell the user about both.

mod choice;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use self::choice::Requirements;
use super::access::AccessPath;
use super::access::solve::Equations;
use super::region::Region;
use super::region::filter::{Filter, Residual};
use super::request::{Query, Source};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::remedy::Remedy;
use crate::store::catalogue::Snapshot;
use crate::wording::listed;

/// A search that should end is given this many times its estimate.
const GRACE: u32 = 10;

/// A survey makes this many cuts for each bit of the largest N, up to a number that takes about a
/// millisecond. It always makes that many to prove that a catalogue holds the whole region.
const CUTS_PER_BIT: usize = 25;
const MOST_CUTS: usize = 1500;

/// Up to an N of this many bits, sieving takes less than a survey.
const FEW_BITS: usize = 11;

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

impl Sources<'_> {
    pub const FORMULAS: Self = Self { source: Source::Formulas, snapshot: None };
}

/// How a query will be answered.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) filter: Filter,
    pub(super) path: AccessPath,
    /// The field that orders the answer, if the way gives another order.
    pub(super) sort_after: Option<Field>,
    pub(super) descending: bool,
    pub(super) limit: Option<u64>,
    /// How long past the timeout to go on with no match. An estimate can be far too low.
    pub(super) grace: Duration,
    /// The estimated time before any output, unless the answer streams.
    pub(super) time_to_first_row: Option<Duration>,
    /// About how many rows a condition will be put to, if all of them will.
    pub(super) candidates: u64,
    /// Whether each match must be confirmed as stored.
    pub(super) stored_only: bool,
    /// Why there may be other matches than those given.
    pub caveat: Option<Error>,
    /// About how many matches there are, or with a condition at most.
    pub expected_rows: f64,
    has_condition: bool,
    /// A range that holds the N of every match, unless there is none.
    majors: Option<Span>,
}

impl Plan {
    pub fn new(query: &Query, goal: Goal, sources: Sources, clock: &Clock) -> Result<Self> {
        let filter = Filter::new(query);
        let order = match filter.canonical(query.sort.unwrap_or(Field::Major)) {
            Field::Leg | Field::Any => Field::ShortLeg,
            Field::K if !query.multiples => Field::Major,
            field => field,
        };
        let equations = Equations::new(&filter, order).map(Arc::new);
        let mut requirements = Requirements {
            order: (goal == Goal::List).then_some(order),
            limit: query.limit,
            wanted: query.limit.into_iter().chain(query.wanted).min(),
            equations: equations.as_ref(),
        };
        let stored = sources.snapshot.filter(|_| sources.source == Source::Catalogue);
        let cuts = cuts(&filter, stored.is_some());
        let mut plan = Self {
            filter,
            path: AccessPath::Nothing,
            sort_after: None,
            descending: query.reverse && goal == Goal::List,
            limit: query.limit,
            candidates: 0,
            grace: Duration::ZERO,
            time_to_first_row: None,
            stored_only: false,
            caveat: None,
            expected_rows: 0.0,
            has_condition: !query.conditions.is_empty(),
            majors: None,
        };
        let Some(mut region) = Region::survey(&plan.filter, cuts) else { return Ok(plan) };
        if let Some(equations) = &equations
            && (!region.bounds.is_bounded() || plan.filter.is_open_in_k())
            && let Some(ends) = equations.ends(&plan.filter, clock)?
        {
            ends.iter().for_each(|(field, span)| plan.filter.require(*field, span));
            let Some(rest) = Region::survey(&plan.filter, cuts) else { return Ok(plan) };
            region = rest;
        }
        if plan.keep_finite(&region, sources, &mut requirements)? {
            let Some(rest) = Region::survey(&plan.filter, cuts) else { return Ok(plan) };
            region = rest;
        }

        region.descending = plan.descending;
        let offer = match region.bounds.is_bounded() {
            true => requirements.choose(&region, stored),
            false => requirements.choose_endless(&region, cuts),
        };
        plan.time_to_first_row = requirements.time_to_first_row(&region, &offer);
        if plan.time_to_first_row.is_some_and(|wait| wait > limits::SEARCH_TIME) {
            return Err(too_long(goal));
        }
        let time = Duration::from_nanos((offer.cost.start + offer.cost.rows) as u64);
        Ok(Self {
            sort_after: requirements.order.filter(|_| !offer.cost.in_order),
            grace: if time <= limits::SEARCH_TIME { time * GRACE } else { Duration::ZERO },
            candidates: match time <= limits::SEARCH_TIME && query.limit.is_none() {
                true => offer.path.tested_rows(&region) as u64,
                false => 0,
            },
            stored_only: stored.is_some() && !matches!(offer.path, AccessPath::Scan(..)),
            path: offer.path,
            expected_rows: query
                .limit
                .map_or(f64::MAX, |limit| limit as f64)
                .min(region.extent.rows),
            majors: Some(region.extent.majors),
            ..plan
        })
    }

    /// Ends the answer at the catalogue's edges where it must end there, or refuses it as infinite.
    /// Returns whether that changed the filter.
    fn keep_finite(
        &mut self,
        region: &Region,
        sources: Sources,
        requirements: &mut Requirements,
    ) -> Result<bool> {
        let infinite = |why: &str, remedy| {
            ErrorKind::Infinite
                .because(format!("the answer may be infinite{why}"))
                .remedied_by(remedy)
        };
        let is_open = !region.bounds.is_bounded() && sources.source != Source::Catalogue;
        if self.descending && (is_open || self.filter.is_open_in_k()) {
            return Err(ErrorKind::Infinite.because(
                "the answer may be infinite, and so has no last triple to start from; \
                 give a side, the perimeter or the area an upper bound",
            ));
        }
        if self.limit.is_none() && self.filter.is_open_in_k() {
            return Err(infinite(", as nothing bounds the multiples", Remedy::BoundMultiples));
        }
        match sources.snapshot {
            Some(snapshot) if sources.source == Source::Catalogue => {
                self.caveat = stored_rows_caveat(snapshot, &region.extent.majors);
                self.filter.require(Field::Major, &snapshot.state.coverage().majors().into());
            }
            _ if region.bounds.is_bounded() => return Ok(false),
            _ if self.limit.is_some() && requirements.order != Some(Field::Minor) => {
                return Ok(false);
            }
            _ if self.limit.is_some() && self.filter.residual.is_some() => {
                let why = ", and with a condition its least n cannot be known";
                return Err(infinite(why, Remedy::NarrowOrDoNotSort));
            }
            // The least n is shared by infinitely many triples, if by any.
            _ if self.limit.is_some() => {
                self.filter.minor = Span::only(self.filter.minor.low.clone());
                requirements.order = Some(Field::Major);
            }
            Some(Snapshot { catalogue, state }) => {
                let (last, path) = (state.coverage().major_to, catalogue.path().display());
                let why = format!(", and stops at N = {last}, where {path} ends");
                self.caveat = Some(infinite(&why, Remedy::ChooseEnd));
                self.filter.require(Field::Major, &(1..=last).into());
            }
            None => return Err(infinite("", Remedy::Bound)),
        }
        Ok(true)
    }

    /// Whether the region is plainly empty, so that nothing is left to search.
    pub fn is_empty(&self) -> bool {
        self.majors.is_none()
    }

    /// Whether nothing will show until every candidate has been visited.
    pub fn visits_all_first(&self) -> bool {
        let is_one_step = match &self.path {
            AccessPath::Factor(_, values) => values.is_single(),
            path => matches!(path, AccessPath::Count(_) | AccessPath::Nothing),
        };
        self.time_to_first_row.is_some() && !is_one_step
    }

    /// The way chosen, and why the catalogue is used or not.
    pub fn explained(&self, sources: Sources) -> String {
        let why = match (&self.majors, sources.source, sources.snapshot) {
            (None, ..) if self.caveat.is_some() => {
                "nothing in the catalogue's range passes all the filters".to_owned()
            }
            (None, ..) => "no triple passes all the filters".to_owned(),
            (_, Source::Formulas, _) => "only the formulas were asked for".to_owned(),
            (_, Source::Catalogue, _) => "only stored rows were asked for".to_owned(),
            (_, _, None) => "there is no catalogue".to_owned(),
            (Some(majors), _, Some(Snapshot { state, .. })) => {
                let held = Span::from(state.coverage().majors());
                match state.doubt() {
                    Some(doubt) => format!("the catalogue may have been edited, as {doubt}"),
                    None if held.holds(majors) => format!(
                        "the catalogue holds all of N = {majors}, where the answer lies, \
                         but the formulas need no reading"
                    ),
                    None => format!(
                        "a match may have N = {majors}, and the catalogue holds only N = {held}"
                    ),
                }
            }
        };
        let ranges =
            self.filter.ranges.each.iter().filter(|_| self.has_condition && !self.is_empty());
        let ranges = listed(ranges.map(|(field, span)| format!("{field} = {span}")));
        let within = if ranges.is_empty() { ranges } else { format!("\nwith: {ranges}") };
        format!("plan: {self}{within}\nwhy:  {why}")
    }
}

fn cuts(filter: &Filter, for_stored_rows: bool) -> usize {
    // One factorisation of a machine word costs less than a survey.
    let is_one_word = |(field, span): &(Field, Span)| {
        span.is_single() && span.low.bits() <= 64 && field.has_inverse()
    };
    match filter.majors().high.map(|major| major.bits() as usize) {
        _ if filter.ranges.each.iter().any(is_one_word) => 0,
        _ if for_stored_rows => MOST_CUTS,
        Some(..=FEW_BITS) => 0,
        bits => MOST_CUTS.min(CUTS_PER_BIT * bits.unwrap_or(FEW_BITS)),
    }
}

/// Why stored rows may not be all the matches, whose N lie within `majors`.
fn stored_rows_caveat(Snapshot { catalogue, state }: Snapshot, majors: &Span) -> Option<Error> {
    let held = Span::from(state.coverage().majors());
    let caveat = match state.doubt() {
        _ if !held.holds(majors) => ErrorKind::NotStored.because(format!(
            "these are stored rows only, and there may be others outside N = {held}"
        )),
        doubt => {
            let path = catalogue.path().display();
            ErrorKind::Damaged.because(format!("rows of {path} may be missing, as {}", doubt?))
        }
    };
    Some(caveat.remedied_by(Remedy::AnySource))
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

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path)?;
        if let Some(Residual { early, late, .. }) = self.filter.residual.as_deref() {
            let when = match (early, late) {
                (Some(_), Some(_)) => ", in part after working out n",
                (None, _) => " after working out n",
                _ => "",
            };
            write!(f, ", testing the condition in blocks{when}")?;
        }
        if self.stored_only {
            write!(f, ", confirming each match in the catalogue")?;
        }
        match self.sort_after {
            Some(Field::Major) => write!(f, ", then sort into the paper's order")?,
            Some(field) => write!(f, ", then sort by {field}")?,
            None => {}
        }
        f.write_str(if self.descending { ", from the far end" } else { "" })
    }
}
