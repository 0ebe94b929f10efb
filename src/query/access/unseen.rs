//! A range of values that is taken piece by piece.

use num_bigint::BigUint;

use crate::math::int::Int;
use crate::math::span::{Direction, Span};

/// The values that a search has yet to take, from one end or the other.
#[derive(Clone)]
pub struct Unseen {
    pub span: Span,
    pub direction: Direction,
}

impl Unseen {
    pub fn new(span: Span, direction: Direction) -> Self {
        Self { span, direction }
    }

    pub fn is_empty(&self) -> bool {
        self.span.is_empty()
    }

    pub fn front(&self) -> &BigUint {
        match &self.span.high {
            Some(high) if self.direction.is_descending() => high,
            _ => &self.span.low,
        }
    }

    /// How many values come before this one.
    pub fn before(&self, value: &BigUint) -> BigUint {
        if self.direction.is_descending() {
            self.front().minus(value)
        } else {
            value.minus(self.front())
        }
    }

    pub fn has_passed(&self, value: &BigUint) -> bool {
        if self.direction.is_descending() { value > self.front() } else { value < self.front() }
    }

    pub fn skip_to(&mut self, value: BigUint) {
        if self.direction.is_descending() {
            self.span.high = Some(value)
        } else {
            self.span.low = value
        }
    }

    /// Takes the next `count` values, or as many as there are.
    pub fn take(&mut self, count: &BigUint) -> Option<Span> {
        let front = self.front().clone();
        let (mut taken, next) = match self.direction.is_descending() {
            true => (Span::new(front.minus(count).next(), Some(front.clone())), front.minus(count)),
            false => (Span::new(front.clone(), Some(&front + count - 1u32)), front + count),
        };
        taken.narrow(&self.span);
        self.skip_to(next);
        (!taken.is_empty()).then_some(taken)
    }
}
