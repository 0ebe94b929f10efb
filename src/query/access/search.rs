//! What every access path does: a search that goes step by step.

use std::collections::VecDeque;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::found::Hits;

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
