//! One attempt to factor a large number, and the threads that share it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::clock::{Clock, Stopwatch};
use crate::parallel;

/// Work this short is over before other threads would repay their start.
const ALONE: Duration = Duration::from_millis(1);

/// The time ran out, the work was cancelled, or another thread has the answer.
#[derive(Debug)]
pub struct Stopped;

pub type Attempted<T> = Result<T, Stopped>;

pub struct Attempt<'a> {
    stopwatch: Stopwatch<'a>,
    race_over: AtomicBool,
}

impl<'a> Attempt<'a> {
    pub fn new(clock: &'a Clock) -> Self {
        Self { stopwatch: clock.stopwatch(), race_over: false.into() }
    }

    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(Box::leak(Box::new(Clock::new(Duration::MAX))))
    }

    /// Fails if the work should stop. Every loop calls this at least once in a few milliseconds.
    pub fn check(&self) -> Attempted<()> {
        if self.stopwatch.has_run_out() || self.race_over.load(Relaxed) {
            return Err(Stopped);
        }
        self.stopwatch.report().map_err(|_| Stopped)
    }

    /// Repeats `trial` until it gives an answer: alone at first, then on every core.
    /// The calling thread takes part, and joins the others before it returns.
    pub fn race<T: Send>(&self, trial: impl Fn() -> Attempted<Option<T>> + Sync) -> Attempted<T> {
        while self.stopwatch.elapsed() < ALONE {
            if let Some(answer) = trial()? {
                return Ok(answer);
            }
        }
        let run = |()| {
            // The others stop however this thread leaves, even by a panic in the listener.
            let _finish = RaiseOnDrop(&self.race_over);
            std::iter::repeat_with(&trial).find_map(Result::transpose)?.ok()
        };
        let cores = parallel::cores();
        let answers = parallel::map(vec![(); cores], cores, run);
        self.race_over.store(false, Relaxed);
        if self.stopwatch.clock.is_cancelled() {
            return Err(Stopped);
        }
        answers.into_iter().flatten().next().ok_or(Stopped)
    }
}

struct RaiseOnDrop<'a>(&'a AtomicBool);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
