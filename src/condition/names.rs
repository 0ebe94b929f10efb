//! Every name that a user can give a quantity or a function, in a condition, a flag or Python.

use super::functions::{FUNCTIONS, FUNCTIONS_OF_TWO};
use super::tree::{Binary, Unary};
use crate::math::field::Field;

/// A quantity that the language can say in terms of others.
#[derive(Debug, PartialEq, Eq)]
pub struct Defined {
    names: &'static [&'static str],
    about: &'static str,
    /// Its value, which is whole and positive for every triple.
    pub text: &'static str,
}

const DEFINED: &[Defined] = &[
    Defined { names: &["semiperimeter"], about: "(x + y + z)/2", text: "perimeter / 2" },
    Defined {
        names: &["euclid_m"],
        about: "m = t + l in Euclid's x = m² − n², y = 2mn",
        text: "t + l",
    },
    Defined {
        names: &["euclid_n"], about: "n = t in Euclid's x = m² − n², y = 2mn", text: "t"
    },
];

/// Something of a triple that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Field(Field),
    Defined(&'static Defined),
}

/// Names may be typed in any case, but these letters mean other things in the other case.
const WRONG_CASE: [&str; 3] = ["n", "L", "A"];

impl Quantity {
    pub fn all() -> impl Iterator<Item = Self> {
        Field::all().map(Self::Field).chain(DEFINED.iter().map(Self::Defined))
    }

    /// Those that a calculation can name.
    pub fn with_one_value() -> impl Iterator<Item = Self> {
        Self::all().filter(|quantity| quantity.has_one_value())
    }

    /// The quantity with this name, in which `-` may stand for `_`.
    pub fn named(typed: &str) -> Option<Self> {
        if WRONG_CASE.contains(&typed) {
            return None;
        }
        let plain = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
        let is_meant = |name: &&str| name.bytes().map(plain).eq(typed.bytes().map(plain));
        Self::all().find(|quantity| quantity.names().iter().any(is_meant))
    }

    /// The usual name.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The usual name, and then the others.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Field(field) => field.names(),
            Self::Defined(defined) => defined.names,
        }
    }

    /// A line of help.
    pub fn about(self) -> &'static str {
        match self {
            Self::Field(field) => field.about(),
            Self::Defined(defined) => defined.about,
        }
    }

    /// False for `leg` and `side`, which stand for several sides.
    pub fn has_one_value(self) -> bool {
        match self {
            Self::Field(field) => field.alternatives().len() == 1,
            Self::Defined(_) => true,
        }
    }
}

/// What a name before a list in brackets does to that list.
#[derive(Clone, Copy)]
pub enum Call {
    OfOne(Unary),
    OfTwo(Binary),
    /// Of two or more, from left to right.
    OfMany(Binary),
    /// Of a value, and perhaps a number of decimal places.
    Round,
    Float,
}

/// The operations that a plan can reason about, and that are written like functions.
const OPERATIONS: [(&str, Call); 3] = [
    ("abs", Call::OfOne(Unary::Abs)),
    ("min", Call::OfMany(Binary::Min)),
    ("max", Call::OfMany(Binary::Max)),
];

impl Call {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let of_two = FUNCTIONS_OF_TWO.iter().map(|function| {
            let call = if function.takes_more { Self::OfMany } else { Self::OfTwo };
            (function.name, call(Binary::Call(function)))
        });
        let of_one =
            FUNCTIONS.iter().map(|function| (function.name, Self::OfOne(Unary::Call(function))));
        let roundings = [("round", Self::Round), ("float", Self::Float)];
        OPERATIONS.into_iter().chain(of_two).chain(roundings).chain(of_one)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::all().map(|(name, _)| name)
    }

    /// Whether a comma within its brackets may part two arguments.
    pub fn takes_several(self) -> bool {
        !matches!(self, Self::OfOne(_) | Self::Float)
    }

    pub fn named(word: &str) -> Option<Self> {
        Self::all().find(|(name, _)| *name == word).map(|(_, call)| call)
    }
}
