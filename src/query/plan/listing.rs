//! The plan of a list in the order of a field: a scan for each region, merged, or one scan of them all
//! with a test.

use std::sync::Arc;

use super::choice::Unplanned;
use super::planner::{Planner, Requirements};
use super::regions::{Part, are_finite};
use super::tree::{Listing, Merge};
use crate::condition::normal::NormalForm;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::cost::RowOrder;
use crate::query::order::Order;
use crate::query::region::MOST_CUTS;

/// The nanoseconds that merging takes for a row.
const MERGE_COST: f64 = 30.0;

impl Planner<'_> {
    /// The list of a form with these regions. For a count, one scan may be in any order.
    pub fn listing(
        &self,
        form: &NormalForm,
        parts: Vec<Part>,
        requirements: &Requirements,
    ) -> Result<Listing> {
        let has_hull = parts.len() > 1 && are_finite(&parts);
        let merged = self.merged(parts, requirements)?;
        if !has_hull {
            return Ok(merged);
        }
        let (own_form, requirements) = (form.clone(), *requirements);
        let hull = Unplanned {
            name: "one search for all of them, testing each triple",
            plan: Arc::new(move |planner| planner.hull(&own_form, &requirements)),
        };
        self.choose_method(merged, hull, form.cells.len(), requirements.wanted)
    }

    /// A scan of all of a form in the paper's order, unless it may have no end.
    pub fn whole_scan(&self, form: &NormalForm, direction: Direction) -> Result<Option<Listing>> {
        let requirements = Requirements::all(direction);
        let parts = self.regions(form, &requirements)?;
        if !are_finite(&parts) {
            return Ok(None);
        }
        self.listing(form, parts, &requirements).map(Some)
    }

    /// One scan, where cells that only a test tells apart would each be scanned over the same ground.
    fn hull(&self, form: &NormalForm, requirements: &Requirements) -> Result<Option<Listing>> {
        let (hull, mut parts) = (form.hull(&self.clock)?, Vec::new());
        for cell in &hull.cells {
            parts.extend(self.region(cell, &hull.residual, requirements, MOST_CUTS)?);
        }
        if !are_finite(&parts) {
            return Ok(None);
        }
        self.merged(parts, requirements).map(Some)
    }

    fn merged(&self, parts: Vec<Part>, requirements: &Requirements) -> Result<Listing> {
        let order = requirements.order.field().unwrap_or(Field::Major);
        let mut each = *requirements;
        if parts.len() > 1 {
            each.order = RowOrder::By(order);
        }
        let wanted = requirements.wanted.map_or(f64::MAX, |wanted| wanted as f64);
        // Only matches are merged, and a test is presumed to leave few.
        let untested = parts.iter().filter(|part| part.region.filter.tests.is_none());
        let cost = MERGE_COST * untested.map(|part| part.region.rows()).sum::<f64>().min(wanted);
        let mut inputs = Vec::with_capacity(parts.len());
        for part in parts {
            self.clock.check()?;
            inputs.push(self.scan(part, &each)?);
        }
        let (order, direction) = (Order::Field(order), requirements.direction);
        Ok(Listing::merging(Merge { inputs, order, direction, cost }))
    }
}
