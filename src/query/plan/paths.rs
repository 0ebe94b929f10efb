//! The access paths for one region, each with its estimate, and the best first.
//!
//! **Invariant.** Every path on offer is complete by itself, so a poor estimate costs only time.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;

use super::estimate::{Estimate, duration};
use super::planner::{Planner, Requirements};
use super::regions::Part;
use super::tree::{Listing, ScanPlan};
use crate::clock::Clock;
use crate::error::Result;
use crate::limits;
use crate::math::field::Field;
use crate::math::span::{Direction, Span};
use crate::query::access::cost::{Cost, RowOrder};
use crate::query::access::solve::Equations;
use crate::query::access::{AccessPath, CostedPath, angle};
use crate::query::region::Region;
use crate::query::region::filter::Filter;

/// A long stream is judged by its first rows, so that it starts promptly.
const ROWS_JUDGED: f64 = 1e7;

/// The least nanoseconds in which a match can be met.
const VISIT_COST: f64 = 10.0;

/// A test is presumed to pass one row in so many, after so many that all fail. No trial can tell which of
/// two ways is nearer to a rare match, so the one that tests rows faster should start.
const RARITY: f64 = 100.0;
const ROWS_BEFORE_A_MATCH: f64 = 3e5;

/// The most nanoseconds that it takes to reach one solution.
const SOLUTION_COST: f64 = 1e5;

impl Planner<'_> {
    /// The scan of a region.
    pub fn scan(&self, part: Part, requirements: &Requirements) -> Result<Listing> {
        let pricing = Pricing::of(&part, requirements);
        let mut offers = match self.stored {
            _ if pricing.is_endless => pricing.through_first_stretch(&self.clock)?,
            Some(snapshot) => {
                pricing.offers(CostedPath::scans(&part.region, requirements.order, snapshot))
            }
            None => pricing.offers(pricing.formulas()),
        };
        offers.retain(|offer| offer.estimate.price.is_finite());
        // The sweep serves wherever no other path does.
        if offers.iter().all(|offer| offer.may_overflow) {
            offers.push(pricing.offer(CostedPath::sweep(&part.region, requirements.order)));
        }
        offers.sort_by(|a, b| a.may_overflow.cmp(&b.may_overflow).then(a.rank.total_cmp(&b.rank)));
        let filter = Arc::new(part.region.filter);
        let best = offers.remove(0).into_scan(&filter, requirements);
        let others = offers.into_iter().map(|offer| offer.into_scan(&filter, requirements));
        Ok(self.choose_path(best, others.collect(), requirements.wanted))
    }

    /// The scan of a bounded region that gives its angles going one way.
    pub fn walk(&self, part: Part, angles: Direction, requirements: &Requirements) -> Listing {
        let mut costed = CostedPath::walk(&part.region, angles);
        costed.cost.in_order = true;
        let offer = Pricing::of(&part, requirements).offer(costed);
        offer.into_scan(&Arc::new(part.region.filter), requirements)
    }
}

/// A path, priced for what is asked of it.
struct Offer {
    path: AccessPath,
    sort_after: Option<Field>,
    first_key: Option<BigUint>,
    estimate: Estimate,
    /// The price that it is ranked by.
    rank: f64,
    /// Whether it needs a sort that may not fit in memory. Such paths come last.
    may_overflow: bool,
}

impl Offer {
    fn into_scan(self, filter: &Arc<Filter>, requirements: &Requirements) -> Listing {
        Listing::Scan(ScanPlan {
            filter: Arc::clone(filter),
            path: self.path,
            requirements: *requirements,
            sort_after: self.sort_after,
            first_key: self.first_key,
            estimate: self.estimate,
        })
    }
}

#[derive(Clone, Copy)]
struct Pricing<'a> {
    region: &'a Region,
    equations: Option<&'a Arc<Equations>>,
    requirements: &'a Requirements,
    /// Whether the paths go on for ever, though `region` may be just the first stretch of theirs.
    is_endless: bool,
}

impl<'a> Pricing<'a> {
    fn of(Part { region, equations }: &'a Part, requirements: &'a Requirements) -> Self {
        let is_endless = !region.block.is_bounded();
        Self { region, equations: equations.as_ref(), requirements, is_endless }
    }

