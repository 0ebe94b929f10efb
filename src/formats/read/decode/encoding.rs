//! Bytes to text, with every line ending in `\n`.
//!
//! UTF-16 is known by its byte-order mark or its zero bytes. Anything else is UTF-8, in which each
//! invalid byte is read as Windows-1252. Digits are the same in every such code page.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const CHUNK: usize = 1 << 16;

/// Enough bytes to tell the encoding.
const SIGNATURE: usize = 4;

pub struct Decoder<R> {
    input: R,
    /// Bytes read and not yet decoded.
    bytes: Vec<u8>,
    started: bool,
    utf16: Option<encoding_rs::Decoder>,
    after_return: bool,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> Self {
        Self { input, bytes: Vec::new(), started: false, utf16: None, after_return: false }
    }

    /// Appends the next piece of text, and returns whether more may follow.
    pub fn read_into(&mut self, text: &mut String) -> io::Result<bool> {
        let more = self.read_bytes()?;
        if !self.started {
            if more && self.bytes.len() < SIGNATURE {
                return Ok(true);
            }
            self.choose_encoding();
        }
        let mut piece = String::with_capacity(3 * self.bytes.len() + 16);
        match &mut self.utf16 {
            Some(decoder) => {
                let (_, read, _) = decoder.decode_to_string(&self.bytes, &mut piece, !more);
                self.bytes.drain(..read);
            }
            None => self.decode_eight_bit(&mut piece, more),
        }
        // Tab to carriage return, the old end-of-file mark and escape are the controls of text.
        let is_binary =
            |byte: u8| (byte <= 8) | (14..=25).contains(&byte) | (28..=31).contains(&byte);
        if piece.bytes().fold(false, |found, byte| found | is_binary(byte)) {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "it holds binary data, not text; give text, or a workbook in xlsx, xls or ods",
            ));
        }
        self.append(&piece, text);
        Ok(more)
    }

    fn read_bytes(&mut self) -> io::Result<bool> {
        let kept = self.bytes.len();
        self.bytes.resize(kept + CHUNK, 0);
        let count = loop {
            match self.input.read(&mut self.bytes[kept..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                count => break count?,
            }
        };
        self.bytes.truncate(kept + count);
        Ok(count > 0)
    }

    fn choose_encoding(&mut self) {
        let (encoding, mark) = Encoding::for_bom(&self.bytes).unwrap_or(match self.bytes[..] {
            [1..=255, 0, _, 0, ..] => (UTF_16LE, 0),
            [0, 1..=255, 0, ..] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        self.bytes.drain(..mark);
        self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        self.started = true;
    }

    fn decode_eight_bit(&mut self, piece: &mut String, more: bool) {
        if let Ok(text) = str::from_utf8(&self.bytes) {
            piece.push_str(text);
            return self.bytes.clear();
        }
        let mut unfinished = 0;
        let mut chunks = self.bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            piece.push_str(chunk.valid());
            if more && chunks.peek().is_none() {
                // The next read may complete this character.
                unfinished = chunk.invalid().len();
            } else {
                piece.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
        }
        self.bytes.drain(..self.bytes.len() - unfinished);
    }

    fn append(&mut self, piece: &str, text: &mut String) {
        if piece.is_ascii() && !piece.is_empty() {
            for (index, part) in piece.split('\r').enumerate() {
                text.extend((index > 0).then_some('\n'));
                text.push_str(
                    part.strip_prefix('\n')
                        .filter(|_| index > 0 || self.after_return)
                        .unwrap_or(part),
                );
            }
            return self.after_return = piece.ends_with('\r');
        }
        for character in piece.chars() {
            match character {
                '\n' if self.after_return => {}
                '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
                // Joined files have byte-order marks inside; web pages have invisible marks.
                '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {}
                // The upright lines of a box.
                '│' | '┃' | '║' | '⎢' | '⎥' | '⎜' | '⎟' => text.push('|'),
                // The full-width forms of ASCII.
                '\u{FF01}'..='\u{FF5E}' => text.push((character as u32 - 0xFEE0) as u8 as char),
                _ => text.push(character),
            }
            self.after_return = character == '\r';
        }
    }
}
