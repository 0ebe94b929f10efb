//! The callbacks of the functions.

use std::ffi::c_int;

use rusqlite::ffi::{sqlite3_context, sqlite3_value};

use super::api::api;
use super::call::{Host, answer, items, read};
use crate::sql::functions::{FUNCTIONS, Sum};
use crate::sql::value::Answer;

/// What a function is registered with: its host, and its index in [`FUNCTIONS`] or just past them.
pub type Registered = (Host, usize);

pub unsafe extern "C" fn call(
    context: *mut sqlite3_context,
    count: c_int,
    values: *mut *mut sqlite3_value,
) {
    // SAFETY: the function was registered with this pair, and the values last for this call.
    unsafe {
        let (host, index) = &*(api().user_data)(context).cast::<Registered>();
        let values: Vec<_> = items(values, count).iter().map(|&value| read(value)).collect();
        let outcome = host.guard(|| FUNCTIONS[*index].call(&values, &host.clock()));
        answer(context, outcome.inspect(|result| host.handed.functions[*index].note(result)));
    }
}

/// The place of a group's sum, in memory that SQLite has filled with zeros.
///
/// # Safety
/// SQLite passed `context` to the present call of the aggregate.
unsafe fn sum_of<'a>(context: *mut sqlite3_context) -> Option<&'a mut Option<Box<Sum>>> {
    let size = size_of::<Option<Box<Sum>>>() as c_int;
    // SAFETY: as the caller says. Zeros are `None`, and the memory is aligned for a pointer.
    unsafe { (api().aggregate_context)(context, size).cast::<Option<Box<Sum>>>().as_mut() }
}

pub unsafe extern "C" fn add<const IS_LEAVING: bool>(
    context: *mut sqlite3_context,
    _: c_int,
    values: *mut *mut sqlite3_value,
) {
    // SAFETY: the aggregate was registered with this pair, and with one argument.
    unsafe {
        let (host, _) = &*(api().user_data)(context).cast::<Registered>();
        let Some(sum) = sum_of(context) else { return };
        let value = read(*values);
        if let Err(failure) = host.guard(|| sum.get_or_insert_default().add(value, IS_LEAVING)) {
            answer(context, Err(failure));
        }
    }
}

/// SQLite ends every group with the last of these calls, also after an error.
pub unsafe extern "C" fn total<const IS_LAST: bool>(context: *mut sqlite3_context) {
    // SAFETY: the aggregate was registered with this pair.
    unsafe {
        let (host, index) = &*(api().user_data)(context).cast::<Registered>();
        let Some(sum) = sum_of(context) else { return };
        let outcome = host.guard(|| Ok(sum.as_deref().map_or(Answer::Null, Sum::answer)));
        answer(context, outcome.inspect(|result| host.handed.functions[*index].note(result)));
        if IS_LAST {
            *sum = None;
        }
    }
}
