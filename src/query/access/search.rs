//! What every access path has in common: a cost, and a search that goes step by step.

use std::collections::VecDeque;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};
use crate::query::found::Hits;

/// The estimated time of a path, on the machine of docs/performance.md.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// The nanoseconds before the first row.
    pub start: f64,
    /// The further nanoseconds for all the rows.
    pub rows: f64,
    /// Whether the rows come in the order asked for, and so need no sort.
    pub in_order: bool,
}

/// Whether stepping through the `values` of a field gives this order. One value's triples come in
/// the paper's order, and a count needs none.
pub fn steps_give(order: Option<Field>, field: Field, values: &Span) -> bool {
    order.is_none_or(|order| order == field || order == Field::Major && values.is_single())
}

/// An access path under way.
///
/// It gives one hit for each split (t, l) that passes its filter's `ranges`, with the range of k for
/// which it does. If its cost said `in_order`, the rows come by (key, N, t, k), so a key that grows
/// with k needs a hit for each k. Going down, it gives the later pieces first, each ascending within.
///
/// It may leave a hit's n as zero. The run applies the filter's `tests` and its range of n, in
/// `run/sift.rs`. Only the sweep makes the tests itself, as it goes.
pub trait Search {
    /// Does a short piece of work, adding any hits. Returns whether there is more to do.
    fn step(&mut self, context: &mut Context) -> Result<bool>;

    /// Where it would go on, if its order tells.
    fn frontier(&self) -> Frontier {
        Vec::new()
    }
}

/// A place in an order, as the value of its key and then of each key for ties. Every match before
/// it has been found.
pub type Frontier = Vec<(Field, BigUint)>;

/// What a search works with.
pub struct Context {
    pub clock: Clock,
    /// Going down, each piece of hits is still ascending within.
    pub direction: Direction,
    pub hits: VecDeque<Hits>,
}

/// The size of each next piece of work: small at first, so that the first rows come at once.
pub struct Ramp {
    next: u64,
    most: u64,
}

impl Ramp {
    pub fn new(first: u64, most: u64) -> Self {
        Self { next: first, most }
    }

    pub fn take(&mut self) -> u64 {
        let size = self.next;
        self.next = self.most.min(4 * size);
        size
    }

    /// The sizes of the next pieces: one for each core once they are large enough to repay threads.
    pub fn round(&mut self) -> impl Iterator<Item = u64> + use<> {
        let size = self.take();
        std::iter::repeat_n(size, if size == self.most { crate::parallel::lanes() } else { 1 })
    }
}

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
