//! Spreads a count over the cores, and reports its progress.
//!
//! A *cost* is in nanoseconds on one core of the machine in docs/performance.md. The same costs
//! make the estimate and measure the progress.

use std::ops::{AddAssign, Range};
use std::sync::Mutex;

use crate::clock::Clock;
use crate::error::Result;
use crate::parallel;

/// The cost between two reports, and the least that repays starting threads.
const SLICE: u64 = 1_000_000;

/// The threads for work of this cost.
pub fn threads(cost: f64) -> usize {
    if cost < SLICE as f64 { 1 } else { parallel::cores() }
}

/// The nanoseconds that work of this cost takes. With every core busy, each is measured to run at
/// about half the speed of one alone.
pub fn wait(cost: f64) -> f64 {
    cost / (threads(cost) as f64 / 2.0).max(1.0)
}

/// One thread's work that the clock has not heard of yet.
pub struct Pace<'a> {
    clock: &'a Clock,
    unreported: u64,
}

impl<'a> Pace<'a> {
    pub fn new(clock: &'a Clock) -> Self {
        Self { clock, unreported: 0 }
    }

    /// Notes work done, and fails if the count should stop.
    #[inline]
    pub fn spend(&mut self, cost: u64) -> Result<()> {
        self.unreported += cost;
        if self.unreported < SLICE {
            return Ok(());
        }
        self.clock.advance(std::mem::take(&mut self.unreported))
    }

    /// Adds up terms that each have the given cost.
    #[inline]
    pub fn sum(&mut self, range: Range<u64>, cost: u64, term: impl Fn(u64) -> u64) -> Result<u128> {
        const BLOCK: u64 = 1 << 14;
        let (mut sum, mut start) = (0, range.start);
        while start < range.end {
            let end = range.end.min(start + BLOCK);
            sum += (start..end).map(|i| u128::from(term(i))).sum::<u128>();
            self.spend((end - start) * cost)?;
            start = end;
        }
        Ok(sum)
    }
}

/// The sum of `work` over the jobs, which are made only as threads come free.
pub fn sum_jobs<J, S: AddAssign + Default + Send>(
    jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    clock: &Clock,
    work: impl Fn(J, &mut Pace) -> Result<S> + Sync,
) -> Result<S> {
    let add = |mut sum: S, term: Result<S>| {
        sum += term?;
        Ok(sum)
    };
    let jobs = Mutex::new(jobs);
    let share = |()| {
        let mut pace = Pace::new(clock);
        let own_jobs = std::iter::from_fn(|| jobs.lock().ok()?.next());
        own_jobs.map(|job| work(job, &mut pace)).try_fold(S::default(), add)
    };
    parallel::map_on(clock, vec![(); threads], share).into_iter().try_fold(S::default(), add)
}
