//! How the values of a calculation are shown. Its form alone decides, so a column has one type.

use num_traits::Signed;

use super::evaluator::is_always_whole;
use super::rounding::{Rounding, nearest_units};
use super::tree::{Binary, Expr, Unary, Value};
use crate::limits;
use crate::math::angle::with_point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    Whole,
    /// With so many decimal places, which hold it exactly, as for `90 - round(angle, 2)`.
    Decimal(u32),
    /// As the nearest float, since it has `float` in it.
    Float,
    /// Like `5/4`, or whole where it happens to be.
    Fraction,
}

impl Shown {
    pub fn of(expr: &Expr) -> Self {
        let has_float =
            || expr.nodes().any(|node| matches!(node, Expr::Rounded(_, Rounding::Float)));
        match places(expr) {
            Some(0) => Self::Whole,
            Some(places) => Self::Decimal(places),
            None if has_float() => Self::Float,
            None => Self::Fraction,
        }
    }
}

/// Decimal places that are enough for any value, if its form shows some.
fn places(expr: &Expr) -> Option<u32> {
    match expr {
        _ if is_always_whole(expr) => Some(0),
        Expr::Rounded(_, Rounding::Places(places)) => Some(places.unsigned_abs()),
        Expr::Unary(Unary::Negate | Unary::Abs, part) => places(part),
        Expr::Fold(first, rest) => {
            rest.iter().try_fold(places(first)?, |left, (operation, right)| {
                use Binary::*;
                match operation {
                    Add | Subtract | Remainder | Min | Max => Some(left.max(places(right)?)),
                    Multiply => {
                        Some(left + places(right)?).filter(|sum| *sum as usize <= limits::DIGITS)
                    }
                    Divide | Quotient | Power | Call(_) => None,
                }
            })
        }
        _ => None,
    }
}

/// Like `-0.50`.
pub fn decimal(value: &Value, places: u32) -> String {
    let units = nearest_units(value, places as i32);
    let sign = if units.is_negative() { "-" } else { "" };
    format!("{sign}{}", with_point(&units.magnitude().to_string(), places))
}
