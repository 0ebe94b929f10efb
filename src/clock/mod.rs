//! The one object that keeps a query's time, from parsing to its last row.
//!
//! | a clock has | which ends | asked through |
//! |---|---|---|
//! | a listener and a deadline | any work | [`Clock::check`] |
//! | a timeout | a search that meets no match | [`Clock::check_search`] |
//! | the same timeout | the work on large numbers for one row | [`Clock::stopwatch`] |
//! | a watcher | a way that another has overtaken | any of those |
//!
//! Every loop whose length the input decides asks one of these at least every few milliseconds.
//! The timeout starts anew with each row, so it never ends a listing that keeps finding rows.

mod report;
mod search;
mod stopwatch;
mod watch;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use web_time::Instant;

use self::report::milliseconds;
pub use self::report::{Activity, Length, Report};
pub use self::stopwatch::{Check, Stopwatch};
use self::watch::Watcher;
use crate::error::{Error, Result};
use crate::limits;
use crate::progress::{Observer, Progress};

/// Steps between two reports of [`Clock::tick`]: about a millisecond of work.
const STRIDE: u64 = 1 << 16;

/// Hears reports, from any thread, and answers whether to go on.
type Listener = Box<dyn Fn(Report) -> ControlFlow<()> + Send + Sync>;

/// A clone is the same clock.
#[derive(Clone)]
pub struct Clock {
    timeout: Duration,
    deadline: Option<Instant>,
    watcher: Option<Watcher>,
    /// Tests put this in the place of real time.
    time_source: Option<Arc<dyn Fn() -> Duration + Send + Sync>>,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    listener: Option<Listener>,
    is_cancelled: AtomicBool,
    steps_done: AtomicU64,
    /// The nanoseconds spent on large numbers for the present row.
    row_time: AtomicU64,
    stage: Mutex<Stage>,
}

#[derive(Clone, Copy, Default)]
struct Stage {
    activity: Activity,
    length: Length,
    began: Option<Instant>,
    /// How long past the timeout a search may go on with no match.
    grace: Duration,
    /// The time spent searching since the last match, before the present step.
    searched: Duration,
    step_began: Option<Instant>,
}

impl Default for Clock {
    fn default() -> Self {
        Self::new(limits::TIMEOUT)
    }
}

impl Clock {
    /// A clock that nobody listens to.
    pub fn new(timeout: Duration) -> Self {
        Self::sharing(timeout, Shared::default())
    }

    pub fn with_listener(
        timeout: Duration,
        listener: impl Fn(Report) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        let shared = Shared { listener: Some(Box::new(listener)), ..Shared::default() };
        Self::sharing(timeout, shared)
    }

    fn sharing(timeout: Duration, shared: Shared) -> Self {
        Self { timeout, deadline: None, watcher: None, time_source: None, shared: Arc::new(shared) }
    }

    /// The clock of a build or a check of so many steps, which has no timeout.
    pub fn observed(observer: &Observer, total: u64) -> Self {
        let observer = Arc::clone(observer);
        let listener =
            move |Report { done, total, .. }| observer(Progress::Working { done, total });
        let clock = Self::with_listener(Duration::MAX, listener);
        clock.stage().length = Length::Steps(total);
        clock
    }

    /// The same clock, which now cancels the work at a fixed time.
    #[cfg(feature = "python")]
    pub fn until(self, deadline: Option<Instant>) -> Self {
        Self { deadline, ..self }
    }

    /// The same clock with another timeout, for work that the answer can do without.
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        Self { timeout, ..self.clone() }
    }

    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    fn stage(&self) -> MutexGuard<'_, Stage> {
        self.shared.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes every thread's next check fail.
    pub fn cancel(&self) {
        self.shared.is_cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.shared.is_cancelled.load(Relaxed)
    }

    /// Starts the count of progress anew.
    pub fn begin(&self, activity: Activity, length: Length) {
        let mut stage = self.stage();
        stage.activity = activity;
        stage.length = length;
        stage.began = matches!(length, Length::Time(_)).then(Instant::now);
        self.shared.steps_done.store(0, Relaxed);
    }

    /// Reports the progress so far, and fails if the work has been cancelled.
    pub fn check(&self) -> Result<()> {
        self.advance(0)
    }

    /// The same, after so many more steps.
    pub fn advance(&self, steps: u64) -> Result<()> {
        let done = self.shared.steps_done.fetch_add(steps, Relaxed).saturating_add(steps);
        let Stage { activity, length, began, .. } = *self.stage();
        let (done, total) = match length {
            Length::Unknown => (done, 0),
            Length::Steps(total) => (done.min(total), total),
            Length::Time(time) => {
                let spent = began.map_or(Duration::ZERO, |began| began.elapsed());
                (milliseconds(spent.min(time)), milliseconds(time))
            }
        };
        self.report(Report { activity, done, total })
    }

    /// Counts one step in a thread's own `count`, and advances every [`STRIDE`] of them.
    #[inline]
    pub fn tick(&self, count: &mut u64) -> Result<()> {
        *count += 1;
        if count.is_multiple_of(STRIDE) { self.advance(STRIDE) } else { Ok(()) }
    }

    /// A [`check`](Self::check) by work that counts its own progress.
    pub fn report(&self, report: Report) -> Result<()> {
        let is_told_to_stop =
            self.shared.listener.as_ref().is_some_and(|listener| listener(report).is_break());
        if is_told_to_stop || self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.cancel();
        }
        if self.is_cancelled() {
            return Err(Error::cancelled());
        }
        self.watcher.as_ref().map_or(Ok(()), |watcher| watcher(0))
    }
}
