//! What the user asks for.

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::condition::normal::NormalForm;
use crate::condition::parse_condition;
use crate::condition::tree::Expr;
use crate::error::Result;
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
    pub(super) filters: Vec<(Field, Span)>,
    pub(super) conditions: Vec<Arc<Expr>>,
    pub(super) multiples: bool,
    pub(super) sort: Option<Field>,
    pub(super) reverse: bool,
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
        self.filters.push((field, span));
        self
    }

    /// Keeps the triples for which a condition holds, exactly and at any size.
    ///
    /// It may name the columns of `all_multiples` and `leg_difference`, with arithmetic,
    /// comparisons, `between`, `in`, `and`, `or`, `not`, and the functions `abs`, `min`, `max`,
    /// `gcd`, `isqrt`, `is_square` and `is_prime`. A mistake is an error that shows its place.
    ///
    /// ```
    /// use plimpton::{Lookup, Query};
    ///
    /// let query = Query::new().condition("x + y + z = 1000")?.multiples(true);
    /// let record = Lookup::new().find(&query)?.next().unwrap()?;
    /// assert_eq!(record.triple().to_string(), "(375, 200, 425)");
    /// # Ok::<(), plimpton::Error>(())
    /// ```
    pub fn condition(self, text: &str) -> Result<Self> {
        self.condition_by(text, &Clock::default())
    }

    pub(crate) fn condition_by(self, text: &str, clock: &Clock) -> Result<Self> {
        Ok(self.satisfying(parse_condition(text, clock)?.into()))
    }

    pub(crate) fn satisfying(mut self, condition: Arc<Expr>) -> Self {
        self.conditions.push(condition);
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

    /// Whether to give exactly the opposite order, so that a limit takes from the other end. An
    /// answer with no end is then an error.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }

    /// Stops after `count` triples.
    pub fn limit(self, count: u64) -> Self {
        Self { limit: Some(count), ..self }
    }

    /// Its filters and conditions, which from here on are alike.
    pub(super) fn normal_form(&self, clock: &Clock) -> Result<NormalForm> {
        let filters: Vec<_> =
            self.filters.iter().map(|(field, span)| Expr::within(*field, span)).collect();
        let conditions = self.conditions.iter().map(|condition| &**condition);
        NormalForm::everything(self.multiples).and(filters.iter().chain(conditions), clock)
    }

    /// The fields that it asks about, in the order given.
    pub(crate) fn fields(&self) -> impl Iterator<Item = Field> {
        let named = self.conditions.iter().flat_map(|condition| condition.fields());
        self.filters.iter().map(|(field, _)| *field).chain(named).chain(self.sort)
    }

    pub(crate) fn wanting(self, wanted: Option<u64>) -> Self {
        Self { wanted, ..self }
    }
}
