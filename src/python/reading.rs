//! A question in words, as the one reader takes it.

use pyo3::exceptions::PyPermissionError;
use pyo3::prelude::*;

use super::errors::{raised, worded};
use super::numbers::Seconds;
use super::place::Place;
use super::signals::look_up;
use crate::error::{ErrorKind, Result};
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::question;
use crate::question::reading::{self, Asked, Asker, Search, SearchOrder, Setting};
use crate::remedy::Remedy;

#[pyclass(frozen, module = "plimpton._native")]
pub struct Reading(reading::Reading);

/// The arguments of `find` that ask a search.
#[derive(IntoPyObject)]
struct Arguments {
    condition: Option<String>,
    multiples: bool,
    sort: Option<String>,
    near_angle: Option<String>,
}

#[pymethods]
impl Reading {
    /// `multiples` is the choice beside a page's search box, if that is where the text was typed.
    #[new]
    #[pyo3(signature = (text, timeout, *, multiples=None, may_calculate=true))]
    fn new(
        py: Python,
        text: String,
        timeout: Seconds,
        multiples: Option<bool>,
        may_calculate: bool,
    ) -> PyResult<Self> {
        let setting =
            multiples.map_or(Setting::Lookup, |multiples| Setting::SearchBox { multiples });
        let asker = Asker { setting, may_calculate };
        let reading =
            look_up(py, timeout.0, |lookup| Ok(question::read(&[text], asker, &lookup.clock())))?;
        reading.map(Self).map_err(|error| match error.kind() {
            ErrorKind::Refused => PyPermissionError::new_err(worded(&error)),
            _ => raised(error),
        })
    }

    /// How it was read, unless that is plain.
    #[getter]
    fn words(&self) -> Option<&str> {
        Some(&self.0.paraphrase.as_ref()?.words)
    }

    /// The command that asks the same.
    #[getter]
    fn command(&self) -> Option<String> {
        self.0.paraphrase.as_ref()?.search.as_ref().map(Search::command)
    }

    /// The arguments of `find` that ask the same.
    #[getter]
    fn arguments(&self) -> Option<Arguments> {
        let Search { condition, multiples, order } = self.0.paraphrase.as_ref()?.search.clone()?;
        let (sort, near_angle) = match order {
            SearchOrder::Papers => (None, None),
            SearchOrder::Hypotenuse => (Some("z".to_owned()), None),
            SearchOrder::Keys(keys) => (Some(keys), None),
            SearchOrder::NearAngle(degrees) => (None, Some(degrees)),
        };
        Some(Arguments { condition, multiples, sort, near_angle })
    }

    /// Whether the answer has to be searched for.
    #[getter]
    fn is_search(&self) -> bool {
        matches!(self.0.asked, Asked::Search(_))
    }

    /// Why no triple fits, if that is known with no search.
    #[getter]
    fn why_none(&self) -> Option<String> {
        match &self.0.asked {
            Asked::NoTriple(reason) => Some(worded(reason)),
            _ => None,
        }
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        let remark = match &self.0.asked {
            Asked::Triple(shape) => shape.remark(),
            _ => None,
        };
        self.0.notices.iter().cloned().chain(remark).collect()
    }

    /// The one triple that answers it. It is an error if there are several, or none.
    fn place(&self, py: Python, timeout: Seconds) -> PyResult<Place> {
        let record = |lookup: &Lookup| match &self.0.asked {
            Asked::Triple(shape) => lookup.locate(&shape.triple),
            Asked::Address(address) => lookup.at(address),
            Asked::Search(search) => only_match(search, self.words().unwrap_or_default(), lookup),
            Asked::NoTriple(reason) => Err(reason.clone()),
        };
        look_up(py, timeout.0, record).map(Place)
    }
}

fn only_match(search: &Search, words: &str, lookup: &Lookup) -> Result<Record> {
    let mut matches = lookup.find(&search.query(&lookup.clock())?.limit(2))?;
    match (matches.next().transpose()?, matches.next().transpose()?) {
        (Some(record), None) => Ok(record),
        (None, _) => {
            Err(ErrorKind::NotATriple.because(format!("that asks for {words}, and there are none")))
        }
        _ => {
            let cause = format!("that asks for {words}, and there are several");
            Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::AskForAll))
        }
    }
}
