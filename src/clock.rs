//! The one object that keeps a query's time, from parsing to its last row.
//!
//! | a clock has | which ends | asked through |
//! |---|---|---|
//! | a listener and a deadline | any work | [`Clock::check`] |
//! | a timeout | a search that meets no match | [`Clock::check_search`] |
//! | the same timeout | the work on large numbers for one row | [`Clock::stopwatch`] |
//!
//! Every loop whose length the input decides asks one of these at least every few milliseconds.
//! The timeout starts anew with each row, so it never ends a listing that keeps finding rows.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::progress::{Observer, Progress};
use crate::remedy::Remedy;

/// Steps between two reports of [`Clock::tick`]: about a millisecond of work.
const STRIDE: u64 = 1 << 16;

/// What the work is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    #[default]
    Searching,
    /// A search that shows nothing until it has visited every candidate.
    VisitingAll,
    Counting,
    Skipping,
    Sampling,
    Factoring,
    Plotting,
    Shading,
    Exporting,
}

/// How long an activity is expected to be.
#[derive(Clone, Copy, Debug, Default)]
pub enum Length {
    #[default]
    Unknown,
    Steps(u64),
    Time(Duration),
}

/// `done` of `total` steps are finished. A total of zero is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub activity: Activity,
    pub done: u64,
    pub total: u64,
}

/// Hears reports, from any thread, and answers whether to go on.
type Listener = Box<dyn Fn(Report) -> ControlFlow<()> + Send + Sync>;

/// A clone is the same clock.
#[derive(Clone)]
pub struct Clock {
    timeout: Duration,
    deadline: Option<Instant>,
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
        Self { timeout, deadline: None, shared: Arc::default() }
    }

    pub fn with_listener(
        timeout: Duration,
        listener: impl Fn(Report) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        let shared = Shared { listener: Some(Box::new(listener)), ..Shared::default() };
        Self { timeout, deadline: None, shared: Arc::new(shared) }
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
        if self.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Lets a search go on for so long past the timeout with no match.
    pub fn allow_grace(&self, grace: Duration) {
        self.stage().grace = grace;
    }

    /// Does one step of a search. Only such time counts towards its timeout, and so none that the
    /// reader of the rows takes.
    pub fn search_step<T>(&self, step: impl FnOnce() -> T) -> T {
        self.stage().step_began = Some(Instant::now());
        let outcome = step();
        let mut stage = self.stage();
        if let Some(began) = stage.step_began.take() {
            stage.searched += began.elapsed();
        }
        outcome
    }

    /// Notes that a search has met a match, so that the timeout starts anew.
    pub fn note_match(&self) {
        self.stage().searched = Duration::ZERO;
        self.start_row();
    }

    /// A [`check`](Self::check) that also fails if the search has gone too long with no match.
    pub fn check_search(&self) -> Result<()> {
        self.advance_search(0)
    }

    /// The same, after so many more steps.
    pub fn advance_search(&self, steps: u64) -> Result<()> {
        self.advance(steps)?;
        let Stage { grace, searched, step_began, .. } = *self.stage();
        let allowed = self.timeout.max(limits::LEAST_PATIENCE).saturating_add(grace);
        if searched + step_began.map_or(Duration::ZERO, |began| began.elapsed()) < allowed {
            return Ok(());
        }
        let cause = format!(
            "the search is too wide to finish, and met no further match in {:.0} s, so the answer \
             is incomplete",
            allowed.as_secs_f64()
        );
        Err(ErrorKind::Timeout.because(cause).remedied_by(Remedy::NarrowOrWait))
    }

    /// Gives the next row the whole timeout for its large numbers.
    #[inline]
    pub fn start_row(&self) {
        // Several threads do this for every row, and reading does not make them wait.
        if self.shared.row_time.load(Relaxed) > 0 {
            self.shared.row_time.store(0, Relaxed);
        }
    }

    /// Starts to time some work on large numbers, which counts towards the present row's timeout.
    pub fn stopwatch(&self) -> Stopwatch<'_> {
        let before = Duration::from_nanos(self.shared.row_time.load(Relaxed));
        Stopwatch { clock: self, before, began: Instant::now() }
    }

    /// Does work on large numbers within the row's timeout. `activity` names it in the error.
    pub fn timed<T>(&self, activity: &str, work: impl FnOnce(Check) -> Result<T>) -> Result<T> {
        let stopwatch = self.stopwatch();
        let check = || match stopwatch.has_run_out() {
            true => Err(self.ran_out(activity)),
            false => stopwatch.report(),
        };
        let done = work(&check)?;
        check().map(|()| done)
    }

    /// The error for an activity that used up the row's timeout.
    pub fn ran_out(&self, activity: &str) -> Error {
        let cause = format!("{activity} did not finish in {} s", self.timeout.as_secs_f64());
        ErrorKind::Timeout.because(cause).remedied_by(Remedy::LongerTimeout)
    }
}

/// Fails if some long work should stop.
pub type Check<'a> = &'a dyn Fn() -> Result<()>;

/// Adds its time to the clock's present row when it is dropped.
pub struct Stopwatch<'a> {
    pub clock: &'a Clock,
    before: Duration,
    began: Instant,
}

impl Stopwatch<'_> {
    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn has_run_out(&self) -> bool {
        self.before + self.elapsed() >= self.clock.timeout
    }

    /// Reports the share of the timeout that is gone, and fails if the work has been cancelled.
    pub fn report(&self) -> Result<()> {
        let done = milliseconds(self.before + self.elapsed());
        let total = milliseconds(self.clock.timeout);
        self.clock.report(Report { activity: Activity::Factoring, done, total })
    }
}

impl Drop for Stopwatch<'_> {
    fn drop(&mut self) {
        self.clock.shared.row_time.fetch_add(self.elapsed().as_nanos() as u64, Relaxed);
    }
}

fn milliseconds(time: Duration) -> u64 {
    time.as_millis().try_into().unwrap_or(u64::MAX)
}
