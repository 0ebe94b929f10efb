//! What the user asks for.

use std::ops::{Bound, RangeBounds};

use num_bigint::BigUint;

use crate::math::field::Field;
use crate::math::span::Span;

/// Where answers come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The complete answer.
    #[default]
    Auto,
    /// Stored rows only.
    Catalogue,
    /// The formulas only.
    Formulas,
}

/// Filters that a triple must all pass, with the order and length of the answer.
///
/// ```
/// use plimpton::{Field, Lookup, Query};
///
/// let query = Query::new().equal(Field::Leg, 20u32).within(Field::Z, ..=100u32).multiples(true);
/// let mut found = Vec::new();
/// for record in Lookup::new().find(&query.sort(Field::Z))? {
///     found.push(record?.triple().to_string());
/// }
/// assert_eq!(found, ["(15, 20, 25)", "(21, 20, 29)", "(20, 48, 52)"]);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use = "each method returns a new query"]
pub struct Query {
    pub(super) conditions: Vec<(Field, Span)>,
    pub(super) multiples: bool,
    pub(super) sort: Option<Field>,
    pub(super) limit: Option<u64>,
    /// How many triples will probably be read. It sways the plan, and never the answer.
    pub(super) wanted: Option<u64>,
}

impl Query {
    /// Every primitive triple, in the paper's order.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the triples whose `field` is `value`.
    pub fn equal(self, field: Field, value: impl Into<BigUint>) -> Self {
        self.spanning(field, Span::only(value.into()))
    }

    /// Keeps the triples whose `field` lies in `range`.
    pub fn within<T: Clone + Into<BigUint>>(
        self,
        field: Field,
        range: impl RangeBounds<T>,
    ) -> Self {
        let low = match range.start_bound().cloned().map(T::into) {
            Bound::Included(low) => low,
            Bound::Excluded(low) => low + 1u32,
            Bound::Unbounded => BigUint::ONE,
        };
        let high = match range.end_bound().cloned().map(T::into) {
            Bound::Included(high) => Some(high),
            Bound::Excluded(high) => Some(high.max(BigUint::ONE) - 1u32),
            Bound::Unbounded => None,
        };
        self.spanning(field, Span::new(low, high))
    }

    pub(crate) fn spanning(mut self, field: Field, span: Span) -> Self {
        self.conditions.push((field, span));
        self
    }

    /// Whether to include the multiples of primitive triples.
    pub fn multiples(self, multiples: bool) -> Self {
        Self { multiples, ..self }
    }

    /// Sorts by `field`, ascending. Ties keep the paper's order, then go by k.
    pub fn sort(self, field: Field) -> Self {
        Self { sort: Some(field), ..self }
    }

    /// Stops after `count` triples.
    pub fn limit(self, count: u64) -> Self {
        Self { limit: Some(count), ..self }
    }

    pub(crate) fn wanting(self, wanted: Option<u64>) -> Self {
        Self { wanted, ..self }
    }
}
