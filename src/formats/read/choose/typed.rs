//! What people type as the sides of a triple.

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::Ratio;

use super::alone::{has_loose_triple, labelled, loose, written};
use super::tokeniser::numerals;
use crate::error::{ErrorKind, Result};
use crate::formats::read::numeral::{Numeral, whole_cell};
use crate::formats::read::row::{Kind, Row, SPACE};
use crate::math::triple::Triple;
use crate::remedy::Remedy;
use crate::wording::brief;

type Fraction = (BigUint, BigUint);

pub enum Typed {
    Triple(Triple),
    /// Sides that are not whole: a primitive, times a fraction in lowest terms.
    Shape(Triple, Fraction),
    Pair([BigUint; 2]),
    One(BigUint),
}

/// The one triple in a command's arguments.
pub fn triple(arguments: &[String]) -> Result<Triple> {
    let row = Row::new(0, Kind::Data, SPACE).with(arguments);
    let numerals = numerals(&row);
    // Nothing can be passed over here, as no notice would say so.
    let written = written(&numerals).filter(|found| !has_loose_triple(&numerals, found));
    let mut found = labelled(&numerals, None).or(written).unwrap_or_else(|| loose(&numerals));
    let several = ErrorKind::Invalid.because("that is several triples");
    found.pop().filter(|_| found.is_empty()).ok_or(several.remedied_by(Remedy::ReadAsFile))?
}

/// The same, or else the other things that the arguments can be.
pub fn sides(arguments: &[String]) -> Result<Typed> {
    let fault = match triple(arguments) {
        Ok(triple) => return Ok(Typed::Triple(triple)),
        Err(fault) => fault,
    };
    let row = Row::new(0, Kind::Data, SPACE).with(arguments);
    // Two arguments like 4,961 and 6,480 are two numbers.
    let apart: Option<Vec<_>> = row.cells().map(|cell| whole_cell(cell, SPACE)).collect();
    let numerals = apart
        .filter(|apart| apart.len() == 2 && fault.remedy().is_some())
        .unwrap_or_else(|| numerals(&row));
    let numbers: Vec<_> = numerals.chunk_by(|_, next| next.follows_slash).collect();
    match numbers[..] {
        [[one]] => one.value().map(Typed::One),
        [[a], [b]] => Ok(Typed::Pair([a.value()?, b.value()?])),
        [a, b, c] if fault.kind() == ErrorKind::Invalid => {
            shape([fraction(a)?, fraction(b)?, fraction(c)?])
        }
        _ => Err(fault),
    }
}

/// The value of numbers with slashes between them, in lowest terms.
fn fraction(parts: &[Numeral]) -> Result<Fraction> {
    let (mut over, mut under) = parts[0].fraction()?;
    for part in &parts[1..] {
        let (numerator, denominator) = part.fraction()?;
        (over, under) = (over * denominator, under * numerator);
    }
    if under == BigUint::ZERO {
        return Err(ErrorKind::Invalid.because("a denominator is zero; give fractions like 3/2"));
    }
    Ok(Ratio::new(over, under).into())
}

fn shape(sides: [Fraction; 3]) -> Result<Typed> {
    let common = sides.iter().fold(BigUint::ONE, |common, (_, under)| common.lcm(under));
    let [a, b, c] = sides.map(|(over, under)| over * (&common / under));
    match Triple::from_sides(a, b, c) {
        whole if common == BigUint::ONE => whole.map(Typed::Triple),
        Ok(triple) => Ok(Typed::Shape(triple.primitive(), Ratio::new(triple.k, common).into())),
        Err(error) => Err(error.within(format_args!(
            "a side is not a whole number, and with all multiplied by {}, ",
            brief(common)
        ))),
    }
}
