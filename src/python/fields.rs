//! Quantities and functions by their names.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::condition::hints;
use crate::condition::names::Quantity;
use crate::wording::{listed, quoted};

/// The quantity with this name.
pub fn quantity(name: &str) -> PyResult<Quantity> {
    Quantity::named(name).ok_or_else(|| unknown(name))
}

fn unknown(name: &str) -> PyErr {
    let all = || format!("give one of {}", listed(Quantity::all().map(Quantity::name)));
    let remedy = hints::for_word(name).unwrap_or_else(all);
    PyValueError::new_err(format!("there is no field {}; {remedy}", quoted(name)))
}

/// Raises an error unless a quantity has this name.
#[pyfunction]
pub fn check_name(name: &str) -> PyResult<()> {
    quantity(name).map(drop)
}

/// Every name of a quantity that a record has, with a line about it.
#[pyfunction]
pub fn attributes() -> Vec<(&'static str, &'static str)> {
    let named =
        |quantity: Quantity| quantity.names().iter().map(move |name| (*name, quantity.about()));
    Quantity::with_one_value().flat_map(named).collect()
}
