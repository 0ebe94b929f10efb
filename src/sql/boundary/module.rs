//! The callbacks of a virtual table (<https://www.sqlite.org/vtab.html>).
//!
//! SQLite calls them on one thread at a time for each connection, and passes back only the
//! pointers that they gave it. Each `SAFETY` note below rests on that.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::time::Duration;

use rusqlite::ffi::*;
use rusqlite::types::ValueRef;

use super::api::api;
use super::call::{Failure, Host, answer, c_text, given_away, items, read};
use super::poll::while_planning;
use crate::clock::Clock;
use crate::error::ErrorKind;
use crate::sql::constraint::Comparison;
use crate::sql::scan::{Argument, Given, Scan};
use crate::sql::strategy::{Strategy, Term};
use crate::sql::table::Table;
use crate::sql::value::{Answer, Number};

/// The time for an argument's constants while SQLite plans, which it may do many times over.
const QUICK_PARSE: Duration = Duration::from_millis(500);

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
    argument: Option<Argument>,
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
        let cursor = Cursor { base, host: host.clone(), table: *table, argument: None, scan: None };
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
fn term(constraint: &sqlite3_index_constraint, table: Table) -> Option<Term> {
    let comparison = match c_int::from(constraint.op) {
        SQLITE_INDEX_CONSTRAINT_LIMIT | SQLITE_INDEX_CONSTRAINT_OFFSET => return Some(Term::Rows),
        SQLITE_INDEX_CONSTRAINT_EQ
        | SQLITE_INDEX_CONSTRAINT_IS
        | SQLITE_INDEX_CONSTRAINT_ISNULL => Comparison::Equal,
        SQLITE_INDEX_CONSTRAINT_LT => Comparison::Less,
        SQLITE_INDEX_CONSTRAINT_LE => Comparison::AtMost,
        SQLITE_INDEX_CONSTRAINT_GT => Comparison::Greater,
        SQLITE_INDEX_CONSTRAINT_GE => Comparison::AtLeast,
        _ => return None,
    };
    match usize::try_from(constraint.iColumn).ok()? {
        column if column < table.columns().len() => Some(Term::Compare(column, comparison)),
        _ => (comparison == Comparison::Equal).then_some(Term::Condition),
    }
}

/// The value that a constraint compares with, if that is known before the statement runs.
///
/// # Safety
/// SQLite passed `info` to the present call, which `'a` does not outlast, with such a constraint.
unsafe fn right_side<'a>(info: *mut sqlite3_index_info, index: usize) -> Option<ValueRef<'a>> {
    let (get, mut value) = (api().planning.as_ref()?.right_side, std::ptr::null_mut());
    // SAFETY: as the caller says.
    unsafe { (get(info, index as c_int, &mut value) == SQLITE_OK).then(|| read(value)) }
}

/// What a scan would take, and for each term the index of its constraint.
///
/// # Safety
/// SQLite passed `info` to the present call, and its arrays have the lengths beside them.
unsafe fn strategy(info: *mut sqlite3_index_info, table: Table) -> (Strategy, Vec<usize>) {
    // SAFETY: as the caller says.
    let (constraints, keys) = unsafe {
        (items((*info).aConstraint, (*info).nConstraint), items((*info).aOrderBy, (*info).nOrderBy))
    };
    // Asks whether a constraint is an IN list. A 1 also says that it is wanted whole.
    // SAFETY: the index is that of a constraint.
    let is_list = |index: usize, take: c_int| unsafe {
        api().planning.as_ref().is_some_and(|api| (api.is_list)(info, index as c_int, take) != 0)
    };
    let key = |key: &sqlite3_index_orderby| {
        let column = usize::try_from(key.iColumn).ok().filter(|at| *at < table.columns().len());
        Some((column?, key.desc != 0))
    };
    let order = keys.iter().map(key).collect::<Option<_>>().unwrap_or_default();
    let mut strategy = Strategy { terms: Vec::new(), order };
    let usable = constraints.iter().enumerate().filter(|(_, constraint)| constraint.usable != 0);
    let mut taken: Vec<_> = usable.filter_map(|(at, it)| Some((at, term(it, table)?))).collect();

    // Beside another list, scans for single values would multiply.
    let is_alone = taken.iter().filter(|(at, _)| is_list(*at, -1)).count() <= 1;
    let mut is_one_scan = true;
    for (at, term) in taken.iter_mut().filter(|(at, _)| is_list(*at, -1)) {
        match *term {
            Term::Compare(column, _) if !is_alone || !Strategy::suits_one_by_one(table, column) => {
                is_list(*at, 1);
                *term = Term::Compare(column, Comparison::Among);
            }
            _ => is_one_scan = false,
        }
    }
    if !is_one_scan || !strategy.gives_its_order(table) {
        strategy.order.clear();
    }
    // A LIMIT tells how many rows are read only if SQLite neither sorts them nor drops any.
    if !is_one_scan || strategy.order.len() < keys.len() || taken.len() < constraints.len() {
        taken.retain(|(_, term)| *term != Term::Rows);
    }
    let (places, terms) = taken.into_iter().unzip();
    (Strategy { terms, ..strategy }, places)
}

