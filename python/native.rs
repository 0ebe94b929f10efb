//! The entry point of `plimpton._native`, whose code is in src/python.
//!
//! It is a crate of its own so that nothing in the main crate leads to Python's symbols. One
//! compilation of that crate then also gives the command, and an extension that any SQLite loads.

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    plimpton::fill_python_module(module)
}
