//! The columns that `select` chose, and the rows of a search in them.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::errors::worded;
use super::numbers::Seconds;
use super::signals::look_up;
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::formats::write::cell::Cell;
use crate::formats::write::choice::{Choice, check_distinct, parse_choices};
use crate::formats::write::columns::{Columns, UnknownAddress};
use crate::formats::write::heading::Heading;
use crate::formats::write::values::Value;
use crate::query::records::matches::Matches;

pub struct Selection {
    pub headings: Vec<Heading>,
    pub columns: Columns,
}

impl Selection {
    /// Each text is a list such as `--fields` takes. A column that is given twice comes once.
    pub fn new(lists: &[String], clock: &Clock) -> Result<Arc<Self>> {
        let mut choices: Vec<Choice> = Vec::new();
        for choice in parse_choices(lists, clock)? {
            if choice.cell == Cell::Line {
                return Err(ErrorKind::Invalid.because("only a file has lines; leave line out"));
            }
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        if choices.is_empty() {
            return Err(ErrorKind::Invalid.because("a table needs a column"));
        }
        check_distinct(&choices)?;
        let headings = choices.iter().map(Choice::heading).collect();
        let cells = choices.into_iter().map(|choice| choice.cell).collect();
        Ok(Arc::new(Self {
            headings,
            columns: Columns::new(cells, UnknownAddress::Null, clock.clone()),
        }))
    }

    /// Why some of the values so far are null, if any is.
    pub fn caveat(&self, matches: &Matches) -> Option<String> {
        let addresses = matches.missing_addresses().as_ref().map(worded);
        let reasons = Vec::from_iter(addresses.into_iter().chain(self.columns.missing_ordinals()));
        (!reasons.is_empty()).then(|| reasons.join("; also, "))
    }
}

/// The headings of these columns. A mistake in them is an error.
#[pyfunction]
pub fn headings(py: Python, lists: Vec<String>, timeout: Seconds) -> PyResult<Vec<String>> {
    let selection = look_up(py, timeout.0, |lookup| Selection::new(&lists, &lookup.clock()))?;
    Ok(selection.headings.iter().map(|heading| heading.name.clone()).collect())
}

pub fn object(py: Python, value: Value) -> PyResult<Py<PyAny>> {
    match value {
        Value::Null => Ok(py.None()),
        Value::Integer(integer) => integer.into_py_any(py),
        Value::Large(integer) => (*integer).into_py_any(py),
        Value::Real(real) => real.into_py_any(py),
        Value::Truth(truth) => truth.into_py_any(py),
        Value::Text(text) | Value::Decimal(text) => (*text).into_py_any(py),
        Value::Blob(blob) => (*blob).into_py_any(py),
    }
}
