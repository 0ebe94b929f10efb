//! The callbacks of a virtual table (<https://www.sqlite.org/vtab.html>).
//!
//! SQLite calls them on one thread at a time for each connection, and passes back only the
//! pointers that they gave it. Each `SAFETY` note below rests on that.

use std::ffi::{CStr, c_char, c_int, c_void};

use rusqlite::ffi::*;

use super::api::api;
use super::call::{Failure, Host, answer, c_text, given_away, items, read};
use crate::error::ErrorKind;
use crate::sql::constraint::Comparison;
use crate::sql::scan::Scan;
use crate::sql::strategy::{Strategy, Term};
use crate::sql::table::{COLUMNS, Table};
use crate::sql::value::Number;

/// With no `xCreate`, a table exists under its module's name alone. With no `xUpdate`, it is
/// read-only.
pub static MODULE: sqlite3_module = sqlite3_module {
    iVersion: 1,
    xConnect: Some(connect),
    xBestIndex: Some(best_index),
    xDisconnect: Some(disconnect),
    xOpen: Some(open),
    xClose: Some(close),
    xFilter: Some(filter),
    xNext: Some(next),
    xEof: Some(has_ended),
    xColumn: Some(column),
    // SAFETY: the other fields are optional function pointers, and zero is `None`.
    ..unsafe { std::mem::zeroed() }
};

/// SQLite's part comes first, so that a pointer to it is one to the whole.
#[repr(C)]
struct Connected {
    base: sqlite3_vtab,
    host: Host,
    table: Table,
}

#[repr(C)]
struct Cursor {
    base: sqlite3_vtab_cursor,
    host: Host,
    table: Table,
    scan: Option<Scan>,
}

unsafe extern "C" fn connect(
    db: *mut sqlite3,
    registered: *mut c_void,
    _: c_int,
    _: *const *const c_char,
    out: *mut *mut sqlite3_vtab,
    _: *mut *mut c_char,
) -> c_int {
    // SAFETY: the module was registered with this pair, and `out` is for us to set.
    unsafe {
        let (host, table) = (*registered.cast::<(Host, Table)>()).clone();
        let code = (api().declare_vtab)(db, c_text(table.schema()).as_ptr());
        if code == SQLITE_OK {
            (api().vtab_config)(db, SQLITE_VTAB_INNOCUOUS);
            let connected = Connected { base: std::mem::zeroed(), host, table };
            *out = Box::into_raw(Box::new(connected)).cast();
        }
        code
    }
}

unsafe extern "C" fn disconnect(connected: *mut sqlite3_vtab) -> c_int {
    // SAFETY: `connect` boxed it, and this is its last use.
    drop(unsafe { Box::from_raw(connected.cast::<Connected>()) });
    SQLITE_OK
}

unsafe extern "C" fn open(
    connected: *mut sqlite3_vtab,
    out: *mut *mut sqlite3_vtab_cursor,
) -> c_int {
    // SAFETY: `connect` made the table, and `out` is for us to set.
    unsafe {
        let Connected { host, table, .. } = &*connected.cast::<Connected>();
        let base = sqlite3_vtab_cursor { pVtab: connected };
        let cursor = Cursor { base, host: host.clone(), table: *table, scan: None };
        *out = Box::into_raw(Box::new(cursor)).cast();
    }
    SQLITE_OK
}

unsafe extern "C" fn close(cursor: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: `open` boxed it, and this is its last use.
    drop(unsafe { Box::from_raw(cursor.cast::<Cursor>()) });
    SQLITE_OK
}

/// The term for a constraint, if a scan can take it.
fn term(constraint: &sqlite3_index_constraint) -> Option<Term> {
    let comparison = match c_int::from(constraint.op) {
        _ if constraint.usable == 0 => return None,
        SQLITE_INDEX_CONSTRAINT_LIMIT | SQLITE_INDEX_CONSTRAINT_OFFSET => return Some(Term::Rows),
        SQLITE_INDEX_CONSTRAINT_EQ
        | SQLITE_INDEX_CONSTRAINT_IS
        | SQLITE_INDEX_CONSTRAINT_ISNULL => Comparison::Equal,
        SQLITE_INDEX_CONSTRAINT_LT => Comparison::Less,
        SQLITE_INDEX_CONSTRAINT_LE => Comparison::AtMost,
        SQLITE_INDEX_CONSTRAINT_GT => Comparison::Greater,
        SQLITE_INDEX_CONSTRAINT_GE => Comparison::AtLeast,
        SQLITE_INDEX_CONSTRAINT_NE => Comparison::Unequal,
        SQLITE_INDEX_CONSTRAINT_ISNOT => Comparison::IsNot,
        _ => return None,
    };
    Some(Term::Compare(constraint.iColumn.try_into().ok()?, comparison))
}

