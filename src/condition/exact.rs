//! The value of a tree, on fractions of any size.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::functions::{Fractions, Function, FunctionOfTwo, Gives};
use super::rounding::{Rounding, nearest_float, nearest_units, ten_to};
use super::tree::{Binary, Expr, Unary, Value, fraction, order};
use super::with_angle::{NOT_EXACT, WithAngle};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::wording::grouped;

/// A value of more bits has more than [`limits::VALUE_DIGITS`] digits.
const MOST_BITS: u64 = (limits::VALUE_DIGITS as f64 * std::f64::consts::LOG2_10) as u64 + 1;

/// Arithmetic on longer numbers may take milliseconds, so it counts against the timeout.
const SLOW_BITS: u64 = 1 << 14;

/// On longer numbers than these, a few thousand steps may take a second, so each asks the clock.
const LONG_BITS: u64 = 1 << 11;

/// What the names stand for.
#[derive(Default)]
pub struct Scope<'a> {
    /// A triple's t, l, k and n.
    pub row: Option<&'a [BigUint; 4]>,
    pub arguments: &'a [Value],
}

pub fn value(expr: &Expr, scope: &Scope, clock: &Clock) -> Result<Value> {
    let of = |expr: &Expr| value(expr, scope, clock);
    let result = match expr {
        Expr::Number(number) => number.clone(),
        Expr::Argument(index) => scope.arguments.get(*index).cloned().unwrap_or_default(),
        Expr::Field(field) => whole(match scope.row {
            Some([.., minor]) if *field == Field::Minor => minor.clone(),
            Some([t, l, k, _]) => field.scaled_at(t, l, k),
            None => BigUint::ZERO,
        }),
        Expr::Compare(left, relation, right) => {
            truth(relation.holds(order(&of(left)?, &of(right)?)))
        }
        Expr::Within(subject, set) => {
            let subject = of(subject)?;
            truth(subject.is_integer() && set.contains(subject.numer()))
        }
        Expr::AngleAbove(degrees) => {
            let Some([t, l, ..]) = scope.row else { return Ok(truth(false)) };
            truth(degrees.is_below(&Field::ShortLeg.at(t, l), &Field::LongLeg.at(t, l), clock)?)
        }
        Expr::Not(part) => truth(of(part)?.is_zero()),
        Expr::All(parts) | Expr::Any(parts) => {
            let deciding = matches!(expr, Expr::Any(_));
            for part in parts {
                if of(part)?.is_zero() != deciding {
                    return Ok(truth(deciding));
                }
            }
            truth(!deciding)
        }
        Expr::Unary(Unary::Negate, part) => -of(part)?,
        Expr::Unary(Unary::Abs, part) => of(part)?.abs(),
        Expr::Unary(Unary::Call(function), part) => call(function, &of(part)?, clock)?,
        Expr::Angle => return Err(ErrorKind::Invalid.because(NOT_EXACT)),
        Expr::Rounded(part, rounding) => match scope.row {
            Some([t, l, ..]) if part.is_irrational() => WithAngle {
                short_leg: Field::ShortLeg.at(t, l),
                long_leg: Field::LongLeg.at(t, l),
                value: &of,
                combine: &|binary, left, right| within_limits(binary, left, right, clock),
            }
            .rounded(part, *rounding, clock)?,
            _ => rounded(&of(part)?, *rounding, clock)?,
        },
        Expr::Fold(first, rest) => rest.iter().try_fold(of(first)?, |left, (binary, right)| {
            within_limits(*binary, left, of(right)?, clock)
        })?,
    };
    check_if_long(bits(&result), clock).map(|()| result)
}

/// Fails if the work has been cancelled, where a number is long enough for that to be worth asking.
pub fn check_if_long(bits: u64, clock: &Clock) -> Result<()> {
    if bits > LONG_BITS { clock.check() } else { Ok(()) }
}

/// One operation, within the limits on time and size.
fn within_limits(binary: Binary, left: Value, right: Value, clock: &Clock) -> Result<Value> {
    // A power is as long as so many copies of its base.
    let copies = right.numer().magnitude().to_u64().filter(|_| binary == Binary::Power);
    let size = bits(&left).saturating_mul(copies.unwrap_or(1)).max(bits(&right));
    let result = in_time(size, clock, || combine(binary, left, right, clock))?;
    check_size(&result).map(|()| result)
}