    fn has_tests(&self) -> bool {
        self.region.filter.tests.is_some()
    }

    /// The field that the rows are to come by. A count goes in the paper's order, if it needs one.
    fn field(&self) -> Field {
        self.requirements.order.field().unwrap_or(Field::Major)
    }

    /// Every path through a bounded region that needs no catalogue.
    fn formulas(&self) -> Vec<CostedPath> {
        let mut paths = CostedPath::formulas(self.region, self.requirements.order);
        paths.extend(self.solving());
        if self.region.wedge.is_some() {
            let mut by_angle = CostedPath::walk(self.region, Direction::Ascending);
            by_angle.cost.in_order = self.requirements.order == RowOrder::Any;
            paths.push(by_angle);
            paths.extend(self.walking_by_size());
        }
        paths
    }

    fn solving(&self) -> Option<CostedPath> {
        let mut costed = CostedPath::solve(self.region, self.requirements.order, self.equations?)?;
        // Most solutions of a test's equations are matches, so a few of those come soon.
        if let Some(wanted) = self.requirements.wanted
            && costed.cost.in_order
            && self.has_tests()
        {
            costed.cost.rest = costed.cost.rest.min(wanted as f64 * SOLUTION_COST);
        }
        Some(costed)
    }

    fn walking_by_size(&self) -> Option<CostedPath> {
        let (region, wedge) = (self.region, self.region.wedge.as_ref()?);
        let mut cost = angle::cost_by_size(region, wedge, self.field())?;
        let wanted = self.requirements.wanted.map_or(f64::MAX, |wanted| 2.0 * wanted as f64);
        if wanted.min(angle::pairs_met(region)) > angle::MOST_CONES as f64 {
            cost.start += limits::SEARCH_TIME.as_nanos() as f64;
        }
        Some(CostedPath { path: AccessPath::WalkBySize(Arc::clone(wedge), self.field()), cost })
    }

    /// The paths through a region with no end. Those that search the plane are priced on its *first
    /// stretch*: the part at the start of the order that is presumed to hold the rows wanted.
    fn through_first_stretch(&self, clock: &Clock) -> Result<Vec<Offer>> {
        let (field, values) = (self.field(), self.region.filter.span(self.field()));
        let at_price = |path, start| {
            self.offer(CostedPath { path, cost: Cost { start, rest: 0.0, in_order: true } })
        };
        let mut offers = Vec::new();
        if let Some(equations) = self.equations.filter(|own| own.can_be_merged_by(field)) {
            let solutions = self.requirements.wanted.unwrap_or(1) as f64;
            let price = equations.start_cost(field) + solutions * SOLUTION_COST;
            offers.push(at_price(AccessPath::Solve(Arc::clone(equations), field), price));
        }
        // The solutions of a few equations are too sparse for any stretch to be presumed to hold them.
        let mut price_of_sweep = limits::SEARCH_TIME.as_nanos() as f64;
        if !self.equations.is_some_and(|equations| equations.are_few()) {
            let candidates = BigUint::from(self.candidates().unwrap_or(0.0) as u128);
            let end = &values.low * 2u32 + candidates * 10u32 + 1000u32;
            match self.region.within(field, &Span::up_to(end), clock)? {
                Some(stretch) if stretch.block.is_bounded() => {
                    offers.extend(Pricing { region: &stretch, ..*self }.going_on(values));
                    return Ok(offers);
                }
                Some(_) => {}
                // The sweep crosses a gap in one step.
                None => price_of_sweep = 0.0,
            }
        }
        offers.push(at_price(AccessPath::Sweep(field), price_of_sweep));
        offers.extend(self.walking_by_size().map(|walk| at_price(walk.path, walk.cost.start)));
        Ok(offers)
    }

    /// The paths through a first stretch that can go on through all these values of the order's field.
    fn going_on(&self, values: &Span) -> Vec<Offer> {
        let field = self.field();
        let onward = |first: Span| Span::new(first.low, values.high.clone());
        let mut offers = Vec::from_iter(self.walking_by_size().map(|walk| self.offer(walk)));
        for CostedPath { path, cost } in CostedPath::each_formula(self.region, RowOrder::By(field))
        {
            let path = match path {
                AccessPath::Sieve(majors) if field == Field::Major => {
                    AccessPath::Sieve(onward(majors))
                }
                AccessPath::Factor(by, first) if by == field => {
                    AccessPath::Factor(by, onward(first))
                }
                AccessPath::Sweep(_) => path,
                _ => continue,
            };
            offers.push(self.offer(CostedPath { path, cost }));
        }
        offers
    }

