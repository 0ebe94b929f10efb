//! Choosing among the ways by their estimated costs.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;

use crate::limits;
use crate::math::count::Counter;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::access::search::Cost;
use crate::query::access::solve::Equations;
use crate::query::access::{AccessPath, CostedPath};
use crate::query::region::Region;
use crate::store::catalogue::Snapshot;

/// A long stream is judged by its first rows, so that it starts promptly.
const ROWS_JUDGED: f64 = 1e7;

/// The nanoseconds that planning a count takes. A listing that takes less is counted instead.
const COUNTER_COST: f64 = 2e5;

/// The least nanoseconds in which a match can be met.
const VISIT_COST: f64 = 10.0;

/// A condition is presumed to pass one row in so many, after a barren stretch. That is about as many
/// rows as factoring gives in a second, so a slower way is taken only where it saves that long.
const RARITY: f64 = 100.0;
const BARREN_ROWS: f64 = 3e5;

/// The most nanoseconds that it takes to reach one solution.
const SOLUTION_COST: f64 = 1e5;

/// Equations that take under so many nanoseconds have few enough solutions to sort.
const SORTABLE_COST: f64 = 2e8;

/// What is wanted of a region.
#[derive(Clone, Copy)]
pub struct Requirements<'a> {
    /// `None` for a count.
    pub order: Option<Field>,
    pub limit: Option<u64>,
    /// The rows that will probably be read, which are at most the limit.
    pub wanted: Option<u64>,
    /// Equations of which every match solves one.
    pub equations: Option<&'a Arc<Equations>>,
}

