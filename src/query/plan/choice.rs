//! How a way is chosen, and when it is given up.
//!
//! A *way* is one plan for a job, and there are four jobs with more than one:
//!
//! | job | its ways | offered in |
//! |---|---|---|
//! | list a region | each access path | `paths.rs` |
//! | list several | merge them, or scan their hull with a test | `listing.rs` |
//! | order by angle | walk in that order, sort, or merge a few lines | `ordering.rs` |
//! | count | visit the rows, or use formulas | `counting.rs` |
//!
//! The way with the least estimated price runs, and the others are kept in *reserve*. An estimate
//! presumes that matches are evenly spread, and so can be wrong by any factor. So from time to time a
//! reserve gets a *trial*: it runs from its own start, for a limited time. If it gets further than the
//! running way has, it takes over. If not it is dropped, and its next trial is four times as long.
//!
//! | a reserve is tried | once | for |
//! |---|---|---|
//! | on its estimate | the running way has taken four times that | twice the estimate, then eight times |
//! | against its estimate | such trials would take no more than a share of the time | 4 ms, 16 ms, … |
//! | as a last resort | the running way has failed, at a limit or a timeout | twice the estimate, or 0.1 s |
//!
//! [`Progress`] has these rules, and `run/supervisor.rs` carries them out.
//!
//! **Invariant.** The ways of a job give the same rows in the same order. So one that takes over need
//! only pass over as many rows as have been given.

use std::sync::Arc;
use std::time::Duration;

use super::estimate::{Estimate, duration};
use super::planner::Planner;
use crate::error::Result;

/// The nanoseconds that it takes to plan one more way for one cell.
const PLANNING_COST: f64 = 3e5;

/// No way is given up before it has run this long.
pub const PATIENCE: Duration = Duration::from_millis(10);

const FIRST_TRIAL: Duration = Duration::from_millis(4);
const LAST_RESORT: Duration = Duration::from_millis(100);

/// Trials against an estimate get one part in so many of the time. If the running way is far behind
/// its own estimate, short ones get as much time as it has had.
const SHARE: u32 = 16;
const SHORT_TRIAL: Duration = Duration::from_millis(1024);

/// A way is far behind once it has taken so many times its estimate.
const FAR_BEHIND: u32 = 4;

/// A reserve gets no trial that is shorter than its estimate by more than the first of these factors,
/// but for its first, or by more than the second if the estimate is firm.
const GREATEST_ERROR: u32 = 1_000_000;
const GREATEST_FIRM_ERROR: u32 = 4;

/// No way gives or tests a row in much less than a tenth of this. A running way that keeps such a pace
/// has little to gain from another.
const ROW_TIME: Duration = Duration::from_nanos(200);

pub trait Way: Clone + Send + Sync + 'static {
    fn estimate(&self) -> Estimate;

    /// A choice is a way too, so it can stand anywhere in a plan.
    fn of_choice(choice: Arc<Choice<Self>>) -> Self;
}

pub struct Choice<W> {
    pub first: W,
    /// The best first.
    pub reserves: Vec<Reserve<W>>,
    /// The rows that will probably be read, unless it is all of them.
    pub wanted: Option<u64>,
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

impl<W: Way> Choice<W> {
    /// That of the first way, but at the least price of any, since a cheaper one soon has its trial.
    pub fn estimate(&self) -> Estimate {
        let mut estimate = self.first.estimate();
        for reserve in &self.reserves {
            estimate.is_firm &= matches!(reserve, Reserve::Planned(way) if way.estimate().is_firm);
            if let Reserve::Planned(way) = reserve {
                estimate.price = estimate.price.min(way.estimate().price);
            }
        }
        estimate
    }
}

impl Planner<'_> {
    /// The choice between a region's best path and its others.
    pub fn choose_path<W: Way>(&self, best: W, mut others: Vec<W>, wanted: Option<u64>) -> W {
        if let Some(forced) = self.forced {
            others.insert(0, best);
            return others.swap_remove(forced.path % others.len());
        }
        self.with_reserves(best, others.into_iter().map(Reserve::Planned).collect(), wanted)
    }

