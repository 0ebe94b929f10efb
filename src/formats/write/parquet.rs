//! A range of the table as Parquet: eleven INT64 columns, plain-encoded and Snappy-compressed.
//!
//! Delta encoding is smaller, but fastparquet reads wide deltas wrongly and does not say so.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::Int64Type;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::math::row::{Column, Row};

/// Rows in a row group: 16 MB to hold. The whole table stays under the format's 32,767 groups.
const GROUP_ROWS: usize = 1 << 19;

pub struct ParquetExport<W: Write + Send> {
    file: SerializedFileWriter<W>,
    group: Vec<Row>,
}

impl<W: Write + Send> ParquetExport<W> {
    pub fn new(output: W) -> io::Result<Self> {
        let fields = Column::ALL.map(|column| format!("required int64 {column};")).concat();
        let schema =
            parse_message_type(&format!("message triples {{ {fields} }}")).map_err(to_io)?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(false)
            .set_encoding(Encoding::PLAIN)
            // A page index would be held in memory to the end. Row groups keep their statistics.
            .set_statistics_enabled(parquet::file::properties::EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            .build();
        let file = SerializedFileWriter::new(output, Arc::new(schema), Arc::new(properties));
        Ok(Self { file: file.map_err(to_io)?, group: Vec::new() })
    }

    pub fn push(&mut self, row: Row) -> io::Result<()> {
        if self.group.len() == GROUP_ROWS {
            self.write_group().map_err(to_io)?;
        }
        self.group.push(row);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_group().and_then(|()| self.file.close()).map(drop).map_err(to_io)
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let mut group = self.file.next_row_group()?;
        let mut values = Vec::new();
        for column in Column::ALL {
            values.clear();
            values.extend(self.group.iter().map(|row| row.get(column) as i64));
            if let Some(mut writer) = group.next_column()? {
                writer.typed::<Int64Type>().write_batch(&values, None, None)?;
                writer.close()?;
            }
        }
        self.group.clear();
        group.close().map(drop)
    }
}

/// Unwraps the system's error, so that a full disk or a closed pipe is still known as such.
fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |io| *io),
        other => io::Error::other(other),
    }
}
