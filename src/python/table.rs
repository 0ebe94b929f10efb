//! An answer in columns, with no object for each row: for NumPy, or as Arrow's C stream.

use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, Int64Array, RecordBatch, RecordBatchIterator, StringArray};
use arrow_schema::{ArrowError, DataType, Schema};
use num_bigint::BigUint;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};

use super::fields::field;
use super::numbers::Natural;
use super::search::Search;
use crate::error::{ErrorKind, Result};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::parallel;
use crate::query::found::{Batch, Found, rank};
use crate::query::records::matches::Matches;
use crate::wording::grouped;

/// About so many rows make one of Arrow's batches, which is then some 10 MB.
const BATCH_ROWS: usize = 1 << 17;

/// Values in a DataFrame. They take 8 GB, and an allocation that fails would end the process.
const MOST_VALUES: usize = 1_000_000_000;

enum Column {
    Words(Vec<i64>),
    /// Some value is 2^63 or more.
    Big(Vec<BigUint>),
}

impl Column {
    /// Room that is never filled costs no memory.
    fn with_room(rows: usize) -> Self {
        let mut values = Vec::new();
        let _ = values.try_reserve(rows);
        #[cfg(target_os = "linux")]
        ask_for_huge_pages(&mut values);
        Self::Words(values)
    }

    fn len(&self) -> usize {
        match self {
            Self::Words(values) => values.len(),
            Self::Big(values) => values.len(),
        }
    }

    fn add_words(&mut self, field: Field, rows: &[Found<u64>]) {
        if let Self::Words(values) = self {
            let start = values.len();
            // Each usual column gets a loop with its own formula inside.
            macro_rules! by_formula {
                ($($own:ident)*) => {
                    match field {
                        $(Field::$own => values.extend(rows.iter().map(|row| row.get(Field::$own) as i64)),)*
                        _ => values.extend(rows.iter().map(|row| row.get(field) as i64)),
                    }
                };
            }
            by_formula!(Major Minor S T L X Y Z T1 T2 GnomonSide);
            // A word that saturated is negative too. The difference of the legs needs z to fit.
            let signs = values[start..].iter().fold(0, |signs, value| signs | value);
            let fits = |row: &Found<u64>| row.get(Field::Z).is_exact();
            if signs >= 0 && (field != Field::LegDifference || rows.iter().all(fits)) {
                return;
            }
            values.truncate(start);
        }
        rows.iter().for_each(|row| self.push(row.converted(Int::to_big).get(field)));
    }

    fn push(&mut self, value: BigUint) {
        match (&mut *self, i64::try_from(&value)) {
            (Self::Words(values), Ok(word)) => values.push(word),
            (Self::Words(values), Err(_)) => {
                let before = values.iter().map(|&word| BigUint::from(word as u64));
                *self = Self::Big(before.chain([value]).collect());
            }
            (Self::Big(values), _) => values.push(value),
        }
    }