fn rounded(value: &Value, rounding: Rounding, clock: &Clock) -> Result<Value> {
    let Rounding::Places(places) = rounding else {
        return Ok(Value::from_float(nearest_float(value)?).unwrap_or_default());
    };
    let binary = if places < 0 { Binary::Multiply } else { Binary::Divide };
    let scale = whole(ten_to(places.unsigned_abs()));
    within_limits(binary, whole(nearest_units(value, places)), scale, clock)
}

fn in_time(bits: u64, clock: &Clock, work: impl FnOnce() -> Result<Value>) -> Result<Value> {
    if bits > SLOW_BITS {
        return clock.timed("the arithmetic", |_| work());
    }
    check_if_long(bits, clock).and_then(|()| work())
}

fn whole(number: impl Into<BigInt>) -> Value {
    Value::from_integer(number.into())
}

fn truth(is_true: bool) -> Value {
    whole(u8::from(is_true))
}

fn bits(value: &Value) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

pub fn call(function: &Function, argument: &Value, clock: &Clock) -> Result<Value> {
    let refused =
        |complaint| Err(ErrorKind::Invalid.because(format!("{} has {complaint}", function.name)));
    match function.gives {
        Gives::Truth if argument.is_negative() || !argument.is_integer() => Ok(truth(false)),
        Gives::Number { .. } if argument.is_negative() => {
            refused("a negative number; rule that out first, or take abs of it")
        }
        Gives::Number { fractions: Fractions::Refused, .. } if !argument.is_integer() => {
            refused("a fraction; give it a whole number")
        }
        _ => in_time(bits(argument), clock, || {
            (function.exact)(argument.to_integer().magnitude(), clock).map(whole)
        }),
    }
}

pub fn call_of_two(function: &FunctionOfTwo, u: &Value, v: &Value, clock: &Clock) -> Result<Value> {
    if !u.is_integer() || !v.is_integer() {
        let cause = format!("{} has a fraction; give it whole numbers", function.name);
        return Err(ErrorKind::Invalid.because(cause));
    }
    (function.exact)(u.numer(), v.numer(), clock).map(whole)
}

fn combine(binary: Binary, left: Value, right: Value, clock: &Clock) -> Result<Value> {
    use Binary::*;
    let invalid = |cause: &str| Err(ErrorKind::Invalid.because(cause));
    let ((a, b), (c, d)) = ((left.numer(), left.denom()), (right.numer(), right.denom()));
    let divides_by_zero = match binary {
        Divide | Quotient | Remainder => c.is_zero(),
        _ => binary == Power && a.is_zero() && c.is_negative(),
    };
    Ok(match binary {
        _ if divides_by_zero => {
            return invalid(
                "this is a division by zero; rule that out first, as in d != 0 and x/d > 1",
            );
        }
        Add => fraction(a * d + c * b, b * d),
        Subtract => fraction(a * d - c * b, b * d),
        Multiply => fraction(a * c, b * d),
        Divide => fraction(a * d, b * c),
        Quotient => whole((a * d).div_floor(&(b * c))),
        Remainder => fraction((a * d).mod_floor(&(b * c)), b * d),
        Min | Max if order(&left, &right).is_lt() == (binary == Min) => left,
        Min | Max => right,
        Call(function) => call_of_two(function, &left, &right, clock)?,
        Power if d.is_one() => power(&left, c)?,
        Power => return invalid("an exponent must be whole; for a square root, write isqrt"),
    })
}

fn power(base: &Value, exponent: &BigInt) -> Result<Value> {
    // The powers of 0, 1 and −1 depend only on whether the exponent is zero, odd or even.
    let small = match exponent.magnitude().to_u64() {
        Some(0) => 0,
        _ if bits(base) <= 1 => 2 - u32::from(exponent.is_odd()),
        Some(small) if small.saturating_mul(bits(base) - 1) < MOST_BITS => small as u32,
        _ => return Err(too_large()),
    };
    let raised = Value::new_raw(base.numer().pow(small), base.denom().pow(small));
    Ok(if exponent.is_negative() { raised.recip() } else { raised })
}

/// Refuses a value that is past the limit.
pub fn check_size(value: &Value) -> Result<()> {
    if bits(value) > MOST_BITS { Err(too_large()) } else { Ok(()) }
}

fn too_large() -> Error {
    let limit = grouped(limits::VALUE_DIGITS);
    ErrorKind::Limit
        .because(format!("a value is past the limit of {limit} digits; keep it smaller"))
}
