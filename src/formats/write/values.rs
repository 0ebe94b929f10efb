//! Rows of values of any kind. Unlike the numbers of a [`table`](super::table), these may hold
//! anything that a user wrote.

use std::io::Write;

use num_bigint::BigUint;
use rusqlite::types::ValueRef;

use super::digits::{OVERHANG, put_number};
use super::format::Format;
use super::syntax::{Heading, Syntax};
use crate::math::int::Int;

pub enum Value {
    Null,
    Integer(i64),
    /// One past 2^63 − 1.
    Large(Box<BigUint>),
    Real(f64),
    Truth(bool),
    Text(Box<str>),
    Blob(Box<[u8]>),
}

impl Value {
    #[inline]
    pub fn natural(number: &impl Int) -> Self {
        let integer = number.to_word().and_then(|word| word.try_into().ok());
        integer.map_or_else(|| Self::Large(number.to_big().into()), Self::Integer)
    }
}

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

/// Whole rows: as text, each with what goes between it and the one before, or for Parquet as values.
#[derive(Default)]
pub struct Piece {
    pub bytes: Vec<u8>,
    pub values: Vec<Value>,
    pub rows: u64,
}

/// More columns than this need smaller type.
pub const FEW_COLUMNS: usize = 9;

impl Syntax {
    /// For the rows of SQL, in which a NULL is a value like any other.
    pub fn of_sql(format: Format, names: &[&str]) -> Self {
        let headings = names.iter().map(|name| Heading::untyped(name)).collect();
        let syntax = Self::new(format, headings, names.len() > FEW_COLUMNS);
        Self { null: if format.is_for_people() { "NULL" } else { syntax.null }, ..syntax }
    }

    #[inline]
    pub fn put_row(&self, piece: &mut Piece, values: impl Iterator<Item = Value>) {
        piece.rows += 1;
        if self.format == Format::Parquet {
            return piece.values.extend(values);
        }
        let bytes = &mut piece.bytes;
        bytes.extend_from_slice(self.between.as_bytes());
        for (before, value) in self.before.iter().zip(values) {
            bytes.extend_from_slice(before.as_bytes());
            let quote = if self.format.is_json() { "\"" } else { "" };
            let text = |text: &str| format!("{quote}{}{quote}", self.format.escaped(text));
            // Writing to memory cannot fail.
            let _ = match value {
                Value::Null => write!(bytes, "{}", self.null),
                Value::Integer(natural @ 0..) => {
                    let mut digits = [0; 20 + OVERHANG];
                    let end = put_number(&mut digits, 0, &natural.unsigned_abs());
                    bytes.write_all(&digits[..end])
                }
                Value::Integer(integer) => write!(bytes, "{integer}"),
                Value::Large(number) => write!(bytes, "{number}"),
                Value::Real(real) if real.is_finite() => write!(bytes, "{real:?}"),
                Value::Real(real) => {
                    write!(bytes, "{}", text(if real > 0.0 { "Inf" } else { "-Inf" }))
                }
                Value::Truth(truth) => write!(bytes, "{}", self.truths()[usize::from(truth)]),
                Value::Text(raw) => write!(bytes, "{}", text(&raw)),
                Value::Blob(blob) => {
                    let digits: String = blob.iter().map(|byte| format!("{byte:02X}")).collect();
                    write!(bytes, "{}", text(&format!("X'{digits}'")))
                }
            };
        }
        bytes.extend_from_slice(self.after.as_bytes());
    }
}
