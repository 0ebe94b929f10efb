//! The values in a table, one by one and in columns.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
#[cfg(feature = "sql")]
use rusqlite::types::ValueRef;

use crate::condition::rounding::nearest_float;
use crate::condition::shown::{Shown, decimal};
use crate::error::Result;
use crate::math::int::Int;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Integer(i64),
    /// An integer that 64 bits do not hold.
    Large(Box<BigInt>),
    /// An exact number like `-0.50`.
    Decimal(Box<str>),
    Real(f64),
    Truth(bool),
    Text(Box<str>),
    Blob(Box<[u8]>),
}

impl Value {
    #[inline]
    pub fn natural(number: &impl Int) -> Self {
        let integer = number.to_word().and_then(|word| word.try_into().ok());
        integer.map_or_else(|| Self::Large(Box::new(number.to_big().into())), Self::Integer)
    }

    /// The value of a calculation.
    pub fn calculated(number: BigRational, shown: Shown) -> Result<Self> {
        Ok(match shown {
            Shown::Whole | Shown::Fraction => number.into(),
            Shown::Decimal(places) => Self::Decimal(decimal(&number, places).into()),
            Shown::Float => Self::Real(nearest_float(&number)?),
        })
    }

    /// A number as its digits, for a column of text. Any other value stays as it is.
    pub fn into_text(self) -> Self {
        match self {
            Self::Integer(integer) => Self::Text(integer.to_string().into()),
            Self::Large(integer) => Self::Text(integer.to_string().into()),
            Self::Decimal(digits) => Self::Text(digits),
            other => other,
        }
    }
}

/// An integer, or a fraction as text like `5/4`.
impl From<BigRational> for Value {
    fn from(number: BigRational) -> Self {
        if !number.is_integer() {
            return Self::Text(number.to_string().into());
        }
        let (whole, _) = number.into_raw();
        whole.to_i64().map_or_else(|| Self::Large(whole.into()), Self::Integer)
    }
}

#[cfg(feature = "sql")]
impl From<ValueRef<'_>> for Value {
    #[inline]
    fn from(value: ValueRef) -> Self {
        match value {
            ValueRef::Null => Self::Null,
            ValueRef::Integer(integer) => Self::Integer(integer),
            ValueRef::Real(real) => Self::Real(real),
            ValueRef::Text(text) => Self::Text(String::from_utf8_lossy(text).into()),
            ValueRef::Blob(blob) => Self::Blob(blob.into()),
        }
    }
}

/// The values of some rows. The first three forms are compact, and have no null.
#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Integers(Vec<i64>),
    Truths(Vec<bool>),
    /// N and n, which stand for the text `N.n`.
    Addresses(Vec<[u64; 2]>),
    Values(Vec<Value>),
}

impl Default for Column {
    fn default() -> Self {
        Self::Integers(Vec::new())
    }
}

impl Column {
    pub fn len(&self) -> usize {
        match self {
            Self::Integers(integers) => integers.len(),
            Self::Truths(truths) => truths.len(),
            Self::Addresses(addresses) => addresses.len(),
            Self::Values(values) => values.len(),
        }
    }

    #[inline]
    pub fn push(&mut self, value: Value) {
        match (&mut *self, value) {
            (Self::Integers(integers), Value::Integer(integer)) => integers.push(integer),
            (Self::Values(values), value) => values.push(value),
            (_, value) => self.append(Self::Values(vec![value])),
        }
    }

    pub fn extend_with_integers(&mut self, more: &[i64]) {
        match self {
            Self::Integers(integers) => integers.extend_from_slice(more),
            _ => more.iter().for_each(|integer| self.push(Value::Integer(*integer))),
        }
    }

    pub fn append(&mut self, other: Self) {
        match (&mut *self, other) {
            (_, other) if other.len() == 0 => {}
            (_, Self::Integers(more)) => self.extend_with_integers(&more),
            (Self::Truths(truths), Self::Truths(more)) => truths.extend(more),
            (Self::Addresses(addresses), Self::Addresses(more)) => addresses.extend(more),
            (column, other) if column.len() == 0 => *column = other,
            (column, other) => {
                let mut values = std::mem::take(column).into_values();
                values.extend(other.into_values());
                *column = Self::Values(values);
            }
        }
    }

    pub fn into_values(self) -> Vec<Value> {
        let address = |[major, minor]: [u64; 2]| Value::Text(format!("{major}.{minor}").into());
        match self {
            Self::Integers(integers) => integers.into_iter().map(Value::Integer).collect(),
            Self::Truths(truths) => truths.into_iter().map(Value::Truth).collect(),
            Self::Addresses(addresses) => addresses.into_iter().map(address).collect(),
            Self::Values(values) => values,
        }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let Self::Values(values) = self else { return self.len() * size_of::<i64>() };
        let beyond = |value: &Value| match value {
            Value::Large(integer) => integer.bits() as usize / 8,
            Value::Text(text) | Value::Decimal(text) => text.len(),
            Value::Blob(blob) => blob.len(),
            _ => 0,
        };
        values.iter().map(|value| size_of::<Value>() + beyond(value)).sum()
    }
}
