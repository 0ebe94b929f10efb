//! The integers that a search runs on: machine words where they suffice, else big ones.
//!
//! Sums and products *saturate*. A formula that only adds and multiplies positive numbers thus
//! gives its true value or the type's largest, and compares rightly with any smaller bound.
//!
//! So a word's largest value means "too large", and never stands for a number. A number enters a
//! narrower type only through [`Int::from_big`] or [`Int::to_word`], and both refuse that value.

use std::fmt::{Debug, Display};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::arithmetic;

/// A natural number. num-traits has no saturating arithmetic that big integers share.
pub trait Int: Clone + Ord + Debug + Display + From<u64> + Send + Sync + 'static {
    const ZERO: Self;
    const ONE: Self;

    /// The number, if it is below the value at which this type saturates.
    fn from_big(number: &BigUint) -> Option<Self>;
    fn to_big(&self) -> BigUint;
    /// The number, if it is below the value at which one word saturates.
    fn to_word(&self) -> Option<u64>;
    /// The nearest float, for estimates.
    fn rough(&self) -> f64;
    /// Whether this is a true value, and not a saturated one.
    fn is_exact(&self) -> bool;

    fn plus(&self, other: &Self) -> Self;
    /// The difference, or zero.
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The quotient, rounded down.
    fn over(&self, other: &Self) -> Self;
    fn shifted_down(&self, bits: u64) -> Self;
    /// The square root, rounded down.
    fn root(&self) -> Self;
    fn bit_length(&self) -> u64;
    fn has_low_bit(&self) -> bool;
    /// The greatest common divisor.
    fn common_divisor(&self, other: &Self) -> Self;

    #[inline]
    fn next(&self) -> Self {
        self.plus(&Self::ONE)
    }

    #[inline]
    fn previous(&self) -> Self {
        self.minus(&Self::ONE)
    }

    #[inline]
    fn doubled(&self) -> Self {
        self.plus(self)
    }

    #[inline]
    fn squared(&self) -> Self {
        self.times(self)
    }
}

macro_rules! machine_int {
    ($word:ty) => {
        impl Int for $word {
            const ZERO: Self = 0;
            const ONE: Self = 1;

            fn from_big(number: &BigUint) -> Option<Self> {
                Self::try_from(number).ok().filter(Self::is_exact)
            }
            #[inline]
            fn to_big(&self) -> BigUint {
                self.to_u64().map_or_else(|| (*self).into(), BigUint::from)
            }
            #[inline]
            fn to_word(&self) -> Option<u64> {
                self.to_u64().filter(Int::is_exact)
            }
            #[inline]
            fn rough(&self) -> f64 {
                *self as f64
            }
            #[inline]
            fn is_exact(&self) -> bool {
                *self != Self::MAX
            }
            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self.saturating_add(*other)
            }
            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self.saturating_sub(*other)
            }
            #[inline]
            fn times(&self, other: &Self) -> Self {
                self.saturating_mul(*other)
            }
            #[inline]
            fn over(&self, other: &Self) -> Self {
                self / other
            }
            #[inline]
            fn shifted_down(&self, bits: u64) -> Self {
                self.checked_shr(bits as u32).unwrap_or(0)
            }
            #[inline]
            fn root(&self) -> Self {
                self.isqrt()
            }
            #[inline]
            fn bit_length(&self) -> u64 {
                (Self::BITS - self.leading_zeros()).into()
            }
            #[inline]
            fn has_low_bit(&self) -> bool {
                self & 1 == 1
            }
            #[inline]
            fn common_divisor(&self, other: &Self) -> Self {
                // num-integer's loop branches on which is larger, and so takes twice as long.
                let (mut a, mut b, twos) = (*self, *other, (self | other).trailing_zeros());
                if a == 0 || b == 0 {
                    return a | b;
                }
                (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
                while a != b {
                    (a, b) = (a.min(b), a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros());
                }
                a << twos
            }
        }
    };
}

machine_int!(u64);
machine_int!(u128);

impl Int for BigUint {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn from_big(number: &BigUint) -> Option<Self> {
        Some(number.clone())
    }
    fn to_big(&self) -> BigUint {
        self.clone()
    }
    fn to_word(&self) -> Option<u64> {
        u64::from_big(self)
    }
    /// Capped, so that a product of two stays finite.
    fn rough(&self) -> f64 {
        match self.to_u64() {
            Some(word) => word as f64,
            None => self.to_f64().unwrap_or(f64::MAX).min(1e140),
        }
    }
    fn is_exact(&self) -> bool {
        true
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn minus(&self, other: &Self) -> Self {
        if self > other { self - other } else { Self::ZERO }
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, other: &Self) -> Self {
        self / other
    }
    fn shifted_down(&self, bits: u64) -> Self {
        self >> bits
    }
    fn root(&self) -> Self {
        arithmetic::isqrt(self)
    }
    fn bit_length(&self) -> u64 {
        self.bits()
    }
    fn has_low_bit(&self) -> bool {
        self.bit(0)
    }
    fn common_divisor(&self, other: &Self) -> Self {
        arithmetic::gcd(self, other)
    }
}
