//! Progress reports from long work, and the way to cancel it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result};

/// A report from a running [`Build`](crate::Build). Later releases may add variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Another build, or another program's transaction, holds the file, and this build waits.
    Waiting,
    /// `done` of `total` steps are finished.
    #[non_exhaustive]
    Working {
        /// The steps finished.
        done: u64,
        /// The steps in all.
        total: u64,
    },
}

/// Receives reports, from any thread, and answers whether to go on.
pub type Observer = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// An observer that always goes on.
pub fn unobserved() -> Observer {
    Arc::new(|_| ControlFlow::Continue(()))
}

/// Steps between reports: about a millisecond of work.
const STRIDE: u64 = 1 << 16;

/// Adds up the steps of several threads.
pub struct Meter {
    observer: Observer,
    done: AtomicU64,
    total: u64,
    stopped: AtomicBool,
}

impl Meter {
    pub fn new(observer: &Observer, total: u64) -> Arc<Self> {
        let observer = Arc::clone(observer);
        Arc::new(Self { observer, done: 0.into(), total, stopped: false.into() })
    }

    /// Reports `steps` more, and fails if the work should stop.
    pub fn advance(&self, steps: u64) -> Result<()> {
        let done = (self.done.fetch_add(steps, Relaxed) + steps).min(self.total);
        if (self.observer)(Progress::Working { done, total: self.total }).is_break() {
            self.stop();
        }
        if self.stopped.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Counts one step in a thread's own `count`, and reports every [`STRIDE`] of them.
    #[inline]
    pub fn tick(&self, count: &mut u64) -> Result<()> {
        *count += 1;
        if count.is_multiple_of(STRIDE) { self.advance(STRIDE) } else { Ok(()) }
    }

    /// Makes every thread's next report fail.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }
}
