//! π, the sine and cosine, and the arctangent, in fixed point with proved bounds on their errors.
//!
//! With w bits, an integer n stands for n / 2^w, and a *unit* is 1 / 2^w.
//!
//! dashu-float and astro-float have these functions, but each is one call that cannot ask a
//! [`Clock`], and dashu-float takes over a second for the 20,000 digits that the longest triples
//! need. Each would also bring a second kind of big integer.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Zero;

use crate::clock::{Check, Clock};
use crate::error::Result;

/// Extra bits, which hold the rounding errors of any series that fits in memory.
const GUARD_BITS: u64 = 64;

/// A whole series of up to this many bits takes microseconds. It shares one π, and asks no clock.
const SHORT_BITS: u64 = 512;

fn check_if_long(w: u64, check: Check) -> Result<()> {
    if w > SHORT_BITS { check() } else { Ok(()) }
}

/// π, within 6w units for w ≥ 64.
fn pi(w: u64, check: Check) -> Result<BigUint> {
    static SHORT: OnceLock<BigUint> = OnceLock::new();
    if w > SHORT_BITS {
        return machin(w, check);
    }
    if let Some(short) = SHORT.get() {
        return Ok(short >> (SHORT_BITS - w));
    }
    let short = machin(SHORT_BITS, check)?;
    Ok(SHORT.get_or_init(|| short) >> (SHORT_BITS - w))
}

/// π = 16·atan(1/5) − 4·atan(1/239). Each term, and each tail, is off by under a unit.
fn machin(w: u64, check: Check) -> Result<BigUint> {
    let arccotangent = |n: u32| -> Result<BigUint> {
        let mut power = (BigUint::ONE << w) / n;
        let mut sum = BigUint::ZERO;
        let mut odd = 1u64;
        while !power.is_zero() {
            check_if_long(w, check)?;
            if odd % 4 == 1 {
                sum += &power / odd;
            } else {
                sum -= &power / odd;
            }
            power /= n * n;
            odd += 2;
        }
        Ok(sum)
    };
    Ok(arccotangent(5)? * 16u32 - arccotangent(239)? * 4u32)
}

/// The cosine and sine of an acute angle, each off by less than one unit.
pub struct Direction {
    pub cosine: BigUint,
    pub sine: BigUint,
}

impl Direction {
    /// Halves the angle r times to get a, sums Taylor's series for e^(ia), and squares that r times.
    /// It costs about 3√bits products.
    ///
    /// a < 1/2 is off by under w units, and each of at most w terms by under 2, so the sum is off by
    /// under 4w. A squaring less than quadruples the error, which 2r more bits make up for.
    pub fn of(degrees: &BigRational, bits: u64, clock: &Clock) -> Result<Self> {
        let check: Check = &|| clock.check();
        let halvings = bits.isqrt() / 2 + 2;
        let extra = 2 * halvings + GUARD_BITS;
        let w = bits + extra;
        let radians =
            pi(w, check)? * degrees.numer().magnitude() / (degrees.denom().magnitude() * 180u32);
        let a = BigInt::from(radians >> halvings);

        let (mut cosine, mut sine) = (BigInt::ZERO, BigInt::ZERO);
        let mut term = BigInt::from(1) << w;
        let mut power = 0u64;
        while !term.is_zero() {
            check_if_long(w, check)?;
            match power % 4 {
                0 => cosine += &term,
                1 => sine += &term,
                2 => cosine -= &term,
                _ => sine -= &term,
            }
            power += 1;
            term = ((term * &a) >> w) / power;
        }
        for _ in 0..halvings {
            check_if_long(w, check)?;
            (cosine, sine) =
                (((&cosine + &sine) * (&cosine - &sine)) >> w, (&cosine * &sine) >> (w - 1));
        }
        // Both are positive, and off by far less than the half that is added.
        let half = BigInt::from(1) << (extra - 1);
        let nearest = |value: BigInt| ((value + &half) >> extra).into_parts().1;
        Ok(Self { cosine: nearest(cosine), sine: nearest(sine) })
    }
}

/// mantissa / 2^shift degrees.
pub struct Estimate {
    pub mantissa: BigUint,
    pub shift: u64,
}

/// atan(short / long) for 0 < short ≤ long, off by less than one part in 2^bits however small it is.
///
/// For x = short / long and y = x² / (1 + x²) ≤ 1/2, Euler's series is
///
/// ```text
/// atan x = x / (1 + x²) · (1 + (2/3)·y + (2·4)/(3·5)·y² + …)
/// ```
///
/// Only x can be small, and it is scaled to w bits. The sum is at least 1, and has at most w terms
/// that are each off by a few units. With π, the result is off by under 32w parts in 2^w.
pub fn arctangent(short: &BigUint, long: &BigUint, bits: u64, check: Check) -> Result<Estimate> {
    let w = bits.max(64) + u64::from(bits.ilog2()) + 12;
    let zeros = long.bits() - short.bits();
    let shift = w + zeros;
    let x = (short << shift) / long;
    let x_squared = (&x * &x) >> (shift + zeros);
    let secant_squared = (BigUint::ONE << w) + &x_squared;
    let y = (x_squared << w) / &secant_squared;

    let mut sum = BigUint::ZERO;
    let mut term = BigUint::ONE << w;
    let mut even = 0u64;
    while !term.is_zero() {
        check_if_long(w, check)?;
        sum += &term;
        even += 2;
        term = ((term * &y) >> w) * even / (even + 1);
    }
    let mantissa = ((x * sum * 180u32) << w) / (secant_squared * pi(w, check)?);
    Ok(Estimate { mantissa, shift })
}
