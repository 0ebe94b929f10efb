//! The path of the Stern–Brocot tree, which goes straight to a range of angles however thin it is.
//!
//! | walk | gives the wedge's triples | needs |
//! |---|---|---|
//! | [`by_angle`] | in order of angle, either way | a bound |
//! | [`by_size`] | from the least of a field upwards | memory for each triple met |
//!
//! Neither can use a lower bound: the small pairs are met, and fail it.

mod by_angle;
mod by_size;

use num_bigint::BigUint;

pub use self::by_angle::{AngleWalk, start_by_angle};
pub use self::by_size::{BySize, MOST_CONES};
use super::cost::Cost;
use crate::math::field::Field;
use crate::query::region::Region;
use crate::query::region::extent::HUGE;
use crate::query::region::wedge::Wedge;

/// The nanoseconds for each pair: in order of angle on words and on longer numbers, and by size.
const WORD_COST: f64 = 30.0;
const LONG_COST: f64 = 600.0;
const BY_SIZE_COST: f64 = 3000.0;

/// The nanoseconds for finding the ends of a wedge.
const START_COST: f64 = 1e5;

/// About how many pairs lie in a region's wedge, under its upper bounds.
pub fn pairs_met(region: &Region) -> f64 {
    let whole = Wedge::whole(&region.block).log_pairs(&region.filter.upper_bounds(&region.block));
    whole.exp2().min(HUGE) * region.wedge_share
}

pub fn cost_by_angle(region: &Region) -> Cost {
    let is_short = region.block.greatest(Field::Z).is_some_and(|z| z.bits() < 126);
    let walking = pairs_met(region) * if is_short { WORD_COST } else { LONG_COST };
    Cost {
        start: START_COST,
        rest: walking + region.test_cost() * region.wedge_share,
        in_order: false,
    }
}

/// The cost, if the order is one that never falls from parent to child.
pub fn cost_by_size(region: &Region, wedge: &Wedge, order: Field) -> Option<Cost> {
    if matches!(order, Field::Minor | Field::LegDifference) || region.direction.is_descending() {
        return None;
    }
    let lower_bounds = region.filter.ranges.each.iter().filter(|(field, span)| {
        !matches!(field, Field::K | Field::LegDifference) && span.low > BigUint::ONE
    });
    let below =
        lower_bounds.map(|(field, span)| wedge.log_pairs(&[(*field, span.low.clone())]).exp2());
    let start = START_COST + below.sum::<f64>().min(HUGE) * BY_SIZE_COST;
    Some(Cost { start, rest: pairs_met(region) * BY_SIZE_COST, in_order: true })
}
