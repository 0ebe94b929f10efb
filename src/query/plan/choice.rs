//! How a way is chosen.
//!
//! A *way* is one plan for a job, and there are four jobs with more than one:
//!
//! | job | its ways | offered in |
//! |---|---|---|
//! | list a region | each access path | `paths.rs` |
//! | list several | merge them, or scan their hull with a test | `listing.rs` |
//! | order by angle | walk in that order, or sort | `ordering.rs` |
//! | count | visit the rows, or use formulas | `counting.rs` |
//!
//! The way with the least estimated price runs, and the others are kept in *reserve*.
//!
//! **Invariant.** The ways of a job give the same rows in the same order.

use std::sync::Arc;

use super::estimate::Estimate;
use super::planner::Planner;
use crate::error::Result;

/// The nanoseconds that it takes to plan one more way for one cell.
const PLANNING_COST: f64 = 3e5;

pub trait Way: Clone + Send + Sync + 'static {
    fn estimate(&self) -> Estimate;

    /// A choice is a way too, so it can stand anywhere in a plan.
    fn of_choice(choice: Arc<Choice<Self>>) -> Self;
}

pub struct Choice<W> {
    pub first: W,
    /// The best first.
    pub reserves: Vec<Reserve<W>>,
}

#[derive(Clone)]
pub enum Reserve<W> {
    Planned(W),
    Unplanned(Unplanned<W>),
}

/// A way that has yet to be planned, and may then prove impossible.
#[derive(Clone)]
pub struct Unplanned<W> {
    /// For `--plan`.
    pub name: &'static str,
    pub plan: Arc<Planning<W>>,
}

type Planning<W> = dyn Fn(&Planner) -> Result<Option<W>> + Send + Sync;

impl Planner<'_> {
    /// The choice between a region's best path and its others.
    pub fn choose_path<W: Way>(&self, best: W, mut others: Vec<W>) -> W {
        if let Some(forced) = self.forced {
            others.insert(0, best);
            return others.swap_remove(forced.path % others.len());
        }
        self.with_reserves(best, others.into_iter().map(Reserve::Planned).collect())
    }

    /// The choice between two methods for a form with so many cells. If the one at hand takes less
    /// than planning the other would, that is put off until it is needed.
    pub fn choose_method<W: Way>(
        &self,
        at_hand: W,
        other: Unplanned<W>,
        cells: usize,
    ) -> Result<W> {
        let price = at_hand.estimate().price;
        if price < PLANNING_COST * cells as f64 && self.forced.is_none() {
            return Ok(self.with_reserves(at_hand, vec![Reserve::Unplanned(other)]));
        }
        let Some(other) = (other.plan)(self)? else { return Ok(at_hand) };
        let (best, second) =
            if other.estimate().price < price { (other, at_hand) } else { (at_hand, other) };
        Ok(match self.forced {
            Some(forced) if forced.method % 2 == 1 => second,
            Some(_) => best,
            None => self.with_reserves(best, vec![Reserve::Planned(second)]),
        })
    }

    fn with_reserves<W: Way>(&self, first: W, reserves: Vec<Reserve<W>>) -> W {
        // Reading a catalogue has no reserves: its estimates come from the count of its rows.
        if reserves.is_empty() || self.stored.is_some() {
            return first;
        }
        W::of_choice(Arc::new(Choice { first, reserves }))
    }
}
