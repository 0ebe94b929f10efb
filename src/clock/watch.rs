//! The clocks of a way that may be given up, and of a trial of another.

use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use web_time::Instant;

use super::Clock;
use crate::error::Result;

/// Hears of each poll, with the rows tested since the last. Its error ends the work that polled.
pub type Watcher = Arc<dyn Fn(u64) -> Result<()> + Send + Sync>;

impl Clock {
    /// The same clock, whose polls are also heard by one more watcher.
    pub fn watched_by(&self, watcher: impl Fn(u64) -> Result<()> + Send + Sync + 'static) -> Self {
        let watcher: Watcher = match self.watcher.clone() {
            Some(outer) => Arc::new(move |tested| outer(tested).and_then(|()| watcher(tested))),
            None => Arc::new(watcher),
        };
        Self { watcher: Some(watcher), ..self.clone() }
    }

    /// A clock that cancels its work after so long, or when this one does. What that work reports,
    /// and the matches that it meets, do not reach this one.
    pub fn for_trial(&self, length: Duration) -> Self {
        let (outer, end) = (self.clone(), self.now().saturating_add(length));
        let listener = move |_| {
            let goes_on = outer.check().is_ok() && outer.now() < end;
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        Self {
            time_source: self.time_source.clone(),
            ..Self::with_listener(self.timeout, listener)
        }
    }

    /// The time since some fixed moment.
    pub fn now(&self) -> Duration {
        static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
        match &self.time_source {
            Some(source) => source(),
            None => EPOCH.elapsed(),
        }
    }

    /// A clock on which each poll takes so long and nothing else takes any time, so that trials
    /// come at the same points on any machine.
    #[cfg(test)]
    pub fn counting_polls(each: Duration) -> Self {
        use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
        let polls = Arc::new(AtomicU32::new(0));
        let counted = Arc::clone(&polls);
        let clock = Self::with_listener(Duration::MAX, move |_| {
            counted.fetch_add(1, Relaxed);
            ControlFlow::Continue(())
        });
        Self { time_source: Some(Arc::new(move || each * polls.load(Relaxed))), ..clock }
    }
}
