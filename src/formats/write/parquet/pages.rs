//! Some rows of one column as compressed pages, which can be joined to those of other rows.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::sync::Arc;

use parquet::basic::{Compression, Encoding, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::{get_column_writer, get_typed_column_writer};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::statistics::{Statistics, ValueStatistics};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor, Type};

use crate::error::{Error, ErrorKind, Result};
use crate::formats::write::heading::{Heading, Kind};
use crate::formats::write::values::{Column, Value};
use crate::wording::{brief, quoted};

#[derive(Clone, Default)]
pub struct Pages {
    bytes: Vec<u8>,
    uncompressed_bytes: i64,
    rows: usize,
    nulls: usize,
    /// The least and the greatest value, in a column of integers that has any.
    range: Option<RangeInclusive<i64>>,
}

pub fn properties() -> Arc<WriterProperties> {
    /// Snappy works on 64 kB at a time, so larger pages would only leave the cache.
    const PAGE_ROWS: usize = 8192;
    WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_encoding(Encoding::PLAIN)
        .set_data_page_row_count_limit(PAGE_ROWS)
        // `Pages` keeps the statistics of a row group, as the crate cannot join those of its parts.
        .set_statistics_enabled(EnabledStatistics::None)
        // A page index would be held in memory to the end.
        .set_offset_index_disabled(true)
        .build()
        .into()
}

pub fn schema(headings: &[Heading]) -> std::result::Result<Arc<Type>, ParquetError> {
    let field = |Heading { name, kind, may_be_null, .. }: &Heading| {
        let (physical, logical) = match kind.unwrap_or(Kind::Integer) {
            Kind::Integer => (Physical::INT64, None),
            Kind::Real => (Physical::DOUBLE, None),
            Kind::Truth => (Physical::BOOLEAN, None),
            Kind::Text | Kind::Fraction => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Kind::Blob => (Physical::BYTE_ARRAY, None),
        };
        let repetition = if *may_be_null { Repetition::OPTIONAL } else { Repetition::REQUIRED };
        let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        field.with_repetition(repetition).build().map(Arc::new)
    };
    let fields = headings.iter().map(field).collect::<std::result::Result<_, _>>()?;
    Type::group_type_builder("triples").with_fields(fields).build().map(Arc::new)
}

/// The pages of each column. A value that its column's kind cannot hold is an error.
pub fn encode(headings: &[Heading], columns: Vec<Column>) -> Result<Vec<Pages>> {
    let schema = SchemaDescriptor::new(schema(headings).map_err(failed)?);
    let (properties, mut pages) = (properties(), Vec::<Pages>::new());
    // Equal columns, like z and the gnomons' side, are compressed once.
    let twin = |index: usize| {
        let form = |heading: &Heading| (heading.kind, heading.may_be_null);
        (0..index).find(|&earlier| {
            form(&headings[earlier]) == form(&headings[index]) && columns[earlier] == columns[index]
        })
    };
    let twins = Vec::from_iter((0..columns.len()).map(twin));
    for (index, column) in columns.into_iter().enumerate() {
        let encoder = Encoder {
            heading: &headings[index],
            descriptor: schema.column(index),
            properties: &properties,
        };
        pages.push(match twins[index] {
            Some(earlier) => pages[earlier].clone(),
            None => encoder.encode(column)?,
        });
    }
    Ok(pages)
}

struct Encoder<'a> {
    heading: &'a Heading,
    descriptor: ColumnDescPtr,
    properties: &'a Arc<WriterProperties>,
}

/// The values of a column that are not null.
struct Present<T> {
    values: Vec<T>,
    /// For each row, 1 if it has a value and 0 if not. `None` if the column can have no null.
    levels: Option<Vec<i16>>,
}

