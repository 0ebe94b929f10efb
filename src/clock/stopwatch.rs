//! The timeout of one row, which ends its work on large numbers, such as factoring.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use web_time::Instant;

use super::Clock;
use super::report::{Activity, Report, milliseconds};
use crate::error::{Error, ErrorKind, Result};
use crate::remedy::Remedy;

impl Clock {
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
