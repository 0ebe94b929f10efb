//! A positive number of any size, to a float's precision. Only a picture may round.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::wording::grouped;

/// Numbers of up to this many bits are plain floats.
const PLAIN_BITS: u64 = 900;

/// value·10^tens. `tens` is zero unless a float is too small, and then the value is 1 to 10.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Magnitude {
    pub tens: i32,
    pub value: f64,
}

impl From<f64> for Magnitude {
    #[inline]
    fn from(value: f64) -> Self {
        Self { tens: 0, value }
    }
}

impl Magnitude {
    pub fn of(number: &BigUint) -> Self {
        if number.bits() <= PLAIN_BITS {
            return number.to_f64().unwrap_or_default().into();
        }
        let digits = number.to_string();
        let value = format!("{}.{}", &digits[..1], &digits[1..20]).parse().unwrap_or_default();
        Self { tens: digits.len() as i32 - 1, value }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    #[inline]
    pub fn over(self, other: Self) -> f64 {
        let ratio = self.value / other.value;
        if self.tens == other.tens { ratio } else { 10f64.powf(self.log() - other.log()) }
    }

    #[inline]
    pub fn log(self) -> f64 {
        self.value.log10() + f64::from(self.tens)
    }
}

/// 10^power as a label: `1,000` or `10¹²`.
pub fn power_of_ten(power: i32) -> String {
    if power <= 4 {
        return grouped(10u32.pow(power.unsigned_abs()));
    }
    let raised = |digit: u8| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth((digit - b'0').into());
    "10".chars().chain(power.to_string().bytes().filter_map(raised)).collect()
}
