//! SQL's values as exact numbers, and back.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};
use rusqlite::types::ValueRef;

use crate::error::{Error, ErrorKind, Result};
use crate::math::number::{parse_fraction, parse_real};

/// Below 2^53 a float has room for every integer.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

/// A value, as SQLite's rules see it beside an INTEGER column.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Null,
    Whole(BigInt),
    /// Between this integer and the next.
    After(BigInt),
    /// A float that may stand for any of several integers, or an infinite one.
    Rounded(f64),
    /// Text that spells no number, or a blob. It sorts after every number.
    Other,
}

impl Number {
    pub fn of(value: ValueRef) -> Result<Self> {
        Ok(match value {
            ValueRef::Null => Self::Null,
            ValueRef::Integer(integer) => Self::Whole(integer.into()),
            ValueRef::Real(real) => Self::of_real(real),
            ValueRef::Text(text) => Self::of_text(&String::from_utf8_lossy(text))?,
            ValueRef::Blob(_) => Self::Other,
        })
    }

    /// The nearest float, for estimates.
    pub fn rough(&self) -> f64 {
        match self {
            Self::Null => 0.0,
            Self::Whole(whole) | Self::After(whole) => whole.to_f64().unwrap_or_default(),
            Self::Rounded(real) => *real,
            Self::Other => f64::INFINITY,
        }
    }

    fn of_real(real: f64) -> Self {
        // SQLite keeps a typed integer below 2^63 as one. So a float there was typed as a float,
        // and if it is exactly a short decimal, like 1e18, then that is what was meant.
        let is_short = || {
            real.abs() < i64::MAX as f64
                && parse_fraction(&format!("{:.14e}", real.abs()))
                    .is_ok_and(|(digits, _)| digits == (real.abs() as u64).into())
        };
        match real.floor() as i64 {
            _ if real.abs() >= EXACT_FLOATS && !is_short() => Self::Rounded(real),
            floor if real.fract() == 0.0 => Self::Whole(floor.into()),
            floor => Self::After(floor.into()),
        }
    }

    /// Text is a number just where SQLite says so. But one too large for a float keeps its digits.
    fn of_text(text: &str) -> Result<Self> {
        let text = text.trim_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
        let Some(real) = parse_real(text) else { return Ok(Self::Other) };
        if real.abs() < EXACT_FLOATS {
            return Ok(Self::of_real(real));
        }
        let (digits, denominator) = parse_fraction(text.trim_start_matches('-'))?;
        let numerator = BigInt::from(digits) * real.signum() as i8;
        Ok(match denominator == BigUint::ONE {
            true => Self::Whole(numerator),
            false => Self::After(numerator.div_floor(&denominator.into())),
        })
    }
}

/// The least and the greatest integer that may have become this positive float. SQLite's own
/// reading of decimals can be a place out, so they lie a whole step to each side.
pub fn doubt_around(real: f64) -> Option<(BigUint, BigUint)> {
    let (exact, below) = (BigUint::from_f64(real)?, BigUint::from_f64(real.next_down())?);
    let above = &exact + (&exact - &below) * 2u32;
    Some((below, above))
}

/// The error for a float whose lost digits would decide the answer.
pub fn inexact(real: f64) -> Error {
    ErrorKind::Invalid.because(format!(
        "{real:e} is a float too large to be exact; quote the number, as in '12345678901234567890'"
    ))
}

/// A value for SQLite.
#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Null,
    Integer(i64),
    Text(String),
}

impl From<BigUint> for Answer {
    /// An integer if SQLite has room for it, else its digits.
    fn from(number: BigUint) -> Self {
        number.to_i64().map_or_else(|| Self::Text(number.to_string()), Self::Integer)
    }
}

impl From<bool> for Answer {
    fn from(truth: bool) -> Self {
        Self::Integer(truth.into())
    }
}
