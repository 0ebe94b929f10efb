//! What `find`, `count` and `plot` are asked.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::errors::raised;
use super::fields::quantity;
use super::figure::Picture;
use super::numbers::{Natural, Seconds};
use super::place::Place;
use super::positions::{is_in_answer, size};
use super::search::{Rows, Search};
use super::signals::look_up;
use super::table;
use crate::error::{ErrorKind, Result};
use crate::figure::plot::cloud::{Cloud, View};
use crate::figure::plot::title::title;
use crate::figure::plot::{Plot, passes};
use crate::math::span::Span;
use crate::math::triple::Triple;
use crate::named::Named;
use crate::query::found::Found;
use crate::query::lookup::Lookup;
use crate::query::plan::{Goal, Plan};
use crate::query::request::{Criterion, Query};
use crate::question::with_hint_for_phrase;
use crate::wording::counted;

/// The rows of an endless answer that are presumed to be read.
const ROWS_PRESUMED: u64 = 1000;

#[pyclass(frozen, module = "plimpton._native")]
pub struct Question {
    asked: Asked,
    timeout: Duration,
}

enum Asked {
    Query(Box<Query>),
    /// Some triples that were picked from an answer.
    Held(Arc<[Found<BigUint>]>),
}

/// The arguments of `find`. Python's `Request` has checked their types, since a fault found here
/// would be reported only as a field that failed.
#[derive(FromPyObject)]
struct Request {
    condition: Option<String>,
    /// Each is a field's name, with its least and greatest value.
    filters: Vec<(String, Natural, Option<Natural>)>,
    multiples: bool,
    /// The least and the greatest angle.
    angle: Option<(Option<String>, Option<String>)>,
    sort: Option<String>,
    near_angle: Option<String>,
    reverse: bool,
    limit: Option<Natural>,
    offset: Natural,
    sample: Option<Natural>,
    seed: Natural,
}

#[pymethods]
impl Question {
    #[new]
    fn new(py: Python, request: Request, timeout: Seconds) -> PyResult<Self> {
        let mut query = Query::new().multiples(request.multiples).reverse(request.reverse);
        for (name, low, high) in request.filters {
            let span = Span::new(low.0, high.map(|high| high.0));
            query = query.meeting(Criterion::Range(quantity(&name)?, span));
        }
        query = query.offset(request.offset.0).limited_to(request.limit.map(|limit| limit.0));
        if let Some(size) = request.sample {
            let seed = u64::try_from(request.seed.0)
                .map_err(|_| PyValueError::new_err("seed is past the limit of 2^64 − 1"))?;
            query = query.sample(size.word(), seed);
        }
        let (condition, sort, timeout) = (&request.condition, &request.sort, timeout.0);
        let query = look_up(py, timeout, |lookup| {
            if let Some(text) = condition {
                let hinted = |error| with_hint_for_phrase(error, text, "ask()", &lookup.clock());
                query = query.condition_by(text.trim(), &lookup.clock()).map_err(hinted)?;
            }
            if let Some((low, high)) = &request.angle {
                query = query.angle_between(low.as_deref(), high.as_deref(), &lookup.clock())?;
            }
            if let Some(text) = &request.near_angle {
                query = query.near_angle_with(text, &lookup.clock())?;
            }
            match sort {
                Some(text) => query
                    .sort_by_with(text, &lookup.clock())
                    .map_err(|error| error.within("sort: ")),
                None => Ok(query),
            }
        })?;
        Ok(Self { asked: Asked::Query(query.into()), timeout })
    }

    /// The question whose answer is just these triples.
    #[staticmethod]
    fn holding(places: Vec<PyRef<Place>>, timeout: Seconds) -> Self {
        let rows = places.iter().map(|place| place.0.row()).collect();
        Self { asked: Asked::Held(rows), timeout: timeout.0 }
    }

