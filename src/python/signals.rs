//! Work without the GIL, which stops on Ctrl-C or at a deadline.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::errors::raised;
use crate::clock::Clock;
use crate::error::Result;
use crate::parallel;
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

/// One call from Python: its clock, and the exception of a signal that stopped it.
pub struct Call {
    pub clock: Clock,
    signals: Arc<Signals>,
}

struct Signals {
    /// Python runs its signal handlers only on a thread of its own.
    caller: ThreadId,
    polled: Mutex<Instant>,
    raised: Mutex<Option<PyErr>>,
}

impl Signals {
    /// Runs Python's handlers now and then, and breaks if one raises an exception.
    fn poll(&self) -> ControlFlow<()> {
        if thread::current().id() == self.caller
            && let Ok(mut polled) = self.polled.lock()
            && polled.elapsed() >= POLL_EVERY
        {
            *polled = Instant::now();
            if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                if let Ok(mut raised) = self.raised.lock() {
                    *raised = Some(exception);
                }
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }
}

impl Call {
    pub fn new(timeout: Duration) -> Self {
        let signals = Arc::new(Signals {
            caller: thread::current().id(),
            polled: Instant::now().into(),
            raised: None.into(),
        });
        let polled = Arc::clone(&signals);
        let clock = Clock::with_listener(timeout, move |_| polled.poll()).until(DEADLINE.get());
        Self { clock, signals }
    }

    pub fn is_on_caller(&self) -> bool {
        thread::current().id() == self.signals.caller
    }

    /// Lookups by the formulas, timed by this call's clock.
    pub fn lookup(&self) -> Lookup {
        Lookup::new().timed_by(self.clock.clone())
    }

    /// Does the work without the GIL. What a signal raised comes before any outcome.
    pub fn run<T: Send>(&self, py: Python, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
        let outcome = py.detach(work);
        match self.signals.raised.lock().ok().and_then(|mut raised| raised.take()) {
            Some(exception) => Err(exception),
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
    let call = Call::new(timeout);
    call.run(py, || work(&call.lookup()))
}
