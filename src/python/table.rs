//! An answer in columns, with no object for each row: for NumPy, or as Arrow's C stream.

use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, RecordBatch, RecordBatchIterator, StringArray,
};
use arrow_schema::{ArrowError, DataType, Field, Schema};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};

use super::caveat::{warn, warn_later};
use super::search::Search;
use super::selection::{Selection, object};
use crate::error::{ErrorKind, Result};
use crate::formats::write::heading::{Heading, Kind, numbers_as_text};
use crate::formats::write::values::{Column, Value};
use crate::parallel;
use crate::query::records::matches::Matches;
use crate::wording::grouped;

/// About so many rows make one of Arrow's batches, which is then some 10 MB.
const BATCH_ROWS: usize = 1 << 17;

/// Values in a DataFrame. They take 8 GB, and an allocation that fails would end the process.
const MOST_VALUES: usize = 1_000_000_000;

/// Room that is never filled costs no memory.
fn with_room(rows: usize) -> Column {
    let mut values = Vec::new();
    let _ = values.try_reserve(rows);
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(&mut values);
    Column::Integers(values)
}

/// As NumPy does for its own arrays. Faults of small pages would take longer than the search.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(values: &mut Vec<i64>) {
    const HUGE_PAGE: usize = 2 << 20;
    let room = values.spare_capacity_mut();
    let (bytes, start) = (size_of_val(room), room.as_mut_ptr().cast::<u8>());
    let skipped = start.align_offset(HUGE_PAGE);
    if bytes.saturating_sub(skipped) >= HUGE_PAGE {
        // SAFETY: the range is within the allocation, and the advice changes none of its contents.
        unsafe { libc::madvise(start.add(skipped).cast(), bytes - skipped, libc::MADV_HUGEPAGE) };
    }
}

struct Gathered {
    columns: Vec<Column>,
    /// Why some values, here or before, are null.
    caveat: Option<String>,
}

/// The next rows in columns: at least `least` of them, unless the answer ends first. About
/// `room` are expected.
fn gather(
    matches: &mut Matches,
    selection: &Selection,
    least: usize,
    room: usize,
) -> Result<Gathered> {
    let mut taken = 0;
    let batches = std::iter::from_fn(|| {
        if taken >= least {
            return None;
        }
        Some(
            selection
                .columns
                .next_batch(matches)
                .transpose()?
                .inspect(|rows| taken += rows.batch.len()),
        )
    });
    let mut columns: Vec<_> = selection.headings.iter().map(|_| with_room(room)).collect();
    parallel::pipe(
        batches,
        |batch| selection.columns.of(batch, &[]),
        |more| {
            columns.iter_mut().zip(more?).for_each(|(column, more)| column.append(more));
            Ok(())
        },
    )?;
    Ok(Gathered { columns, caveat: selection.caveat(matches) })
}

/// A column that NumPy takes as it is.
#[pyclass(module = "plimpton._native")]
struct Words(Vec<i64>);

#[pymethods]
impl Words {
    /// The array keeps this object alive, and nothing else touches its values.
    #[getter(__array_interface__)]
    fn array_interface<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", if cfg!(target_endian = "big") { ">i8" } else { "<i8" })?;
        interface.set_item("shape", (self.0.len(),))?;
        interface.set_item("data", (self.0.as_mut_ptr().expose_provenance(), false))?;
        Ok(interface)
    }
}

/// The whole answer. Each column is an array of NumPy's, or a list with the name of its dtype.
pub fn whole(py: Python, search: &Search, lists: &[String]) -> PyResult<Vec<Py<PyAny>>> {
    let (selection, expected) = (search.select(py, lists)?, search.expected_rows());
    let headings = selection.headings.clone();
    let Gathered { columns, caveat } = search.ask(Some(py), move |matches| {
        let most = MOST_VALUES / selection.headings.len();
        let gathered = gather(matches, &selection, most + 1, most.min((1.1 * expected) as usize))?;
        if gathered.columns[0].len() > most {
            return Err(ErrorKind::Limit.because(format!(
                "that is past the limit of {} values in a DataFrame; narrow the search, \
                 select fewer columns, or stream it through Arrow",
                grouped(MOST_VALUES)
            )));
        }
        Ok(gathered)
    })?;
    for caveat in caveat.into_iter().chain(numbers_as_text(&headings)) {
        warn(py, &caveat, 2)?;
    }
    columns
        .into_iter()
        .zip(&headings)
        .map(|(column, heading)| for_numpy(py, column, heading))
        .collect()
}

