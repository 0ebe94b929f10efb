//! The path of the catalogue: a range of its primary key or of an index, put to the test.

use super::cost::{Cost, RowOrder};
use super::ramp::Ramp;
use super::search::{Context, Search};
use super::sieve::sift;
use crate::error::Result;
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::row::Column;
use crate::math::span::Span;
use crate::query::region::Region;
use crate::query::region::extent::{primitives_within, rough};
use crate::query::region::filter::Filter;
use crate::store::catalogue::Snapshot;
use crate::store::coverage::Coverage;
use crate::store::read::Scan;

/// The column and the values to read for a condition, if the field is indexed.
pub fn cost(
    region: &Region,
    order: RowOrder,
    field: Field,
    mut values: Span,
    Snapshot { state, .. }: Snapshot,
) -> Option<(Column, Span, Cost)> {
    let is_indexed = |column: &Column| *column == Column::Major || state.indexes().contains(column);
    let column = field.column().filter(is_indexed)?;
    // A primitive below the range can have a multiple in it.
    let is_scaled = region.filter.grows_with_k(field);
    if is_scaled {
        values.low = Int::ONE;
    }
    // Through an index, each row costs a seek in the table.
    let each = if column == Column::Major { 900.0 } else { 2500.0 };
    let rest = stored_within(field, &values, state.coverage()) * each;
    let in_order = order == RowOrder::Any
        || !is_scaled
            && !region.direction.is_descending()
            && order.is_given_by_steps(field, &values);
    Some((column, values, Cost { start: 4e4, rest, in_order }))
}

/// About how many stored rows have `field` in `span`.
fn stored_within(field: Field, span: &Span, held: &Coverage) -> f64 {
    let (all, majors) = (held.row_count as f64, (held.major_to - held.major_from + 1) as f64);
    let (low, high) = (span.low.rough(), rough(span.high.as_ref()));
    let rows = match field {
        // One N in t is a multiple of t.
        Field::T | Field::L => 0.6 * majors * ((high + 0.5) / (low - 0.5)).ln(),
        // Few N have many splits.
        Field::Minor => {
            all * (1.0 / (1.0 + (low - 1.0) / 8.0).powi(4) - 1.0 / (1.0 + high / 8.0).powi(4))
        }
        _ => primitives_within(field, span).unwrap_or(all),
    };
    rows.min(all)
}

pub struct Scanning<'a> {
    filter: Filter,
    rows: Scan<'a>,
    ramp: Ramp,
}

impl<'a> Scanning<'a> {
    pub fn new(filter: &Filter, rows: Scan<'a>) -> Self {
        Self { filter: filter.clone(), rows, ramp: Ramp::new(16, 4096) }
    }
}

impl Search for Scanning<'_> {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        let rows: Vec<_> =
            self.rows.by_ref().take(self.ramp.take() as usize).collect::<Result<_>>()?;
        let splits = rows.iter().map(|row| row.0);
        context.hits.push_back(sift(&self.filter, limits::STORED_MAJOR, splits));
        Ok(!rows.is_empty())
    }
}
