//! One problem: a triangle, the side to find, and the working that finds it.

use std::fmt;

use num_traits::ToPrimitive;

use super::diagram::{Corner, Diagram};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::random::Random;
use crate::math::triple::Triple;
use crate::named::{Entry, Named};

/// The side that pupils work out, as the teacher chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    Mix,
    Hypotenuse,
    Leg,
    ShorterLeg,
    LongerLeg,
}

impl Named for Sought {
    const NOUN: &str = "side";
    const ALL: &[Entry<Self>] = &[
        Entry { name: "mix", value: Self::Mix, about: "A mix of all three" },
        Entry { name: "hypotenuse", value: Self::Hypotenuse, about: "The hypotenuse" },
        Entry { name: "leg", value: Self::Leg, about: "Either leg" },
        Entry { name: "short-leg", value: Self::ShorterLeg, about: "The shorter leg" },
        Entry { name: "long-leg", value: Self::LongerLeg, about: "The longer leg" },
    ];
}

impl Sought {
    /// The sides that take turns.
    fn sides(self) -> &'static [Side] {
        match self {
            Self::Mix => &[Side::C, Side::A, Side::B],
            Self::Hypotenuse => &[Side::C],
            Self::Leg => &[Side::A, Side::B],
            Self::ShorterLeg => &[Side::A],
            Self::LongerLeg => &[Side::B],
        }
    }
}

/// The shorter leg, the longer leg and the hypotenuse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    A,
    B,
    C,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::A => "a",
            Self::B => "b",
            Self::C => "c",
        })
    }
}

pub struct Problem {
    /// a, b and c.
    lengths: [u64; 3],
    pub unknown: Side,
    right_angle: Corner,
}

/// A problem for each triple, from the smallest hypotenuse to the largest.
pub fn pose(triples: &[Triple], sought: Sought, random: &mut Random) -> Result<Vec<Problem>> {
    let mut all_lengths = triples.iter().map(lengths).collect::<Result<Vec<_>>>()?;
    all_lengths.sort_by_key(|&[a, _, c]| (c, a));
    let unknowns = dealt(sought.sides(), triples.len(), random);
    let corners = dealt(&Corner::ALL, triples.len(), random);
    let problems = all_lengths.into_iter().zip(unknowns).zip(corners);
    Ok(problems
        .map(|((lengths, unknown), right_angle)| Problem { lengths, unknown, right_angle })
        .collect())
}

/// So many of these kinds, as nearly equally often as can be, in a random order.
fn dealt<T: Copy>(kinds: &[T], count: usize, random: &mut Random) -> Vec<T> {
    let mut items = Vec::from_iter(kinds.iter().copied().cycle().take(count));
    random.shuffle(&mut items);
    items
}

fn lengths(triple: &Triple) -> Result<[u64; 3]> {
    let digits = limits::WORKSHEET_DIGITS;
    match [triple.x(), triple.y(), triple.z()].map(|side| side.to_u64()) {
        [Some(x), Some(y), Some(z)] if z < 10u64.pow(digits) => Ok([x.min(y), x.max(y), z]),
        _ => Err(ErrorKind::Limit.because(format!(
            "a side is past the limit of {digits} digits on a worksheet; ask for smaller triples"
        ))),
    }
}

impl Problem {
    pub fn answer(&self) -> u64 {
        self.lengths[self.unknown as usize]
    }

    pub fn diagram(&self) -> Diagram {
        let label = |side: Side| match side == self.unknown {
            true => side.to_string(),
            false => self.lengths[side as usize].to_string(),
        };
        let [a, b, _] = self.lengths;
        Diagram::new(a, b, self.right_angle, [Side::A, Side::B, Side::C].map(label))
    }

    /// The diagram, for someone who cannot see it.
    pub fn description(&self) -> String {
        let [a, b, c] = self.lengths;
        match self.unknown {
            Side::A => format!("A right triangle with legs a and {b}, and hypotenuse {c}"),
            Side::B => format!("A right triangle with legs {a} and b, and hypotenuse {c}"),
            Side::C => format!("A right triangle with legs {a} and {b}, and hypotenuse c"),
        }
    }

    /// What the square of the unknown side equals, step by step.
    pub fn working(&self) -> [String; 3] {
        let [a, b, c] = self.lengths.map(u128::from);
        let (first, operator, second) = match self.unknown {
            Side::A => (c, '−', b),
            Side::B => (c, '−', a),
            Side::C => (a, '+', b),
        };
        [
            format!("{first}² {operator} {second}²"),
            format!("{} {operator} {}", first * first, second * second),
            u128::from(self.answer()).pow(2).to_string(),
        ]
    }
}
