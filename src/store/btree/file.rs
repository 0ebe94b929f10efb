//! The database file as numbered pages, which several threads append to.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// The offsets of two fields of the header, from section 1.3 of SQLite's "Database File Format".
const PAGE_SIZE: usize = 16;
const PAGE_COUNT: usize = 28;

/// SQLite locks the bytes at 1 GiB, and the page that holds them must stay unused.
const LOCK_BYTE: u64 = 1 << 30;

/// The largest page number in the format.
const LAST_PAGE: u64 = u32::MAX as u64 - 1;

/// A closed, small database with no free pages, about to grow.
pub struct PageFile {
    path: PathBuf,
    pub(super) page_size: usize,
    /// The pages in use, not counting the lock-byte page.
    used: AtomicU64,
}

impl PageFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut header = [0; PAGE_COUNT + 4];
        File::open(path)?.read_exact(&mut header)?;
        let field = |offset: usize, length: usize| {
            header[offset..][..length].iter().fold(0, |field, &byte| field << 8 | u64::from(byte))
        };
        let page_size = match field(PAGE_SIZE, 2) {
            1 => 65_536,
            size => size as usize,
        };
        let used = field(PAGE_COUNT, 4).into();
        Ok(Self { path: path.to_owned(), page_size, used })
    }

    /// A handle with a position of its own, for one thread.
    pub fn handle(&self) -> io::Result<File> {
        File::options().write(true).open(&self.path)
    }

    /// The number of the `nth` page in use.
    fn number(&self, nth: u64) -> u64 {
        nth + u64::from(nth > LOCK_BYTE / self.page_size as u64)
    }

    /// Adds whole pages to the end of the file, and returns their numbers.
    pub(super) fn append(&self, handle: &mut File, mut pages: &[u8]) -> io::Result<Vec<u32>> {
        let count = (pages.len() / self.page_size) as u64;
        let before = self.used.fetch_add(count, Ordering::Relaxed);
        if self.number(before + count) > LAST_PAGE {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let numbers: Vec<u32> = (1..=count).map(|i| self.number(before + i) as u32).collect();
        for run in numbers.chunk_by(|a, b| a + 1 == *b) {
            let (bytes, rest) = pages.split_at(run.len() * self.page_size);
            self.write_at(handle, run[0], bytes)?;
            pages = rest;
        }
        Ok(numbers)
    }

    pub(super) fn write_at(&self, handle: &mut File, page: u32, bytes: &[u8]) -> io::Result<()> {
        handle.seek(SeekFrom::Start(u64::from(page - 1) * self.page_size as u64))?;
        handle.write_all(bytes)
    }

    /// Records the new length in the header, once every tree is finished.
    pub fn finish(self) -> io::Result<()> {
        let count = self.number(self.used.load(Ordering::Relaxed)) as u32;
        let mut handle = self.handle()?;
        handle.seek(SeekFrom::Start(PAGE_COUNT as u64))?;
        handle.write_all(&count.to_be_bytes())
    }
}
