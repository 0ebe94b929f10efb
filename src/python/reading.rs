//! A question in words, as the one reader takes it.

use pyo3::prelude::*;

use super::errors::worded;
use super::numbers::Seconds;
use super::place::Place;
use super::signals::look_up;
use crate::question;
use crate::question::reading::{self, Asked, Asker, Search, SearchOrder};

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
    #[new]
    fn new(py: Python, text: String, timeout: Seconds) -> PyResult<Self> {
        look_up(py, timeout.0, |lookup| question::read(&[text], Asker::LOOKUP, &lookup.clock()))
            .map(Self)
    }

    /// How it was read, unless that is plain.
    #[getter]
    fn words(&self) -> Option<&str> {
        Some(&self.0.paraphrase.as_ref()?.words)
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
        self.0.all_notices()
    }

    /// The one triple that answers it. It is an error if there are several, or none.
    fn place(&self, py: Python, timeout: Seconds) -> PyResult<Place> {
        look_up(py, timeout.0, |lookup| self.0.record(lookup)).map(Place)
    }
}
