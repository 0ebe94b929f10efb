//! The first 100 bytes of a SQLite file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MAGIC: &[u8] = b"SQLite format 3\0";
pub const LENGTH: usize = 100;

/// The offsets of the header's fields, from section 1.3 of SQLite's "Database File Format".
const PAGE_SIZE: usize = 16;
const CHANGE_COUNTER: usize = 24;
pub const PAGE_COUNT: usize = 28;
const USER_VERSION: usize = 60;
const APPLICATION: usize = 68;
const COUNT_VALID_FOR: usize = 92;

/// The start of a file, and the file's length.
pub struct Header {
    bytes: Vec<u8>,
    pub file_length: u64,
}

impl Header {
    pub fn read(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        let mut bytes = Vec::new();
        // Opening a pipe would wait for a writer.
        if metadata.is_file() {
            File::open(path)?.take(LENGTH as u64).read_to_end(&mut bytes)?;
        }
        Ok(Self { bytes, file_length: metadata.len() })
    }

    pub fn is_sqlite(&self) -> bool {
        self.bytes.starts_with(MAGIC)
    }

    pub fn page_size(&self) -> u64 {
        match self.word(PAGE_SIZE) >> 16 {
            1 => 65_536,
            size => size.into(),
        }
    }

    pub fn page_count(&self) -> u64 {
        self.word(PAGE_COUNT).into()
    }

    pub fn is_whole(&self) -> bool {
        self.bytes.len() == LENGTH
    }

    pub fn application_id(&self) -> u32 {
        self.word(APPLICATION)
    }

    pub fn user_version(&self) -> u32 {
        self.word(USER_VERSION)
    }

    /// The length that the file should have, if its last writer kept the page count up.
    pub fn claimed_length(&self) -> Option<u64> {
        let is_valid = self.word(CHANGE_COUNTER) == self.word(COUNT_VALID_FOR);
        is_valid.then(|| self.page_count() * self.page_size())
    }

    fn word(&self, offset: usize) -> u32 {
        let bytes = self.bytes.get(offset..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u32::from_be_bytes(*bytes))
    }
}
