//! A range of positive integers, with ends included and perhaps no upper end.

use std::fmt;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::math::arithmetic::isqrt;
use crate::wording::brief;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub low: BigUint,
    pub high: Option<BigUint>,
}

impl Span {
    pub const ALL: Self = Self { low: BigUint::ONE, high: None };

    pub fn new(low: BigUint, high: Option<BigUint>) -> Self {
        Self { low: low.max(BigUint::ONE), high }
    }

    pub fn only(value: BigUint) -> Self {
        Self::new(value.clone(), Some(value))
    }

    pub fn up_to(high: BigUint) -> Self {
        Self::new(BigUint::ONE, Some(high))
    }

    /// Whether the upper end is at least `value`.
    pub fn reaches(&self, value: &BigUint) -> bool {
        self.high.as_ref().is_none_or(|high| high >= value)
    }

    pub fn contains(&self, value: &BigUint) -> bool {
        self.low <= *value && self.reaches(value)
    }

    pub fn is_empty(&self) -> bool {
        !self.reaches(&self.low)
    }

    pub fn is_single(&self) -> bool {
        self.high.as_ref() == Some(&self.low)
    }

    /// Keeps only what `other` also holds.
    pub fn narrow(&mut self, other: &Self) {
        if other.low > self.low {
            self.low = other.low.clone();
        }
        if other.high.as_ref().is_some_and(|high| self.reaches(high)) {
            self.high = other.high.clone();
        }
    }

    /// The numbers whose `factor`-fold lies in this span.
    pub fn divided_by(&self, factor: u32) -> Self {
        Self::new(
            (&self.low + factor - 1u32) / factor,
            self.high.as_ref().map(|high| high / factor),
        )
    }

    /// The numbers whose square lies in this span.
    pub fn roots(&self) -> Self {
        Self::new(isqrt(&(&self.low - 1u32)) + 1u32, self.high.as_ref().map(isqrt))
    }

    /// How many numbers a non-empty span holds, if finitely many.
    pub fn width(&self) -> Option<BigUint> {
        self.high.as_ref().map(|high| high + 1u32 - &self.low)
    }

    /// The ends as machine words, each cut down to the largest.
    pub fn words(&self) -> RangeInclusive<u64> {
        let high = self.high.as_ref().and_then(BigUint::to_u64);
        self.low.to_u64().unwrap_or(u64::MAX)..=high.unwrap_or(u64::MAX)
    }
}

impl From<RangeInclusive<u64>> for Span {
    fn from(range: RangeInclusive<u64>) -> Self {
        Self::new((*range.start()).into(), Some((*range.end()).into()))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let low = brief(&self.low);
        match &self.high {
            _ if self.is_single() => write!(f, "{low}"),
            Some(high) => write!(f, "{low} to {}", brief(high)),
            None => write!(f, "{low} and up"),
        }
    }
}
