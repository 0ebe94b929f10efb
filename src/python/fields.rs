//! Fields by the names that Python calls them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::math::field::Field;
use crate::wording::{listed, quoted};

/// The field with this name.
pub fn field(name: &str) -> PyResult<Field> {
    let known = || Field::NAMED.into_iter().chain([("leg", Field::Leg), ("any", Field::Any)]);
    known().find(|(known, _)| *known == name).map(|(_, field)| field).ok_or_else(|| {
        let (name, names) = (quoted(name), listed(known().map(|(name, _)| name)));
        PyValueError::new_err(format!("there is no field {name}; give one of {names}"))
    })
}
