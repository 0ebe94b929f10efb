//! The native half of the Python package. python/plimpton has the other half, which is what users
//! call: the signatures, the docstrings and the displays.
//!
//! Nothing here opens a catalogue. Python's `sqlite3` is a second copy of SQLite, and two copies in
//! one process drop each other's locks.

mod caveat;
mod errors;
mod fields;
mod figure;
mod numbers;
mod pages;
mod place;
mod positions;
mod question;
mod reading;
mod search;
mod selection;
mod signals;
mod sql;
mod table;

use pyo3::prelude::*;

/// Adds every class and function to `plimpton._native`.
pub fn fill(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("STYLE", crate::pages::STYLE)?;
    module.add_class::<figure::Picture>()?;
    module.add_class::<place::Place>()?;
    module.add_class::<question::Question>()?;
    module.add_class::<reading::Reading>()?;
    module.add_class::<search::Search>()?;
    module.add_function(wrap_pyfunction!(fields::attributes, module)?)?;
    module.add_function(wrap_pyfunction!(fields::check_name, module)?)?;
    module.add_function(wrap_pyfunction!(numbers::digits, module)?)?;
    module.add_function(wrap_pyfunction!(numbers::natural, module)?)?;
    module.add_function(wrap_pyfunction!(pages::respond, module)?)?;
    module.add_function(wrap_pyfunction!(selection::headings, module)?)?;
    module.add_function(wrap_pyfunction!(sql::sql, module)?)?;
    module.add_function(wrap_pyfunction!(signals::restrict, module)?)
}
