//! Loading by writing SQLite's pages directly: one job for the table, and one for each index.
//!
//! Each job runs the sieve for itself, which is cheaper than passing rows between threads.

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::job::Job;
use super::request::Build;
use super::writing::{open_draft, with_guards_off};
use crate::clock::Clock;
use crate::draft::{folder, where_supported};
use crate::error::{Error, Result};
use crate::math::row::{Column, Row};
use crate::math::split_sieve::SplitSieve;
use crate::parallel;
use crate::store::btree::{PageFile, Sorter, TreeWriter};
use crate::store::connection::OnCatalogue;
use crate::store::schema::{self, index_name, index_sql};

/// How often finished pages are sent on to the disk while the rest are computed.
const SYNC_INTERVAL: Duration = Duration::from_millis(20);

/// Rows made at a time, few enough to stay in the cache.
const BLOCK_ROWS: usize = 4096;

/// A B-tree to fill. The table itself is the one ordered by `major`.
#[derive(Clone, Copy)]
struct Tree {
    column: Column,
    root: u32,
}

/// The name of a tree in SQLite's schema and statistics.
fn tree_name(column: Column) -> String {
    if column == Column::Major { "triples".to_owned() } else { index_name(column) }
}

/// Whether rows in the paper's order are out of this column's order.
fn needs_sorting(column: Column) -> bool {
    !matches!(column, Column::Major | Column::S)
}

/// How many sorts run at once, and the memory of each.
fn sorters(build: &Build, job: &Job) -> (usize, usize) {
    let sorted = job.outcome.indexes.iter().filter(|&&column| needs_sorting(column)).count();
    let at_once = sorted.min(build.threads);
    (at_once, build.sort_memory / at_once.max(1))
}

/// The most disk that the sorts hold at one time.
pub fn spilled_bytes(build: &Build, job: &Job) -> u64 {
    let (at_once, memory) = sorters(build, job);
    at_once as u64 * Sorter::spilled_bytes(job.outcome.coverage.row_count, memory)
}

pub fn load(build: &Build, job: &Job, draft: &Path) -> Result<()> {
    let (path, rows) = (&build.path, job.outcome.coverage.row_count);
    let mut trees = create_empty_trees(build, job, draft)?;
    // The table goes first, to keep the disk busy, and the short job last, to even out the threads.
    trees.sort_by_key(|tree| tree.column == Column::S);
    let passes: u64 = trees.iter().map(|tree| 1 + u64::from(needs_sorting(tree.column))).sum();
    let clock = Clock::observed(&build.observer, passes * rows);

    let fill_all = || {
        let file = PageFile::open(draft)?;
        let filler =
            Filler { job, file: &file, draft, clock: &clock, memory: sorters(build, job).1 };
        let fill = |tree| filler.fill(tree).inspect_err(|_| clock.cancel());
        let mut filled = syncing(&file, || parallel::map(trees.clone(), build.threads, fill))?;
        // One failure cancels the other jobs. It is the one to report.
        filled.sort_by_key(|result| result.as_ref().is_err_and(is_cancellation));
        let distinct = filled.into_iter().collect::<io::Result<Vec<u64>>>()?;
        file.finish().map(|()| distinct)
    };
    let distinct = fill_all().map_err(|error| match is_cancellation(&error) {
        true => Error::cancelled(),
        false => Error::io("write", path, &error),
    })?;

    // What ANALYZE would find: the rows, then the rows for each value of each prefix of the key.
    let connection = open_draft(build, draft)?;
    for (tree, distinct) in trees.iter().zip(distinct) {
        let each = if rows * 10 <= distinct * 11 { 1 } else { rows.div_ceil(distinct) };
        let with_minor = if tree.column == Column::Major { " 1" } else { "" };
        let statistics = [tree_name(tree.column), format!("{rows} {each}{with_minor}")];
        let sql = "INSERT INTO sqlite_stat1 VALUES ('triples', ?, ?)";
        connection.execute(sql, statistics).on(path)?;
    }
    clock.advance(0)
}

