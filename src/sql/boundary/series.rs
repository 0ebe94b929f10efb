//! `generate_series`, as the sqlite3 shell has it (<https://www.sqlite.org/series.html>).
//!
//! ```sql
//! SELECT value FROM generate_series(10, 1, -3);  -- 10, 7, 4, 1
//! ```
//!
//! It serves only the bundled SQLite, so the extension replaces no host's own. rusqlite has one, but
//! that cannot count down from a start, takes no `1e6`, and never ends at the largest integer.

use std::borrow::Cow;
use std::ffi::{CStr, c_int};
use std::sync::Arc;

use num_traits::Signed;
use rusqlite::types::ValueRef;
use rusqlite::vtab::{
    Context, Filters, IndexConstraintOp, IndexInfo, Module, VTab, VTabConfig, VTabConnection,
    VTabCursor,
};
use rusqlite::{Connection, Error, Result, ffi};

use crate::sql::handed::Handed;
use crate::sql::value::Number;

/// The hidden columns after `value` take the arguments. A plan's number has a bit for each one given.
const SCHEMA: &CStr = c"CREATE TABLE x(value, start HIDDEN, stop HIDDEN, step HIDDEN)";

/// The start, stop and step where none is given. There must be a start.
const DEFAULTS: [i64; 3] = [0, u32::MAX as i64, 1];

pub fn add_to(connection: &Connection, handed: Arc<Handed>) -> Result<()> {
    const MODULE: Module<Series> = Module::eponymous_only_module();
    connection.create_module(c"generate_series", &MODULE, Some(handed))
}

#[repr(C)]
struct Series {
    base: ffi::sqlite3_vtab,
    handed: Arc<Handed>,
}

#[repr(C)]
struct Cursor {
    base: ffi::sqlite3_vtab_cursor,
    handed: Arc<Handed>,
    arguments: [i64; 3],
    /// `None` past the end of the integers.
    value: Option<i64>,
}

// SAFETY: it is `repr(C)`, and SQLite's part comes first.
unsafe impl<'a> VTab<'a> for Series {
    type Aux = Arc<Handed>;
    type Cursor = Cursor;

    fn connect(
        db: &mut VTabConnection,
        handed: Option<&Arc<Handed>>,
        _: &[u8],
        _: &[u8],
        _: &[u8],
        _: &[&[u8]],
    ) -> Result<(Cow<'static, CStr>, Self)> {
        db.config(VTabConfig::Innocuous)?;
        let handed = handed.cloned().unwrap_or_default();
        Ok((SCHEMA.into(), Self { base: Default::default(), handed }))
    }

    fn best_index(&self, info: &mut IndexInfo) -> Result<bool> {
        let (mut given, mut plan) = (0, 0);
        for argument in 0..DEFAULTS.len() as c_int {
            let offers = info.constraints().enumerate().filter(|(_, constraint)| {
                constraint.column() == argument + 1
                    && constraint.operator() == IndexConstraintOp::SQLITE_INDEX_CONSTRAINT_EQ
            });
            let offers = Vec::from_iter(offers.map(|(index, it)| (index, it.is_usable())));
            match offers.iter().find(|(_, is_usable)| *is_usable) {
                Some((index, _)) => {
                    (given, plan) = (given + 1, plan | 1 << argument);
                    let mut usage = info.constraint_usage(*index);
                    usage.set_argv_index(given);
                    usage.set_omit(true);
                }
                // It comes from a table that this order of the join has not yet read.
                None if !offers.is_empty() => return Ok(false),
                None => {}
            }
        }
        // SQLite also plans each part of an OR by itself, without the arguments. So a missing start is
        // only made dear here, and refused if it is run.
        let rows = if plan & 0b11 == 0b11 { 1000 } else { i64::from(i32::MAX) };
        info.set_estimated_cost(if plan & 1 == 1 { rows as f64 } else { 1e99 });
        info.set_estimated_rows(rows);
        info.set_idx_num(plan);
        Ok(true)
    }

    fn open(&mut self) -> Result<Cursor> {
        let handed = Arc::clone(&self.handed);
        Ok(Cursor { base: Default::default(), handed, arguments: DEFAULTS, value: None })
    }
}

// SAFETY: it is `repr(C)`, and SQLite's part comes first.
unsafe impl VTabCursor for Cursor {
    fn filter(&mut self, plan: c_int, _: Option<&str>, values: &Filters) -> Result<()> {
        if plan & 1 == 0 {
            return Err(mistake("needs a start"));
        }
        (self.arguments, self.value) = (DEFAULTS, None);
        let given = (0..DEFAULTS.len()).filter(|argument| plan & 1 << argument != 0);
        for (argument, value) in given.zip(values.iter()) {
            let Some(integer) = integer(value)? else { return Ok(()) };
            self.arguments[argument] = integer;
        }
        let [start, _, step] = &mut self.arguments;
        if *step == 0 {
            *step = 1;
        }
        self.value = Some(*start);
        Ok(())
    }

    fn next(&mut self) -> Result<()> {
        let [.., step] = self.arguments;
        self.value = self.value.and_then(|value| value.checked_add(step));
        self.handed.note_row();
        Ok(())
    }

    fn eof(&self) -> bool {
        let [_, stop, step] = self.arguments;
        self.value.is_none_or(|value| if step > 0 { value > stop } else { value < stop })
    }

    fn column(&self, context: &mut Context, index: c_int) -> Result<()> {
        let index = index as usize;
        let value = if index == 0 { self.rowid()? } else { self.arguments[index - 1] };
        // The judge of floats knows a column of any virtual table by its place alone.
        self.handed.columns[index].note_integer(value);
        context.set_result(value)
    }

    fn rowid(&self) -> Result<i64> {
        Ok(self.value.unwrap_or_default())
    }
}

/// An argument without its decimals, unless it is NULL.
fn integer(value: ValueRef) -> Result<Option<i64>> {
    let whole = match Number::of(value) {
        Ok(Number::Null) => return Ok(None),
        Ok(Number::Whole(whole)) => Some(whole),
        Ok(Number::After(floor)) => Some(if floor.is_negative() { floor + 1 } else { floor }),
        Ok(Number::Rounded(_) | Number::Other) | Err(_) => None,
    };
    let integer = whole.and_then(|whole| whole.try_into().ok());
    integer.map(Some).ok_or_else(|| mistake("takes exact numbers below 2^63"))
}

fn mistake(complaint: &str) -> Error {
    Error::ModuleError(format!("generate_series {complaint}, as in generate_series(1, 100)"))
}