    /// The choice between two methods for a form with so many cells. If the one at hand takes less
    /// than planning the other would, that is put off until it is needed.
    pub fn choose_method<W: Way>(
        &self,
        at_hand: W,
        other: Unplanned<W>,
        cells: usize,
        wanted: Option<u64>,
    ) -> Result<W> {
        let price = at_hand.estimate().price;
        if price < PLANNING_COST * cells as f64 && self.forced.is_none() {
            return Ok(self.with_reserves(at_hand, vec![Reserve::Unplanned(other)], wanted));
        }
        let Some(other) = (other.plan)(self)? else { return Ok(at_hand) };
        let (best, second) =
            if other.estimate().price < price { (other, at_hand) } else { (at_hand, other) };
        Ok(match self.forced {
            Some(forced) if forced.method % 2 == 1 => second,
            Some(_) => best,
            None => self.with_reserves(best, vec![Reserve::Planned(second)], wanted),
        })
    }

    fn with_reserves<W: Way>(
        &self,
        first: W,
        mut reserves: Vec<Reserve<W>>,
        wanted: Option<u64>,
    ) -> W {
        reserves.retain(|reserve| match reserve {
            Reserve::Planned(way) => {
                let estimate = way.estimate();
                !estimate.is_firm || !estimate.is_too_long()
            }
            Reserve::Unplanned(_) => true,
        });
        // Reading a catalogue has no reserves: its estimates come from the count of its rows.
        if reserves.is_empty() || self.stored.is_some() {
            return first;
        }
        W::of_choice(Arc::new(Choice { first, reserves, wanted }))
    }
}

/// How the running way has done so far.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub estimate: Estimate,
    pub spent: Duration,
    pub rows_given: f64,
    pub rows_tested: f64,
    /// The time that trials against an estimate have taken meanwhile.
    pub spent_against_estimates: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trial {
    pub length: Duration,
    pub aim: Aim,
    pub is_against_estimate: bool,
}

/// The trials that a reserve has had.
#[derive(Clone, Copy, Default)]
pub struct History {
    pub longest: Duration,
    /// How many of them were on its estimate.
    pub on_estimate: usize,
}

/// What a reserve must do in its trial, to take over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Find one row more than the running way has.
    Overtake,
    /// Find all the rows wanted. A quicker start alone does not displace a way that keeps to its estimate.
    Finish,
}

impl Progress {
    /// The trial that is now due to a reserve, if any.
    pub fn next_trial(&self, reserve: &Estimate, history: History) -> Option<Trial> {
        let expected = self.expected_of(reserve);
        let rows_in_common = self.rows_given + self.share_tested() * reserve.tested_rows;
        let lost = self.spent.saturating_sub(duration(rows_in_common * ROW_TIME.as_nanos() as f64));

        let lengths = [2.0, 8.0].map(|times| FIRST_TRIAL.max(duration(times * expected)));
        let mut lengths = lengths.into_iter().skip(history.on_estimate);
        if let Some(length) = lengths.find(|length| *length > history.longest)
            && length <= lost / 2
        {
            return Some(Trial { length, aim: Aim::Overtake, is_against_estimate: false });
        }

        let next_length = FIRST_TRIAL.max(history.longest.saturating_mul(4));
        let own = duration(self.expected_of(&self.estimate));
        let is_behind = self.spent / FAR_BEHIND > own;
        let is_short = next_length <= SHORT_TRIAL;
        let share = if is_behind && is_short { 1 } else { SHARE };
        let is_within = |error: u32| duration(expected / f64::from(error)) <= next_length;
        let may_be_enough = match reserve.is_firm {
            true => is_within(GREATEST_FIRM_ERROR),
            false => next_length == FIRST_TRIAL || is_within(GREATEST_ERROR),
        };
        // A way that is expected to be slow need not first prove it.
        let time_for_trials = lost.max(duration(self.estimate.price)) / share;
        let is_due = next_length <= lost
            && self.spent_against_estimates + next_length <= time_for_trials
            && may_be_enough;
        let aim = if is_behind { Aim::Overtake } else { Aim::Finish };
        is_due.then_some(Trial { length: next_length, aim, is_against_estimate: true })
    }