    fn into_arrow(self, name: &str, as_text: bool) -> std::result::Result<ArrayRef, ArrowError> {
        fn text(values: &[impl ToString]) -> ArrayRef {
            Arc::new(StringArray::from_iter_values(values.iter().map(ToString::to_string)))
        }
        match self {
            Self::Words(values) if as_text => Ok(text(&values)),
            Self::Words(values) => Ok(Arc::new(Int64Array::from(values))),
            Self::Big(values) if as_text => Ok(text(&values)),
            Self::Big(_) => Err(ArrowError::ArithmeticOverflow(format!(
                "a value of {name} is past 2^63 − 1, the end of int64; \
                 use .select(as_text=True) for its digits, or .to_pandas() for Python's ints"
            ))),
        }
    }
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

/// The next rows in columns: at least `least` of them, unless the answer ends first. About
/// `room` are expected.
fn gather(
    matches: &mut Matches,
    fields: &[Field],
    least: usize,
    room: usize,
) -> Result<Vec<Column>> {
    let (is_ranked, mut taken) = (fields.contains(&Field::Minor), 0);
    let batches = std::iter::from_fn(|| {
        let batch = match (taken < least, is_ranked) {
            (false, _) => return None,
            (true, true) => matches.next_batch(),
            (true, false) => matches.next_unranked(),
        };
        Some(batch.transpose()?.inspect(|batch| taken += batch.len()))
    });
    let ranked = |mut batch| {
        if let (Batch::Words(rows), true) = (&mut batch, is_ranked) {
            rank(rows);
        }
        batch
    };
    let mut columns: Vec<_> = fields.iter().map(|_| Column::with_room(room)).collect();
    parallel::pipe(batches, ranked, |batch| {
        for (column, &field) in columns.iter_mut().zip(fields) {
            match &batch {
                Batch::Words(rows) => column.add_words(field, rows),
                Batch::Big(row) => column.push(row.get(field)),
            }
        }
        Ok(())
    })?;
    matches.missing_addresses().map_or(Ok(columns), Err)
}

fn fields(names: &[String]) -> PyResult<Arc<[Field]>> {
    if names.is_empty() {
        return Err(PyValueError::new_err("a table needs a column"));
    }
    names.iter().map(|name| field(name)).collect()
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

pub fn whole(py: Python, search: &Search, names: &[String]) -> PyResult<Vec<Py<PyAny>>> {
    let (fields, expected) = (fields(names)?, search.expected_rows());
    let columns = search.ask(Some(py), move |matches| {
        let most = MOST_VALUES / fields.len();
        let columns = gather(matches, &fields, most + 1, most.min((1.1 * expected) as usize))?;
        if columns[0].len() > most {
            return Err(ErrorKind::Limit.because(format!(
                "that is past the limit of {} values in a DataFrame; narrow the search, \
                 select fewer columns, or stream it through Arrow",
                grouped(MOST_VALUES)
            )));
        }
        Ok(columns)
    })?;
    let object = |column| match column {
        Column::Words(mut values) => {
            values.shrink_to_fit();
            Words(values).into_py_any(py)
        }
        Column::Big(values) => Vec::from_iter(values.into_iter().map(Natural)).into_py_any(py),
    };
    columns.into_iter().map(object).collect()
}

pub fn arrow_stream<'py>(
    py: Python<'py>,
    search: Search,
    names: &[String],
    as_text: bool,
) -> PyResult<Bound<'py, PyCapsule>> {
    let (fields, kind) = (fields(names)?, if as_text { DataType::Utf8 } else { DataType::Int64 });
    let column = |name| arrow_schema::Field::new(name, kind.clone(), false);
    let schema = Arc::new(Schema::new(Vec::from_iter(names.iter().map(column))));
    let own_schema = Arc::clone(&schema);
    let batch = move |columns: Vec<Column>| {
        let named = columns.into_iter().zip(schema.fields());
        let arrays = named.map(|(column, field)| column.into_arrow(field.name(), as_text));
        RecordBatch::try_new(Arc::clone(&schema), arrays.collect::<std::result::Result<_, _>>()?)
    };
    let batches = std::iter::from_fn(move || match next_columns(&search, Arc::clone(&fields)) {
        Ok(columns) if columns[0].len() == 0 => None,
        columns => Some(columns.and_then(&batch)),
    });
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, own_schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}

fn next_columns(
    search: &Search,
    fields: Arc<[Field]>,
) -> std::result::Result<Vec<Column>, ArrowError> {
    let room = (2 * BATCH_ROWS).min(search.expected_rows() as usize);
    let job = move |matches: &mut Matches| gather(matches, &fields, BATCH_ROWS, room);
    // A reader's own thread leaves the GIL alone, as the thread that holds it may be waiting for it.
    let columns = match search.is_on_caller() {
        false => search.ask(None, job),
        true => Python::attach(|py| py.check_signals().and_then(|()| search.ask(Some(py), job))),
    };
    // Only a message crosses the stream, even for Ctrl-C.
    columns.map_err(|error| ArrowError::ComputeError(error.to_string()))
}
