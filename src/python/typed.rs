//! The triple that some sides name, as numbers or as text.

use num_bigint::BigUint;

use super::numbers;
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::typed::{self, Typed};
use crate::math::address::Address;
use crate::math::field::Field;
use crate::math::triple::Triple;
use crate::query::asked::Query;
use crate::query::lookup::Lookup;
use crate::wording::{brief, quoted};

/// The triple, and a caveat if it has only the shape of the sides given.
pub fn of_text(text: &str, lookup: &Lookup) -> Result<(Triple, Option<String>)> {
    if text.parse::<Address>().is_ok() {
        let cause = format!("{} is an address, not a triple; give it to at()", quoted(text));
        return Err(ErrorKind::Invalid.because(cause));
    }
    if text.contains(['+', '*', '^', '%']) && !text.contains('=') {
        return Ok((of_numbers(constants(text, lookup)?, lookup)?, None));
    }
    let sides = match typed::sides(&[text.to_owned()])? {
        Typed::Triple(triple) => return Ok((triple, None)),
        Typed::Shape(primitive, (over, under)) => {
            let caveat = format!("the sides given are {over}/{under} × {primitive}");
            return Ok((primitive, Some(caveat)));
        }
        Typed::Pair(pair) => pair.into(),
        Typed::One(side) => vec![side],
    };
    Ok((of_numbers(sides, lookup)?, None))
}

/// The values of `(2^2+3, 24, 25)` or `2^2+3 24 25`.
fn constants(text: &str, lookup: &Lookup) -> Result<Vec<BigUint>> {
    let natural = |text: &str| numbers::of_text(text, lookup);
    let values = |text: &str| -> Result<Vec<_>> {
        match text.contains(',') {
            true => text.split(',').map(natural).collect(),
            false => text.split_whitespace().map(natural).collect(),
        }
    };
    let inner = text.trim().strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    values(text).or_else(|error| inner.map_or(Err(error), values))
}

/// The triple with these three sides, or the only one with these two.
pub fn of_numbers(sides: Vec<BigUint>, lookup: &Lookup) -> Result<Triple> {
    let sides = match <[_; 3]>::try_from(sides) {
        Ok([a, b, c]) => return Triple::from_sides(a, b, c),
        Err(sides) => sides,
    };
    let [a, b] = &sides[..] else {
        let cause = "give three sides or two; find(any=…) lists the triples with one";
        return Err(ErrorKind::Invalid.because(cause));
    };
    let both = Query::new().multiples(true).equal(Field::Any, a.clone());
    let both = both.equal(Field::Any, b.clone());
    match lookup.find(&both)?.next().filter(|_| a != b) {
        Some(record) => Ok(record?.triple),
        None => {
            let cause = format!("no triple has both {} and {} as sides", brief(a), brief(b));
            Err(ErrorKind::NotATriple.because(cause))
        }
    }
}
