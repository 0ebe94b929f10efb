//! An item of a best-first search, under a place that none of its triples comes before.

use std::cmp::Ordering;

use num_bigint::BigUint;

/// The key, N, t and k.
pub type Place = [BigUint; 4];

pub struct Placed<T> {
    pub place: Place,
    pub rest: Box<T>,
}

/// A heap gives its greatest item, so the earlier place is the greater.
impl<T> Ord for Placed<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.place.cmp(&self.place)
    }
}

impl<T> PartialOrd for Placed<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Placed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place
    }
}

impl<T> Eq for Placed<T> {}