impl Encoder<'_> {
    fn encode(&self, column: Column) -> Result<Pages> {
        match self.heading.kind.unwrap_or(Kind::Integer) {
            Kind::Integer => {
                let present = match column {
                    Column::Integers(values) => Present {
                        levels: self.heading.may_be_null.then(|| vec![1; values.len()]),
                        values,
                    },
                    other => self.present(other, |value| match value {
                        Value::Integer(integer) => Ok(integer),
                        other => Err(other),
                    })?,
                };
                Ok(Pages { range: range_of(&present.values), ..self.write::<Int64Type>(&present)? })
            }
            Kind::Real => self.write::<DoubleType>(&self.present(column, |value| match value {
                Value::Real(real) => Ok(real),
                Value::Integer(integer) if integer as f64 as i128 == i128::from(integer) => {
                    Ok(integer as f64)
                }
                other => Err(other),
            })?),
            Kind::Truth => self.write::<BoolType>(&self.present(column, |value| match value {
                Value::Truth(truth) => Ok(truth),
                other => Err(other),
            })?),
            kind @ (Kind::Text | Kind::Fraction | Kind::Blob) => {
                let bytes = |value: Value| match if kind == Kind::Fraction {
                    value.into_text()
                } else {
                    value
                } {
                    Value::Text(text) if kind != Kind::Blob => {
                        Ok(ByteArray::from(text.into_string().into_bytes()))
                    }
                    Value::Blob(blob) if kind == Kind::Blob => Ok(blob.into_vec().into()),
                    other => Err(other),
                };
                self.write::<ByteArrayType>(&self.present(column, bytes)?)
            }
        }
    }

    /// `convert` gives back a value that does not fit.
    fn present<T>(
        &self,
        column: Column,
        convert: impl Fn(Value) -> std::result::Result<T, Value>,
    ) -> Result<Present<T>> {
        let (mut values, mut levels) =
            (Vec::with_capacity(column.len()), Vec::with_capacity(column.len()));
        for value in column.into_values() {
            let is_present = !matches!(value, Value::Null);
            levels.push(i16::from(is_present));
            if is_present {
                values.push(convert(value).map_err(|value| self.unfit(&value))?);
            }
        }
        Ok(Present { values, levels: self.heading.may_be_null.then_some(levels) })
    }

    fn write<T: DataType>(&self, Present { values, levels }: &Present<T::T>) -> Result<Pages> {
        let mut output = TrackedWrite::new(Vec::with_capacity(size_of_val(&values[..])));
        let page_writer = Box::new(SerializedPageWriter::new(&mut output));
        let writer =
            get_column_writer(self.descriptor.clone(), self.properties.clone(), page_writer);
        let mut writer = get_typed_column_writer::<T>(writer);
        writer.write_batch(values, levels.as_deref(), None).map_err(failed)?;
        let uncompressed_bytes = writer.close().map_err(failed)?.metadata.uncompressed_size();
        let rows = levels.as_ref().map_or(values.len(), Vec::len);
        let bytes = output.into_inner().map_err(failed)?;
        Ok(Pages { bytes, uncompressed_bytes, rows, nulls: rows - values.len(), range: None })
    }

    fn unfit(&self, value: &Value) -> Error {
        let name = quoted(&self.heading.name);
        ErrorKind::Limit.because(match value {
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
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn range_of(integers: &[i64]) -> Option<RangeInclusive<i64>> {
    let (mut least, mut greatest) = (*integers.first()?, i64::MIN);
    for &integer in integers {
        least = least.min(integer);
        greatest = greatest.max(integer);
    }
    Some(least..=greatest)
}

fn failed(error: ParquetError) -> Error {
    ErrorKind::Io.because(format!("cannot make Parquet: {error}"))
}

impl Pages {
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len()
    }

    pub fn append(&mut self, later: &Self) {
        self.bytes.extend_from_slice(&later.bytes);
        self.uncompressed_bytes += later.uncompressed_bytes;
        self.rows += later.rows;
        self.nulls += later.nulls;
        self.range = match (self.range.take(), later.range.clone()) {
            (Some(a), Some(b)) => Some(*a.start().min(b.start())..=*a.end().max(b.end())),
            (a, b) => a.or(b),
        };
    }

    /// Writes these as one column of a row group, at this offset in the file, and keeps only their room.
    pub fn move_into(&mut self, output: &mut impl Write, offset: usize) -> io::Result<Chunk> {
        let Self { mut bytes, uncompressed_bytes, rows, nulls, range } = std::mem::take(self);
        output.write_all(&bytes)?;
        let chunk = Chunk { offset, bytes: bytes.len(), uncompressed_bytes, rows, nulls, range };
        bytes.clear();
        self.bytes = bytes;
        Ok(chunk)
    }
}

/// One column of a row group, once its [`Pages`] are in the file.
pub struct Chunk {
    offset: usize,
    bytes: usize,
    uncompressed_bytes: i64,
    rows: usize,
    nulls: usize,
    range: Option<RangeInclusive<i64>>,
}

impl Chunk {
    pub fn metadata(
        &self,
        descriptor: ColumnDescPtr,
    ) -> std::result::Result<ColumnChunkMetaData, ParquetError> {
        let mut metadata = ColumnChunkMetaData::builder(descriptor)
            .set_compression(Compression::SNAPPY)
            .set_encodings(vec![Encoding::PLAIN, Encoding::RLE])
            .set_num_values(self.rows as i64)
            .set_total_compressed_size(self.bytes as i64)
            .set_total_uncompressed_size(self.uncompressed_bytes)
            .set_data_page_offset(self.offset as i64);
        if let Some((least, greatest)) = self.range.clone().map(RangeInclusive::into_inner) {
            let statistics = ValueStatistics::new(
                Some(least),
                Some(greatest),
                None,
                Some(self.nulls as u64),
                false,
            );
            // Older readers look for the bounds only in the older fields.
            metadata = metadata.set_statistics(Statistics::Int64(
                statistics.with_backwards_compatible_min_max(true),
            ));
        }
        metadata.build()
    }
}
