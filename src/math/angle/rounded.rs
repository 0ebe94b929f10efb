//! A triple's acute angles in degrees, correctly rounded for display.

use std::fmt;

use num_bigint::BigUint;
use num_rational::BigRational;

use super::series::{Estimate, arctangent};
use super::{Degrees, ten_to, with_point};
use crate::clock::{Check, Clock};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::triple::Triple;

/// An angle with more zeros than this after its point is written with an exponent.
const MOST_ZEROS: u32 = 5;

/// The float nearest to an angle of this many digits is within 0.501 of its last place.
const FLOAT_DIGITS: u32 = 20;

/// digits / 10^places degrees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rounded {
    digits: BigUint,
    places: u32,
}

impl Rounded {
    /// Whether the angle has been rounded up to 90°.
    pub fn is_right_angle(&self) -> bool {
        self.digits == ten_to(self.places) * 90u32
    }
}

/// The smaller angle of the triple with these legs, to so many significant digits, and at least 2.
pub fn smaller_angle(
    short: &BigUint,
    long: &BigUint,
    significant: u32,
    clock: &Clock,
) -> Result<Rounded> {
    let significant = significant.max(2);
    let angle = Angle::new(short, long, significant, clock)?;
    // The angle is over 2^twos, and so over 10^tens. Start with enough places, or up to two more.
    let twos = angle.estimate.mantissa.bits() as i64 - 2 - angle.estimate.shift as i64;
    let tens = (twos * 30_103).div_euclid(100_000);
    let mut places = (i64::from(significant) - 1 - tens) as u32;
    let too_long = ten_to(significant);
    loop {
        let digits = angle.rounded(places, clock)?;
        if digits < too_long {
            return Ok(Rounded { digits, places });
        }
        places -= 1;
    }
}

/// The other acute angle, in the same way. It rounds to 90 in a very thin triangle.
pub fn larger_angle(
    short: &BigUint,
    long: &BigUint,
    significant: u32,
    clock: &Clock,
) -> Result<Rounded> {
    let places = significant.saturating_sub(2);
    let smaller = Angle::new(short, long, significant, clock)?.rounded(places, clock)?;
    Ok(Rounded { digits: ten_to(places) * 90u32 - smaller, places })
}

/// The smaller angle as a float, unless it is too small for one: under about 10^−308. It is the same
/// on every machine, and never falls as the angle grows.
pub fn smaller_angle_f64(short: &BigUint, long: &BigUint, clock: &Clock) -> Result<Option<f64>> {
    let text = smaller_angle(short, long, FLOAT_DIGITS, clock)?.to_string();
    Ok(text.parse().ok().filter(|float: &f64| float.is_normal()))
}

/// A fraction on each side of the smaller angle, within about one part in 2^bits of it.
pub fn bounds(
    short: &BigUint,
    long: &BigUint,
    bits: u64,
    check: Check,
) -> Result<[BigRational; 2]> {
    let Estimate { mantissa, shift } = arctangent(short, long, bits, check)?;
    let error = (&mantissa >> (bits - 1)) + 2u32;
    // An odd numerator is in lowest terms.
    let end = |units: BigUint| {
        BigRational::new_raw((units | BigUint::ONE).into(), (BigUint::ONE << shift).into())
    };
    Ok([end(&mantissa - &error), end(mantissa + error)])
}

/// atan(short / long), with an estimate that is off by less than one part in 2^bits.
struct Angle<'a> {
    short: &'a BigUint,
    long: &'a BigUint,
    estimate: Estimate,
    bits: u64,
}

impl<'a> Angle<'a> {
    fn new(short: &'a BigUint, long: &'a BigUint, significant: u32, clock: &Clock) -> Result<Self> {
        // A digit is under 10/3 bits. The rest serve two more digits, and make near ties rare.
        let bits = u64::from(significant) * 10 / 3 + 24;
        Ok(Self { short, long, estimate: arctangent(short, long, bits, &|| clock.check())?, bits })
    }

    /// The integer nearest to 10^places times the angle.
    fn rounded(&self, places: u32, clock: &Clock) -> Result<BigUint> {
        let Estimate { mantissa, shift } = &self.estimate;
        let scale = ten_to(places);
        let scaled = mantissa * &scale;
        let error = (&scaled >> (self.bits - 1)) + 1u32;
        let below = &scaled >> shift;
        let halves = &below * 2u32 + 1u32;
        let midpoint = &halves << (shift - 1);
        let rounds_up = if scaled > &midpoint + &error {
            true
        } else if scaled + error < midpoint {
            false
        } else {
            let midpoint = BigRational::new_raw(halves.into(), (scale * 2u32).into());
            Degrees::from(midpoint).is_below(self.short, self.long, clock)?
        };
        Ok(if rounds_up { below + 1u32 } else { below })
    }
}

/// Writes `36.8699`, `30.0000` or `1.14592e-40`. Each is also a number in JSON.
impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.digits.to_string();
        let length = digits.len() as u32;
        if self.places <= length + MOST_ZEROS {
            return f.write_str(&with_point(&digits, self.places));
        }
        write!(f, "{}e-{}", with_point(&digits, length - 1), self.places + 1 - length)
    }
}

/// A triple's smaller angle, as a column shows it.
pub enum ShownAngle {
    Float(f64),
    /// Like `5.73e-4998`, for one that is too small for a float.
    Digits(String),
}

pub fn shown_angle(Triple { t, l, .. }: &Triple, clock: &Clock) -> Result<ShownAngle> {
    let [short, long] = [Field::ShortLeg, Field::LongLeg].map(|leg| leg.at(t, l));
    Ok(match smaller_angle_f64(&short, &long, clock)? {
        Some(angle) => ShownAngle::Float(angle),
        None => ShownAngle::Digits(smaller_angle(&short, &long, f64::DIGITS, clock)?.to_string()),
    })
}
