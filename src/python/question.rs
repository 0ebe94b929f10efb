//! What `find`, `count` and `plot` are asked.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::errors::raised;
use super::fields::{field, quantity};
use super::figure::{Picture, choice};
use super::numbers::{Natural, Seconds};
use super::place::Place;
use super::search::Search;
use super::signals::look_up;
use super::table;
use crate::condition::names::Quantity;
use crate::condition::{parse_condition, within};
use crate::error::{ErrorKind, Result};
use crate::figure::plot::cloud::{Cloud, View};
use crate::figure::plot::title::Asked;
use crate::figure::plot::{Plot, passes};
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::found::Batch;
use crate::query::lookup::Lookup;
use crate::query::plan::{Goal, Plan};
use crate::query::request::Query;

/// The rows of an endless answer that are presumed to be read.
const ROWS_PRESUMED: u64 = 1000;

#[pyclass(frozen, module = "plimpton._native")]
pub struct Question {
    filters: Vec<(Quantity, Span)>,
    condition: Option<String>,
    multiples: bool,
    sort: Option<Field>,
    reverse: bool,
    limit: Option<u64>,
    timeout: Duration,
    /// Every match, in no order.
    whole: Query,
}

#[pymethods]
impl Question {
    /// Each filter is a field's name, with its least and greatest value.
    #[new]
    fn new(
        py: Python,
        condition: Option<String>,
        filters: Vec<(String, Natural, Option<Natural>)>,
        multiples: bool,
        order: (Option<String>, bool),
        limit: Option<Natural>,
        timeout: Seconds,
    ) -> PyResult<Self> {
        let ((sort, reverse), Seconds(timeout)) = (order, timeout);
        let filter = |(name, low, high): (String, Natural, Option<Natural>)| {
            Ok((quantity(&name)?, Span::new(low.0, high.map(|high| high.0))))
        };
        let filters = filters.into_iter().map(filter).collect::<PyResult<Vec<_>>>()?;
        let mut whole = Query::new().multiples(multiples);
        for (quantity, span) in &filters {
            whole = match quantity {
                Quantity::Field(field) => whole.spanning(*field, span.clone()),
                Quantity::Defined(_) => whole.satisfying(within(*quantity, span).into()),
            };
        }
        if let Some(text) = &condition {
            let parse = |lookup: &Lookup| parse_condition(text.trim(), &lookup.clock());
            whole = whole.satisfying(look_up(py, timeout, parse)?.into());
        }
        let sort = sort.as_deref().map(field).transpose()?;
        let limit = limit.as_ref().map(Natural::word);
        Ok(Self { filters, condition, multiples, sort, reverse, limit, timeout, whole })
    }

    /// A search for its records, which may have no end.
    fn records(&self, py: Python) -> PyResult<Search> {
        let plan = |lookup: &Lookup| match self.plan(lookup) {
            Err(error) if error.kind() == ErrorKind::Infinite && self.limit.is_none() => {
                let endless = self.query().limit(u64::MAX).wanting(Some(ROWS_PRESUMED));
                Ok(lookup.plan(&endless, Goal::List)?.0)
            }
            finite => finite,
        };
        Ok(Search::new(look_up(py, self.timeout, plan)?, self.timeout))
    }

    fn count(&self, py: Python) -> PyResult<Natural> {
        look_up(py, self.timeout, |lookup| Ok(Natural(lookup.count(&self.query())?.total)))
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
        let view = choice("view", view)?;
        let page = look_up(py, self.timeout, |lookup| {
            let (query, asked) = (self.query(), self.asked());
            let search = || lookup.find(&query);
            let expected = passes::expected(&asked, &self.whole, lookup, &self.plan(lookup)?)?;
            let cloud = passes::gather(view, search()?, expected)?;
            let title = asked.title(cloud.count);
            passes::page(plot(cloud, &title)?, lookup, search, None)
        });
        page.map(Picture)
    }

    /// The legs of a few triples that have been found already.
    #[staticmethod]
    fn plot_places(py: Python, places: Vec<PyRef<Place>>, title: &str) -> PyResult<Picture> {
        let rows: Vec<_> = places.iter().map(|place| place.0.row()).collect();
        let page = py.detach(|| {
            let mut cloud = Cloud::new(View::Legs);
            rows.iter().for_each(|row| cloud.add(Batch::of(row.clone())));
            Ok(plot(cloud, title)?.with_dots(&rows, None))
        });
        page.map(Picture).map_err(raised)
    }
}

fn plot(cloud: Cloud, title: &str) -> Result<Plot> {
    match cloud.count {
        0 => Err(ErrorKind::Invalid.because("no triple matches, so there is nothing to plot")),
        _ => Ok(Plot::new(cloud, title)),
    }
}

impl Question {
    fn query(&self) -> Query {
        let query = self.sort.into_iter().fold(self.whole.clone(), Query::sort);
        self.limit.into_iter().fold(query.reverse(self.reverse), Query::limit)
    }

    /// With no catalogue, a plan has no caveat.
    fn plan(&self, lookup: &Lookup) -> Result<Plan> {
        Ok(lookup.plan(&self.query(), Goal::List)?.0)
    }

    /// A search that ends. A table that took in an endless one would use up all memory.
    fn finite(&self, py: Python) -> PyResult<Search> {
        Ok(Search::new(look_up(py, self.timeout, |lookup| self.plan(lookup))?, self.timeout))
    }

    fn asked(&self) -> Asked<'_> {
        let &Self { multiples, limit, sort, reverse, .. } = self;
        let (filters, condition) = (&self.filters, self.condition.as_deref());
        Asked { filters, condition, multiples, limit, sort, reverse }
    }
}
