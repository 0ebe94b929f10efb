//! The plan of a list: a scan for each region, merged, or one scan of them all with a test.
//!
//! **Invariant.** Each scan gives its rows in the order asked for, so a merge needs only their heads.

use super::Estimate;
use super::ordering::Selection;
use super::paths::{Requirements, ScanPlan};
use super::regions::{Part, Planner};
use crate::condition::normal::NormalForm;
use crate::condition::normal::cell::Cell;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::cost::RowOrder;
use crate::query::order::Order;
use crate::query::region::MOST_CUTS;

/// The nanoseconds that merging takes for a row.
const MERGE_COST: f64 = 30.0;

/// The nanoseconds that it takes to plan the hull, for each cell.
const HULL_COST: f64 = 3e5;

#[derive(Clone, Debug)]
pub struct Listing {
    pub scans: Vec<ScanPlan>,
    pub order: Order,
    pub direction: Direction,
    /// No scan's later rows will be read.
    pub limit: Option<u64>,
    /// The nanoseconds for the merge.
    merging: f64,
}

impl Listing {
    /// Scans that each give their rows in order of angle.
    pub fn of_walks(scans: Vec<ScanPlan>, selection: &Selection) -> Self {
        let &Selection { ref order, direction, limit, .. } = selection;
        Self { scans, order: order.clone(), direction, limit, merging: 0.0 }
    }

    pub fn estimate(&self) -> Estimate {
        let scans: Estimate = self.scans.iter().map(|scan| scan.estimate).sum();
        Estimate { price: scans.price + self.merging, ..scans }
    }
}

impl Planner<'_> {
    /// The cheaper way to list a form with these regions. For a count, one scan may be in any order.
    pub fn listing(
        &self,
        form: &NormalForm,
        parts: Vec<Part>,
        requirements: &Requirements,
    ) -> Result<Listing> {
        let is_finite = parts.iter().all(|part| part.region.is_finite());
        let merged = self.merged(parts, requirements)?;
        let price = merged.estimate().price;
        if merged.scans.len() <= 1 || !is_finite || price < HULL_COST * form.cells.len() as f64 {
            return Ok(merged);
        }
        // Cells that only a test tells apart would each be scanned over the same ground.
        let hull = form.hull(&self.clock)?;
        let mut parts = Vec::new();
        for cell in &hull.cells {
            parts.extend(self.region(cell, &hull.residual, requirements, MOST_CUTS)?);
        }
        if !parts.iter().all(|part| part.region.is_finite()) {
            return Ok(merged);
        }
        // A test is presumed to pass some rows soon, but the cells may lie anywhere in their hull.
        // Only cells that need a test themselves run that risk either way.
        let tested = self.merged(parts, requirements)?;
        let Estimate { price: hoped_for, whole, .. } = tested.estimate();
        let hull_price =
            if form.cells.iter().any(Cell::has_polynomials) { hoped_for } else { whole };
        let is_cheaper = hull_price < price && whole < merged.estimate().whole;
        Ok(if is_cheaper { tested } else { merged })
    }

    fn merged(&self, parts: Vec<Part>, requirements: &Requirements) -> Result<Listing> {
        let order = requirements.order.field().unwrap_or(Field::Major);
        let (mut each, mut merging) = (*requirements, 0.0);
        if parts.len() > 1 {
            each.order = RowOrder::By(order);
            let rows: f64 = parts.iter().map(|part| part.region.rows()).sum();
            merging =
                MERGE_COST * requirements.wanted.map_or(rows, |wanted| rows.min(wanted as f64));
        }
        let mut scans = Vec::with_capacity(parts.len());
        for part in parts {
            self.clock.check()?;
            scans.push(self.scan(part, &each)?);
        }
        Ok(Listing {
            scans,
            order: Order::Field(order),
            direction: requirements.direction,
            limit: requirements.limit,
            merging,
        })
    }
}
