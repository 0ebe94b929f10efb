//! Columns as Parquet, plain-encoded and Snappy-compressed.
//!
//! Compressing is most of the work, so each piece becomes [`pages`] on the thread that made it.
//! Here they are only joined into row groups.
//!
//! The crate's file writer wants the schema first, but a column of SQL has no kind until its first
//! value, which may come in any row. The format has the schema last, and a page of nulls is the same
//! in every type. So the pages are written from here, and the crate writes the footer.
//!
//! Delta encoding is smaller, but fastparquet reads wide deltas wrongly and does not say so.

mod pages;

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use parquet::errors::ParquetError;
use parquet::file::metadata::{
    FileMetaData, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::schema::types::SchemaDescriptor;

use self::pages::{Chunk, properties, schema};
pub use self::pages::{Pages, encode};
use super::heading::{Heading, Kind};
use super::values::{Column, Value};

/// A piece with fewer rows waits for others, as small pages compress badly.
pub const LEAST_PAGE_ROWS: usize = 1000;

/// The most rows in a row group. The largest export stays under the format's 32,767 groups. Many
/// columns or long text end a group sooner.
const GROUP_ROWS: usize = 1 << 19;
const GROUP_BYTES: usize = 64 << 20;

/// What a file starts with.
const MAGIC: &[u8] = b"PAR1";

pub struct ParquetTable<W: Write + Send> {
    output: W,
    written_bytes: usize,
    /// What the footer has to say of each row group so far.
    written: Vec<Vec<Chunk>>,
    headings: Vec<Heading>,
    /// The pages of the present row group.
    group: Vec<Pages>,
    /// The rows after those, and about their size.
    waiting: Vec<Column>,
    waiting_bytes: usize,
}

impl<W: Write + Send> ParquetTable<W> {
    pub fn new(output: W, headings: &[Heading]) -> Self {
        Self {
            output,
            written_bytes: 0,
            written: Vec::new(),
            headings: headings.to_vec(),
            group: vec![Pages::default(); headings.len()],
            waiting: vec![Column::default(); headings.len()],
            waiting_bytes: 0,
        }
    }

    /// Takes rows that are not yet encoded.
    pub fn push_values(&mut self, columns: Vec<Column>) -> io::Result<()> {
        let rows = self.waiting_rows() + columns.first().map_or(0, Column::len);
        if rows > GROUP_ROWS || self.waiting_bytes > GROUP_BYTES {
            self.encode_waiting()?;
        }
        for (waiting, column) in self.waiting.iter_mut().zip(columns) {
            self.waiting_bytes += column.bytes();
            waiting.append(column);
        }
        Ok(())
    }

    /// Takes rows that [`encode`] has made into pages.
    pub fn push_pages(&mut self, pages: Vec<Pages>) -> io::Result<()> {
        self.encode_waiting()?;
        self.add_to_group(pages)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.encode_waiting()?;
        self.write_group()?;
        let footer = self.footer().map_err(to_io)?;
        let mut output = BufWriter::new(self.output);
        ParquetMetaDataWriter::new(&mut output, &footer).finish().map_err(to_io)?;
        output.flush()
    }

    fn waiting_rows(&self) -> usize {
        self.waiting.first().map_or(0, Column::len)
    }

    fn encode_waiting(&mut self) -> io::Result<()> {
        if self.waiting_rows() == 0 {
            return Ok(());
        }
        let columns = Vec::from_iter(self.waiting.iter_mut().map(std::mem::take));
        self.waiting_bytes = 0;
        for (heading, column) in self.headings.iter_mut().zip(&columns) {
            heading.kind = heading.kind.or_else(|| kind_of(column));
        }
        let pages = encode(&self.headings, columns).map_err(io::Error::other)?;
        self.add_to_group(pages)
    }

    fn add_to_group(&mut self, pages: Vec<Pages>) -> io::Result<()> {
        let bytes: usize = self.group.iter().map(Pages::bytes).sum();
        if self.group[0].rows() + pages[0].rows() > GROUP_ROWS || bytes > GROUP_BYTES {
            self.write_group()?;
        }
        self.group.iter_mut().zip(&pages).for_each(|(earlier, pages)| earlier.append(pages));
        Ok(())
    }

    fn write_group(&mut self) -> io::Result<()> {
        if self.written_bytes == 0 {
            self.output.write_all(MAGIC)?;
            self.written_bytes = MAGIC.len();
        }
        if self.group.first().is_none_or(|pages| pages.rows() == 0) {
            return Ok(());
        }
        let mut chunks = Vec::with_capacity(self.group.len());
        for pages in &mut self.group {
            let offset = self.written_bytes;
            self.written_bytes += pages.bytes();
            chunks.push(pages.move_into(&mut self.output, offset)?);
        }
        self.written.push(chunks);
        Ok(())
    }

    fn footer(&self) -> Result<ParquetMetaData, ParquetError> {
        let schema = Arc::new(SchemaDescriptor::new(schema(&self.headings)?));
        let mut groups = Vec::with_capacity(self.written.len());
        for (chunks, ordinal) in self.written.iter().zip(0..) {
            let columns = chunks.iter().zip(schema.columns());
            let columns = columns.map(|(chunk, descriptor)| chunk.metadata(Arc::clone(descriptor)));
            let columns: Vec<_> = columns.collect::<Result<_, _>>()?;
            let group = RowGroupMetaData::builder(Arc::clone(&schema))
                .set_ordinal(ordinal)
                .set_num_rows(columns[0].num_values())
                .set_file_offset(columns[0].data_page_offset())
                .set_total_byte_size(columns.iter().map(|column| column.uncompressed_size()).sum());
            groups.push(group.set_column_metadata(columns).build()?);
        }
        let (properties, rows) = (properties(), groups.iter().map(|group| group.num_rows()).sum());
        let (version, writer) =
            (properties.writer_version().as_num(), properties.created_by().into());
        Ok(ParquetMetaData::new(
            FileMetaData::new(version, rows, Some(writer), None, schema, None),
            groups,
        ))
    }
}

/// The kind of a column of SQL by its first value, if these rows have one. Integers among reals count
/// as reals. A column that never has a value is written as one of integers.
fn kind_of(column: &Column) -> Option<Kind> {
    let values = match column {
        Column::Integers(_) => return Some(Kind::Integer),
        Column::Truths(_) => return Some(Kind::Truth),
        Column::Addresses(_) => return Some(Kind::Text),
        Column::Values(values) => values,
    };
    Some(match values.iter().find(|value| **value != Value::Null)? {
        Value::Truth(_) => Kind::Truth,
        Value::Text(_) => Kind::Text,
        Value::Blob(_) => Kind::Blob,
        _ if values.iter().any(|value| matches!(value, Value::Real(_))) => Kind::Real,
        _ => Kind::Integer,
    })
}

/// Unwraps the system's error, so that a full disk or a closed pipe is still known as such.
fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |io| *io),
        other => io::Error::other(other),
    }
}
