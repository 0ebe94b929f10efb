//! Columns as Parquet, plain-encoded and Snappy-compressed.
//!
//! Compressing is most of the work, so each piece becomes [`pages`] on the thread that made it.
//! Here they are only joined into row groups.
//!
//! Delta encoding is smaller, but fastparquet reads wide deltas wrongly and does not say so.

mod pages;

use std::io::{self, BufWriter, Write};

use parquet::errors::ParquetError;
use parquet::file::writer::SerializedFileWriter;

pub use self::pages::{Pages, encode};
use self::pages::{properties, schema};
use super::syntax::{Heading, Kind};
use super::values::{Column, Value};

/// A piece with fewer rows waits for others, as small pages compress badly.
pub const LEAST_PAGE_ROWS: usize = 1000;

/// The most rows in a row group. The largest export stays under the format's 32,767 groups. Many
/// columns or long text end a group sooner.
const GROUP_ROWS: usize = 1 << 19;
const GROUP_BYTES: usize = 64 << 20;

/// The crate passes on 8 kB at a time, which costs the system twice as much.
const BUFFER_BYTES: usize = 1 << 20;

pub struct ParquetTable<W: Write + Send> {
    /// The file starts with its schema, so that waits for the first values to show their kinds.
    output: Option<W>,
    file: Option<SerializedFileWriter<BufWriter<W>>>,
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
            output: Some(output),
            file: None,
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
        self.write_group().map_err(to_io)?;
        let Some(file) = self.file else { return Ok(()) };
        file.into_inner().map_err(to_io)?.flush()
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
            heading.kind.get_or_insert_with(|| kind_of(column));
        }
        let pages = encode(&self.headings, columns).map_err(io::Error::other)?;
        self.add_to_group(pages)
    }

    fn add_to_group(&mut self, pages: Vec<Pages>) -> io::Result<()> {
        let bytes: usize = self.group.iter().map(Pages::bytes).sum();
        if self.group[0].rows() + pages[0].rows() > GROUP_ROWS || bytes > GROUP_BYTES {
            self.write_group().map_err(to_io)?;
        }
        self.group.iter_mut().zip(&pages).for_each(|(earlier, pages)| earlier.append(pages));
        Ok(())
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        if let Some(output) = self.output.take() {
            let output = BufWriter::with_capacity(BUFFER_BYTES, output);
            self.file =
                Some(SerializedFileWriter::new(output, schema(&self.headings)?, properties())?);
        }
        let has_rows = self.group.first().is_some_and(|pages| pages.rows() > 0);
        let Some(file) = self.file.as_mut().filter(|_| has_rows) else { return Ok(()) };
        let descriptors = file.schema_descr().columns().to_vec();
        let mut group = file.next_row_group()?;
        for (pages, descriptor) in self.group.iter_mut().zip(descriptors) {
            pages.move_into(&mut group, descriptor)?;
        }
        group.close().map(drop)
    }
}

/// The kind of a column of SQL, by its first value. Integers among reals count as reals, and a
/// column of only NULLs is taken for one of integers.
fn kind_of(column: &Column) -> Kind {
    let values = match column {
        Column::Integers(_) => return Kind::Integer,
        Column::Truths(_) => return Kind::Truth,
        Column::Addresses(_) => return Kind::Text,
        Column::Values(values) => values,
    };
    match values.iter().find(|value| **value != Value::Null) {
        Some(Value::Truth(_)) => Kind::Truth,
        Some(Value::Text(_)) => Kind::Text,
        Some(Value::Blob(_)) => Kind::Blob,
        _ if values.iter().any(|value| matches!(value, Value::Real(_))) => Kind::Real,
        _ => Kind::Integer,
    }
}

/// Unwraps the system's error, so that a full disk or a closed pipe is still known as such.
fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |io| *io),
        other => io::Error::other(other),
    }
}
