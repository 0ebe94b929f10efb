//! Decoded text with a moving position, read as lines or as a stream.

use std::io::{self, Read};

use super::encoding::Decoder;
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
            if let Some(found) =
                self.ahead().get(searched..).and_then(|rest| memchr::memchr(b'\n', rest.as_bytes()))
            {
                return Ok(Some(searched + found));
            }
            searched = searched.max(length);
            if length > offset + limits::LINE_BYTES || !self.fill()? {
                return Ok((length > offset).then_some(length));
            }
        }
    }

    /// The text from the position on, up to a line that starts with `mark`.
    pub fn until_line_with(&mut self, mark: u8) -> impl Read {
        Until { text: self, mark, is_at_line_start: false }
    }

    /// Moves past so many bytes, or all that are left, which end so many lines.
    pub fn consume(&mut self, bytes: usize, lines: u64) {
        self.line += lines;
        self.start = self.buffer.len().min(self.start + bytes);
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

struct Until<'a, R> {
    text: &'a mut Text<R>,
    mark: u8,
    is_at_line_start: bool,
}

impl<R: Read> Read for Until<'_, R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.text.ahead().is_empty() && self.text.fill()? {}
        let ahead = self.text.ahead();
        let ahead = &ahead.as_bytes()[..ahead.floor_char_boundary(bytes.len())];
        let starts_line =
            |at: usize| if at == 0 { self.is_at_line_start } else { ahead[at - 1] == b'\n' };
        let end = memchr::memchr_iter(self.mark, ahead).find(|&at| starts_line(at));
        let count = end.unwrap_or(ahead.len());
        bytes[..count].copy_from_slice(&ahead[..count]);
        self.is_at_line_start = starts_line(count);
        self.text.consume(count, memchr::memchr_iter(b'\n', &bytes[..count]).count() as u64);
        Ok(count)
    }
}
