//! The two acute angles of a triple.

use std::fmt::{self, Display};

use num_bigint::BigUint;
use serde::Serialize;

use super::parts::as_number;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::angle::rounded::{Rounded, larger_angle, smaller_angle};
use crate::math::triple::Triple;

/// As many as a float keeps, so that a reader of the JSON loses none.
const DIGITS: u32 = 15;

#[derive(Serialize)]
pub struct Angles {
    #[serde(serialize_with = "as_number")]
    pub smaller: Rounded,
    #[serde(serialize_with = "as_number")]
    pub larger: Rounded,
    #[serde(skip)]
    short: Leg,
    #[serde(skip)]
    long: Leg,
}

struct Leg {
    name: char,
    length: BigUint,
}

impl Angles {
    pub fn of(triple: &Triple, clock: &Clock) -> Result<Self> {
        let x = Leg { name: 'x', length: triple.x() };
        let y = Leg { name: 'y', length: triple.y() };
        let (short, long) = if x.length < y.length { (x, y) } else { (y, x) };
        Ok(Self {
            smaller: smaller_angle(&short.length, &long.length, DIGITS, clock)?,
            larger: larger_angle(&short.length, &long.length, DIGITS, clock)?,
            short,
            long,
        })
    }
}

impl Display for Angles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { smaller, larger, short, long } = self;
        let (a, b) = (short.name, long.name);
        writeln!(f, "  opposite {a}  atan({a} / {b}) ≈ {smaller}°")?;
        writeln!(f, "  opposite {b}  atan({b} / {a}) ≈ {larger}°")
    }
}
