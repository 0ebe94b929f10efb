//! The routines of the SQLite that this code runs in: the host's, or the bundled one.

use std::ffi::{c_char, c_int, c_void};
use std::sync::OnceLock;

use rusqlite::ffi::{
    self, sqlite3, sqlite3_context, sqlite3_index_info, sqlite3_stmt, sqlite3_value,
};

use crate::error::{ErrorKind, Result};

pub type Destructor = Option<unsafe extern "C" fn(*mut c_void)>;
type Call = Option<unsafe extern "C" fn(*mut sqlite3_context, c_int, *mut *mut sqlite3_value)>;
type Finish = Option<unsafe extern "C" fn(*mut sqlite3_context)>;
type NextInList = unsafe extern "C" fn(*mut sqlite3_value, *mut *mut sqlite3_value) -> c_int;

/// The routines that help a plan, from 3.38 on.
pub struct Planning {
    pub right_side:
        unsafe extern "C" fn(*mut sqlite3_index_info, c_int, *mut *mut sqlite3_value) -> c_int,
    pub is_list: unsafe extern "C" fn(*mut sqlite3_index_info, c_int, c_int) -> c_int,
    pub first_in_list: NextInList,
    pub next_in_list: NextInList,
}

/// The first release with innocuous tables and functions, and the first with [`Planning`].
const LEAST_VERSION: c_int = 3_031_000;
const PLANNING_VERSION: c_int = 3_038_000;

impl Planning {
    const BUNDLED: Self = Self {
        right_side: ffi::sqlite3_vtab_rhs_value,
        is_list: ffi::sqlite3_vtab_in,
        first_in_list: ffi::sqlite3_vtab_in_first,
        next_in_list: ffi::sqlite3_vtab_in_next,
    };

    /// # Safety
    /// `table` is the `sqlite3_api_routines` of SQLite 3.38 or later.
    unsafe fn read(table: *const *const c_void) -> Option<Self> {
        // SAFETY: each place is within that release's table, and has this type or is null.
        unsafe {
            Some(Self {
                right_side: routine(table, 257)?,
                is_list: routine(table, 259)?,
                first_in_list: routine(table, 260)?,
                next_in_list: routine(table, 261)?,
            })
        }
    }
}

/// Lists each routine with its place in `sqlite3_api_routines`, which only ever grows at its end.
macro_rules! routines {
    ($($place:literal $name:ident $bundled:ident ($($argument:tt)*) $(-> $result:ty)?;)*) => {
        pub struct Api {
            $(pub $name: unsafe extern "C" fn($($argument)*) $(-> $result)?,)*
            pub planning: Option<Planning>,
        }

        impl Api {
            pub const BUNDLED: Self =
                Self { $($name: ffi::$bundled,)* planning: Some(Planning::BUNDLED) };

            /// # Safety
            /// `table` is the `sqlite3_api_routines` of SQLite `version`, at least 3.31.
            unsafe fn read(table: *const *const c_void, version: c_int) -> Option<Self> {
                // SAFETY: each place is within that release's table, and has this type or is null.
                unsafe {
                    Some(Self {
                        $($name: routine(table, $place)?,)*
                        planning: (version >= PLANNING_VERSION).then(|| Planning::read(table)).flatten(),
                    })
                }
            }
        }
    };
}

routines! {
    0 aggregate_context sqlite3_aggregate_context(*mut sqlite3_context, c_int) -> *mut c_void;
    50 declare_vtab sqlite3_declare_vtab(*mut sqlite3, *const c_char) -> c_int;
    57 finalize sqlite3_finalize(*mut sqlite3_stmt) -> c_int;
    58 free sqlite3_free(*mut c_void);
    69 mprintf sqlite3_mprintf(*const c_char, ...) -> *mut c_char;
    79 result_double sqlite3_result_double(*mut sqlite3_context, f64);
    80 result_error sqlite3_result_error(*mut sqlite3_context, *const c_char, c_int);
    83 result_int64 sqlite3_result_int64(*mut sqlite3_context, i64);
    85 result_text sqlite3_result_text(*mut sqlite3_context, *const c_char, c_int, Destructor);
    94 step sqlite3_step(*mut sqlite3_stmt) -> c_int;
    101 user_data sqlite3_user_data(*mut sqlite3_context) -> *mut c_void;
    103 value_bytes sqlite3_value_bytes(*mut sqlite3_value) -> c_int;
    105 value_double sqlite3_value_double(*mut sqlite3_value) -> f64;
    107 value_int64 sqlite3_value_int64(*mut sqlite3_value) -> i64;
    109 value_text sqlite3_value_text(*mut sqlite3_value) -> *const u8;
    113 value_type sqlite3_value_type(*mut sqlite3_value) -> c_int;
    116 prepare sqlite3_prepare_v2(*mut sqlite3, *const c_char, c_int, *mut *mut sqlite3_stmt, *mut *const c_char) -> c_int;
    119 create_module sqlite3_create_module_v2(*mut sqlite3, *const c_char, *const ffi::sqlite3_module, *mut c_void, Destructor) -> c_int;
    146 result_error_code sqlite3_result_error_code(*mut sqlite3_context, c_int);
    162 create_function sqlite3_create_function_v2(*mut sqlite3, *const c_char, c_int, c_int, *mut c_void, Call, Call, Finish, Destructor) -> c_int;
    177 vtab_config sqlite3_vtab_config(*mut sqlite3, c_int, ...) -> c_int;
    239 create_aggregate sqlite3_create_window_function(*mut sqlite3, *const c_char, c_int, c_int, *mut c_void, Call, Finish, Finish, Call, Destructor) -> c_int;
}

/// # Safety
/// `table` has this place, and `F` is the type of the function pointer there.
pub unsafe fn routine<F>(table: *const *const c_void, place: usize) -> Option<F> {
    // SAFETY: as the caller says. A null function pointer is `None`.
    unsafe { table.add(place).cast::<Option<F>>().read() }
}

static API: OnceLock<Api> = OnceLock::new();

/// The routines in use. SQLite calls nothing of ours before [`Api::adopt`] has set them.
#[inline]
pub fn api() -> &'static Api {
    API.get().unwrap_or(&Api::BUNDLED)
}

impl Api {
    /// # Safety
    /// `table` is the `sqlite3_api_routines` that a host passed to the entry point.
    pub unsafe fn of_host(table: *const *const c_void) -> Result<Self> {
        // SAFETY: every release has `libversion_number` at this place.
        let version =
            unsafe { routine::<extern "C" fn() -> c_int>(table, 67) }.map_or(0, |get| get());
        // SAFETY: the version is checked first.
        let api = (version >= LEAST_VERSION).then(|| unsafe { Self::read(table, version) });
        api.flatten().ok_or_else(|| {
            ErrorKind::Refused.because("plimpton needs SQLite 3.31 or later, with virtual tables")
        })
    }

    /// Makes these the routines of the process. A callback has no other way to find its SQLite.
    pub fn adopt(self) -> Result<()> {
        let step = self.step;
        if std::ptr::fn_addr_eq(API.get_or_init(|| self).step, step) {
            return Ok(());
        }
        Err(ErrorKind::Refused.because(
            "plimpton already serves another copy of SQLite in this process; \
             load a copy of its file from another folder",
        ))
    }
}