unsafe extern "C" fn best_index(
    connected: *mut sqlite3_vtab,
    info: *mut sqlite3_index_info,
) -> c_int {
    // SAFETY: `connect` made the table. The arrays have the lengths beside them, with one usage for
    // each constraint. A right side, where SQLite gives one, lasts for this call.
    unsafe {
        let Connected { host, table, .. } = &*connected.cast::<Connected>();
        let outcome = host.guard(|| {
            let (mut terms, mut values) = (Vec::new(), Vec::new());
            for (index, constraint) in
                items((*info).aConstraint, (*info).nConstraint).iter().enumerate()
            {
                let Some(term) = term(constraint) else { continue };
                let mut value = std::ptr::null_mut();
                let is_known = api()
                    .right_side
                    .is_some_and(|get| get(info, index as c_int, &mut value) == SQLITE_OK);
                values.push(is_known.then(|| Number::of(read(value))).transpose()?);
                terms.push(term);
                // SQLite must not check a comparison again, as it would round large numbers.
                *(*info).aConstraintUsage.add(index) = sqlite3_index_constraint_usage {
                    argvIndex: terms.len() as c_int,
                    omit: (term != Term::Rows).into(),
                };
            }
            let keys = items((*info).aOrderBy, (*info).nOrderBy).iter();
            let keys = keys.map(|key| Some((key.iColumn.try_into().ok()?, key.desc != 0)));
            let strategy =
                Strategy::new(*table, terms, keys.collect::<Option<_>>().unwrap_or_default());
            let (cost, rows) = strategy.price(*table, &values);
            let info = &mut *info;
            (info.estimatedCost, info.estimatedRows) = (cost, rows as i64);
            info.orderByConsumed = (!strategy.order.is_empty()).into();
            (info.idxStr, info.needToFreeIdxStr) = (given_away(&c_text(strategy.to_string())), 1);
            Ok(())
        });
        reported(connected, outcome)
    }
}

unsafe extern "C" fn filter(
    cursor: *mut sqlite3_vtab_cursor,
    _: c_int,
    text: *const c_char,
    count: c_int,
    values: *mut *mut sqlite3_value,
) -> c_int {
    if text.is_null() {
        return SQLITE_NOMEM;
    }
    // SAFETY: `open` made the cursor, and `best_index` the text. The values last for this call.
    unsafe {
        let Cursor { base, host, table, scan } = &mut *cursor.cast::<Cursor>();
        let outcome = host.guard(|| {
            *scan = None;
            let strategy = CStr::from_ptr(text).to_str().ok().and_then(Strategy::parse);
            let strategy = strategy.ok_or_else(|| ErrorKind::Invalid.because("an unknown plan"))?;
            let values = items(values, count).iter().map(|&value| read(value));
            *scan = Some(Scan::start(*table, &strategy, values, &host.allowance)?);
            Ok(())
        });
        reported(base.pVtab, outcome)
    }
}

unsafe extern "C" fn next(cursor: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: `open` made the cursor.
    let Cursor { base, host, scan, .. } = unsafe { &mut *cursor.cast::<Cursor>() };
    let Some(scan) = scan else { return SQLITE_OK };
    if scan.step() {
        return SQLITE_OK;
    }
    // SAFETY: a cursor's table outlives it.
    unsafe { reported(base.pVtab, host.guard(|| scan.refill())) }
}

unsafe extern "C" fn has_ended(cursor: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: `open` made the cursor.
    let cursor = unsafe { &*cursor.cast::<Cursor>() };
    cursor.scan.as_ref().is_none_or(Scan::has_ended).into()
}

unsafe extern "C" fn column(
    cursor: *mut sqlite3_vtab_cursor,
    context: *mut sqlite3_context,
    index: c_int,
) -> c_int {
    // SAFETY: `open` made the cursor, and the context is this call's.
    unsafe {
        let Cursor { host, scan, .. } = &mut *cursor.cast::<Cursor>();
        let (Some(scan), Some(&(_, field))) = (scan, COLUMNS.get(index as usize)) else {
            return SQLITE_MISUSE;
        };
        let Some(value) = scan.plain_value(field) else {
            return answer(context, host.guard(|| scan.value(field)));
        };
        (api().result_int64)(context, value);
    }
    SQLITE_OK
}

/// Leaves a failure's message where SQLite looks for it, and returns the code.
///
/// # Safety
/// `connect` made the table.
unsafe fn reported(connected: *mut sqlite3_vtab, outcome: Result<(), Failure>) -> c_int {
    let Err(Failure { code, message }) = outcome else { return SQLITE_OK };
    // SAFETY: an earlier message is null, or in SQLite's memory.
    unsafe {
        (api().free)((*connected).zErrMsg.cast());
        (*connected).zErrMsg = given_away(&message);
    }
    code
}
