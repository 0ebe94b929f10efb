//! Comparisons of a column with values, under SQLite's rules, as the conditions of a query.

use num_bigint::{BigInt, BigUint};

use super::value::{Number, doubt_around, inexact};
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::request::Query;

/// There is no `!=` or `IS NOT`. Hosts up to 3.50 offer those from the ON clause of a LEFT JOIN to
/// its left table, and nothing tells them from those of a WHERE clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// Also IS, as no column is NULL.
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    /// A whole IN list at once.
    Among,
}

impl Comparison {
    pub const SYMBOLS: [(Self, &'static str); 6] = [
        (Self::Equal, "="),
        (Self::Less, "<"),
        (Self::AtMost, "<="),
        (Self::Greater, ">"),
        (Self::AtLeast, ">="),
        (Self::Among, "=in"),
    ];

    pub fn bounds_above(self) -> bool {
        !matches!(self, Self::Greater | Self::AtLeast)
    }

    pub fn bounds_below(self) -> bool {
        !matches!(self, Self::Less | Self::AtMost)
    }
}

/// What the comparisons of one scan come to.
#[derive(Default)]
pub struct Constraints {
    /// The values that a rounded float may stand for. A row among them cannot be judged.
    doubtful: Vec<(Field, Span, f64)>,
    /// A rounded float that a column is to equal.
    pub rounded_value: Option<f64>,
}

impl Constraints {
    /// The query with one more comparison.
    pub fn compare(
        &mut self,
        query: Query,
        field: Field,
        comparison: Comparison,
        number: Number,
    ) -> Query {
        if let (Comparison::Equal, Number::Rounded(real @ 0.0..)) = (comparison, &number) {
            self.rounded_value.get_or_insert(*real);
        }
        query.spanning(field, self.span(field, comparison, number))
    }

    /// The query with a column in a list.
    pub fn among(&mut self, query: Query, field: Field, numbers: Vec<Number>) -> Query {
        let (mut values, mut ranges) = (Vec::new(), Vec::new());
        for number in numbers {
            match self.span(field, Comparison::Equal, number) {
                span if span.is_single() => values.push(span.low.into()),
                span if span.is_empty() => {}
                span => ranges.push(Expr::within(field, &span)),
            }
        }
        ranges.push(Expr::among(Expr::Field(field), values));
        query
            .satisfying(if ranges.len() == 1 { ranges.remove(0) } else { Expr::Any(ranges) }.into())
    }

    /// The values that pass, or may.
    fn span(&mut self, field: Field, comparison: Comparison, number: Number) -> Span {
        use Comparison::*;
        let natural = |n: BigInt| n.to_biguint().unwrap_or_default();
        let between = |floor: BigInt, ceiling: BigInt| match comparison {
            Equal | Among => Span::new(natural(ceiling), Some(natural(floor))),
            Less => Span::up_to(natural(ceiling - 1)),
            AtMost => Span::up_to(natural(floor)),
            Greater => Span::new(natural(floor + 1), None),
            AtLeast => Span::new(natural(ceiling), None),
        };
        match number {
            Number::Whole(value) => between(value.clone(), value),
            Number::After(floor) => between(floor.clone(), floor + 1),
            Number::Rounded(real) if real < 0.0 => between(BigInt::ZERO, BigInt::ZERO),
            Number::Rounded(real) => {
                let doubt = doubt_around(real);
                self.doubtful.push((field, doubt.clone(), real));
                let low = if comparison.bounds_below() { doubt.low } else { BigUint::ZERO };
                Span::new(low, doubt.high.filter(|_| comparison.bounds_above()))
            }
            Number::Other if !comparison.bounds_below() => Span::ALL,
            Number::Null | Number::Other => Span::up_to(BigUint::ZERO),
        }
    }

    pub fn has_doubts(&self) -> bool {
        !self.doubtful.is_empty()
    }

    /// Fails for a row that cannot be judged. `value` gives its fields.
    pub fn check(&self, mut value: impl FnMut(Field) -> Result<BigUint>) -> Result<()> {
        self.doubtful.iter().try_for_each(|(field, span, real)| {
            match span.contains(&value(*field)?) {
                true => Err(inexact(*real)),
                false => Ok(()),
            }
        })
    }
}
