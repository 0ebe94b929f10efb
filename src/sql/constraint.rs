//! Comparisons of a column with a value, under SQLite's rules, as the conditions of a query.

use num_bigint::{BigInt, BigUint};

use super::value::{Number, doubt_around, inexact};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// Also IS, as no column is NULL.
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Unequal,
    IsNot,
}

impl Comparison {
    pub const SYMBOLS: [(Self, &'static str); 7] = [
        (Self::Equal, "="),
        (Self::Less, "<"),
        (Self::AtMost, "<="),
        (Self::Greater, ">"),
        (Self::AtLeast, ">="),
        (Self::Unequal, "!="),
        (Self::IsNot, "!=="),
    ];

    pub fn bounds_above(self) -> bool {
        matches!(self, Self::Equal | Self::Less | Self::AtMost)
    }

    pub fn bounds_below(self) -> bool {
        matches!(self, Self::Equal | Self::Greater | Self::AtLeast)
    }
}

/// What the comparisons of one scan come to.
#[derive(Default)]
pub struct Constraints {
    pub spans: Vec<(Field, Span)>,
    /// Single values to leave out.
    excluded: Vec<(Field, BigUint)>,
    /// The values that a rounded float may stand for. A row among them cannot be judged.
    doubtful: Vec<(Field, Span, f64)>,
    /// A rounded float that a column is to equal.
    pub rounded_value: Option<f64>,
}

impl Constraints {
    pub fn add(&mut self, field: Field, comparison: Comparison, number: Number) {
        use Comparison::*;
        let natural = |n: BigInt| n.to_biguint().unwrap_or_default();
        let nothing = (BigUint::ZERO, Some(BigUint::ZERO));
        let between = |floor: BigInt, ceiling: BigInt| match comparison {
            Equal => (natural(ceiling), Some(natural(floor))),
            Less => (BigUint::ZERO, Some(natural(ceiling - 1))),
            AtMost => (BigUint::ZERO, Some(natural(floor))),
            Greater => (natural(floor + 1), None),
            AtLeast => (natural(ceiling), None),
            Unequal | IsNot => (BigUint::ZERO, None),
        };
        let doubt = if let Number::Rounded(real) = number { doubt_around(real) } else { None };
        let (low, high) = match (number, doubt) {
            (Number::Null, _) if comparison == IsNot => return,
            (Number::Null, _) => nothing,
            (Number::Whole(value), _) if matches!(comparison, Unequal | IsNot) => {
                return self.excluded.push((field, natural(value)));
            }
            (Number::Whole(value), _) => between(value.clone(), value),
            (Number::After(floor), _) => between(floor.clone(), floor + 1),
            (Number::Rounded(real), _) if real < 0.0 => between(BigInt::ZERO, BigInt::ZERO),
            (Number::Rounded(real), Some((least, greatest))) => {
                self.doubtful.push((field, Span::new(least.clone(), Some(greatest.clone())), real));
                self.rounded_value = self.rounded_value.or((comparison == Equal).then_some(real));
                let low = if comparison.bounds_below() { least } else { BigUint::ZERO };
                (low, comparison.bounds_above().then_some(greatest))
            }
            // A number of over 308 digits has become infinity.
            (Number::Rounded(real), None) => {
                let beyond = BigUint::ONE << (f64::MAX_EXP - 1);
                self.doubtful.push((field, Span::new(beyond.clone(), None), real));
                if !comparison.bounds_below() {
                    return;
                }
                self.rounded_value = Some(real);
                (beyond, None)
            }
            (Number::Other, _) if comparison.bounds_below() => nothing,
            (Number::Other, _) => return,
        };
        self.spans.push((field, Span::new(low, high)));
    }

    /// Whether the spans alone decide which rows pass.
    pub fn are_all_spans(&self) -> bool {
        self.excluded.is_empty() && self.doubtful.is_empty()
    }

    /// Whether a row within the spans passes. `value` gives its fields.
    pub fn admit(&self, mut value: impl FnMut(Field) -> Result<BigUint>) -> Result<bool> {
        for (field, excluded) in &self.excluded {
            if value(*field)? == *excluded {
                return Ok(false);
            }
        }
        for (field, span, real) in &self.doubtful {
            if span.contains(&value(*field)?) {
                return Err(inexact(*real));
            }
        }
        Ok(true)
    }
}
