//! Python's `Caveat` warning, from native code.

use std::ffi::{c_int, c_void};

use pyo3::prelude::*;

/// Warns at the line of the user's code that is `depth` frames up, where 1 is the present one.
pub fn warn(py: Python, message: &str, depth: u8) -> PyResult<()> {
    let category = py.import("plimpton")?.getattr("Caveat")?;
    py.import("warnings")?.call_method1("warn", (message, category, depth)).map(drop)
}

/// Has Python's main thread warn when it next runs. This needs no GIL, so any thread may call it.
#[allow(unsafe_code)]
pub fn warn_later(message: String) {
    extern "C" fn deliver(message: *mut c_void) -> c_int {
        // SAFETY: `warn_later` boxed a string, and Python calls this once.
        let message = unsafe { Box::from_raw(message.cast::<String>()) };
        Python::attach(|py| match warn(py, &message, 1) {
            Ok(()) => 0,
            Err(error) => {
                error.restore(py);
                -1
            }
        })
    }
    let message = Box::into_raw(Box::new(message));
    // SAFETY: Python allows this call from any thread. If its queue is full, the box is still ours.
    unsafe {
        if pyo3::ffi::Py_AddPendingCall(Some(deliver), message.cast()) != 0 {
            eprintln!("plimpton: {}", Box::from_raw(message));
        }
    }
}
