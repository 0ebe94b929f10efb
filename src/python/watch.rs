//! Work without the GIL, which stops on Ctrl-C or at a deadline.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::errors::raised;
use crate::error::{Error, Result};
use crate::parallel;
use crate::progress::Observer;
use crate::query::lookup::Lookup;

/// How often Python is asked about signals. Asking may wait 5 ms for the GIL.
pub const POLL_EVERY: Duration = Duration::from_millis(50);

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Gives the work that this thread starts from now on a time to end by, and one core or all.
#[pyfunction]
pub fn restrict(seconds: Option<f64>, alone: bool) {
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
    DEADLINE.set(time.and_then(|time| Instant::now().checked_add(time)));
    parallel::ALONE.set(alone);
}

/// Tells each thread of one piece of work whether to go on.
pub struct Watch {
    /// Python runs its signal handlers only on a thread of its own.
    caller: ThreadId,
    polled: Mutex<Instant>,
    deadline: Option<Instant>,
    stopped: AtomicBool,
    signal: Mutex<Option<PyErr>>,
}

impl Watch {
    pub fn new() -> Arc<Self> {
        Arc::new(Self {
            caller: thread::current().id(),
            polled: Instant::now().into(),
            deadline: DEADLINE.get(),
            stopped: false.into(),
            signal: None.into(),
        })
    }

    pub fn is_on_caller(&self) -> bool {
        thread::current().id() == self.caller
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn should_stop(&self) -> bool {
        let now = Instant::now();
        if self.is_on_caller()
            && let Ok(mut polled) = self.polled.lock()
            && now - *polled >= POLL_EVERY
        {
            *polled = now;
            if let Some(Err(signal)) = Python::try_attach(|py| py.check_signals()) {
                if let Ok(mut held) = self.signal.lock() {
                    *held = Some(signal);
                }
                self.stop();
            }
        }
        self.stopped.load(Relaxed) || self.deadline.is_some_and(|deadline| now >= deadline)
    }

    /// For loops over rows that a search has ready, where it does not ask its observer.
    pub fn check(&self) -> Result<()> {
        if self.should_stop() { Err(Error::cancelled()) } else { Ok(()) }
    }

    pub fn observer(self: &Arc<Self>) -> Observer {
        let watch = Arc::clone(self);
        Arc::new(move |_| match watch.should_stop() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        })
    }

    /// Lookups by the formulas, which stop when this says so.
    pub fn lookup(self: &Arc<Self>, timeout: Duration) -> Lookup {
        Lookup::new().timeout(timeout).observed(self.observer())
    }

    /// Does the work without the GIL. What a signal raised comes before any outcome.
    pub fn over<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<T> {
        let outcome = py.detach(work);
        match self.signal.lock().ok().and_then(|mut signal| signal.take()) {
            Some(signal) => Err(signal),
            None => outcome.map_err(raised),
        }
    }
}

/// Does some lookups without the GIL.
pub fn look_up<T: Send>(
    py: Python,
    timeout: Duration,
    work: impl FnOnce(&Lookup) -> Result<T> + Send,
) -> PyResult<T> {
    let watch = Watch::new();
    watch.over(py, || work(&watch.lookup(timeout)))
}
