//! What the user asks for, as it was given. Every interface makes one of these, and nothing else.

use std::borrow::Cow;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;

use super::order::Order;
use crate::clock::Clock;
use crate::condition::names::Quantity;
use crate::condition::normal::NormalForm;
use crate::condition::tree::Expr;
use crate::condition::{angle, meaning, parse_condition, parse_sort, split_at_comma, within};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::span::{Direction, Span};

/// How long a text is parsed for where there is no clock yet. One with slower constants is parsed
/// again, by the clock of its lookup.
const QUICK_PARSE: Duration = Duration::from_millis(200);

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

/// Filters that a triple must all pass, with the order and the part of the answer that is wanted.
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
    pub(crate) criteria: Vec<Criterion>,
    pub(crate) multiples: bool,
    /// `None` is the paper's order.
    pub(crate) order: Option<Order>,
    pub(crate) reverse: bool,
    pub(crate) slice: Slice,
    /// How many triples will probably be read. It sways the plan, and never the answer.
    pub(super) wanted: Option<u64>,
    pub(super) forced: Option<Forced>,
}

/// For tests and benchmarks: the way to take at every choice, by its rank, with none in reserve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Forced {
    /// Among a region's access paths.
    pub path: usize,
    /// At any other choice.
    pub method: usize,
}

/// One thing that a match must meet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Criterion {
    Range(Quantity, Span),
    /// With its text, unless a program made it.
    Condition(Arc<Expr>, Option<Arc<str>>),
    Unparsed(Arc<str>),
}

/// The part of the ordered matches that is given: after the offset, up to the limit, and of those
/// perhaps a sample.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slice {
    pub offset: BigUint,
    pub limit: Option<BigUint>,
    pub sample: Option<Sample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sample {
    pub size: u64,
    pub seed: u64,
}

impl Slice {
    /// How many matches lie before its end, if it has one.
    pub fn end(&self) -> Option<BigUint> {
        self.limit.as_ref().map(|limit| &self.offset + limit)
    }

    /// How many of so many matches lie between the offset and the limit.
    pub fn between(&self, matches: BigUint) -> BigUint {
        let within = self.end().into_iter().fold(matches, BigUint::min);
        within.max(self.offset.clone()) - &self.offset
    }

    /// How many of so many matches are given.
    pub fn size(&self, matches: BigUint) -> BigUint {
        let sizes = self.sample.map(|sample| BigUint::from(sample.size));
        sizes.into_iter().fold(self.between(matches), BigUint::min)
    }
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

    pub(crate) fn spanning(self, field: Field, span: Span) -> Self {
        self.meeting(Criterion::Range(Quantity::Field(field), span))
    }

