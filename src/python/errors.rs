//! Our errors as Python's, with each remedy in terms of its arguments, or for the visitor of a page.

use std::cell::Cell;

use pyo3::exceptions::{PyFileNotFoundError, PyOSError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

use crate::error::{Error, ErrorKind};
use crate::remedy::Remedy;

thread_local! {
    static IS_FOR_VISITORS: Cell<bool> = const { Cell::new(false) };
}

/// Makes this thread's messages, from now on, those for the visitors of a page.
#[pyfunction]
pub fn address_visitors() {
    IS_FOR_VISITORS.set(true);
}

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
    if IS_FOR_VISITORS.get() {
        return match error.remedy().and_then(for_visitors) {
            Some(words) => error.worded(|_| words.into()),
            None => error.cause().into(),
        };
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

/// What a visitor can do about it, if anything. They have only the text of the question to change.
fn for_visitors(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::NarrowOrWait | Remedy::Narrow | Remedy::NarrowOrDoNotSort => "narrow the search",
        Remedy::Bound | Remedy::BoundMultiples | Remedy::BoundSide => {
            "add a bound such as z <= 1000"
        }
        Remedy::NearAngle => "ask for the nearest, as in \"angle 30\", or for a range of angles",
        Remedy::AskForAll => "type it in the search box",
        Remedy::JustThree | Remedy::ReadAsFile => "give the three sides of one triple",
        _ => return None,
    })
}
