//! A Pythagorean triple as k times the primitive of a split (t, l).

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::arithmetic::{exact_sqrt, gcd};
use super::form::Form;
use super::int::Int;
use crate::error::{Error, ErrorKind, Result};
use crate::wording::brief;

/// A Pythagorean triple of any size: k times a primitive one.
///
/// The sides, perimeter, area and inradius are those of the triangle itself.
/// N, S, t and l belong to its primitive.
///
/// ```
/// use plimpton::Triple;
///
/// let triple = Triple::from_sides(8161u32, 4961u32, 6480u32)?;
/// assert_eq!((triple.t(), triple.l()), (40u32.into(), 41u32.into()));
/// assert_eq!(triple.to_string(), "(4961, 6480, 8161)");
///
/// let multiple = Triple::from_sides(75u32, 45u32, 60u32)?;
/// assert_eq!(multiple.k(), 15u32.into());
/// assert_eq!(multiple.primitive(), Triple::from_split(1u32, 1u32)?);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Triple {
    pub(crate) t: BigUint,
    pub(crate) l: BigUint,
    pub(crate) k: BigUint,
}

impl Triple {
    /// The triple with these sides, in any order, by the paper's inverse mapping.
    pub fn from_sides(
        a: impl Into<BigUint>,
        b: impl Into<BigUint>,
        c: impl Into<BigUint>,
    ) -> Result<Self> {
        let mut sides = [a.into(), b.into(), c.into()];
        sides.sort();
        let of_words = |words| split_of_words(words).map(|split| split.map(BigUint::from));
        let split = match sides.each_ref().map(u64::from_big) {
            [Some(a), Some(b), Some(c)] => of_words([a, b, c]),
            _ => is_right(&sides).then(|| split_of_sorted(&sides)),
        };
        split.map(|[t, l, k]| Self { t, l, k }).ok_or_else(|| not_a_triple(sides))
    }

    /// The primitive triple of the split (t, l), where l is odd and gcd(t, l) = 1.
    pub fn from_split(t: impl Into<BigUint>, l: impl Into<BigUint>) -> Result<Self> {
        let (t, l) = (t.into(), l.into());
        if t.is_zero() || l.is_even() || !gcd(&t, &l).is_one() {
            let [t, l] = [t, l].map(brief);
            return Err(ErrorKind::NotATriple.because(format!(
                "t = {t}, l = {l} is not a split: t must be positive, l odd, and the two coprime"
            )));
        }
        Ok(Self::of_split(t, l))
    }

    /// [`Self::from_split`] for a pair already known to be a split.
    pub(crate) fn of_split(t: BigUint, l: BigUint) -> Self {
        Self { t, l, k: BigUint::ONE }
    }

    /// The triple that has both as sides. By Fermat's theorem on right triangles, b² − a² and
    /// b² + a² are never both squares, so there is at most one.
    pub(crate) fn with_two_sides(mut pair: [BigUint; 2]) -> Result<Self> {
        pair.sort();
        let [a, b] = &pair;
        let mut thirds =
            [b * b - a * a, b * b + a * a].into_iter().filter_map(|square| exact_sqrt(&square));
        thirds.find_map(|third| Self::from_sides(a.clone(), b.clone(), third).ok()).ok_or_else(
            || {
                let cause = format!("no triple has both {} and {} as sides", brief(a), brief(b));
                ErrorKind::NotATriple.because(cause)
            },
        )
    }

    /// This triple with every side multiplied by `factor`, which must not be zero.
    pub fn scaled(&self, factor: impl Into<BigUint>) -> Result<Self> {
        let k = &self.k * factor.into();
        if k.is_zero() {
            return Err(ErrorKind::Invalid.because("the scale is zero; give 1 or more"));
        }
        Ok(Self { k, ..self.clone() })
    }

    pub(crate) fn is_primitive(&self) -> bool {
        self.k.is_one()
    }

    /// The primitive triple that this is a multiple of.
    pub fn primitive(&self) -> Self {
        Self::of_split(self.t.clone(), self.l.clone())
    }