fn for_numpy(py: Python, column: Column, heading: &Heading) -> PyResult<Py<PyAny>> {
    let (values, dtype) = match (heading.kind, column) {
        (Some(Kind::Integer), Column::Integers(mut integers)) => {
            integers.shrink_to_fit();
            return Words(integers).into_py_any(py);
        }
        (Some(Kind::Fraction), column) => {
            (column.into_values().into_iter().map(Value::into_text).collect(), "object")
        }
        (Some(Kind::Real), column) => (column.into_values(), "float64"),
        (Some(Kind::Truth), column) => (column.into_values(), "bool"),
        (_, column) => (column.into_values(), "object"),
    };
    let objects = values.into_iter().map(|value| object(py, value));
    (objects.collect::<PyResult<Vec<_>>>()?, dtype).into_py_any(py)
}

fn arrow_field(heading: &Heading, as_text: bool) -> Field {
    let kind = match heading.kind {
        Some(Kind::Integer) if !as_text => DataType::Int64,
        Some(Kind::Real) => DataType::Float64,
        Some(Kind::Truth) => DataType::Boolean,
        _ => DataType::Utf8,
    };
    Field::new(&heading.name, kind, heading.may_be_null)
}

fn for_arrow(column: Column, field: &Field) -> std::result::Result<ArrayRef, ArrowError> {
    let values = match column {
        Column::Integers(integers) if *field.data_type() == DataType::Int64 => {
            return Ok(Arc::new(Int64Array::from(integers)));
        }
        other => other.into_values().into_iter(),
    };
    Ok(match field.data_type() {
        DataType::Int64 => {
            let integer = |value| match value {
                Value::Integer(integer) => Ok(Some(integer)),
                Value::Null => Ok(None),
                _ => Err(ArrowError::ArithmeticOverflow(format!(
                    "a value of {} is past 2^63 − 1, the end of int64; \
                     use .select(as_text=True) for its digits, or .to_pandas() for Python's ints",
                    field.name()
                ))),
            };
            Arc::new(values.map(integer).collect::<std::result::Result<Int64Array, _>>()?)
        }
        DataType::Float64 => Arc::new(Float64Array::from_iter(values.map(|value| match value {
            Value::Real(real) => Some(real),
            _ => None,
        }))),
        DataType::Boolean => Arc::new(BooleanArray::from_iter(values.map(|value| match value {
            Value::Truth(truth) => Some(truth),
            _ => None,
        }))),
        _ => Arc::new(StringArray::from_iter(values.map(|value| match value.into_text() {
            Value::Text(text) => Some(text),
            _ => None,
        }))),
    })
}

pub fn arrow_stream<'py>(
    py: Python<'py>,
    search: Search,
    lists: &[String],
    as_text: bool,
) -> PyResult<Bound<'py, PyCapsule>> {
    let selection = search.select(py, lists)?;
    if let Some(caveat) = numbers_as_text(&selection.headings).filter(|_| !as_text) {
        warn(py, &caveat, 2)?;
    }
    let fields = selection.headings.iter().map(|heading| arrow_field(heading, as_text));
    let schema = Arc::new(Schema::new(Vec::from_iter(fields)));
    let batches = Batches { search, selection, schema: Arc::clone(&schema), has_warned: false };
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}

struct Batches {
    search: Search,
    selection: Arc<Selection>,
    schema: Arc<Schema>,
    has_warned: bool,
}

impl Batches {
    /// A reader's own thread has no `py`. It leaves the GIL alone, as the thread that holds it may
    /// be waiting for this one.
    fn next_columns(&mut self, py: Option<Python>) -> PyResult<Vec<Column>> {
        py.map_or(Ok(()), Python::check_signals)?;
        let room = (2 * BATCH_ROWS).min(self.search.expected_rows() as usize);
        let selection = Arc::clone(&self.selection);
        let job = move |matches: &mut Matches| gather(matches, &selection, BATCH_ROWS, room);
        let Gathered { columns, caveat } = self.search.ask(py, job)?;
        if let Some(caveat) = caveat
            && !self.has_warned
        {
            self.has_warned = true;
            match py {
                Some(py) => warn(py, &caveat, 1)?,
                None => warn_later(caveat),
            }
        }
        Ok(columns)
    }

    fn batch(&self, columns: Vec<Column>) -> std::result::Result<RecordBatch, ArrowError> {
        let arrays = columns
            .into_iter()
            .zip(self.schema.fields())
            .map(|(column, field)| for_arrow(column, field));
        RecordBatch::try_new(
            Arc::clone(&self.schema),
            arrays.collect::<std::result::Result<_, _>>()?,
        )
    }
}

impl Iterator for Batches {
    type Item = std::result::Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let columns = if self.search.is_on_caller() {
            Python::attach(|py| self.next_columns(Some(py)))
        } else {
            self.next_columns(None)
        };
        match columns {
            Ok(columns) if columns[0].len() == 0 => None,
            Ok(columns) => Some(self.batch(columns)),
            // Only a message crosses the stream, even for Ctrl-C.
            Err(error) => Some(Err(ArrowError::ComputeError(error.to_string()))),
        }
    }
}
