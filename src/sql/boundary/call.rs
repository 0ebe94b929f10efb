//! One call from SQLite: its values, its result, and the guard that no panic gets past.

use std::any::Any;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;
use std::sync::Arc;

use rusqlite::ffi::{self, sqlite3, sqlite3_context, sqlite3_value};
use rusqlite::types::ValueRef;

use super::api::api;
use super::poll::{poll, within_call};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::sql::handed::Handed;
use crate::sql::settings::Settings;
use crate::sql::value::Answer;

/// One connection that has our tables and functions.
#[derive(Clone)]
pub struct Host {
    pub db: *mut sqlite3,
    pub settings: Settings,
    pub handed: Arc<Handed>,
}

/// A result code and a message for SQLite.
pub struct Failure {
    pub code: c_int,
    pub message: CString,
}

impl Host {
    pub fn new(db: *mut sqlite3, settings: Settings) -> Self {
        Self { db, settings, handed: Arc::default() }
    }

    /// The clock of one scan, or of one call of a function.
    pub fn clock(&self) -> Clock {
        Clock::with_listener(self.settings.timeout, |_| poll())
    }

    /// Does the work of a call from this connection.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> std::result::Result<T, Failure> {
        let (code, message) = match within_call(self.db, || catch_unwind(AssertUnwindSafe(work))) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) if error.kind() == ErrorKind::Cancelled => {
                (ffi::SQLITE_INTERRUPT, "interrupted".to_owned())
            }
            Ok(Err(error)) => (ffi::SQLITE_ERROR, self.settings.worded(&error)),
            Err(panic) => (ffi::SQLITE_ERROR, described(&*panic)),
        };
        Err(Failure { code, message: c_text(message) })
    }
}

fn described(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    format!("a fault in plimpton ({text}); please report it, with the query")
}

pub fn c_text(text: impl Into<String>) -> CString {
    CString::new(text.into().replace('\0', " ")).unwrap_or_default()
}

/// A copy in SQLite's own memory, for it to free.
pub fn given_away(text: &std::ffi::CStr) -> *mut c_char {
    // SAFETY: the format takes one C string.
    unsafe { (api().mprintf)(c"%s".as_ptr(), text.as_ptr()) }
}

/// # Safety
/// `start` leads to `count` items that live for `'a`, unless there are none.
pub unsafe fn items<'a, T>(start: *const T, count: c_int) -> &'a [T] {
    // SAFETY: as the caller says.
    if start.is_null() { &[] } else { unsafe { slice::from_raw_parts(start, count as usize) } }
}

/// A value. No blob is a number, so its bytes are left out.
///
/// # Safety
/// SQLite passed `value` to the present call, which `'a` does not outlast.
pub unsafe fn read<'a>(value: *mut sqlite3_value) -> ValueRef<'a> {
    let api = api();
    // SAFETY: as the caller says. The text is asked for before its length, as SQLite requires.
    unsafe {
        match (api.value_type)(value) {
            ffi::SQLITE_INTEGER => ValueRef::Integer((api.value_int64)(value)),
            ffi::SQLITE_FLOAT => ValueRef::Real((api.value_double)(value)),
            ffi::SQLITE_TEXT => {
                ValueRef::Text(items((api.value_text)(value), (api.value_bytes)(value)))
            }
            ffi::SQLITE_BLOB => ValueRef::Blob(&[]),
            _ => ValueRef::Null,
        }
    }
}

/// Sets the result, and returns its code.
///
/// # Safety
/// SQLite passed `context` to the present call.
pub unsafe fn answer(
    context: *mut sqlite3_context,
    outcome: std::result::Result<Answer, Failure>,
) -> c_int {
    let api = api();
    // SAFETY: as the caller says. SQLite copies each text before it returns.
    unsafe {
        match outcome {
            Ok(Answer::Null) => {}
            Ok(Answer::Integer(integer)) => (api.result_int64)(context, integer),
            Ok(Answer::Real(real)) => (api.result_double)(context, real),
            Ok(Answer::Text(text) | Answer::Digits(text)) => {
                (api.result_text)(context, c_text(text).as_ptr(), -1, ffi::SQLITE_TRANSIENT());
            }
            Err(Failure { code, message }) => {
                (api.result_error)(context, message.as_ptr(), -1);
                (api.result_error_code)(context, code);
                return code;
            }
        }
    }
    ffi::SQLITE_OK
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let settings = Settings { timeout: std::time::Duration::ZERO, timeout_name: "" };
        let outcome =
            Host::new(std::ptr::null_mut(), settings).guard::<()>(|| panic!("no {}", 1 + 1));
        let failure = outcome.err().unwrap();
        assert_eq!(failure.code, ffi::SQLITE_ERROR);
        assert!(failure.message.to_str().unwrap().starts_with("a fault in plimpton (no 2)"));
    }
}