    fn offers(&self, paths: Vec<CostedPath>) -> Vec<Offer> {
        paths.into_iter().map(|costed| self.offer(costed)).collect()
    }

    fn offer(&self, CostedPath { path, cost }: CostedPath) -> Offer {
        let time_to_first_row = self.time_to_first_row(&cost);
        let is_one_step = matches!(&path, AccessPath::Factor(_, values) if values.is_single());
        let estimate = Estimate {
            price: self.price(cost, f64::MAX),
            whole: cost.start + cost.rest,
            is_endless: self.is_endless,
            is_firm: path.takes_every_value()
                && (!cost.in_order || self.requirements.wanted.is_none()),
            time_to_first_row,
            visits_all_first: time_to_first_row.is_some() && !is_one_step,
            tested_rows: path.tested_rows(self.region),
        };
        let must_stream = self.must_stream();
        let is_long_stream = must_stream && !self.has_tests();
        let rank = if is_long_stream { self.price(cost, ROWS_JUDGED) } else { estimate.price };
        let may_overflow = must_stream && !cost.in_order;
        let sort_after = self.requirements.order.field().filter(|_| !cost.in_order);
        let keys =
            sort_after.filter(|by| *by != Field::Minor).and_then(|by| self.region.values(by));
        let first_key = keys.and_then(|mut keys| keys.pop(self.requirements.direction));
        Offer { path, sort_after, first_key, estimate, rank, may_overflow }
    }

    /// Whether the rows may be too many to sort, in an order that some path gives.
    fn must_stream(&self) -> bool {
        // A sort drops what is past the limit.
        let limit = self.requirements.limit.map_or(f64::MAX, |limit| limit as f64);
        let rows_held = self.region.rows().min(limit);
        rows_held > limits::HELD as f64 / 2.0 && self.requirements.order.field_to_follow().is_some()
    }

    /// How many of the region's rows will probably be looked at, unless it is all of them.
    fn candidates(&self) -> Option<f64> {
        let wanted = self.requirements.wanted? as f64;
        if !self.has_tests() {
            return Some(wanted);
        }
        let are_sparse = self.equations.is_some_and(|equations| equations.are_few());
        (!are_sparse).then_some((wanted * RARITY + ROWS_BEFORE_A_MATCH) / self.region.wedge_share)
    }

    /// The cost of the rows wanted, or of the first so many.
    fn price(&self, cost: Cost, most_rows: f64) -> f64 {
        let Region { extent, filter, .. } = self.region;
        let wanted = self.candidates().unwrap_or(f64::MAX).min(most_rows).min(extent.rows);
        // Unless the order separates them, one primitive's multiples come all at once.
        let are_apart = self.requirements.order.field().is_some_and(|by| filter.grows_with_k(by));
        let least = if are_apart { 0.0 } else { 1.0 / (extent.primitives + 1.0) };
        let share = ((wanted + 1.0) / (extent.rows + 1.0)).max(least);
        cost.start + cost.rest * if cost.in_order { share } else { 1.0 }
    }

    /// The estimated time of a count or a sort, which shows nothing until it is done.
    fn time_to_first_row(&self, cost: &Cost) -> Option<Duration> {
        let whole = if self.is_endless { f64::INFINITY } else { cost.start + cost.rest };
        let nanoseconds = match (self.requirements.order, self.requirements.limit) {
            (RowOrder::By(_), _) if cost.in_order => return None,
            // It is not known when a test will have met the limit.
            (RowOrder::Any, Some(_)) if self.has_tests() => return None,
            // One primitive with multiples that never end meets any limit.
            (RowOrder::Any, Some(_)) if self.region.filter.is_open_in_k() => return None,
            (RowOrder::Any, Some(limit)) => whole.min(limit as f64 * VISIT_COST),
            _ => whole,
        };
        Some(duration(nanoseconds))
    }
}
