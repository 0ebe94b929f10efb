//! `round` and `float`, each of which picks the nearest of some exact numbers.
//!
//! **Invariant.** Neither ever falls as its argument grows. So if it gives one value at both ends
//! of an interval, it gives that value all through it.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::error::{ErrorKind, Result};
use crate::limits::EXACT_FLOATS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// To so many decimal places, with a half going away from zero. −2 is to hundreds.
    Places(i32),
    /// To a float of 64 bits, with a tie going to the even one.
    Float,
}

pub fn ten_to(power: u32) -> BigInt {
    BigInt::from(10).pow(power)
}

/// The value as a whole number of units of 10^−places.
pub fn nearest_units(value: &BigRational, places: i32) -> BigInt {
    let (mut over, mut under) = (value.numer().abs(), value.denom().clone());
    if places >= 0 {
        over *= ten_to(places.unsigned_abs());
    } else {
        under *= ten_to(places.unsigned_abs());
    }
    (over * 2 + &under) / (under * 2) * value.numer().signum()
}

pub fn nearest_float(value: &BigRational) -> Result<f64> {
    let as_float = |term: &BigInt| term.to_f64().filter(|float| float.abs() < EXACT_FLOATS);
    // The quotient of two exact floats is rounded rightly.
    if let (Some(over), Some(under)) = (as_float(value.numer()), as_float(value.denom())) {
        return Ok(over / under);
    }
    value.to_f64().filter(|float| float.is_finite()).ok_or_else(|| {
        ErrorKind::Limit.because(
            "this is past the largest float, which is about 1.8e308; \
             write round in place of float, for a whole number of any size",
        )
    })
}
