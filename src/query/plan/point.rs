//! The plan of a *point lookup*: all the triples with one small value of a field, like z = 1105.
//!
//! Factoring the value takes a microsecond, which is less than surveying its region and pricing the other
//! ways. A join in SQL makes such a plan for each of its rows.

use std::sync::Arc;

use super::estimate::Estimate;
use super::planner::{Planner, Selection};
use super::tree::ScanPlan;
use crate::error::Result;
use crate::math::field::Field;
use crate::query::access::AccessPath;
use crate::query::region::filter::Filter;

impl Planner<'_> {
    /// The scan, if the selection is a point lookup in an order that needs no sort.
    pub fn point_lookup(&self, selection: &Selection) -> Result<Option<ScanPlan>> {
        let Selection { form, order, .. } = selection;
        let [cell] = &form.cells[..] else { return Ok(None) };
        let [constraint] = cell.constraints() else { return Ok(None) };
        let Some((field, value)) = constraint.field_span() else { return Ok(None) };
        let is_in_order = order.field().is_some_and(|by| by == field || by == Field::Major);
        if !is_in_order || !form.residual.is_empty() || !cell.has_few_triples() {
            return Ok(None);
        }
        Ok(Filter::new(cell, &[], None, &self.clock)?.map(|filter| ScanPlan {
            filter: Arc::new(filter),
            path: AccessPath::Factor(field, value),
            requirements: selection.requirements(),
            sort_after: None,
            first_key: None,
            estimate: Estimate::default(),
        }))
    }
}
