//! Long work at a terminal: a progress bar, and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::exit::notice;
use crate::error::{Error, Result};
use crate::progress::Progress;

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

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }
}

/// A bar on standard error, drawn only on a terminal, and wiped when the last clone is dropped.
#[derive(Clone)]
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(activity: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%  {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::no_length().with_style(style).with_message(activity);
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, done: u64, total: u64) {
        if !self.0.is_hidden() && self.0.elapsed() > DELAY {
            self.0.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
        }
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
