//! Where SQLite's C meets our Rust: the extension's entry point, and the same for `plimpton sql`.
//!
//! This is written by hand. rusqlite cannot both bundle SQLite and be loaded by another, and as an
//! extension it needs a newer host than Debian's 3.40. `sqlite3_ext` lets panics reach the host.

#![deny(clippy::undocumented_unsafe_blocks)]

mod api;
mod call;
mod function;
mod module;
mod poll;
mod series;

use std::ffi::{c_char, c_int, c_void};
use std::sync::Arc;

use rusqlite::ffi::{self, sqlite3};

use self::api::{Api, api, routine};
use self::call::{Host, c_text};
use self::function::Registered;
use super::floats::Judge;
use super::functions::{FUNCTIONS, SUM};
use super::handed::Handed;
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
            // Our thread-local values may outlive the connection, so our code has to stay. On Linux
            // the linker sees to that, and spares `sqlite3_auto_extension` this code's error.
            return if cfg!(target_os = "linux") {
                ffi::SQLITE_OK
            } else {
                ffi::SQLITE_OK_LOAD_PERMANENTLY
            };
        };
        if let Some(print) = routine::<Print>(routines, 69).filter(|_| !message.is_null()) {
            *message = print(c"%s".as_ptr(), c_text(error.to_string()).as_ptr());
        }
    }
    ffi::SQLITE_ERROR
}

/// Gives a connection of the bundled SQLite our tables and functions, and `generate_series`. The
/// judge is for its statements.
pub fn add_to(connection: &rusqlite::Connection, settings: Settings) -> Result<Judge> {
    // SAFETY: the connection is open, and belongs to the bundled SQLite.
    let handed = unsafe { register(connection.handle(), Api::BUNDLED, settings) }?;
    series::add_to(connection, Arc::clone(&handed)).map_err(|error| {
        ErrorKind::Refused.because(format!("SQLite would not add generate_series ({error})"))
    })?;
    Ok(Judge::new(handed))
}

/// # Safety
/// `db` is an open connection of the SQLite that has these routines.
unsafe fn register(db: *mut sqlite3, routines: Api, settings: Settings) -> Result<Arc<Handed>> {
    routines.adopt()?;
    let host = Host::new(db, settings);
    // While a statement runs, as in `SELECT load_extension(…)`, no function can be replaced. The
    // one that is there then stays, be it the user's or our own. So no load stops half way.
    let check = |name: &str, code: c_int| match code {
        ffi::SQLITE_OK | ffi::SQLITE_BUSY => Ok(()),
        _ => Err(ErrorKind::Refused.because(format!("SQLite would not add {name} (code {code})"))),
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
    let flags = ffi::SQLITE_UTF8 | ffi::SQLITE_DETERMINISTIC | ffi::SQLITE_INNOCUOUS;
    let data = |index| Box::into_raw(Box::<Registered>::new((host.clone(), index))).cast();
    let release = Some(release::<Registered> as _);
    for (index, function) in FUNCTIONS.iter().enumerate() {
        for &count in function.arguments {
            let (name, call) = (c_text(function.name), Some(function::call as _));
            // SAFETY: as for the tables.
            let code = unsafe {
                (api().create_function)(
                    db,
                    name.as_ptr(),
                    count.into(),
                    flags,
                    data(index),
                    call,
                    None,
                    None,
                    release,
                )
            };
            check(function.name, code)?;
        }
    }
    let (add, take_back) = (Some(function::add::<false> as _), Some(function::add::<true> as _));
    let (end, so_far) = (Some(function::total::<true> as _), Some(function::total::<false> as _));
    let (name, data) = (c_text(SUM), data(FUNCTIONS.len()));
    // SAFETY: as for the tables.
    let code = unsafe {
        (api().create_aggregate)(
            db,
            name.as_ptr(),
            1,
            flags,
            data,
            add,
            end,
            so_far,
            take_back,
            release,
        )
    };
    check(SUM, code).map(|()| host.handed)
}

unsafe extern "C" fn release<T>(data: *mut c_void) {
    // SAFETY: `register` boxed a `T`, and SQLite is done with it.
    drop(unsafe { Box::from_raw(data.cast::<T>()) });
}