/// Has SQLite write everything but the rows, and says where it put each tree's root.
fn create_empty_trees(build: &Build, job: &Job, draft: &Path) -> Result<Vec<Tree>> {
    let (path, indexes) = (&build.path, &job.outcome.indexes);
    let mut connection = open_draft(build, draft)?;
    schema::migrate(&mut connection, path)?;
    with_guards_off(&connection, path, || {
        for &column in indexes {
            connection.execute_batch(&index_sql(column)).on(path)?;
        }
        job.outcome.coverage.write(&connection).on(path)?;
        build.settings.mark(&connection).on(path)?;
        // This creates the empty table of statistics.
        connection.execute_batch("ANALYZE triples").on(path)
    })?;
    let tree = |column| {
        let sql = "SELECT rootpage FROM sqlite_schema WHERE name = ?";
        let root = connection.query_row(sql, [tree_name(column)], |row| row.get(0)).on(path)?;
        Ok(Tree { column, root })
    };
    [Column::Major].iter().chain(indexes).copied().map(tree).collect()
}

/// Runs `work` while another thread keeps flushing the file, so that the disk works all along.
fn syncing<T>(file: &PageFile, work: impl FnOnce() -> T) -> io::Result<T> {
    let handle = file.handle()?;
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let syncer = scope.spawn(move || {
            while finished.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                where_supported(handle.sync_data())?;
            }
            Ok(())
        });
        let result = work();
        drop(running);
        // The system reports a failed write once, so the final sync would not see it again.
        syncer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| result)
    })
}

fn is_cancellation(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<Error>())
}

struct Filler<'a> {
    job: &'a Job,
    file: &'a PageFile,
    draft: &'a Path,
    clock: &'a Clock,
    memory: usize,
}

impl Filler<'_> {
    /// Fills one tree, and returns how many distinct values its column has.
    fn fill(&self, Tree { column, root }: Tree) -> io::Result<u64> {
        let mut writer = TreeWriter::new(self.file, root)?;
        let distinct = match column {
            Column::Major => self.fill_table(&mut writer)?,
            _ => self.fill_index(&mut writer, column)?,
        };
        writer.finish().map(|()| distinct)
    }

    fn fill_table(&self, writer: &mut TreeWriter) -> io::Result<u64> {
        self.each_block(|row| row, |rows| writer.extend(rows.iter().map(Row::cells)))?;
        let (from, to) = self.job.outcome.coverage.majors().into_inner();
        Ok(to - from + 1)
    }

    /// An index entry is the column's value and then the primary key, packed here to sort as one.
    fn fill_index(&self, writer: &mut TreeWriter, column: Column) -> io::Result<u64> {
        let pack = |row: Row| {
            u128::from(row.get(column)) << 64 | u128::from(row.0.major << 32 | row.0.minor)
        };
        let unpack =
            |&entry: &u128| [(entry >> 64) as u64, entry as u64 >> 32, (entry as u32).into()];
        let (mut distinct, mut previous) = (0, 0);
        let mut write = |entries: &[u128]| {
            for [value, ..] in entries.iter().map(unpack) {
                distinct += u64::from(value != previous);
                previous = value;
            }
            writer.extend(entries.iter().map(unpack))
        };
        if needs_sorting(column) {
            let mut sorter = Sorter::new(folder(self.draft), self.memory);
            self.each_block(pack, |entries| sorter.extend(entries))?;
            sorter.drain(|entries| self.advance(entries.len()).and_then(|()| write(entries)))?;
        } else {
            self.each_block(pack, write)?;
        }
        Ok(distinct)
    }

    /// Gives `take` what `make` makes of every row, a block at a time.
    fn each_block<T>(
        &self,
        make: impl Fn(Row) -> T,
        mut take: impl FnMut(&[T]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut rows = SplitSieve::new(self.job.outcome.coverage.majors()).map(Row).map(make);
        let mut block = Vec::with_capacity(BLOCK_ROWS);
        loop {
            block.clear();
            block.extend(rows.by_ref().take(BLOCK_ROWS));
            if block.is_empty() {
                return Ok(());
            }
            self.advance(block.len())?;
            take(&block)?;
        }
    }

    fn advance(&self, steps: usize) -> io::Result<()> {
        self.clock.advance(steps as u64).map_err(io::Error::other)
    }
}
