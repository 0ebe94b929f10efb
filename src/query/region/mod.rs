//! The region: the part of the (t, l) plane that a query leaves, and its size.

pub mod block;
pub mod extent;
pub mod filter;
mod normal;
pub mod ranges;

use self::block::Block;
use self::extent::{Extent, width};
use self::filter::Filter;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::query::request::Query;

/// The nanoseconds that a small n takes.
const RANK_COST: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Region {
    pub filter: Filter,
    /// A block that holds every match.
    pub bounds: Block,
    pub extent: Extent,
    /// Whether the answer starts at the greatest key.
    pub descending: bool,
}

impl Region {
    /// The filter's region, measured with this many cuts, unless it proves empty.
    pub fn survey(filter: &Filter, cuts: usize) -> Option<Self> {
        let bounds = filter.bounds()?;
        let extent = Extent::survey(filter, &bounds, cuts)?;
        Some(Self { filter: filter.clone(), bounds, extent, descending: false })
    }

    /// About how many rows pass a query's ranges, and the ranges that its conditions imply.
    pub fn rough_rows(query: &Query) -> f64 {
        Self::survey(&Filter::new(query), 0).map_or(0.0, |region| region.extent.rows)
    }

    /// Where the survey moved the first N, the first match may still be this share of the way on.
    pub fn slack(&self) -> f64 {
        let (given, found) = (self.filter.span(Field::Major), &self.extent.majors);
        match self.descending {
            true if given.high == found.high => 0.0,
            true => 0.1,
            false => (0.1 * found.low.minus(&given.low).rough() / width(found)).min(1.0),
        }
    }

    /// About the nanoseconds that the conditions' test takes for each row, on all cores.
    pub fn test_cost(&self) -> f64 {
        let Some(residual) = &self.filter.residual else { return 0.0 };
        let side = self.extent.majors.words().end().isqrt();
        let [t, l] = [&self.bounds.t, &self.bounds.l].map(|span| {
            let (least, most) = span.words().into_inner();
            side.max(least).min(most)
        });
        let early = residual.early.as_ref().map_or(0.0, |test| test.cost([t, l, 1, 1]));
        let late = residual.late.as_ref().map_or(0.0, |test| RANK_COST + test.cost([t, l, 1, 1]));
        (early + late + 0.5) / 2.0
    }
}
