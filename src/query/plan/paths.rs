//! The access path for one region, chosen by estimated cost.
//!
//! **Invariant.** Every path on offer is complete by itself, so a poor estimate costs only time.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;

use super::Estimate;
use super::regions::{Part, Planner};
use crate::clock::Clock;
use crate::error::Result;
use crate::limits;
use crate::math::field::Field;
use crate::math::span::{Direction, Span};
use crate::query::access::cost::{Cost, RowOrder};
use crate::query::access::{AccessPath, CostedPath, angle};
use crate::query::region::Region;
use crate::query::region::filter::Filter;

/// A long stream is judged by its first rows, so that it starts promptly.
const ROWS_JUDGED: f64 = 1e7;

/// The least nanoseconds in which a match can be met.
const VISIT_COST: f64 = 10.0;

/// A test is presumed to pass one row in so many, after a barren stretch. That is about as many
/// rows as factoring gives in a second, so a slower path is taken only where it saves that long.
const RARITY: f64 = 100.0;
const BARREN_ROWS: f64 = 3e5;

/// The most nanoseconds that it takes to reach one solution.
const SOLUTION_COST: f64 = 1e5;

/// Equations that take under so many nanoseconds have few enough solutions to sort.
const SORTABLE_COST: f64 = 2e8;

/// A wedge with a smaller share of the rows is sooner walked than tested for.
const THIN_WEDGE: f64 = 1e-3;

/// What is wanted of the rows.
#[derive(Clone, Copy, Debug)]
pub struct Requirements {
    pub order: RowOrder,
    pub direction: Direction,
    pub limit: Option<u64>,
    /// The rows that will probably be read, which are at most the limit.
    pub wanted: Option<u64>,
}

impl Requirements {
    pub const COUNT: Self =
        Self { order: RowOrder::Any, direction: Direction::Ascending, limit: None, wanted: None };

    /// Whether it has to be known if the rows end, before the first can be given.
    pub fn needs_an_end(&self) -> bool {
        self.limit.is_none()
            || self.direction.is_descending()
            || self.order == RowOrder::By(Field::Minor)
    }
}

/// How one region's rows are found.
#[derive(Clone, Debug)]
pub struct ScanPlan {
    pub filter: Filter,
    pub path: AccessPath,
    /// The field that orders the answer, if the path gives another order.
    pub sort_after: Option<Field>,
    pub estimate: Estimate,
}

impl Planner<'_> {
    /// The cheapest scan of a region.
    pub fn scan(&self, part: Part, requirements: &Requirements) -> Result<ScanPlan> {
        let choice = Choice { part: &part, requirements };
        let region = &part.region;
        let costed = match self.stored {
            _ if !region.block.is_bounded() => choice.through_first_stretch(&self.clock)?,
            Some(snapshot) => {
                choice.cheapest(CostedPath::scans(region, requirements.order, snapshot))
            }
            None => {
                let mut paths = CostedPath::formulas(region, requirements.order);
                paths.extend(choice.solving());
                paths.extend(choice.walking());
                choice.cheapest(paths)
            }
        };
        let estimate = choice.estimate(&costed);
        let sort_after = requirements.order.field().filter(|_| !costed.cost.in_order);
        Ok(ScanPlan { filter: part.region.filter, path: costed.path, sort_after, estimate })
    }

    /// The scan of a bounded region that gives its angles going one way.
    pub fn walk(&self, part: Part, angles: Direction, requirements: &Requirements) -> ScanPlan {
        let mut costed = CostedPath::walk(&part.region, angles);
        costed.cost.in_order = true;
        let estimate = Choice { part: &part, requirements }.estimate(&costed);
        ScanPlan { filter: part.region.filter, path: costed.path, sort_after: None, estimate }
    }
}

struct Choice<'a> {
    part: &'a Part,
    requirements: &'a Requirements,
}

