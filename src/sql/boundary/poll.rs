//! How long work learns that its host wants it to stop.
//!
//! Preparing any statement fails once the connection is interrupted, and no trace shows that. But a
//! progress handler, by which hosts set time limits, runs only while a statement does. So long work
//! keeps one endless statement going, a few thousand steps at a time. A trace shows its start.
//!
//! SQLite forgets an interrupt if a statement is prepared or begun while no other is under way. That
//! is so while it plans, so [`while_planning`] keeps one under way.

use std::cell::Cell;
use std::ffi::CStr;
use std::ops::ControlFlow;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use rusqlite::ffi::{self, sqlite3, sqlite3_stmt};

use super::api::api;
use crate::error::{Error, Result};

const POLL_EVERY: Duration = Duration::from_millis(20);

/// The polls of a thread, in however many calls, before one of them starts the statement.
const POLLS_BEFORE_PULSE: u32 = 10;

const NOTHING: &CStr = c" SELECT 1";

/// It is under way after one step, and an EXPLAIN is never traced.
const UNDER_WAY: &CStr = c"EXPLAIN SELECT 1";

/// Each row takes over 10,000 steps.
const PULSE: &CStr = c"WITH RECURSIVE plimpton_is_working(n) AS \
    (SELECT 1 UNION ALL SELECT n + 1 FROM plimpton_is_working) \
    SELECT n FROM plimpton_is_working WHERE n % 700 = 0";

#[derive(Clone, Copy)]
struct Caller {
    db: *mut sqlite3,
    /// When the call began, or last asked the host.
    since: Instant,
    has_polled: bool,
    /// Null until it starts. It ends with the call, as a host may finalise any statement after that.
    pulse: *mut sqlite3_stmt,
}

thread_local! {
    static CALLER: Cell<Option<Caller>> = const { Cell::new(None) };
    /// The time that earlier calls have worked since the host was asked. Many short ones add up.
    static UNASKED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    static POLLS: Cell<u32> = const { Cell::new(0) };
}

/// Does work that may poll this connection. The work must not unwind.
pub fn within_call<T>(db: *mut sqlite3, work: impl FnOnce() -> T) -> T {
    let own = Caller { db, since: Instant::now(), has_polled: false, pulse: null_mut() };
    let outer = CALLER.replace(Some(own));
    let outcome = work();
    if let Some(own) = CALLER.replace(outer).filter(|own| own.has_polled) {
        UNASKED.set(UNASKED.get() + own.since.elapsed());
        // SAFETY: it is null, or `poll` prepared it within this call.
        unsafe { (api().finalize)(own.pulse) };
    }
    outcome
}

/// Does work for a plan. An interrupt at any time during it is an error, as nothing later would see it.
///
/// # Safety
/// This thread is inside a call from `db`.
pub unsafe fn while_planning<T>(db: *mut sqlite3, work: impl FnOnce() -> Result<T>) -> Result<T> {
    /// Ends the statement, after a panic too.
    struct UnderWay(*mut sqlite3_stmt);
    impl Drop for UnderWay {
        fn drop(&mut self) {
            // SAFETY: it is null, or was prepared below.
            unsafe { (api().finalize)(self.0) };
        }
    }
    let mut statement = UnderWay(null_mut());
    // SAFETY: SQLite allows further statements inside a call. A failure leaves a null one.
    unsafe {
        (api().prepare)(db, UNDER_WAY.as_ptr(), -1, &mut statement.0, null_mut());
        if !statement.0.is_null() {
            (api().step)(statement.0);
        }
        let outcome = work();
        if is_interrupted(db) { Err(Error::cancelled()) } else { outcome }
    }
}

/// Breaks if the calling connection wants to stop. Other threads have no caller, and go on.
pub fn poll() -> ControlFlow<()> {
    let Some(mut caller) = CALLER.get() else { return ControlFlow::Continue(()) };
    caller.has_polled = true;
    let mut is_told_to_stop = false;
    if UNASKED.get() + caller.since.elapsed() >= POLL_EVERY {
        // SAFETY: this thread is inside a call from the connection, where SQLite allows further
        // statements.
        is_told_to_stop =
            unsafe { is_interrupted(caller.db) || pulse(caller.db, &mut caller.pulse) };
        UNASKED.set(Duration::ZERO);
        caller.since = Instant::now();
    }
    CALLER.set(Some(caller));
    if is_told_to_stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// `sqlite3_is_interrupted` came only with SQLite 3.41.
///
/// # Safety
/// `db` may run a statement now.
unsafe fn is_interrupted(db: *mut sqlite3) -> bool {
    let mut idle = null_mut();
    // SAFETY: as the caller says. A failure leaves a null statement, which may be finalised.
    unsafe {
        let code = (api().prepare)(db, NOTHING.as_ptr(), -1, &mut idle, null_mut());
        (api().finalize)(idle);
        code == ffi::SQLITE_INTERRUPT
    }
}

/// Gives a progress handler its turn, and tells whether it said to stop.
///
/// # Safety
/// `db` may run a statement now, and `statement` is null or one of its own.
unsafe fn pulse(db: *mut sqlite3, statement: &mut *mut sqlite3_stmt) -> bool {
    // SAFETY: as the caller says. A failure leaves a null statement.
    unsafe {
        if statement.is_null() && POLLS.replace(POLLS.get() + 1) >= POLLS_BEFORE_PULSE {
            POLLS.set(0);
            (api().prepare)(db, PULSE.as_ptr(), -1, statement, null_mut());
        }
        !statement.is_null() && (api().step)(*statement) == ffi::SQLITE_INTERRUPT
    }
}
