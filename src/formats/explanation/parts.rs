//! The pieces that an explanation is written in, as text and as JSON.

use std::fmt::{self, Display};

use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::math::triple::Triple;

/// An integer of any size, which JSON gets digit for digit.
#[derive(Clone, PartialEq, Eq)]
pub struct Exact(pub BigUint);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        as_number(self, serializer)
    }
}

/// Writes a number into JSON just as it is displayed.
pub fn as_number<S: Serializer>(number: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(number.to_string())
        .map_err(serde::ser::Error::custom)?
        .serialize(serializer)
}

impl Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Serialize)]
pub struct Sides {
    pub x: Exact,
    pub y: Exact,
    pub z: Exact,
}

impl Sides {
    pub fn of(triple: &Triple) -> Self {
        Self { x: Exact(triple.x()), y: Exact(triple.y()), z: Exact(triple.z()) }
    }
}

impl Display for Sides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {}, {})", self.x, self.y, self.z)
    }
}
