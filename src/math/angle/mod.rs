//! A triple's angles, compared exactly with a number of [`Degrees`], or [`rounded`] for display.
//!
//! By Niven's theorem, the only acute angle with a rational number of degrees and a rational
//! tangent is 45°, and no triple has equal legs. So a comparison is never a tie, and doubling the
//! precision of the [`series`] decides it in the end.

pub mod rounded;
mod series;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use self::series::Direction;
use crate::clock::Clock;
use crate::error::Result;

/// The precision that is tried first. It decides nearly every comparison with word-sized legs.
const FIRST_BITS: u64 = 128;

/// An exact rational number of degrees, D. Its clones share the approximations made so far.
#[derive(Clone)]
pub struct Degrees(Arc<Shared>);

struct Shared {
    /// In lowest terms.
    value: BigRational,
    size: Size,
    coarsest: OnceLock<Box<Approximation>>,
    double: OnceLock<Degrees>,
}

#[derive(Clone, Copy)]
enum Size {
    ZeroOrLess,
    Acute,
    RightOrMore,
}

/// One of a list, in which each has twice the bits of the last. Reading it takes no lock.
struct Approximation {
    bits: u64,
    direction: Direction,
    finer: OnceLock<Box<Approximation>>,
}

impl From<BigRational> for Degrees {
    fn from(value: BigRational) -> Self {
        let value = value.reduced();
        let size = if !value.is_positive() {
            Size::ZeroOrLess
        } else if *value.numer() < value.denom() * 90 {
            Size::Acute
        } else {
            Size::RightOrMore
        };
        Self(Arc::new(Shared { value, size, coarsest: OnceLock::new(), double: OnceLock::new() }))
    }
}

impl Degrees {
    pub fn value(&self) -> &BigRational {
        &self.0.value
    }

    /// Integers lo ≤ 2^bits·tan(D/2) ≤ hi, with hi − lo ≤ 2 and hi ≤ 2^bits. They are equal at 0°
    /// and 90°, and a D outside that range counts as the nearer end.
    pub fn half_tangent(&self, bits: u64, clock: &Clock) -> Result<[BigUint; 2]> {
        let one = BigUint::ONE << bits;
        match self.0.size {
            Size::ZeroOrLess => return Ok([BigUint::ZERO; 2]),
            Size::RightOrMore => return Ok([one.clone(), one]),
            Size::Acute => {}
        }
        // tan(D/2) = sin D / (1 + cos D) is off by under 2 units, and so by 1/2 with 2 bits fewer.
        let mut known = self.coarsest(clock)?;
        while known.bits < bits + 2 {
            known = self.finer(known, clock)?;
        }
        let Direction { cosine, sine } = &known.direction;
        let halves = (sine << (bits + 1)) / ((BigUint::ONE << known.bits) + cosine);
        let nearest: BigUint = (halves + 1u32) >> 1;
        let low = if nearest.is_zero() { BigUint::ZERO } else { &nearest - 1u32 };
        Ok([low, one.min(nearest + 1u32)])
    }

    /// Whether D is less than the acute angle atan(opposite / adjacent).
    pub fn is_below(&self, opposite: &BigUint, adjacent: &BigUint, clock: &Clock) -> Result<bool> {
        match self.0.size {
            Size::ZeroOrLess => return Ok(true),
            Size::RightOrMore => return Ok(false),
            Size::Acute => {}
        }
        if opposite == adjacent {
            // No triple comes here, but this is the one tie, on which the loop would never end.
            return Ok(*self.value().numer() < self.value().denom() * 45);
        }
        // D is less if adjacent·sin D < opposite·cos D. Each product is off by less than its leg.
        let error = opposite + adjacent;
        let mut known = self.coarsest(clock)?;
        loop {
            let left = adjacent * &known.direction.sine;
            let right = opposite * &known.direction.cosine;
            let is_below = left < right;
            let gap = if is_below { right - left } else { left - right };
            if gap >= error {
                return Ok(is_below);
            }
            known = self.finer(known, clock)?;
        }
    }

    /// Compares how far the smaller angles of two triples are from D: `Less` if that of `a` is
    /// nearer. Each is given as [short leg, long leg]. Only similar triangles are `Equal`.
    pub fn nearer(&self, a: [&BigUint; 2], b: [&BigUint; 2], clock: &Clock) -> Result<Ordering> {
        let ([a_short, a_long], [b_short, b_long]) = (a, b);
        let (a_cross, b_cross) = (a_short * b_long, b_short * a_long);
        let by_angle = a_cross.cmp(&b_cross);
        if by_angle.is_eq() {
            return Ok(Ordering::Equal);
        }
        // The lesser angle is nearer if D is below the mean of the two. Their sum is acute, and is
        // the argument of the product of the Gaussian integers long + short·i.
        let (opposite, adjacent) = (a_cross + b_cross, a_long * b_long - a_short * b_short);
        let double = self.0.double.get_or_init(|| (self.value() * BigInt::from(2)).into());
        if double.is_below(&opposite, &adjacent, clock)? {
            Ok(by_angle)
        } else {
            Ok(by_angle.reverse())
        }
    }

    fn coarsest(&self, clock: &Clock) -> Result<&Approximation> {
        self.cached(&self.0.coarsest, FIRST_BITS, clock)
    }

    fn finer<'a>(&self, known: &'a Approximation, clock: &Clock) -> Result<&'a Approximation> {
        self.cached(&known.finer, 2 * known.bits, clock)
    }

    /// Two threads may both work out a missing one. Neither waits, so each still asks its clock.
    fn cached<'a>(
        &self,
        slot: &'a OnceLock<Box<Approximation>>,
        bits: u64,
        clock: &Clock,
    ) -> Result<&'a Approximation> {
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        let direction = Direction::of(self.value(), bits, clock)?;
        Ok(slot.get_or_init(|| Box::new(Approximation { bits, direction, finer: OnceLock::new() })))
    }
}

// `BigRational` compares and hashes by recursion along its continued fraction, which has thousands
// of terms for a long decimal. Lowest terms and cross products need no stack.
impl PartialEq for Degrees {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.value(), other.value());
        a.numer() == b.numer() && a.denom() == b.denom()
    }
}

impl Eq for Degrees {}

impl Hash for Degrees {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().numer().hash(state);
        self.value().denom().hash(state);
    }
}

impl Ord for Degrees {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b) = (self.value(), other.value());
        (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
    }
}

impl PartialOrd for Degrees {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Writes `30` or `29.999`, or a fraction like `100/3` if the decimals never end.
impl fmt::Display for Degrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.value();
        // 2^a·5^b has more than a bits, and more than b.
        let places = value.denom().bits() as u32;
        let scaled = value.numer().magnitude() * ten_to(places);
        let (digits, remainder) = scaled.div_rem(value.denom().magnitude());
        if !remainder.is_zero() {
            return write!(f, "{value}");
        }
        let sign = if value.is_negative() { "-" } else { "" };
        let text = with_point(&digits.to_string(), places);
        write!(f, "{sign}{}", text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Debug for Degrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}°")
    }
}

fn ten_to(power: u32) -> BigUint {
    BigUint::from(10u32).pow(power)
}

/// The digits, with the last `places` of them after a decimal point.
pub fn with_point(digits: &str, places: u32) -> String {
    let places = places as usize;
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text
}
