//! The triple that some sides name, as numbers or as text.

use num_bigint::BigUint;

use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::typed::{self, Typed};
use crate::math::address::Address;
use crate::math::triple::Triple;
use crate::query::lookup::Lookup;
use crate::question::constants::worked_out;
use crate::wording::quoted;

/// The triple, and a caveat if it has only the shape of the sides given.
pub fn of_text(text: &str, lookup: &Lookup) -> Result<(Triple, Option<String>)> {
    if text.parse::<Address>().is_ok() {
        let cause = format!("{} is an address, not a triple; give it to at()", quoted(text));
        return Err(ErrorKind::Invalid.because(cause));
    }
    let sides = match typed::sides(&worked_out(&[text.to_owned()], &lookup.clock())?)? {
        Typed::Triple(triple) => return Ok((triple, None)),
        Typed::Shape(primitive, (over, under)) => {
            let caveat = format!("the sides given are {over}/{under} × {primitive}");
            return Ok((primitive, Some(caveat)));
        }
        Typed::Pair(pair) => pair.into(),
        Typed::One(side) => vec![side],
    };
    Ok((of_numbers(sides)?, None))
}

/// The triple with these three sides, or the only one with these two.
pub fn of_numbers(sides: Vec<BigUint>) -> Result<Triple> {
    match <[_; 3]>::try_from(sides).map_err(<[_; 2]>::try_from) {
        Ok([a, b, c]) => Triple::from_sides(a, b, c),
        Err(Ok(pair)) => Triple::with_two_sides(pair),
        Err(Err(_)) => Err(ErrorKind::Invalid
            .because("give three sides or two; find(any=…) lists the triples with one")),
    }
}
