//! SQL's values as exact numbers, and back.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};
use rusqlite::types::ValueRef;

use crate::condition::tree::{Value, fraction};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::EXACT_FLOATS;
use crate::math::number::{is_digits, parse_fraction, parse_real};
use crate::math::span::Span;
use crate::wording::quoted;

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

    fn of_text(text: &str) -> Result<Self> {
        Ok(match decimal(text)? {
            None => Self::Other,
            Some(value) if value.is_integer() => Self::Whole(value.into_raw().0),
            Some(value) => Self::After(value.numer().div_floor(value.denom())),
        })
    }
}

/// Text is a number just where SQLite says so. But it keeps all its digits.
fn decimal(text: &str) -> Result<Option<Value>> {
    let text = text.trim_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
    if parse_real(text).is_none() {
        return Ok(None);
    }
    let (digits, denominator) = parse_fraction(text.trim_start_matches('-'))?;
    let sign = if text.starts_with('-') { -1 } else { 1 };
    Ok(Some(fraction(BigInt::from(digits) * sign, denominator.into())))
}

/// The value of a function's argument, which is not NULL. Text may also be a fraction, as `exact`
/// gives one. A float stands for its shortest decimal.
pub fn exactly(value: ValueRef) -> Result<Value> {
    let number = match value {
        ValueRef::Integer(integer) => Some(Value::from_integer(integer.into())),
        ValueRef::Real(real) => match Number::of_real(real) {
            Number::Rounded(real) => return Err(inexact(real)),
            _ => decimal(&format!("{real:e}"))?,
        },
        ValueRef::Text(text) => {
            let text = String::from_utf8_lossy(text);
            match text.split_once('/').filter(|(_, under)| is_digits(under.trim_start_matches('0')))
            {
                None => decimal(&text)?,
                Some((over, under)) => decimal(over)?.zip(decimal(under)?).map(|(over, under)| {
                    fraction(over.numer().clone(), over.denom() * under.numer())
                }),
            }
        }
        ValueRef::Null | ValueRef::Blob(_) => None,
    };
    number.ok_or_else(|| {
        let shown = value.as_str().map_or("a blob".to_owned(), quoted);
        ErrorKind::Invalid
            .because(format!("{shown} is not a number; give an integer, or its digits as text"))
    })
}

/// The text of a condition or a calculation.
pub fn text_of(value: ValueRef<'_>) -> Result<Cow<'_, str>> {
    match value {
        ValueRef::Text(text) => Ok(String::from_utf8_lossy(text)),
        _ => {
            Err(ErrorKind::Invalid
                .because("the first argument must be text; put it in single quotes"))
        }
    }
}

/// The integers that may have become this positive float. SQLite's own reading of decimals can be a
/// place out, so they lie a whole step to each side. A number of over 308 digits becomes infinity.
pub fn doubt_around(real: f64) -> Span {
    let below = BigUint::from_f64(real.next_down()).unwrap_or_default();
    let above = BigUint::from_f64(real).map(|exact| &exact + (&exact - &below) * 2u32);
    Span::new(below, above)
}

/// The error for a float whose lost digits would decide the answer. SQLite may have made it of a
/// number in quotes, so more quotes are no remedy.
pub fn inexact(real: f64) -> Error {
    ErrorKind::Invalid.because(format!(
        "SQLite gave {real:e}, a float too large to be exact; write the number within a condition \
         or a calculation, as in all_triples('z = 10^20 + 1') or exact('is_prime(10^20 + 39)')"
    ))
}

/// A value for SQLite.
#[derive(Debug, PartialEq)]
pub enum Answer {
    Null,
    Integer(i64),
    Real(f64),
    /// A number that SQLite has no room for.
    Digits(String),
    Text(String),
}

impl From<BigUint> for Answer {
    /// An integer if SQLite has room for it, else its digits.
    fn from(number: BigUint) -> Self {
        number.to_i64().map_or_else(|| Self::Digits(number.to_string()), Self::Integer)
    }
}

impl From<&Value> for Answer {
    /// The same, or a fraction as `7/2`.
    fn from(value: &Value) -> Self {
        let integer = value.numer().to_i64().filter(|_| value.is_integer());
        integer.map_or_else(|| Self::Digits(value.to_string()), Self::Integer)
    }
}