impl Choice<'_> {
    fn has_tests(&self) -> bool {
        self.part.region.filter.tests.is_some()
    }

    fn solving(&self) -> Option<CostedPath> {
        let (region, equations) = (&self.part.region, self.part.equations.as_ref()?);
        let mut costed = CostedPath::solve(region, self.requirements.order, equations)?;
        // Most solutions of a test's equations are matches, so a few of those come soon.
        if let Some(wanted) = self.requirements.wanted
            && costed.cost.in_order
            && self.has_tests()
        {
            costed.cost.rest = costed.cost.rest.min(wanted as f64 * SOLUTION_COST);
        }
        Some(costed)
    }

    /// The two walks through a bounded region's wedge, if it has one.
    fn walking(&self) -> Vec<CostedPath> {
        if self.part.region.wedge.is_none() {
            return Vec::new();
        }
        let mut by_angle = CostedPath::walk(&self.part.region, Direction::Ascending);
        by_angle.cost.in_order = self.requirements.order == RowOrder::Any;
        [by_angle].into_iter().chain(self.walking_by_size()).collect()
    }

    fn walking_by_size(&self) -> Option<CostedPath> {
        let (region, order) =
            (&self.part.region, self.requirements.order.field().unwrap_or(Field::Major));
        let wedge = region.wedge.as_ref()?;
        let mut cost = angle::cost_by_size(region, wedge, order)?;
        let wanted = self.requirements.wanted.map_or(f64::MAX, |wanted| 2.0 * wanted as f64);
        if wanted.min(angle::pairs_met(region)) > angle::MOST_CONES as f64 {
            cost.start += limits::SEARCH_TIME.as_nanos() as f64;
        }
        Some(CostedPath { path: AccessPath::WalkBySize(Arc::clone(wedge), order), cost })
    }

    /// The best path through a region with no end, which is that through its first stretch.
    fn through_first_stretch(&self, clock: &Clock) -> Result<CostedPath> {
        let Part { region, equations } = self.part;
        let (filter, field) =
            (&region.filter, self.requirements.order.field().unwrap_or(Field::Major));
        let cost = Cost { start: 0.0, rest: f64::INFINITY, in_order: true };
        // No window of differences is bounded unless t or l is.
        let is_open = region.block.t.high.is_none() && region.block.l.high.is_none();
        if let Some(equations) = equations
            && (equations.are_few() || field == Field::LegDifference && is_open)
        {
            return Ok(CostedPath { path: AccessPath::Solve(Arc::clone(equations), field), cost });
        }
        if region.wedge_share < THIN_WEDGE
            && let Some(by_size) = self.walking_by_size()
            && by_size.cost.start < BARREN_ROWS / region.wedge_share
        {
            return Ok(CostedPath { path: by_size.path, cost });
        }
        let values = filter.span(field);
        let candidates = BigUint::from(self.candidates().unwrap_or(0.0) as u128);
        let end = &values.low * 2u32 + candidates * 10u32 + 1000u32;
        let stretch = Region::survey(filter.and(field, &Span::up_to(end)), region.cuts, clock)?;
        let best = stretch.filter(|stretch| stretch.block.is_bounded()).map(|stretch| {
            let mut paths = CostedPath::formulas(&stretch, RowOrder::By(field));
            paths.retain(|costed| costed.cost.in_order);
            let part = Part { region: stretch, equations: equations.clone() };
            Choice { part: &part, ..*self }.cheapest(paths).path
        });
        let path = match best {
            Some(AccessPath::Sieve(majors)) if field == Field::Major => {
                AccessPath::Sieve(Span::new(majors.low, None))
            }
            // A stretch that the survey has shortened is cheap to factor, but the next may not be.
            Some(AccessPath::Factor(by, first))
                if by == field && (by == Field::Major || first.low == values.low) =>
            {
                AccessPath::Factor(field, Span::new(first.low, values.high.clone()))
            }
            _ => AccessPath::Sweep(field),
        };
        Ok(CostedPath { path, cost })
    }

    fn cheapest(&self, mut paths: Vec<CostedPath>) -> CostedPath {
        let (region, order) = (&self.part.region, self.requirements.order);
        // A sort can drop what is past the limit, but a test has to see every row.
        let rows_held = match self.requirements.limit {
            Some(limit) if !self.has_tests() => region.extent.rows.min(limit as f64),
            _ => region.rows(),
        };
        let mut rows_judged = f64::MAX;
        // What cannot be sorted in memory must come in order. The sweep can, but for an order by n.
        if rows_held > limits::HELD as f64 / 2.0 && order.field_to_follow().is_some() {
            let is_short = |costed: &CostedPath| {
                matches!(costed.path, AccessPath::Solve(..)) && costed.cost.rest < SORTABLE_COST
            };
            paths.retain(|costed| costed.cost.in_order || is_short(costed));
            if !self.has_tests() {
                rows_judged = ROWS_JUDGED;
            }
        }
        let price = |costed: &CostedPath| self.price(costed.cost, rows_judged);
        let best = paths.into_iter().min_by(|a, b| price(a).total_cmp(&price(b)));
        best.unwrap_or_else(|| CostedPath::sweep(region, order))
    }

    /// How many of the region's rows will probably be looked at, unless it is all of them.
    fn candidates(&self) -> Option<f64> {
        let wanted = self.requirements.wanted? as f64;
        if !self.has_tests() {
            return Some(wanted);
        }
        self.part
            .equations
            .is_none()
            .then_some((wanted * RARITY + BARREN_ROWS) / self.part.region.wedge_share)
    }

    /// The cost of the rows wanted, or of the first so many.
    fn price(&self, cost: Cost, most_rows: f64) -> f64 {
        let Region { extent, filter, .. } = &self.part.region;
        let wanted = self.candidates().unwrap_or(f64::MAX).min(most_rows).min(extent.rows);
        // Unless the order separates them, one primitive's multiples come all at once.
        let are_apart =
            self.requirements.order.field().is_some_and(|order| filter.grows_with_k(order));
        let least = if are_apart { 0.0 } else { 1.0 / (extent.primitives + 1.0) };
        let share = ((wanted + 1.0) / (extent.rows + 1.0)).max(least);
        cost.start + cost.rest * if cost.in_order { share } else { 1.0 }
    }

    fn estimate(&self, CostedPath { path, cost }: &CostedPath) -> Estimate {
        let time_to_first_row = self.time_to_first_row(cost);
        let is_one_step = matches!(path, AccessPath::Factor(_, values) if values.is_single());
        Estimate {
            price: self.price(*cost, f64::MAX),
            whole: cost.start + cost.rest,
            time_to_first_row,
            visits_all_first: time_to_first_row.is_some() && !is_one_step,
            tested_rows: path.tested_rows(&self.part.region),
        }
    }

    /// The estimated time of a count or a sort, which shows nothing until it is done.
    fn time_to_first_row(&self, cost: &Cost) -> Option<Duration> {
        let whole = cost.start + cost.rest;
        let nanoseconds = match (self.requirements.order.field(), self.requirements.limit) {
            (Some(_), _) if cost.in_order => return None,
            // It is not known when a test will have met the limit.
            (None, Some(_)) if self.has_tests() => return None,
            // One primitive with multiples that never end meets any limit.
            (None, Some(_)) if self.part.region.filter.is_open_in_k() => return None,
            (None, Some(limit)) => whole.min(limit as f64 * VISIT_COST),
            _ => whole,
        };
        Some(Duration::from_nanos(nanoseconds as u64))
    }
}