    /// A search for its records, which may have no end.
    fn records(&self, py: Python) -> PyResult<Search> {
        let rows = look_up(py, self.timeout, |lookup| match (self.rows(lookup), &self.asked) {
            (Err(error), Asked::Query(query))
                if error.kind() == ErrorKind::Infinite && may_be_endless(query) =>
            {
                let endless = query.clone().limit(u64::MAX).wanting(Some(ROWS_PRESUMED));
                Ok(Rows::Planned(plan(&endless, lookup)?.into()))
            }
            (finite, _) => finite,
        })?;
        Ok(Search::new(rows, self.timeout))
    }

    fn count(&self, py: Python) -> PyResult<Natural> {
        look_up(py, self.timeout, |lookup| match &self.asked {
            Asked::Query(query) => Ok(Natural(size(query, lookup)?)),
            Asked::Held(rows) => Ok(Natural(rows.len().into())),
        })
    }

    /// Whether these sides, in any order, are those of a triple in the answer.
    fn has(&self, py: Python, sides: [Natural; 3]) -> PyResult<bool> {
        let [a, b, c] = sides.map(|side| side.0);
        let Ok(triple) = Triple::from_sides(a, b, c) else { return Ok(false) };
        look_up(py, self.timeout, |lookup| match &self.asked {
            Asked::Query(query) => is_in_answer(&triple, query, lookup),
            Asked::Held(rows) => Ok(rows.iter().any(|row| row.triple() == triple)),
        })
    }

    /// The whole answer: for each column an array of NumPy's, or a list if a value is too large.
    fn columns(&self, py: Python, names: Vec<String>) -> PyResult<Vec<Py<PyAny>>> {
        table::whole(py, &self.finite(py)?, &names)
    }

    fn arrow_stream<'py>(
        &self,
        py: Python<'py>,
        names: Vec<String>,
        as_text: bool,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        table::arrow_stream(py, self.finite(py)?, &names, as_text)
    }

    fn plot(&self, py: Python, view: &str) -> PyResult<Picture> {
        let view = View::named(view).map_err(raised)?;
        let page = look_up(py, self.timeout, |lookup| {
            let rows = self.rows(lookup)?;
            let expected = match (&self.asked, &rows) {
                (Asked::Query(query), Rows::Planned(plan)) => {
                    passes::expected(query, lookup, plan)?
                }
                _ => 0,
            };
            let cloud = passes::gather(view, rows.start(lookup)?, expected)?;
            let title = match &self.asked {
                Asked::Query(query) => title(query, cloud.count),
                Asked::Held(_) => counted(cloud.count, "chosen triple"),
            };
            passes::page(plot(cloud, &title)?, lookup, || rows.start(lookup), None)
        });
        page.map(Picture)
    }
}

fn plot(cloud: Cloud, title: &str) -> Result<Plot> {
    match cloud.count {
        0 => Err(ErrorKind::Invalid.because("no triple matches, so there is nothing to plot")),
        _ => Ok(Plot::new(cloud, title)),
    }
}

/// Whether its records may be read for as long as the reader likes.
fn may_be_endless(query: &Query) -> bool {
    query.slice.limit.is_none() && query.slice.sample.is_none()
}

/// With no catalogue, a plan has no caveat.
fn plan(query: &Query, lookup: &Lookup) -> Result<Plan> {
    Ok(lookup.plan(query, Goal::List)?.0)
}

impl Question {
    fn rows(&self, lookup: &Lookup) -> Result<Rows> {
        Ok(match &self.asked {
            Asked::Query(query) => Rows::Planned(plan(query, lookup)?.into()),
            Asked::Held(rows) => Rows::Held(Arc::clone(rows)),
        })
    }

    /// A search that ends. A table that took in an endless one would use up all memory.
    fn finite(&self, py: Python) -> PyResult<Search> {
        Ok(Search::new(look_up(py, self.timeout, |lookup| self.rows(lookup))?, self.timeout))
    }
}
