//! The routines of the SQLite that this code runs in: the host's, or the bundled one.

use std::ffi::{c_char, c_int, c_void};
use std::sync::OnceLock;

use rusqlite::ffi::{self, sqlite3, sqlite3_context, sqlite3_index_info, sqlite3_value};

use crate::error::{ErrorKind, Result};

pub type Destructor = Option<unsafe extern "C" fn(*mut c_void)>;
type Call = Option<unsafe extern "C" fn(*mut sqlite3_context, c_int, *mut *mut sqlite3_value)>;
type Finish = Option<unsafe extern "C" fn(*mut sqlite3_context)>;
type EachRow =
    Option<unsafe extern "C" fn(*mut c_void, c_int, *mut *mut c_char, *mut *mut c_char) -> c_int>;
type RightSide =
    unsafe extern "C" fn(*mut sqlite3_index_info, c_int, *mut *mut sqlite3_value) -> c_int;

/// The first release with innocuous tables and functions, and the first with [`RightSide`].
const LEAST_VERSION: c_int = 3_031_000;
const RIGHT_SIDE_VERSION: c_int = 3_038_000;

/// Lists each routine with its place in `sqlite3_api_routines`, which only ever grows at its end.
macro_rules! routines {
    ($($place:literal $name:ident $bundled:ident ($($argument:tt)*) $(-> $result:ty)?;)*) => {
        pub struct Api {
            $(pub $name: unsafe extern "C" fn($($argument)*) $(-> $result)?,)*
            pub right_side: Option<RightSide>,
        }

        impl Api {
            pub const BUNDLED: Self =
                Self { $($name: ffi::$bundled,)* right_side: Some(ffi::sqlite3_vtab_rhs_value) };

            /// # Safety
            /// `table` is the `sqlite3_api_routines` of SQLite `version`, at least 3.31.
            unsafe fn read(table: *const *const c_void, version: c_int) -> Option<Self> {
                // SAFETY: each place is within that release's table, and has this type or is null.
                unsafe {
                    Some(Self {
                        $($name: routine(table, $place)?,)*
                        right_side: (version >= RIGHT_SIDE_VERSION).then(|| routine(table, 257)).flatten(),
                    })
                }
            }
        }
    };
}

routines! {
    50 declare_vtab sqlite3_declare_vtab(*mut sqlite3, *const c_char) -> c_int;
    55 exec sqlite3_exec(*mut sqlite3, *const c_char, EachRow, *mut c_void, *mut *mut c_char) -> c_int;
    58 free sqlite3_free(*mut c_void);
    69 mprintf sqlite3_mprintf(*const c_char, ...) -> *mut c_char;
    80 result_error sqlite3_result_error(*mut sqlite3_context, *const c_char, c_int);
    83 result_int64 sqlite3_result_int64(*mut sqlite3_context, i64);
    85 result_text sqlite3_result_text(*mut sqlite3_context, *const c_char, c_int, Destructor);
    101 user_data sqlite3_user_data(*mut sqlite3_context) -> *mut c_void;
    103 value_bytes sqlite3_value_bytes(*mut sqlite3_value) -> c_int;
    105 value_double sqlite3_value_double(*mut sqlite3_value) -> f64;
    107 value_int64 sqlite3_value_int64(*mut sqlite3_value) -> i64;
    109 value_text sqlite3_value_text(*mut sqlite3_value) -> *const u8;
    113 value_type sqlite3_value_type(*mut sqlite3_value) -> c_int;
    119 create_module sqlite3_create_module_v2(*mut sqlite3, *const c_char, *const ffi::sqlite3_module, *mut c_void, Destructor) -> c_int;
    146 result_error_code sqlite3_result_error_code(*mut sqlite3_context, c_int);
    162 create_function sqlite3_create_function_v2(*mut sqlite3, *const c_char, c_int, c_int, *mut c_void, Call, Call, Finish, Destructor) -> c_int;
    177 vtab_config sqlite3_vtab_config(*mut sqlite3, c_int, ...) -> c_int;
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
        let exec = self.exec;
        if std::ptr::fn_addr_eq(API.get_or_init(|| self).exec, exec) {
            return Ok(());
        }
        Err(ErrorKind::Refused.because(
            "plimpton already serves another copy of SQLite in this process; \
             load a copy of its file from another folder",
        ))
    }
}
