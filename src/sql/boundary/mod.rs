//! Where SQLite's C meets our Rust: the extension's entry point, and the same for `plimpton sql`.
//!
//! This is written by hand. rusqlite cannot both bundle SQLite and be loaded by another, and as an
//! extension it needs a newer host than Debian's 3.40. `sqlite3_ext` lets panics reach the host.

#![deny(clippy::undocumented_unsafe_blocks)]

mod api;
mod call;
mod module;

use std::ffi::{c_char, c_int, c_void};

use rusqlite::ffi::{self, sqlite3, sqlite3_context, sqlite3_value};

use self::api::{Api, api, routine};
use self::call::{Host, answer, c_text, items, read};
use super::functions::{FUNCTIONS, Function};
use super::settings::Settings;
use super::table::Table;
use crate::error::{ErrorKind, Result};

/// The entry point that SQLite looks for in a file named `libplimpton`.
///
/// # Safety
/// Only SQLite calls this, with its connection, a place for a message, and its routines.
#[unsafe(no_mangle)]
unsafe extern "C" fn sqlite3_plimpton_init(
    db: *mut sqlite3,
    message: *mut *mut c_char,
    routines: *const *const c_void,
) -> c_int {
    type Print = unsafe extern "C" fn(*const c_char, ...) -> *mut c_char;
    // SAFETY: as the caller says. Every release has `mprintf` at this place.
    unsafe {
        let load = || register(db, Api::of_host(routines)?, Settings::from_environment()?);
        let Err(error) = load() else {
            // Our thread-local values may outlive the connection, so our code has to stay.
            return ffi::SQLITE_OK_LOAD_PERMANENTLY;
        };
        if let Some(print) = routine::<Print>(routines, 69).filter(|_| !message.is_null()) {
            *message = print(c"%s".as_ptr(), c_text(error.to_string()).as_ptr());
        }
    }
    ffi::SQLITE_ERROR
}

/// Gives a connection of the bundled SQLite our tables and functions.
pub fn add_to(connection: &rusqlite::Connection, settings: Settings) -> Result<()> {
    // SAFETY: the connection is open, and belongs to the bundled SQLite.
    unsafe { register(connection.handle(), Api::BUNDLED, settings) }
}

/// # Safety
/// `db` is an open connection of the SQLite that has these routines.
unsafe fn register(db: *mut sqlite3, routines: Api, settings: Settings) -> Result<()> {
    routines.adopt()?;
    let host = Host::new(db, settings);
    let check = |name: &str, code: c_int| match code {
        ffi::SQLITE_OK => Ok(()),
        _ => Err(ErrorKind::Refused.because(format!(
            "SQLite would not add {name} (code {code}); load plimpton while no statement runs"
        ))),
    };
    for table in Table::ALL {
        let (name, data) = (c_text(table.name()), Box::into_raw(Box::new((host.clone(), table))));
        let release = Some(release::<(Host, Table)> as _);
        // SAFETY: SQLite copies the name, and owns the data until it calls `release`.
        let code = unsafe {
            (api().create_module)(db, name.as_ptr(), &module::MODULE, data.cast(), release)
        };
        check(table.name(), code)?;
    }
    for function in &FUNCTIONS {
        let (name, data) =
            (c_text(function.name), Box::into_raw(Box::new((host.clone(), function))));
        let flags = ffi::SQLITE_UTF8 | ffi::SQLITE_DETERMINISTIC | ffi::SQLITE_INNOCUOUS;
        let (count, release) = (function.arguments.into(), Some(release::<(Host, &Function)> as _));
        // SAFETY: as for the tables.
        let code = unsafe {
            (api().create_function)(
                db,
                name.as_ptr(),
                count,
                flags,
                data.cast(),
                Some(call),
                None,
                None,
                release,
            )
        };
        // A running statement forbids replacing a function, as when this is loaded a second time.
        check(function.name, code)?;
    }
    Ok(())
}

unsafe extern "C" fn release<T>(data: *mut c_void) {
    // SAFETY: `register` boxed a `T`, and SQLite is done with it.
    drop(unsafe { Box::from_raw(data.cast::<T>()) });
}

unsafe extern "C" fn call(
    context: *mut sqlite3_context,
    count: c_int,
    values: *mut *mut sqlite3_value,
) {
    // SAFETY: the function was registered with this pair, and the values last for this call.
    unsafe {
        let (host, function) = &*(api().user_data)(context).cast::<(Host, &Function)>();
        let values: Vec<_> = items(values, count).iter().map(|&value| read(value)).collect();
        answer(context, host.guard(|| function.call(&values, &mut host.allowance.factoriser())));
    }
}
