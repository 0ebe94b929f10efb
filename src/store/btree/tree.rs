//! One B-tree, built from records in ascending order.
//!
//! ```text
//! page: header | cell pointers →   free   ← cells
//! ```
//!
//! Every record is stored once. The one that does not fit on a page becomes the *divider* between
//! that page and the next, and moves up a level, where its cell starts with that page's number.
//! An interior page has one child more than it has cells; the header names this last child.

use std::fs::File;
use std::io;

use super::file::PageFile;
use super::record;

/// Pages written at once: 1 MiB at the usual size.
const BATCH: usize = 256;

/// A cell apart from any page.
struct Cell {
    /// The page to its left. Leaves have none, and use 0.
    child: u32,
    record: Vec<u8>,
}

/// The pages of one level that are not yet written: some full ones, then the open one.
struct Level {
    is_leaf: bool,
    page_size: usize,
    full: Vec<u8>,
    /// The record after each full page.
    dividers: Vec<Vec<u8>>,
    open: Vec<u8>,
    cell_count: usize,
    content_start: usize,
    /// A cell that did not fit. It is a divider only if another cell follows.
    waiting: Option<Cell>,
}

impl Level {
    fn new(is_leaf: bool, page_size: usize) -> Self {
        let (full, dividers, open) = (Vec::new(), Vec::new(), vec![0; page_size]);
        let (cell_count, content_start) = (0, page_size);
        Self { is_leaf, page_size, full, dividers, open, cell_count, content_start, waiting: None }
    }

    fn child_size(&self) -> usize {
        if self.is_leaf { 0 } else { 4 }
    }

    fn pointers_end(&self) -> usize {
        8 + self.child_size() + 2 * self.cell_count
    }

    /// Counts the `size` bytes before the content as a new cell.
    #[inline(always)]
    fn claim(&mut self, size: usize) {
        let pointer = self.pointers_end();
        self.content_start -= size;
        self.cell_count += 1;
        self.open[pointer..pointer + 2].copy_from_slice(&(self.content_start as u16).to_be_bytes());
    }

    #[inline(always)]
    fn has_room(&self, size: usize) -> bool {
        self.pointers_end() + 2 + size <= self.content_start
    }

    fn place(&mut self, cell: Cell) {
        let (child_size, size) = (self.child_size(), self.child_size() + cell.record.len());
        if !self.has_room(size) {
            self.waiting = Some(cell);
            return;
        }
        self.claim(size);
        let (child, record) = self.open[self.content_start..][..size].split_at_mut(child_size);
        child.copy_from_slice(&cell.child.to_be_bytes()[..child_size]);
        record.copy_from_slice(&cell.record);
    }

    /// Takes back the last cell placed.
    fn unplace(&mut self) -> Cell {
        let (child, rest) = self.open[self.content_start..].split_at(self.child_size());
        let child = child.first_chunk().map_or(0, |bytes| u32::from_be_bytes(*bytes));
        let record = rest[..1 + usize::from(rest[0])].to_vec();
        self.content_start += self.child_size() + record.len();
        self.cell_count -= 1;
        Cell { child, record }
    }

    /// Gives the open page its header, moves it to the full ones, and opens an empty one.
    fn seal(&mut self, last_child: u32) {
        let (free, child_size) = (self.pointers_end()..self.content_start, self.child_size());
        self.open[free].fill(0);
        self.open[0] = if self.is_leaf { 0x0A } else { 0x02 };
        self.open[3..5].copy_from_slice(&(self.cell_count as u16).to_be_bytes());
        // The format writes 65,536 as 0, as the cast does.
        self.open[5..7].copy_from_slice(&(self.content_start as u16).to_be_bytes());
        self.open[8..8 + child_size].copy_from_slice(&last_child.to_be_bytes()[..child_size]);
        self.full.extend_from_slice(&self.open);
        (self.cell_count, self.content_start) = (0, self.page_size);
    }
}

/// Writes one tree, holding a batch of pages for each level.
pub struct TreeWriter<'a> {
    file: &'a PageFile,
    handle: File,
    root: u32,
    /// The leaves first.
    levels: Vec<Level>,
}

impl<'a> TreeWriter<'a> {
    /// A writer for the empty tree whose root is page `root`.
    pub fn new(file: &'a PageFile, root: u32) -> io::Result<Self> {
        let levels = vec![Level::new(true, file.page_size)];
        Ok(Self { file, handle: file.handle()?, root, levels })
    }

    /// Adds records, each greater than all before it.
    pub fn extend<const N: usize>(
        &mut self,
        mut records: impl Iterator<Item = [u64; N]>,
    ) -> io::Result<()> {
        loop {
            // While any record would fit, each is written straight into the page.
            let leaves = &mut self.levels[0];
            while leaves.has_room(record::reach(N)) {
                let Some(values) = records.next() else { return Ok(()) };
                let size = record::write(&values, &mut leaves.open[..leaves.content_start]);
                leaves.claim(size);
            }
            let Some(values) = records.next() else { return Ok(()) };
            self.add(0, Cell { child: 0, record: record::to_vec(values) })?;
        }
    }

    fn add(&mut self, depth: usize, cell: Cell) -> io::Result<()> {
        self.divide(depth)?;
        self.levels[depth].place(cell);
        Ok(())
    }

    /// Ends the open page at `depth` with its waiting cell, if any, as the divider.
    fn divide(&mut self, depth: usize) -> io::Result<()> {
        let level = &mut self.levels[depth];
        if let Some(divider) = level.waiting.take() {
            level.seal(divider.child);
            level.dividers.push(divider.record);
            if level.dividers.len() == BATCH {
                self.flush(depth)?;
            }
        }
        Ok(())
    }

    /// Writes the full pages at `depth`, hands their dividers up, and returns the last one's number.
    fn flush(&mut self, depth: usize) -> io::Result<u32> {
        if depth + 1 == self.levels.len() {
            self.levels.push(Level::new(false, self.file.page_size));
        }
        let level = &mut self.levels[depth];
        let numbers = self.file.append(&mut self.handle, &level.full)?;
        level.full.clear();
        for (record, &child) in std::mem::take(&mut level.dividers).into_iter().zip(&numbers) {
            self.add(depth + 1, Cell { child, record })?;
        }
        Ok(numbers[numbers.len() - 1])
    }

    /// Closes each level from the leaves up. The first level with a single page is the root.
    pub fn finish(mut self) -> io::Result<()> {
        let (mut depth, mut last_child) = (0, 0);
        loop {
            // No page but a root may be empty, so the last cell cannot be a divider.
            // The one before it becomes the divider, and it gets the last page to itself.
            if let Some(last) = self.levels[depth].waiting.take() {
                self.levels[depth].waiting = Some(self.levels[depth].unplace());
                self.add(depth, last)?;
            }
            let is_top = depth + 1 == self.levels.len();
            let level = &mut self.levels[depth];
            level.seal(last_child);
            if is_top && level.dividers.is_empty() {
                return self.file.write_at(&mut self.handle, self.root, &level.full);
            }
            last_child = self.flush(depth)?;
            depth += 1;
        }
    }
}
