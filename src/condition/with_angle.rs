//! A calculation with the angle, rounded exactly, as in `round(90 - angle, 2)`.
//!
//! The angle is known between two fractions, and each operation turns such intervals into another.
//! The precision doubles until both ends of the last one round alike.
//!
//! By the Gelfond–Schneider theorem a triple's angle in degrees is transcendental. So a calculation
//! can be exactly halfway only if the angle cancels out of it, as in `angle - angle + 1/2`. Then
//! the ends may never agree, and the timeout ends the work.

use num_bigint::BigUint;
use num_traits::{Signed, Zero};

use super::rounding::Rounding;
use super::tree::{Binary, Expr, Unary, Value, order};
use crate::clock::{Check, Clock};
use crate::error::{ErrorKind, Result};
use crate::math::angle::rounded::bounds;

/// These decide nearly every float, and every rounding to a whole number of ordinary size.
const FIRST_BITS: u64 = 64;

/// An angle to more bits may take milliseconds, so it counts against the timeout.
const SLOW_BITS: u64 = 1 << 10;

pub const NOT_EXACT: &str = "the angle is an irrational number, so a calculation with it cannot be \
    exact; round it, as in round(90 - angle, 2) or float(90 - angle), or compare it with a number, \
    as in angle < 30";

pub const NOT_ARITHMETIC: &str = "only + - * / // %, abs, min, max and a power like angle^2 can \
    work on the angle; round it first, as in is_prime(round(angle))";

/// Whether an operation can be worked out here, if the angle is in its parts.
pub fn is_arithmetic(expr: &Expr) -> bool {
    match expr {
        Expr::Angle | Expr::Rounded(..) | Expr::Unary(Unary::Negate | Unary::Abs, _) => true,
        Expr::Fold(_, rest) => rest.iter().all(|(operation, operand)| match operation {
            Binary::Call(_) => false,
            Binary::Power => !operand.is_irrational(),
            _ => true,
        }),
        _ => false,
    }
}

/// One triple, and the exact arithmetic that the ends of the intervals need.
pub struct WithAngle<'a> {
    pub short_leg: BigUint,
    pub long_leg: BigUint,
    pub value: &'a dyn Fn(&Expr) -> Result<Value>,
    pub combine: &'a dyn Fn(Binary, Value, Value) -> Result<Value>,
}

/// The least and the greatest that a value may be, or the value alone.
struct Ends(Vec<Value>);

impl Ends {
    fn around(mut values: Vec<Value>) -> Self {
        values.sort_by(order);
        values.dedup_by(|a, b| order(a, b).is_eq());
        values.drain(1..values.len().saturating_sub(1).max(1));
        Self(values)
    }

    /// Whether it is not yet known on which side of zero the value lies.
    fn has_unknown_sign(&self) -> bool {
        matches!(&self.0[..], [low, high] if !low.is_positive() && !high.is_negative())
    }
}

impl WithAngle<'_> {
    pub fn rounded(&self, expr: &Expr, rounding: Rounding, clock: &Clock) -> Result<Value> {
        let attempt = |bits: u64, check: Check| -> Result<Option<Value>> {
            let angle = bounds(&self.short_leg, &self.long_leg, bits, check)?;
            let Some(Ends(ends)) = self.ends(expr, &angle)? else { return Ok(None) };
            let round = |end| (self.value)(&Expr::Rounded(Expr::Number(end).into(), rounding));
            let mut rounded = Ends::around(ends.into_iter().map(round).collect::<Result<_>>()?).0;
            Ok(rounded.pop().filter(|_| rounded.is_empty()))
        };
        // A digit is under 10/3 bits.
        let mut bits = match rounding {
            Rounding::Places(places) => FIRST_BITS + places.max(0) as u64 * 10 / 3,
            Rounding::Float => FIRST_BITS,
        };
        loop {
            let outcome = if bits > SLOW_BITS {
                clock.timed("rounding a calculation with the angle", |check| attempt(bits, check))
            } else {
                attempt(bits, &|| clock.check())
            };
            match outcome? {
                Some(value) => return Ok(value),
                None => bits *= 2,
            }
        }
    }

    /// `None` if the angle is too rough to give any.
    fn ends(&self, expr: &Expr, angle: &[Value; 2]) -> Result<Option<Ends>> {
        match expr {
            _ if !expr.is_irrational() => Ok(Some(Ends(vec![(self.value)(expr)?]))),
            Expr::Angle => Ok(Some(Ends(angle.to_vec()))),
            Expr::Unary(unary, part) => Ok(self.ends(part, angle)?.map(|ends| {
                if *unary == Unary::Negate {
                    return Ends::around(ends.0.into_iter().map(|end| -end).collect());
                }
                let zero = ends.has_unknown_sign().then(Value::zero);
                Ends::around(ends.0.iter().map(Value::abs).chain(zero).collect())
            })),
            Expr::Fold(first, rest) => {
                let mut so_far = self.ends(first, angle)?;
                for (operation, operand) in rest {
                    let (Some(left), Some(right)) = (so_far, self.ends(operand, angle)?) else {
                        return Ok(None);
                    };
                    so_far = self.combined(*operation, &left, &right)?;
                }
                Ok(so_far)
            }
            _ => Err(ErrorKind::Invalid.because(NOT_ARITHMETIC)),
        }
    }

    /// An operation that only rises or only falls in each operand has its extremes at their ends.
    fn combined(&self, operation: Binary, left: &Ends, right: &Ends) -> Result<Option<Ends>> {
        let at_ends = |operation: Binary| -> Result<Ends> {
            let pairs = left.0.iter().flat_map(|u| right.0.iter().map(move |v| (u, v)));
            let values = pairs.map(|(u, v)| (self.combine)(operation, u.clone(), v.clone()));
            values.collect::<Result<_>>().map(Ends::around)
        };
        let is_monotone = match operation {
            Binary::Divide | Binary::Quotient => !right.has_unknown_sign(),
            Binary::Remainder => {
                !right.has_unknown_sign() && at_ends(Binary::Quotient)?.0.len() == 1
            }
            Binary::Power => !left.has_unknown_sign(),
            _ => true,
        };
        is_monotone.then(|| at_ends(operation)).transpose()
    }
}