impl Requirements<'_> {
    /// The best way through a bounded region: from the stored rows if they are given.
    pub fn choose(self, region: &Region, stored: Option<Snapshot>) -> CostedPath {
        let Some(snapshot) = stored else {
            if self.order.is_none()
                && let Some(by_factors) = CostedPath::counter(&region.filter, Counter::of_one_value)
            {
                return by_factors;
            }
            let mut offers = CostedPath::formulas(region, self.order);
            offers.extend(self.equations.and_then(|equations| self.solve(region, equations)));
            let listing = self.cheapest(region, offers);
            let price = self.price(region, listing.cost, f64::MAX);
            let counter = (self.order.is_none() && price > COUNTER_COST)
                .then(|| CostedPath::counter(&region.filter, Counter::new));
            return counter
                .flatten()
                .filter(|counter| counter.cost.start < price)
                .unwrap_or(listing);
        };
        self.cheapest(region, CostedPath::scans(region, self.order, snapshot))
    }

    /// Most solutions of a condition's equations are matches, so a few of those come soon.
    fn solve(self, region: &Region, equations: &Arc<Equations>) -> Option<CostedPath> {
        let mut offer = CostedPath::solve(region, self.order, equations)?;
        if let Some(wanted) =
            self.wanted.filter(|_| offer.cost.in_order && region.filter.residual.is_some())
        {
            offer.cost.rows = offer.cost.rows.min(wanted as f64 * SOLUTION_COST);
        }
        Some(offer)
    }

    /// The best way through a region with no end, which is that through its first stretch.
    pub fn choose_endless(self, region: &Region, cuts: usize) -> CostedPath {
        let (filter, field) = (&region.filter, self.order.unwrap_or(Field::Major));
        let cost = Cost { start: 0.0, rows: f64::INFINITY, in_order: true };
        // No band of differences is bounded unless t or l is.
        let is_open = region.bounds.t.high.is_none() && region.bounds.l.high.is_none();
        if let Some(equations) = self.equations
            && (equations.are_few() || field == Field::LegDifference && is_open)
        {
            return CostedPath { path: AccessPath::Solve(Arc::clone(equations), field), cost };
        }
        let values = filter.span(field);
        let end = &values.low * 2u32
            + BigUint::from(self.candidates(region).unwrap_or(0.0) as u128) * 10u32
            + 1000u32;
        let stretch = Region::survey(&filter.and(field, &Span::up_to(end)), cuts);
        let best = stretch.filter(|stretch| stretch.bounds.is_bounded()).map(|stretch| {
            let mut offers = CostedPath::formulas(&stretch, Some(field));
            offers.retain(|offer| offer.cost.in_order);
            self.cheapest(&stretch, offers).path
        });
        let path = match best {
            Some(AccessPath::Sieve(majors)) if field == Field::Major => {
                AccessPath::Sieve(Span::new(majors.low, None))
            }
            Some(AccessPath::Factor(by, first)) if by == field => {
                AccessPath::Factor(field, Span::new(first.low, values.high.clone()))
            }
            _ => AccessPath::Sweep(field),
        };
        CostedPath { path, cost }
    }

    /// The estimated time of a count or a sort, which shows nothing until it is done.
    pub fn time_to_first_row(
        self,
        region: &Region,
        CostedPath { path, cost }: &CostedPath,
    ) -> Option<Duration> {
        let whole = cost.start + cost.rows;
        let nanoseconds = match (self.order, self.limit) {
            (Some(_), _) if cost.in_order => return None,
            (None, Some(_)) if matches!(path, AccessPath::Count(_)) => whole,
            // It is not known when a test will have met the limit.
            (None, Some(_)) if region.filter.residual.is_some() => return None,
            // One primitive with multiples that never end meets any limit.
            (None, Some(_)) if region.filter.is_open_in_k() => return None,
            (None, Some(limit)) => whole.min(limit as f64 * VISIT_COST),
            _ => whole,
        };
        Some(Duration::from_nanos(nanoseconds as u64))
    }

    fn cheapest(self, region: &Region, mut offers: Vec<CostedPath>) -> CostedPath {
        // A sort can drop what is past the limit, but a test has to see every row.
        let limit = self.limit.filter(|_| region.filter.residual.is_none());
        let rows = limit.map_or(region.extent.rows, |limit| region.extent.rows.min(limit as f64));
        let mut judged = f64::MAX;
        // What cannot be sorted in memory must come in order. The sweep can, but for an order by n.
        if rows > limits::HELD as f64 / 2.0 && self.order.is_some_and(|by| by != Field::Minor) {
            let is_short = |offer: &CostedPath| {
                matches!(offer.path, AccessPath::Solve(..)) && offer.cost.rows < SORTABLE_COST
            };
            offers.retain(|offer| offer.cost.in_order || is_short(offer));
            judged = if region.filter.residual.is_some() { judged } else { ROWS_JUDGED };
        }
        let price = |offer: &CostedPath| self.price(region, offer.cost, judged);
        let best = offers.into_iter().min_by(|a, b| price(a).total_cmp(&price(b)));
        best.unwrap_or_else(|| CostedPath::sweep(region, self.order))
    }

    /// How many of the region's rows will probably be looked at, unless it is all of them.
    fn candidates(self, region: &Region) -> Option<f64> {
        match region.filter.residual {
            None => Some(self.wanted? as f64),
            Some(_) if self.equations.is_some() => None,
            Some(_) => Some(self.wanted? as f64 * RARITY + BARREN_ROWS),
        }
    }

    /// The cost of the rows wanted, or of the first so many.
    fn price(self, region: &Region, cost: Cost, most_rows: f64) -> f64 {
        let Region { extent, filter, .. } = region;
        let wanted = self.candidates(region).unwrap_or(f64::MAX).min(most_rows).min(extent.rows);
        // Unless the order parts them, one primitive's multiples come all at once.
        let is_parted = self.order.is_some_and(|order| filter.scales(order));
        let least = if is_parted { 0.0 } else { 1.0 / (extent.primitives + 1.0) };
        let share = ((wanted + 1.0) / (extent.rows + 1.0)).max(least);
        cost.start + cost.rows * if cost.in_order { share } else { 1.0 }
    }
}
