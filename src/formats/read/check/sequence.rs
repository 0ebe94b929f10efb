//! Whether a stream of addresses is the paper's order, with none missing or repeated.

use std::collections::BTreeMap;

use crate::math::ordinal::{rows_until, splits};

/// (N, n).
pub type Place = (u64, u64);

fn before((major, minor): Place) -> Place {
    if minor > 1 { (major, minor - 1) } else { (major - 1, splits(major - 1)) }
}

pub enum Arrival {
    InOrder,
    Repeated,
    /// It comes after this later address.
    OutOfOrder(Place),
}

/// A run of addresses that never came.
pub struct Gap {
    pub first: Place,
    pub last: Place,
    pub rows: u64,
}

/// The addresses seen, as unbroken runs. A sound table is one run, however long.
#[derive(Default)]
pub struct Sequence {
    /// From each run's first address to the one after its last.
    runs: BTreeMap<Place, Place>,
    previous: Option<Place>,
    /// The last N met, and its number of splits.
    splits: (u64, u64),
}

impl Sequence {
    pub fn add(&mut self, place: Place) -> Arrival {
        let (major, minor) = place;
        if self.splits.0 != major {
            self.splits = (major, splits(major));
        }
        let next = if minor < self.splits.1 { (major, minor + 1) } else { (major + 1, 1) };
        let start = match self.runs.range(..=place).next_back() {
            Some((_, &end)) if place < end => return Arrival::Repeated,
            Some((&start, &end)) if place == end => start,
            _ => place,
        };
        let end = self.runs.remove(&next).unwrap_or(next);
        self.runs.insert(start, end);
        match self.previous.replace(place) {
            Some(previous) if previous > place => Arrival::OutOfOrder(previous),
            _ => Arrival::InOrder,
        }
    }

    /// The first and last N seen.
    pub fn majors(&self) -> Option<(u64, u64)> {
        Some((self.runs.first_key_value()?.0.0, before(*self.runs.last_key_value()?.1).0))
    }

    /// What is missing from the first N seen to the last.
    pub fn gaps(&self) -> Vec<Gap> {
        let Some((from, to)) = self.majors() else { return Vec::new() };
        let starts = [(from, 1)].into_iter().chain(self.runs.values().copied());
        let ends = self.runs.keys().copied().chain([(to + 1, 1)]);
        let gap = |(first, end)| Gap { first, last: before(end), rows: rows_until(first, end) };
        starts.zip(ends).filter(|(first, end)| first < end).map(gap).collect()
    }
}
