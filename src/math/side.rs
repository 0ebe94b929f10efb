//! The two sides of the line x = y, on which no triple lies.

use std::fmt;

use super::field::Field;
use super::int::Int;

/// Which leg is the longer. As x − y = k·(l² − 2t²), that is whichever of T1 and T2 is larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    XLonger,
    YLonger,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::XLonger, Self::YLonger];

    /// The side of the primitive (t, l). One of l² and 2t² must fit the type.
    #[inline(always)]
    pub fn of<I: Int>(t: &I, l: &I) -> Self {
        if Field::T1.at(t, l) > Field::T2.at(t, l) { Self::XLonger } else { Self::YLonger }
    }

    /// The sides that something confined to `side`, or to none, may lie on.
    pub fn within(side: Option<Self>) -> impl Iterator<Item = Self> {
        Self::BOTH.into_iter().filter(move |each| side.is_none_or(|side| side == *each))
    }

    /// x and y, the longer first.
    pub fn legs(self) -> [Field; 2] {
        match self {
            Self::XLonger => [Field::X, Field::Y],
            Self::YLonger => [Field::Y, Field::X],
        }
    }

    /// T1 and T2, the larger first.
    pub fn thicknesses(self) -> [Field; 2] {
        match self {
            Self::XLonger => [Field::T1, Field::T2],
            Self::YLonger => [Field::T2, Field::T1],
        }
    }

    /// x or y in place of the shorter or the longer leg.
    pub fn resolve(self, field: Field) -> Field {
        match field {
            Field::LongLeg => self.legs()[0],
            Field::ShortLeg => self.legs()[1],
            _ => field,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::XLonger { "x > y" } else { "x < y" })
    }
}
