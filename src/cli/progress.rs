//! Long work at a terminal: a progress bar, and the ways to stop.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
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
    let (bar, is_explained) = (Bar::new(), AtomicBool::new(false));
    Clock::with_listener(timeout, move |Report { activity, done, total }| {
        if activity == Activity::VisitingAll
            && bar.started.elapsed() > LONG_WAIT
            && !is_explained.swap(true, Relaxed)
        {
            notice("this has to visit every candidate first");
        }
        bar.show(words(activity), done, total);
        unless_stopped()
    })
}

fn words(activity: Activity) -> &'static str {
    match activity {
        Activity::Searching | Activity::VisitingAll => "searching",
        Activity::Counting => "counting",
        Activity::Skipping => "skipping",
        Activity::Sampling => "drawing the sample",
        Activity::Factoring => "factoring, until the timeout",
        Activity::Plotting => "finding the points",
        Activity::Shading => "shading",
        Activity::Exporting => "exporting",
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
