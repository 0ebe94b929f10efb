//! SQLite's standard math functions (<https://www.sqlite.org/lang_mathfunc.html>).
//!
//! Most SQL tools have them, so users' indexes and triggers call them. The bundled SQLite is built
//! without them, and a crate cannot set the C flags of those who depend on it. An index stores
//! their results, so each must agree with SQLite's to the last bit: both call the C library.

use std::f64::consts::PI;

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};

use crate::math::number::parse_real;

// Rust computes these three by formulas of its own, which differ from C's in the last bits.
// They take and give a plain double, so no call can be unsound.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn acosh(x: f64) -> f64;
    safe fn asinh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
}

type Unary = (&'static str, fn(f64) -> f64);
type Binary = (&'static str, fn(f64, f64) -> f64);

/// These leave an integer as it is.
const ROUNDING: [Unary; 4] =
    [("ceil", f64::ceil), ("ceiling", f64::ceil), ("floor", f64::floor), ("trunc", f64::trunc)];

const UNARY: [Unary; 20] = [
    ("acos", f64::acos),
    ("acosh", |x| acosh(x)),
    ("asin", f64::asin),
    ("asinh", |x| asinh(x)),
    ("atan", f64::atan),
    ("atanh", |x| atanh(x)),
    ("cos", f64::cos),
    ("cosh", f64::cosh),
    ("degrees", |x| x * (180.0 / PI)),
    ("exp", f64::exp),
    ("ln", |x| positive(x).ln()),
    ("log", |x| positive(x).log10()),
    ("log10", |x| positive(x).log10()),
    ("log2", |x| positive(x).log2()),
    ("radians", |x| x * (PI / 180.0)),
    ("sin", f64::sin),
    ("sinh", f64::sinh),
    ("sqrt", f64::sqrt),
    ("tan", f64::tan),
    ("tanh", f64::tanh),
];

const BINARY: [Binary; 5] = [
    ("atan2", f64::atan2),
    ("log", |base, x| positive(x).ln() / positive(base.ln())),
    ("mod", |x, y| x % y),
    ("pow", f64::powf),
    ("power", f64::powf),
];

/// NaN, which SQLite turns into NULL, unless x > 0.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

pub fn add_to(connection: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8
        | FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS;
    for (name, round) in ROUNDING {
        connection.create_scalar_function(name, 1, flags, move |call| {
            Ok(match number(call, 0) {
                Value::Real(x) => Value::Real(round(x)),
                other => other,
            })
        })?;
    }
    for (name, f) in UNARY {
        connection.create_scalar_function(name, 1, flags, move |call| Ok(real(call, 0).map(f)))?;
    }
    for (name, f) in BINARY {
        connection.create_scalar_function(name, 2, flags, move |call| {
            Ok(real(call, 0).zip(real(call, 1)).map(|(x, y)| f(x, y)))
        })?;
    }
    connection.create_scalar_function("pi", 0, flags, |_| Ok(PI))
}

/// An argument as an integer or a real, which text may spell. Anything else is NULL.
fn number(call: &Context, index: usize) -> Value {
    let spelt = |text: &[u8]| {
        let text = str::from_utf8(text.trim_ascii()).ok()?;
        text.parse().ok().map(Value::Integer).or_else(|| parse_real(text).map(Value::Real))
    };
    match call.get_raw(index) {
        ValueRef::Integer(n) => Value::Integer(n),
        ValueRef::Real(x) => Value::Real(x),
        ValueRef::Text(text) => spelt(text).unwrap_or(Value::Null),
        _ => Value::Null,
    }
}

fn real(call: &Context, index: usize) -> Option<f64> {
    match number(call, index) {
        Value::Integer(n) => Some(n as f64),
        Value::Real(x) => Some(x),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_and_domains_are_those_that_sqlite_documents() {
        let connection = Connection::open_in_memory().unwrap();
        add_to(&connection).unwrap();
        for (call, value) in [
            ("ceil(9007199254740993)", "9007199254740993"),
            ("floor(-2.5)", "-3.0"),
            ("trunc(' -7 ')", "-7"),
            ("ceiling('1e2')", "100.0"),
            ("sqrt('25')", "5.0"),
            ("log(1000)", "3.0"),
            ("log(2, 8)", "3.0"),
            ("mod(-7.5, 2)", "-1.5"),
            ("degrees(pi())", "180.0"),
            ("coalesce(sqrt(-1), ln(0), log(1, 5), log(0.5, 4), mod(5, 0), acos(2))", "NULL"),
            ("coalesce(exp('inf'), exp('1x'), exp(x'31'), pow(NULL, 0))", "NULL"),
        ] {
            let sql = format!("SELECT quote({call})");
            assert_eq!(connection.query_row(&sql, [], |row| row.get(0)), Ok(value.to_owned()));
        }
    }
}
