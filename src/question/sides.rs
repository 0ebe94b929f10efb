//! Numbers that are typed as the sides of a triple, in any of the ways that a row of a file has them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::Ratio;

use super::constants::worked_out;
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::{numerals, only_triple};
use crate::formats::read::numeral::{Numeral, whole_cell};
use crate::formats::read::row::{Kind, Row, SPACE};
use crate::math::field::Field;
use crate::math::triple::Triple;
use crate::wording::brief;

pub type Length = Ratio<BigUint>;

/// A right triangle whose sides are in the ratio of a triple's.
pub struct Shape {
    pub triple: Triple,
    /// If the sides are not whole, the triple is primitive, and they are so many times its sides.
    pub scale: Option<Length>,
}

impl From<Triple> for Shape {
    fn from(triple: Triple) -> Self {
        Self { triple, scale: None }
    }
}

impl Shape {
    pub(super) fn of_three(sides: [Length; 3]) -> Result<Self> {
        Self::of(sides, |[a, b, c]| Triple::from_sides(a, b, c))
    }

    pub(super) fn of_two(sides: [Length; 2]) -> Result<Self> {
        Self::of(sides, Triple::with_two_sides)
    }

    /// Makes the sides whole, and has `triple` find theirs.
    fn of<const N: usize>(
        sides: [Length; N],
        triple: impl Fn([BigUint; N]) -> Result<Triple>,
    ) -> Result<Self> {
        let common = sides.iter().fold(BigUint::ONE, |common, side| common.lcm(side.denom()));
        match triple(sides.map(|side| side.numer() * (&common / side.denom()))) {
            whole if common == BigUint::ONE => whole.map(Self::from),
            Ok(triple) => {
                Ok(Self { triple: triple.primitive(), scale: Some(Length::new(triple.k, common)) })
            }
            Err(error) => Err(error.within(format_args!(
                "a side is not a whole number, and with all multiplied by {}, ",
                brief(common)
            ))),
        }
    }

    pub(super) fn length(&self, side: Field) -> Length {
        let Triple { t, l, k } = &self.triple;
        self.scale
            .iter()
            .fold(side.scaled_at(t, l, k).into(), |length: Length, scale| length * scale)
    }

    /// Like `(3, 4, 5)` or `1/2 × (3, 4, 5)`.
    pub(super) fn sides(&self) -> String {
        match &self.scale {
            Some(scale) => format!("{scale} × {}", self.triple),
            None => self.triple.to_string(),
        }
    }

    /// What the asker must be told if the triple has only the shape of the sides.
    pub fn remark(&self) -> Option<String> {
        self.scale.is_some().then(|| format!("the sides given are {}", self.sides()))
    }
}

pub enum Sides {
    Three(Shape),
    Two([Length; 2]),
    One(BigUint),
}

/// The sides among some arguments, whatever words they have.
pub fn read(arguments: &[String], clock: &Clock) -> Result<Sides> {
    let row = Row::new(0, Kind::Data, SPACE).with(worked_out(arguments, clock)?);
    let fault = match only_triple(&row) {
        Ok(triple) => return Ok(Sides::Three(triple.into())),
        Err(fault) => fault,
    };
    // Two arguments like 4,961 and 6,480 are two numbers.
    let apart: Option<Vec<_>> = row.cells().map(|cell| whole_cell(cell, SPACE)).collect();
    let numerals = apart
        .filter(|apart| apart.len() == 2 && fault.remedy().is_some())
        .unwrap_or_else(|| numerals(&row));
    let numbers: Vec<_> = numerals.chunk_by(|_, next| next.follows_slash).collect();
    match numbers[..] {
        [[one]] => one.value().map(Sides::One),
        [a, b] => Ok(Sides::Two([fraction(a)?, fraction(b)?])),
        [a, b, c] if fault.kind() == ErrorKind::Invalid => {
            Shape::of_three([fraction(a)?, fraction(b)?, fraction(c)?]).map(Sides::Three)
        }
        _ => Err(fault),
    }
}

/// The value of numbers with slashes between them.
fn fraction(parts: &[Numeral]) -> Result<Length> {
    let (mut over, mut under) = parts[0].fraction()?;
    for part in &parts[1..] {
        let (numerator, denominator) = part.fraction()?;
        (over, under) = (over * denominator, under * numerator);
    }
    if under == BigUint::ZERO {
        return Err(ErrorKind::Invalid.because("a denominator is zero; give fractions like 3/2"));
    }
    Ok(Length::new(over, under))
}
