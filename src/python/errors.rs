//! Our errors as Python's, with each remedy in terms of its arguments.

use pyo3::exceptions::{PyFileNotFoundError, PyOSError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

use crate::error::{Error, ErrorKind};
use crate::remedy::Remedy;

pub fn raised(error: Error) -> PyErr {
    let message = worded(&error);
    match error.kind() {
        ErrorKind::Timeout | ErrorKind::Cancelled => PyTimeoutError::new_err(message),
        ErrorKind::Missing => PyFileNotFoundError::new_err(message),
        ErrorKind::Io | ErrorKind::NoSpace => PyOSError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

pub fn worded(error: &Error) -> String {
    // A signal raises its own exception, so only a deadline cancels work and is heard of here.
    if error.kind() == ErrorKind::Cancelled {
        return "the time limit was reached".into();
    }
    error.worded(|remedy| match remedy {
        Remedy::LongerTimeout => "allow more seconds with timeout=".into(),
        Remedy::NarrowOrWait => "narrow the search, or allow more seconds with timeout=".into(),
        Remedy::Narrow => "narrow the search".into(),
        Remedy::NarrowOrDoNotSort => "narrow the search, give limit=, or leave out sort=".into(),
        Remedy::Bound | Remedy::BoundMultiples => {
            "give limit=, or a bound such as \"z <= 1000\"".into()
        }
        Remedy::BoundSide => "add a bound such as \"z <= 1000\"".into(),
        Remedy::NearAngle => "ask for the nearest with near_angle=, or for a range of angles".into(),
        Remedy::FixSplit => "fix t or l as well, leave out multiples=, or use at()".into(),
        Remedy::LeaveOutAddress => {
            "allow more seconds with timeout=, or use .select(\"x\", \"y\", \"z\"), which is immediate".into()
        }
        Remedy::AskForAll => "ask() gives them all".into(),
        Remedy::JustThree | Remedy::ReadAsFile => "give the three sides of one triple".into(),
        Remedy::SmallerScale => "use a smaller scale=, or figure=\"even\", which draws any".into(),
        other => other.to_string(),
    })
}
