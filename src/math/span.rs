//! A range of positive integers, with ends included and perhaps no upper end.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::int::Int;
use crate::wording::brief;

/// The way that an order is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    Ascending,
    Descending,
}

impl Direction {
    pub fn is_descending(self) -> bool {
        self == Self::Descending
    }

    pub fn reversed(self) -> Self {
        if self.is_descending() { Self::Ascending } else { Self::Descending }
    }

    /// An ascending comparison, as this direction takes it.
    #[inline]
    pub fn of(self, order: Ordering) -> Ordering {
        if self.is_descending() { order.reverse() } else { order }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span<I = BigUint> {
    pub low: I,
    pub high: Option<I>,
}

impl<I: Int> Span<I> {
    pub const ALL: Self = Self { low: I::ONE, high: None };

    #[inline]
    pub fn new(low: I, high: Option<I>) -> Self {
        Self { low: low.max(I::ONE), high }
    }

    #[inline]
    pub fn only(value: I) -> Self {
        Self::new(value.clone(), Some(value))
    }

    pub fn up_to(high: I) -> Self {
        Self::new(I::ONE, Some(high))
    }

    /// Whether the upper end is at least `value`.
    #[inline]
    pub fn reaches(&self, value: &I) -> bool {
        self.high.as_ref().is_none_or(|high| high >= value)
    }

    #[inline]
    pub fn contains(&self, value: &I) -> bool {
        self.low <= *value && self.reaches(value)
    }

    /// Whether all of `other` lies within this span.
    pub fn holds(&self, other: &Self) -> bool {
        self.low <= other.low
            && other.high.as_ref().map_or(self.high.is_none(), |high| self.reaches(high))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.reaches(&self.low)
    }

    #[inline]
    pub fn is_single(&self) -> bool {
        self.high.as_ref() == Some(&self.low)
    }

    /// Keeps only what `other` also holds.
    #[inline]
    pub fn narrow(&mut self, other: &Self) {
        if other.low > self.low {
            self.low = other.low.clone();
        }
        if other.high.as_ref().is_some_and(|high| self.reaches(high)) {
            self.high = other.high.clone();
        }
    }

    /// The least span that holds both.
    pub fn hull(self, other: Self) -> Self {
        let high = self.high.zip(other.high).map(|(own, other)| own.max(other));
        Self { low: self.low.min(other.low), high }
    }

    /// Takes the least number, or the greatest.
    #[inline]
    pub fn pop(&mut self, direction: Direction) -> Option<I> {
        if self.is_empty() {
            return None;
        }
        if direction.is_descending() {
            let high = self.high.take()?;
            self.high = Some(high.previous());
            return Some(high);
        }
        let next = self.low.next();
        Some(std::mem::replace(&mut self.low, next))
    }

    /// The numbers whose `factor`-fold lies in this span.
    #[inline]
    pub fn divided_by(&self, factor: &I) -> Self {
        let high = self.high.as_ref().map(|high| high.over(factor));
        Self { low: self.low.previous().over(factor).next(), high }
    }

    /// The numbers whose square lies in this span.
    pub fn roots(&self) -> Self {
        Self { low: self.low.previous().root().next(), high: self.high.as_ref().map(I::root) }
    }

    /// How many numbers the span holds, if finitely many.
    #[inline]
    pub fn width(&self) -> Option<I> {
        self.high.as_ref().map(|high| high.next().minus(&self.low))
    }

    /// The ends as machine words, each cut down to the largest.
    pub fn words(&self) -> RangeInclusive<u64> {
        let high = self.high.as_ref().and_then(I::to_word);
        self.low.to_word().unwrap_or(u64::MAX)..=high.unwrap_or(u64::MAX)
    }
}

impl Span {
    /// The same span in another type, if its ends are exact there.
    pub fn cast<I: Int>(&self) -> Option<Span<I>> {
        let high = match &self.high {
            Some(high) => Some(I::from_big(high)?),
            None => None,
        };
        Some(Span { low: I::from_big(&self.low)?, high })
    }
}

impl From<RangeInclusive<u64>> for Span {
    fn from(range: RangeInclusive<u64>) -> Self {
        Self::new((*range.start()).into(), Some((*range.end()).into()))
    }
}

impl<I: Int> fmt::Display for Span<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let low = brief(&self.low);
        match &self.high {
            _ if self.is_single() => write!(f, "{low}"),
            Some(high) => write!(f, "{low} to {}", brief(high)),
            None => write!(f, "{low} and up"),
        }
    }
}