    /// The trial of a reserve after the running way has failed, unless it has had as long a one.
    pub fn last_resort(
        &self,
        reserve: &Estimate,
        history: History,
        timeout: Duration,
    ) -> Option<Trial> {
        let enough =
            Some(duration(2.0 * self.expected_of(reserve))).filter(|time| *time <= timeout);
        let length = enough.unwrap_or_default().max(LAST_RESORT);
        (length > history.longest).then_some(Trial {
            length,
            aim: Aim::Overtake,
            is_against_estimate: false,
        })
    }

    /// The nanoseconds that a way should take to get as far. If a test passes fewer rows than was
    /// presumed, every way has further to go, and none is behind for that.
    fn expected_of(&self, way: &Estimate) -> f64 {
        way.price.max(self.share_tested() * way.whole)
    }

    fn share_tested(&self) -> f64 {
        let all = self.estimate.tested_rows;
        if all > 0.0 { self.rows_tested / all } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn priced(milliseconds: f64) -> Estimate {
        Estimate { price: milliseconds * 1e6, whole: milliseconds * 1e6, ..Estimate::default() }
    }

    /// Each trial of a reserve that never succeeds, as the millisecond that it starts at and its length.
    fn trials(running: Estimate, reserve: Estimate, rows_a_millisecond: f64) -> Vec<[u128; 2]> {
        let (mut progress, mut trials) =
            (Progress { estimate: running, ..Progress::default() }, vec![]);
        let mut history = History::default();
        for millisecond in 10..=10_000 {
            progress.spent = Duration::from_millis(millisecond);
            let rows = rows_a_millisecond * millisecond as f64;
            if running.tested_rows > 0.0 {
                progress.rows_tested = rows
            } else {
                progress.rows_given = rows
            }
            if let Some(Trial { length, is_against_estimate, .. }) =
                progress.next_trial(&reserve, history)
            {
                progress.spent_against_estimates += length * u32::from(is_against_estimate);
                trials.push([millisecond.into(), length.as_millis()]);
                history.longest = length;
                history.on_estimate += usize::from(!is_against_estimate);
            }
        }
        trials
    }

    #[test]
    fn a_reserve_gets_twice_its_estimate_by_the_time_the_running_way_has_taken_four_times_that() {
        let trials = trials(priced(1000.0), priced(100.0), 0.0);
        assert!(trials.contains(&[400, 200]) && trials.contains(&[1600, 800]), "{trials:?}");
    }

    #[test]
    fn a_way_that_keeps_to_its_estimate_loses_at_most_a_sixteenth_to_trials() {
        let trials = trials(priced(10_000.0), priced(50_000.0), 0.0);
        assert_eq!(Vec::from_iter(trials.iter().map(|[_, length]| *length)), [4, 16, 64, 256]);
    }

    #[test]
    fn a_way_that_gives_rows_quickly_has_no_trials() {
        assert!(trials(priced(1.0), priced(2.0), 10_000.0).is_empty());
    }

    #[test]
    fn a_test_that_passes_few_rows_brings_no_trial_of_a_way_that_would_test_the_same() {
        let testing = |whole: f64| Estimate { whole, tested_rows: 1e12, ..priced(1.0) };
        assert!(trials(testing(5e12), testing(2e13), 200_000.0).is_empty());
        // Another that tests nothing is still tried.
        assert!(!trials(testing(5e12), priced(3.0), 200_000.0).is_empty());
    }
}
