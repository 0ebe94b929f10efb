//! `plimpton.sql`: the bundled SQLite, on a database in memory.

use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyString, PyTuple};
use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::types::Value;
use rusqlite::{Batch, Connection, ErrorCode, Statement};

use super::numbers::{Seconds, unrounded};
use super::signals::Call;
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::sql::boundary;
use crate::sql::floats::{Judge, Program};
use crate::sql::hints::with_hint;
use crate::sql::settings::Settings;
use crate::store::connection::message;
use crate::store::math_functions;
use crate::wording::counted;

/// SQLite's steps between looks at the clock. The boundary's own poll takes more than these.
const STEPS: i32 = 1000;

enum Parameters {
    InOrder(Vec<Value>),
    Named(Vec<(String, Value)>),
}

/// The names of the last statement's columns, its rows, and why the answer is in doubt, if it is.
type Answer<Row> = (Vec<String>, Vec<Row>, Option<String>);

#[pyfunction]
pub fn sql<'py>(
    py: Python<'py>,
    text: &str,
    parameters: &Bound<'py, PyAny>,
    timeout: Seconds,
) -> PyResult<Answer<Bound<'py, PyTuple>>> {
    let (parameters, call) = (Parameters::of(parameters)?, Call::new(timeout.0));
    let (names, rows, doubt) = call.run(py, || {
        let connection = connect(call.clock.clone()).map_err(failure)?;
        let settings = Settings { timeout: timeout.0, timeout_name: "timeout=" };
        let judge = boundary::add_to(&connection, settings)?;
        // A plan that was interrupted fails with a plain error.
        run(&connection, judge, text, &parameters)
            .or_else(|error| call.clock.check().and(Err(error)))
    })?;
    let tuple = |row: Vec<Value>| {
        py.check_signals()?;
        let values = row.into_iter().map(|value| object(py, value));
        PyTuple::new(py, values.collect::<PyResult<Vec<_>>>()?)
    };
    Ok((names, rows.into_iter().map(tuple).collect::<PyResult<_>>()?, doubt))
}

fn connect(clock: Clock) -> rusqlite::Result<Connection> {
    let mut connection = Connection::open_in_memory()?;
    math_functions::add_to(&connection)?;
    connection.progress_handler(STEPS, Some(move || clock.check().is_err()))?;
    // ATTACH is the only way to a file. VACUUM INTO takes it too.
    connection.authorizer(Some(|context: AuthContext| match context.action {
        AuthAction::Attach { .. }
        | AuthAction::Unknown { code: rusqlite::ffi::SQLITE_ATTACH, .. } => Authorization::Deny,
        _ => Authorization::Allow,
    }))?;
    Ok(connection)
}

fn run(
    connection: &Connection,
    mut judge: Judge,
    text: &str,
    parameters: &Parameters,
) -> Result<Answer<Vec<Value>>> {
    let mut doubt = None;
    let (mut statements, mut last, mut used) = (Batch::new(connection, text), None, 0);
    while let Some(mut statement) = statements.next().map_err(failure)? {
        parameters.bind(&mut statement, &mut used)?;
        let program = Program::of(connection, &statement);
        let names: Vec<_> = statement.column_names().map(String::from).collect();
        let values = |row: &rusqlite::Row| (0..names.len()).map(|index| row.get(index)).collect();
        let rows = statement.raw_query().map(values).collect().map_err(failure)?;
        doubt = judge.notice(&program).or(doubt);
        last = Some((names, rows));
    }
    if let Parameters::InOrder(values) = parameters
        && used < values.len()
    {
        let (places, given) = (counted(used, "parameter"), counted(values.len(), "value"));
        return Err(ErrorKind::Invalid.because(format!("the SQL has {places}, but got {given}")));
    }
    last.map(|(names, rows)| (names, rows, doubt)).ok_or_else(|| {
        ErrorKind::Invalid
            .because("there is no statement; try \"SELECT * FROM all_triples LIMIT 5\"")
    })
}

impl Parameters {
    fn of(given: &Bound<PyAny>) -> PyResult<Self> {
        let Ok(named) = given.cast::<PyDict>() else {
            let values = given.try_iter()?.map(|item| value(&item?));
            return values.collect::<PyResult<_>>().map(Self::InOrder);
        };
        let pairs = named.iter().map(|(name, item)| Ok((name.extract()?, value(&item)?)));
        pairs.collect::<PyResult<_>>().map(Self::Named)
    }

    /// Each statement takes its values after the `used` ones of those before it.
    fn bind(&self, statement: &mut Statement, used: &mut usize) -> Result<()> {
        for index in 1..=statement.parameter_count() {
            let name = statement.parameter_name(index).unwrap_or("?");
            let value = match self {
                Self::InOrder(values) => values.get(*used),
                Self::Named(pairs) => {
                    pairs.iter().find(|(known, _)| *known == name[1..]).map(|(_, value)| value)
                }
            };
            *used += 1;
            let value = value.ok_or_else(|| {
                ErrorKind::Invalid.because(format!("parameter {used} ({name}) was given no value"))
            })?;
            statement.raw_bind_parameter(index, value).map_err(failure)?;
        }
        Ok(())
    }
}

/// An int that SQLite has no room for goes as its digits, which our tables and functions read.
fn value(item: &Bound<PyAny>) -> PyResult<Value> {
    if item.is_none() {
        Ok(Value::Null)
    } else if let Ok(text) = item.cast::<PyString>() {
        Ok(Value::Text(text.to_str()?.into()))
    } else if let Ok(bytes) = item.cast::<PyBytes>() {
        Ok(Value::Blob(bytes.as_bytes().into()))
    } else if let Ok(float) = item.cast::<PyFloat>() {
        unrounded(float.value()).map(Value::Real)
    } else if let Ok(whole) = item.extract::<BigInt>() {
        Ok(i64::try_from(&whole).map_or_else(|_| Value::Text(whole.to_string()), Value::Integer))
    } else {
        let kind = item.get_type().name()?;
        Err(PyTypeError::new_err(format!(
            "a parameter is an int, float, str, bytes or None, not {kind}"
        )))
    }
}

/// And such digits come back as an int.
fn object(py: Python, value: Value) -> PyResult<Py<PyAny>> {
    match value {
        Value::Null => Ok(py.None()),
        Value::Integer(integer) => integer.into_py_any(py),
        Value::Real(real) => real.into_py_any(py),
        Value::Blob(bytes) => bytes.into_py_any(py),
        Value::Text(text) => match text.parse::<BigInt>() {
            Ok(big) if i64::try_from(&big).is_err() && big.to_string() == text => {
                big.into_py_any(py)
            }
            _ => text.into_py_any(py),
        },
    }
}

fn failure(error: rusqlite::Error) -> Error {
    const FILES: &str = "for a file, connect with sqlite3 and call plimpton.load(connection)";
    let message = message(&error);
    ErrorKind::Invalid.because(match error.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted) => return Error::cancelled(),
        Some(ErrorCode::AuthorizationForStatementDenied) => {
            format!("plimpton.sql opens no file; {FILES}")
        }
        _ if message.starts_with("no such table") => {
            format!("{message}; the tables are all_triples and all_multiples, and {FILES}")
        }
        _ => with_hint(message),
    })
}
