//! How long work learns that its host wants it to stop.
//!
//! Preparing any statement fails once the connection is interrupted, and no trace shows that. But a
//! progress handler, by which hosts set time limits, runs only while a statement does. So long work
//! keeps one endless statement going, a few thousand steps at a time. A trace shows its start.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::ops::ControlFlow;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use rusqlite::ffi::{self, sqlite3, sqlite3_stmt};

use super::api::api;

const POLL_EVERY: Duration = Duration::from_millis(20);

/// The polls of a thread, in however many calls, before one of them starts the statement.
const POLLS_BEFORE_PULSE: u32 = 10;

const NOTHING: &CStr = c" SELECT 1";

/// Each row takes over 10,000 steps.
const PULSE: &CStr = c"WITH RECURSIVE plimpton_is_working(n) AS \
    (SELECT 1 UNION ALL SELECT n + 1 FROM plimpton_is_working) \
    SELECT n FROM plimpton_is_working WHERE n % 700 = 0";

#[derive(Clone, Copy)]
struct Caller {
    db: *mut sqlite3,
    polled: Option<Instant>,
    /// Null until it starts. It ends with the call, as a host may finalise any statement after that.
    pulse: *mut sqlite3_stmt,
}

thread_local! {
    static CALLER: Cell<Option<Caller>> = const { Cell::new(None) };
    static POLLS: Cell<u32> = const { Cell::new(0) };
}

/// Does work that may poll this connection. The work must not unwind.
pub fn within_call<T>(db: *mut sqlite3, work: impl FnOnce() -> T) -> T {
    let outer = CALLER.replace(Some(Caller { db, polled: None, pulse: null_mut() }));
    let outcome = work();
    if let Some(Caller { pulse, .. }) = CALLER.replace(outer).filter(|own| !own.pulse.is_null()) {
        // SAFETY: `poll` prepared it within this call.
        unsafe { (api().finalize)(pulse) };
    }
    outcome
}

/// Breaks if the calling connection wants to stop. Other threads have no caller, and go on.
pub fn poll() -> ControlFlow<()> {
    let Some(mut caller) = CALLER.get() else { return ControlFlow::Continue(()) };
    let mut code = ffi::SQLITE_OK;
    if caller.polled.is_some_and(|polled| polled.elapsed() < POLL_EVERY) {
        return ControlFlow::Continue(());
    }
    if caller.polled.replace(Instant::now()).is_some() {
        // SAFETY: this thread is inside a call from the connection, where SQLite allows further
        // statements.
        code = unsafe { ask(caller.db, &mut caller.pulse) };
    }
    CALLER.set(Some(caller));
    if code == ffi::SQLITE_INTERRUPT { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// # Safety
/// `db` may run a statement now, and `pulse` is null or one of its own.
unsafe fn ask(db: *mut sqlite3, pulse: &mut *mut sqlite3_stmt) -> c_int {
    let api = api();
    // SAFETY: as the caller says. A failure leaves a null statement, which may be finalised.
    unsafe {
        let mut idle = null_mut();
        let code = (api.prepare)(db, NOTHING.as_ptr(), -1, &mut idle, null_mut());
        (api.finalize)(idle);
        if pulse.is_null() && POLLS.replace(POLLS.get() + 1) >= POLLS_BEFORE_PULSE {
            POLLS.set(0);
            (api.prepare)(db, PULSE.as_ptr(), -1, pulse, null_mut());
        }
        if pulse.is_null() || code == ffi::SQLITE_INTERRUPT { code } else { (api.step)(*pulse) }
    }
}
