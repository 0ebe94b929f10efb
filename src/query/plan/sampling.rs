//! The plan of a random sample: a count, and an order in which to go to the rows drawn.

use super::planner::{Planner, Requirements, Selection};
use super::tree::Counting;
use crate::condition::normal::NormalForm;
use crate::condition::normal::constraint::Constraint;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::order::Order;
use crate::query::request::{Sample, Slice};
use crate::wording::grouped;

#[derive(Clone)]
pub struct Sampling {
    pub sample: Sample,
    pub count: Counting,
    /// The rows, in the order that positions are drawn in.
    pub walk: Selection,
}

/// Whether the normal form had residual predicates, before any were restated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tests {
    None,
    Some,
}

impl Planner<'_> {
    pub fn sampling(
        &self,
        selection: &Selection,
        slice: &Slice,
        sample: Sample,
        tests: Tests,
    ) -> Result<Sampling> {
        if sample.size > limits::SAMPLE {
            let most = grouped(limits::SAMPLE);
            return Err(ErrorKind::Limit.because(format!(
                "that is past the limit of {most} triples in a sample; draw fewer"
            )));
        }
        let form = &selection.form;
        let requirements =
            Requirements { limit: selection.limit, wanted: selection.limit, ..Requirements::COUNT };
        let count = self.counting(form, self.regions(form, &requirements)?, &requirements)?;
        // Only an offset or a limit makes the answer's own order matter to the draw.
        let walk = if slice.limit.is_some() || slice.offset.bits() > 0 {
            selection.clone()
        } else {
            let order = Order::Field(quickest_to_count(form, tests));
            Selection { order, direction: Direction::Ascending, ..selection.clone() }
        };
        // The walk has to be possible, though it is planned again as it goes.
        self.plan_rows(&walk)?;
        Ok(Sampling { sample, count, walk })
    }
}

/// A field that the form bounds already, so that a further bound on it is counted as quickly. What a
/// seed draws depends on this, so it must give the same field for a question in every release.
fn quickest_to_count(form: &NormalForm, tests: Tests) -> Field {
    let [cell] = &form.cells[..] else { return Field::Major };
    if tests == Tests::Some {
        return Field::Major;
    }
    let mut ranges = cell.constraints().iter().filter_map(Constraint::field_span);
    let bounded = ranges.find(|(field, span)| field.has_inverse() && span.high.is_some());
    bounded.map_or(Field::Major, |(field, _)| field)
}
