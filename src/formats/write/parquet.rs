//! Rows as Parquet, plain-encoded and Snappy-compressed.
//!
//! Delta encoding is smaller, but fastparquet reads wide deltas wrongly and does not say so.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, Encoding, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use super::syntax::{Heading, Kind};
use super::values::Value;
use crate::wording::{brief, quoted};

/// Rows in a row group: 4 MB for each column. The largest export stays under the format's 32,767
/// groups. Text ends a group sooner.
const GROUP_ROWS: usize = 1 << 19;
const GROUP_TEXT_BYTES: usize = 64 << 20;

pub struct ParquetTable<W: Write + Send> {
    /// The schema comes first in the file, so that waits for the first group to show the kinds.
    output: Option<W>,
    file: Option<SerializedFileWriter<W>>,
    columns: Vec<Column>,
    rows: usize,
    text_bytes: usize,
}

/// One column of the present group. Its kind says which list is in use.
struct Column {
    heading: Heading,
    is_present: Vec<i16>,
    integers: Vec<i64>,
    reals: Vec<f64>,
    truths: Vec<bool>,
    bytes: Vec<ByteArray>,
}

impl<W: Write + Send> ParquetTable<W> {
    pub fn new(output: W, headings: &[Heading]) -> Self {
        let column = |heading: &Heading| {
            let (is_present, integers, reals, truths, bytes) = Default::default();
            Column { heading: heading.clone(), is_present, integers, reals, truths, bytes }
        };
        let columns = headings.iter().map(column).collect();
        Self { output: Some(output), file: None, columns, rows: 0, text_bytes: 0 }
    }

    /// Takes whole rows, one after another.
    pub fn push(&mut self, values: &[Value]) -> io::Result<()> {
        for row in values.chunks(self.columns.len()) {
            if self.rows == GROUP_ROWS || self.text_bytes > GROUP_TEXT_BYTES {
                self.write_group().map_err(to_io)?;
            }
            for (column, value) in self.columns.iter_mut().zip(row) {
                self.text_bytes += column.push(value, self.file.is_some())?;
            }
            self.rows += 1;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        let written =
            self.write_group().and_then(|()| self.file.map(|file| file.close()).transpose());
        written.map(drop).map_err(to_io)
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        if let Some(output) = self.output.take() {
            let fields = self.columns.iter_mut().map(Column::field).collect::<Result<_, _>>()?;
            let schema = Type::group_type_builder("triples").with_fields(fields).build()?;
            let properties = WriterProperties::builder()
                .set_compression(Compression::SNAPPY)
                .set_dictionary_enabled(false)
                .set_encoding(Encoding::PLAIN)
                // A page index would be held in memory to the end. Row groups keep their statistics.
                .set_statistics_enabled(EnabledStatistics::Chunk)
                .set_offset_index_disabled(true)
                .build();
            self.file = Some(SerializedFileWriter::new(output, schema.into(), properties.into())?);
        }
        let Some(file) = self.file.as_mut().filter(|_| self.rows > 0) else { return Ok(()) };
        let mut group = file.next_row_group()?;
        for column in &mut self.columns {
            group.next_column()?.map(|writer| column.write(writer)).transpose()?;
        }
        (self.rows, self.text_bytes) = (0, 0);
        group.close().map(drop)
    }
}

/// The float that is just this integer, if there is one.
fn as_real(integer: i64) -> Option<f64> {
    (integer as f64 as i128 == i128::from(integer)).then_some(integer as f64)
}

impl Column {
    /// Adds a value, and tells how many bytes of text that holds.
    #[inline]
    fn push(&mut self, value: &Value, is_declared: bool) -> io::Result<usize> {
        if self.heading.may_be_null {
            self.is_present.push(i16::from(!matches!(value, Value::Null)));
        }
        match (value, self.heading.kind) {
            (Value::Integer(integer), Some(Kind::Integer)) => self.integers.push(*integer),
            (Value::Null, _) => {}
            _ => return self.push_other(value, is_declared).ok_or_else(|| self.unfit(value)),
        }
        Ok(0)
    }

    fn push_other(&mut self, value: &Value, is_declared: bool) -> Option<usize> {
        let own = match value {
            Value::Real(_) => Kind::Real,
            Value::Truth(_) => Kind::Truth,
            Value::Text(_) => Kind::Text,
            Value::Blob(_) => Kind::Blob,
            _ => Kind::Integer,
        };
        if (own, self.heading.kind, is_declared) == (Kind::Real, Some(Kind::Integer), false) {
            self.reals = self.integers.drain(..).map(as_real).collect::<Option<_>>()?;
            self.heading.kind = Some(Kind::Real);
        }
        match (value, *self.heading.kind.get_or_insert(own)) {
            (Value::Integer(integer), Kind::Integer) => self.integers.push(*integer),
            (Value::Integer(integer), Kind::Real) => self.reals.push(as_real(*integer)?),
            (Value::Real(real), Kind::Real) => self.reals.push(*real),
            (Value::Truth(truth), Kind::Truth) => self.truths.push(*truth),
            (Value::Text(text), Kind::Text) => self.bytes.push(text.as_bytes().to_vec().into()),
            (Value::Blob(blob), Kind::Blob) => self.bytes.push(blob.to_vec().into()),
            _ => return None,
        }
        Some(self.bytes.last().map_or(0, |bytes| bytes.len() + size_of::<ByteArray>()))
    }

    fn unfit(&self, value: &Value) -> io::Error {
        let name = quoted(&self.heading.name);
        io::Error::other(match value {
            Value::Large(number) => format!(
                "{name} holds {}, and Parquet's integers end at 2^63 − 1; \
                 write CSV or JSON, or leave that field out",
                brief(number)
            ),
            _ => format!(
                "{name} holds values of two kinds, as when some are past 2^63 and so text, and a \
                 column of Parquet has one; select it with CAST(… AS TEXT), or write CSV or JSON"
            ),
        })
    }

    /// A column that has shown only NULLs is taken for one of integers.
    fn field(&mut self) -> Result<Arc<Type>, ParquetError> {
        let Heading { name, kind, may_be_null, .. } = &mut self.heading;
        let (physical, logical) = match kind.get_or_insert(Kind::Integer) {
            Kind::Integer => (Physical::INT64, None),
            Kind::Real => (Physical::DOUBLE, None),
            Kind::Truth => (Physical::BOOLEAN, None),
            Kind::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Kind::Blob => (Physical::BYTE_ARRAY, None),
        };
        let repetition = if *may_be_null { Repetition::OPTIONAL } else { Repetition::REQUIRED };
        let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        Ok(field.with_repetition(repetition).build()?.into())
    }

    fn write(&mut self, mut writer: SerializedColumnWriter) -> Result<(), ParquetError> {
        let levels = self.heading.may_be_null.then_some(&self.is_present[..]);
        match self.heading.kind.unwrap_or(Kind::Integer) {
            Kind::Integer => writer.typed::<Int64Type>().write_batch(&self.integers, levels, None),
            Kind::Real => writer.typed::<DoubleType>().write_batch(&self.reals, levels, None),
            Kind::Truth => writer.typed::<BoolType>().write_batch(&self.truths, levels, None),
            _ => writer.typed::<ByteArrayType>().write_batch(&self.bytes, levels, None),
        }?;
        self.is_present.clear();
        self.integers.clear();
        (self.reals, self.truths, self.bytes) = Default::default();
        writer.close()
    }
}

/// Unwraps the system's error, so that a full disk or a closed pipe is still known as such.
fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |io| *io),
        other => io::Error::other(other),
    }
}