    /// Keeps the triples for which a condition holds, exactly and at any size.
    ///
    /// It may name any field, with arithmetic, comparisons, `between`, `in`, `and`, `or`, `not`, and
    /// functions such as `abs`, `gcd`, `is_square` and `is_prime`. A mistake is an error that shows
    /// its place.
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
        match parse_condition(text, &Clock::new(QUICK_PARSE)) {
            Err(error) if error.kind() == ErrorKind::Timeout => {
                Ok(self.meeting(Criterion::Unparsed(text.into())))
            }
            parsed => Ok(self.meeting(Criterion::Condition(parsed?.into(), Some(text.into())))),
        }
    }

    /// The same, for an interface that has started its clock.
    pub(crate) fn condition_by(self, text: &str, clock: &Clock) -> Result<Self> {
        Ok(self
            .meeting(Criterion::Condition(parse_condition(text, clock)?.into(), Some(text.into()))))
    }

    pub(crate) fn satisfying(self, condition: Arc<Expr>) -> Self {
        self.meeting(Criterion::Condition(condition, None))
    }

    pub(crate) fn meeting(mut self, criterion: Criterion) -> Self {
        self.criteria.push(criterion);
        self
    }

    /// Whether to include the multiples of primitive triples.
    pub fn multiples(self, multiples: bool) -> Self {
        Self { multiples, ..self }
    }

    /// Sorts by `field`, ascending. Ties keep the paper's order, then go by k.
    pub fn sort(self, field: Field) -> Self {
        Self { order: Some(Order::Field(field)), ..self }
    }

    /// Sorts by the name of a field, by `angle` or by any calculation, ascending, with ties as for
    /// [`sort`](Self::sort). An answer with no end can be sorted only by a value that grows with the
    /// triple. Several keys go between commas, as in `"z, y"`, and each orders the ties of the last.
    ///
    /// ```
    /// use plimpton::{Lookup, Query};
    ///
    /// let query = Query::new().multiples(true).sort_by("x*y*z")?.offset(1u32).limit(1);
    /// let second = Lookup::new().find(&query)?.next().unwrap()?;
    /// assert_eq!(second.triple().to_string(), "(6, 8, 10)");
    /// # Ok::<(), plimpton::Error>(())
    /// ```
    pub fn sort_by(self, expression: &str) -> Result<Self> {
        self.sort_by_with(expression, &Clock::default())
    }

    pub(crate) fn sort_by_with(self, expression: &str, clock: &Clock) -> Result<Self> {
        Ok(Self { order: Some(order_of(expression, limits::SORT_KEYS, clock)?), ..self })
    }

    /// Sorts a finite answer by how far each triple's smaller angle is from so many degrees, nearest
    /// first. They are given as text, so that any number of decimals is exact. 60 means the same as 30.
    ///
    /// ```
    /// use plimpton::{Field, Lookup, Query};
    ///
    /// let query = Query::new().within(Field::Z, ..=1000u32).near_angle("30")?;
    /// let nearest = Lookup::new().find(&query)?.next().unwrap()?;
    /// assert_eq!(nearest.triple().to_string(), "(451, 780, 901)");
    /// # Ok::<(), plimpton::Error>(())
    /// ```
    pub fn near_angle(self, degrees: &str) -> Result<Self> {
        self.near_angle_with(degrees, &Clock::default())
    }

    pub(crate) fn near_angle_with(self, degrees: &str, clock: &Clock) -> Result<Self> {
        Ok(Self { order: Some(Order::NearAngle(angle::target(degrees, clock)?)), ..self })
    }

    /// Keeps the triples whose angle lies between two typed numbers of degrees.
    pub(crate) fn angle_between(
        self,
        low: Option<&str>,
        high: Option<&str>,
        clock: &Clock,
    ) -> Result<Self> {
        let (tree, text) = angle::filter(low, high, clock)?;
        Ok(self.meeting(Criterion::Condition(tree.into(), Some(text.into()))))
    }

    /// Whether it asks about the angle.
    pub(crate) fn has_angle(&self) -> bool {
        let names_it = |criterion: &Criterion| match criterion {
            Criterion::Condition(tree, _) => {
                tree.nodes().any(|node| matches!(node, Expr::Angle | Expr::AngleAbove(_)))
            }
            _ => false,
        };
        let mut orders = self.order.iter().flat_map(Order::each);
        orders.any(|order| matches!(order, Order::Angle(_) | Order::NearAngle(_)))
            || self.criteria.iter().any(names_it)
    }

    /// Whether to give exactly the opposite order, so that a limit takes from the other end. An
    /// answer with no end is then an error.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }

    /// Skips the first `count` triples. Where the answer can be counted, none of them is visited.
    pub fn offset(mut self, count: impl Into<BigUint>) -> Self {
        self.slice.offset = count.into();
        self
    }

    /// Stops after `count` triples.
    pub fn limit(self, count: u64) -> Self {
        self.limited_to(Some(count.into()))
    }

    pub(crate) fn limited_to(mut self, count: Option<BigUint>) -> Self {
        self.slice.limit = count;
        self
    }

    /// Draws `count` different triples of a finite answer at random, each as likely as any other, and
    /// gives them in the answer's order. The same `seed` draws the same ones.
    pub fn sample(mut self, count: u64, seed: u64) -> Self {
        self.slice.sample = Some(Sample { size: count, seed });
        self
    }

    /// Its filters and conditions, which from here on are alike.
    pub(super) fn normal_form(&self, clock: &Clock) -> Result<NormalForm> {
        let mut trees = Vec::with_capacity(self.criteria.len());
        for criterion in &self.criteria {
            trees.push(match criterion {
                Criterion::Range(quantity, span) => Cow::Owned(within(*quantity, span)),
                Criterion::Condition(tree, _) => Cow::Borrowed(&**tree),
                Criterion::Unparsed(text) => Cow::Owned(parse_condition(text, clock)?),
            });
        }
        NormalForm::everything(self.multiples).and(trees.iter().map(|tree| &**tree), clock)
    }

    /// The fields that it asks about, in the order given.
    pub(crate) fn fields(&self) -> impl Iterator<Item = Field> {
        let of_criterion = |criterion: &Criterion| match criterion {
            Criterion::Range(quantity, _) => meaning(*quantity).fields().collect(),
            Criterion::Condition(tree, _) => tree.fields().collect(),
            Criterion::Unparsed(_) => Vec::new(),
        };
        self.criteria.iter().flat_map(of_criterion).chain(self.order.iter().flat_map(Order::fields))
    }

    /// The ranges that it was given as filters.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (Quantity, &Span)> {
        self.criteria.iter().filter_map(|criterion| match criterion {
            Criterion::Range(quantity, span) => Some((*quantity, span)),
            _ => None,
        })
    }

    pub(crate) fn wanting(self, wanted: Option<u64>) -> Self {
        Self { wanted, ..self }
    }
}

/// The order by at most so many keys, with commas between.
fn order_of(text: &str, most_keys: usize, clock: &Clock) -> Result<Order> {
    let (first, rest) = split_at_comma(text);
    if rest.is_some_and(|rest| first.trim().is_empty() || rest.trim().is_empty()) {
        return Err(ErrorKind::Invalid.because("a comma needs a key on each side, as in z, y"));
    }
    let order = if first.trim().eq_ignore_ascii_case(angle::NAME) {
        Order::Angle(Direction::Ascending)
    } else {
        match parse_sort(first, clock)? {
            Expr::Field(field) => Order::Field(field),
            key => Order::Expression(key.into()),
        }
    };
    let Some(rest) = rest.map(str::trim) else { return Ok(order) };
    if most_keys == 1 {
        let most = limits::SORT_KEYS;
        return Err(
            ErrorKind::Limit.because(format!("that is past the limit of {most} keys; use fewer"))
        );
    }
    // Else x % 1,000 would be taken for the keys x % 1 and 0.
    if rest.starts_with(|first: char| first.is_ascii_digit())
        && parse_sort(split_at_comma(rest).0, clock)?.fields().next().is_none()
    {
        let cause = "a comma starts another key, and a number alone sorts nothing; write a long number without commas";
        return Err(ErrorKind::Invalid.because(cause));
    }
    Ok(Order::Then([order, order_of(rest, most_keys - 1, clock)?].into()))
}
