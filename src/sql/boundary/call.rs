//! One call from SQLite: its values, its result, and the guard that no panic gets past.

use std::any::Any;
use std::cell::Cell;
use std::ffi::{CString, c_char, c_int};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{ptr, slice};

use rusqlite::ffi::{self, sqlite3, sqlite3_context, sqlite3_value};
use rusqlite::types::ValueRef;

use super::api::api;
use crate::error::{ErrorKind, Result};
use crate::query::run::Allowance;
use crate::sql::settings::Settings;
use crate::sql::value::Answer;

/// How often a long call asks whether it has been interrupted.
const POLL_EVERY: Duration = Duration::from_millis(20);

/// Any statement fails once its connection is interrupted, and before 3.41 there is no other way
/// to ask. This one is long enough to run the host's progress handler too, which sets time limits.
const POLL: &std::ffi::CStr =
    c"WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 150) SELECT max(n) FROM c";

thread_local! {
    /// The connection that has called on this thread, and when the work last polled it.
    static CALLER: Cell<Option<(*mut sqlite3, Option<Instant>)>> = const { Cell::new(None) };
}

/// One connection that has our tables and functions.
#[derive(Clone)]
pub struct Host {
    pub db: *mut sqlite3,
    pub settings: Settings,
    pub allowance: Allowance,
}

/// A result code and a message for SQLite.
pub struct Failure {
    pub code: c_int,
    pub message: CString,
}

impl Host {
    pub fn new(db: *mut sqlite3, settings: Settings) -> Self {
        let allowance = Allowance { timeout: settings.timeout, observer: Arc::new(|_| poll()) };
        Self { db, settings, allowance }
    }

    /// Does the work of a call from this connection.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> std::result::Result<T, Failure> {
        let outer = CALLER.replace(Some((self.db, None)));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        CALLER.set(outer);
        let (code, message) = match outcome {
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

/// Breaks if the calling connection was interrupted. Other threads have no caller, and go on.
fn poll() -> ControlFlow<()> {
    let Some((db, polled)) = CALLER.get() else { return ControlFlow::Continue(()) };
    if polled.is_some_and(|polled| polled.elapsed() < POLL_EVERY) {
        return ControlFlow::Continue(());
    }
    CALLER.set(Some((db, Some(Instant::now()))));
    // SAFETY: this thread is inside a call from `db`, where SQLite allows further statements.
    let run = || unsafe { (api().exec)(db, POLL.as_ptr(), None, ptr::null_mut(), ptr::null_mut()) };
    match polled.map(|_| run()) {
        Some(ffi::SQLITE_INTERRUPT) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    }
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
            Ok(Answer::Text(text)) => {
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
        let settings = Settings { timeout: Duration::ZERO, timeout_name: "" };
        let outcome = Host::new(ptr::null_mut(), settings).guard::<()>(|| panic!("no {}", 1 + 1));
        let failure = outcome.err().unwrap();
        assert_eq!(failure.code, ffi::SQLITE_ERROR);
        assert!(failure.message.to_str().unwrap().starts_with("a fault in plimpton (no 2)"));
        assert!(CALLER.get().is_none());
    }
}
