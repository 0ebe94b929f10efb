//! What a condition may say of `angle`, the smaller acute angle in degrees.
//!
//! No triple has an angle of a rational number of degrees. So a comparison with a constant is exact and
//! never a tie. Any other use has to be rounded, as in `with_angle`.

use num_bigint::BigInt;
use num_traits::Signed;

use super::constant;
use super::tree::{Expr, Relation, Value, fraction, order};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::angle::Degrees;
use crate::remedy::Remedy;
use crate::wording::quoted;

pub const NAME: &str = "angle";

fn degrees(whole: u8) -> Value {
    BigInt::from(whole).into()
}

/// 90 less the value.
fn complement(value: &Value) -> Value {
    fraction(value.denom() * 90 - value.numer(), value.denom().clone())
}

fn shown(value: &Value) -> Degrees {
    value.clone().into()
}

/// That the angle is above a value.
pub fn above(value: &Value) -> Expr {
    if !value.is_positive() {
        Expr::Number(degrees(1))
    } else if order(value, &degrees(45)).is_ge() {
        Expr::Number(degrees(0))
    } else {
        Expr::AngleAbove(value.clone().into())
    }
}

/// That the angle is between two values, of which one may be missing.
pub fn between(low: Option<&Value>, high: Option<&Value>) -> Result<Expr> {
    if let Some(low) = low.filter(|low| order(low, &degrees(45)).is_ge()) {
        let other = match high.filter(|high| order(high, &degrees(90)).is_lt()) {
            Some(high) => {
                format!("from {} to {}", shown(&complement(high)), shown(&complement(low)))
            }
            None => format!("up to {}", shown(&complement(low))),
        };
        let remedy = match order(low, &degrees(90)).is_lt() {
            true => format!("for the larger one in that range, ask for the angles {other}"),
            false => "give a range between 0 and 45".to_owned(),
        };
        return Err(ErrorKind::Invalid
            .because(format!("the angle is the smaller acute one, and so below 45°; {remedy}")));
    }
    Ok(in_range(low, high))
}

fn in_range(low: Option<&Value>, high: Option<&Value>) -> Expr {
    let below = |high| Expr::Not(above(high).into());
    Expr::All(low.map(above).into_iter().chain(high.map(below)).collect())
}

/// That the angle has a relation to another part of a condition.
pub fn compared(relation: Relation, other: &Expr) -> Result<Expr> {
    match (other, relation.less, relation.greater) {
        (Expr::Number(value), true, false) => between(None, Some(value)),
        (Expr::Number(value), false, true) => between(Some(value), None),
        (Expr::Number(value), ..) => Err(never_equal(value)),
        _ => Err(ErrorKind::Invalid
            .because("an angle can be compared exactly only with a constant, as in angle < 30")),
    }
}

pub fn never_equal(value: &Value) -> Error {
    let cause = format!("no triple has an angle of exactly {}°", shown(value));
    ErrorKind::Invalid.because(cause).remedied_by(Remedy::NearAngle)
}

/// A typed number of degrees, like `29.5`, `30°` or `100/3`.
pub fn typed(text: &str, clock: &Clock) -> Result<Value> {
    constant(text.trim().trim_end_matches('°'), clock)
}

/// The filter from one typed end to another, and how it is written as a condition.
pub fn filter(low: Option<&str>, high: Option<&str>, clock: &Clock) -> Result<(Expr, String)> {
    let [low, high] = [low, high].map(|end| end.map(|text| typed(text, clock)).transpose());
    let (low, high) = (low?, high?);
    let text = match (&low, &high) {
        (None, None) => return Err(ErrorKind::Invalid.because("a range of angles needs an end")),
        (Some(low), None) => format!("angle ≥ {}°", shown(low)),
        (None, Some(high)) => format!("angle ≤ {}°", shown(high)),
        (Some(low), Some(high)) => match order(low, high) {
            std::cmp::Ordering::Less => format!("{}° ≤ angle ≤ {}°", shown(low), shown(high)),
            std::cmp::Ordering::Equal => return Err(never_equal(low)),
            std::cmp::Ordering::Greater => {
                return Err(
                    ErrorKind::Invalid.because("the range is backwards; put the smaller end first")
                );
            }
        },
    };
    Ok((between(low.as_ref(), high.as_ref())?, text))
}

/// The smaller of the two acute angles that a typed one goes with: 30 for 60.
pub fn target(text: &str, clock: &Clock) -> Result<Degrees> {
    let value = typed(text, clock)?;
    if value.is_negative() || order(&value, &degrees(90)).is_gt() {
        let cause =
            format!("{} is no angle of a right triangle; give 0 to 90 degrees", quoted(text));
        return Err(ErrorKind::Invalid.because(cause));
    }
    Ok(std::cmp::min_by(complement(&value), value, order).into())
}

/// The triples above a number of degrees, and those below it.
pub fn above_and_below(target: &Degrees) -> [Expr; 2] {
    [above(target.value()), Expr::Not(above(target.value()).into())]
}

/// That the angle is within so many degrees of a target.
pub fn within_distance(target: &Degrees, distance: &Value) -> Expr {
    let (low, high) = (target.value() - distance, target.value() + distance);
    in_range(Some(&low), Some(&high))
}
