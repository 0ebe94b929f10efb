//! A search under way.
//!
//! [`Matches`] cannot leave its thread, and Python and Arrow call from any. So each search has a
//! thread of its own, which works only while its caller waits.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{process, thread};

use num_bigint::BigUint;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::errors::raised;
use super::place::Place;
use super::selection::{Selection, object};
use super::signals::{Call, POLL_EVERY};
use crate::error::Result;
use crate::formats::write::values::Column;
use crate::parallel;
use crate::query::found::{Batch, Found, rank};
use crate::query::lookup::Lookup;
use crate::query::plan::{Plan, Sources};
use crate::query::records::matches::Matches;
use crate::query::records::record::Record;

type Job = Box<dyn FnOnce(Result<&mut Matches>) + Send>;

/// Where the rows of a search come from.
pub enum Rows {
    Planned(Box<Plan>),
    /// They have been found already.
    Held(Arc<[Found<BigUint>]>),
}

impl Rows {
    pub fn start<'a>(&self, lookup: &'a Lookup) -> Result<Matches<'a>> {
        match self {
            Self::Planned(plan) => lookup.start(plan, Sources::FORMULAS),
            Self::Held(rows) => Ok(Matches::holding(rows, &lookup.stored, &lookup.clock())),
        }
    }
}

#[pyclass(frozen, module = "plimpton._native")]
pub struct Search {
    rows: Arc<Rows>,
    is_alone: bool,
    call: Call,
    worker: OnceLock<Worker>,
}

/// The way to a search's thread.
struct Worker {
    jobs: Sender<Job>,
    /// A fork copies the search, but not its thread.
    process: u32,
}

impl Search {
    pub fn new(rows: Rows, timeout: Duration) -> Self {
        let (is_alone, call) = (parallel::ALONE.get(), Call::new(timeout));
        Self { rows: rows.into(), is_alone, call, worker: OnceLock::new() }
    }

    pub fn expected_rows(&self) -> f64 {
        match &*self.rows {
            Rows::Planned(plan) => plan.expected_rows,
            Rows::Held(rows) => rows.len() as f64,
        }
    }

    pub fn is_on_caller(&self) -> bool {
        self.call.is_on_caller()
    }

    /// Columns for this search, which stop when it does.
    pub fn select(&self, py: Python, lists: &[String]) -> PyResult<Arc<Selection>> {
        self.call.run(py, || Selection::new(lists, &self.call.clock))
    }

    fn start(&self) -> Worker {
        let (sender, jobs) = mpsc::channel::<Job>();
        let (rows, lookup, is_alone) = (Arc::clone(&self.rows), self.call.lookup(), self.is_alone);
        thread::spawn(move || {
            parallel::ALONE.set(is_alone);
            let mut matches = rows.start(&lookup);
            jobs.into_iter().for_each(|job| job(matches.as_mut().map_err(|error| error.clone())));
        });
        Worker { jobs: sender, process: process::id() }
    }

    /// Has its thread do a job. With `py`, the wait releases the GIL and ends on a signal.
    pub fn ask<T: Send + 'static>(
        &self,
        py: Option<Python>,
        job: impl FnOnce(&mut Matches) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let worker = self.worker.get_or_init(|| self.start());
        if worker.process != process::id() {
            return Err(PyRuntimeError::new_err(
                "this stream was begun in another process; read the search anew in this one",
            ));
        }
        let (reply, mut replies) = mpsc::channel();
        let job: Job = Box::new(move |matches| {
            let _ = reply.send(matches.and_then(job));
        });
        // If the thread has died, the job is dropped, and that ends the wait.
        let _ = worker.jobs.send(job);
        loop {
            let replies = &mut replies;
            let wait = move || replies.recv_timeout(POLL_EVERY);
            match if let Some(py) = py { py.detach(wait) } else { wait() } {
                Ok(outcome) => return outcome.map_err(raised),
                Err(RecvTimeoutError::Timeout) => py
                    .map_or(Ok(()), Python::check_signals)
                    .inspect_err(|_| self.call.clock.cancel())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("a fault in plimpton; please report it"));
                }
            }
        }
    }
}

#[pymethods]
impl Search {
    /// From 1 to `most` of the next rows as columns, which are empty at the end. It is for a glance
    /// at the first rows: once it has given `most`, it may have passed over others.
    fn glance(&self, py: Python, lists: Vec<String>, most: usize) -> PyResult<Vec<Vec<Py<PyAny>>>> {
        let selection = self.select(py, &lists)?;
        let columns = self.ask(Some(py), move |matches| {
            while let Some(mut next) = selection.columns.next_batch(matches)? {
                next.batch.truncate(most as u64);
                if next.batch.len() > 0 {
                    return selection.columns.of(next, &[]);
                }
            }
            Ok(Vec::new())
        })?;
        let objects = |column: Column| {
            column.into_values().into_iter().map(|value| object(py, value)).collect()
        };
        columns.into_iter().map(objects).collect()
    }

    /// The next few places, and none at the end.
    fn more(&self, py: Python) -> PyResult<Vec<Place>> {
        self.ask(Some(py), |matches| {
            while let Some(batch) = matches.next_batch()? {
                match batch {
                    Batch::Words(rows) if rows.is_empty() => {}
                    Batch::Words(mut rows) => {
                        rank(&mut rows);
                        return Ok(rows.iter().map(Record::of).map(Place).collect());
                    }
                    Batch::Big(row) => return Ok(vec![Place(matches.record(&row))]),
                }
            }
            Ok(Vec::new())
        })
    }
}