    /// The greatest common divisor of the sides: 1 for a primitive triple.
    pub fn k(&self) -> BigUint {
        self.k.clone()
    }

    /// The factor of N that holds all its twos.
    pub fn t(&self) -> BigUint {
        self.t.clone()
    }

    /// The odd factor of N.
    pub fn l(&self) -> BigUint {
        self.l.clone()
    }

    /// N = t·l, the first part of the address.
    pub fn major(&self) -> BigUint {
        Form::MAJOR.at_big(&self.t, &self.l)
    }

    /// S = 2N, the side of the primitive's generating square.
    pub fn s(&self) -> BigUint {
        Form::S.at_big(&self.t, &self.l)
    }

    /// The leg that is odd in the primitive: k(S + l²).
    pub fn x(&self) -> BigUint {
        self.length(Form::X)
    }

    /// The leg that is even in the primitive: k(S + 2t²).
    pub fn y(&self) -> BigUint {
        self.length(Form::Y)
    }

    /// The hypotenuse: k(S + 2t² + l²).
    pub fn z(&self) -> BigUint {
        self.length(Form::Z)
    }

    /// x + y + z.
    pub fn perimeter(&self) -> BigUint {
        self.length(Form::PERIMETER)
    }

    /// x·y/2.
    pub fn area(&self) -> BigUint {
        (self.x() * self.y()) >> 1
    }

    /// The radius of the inscribed circle: k·N.
    pub fn inradius(&self) -> BigUint {
        self.length(Form::MAJOR)
    }

    /// A length of the primitive, multiplied by k.
    pub(crate) fn length(&self, form: Form) -> BigUint {
        let length = form.at_big(&self.t, &self.l);
        if self.is_primitive() { length } else { length * &self.k }
    }
}

/// The t, l and k of the triple with these sides, in any order, if they are one.
#[inline]
pub fn split_of_words(sides: [u64; 3]) -> Option<[u64; 3]> {
    are_sides(sides).then(|| split_of_sorted(&sorted(sides)))
}

/// Whether three words, in any order, are the sides of a triple.
#[inline]
pub fn are_sides(sides: [u64; 3]) -> bool {
    let [short, long, z] = sorted(sides);
    is_right(&[u128::from(short), u128::from(long), u128::from(z)])
}

#[inline]
fn sorted([a, b, c]: [u64; 3]) -> [u64; 3] {
    let (low, high) = (a.min(b), a.max(b));
    [low.min(c), c.clamp(low, high), high.max(c)]
}

/// The square of the last must not saturate.
#[inline]
fn is_right<I: Int>([short, long, z]: &[I; 3]) -> bool {
    *short != I::ZERO && short.squared().plus(&long.squared()) == z.squared()
}

/// With the legs as x and y, z − y = k·l² and z − x = 2k·t². Their greatest common divisor is k.
#[inline]
fn split_of_sorted<I: Int>([short, long, z]: &[I; 3]) -> [I; 3] {
    let thicknesses = [z.minus(long), z.minus(short)];
    let k = thicknesses[0].common_divisor(&thicknesses[1]);
    let [a, b] = if k == I::ONE { thicknesses } else { thicknesses.map(|each| each.over(&k)) };
    let (t1, t2) = if a.has_low_bit() { (a, b) } else { (b, a) };
    [t2.shifted_down(1).root(), t1.root(), k]
}

fn not_a_triple([short, long, z]: [BigUint; 3]) -> Error {
    if short.is_zero() {
        return ErrorKind::NotATriple
            .because("a side is zero; the sides of a triple are positive whole numbers");
    }
    let (legs, hypotenuse) = (&short * &short + &long * &long, &z * &z);
    let [a, b, c, legs, hypotenuse] = [short, long, z, legs, hypotenuse].map(brief);
    ErrorKind::NotATriple.because(format!(
        "({a}, {b}, {c}) is not a Pythagorean triple: \
         {a}² + {b}² = {legs}, but {c}² = {hypotenuse}"
    ))
}

/// Writes `(x, y, z)`.
impl fmt::Display for Triple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {}, {})", self.x(), self.y(), self.z())
    }
}
