//! Long work at a terminal: a progress bar, and the ways to stop.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::screen;
use super::signals::is_signalled;
use super::terminal::notice;
use crate::clock::{Activity, Clock, Report};
use crate::progress::Progress;

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(100);

/// A silence of this length is explained.
const LONG_WAIT: Duration = Duration::from_secs(3);

/// Ctrl-C stops the work, and so does quitting the pager.
fn unless_stopped() -> ControlFlow<()> {
    if is_signalled() || screen::poll_for_quit() {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

/// The clock of a command. It draws the progress, and stops the work when the user does.
pub fn clock(timeout: Duration) -> Clock {
    let (bar, visit) = (Bar::new(), Mutex::new(Visit::default()));
    Clock::with_listener(timeout, move |Report { activity, done, total }| {
        if visit.lock().is_ok_and(|mut visit| visit.has_grown_long(activity, Instant::now())) {
            notice("this has to visit every candidate first");
        }
        bar.show(activity.words(), done, total);
        unless_stopped()
    })
}

/// A visit of every candidate. A sample or an offset makes many short ones between its counts.
#[derive(Default)]
struct Visit {
    began: Option<Instant>,
    is_explained: bool,
}

impl Visit {
    /// Follows the work, and says yes the first time that one visit has lasted long.
    fn has_grown_long(&mut self, activity: Activity, now: Instant) -> bool {
        match activity {
            Activity::VisitingAll if !self.is_explained => {
                self.is_explained = now - *self.began.get_or_insert(now) > LONG_WAIT;
                return self.is_explained;
            }
            // This may be part of a visit.
            Activity::Factoring => {}
            _ => self.began = None,
        }
        false
    }
}

/// The same for a build or a check of a catalogue, which takes an observer.
pub fn observer(activity: &'static str) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync {
    let (bar, has_waited) = (Bar::new(), AtomicBool::new(false));
    move |progress| {
        match progress {
            Progress::Working { done, total } => bar.show(activity, done, total),
            Progress::Waiting if has_waited.swap(true, Relaxed) => {}
            Progress::Waiting => {
                notice("another program is using this file; waiting for it to finish")
            }
        }
        unless_stopped()
    }
}

/// Shows the progress of some work, on a terminal only.
struct Bar {
    is_terminal: bool,
    started: Instant,
}

impl Bar {
    fn new() -> Self {
        Self { is_terminal: io::stderr().is_terminal(), started: Instant::now() }
    }

    /// A total of zero means that the end is unknown, and shows only the steps done, if any.
    fn show(&self, activity: &'static str, done: u64, total: u64) {
        if !self.is_terminal || done.max(total) == 0 || self.started.elapsed() < DELAY {
            return;
        }
        let Some(mut drawn) = screen::bar() else { return };
        let bar = drawn.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(match total {
                0 => "{msg}: {human_pos} tested in {elapsed}",
                _ => "{msg} [{wide_bar}] {percent:>3}%  {eta} left",
            });
            let style =
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            ProgressBar::new(total).with_style(style).with_message(activity).with_position(done)
        });
        if bar.message() != activity {
            bar.set_message(activity);
        }
        bar.set_length(total);
        bar.set_position(done);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_one_long_visit_is_explained_and_only_once() {
        use Activity::*;
        let (mut visit, start) = (Visit::default(), Instant::now());
        let reports = [VisitingAll, Counting, VisitingAll, Factoring, VisitingAll, VisitingAll];
        let mut answers = Vec::new();
        for (step, activity) in (0..).zip(reports) {
            answers.push(visit.has_grown_long(activity, start + LONG_WAIT * step));
        }
        assert_eq!(answers, [false, false, false, false, true, false]);
    }
}
