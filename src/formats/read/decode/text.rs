//! Decoded text with a moving position, read as lines or as a stream.

use std::io::{self, Read};

use crate::formats::read::decode::encoding::Decoder;
use crate::limits;

pub struct Text<R> {
    decoder: Decoder<R>,
    buffer: String,
    start: usize,
    more: bool,
    /// The number of the line at the position.
    pub line: u64,
}

impl<R: Read> Text<R> {
    pub fn new(input: R) -> Self {
        Self { decoder: Decoder::new(input), buffer: String::new(), start: 0, more: true, line: 1 }
    }

    /// The text from the position on that has been read so far.
    pub fn ahead(&self) -> &str {
        &self.buffer[self.start..]
    }

    /// Reads more text, unless the input has ended.
    pub fn fill(&mut self) -> io::Result<bool> {
        if !self.more {
            return Ok(false);
        }
        self.buffer.drain(..self.start);
        self.start = 0;
        self.more = self.decoder.read_into(&mut self.buffer)?;
        Ok(true)
    }

    /// Where the line that starts `offset` bytes ahead ends, or `None` if there is no such line.
    /// Reading stops a little past the limit on a line's length.
    pub fn line_end(&mut self, offset: usize) -> io::Result<Option<usize>> {
        let mut searched = offset;
        loop {
            let length = self.ahead().len();
            if let Some(found) = self.ahead().get(searched..).and_then(|rest| rest.find('\n')) {
                return Ok(Some(searched + found));
            }
            searched = searched.max(length);
            if length > offset + limits::LINE_BYTES || !self.fill()? {
                return Ok((length > offset).then_some(length));
            }
        }
    }

    /// Moves past the line, or lines, ending at `end`.
    pub fn consume_to(&mut self, end: usize) {
        self.line += 1 + self.ahead()[..end].bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.start = self.buffer.len().min(self.start + end + 1);
    }
}

/// The rest of the text. The line count is not kept up.
impl<R: Read> Read for Text<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.ahead().is_empty() && self.fill()? {}
        let count = self.ahead().floor_char_boundary(bytes.len());
        bytes[..count].copy_from_slice(&self.ahead().as_bytes()[..count]);
        self.start += count;
        Ok(count)
    }
}
