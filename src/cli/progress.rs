//! Long work at a terminal: a progress bar, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::terminal::{DRAWN, notice};
use crate::error::{Error, Result};
use crate::progress::{Observer, Progress};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(100);

/// Whether the user asked to stop. Until [`Self::catch`], a signal ends the process at once.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Turns signals into a request to stop, so that temporary files can be removed.
    pub fn catch() -> Self {
        let interrupt = Self::default();
        // Without a handler a signal still ends the process, and only a temporary file stays.
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, Arc::clone(&interrupt.0));
        }
        // Once this is caught, writing past a limit on file size is an error like a full disk.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        interrupt
    }

    /// The observer, which now also stops its work when asked to.
    pub fn heeded_by(&self, observer: Observer) -> Observer {
        let interrupt = self.clone();
        Arc::new(move |progress| {
            if interrupt.check().is_ok() { observer(progress) } else { ControlFlow::Break(()) }
        })
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }
}

/// Shows the progress of some work, on a terminal only.
#[derive(Clone, Copy)]
pub struct Bar {
    activity: &'static str,
    /// `None` unless standard error is a terminal.
    started: Option<Instant>,
}

impl Bar {
    pub fn new(activity: &'static str) -> Self {
        Self { activity, started: io::stderr().is_terminal().then(Instant::now) }
    }

    /// A total of zero means that the end is unknown, and shows only the steps done, if any.
    pub fn show(&self, done: u64, total: u64) {
        if done.max(total) == 0 || self.started.is_none_or(|started| started.elapsed() < DELAY) {
            return;
        }
        let Ok(mut drawn) = DRAWN.lock() else { return };
        let bar = drawn.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(match total {
                0 => "{msg}: {human_pos} tested in {elapsed}",
                _ => "{msg} [{wide_bar}] {percent:>3}%  {eta} left",
            });
            let style =
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            ProgressBar::new(total)
                .with_style(style)
                .with_message(self.activity)
                .with_position(done)
        });
        bar.set_length(total);
        bar.set_position(done);
    }

    /// An observer for the library that draws this bar and passes on an interrupt.
    pub fn observer(
        self,
        interrupt: Interrupt,
    ) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync {
        let has_waited = AtomicBool::new(false);
        move |progress| {
            match progress {
                Progress::Working { done, total } => self.show(done, total),
                Progress::Waiting if has_waited.swap(true, Ordering::Relaxed) => {}
                Progress::Waiting => {
                    notice("another program is using this file; waiting for it to finish")
                }
            }
            interrupt.check().map_or(ControlFlow::Break(()), ControlFlow::Continue)
        }
    }
}
