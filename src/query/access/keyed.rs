//! An item of a best-first search, under a key that none of its triples comes before.

use std::cmp::Ordering;

use num_bigint::BigUint;

use crate::math::field::Field;

/// What a sort by a field compares, in the order in which it does so.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortKey {
    /// The value of that field.
    pub value: BigUint,
    pub major: BigUint,
    pub t: BigUint,
    pub k: BigUint,
}

impl SortKey {
    /// The key of one triple.
    pub fn of(order: Field, t: BigUint, l: &BigUint, k: BigUint) -> Self {
        Self { value: order.scaled_at(&t, l, &k), major: &t * l, t, k }
    }
}

pub struct Keyed<T> {
    pub key: SortKey,
    pub rest: Box<T>,
}

/// A heap gives its greatest item, so the earlier key is the greater.
impl<T> Ord for Keyed<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl<T> PartialOrd for Keyed<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Keyed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> Eq for Keyed<T> {}
