//! The region: the part of the (t, l) plane that a query leaves, and its size.

pub mod block;
pub mod conditions;
pub mod extent;
pub mod filter;

use self::block::Block;
use self::extent::{Extent, width};
use self::filter::Filter;
use crate::math::field::Field;
use crate::math::int::Int;

#[derive(Clone, Debug)]
pub struct Region {
    pub filter: Filter,
    /// A block that holds every match.
    pub bounds: Block,
    pub extent: Extent,
}

impl Region {
    /// The filter's region, measured with this many cuts, unless it proves empty.
    pub fn survey(filter: &Filter, cuts: usize) -> Option<Self> {
        let bounds = filter.bounds()?;
        let extent = Extent::survey(filter, &bounds, cuts)?;
        Some(Self { filter: filter.clone(), bounds, extent })
    }

    /// Where the survey raised the least N, the first match may still be this share of the way on.
    pub fn slack(&self) -> f64 {
        let raised = self.extent.majors.low.minus(&self.filter.span(Field::Major).low);
        (0.1 * raised.rough() / width(&self.extent.majors)).min(1.0)
    }
}
