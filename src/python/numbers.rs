//! Python's numbers as ours, and back.

use std::time::Duration;

use num_bigint::BigUint;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};
use pyo3::{Borrowed, intern};

use super::errors::raised;
use super::signals::look_up;
use crate::condition;
use crate::limits::{self, EXACT_FLOATS};
use crate::math::int::Int;
use crate::math::number::{has_too_many_digits, parse_number, parse_seconds};
use crate::wording::grouped;

/// An int, anything that stands for one, a float that is surely one, or text like `2^128+1`.
pub struct Natural(pub BigUint);

impl FromPyObject<'_, '_> for Natural {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let is_bool = value.is_instance_of::<PyBool>();
        if let Some(word) = value.extract::<u64>().ok().filter(|_| !is_bool) {
            return Ok(Self(word.into()));
        }
        if let Ok(text) = value.cast::<PyString>() {
            let text = text.to_str()?;
            return look_up(value.py(), limits::TIMEOUT, |lookup| {
                condition::natural(text, &lookup.clock())
            })
            .map(Self);
        }
        if let Ok(float) = value.cast::<PyFloat>() {
            let text = unrounded(float.value())?.to_string();
            return parse_number(&text).map(Self).map_err(raised);
        }
        if is_bool || !value.hasattr(intern!(value.py(), "__index__"))? {
            let kind = value.get_type().name()?;
            return Err(PyTypeError::new_err(format!("expected a whole number, not {kind}")));
        }
        if value.lt(0)? {
            return Err(PyValueError::new_err("a number is negative; give a positive one"));
        }
        let number: BigUint = value.extract()?;
        if has_too_many_digits(&number) {
            let cause = format!("a number is past the limit of {} digits", grouped(limits::DIGITS));
            return Err(PyValueError::new_err(cause));
        }
        Ok(Self(number))
    }
}

impl Natural {
    /// As a machine word. A larger number becomes the largest, which is past every limit.
    pub fn word(&self) -> u64 {
        self.0.to_word().unwrap_or(u64::MAX)
    }
}

/// The way by a machine word is several times as quick.
impl<'py> IntoPyObject<'py> for Natural {
    type Target = PyInt;
    type Output = Bound<'py, PyInt>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0.to_word() {
            Some(word) => Ok(PyInt::new(py, word)),
            None => self.0.into_pyobject(py),
        }
    }
}

/// The float, unless it may stand for any of several integers.
pub fn unrounded(float: f64) -> PyResult<f64> {
    if float.is_finite() && float.abs() >= EXACT_FLOATS {
        return Err(PyValueError::new_err(format!(
            "the float {float:e} may have been rounded; give an int, as in 10**18"
        )));
    }
    Ok(float)
}

/// `timeout=`, in seconds.
pub struct Seconds(pub Duration);

impl FromPyObject<'_, '_> for Seconds {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match value.extract::<Option<f64>>()? {
            None => Ok(Self(limits::TIMEOUT)),
            Some(seconds) => parse_seconds(&seconds.to_string())
                .map(Self)
                .map_err(|error| raised(error.within("timeout: "))),
        }
    }
}

/// The int that a value stands for.
#[pyfunction]
pub fn natural(value: Natural) -> Natural {
    value
}

/// `str(number)`, which Python itself refuses past 4,300 digits.
#[pyfunction]
pub fn digits(number: num_bigint::BigInt) -> String {
    number.to_string()
}
