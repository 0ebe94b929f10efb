//! The time budget of one factorisation, and the threads that spend it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::parallel;
use crate::progress::{Observer, Progress};

/// Milliseconds between reports.
const REPORT_EVERY: u64 = 10;

/// Work this short is over before other threads would repay their start.
const ALONE: Duration = Duration::from_millis(1);

/// The budget ran out, the observer cancelled, or another thread has the answer.
#[derive(Debug)]
pub struct Stopped;

pub type Watched<T> = Result<T, Stopped>;

pub struct Watch<'a> {
    observer: Option<&'a Observer>,
    caller: ThreadId,
    budget: Duration,
    spent_before: Duration,
    started: Instant,
    reports: AtomicU64,
    cancelled: AtomicBool,
    race_over: AtomicBool,
}

impl<'a> Watch<'a> {
    pub fn new(budget: Duration, spent: Duration, observer: Option<&'a Observer>) -> Self {
        Self {
            observer,
            caller: thread::current().id(),
            budget,
            spent_before: spent,
            started: Instant::now(),
            reports: (milliseconds(spent) / REPORT_EVERY).into(),
            cancelled: false.into(),
            race_over: false.into(),
        }
    }

    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(Duration::MAX, Duration::ZERO, None)
    }

    pub fn spent(&self) -> Duration {
        self.spent_before + self.started.elapsed()
    }

    pub fn was_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Fails if the work should stop. Every loop calls this at least once in a few milliseconds.
    pub fn check(&self) -> Watched<()> {
        let spent = self.spent();
        if spent >= self.budget {
            return Err(Stopped);
        }
        let done = milliseconds(spent);
        if let Some(observer) = self.observer
            && done / REPORT_EVERY > self.reports.load(Relaxed)
            && thread::current().id() == self.caller
        {
            self.reports.store(done / REPORT_EVERY, Relaxed);
            if observer(Progress::Working { done, total: milliseconds(self.budget) }).is_break() {
                self.cancelled.store(true, Relaxed);
            }
        }
        if self.was_cancelled() || self.race_over.load(Relaxed) { Err(Stopped) } else { Ok(()) }
    }

    /// Repeats `attempt` until it gives an answer: alone at first, then on every core.
    /// The calling thread takes part, and joins the others before it returns.
    pub fn race<T: Send>(&self, attempt: impl Fn() -> Watched<Option<T>> + Sync) -> Watched<T> {
        while self.started.elapsed() < ALONE {
            if let Some(answer) = attempt()? {
                return Ok(answer);
            }
        }
        let run = |()| {
            // The others stop however this thread leaves, even by a panic in the observer.
            let _finish = RaiseOnDrop(&self.race_over);
            std::iter::repeat_with(&attempt).find_map(Result::transpose)?.ok()
        };
        let cores = parallel::cores();
        let answers = parallel::map(vec![(); cores], cores, run);
        self.race_over.store(false, Relaxed);
        answers.into_iter().flatten().next().filter(|_| !self.was_cancelled()).ok_or(Stopped)
    }
}

struct RaiseOnDrop<'a>(&'a AtomicBool);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

fn milliseconds(time: Duration) -> u64 {
    time.as_millis().try_into().unwrap_or(u64::MAX)
}
