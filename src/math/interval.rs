//! The integers between two ends, either of which may be missing.

use std::ops::{Add, Neg};

use num_bigint::{BigInt, BigUint};

use super::int::Int;
use super::span::Span;

/// Both ends are included.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<BigInt>,
    pub high: Option<BigInt>,
}

impl Interval {
    pub const ALL: Self = Self { low: None, high: None };

    pub fn only(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        Self { low: Some(value.clone()), high: Some(value) }
    }

    pub fn at_least(low: impl Into<BigInt>) -> Self {
        Self { low: Some(low.into()), high: None }
    }

    pub fn at_most(high: impl Into<BigInt>) -> Self {
        Self { low: None, high: Some(high.into()) }
    }

    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(low, high)| low > high)
    }

    /// About how many integers it holds.
    pub fn width(&self) -> f64 {
        self.ends().map_or(f64::INFINITY, |(low, high)| (high - low).magnitude().rough() + 1.0)
    }

    pub fn ends(&self) -> Option<(&BigInt, &BigInt)> {
        self.low.as_ref().zip(self.high.as_ref())
    }

    /// Keeps only what `other` also holds.
    pub fn narrow(&mut self, other: &Self) {
        self.low = self.low.take().max(other.low.clone());
        self.high = self.high.take().into_iter().chain(other.high.clone()).min();
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        let low = self.low.clone().min(other.low.clone());
        Self { low, high: self.high.clone().zip(other.high.clone()).map(|(a, b)| a.max(b)) }
    }

    /// Its positive part.
    pub fn span(&self) -> Span {
        let natural = |end: &BigInt| end.to_biguint().unwrap_or_default();
        Span::new(self.low.as_ref().map_or(BigUint::ONE, natural), self.high.as_ref().map(natural))
    }
}

impl From<&Span> for Interval {
    fn from(span: &Span) -> Self {
        Self { low: Some(span.low.clone().into()), high: span.high.clone().map(Into::into) }
    }
}

impl Neg for &Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { low: self.high.as_ref().map(Neg::neg), high: self.low.as_ref().map(Neg::neg) }
    }
}

/// Every sum of a number from each.
impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        let sum = |a: &Option<BigInt>, b: &Option<BigInt>| Some(a.as_ref()? + b.as_ref()?);
        Interval { low: sum(&self.low, &other.low), high: sum(&self.high, &other.high) }
    }
}