/// About how many rows a table's argument lets through. If it has a mistake or a slow constant, the
/// plan does without, and leaves it to the scan.
fn rough_rows(value: ValueRef, table: Table, clock: &Clock) -> crate::error::Result<Option<f64>> {
    let quick = clock.with_timeout(clock.timeout().min(QUICK_PARSE));
    match Argument::new(value, table, &quick) {
        Ok(argument) => argument.rough_rows(table, clock).map(Some),
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        Err(_) => Ok(None),
    }
}

unsafe extern "C" fn best_index(
    connected: *mut sqlite3_vtab,
    info: *mut sqlite3_index_info,
) -> c_int {
    // SAFETY: `connect` made the table. The arrays have the lengths beside them, with one usage for
    // each constraint.
    unsafe {
        let Connected { host, table, .. } = &*connected.cast::<Connected>();
        // No scan can do without its argument.
        let is_missing = |constraint: &sqlite3_index_constraint| {
            constraint.usable == 0 && term(constraint, *table) == Some(Term::Condition)
        };
        if items((*info).aConstraint, (*info).nConstraint).iter().any(is_missing) {
            return SQLITE_CONSTRAINT;
        }
        let outcome = host.guard(|| {
            let ((strategy, places), mut values) = (strategy(info, *table), Vec::new());
            for (&term, index) in strategy.terms.iter().zip(places) {
                values.push(match right_side(info, index) {
                    Some(value) if term == Term::Condition => {
                        while_planning(host.db, || rough_rows(value, *table, &host.clock()))?
                    }
                    value => value.map(Number::of).transpose()?.as_ref().map(Number::rough),
                });
                // SQLite must not check a comparison again, as it would round large numbers.
                *(*info).aConstraintUsage.add(index) = sqlite3_index_constraint_usage {
                    argvIndex: values.len() as c_int,
                    omit: (term != Term::Rows).into(),
                };
            }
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

/// The value of a term.
///
/// # Safety
/// SQLite passed `value` to the present call for this term, and `'a` does not outlast that.
unsafe fn given<'a>(term: Term, value: *mut sqlite3_value) -> crate::error::Result<Given<'a>> {
    // SAFETY: as the caller says. Each item of a list is read before the next is asked for.
    unsafe {
        let (Term::Compare(_, Comparison::Among), Some(api)) = (term, &api().planning) else {
            return Ok(Given::One(read(value)));
        };
        let (mut numbers, mut item) = (Vec::new(), std::ptr::null_mut());
        let mut code = (api.first_in_list)(value, &mut item);
        while code == SQLITE_OK && !item.is_null() {
            numbers.push(Number::of(read(item))?);
            code = (api.next_in_list)(value, &mut item);
        }
        match code {
            SQLITE_OK | SQLITE_DONE => Ok(Given::List(numbers)),
            _ => {
                Err(ErrorKind::Io
                    .because(format!("SQLite could not read an IN list (code {code})")))
            }
        }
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
        let Cursor { base, host, table, argument, scan } = &mut *cursor.cast::<Cursor>();
        let outcome = host.guard(|| {
            *scan = None;
            let strategy = CStr::from_ptr(text).to_str().ok().and_then(Strategy::parse);
            let strategy = strategy.ok_or_else(|| ErrorKind::Invalid.because("an unknown plan"))?;
            let values = strategy.terms.iter().zip(items(values, count));
            let values = values.map(|(&term, &value)| given(term, value));
            *scan = Some(Scan::start(*table, &strategy, values, argument, &host.clock())?);
            host.handed.note_row();
            Ok(())
        });
        reported(base.pVtab, outcome)
    }
}

unsafe extern "C" fn next(cursor: *mut sqlite3_vtab_cursor) -> c_int {
    // SAFETY: `open` made the cursor.
    let Cursor { base, host, scan, .. } = unsafe { &mut *cursor.cast::<Cursor>() };
    let Some(scan) = scan else { return SQLITE_OK };
    host.handed.note_row();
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
        let Cursor { host, table, argument, scan: Some(scan), .. } = &mut *cursor.cast::<Cursor>()
        else {
            return SQLITE_MISUSE;
        };
        let Some(&(_, field)) = table.columns().get(index as usize) else {
            // SQLite checks the argument against this. A NULL would drop the row in silence.
            let text = argument.as_ref().filter(|_| scan.has_argument());
            let cause =
                format!("the argument must be text, in quotes, as in {}('z < 100')", table.name());
            let text = text.map(|argument| Answer::Text(argument.text.clone()));
            return answer(
                context,
                host.guard(|| text.ok_or_else(|| ErrorKind::Invalid.because(cause))),
            );
        };
        let largest = &host.handed.columns[index as usize];
        let Some(value) = scan.plain_value(field) else {
            return answer(
                context,
                host.guard(|| scan.value(field)).inspect(|value| largest.note(value)),
            );
        };
        largest.note_integer(value);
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
