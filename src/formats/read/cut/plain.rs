//! A line of text as cells.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

/// The separators, from the least likely to occur inside a cell to the most.
const SEPARATORS: [u8; 5] = [b'|', b'\t', b';', b',', SPACE];

/// Stands for any run of white space.
pub const SPACE: u8 = b' ';

pub struct Cells<'a> {
    pub cells: Vec<Cow<'a, str>>,
    pub separator: u8,
}

/// Splits lines. It keeps a CSV parser for each separator, as they are slow to make.
#[derive(Default)]
pub struct Splitter {
    parsers: Vec<(u8, Reader)>,
}

impl Splitter {
    /// Splits at `preferred` if it occurs twice outside quotes, else at the first separator that does.
    pub fn split<'a>(&mut self, line: &'a str, preferred: Option<u8>) -> Cells<'a> {
        let (mut counts, mut quoted, mut has_quote) = ([0usize; 128], false, false);
        for byte in line.bytes().filter(u8::is_ascii) {
            quoted ^= byte == b'"';
            has_quote |= quoted;
            counts[usize::from(byte)] += usize::from(!quoted);
        }
        let mut candidates = preferred.filter(|&p| p != SPACE).into_iter().chain(SEPARATORS);
        let separator = candidates.find(|&byte| counts[usize::from(byte)] >= 2).unwrap_or(SPACE);

        let mut cells: Vec<Cow<str>> = match separator {
            b'|' if line.contains("\\|") => line
                .replace("\\|", "/")
                .split('|')
                .map(|cell| cell.trim().to_owned().into())
                .collect(),
            _ if has_quote && !quoted && separator != b'|' => self.split_quoted(line, separator),
            SPACE => line.split_whitespace().map(Cow::from).collect(),
            _ => line.split(char::from(separator)).map(|cell| cell.trim().into()).collect(),
        };
        // The bars that frame a Markdown row make no cells.
        if separator == b'|' {
            cells.pop_if(|cell| cell.is_empty());
            if cells[0].is_empty() {
                cells.remove(0);
            }
        }
        Cells { cells, separator }
    }

    fn split_quoted<'a>(&mut self, line: &str, separator: u8) -> Vec<Cow<'a, str>> {
        let known = self.parsers.iter().position(|(known, _)| *known == separator);
        let index = known.unwrap_or_else(|| {
            let mut builder = ReaderBuilder::new();
            // The decoder lets no NUL through, so the line is one record.
            self.parsers.push((
                separator,
                builder.delimiter(separator).terminator(Terminator::Any(0)).build(),
            ));
            self.parsers.len() - 1
        });
        let parser = &mut self.parsers[index].1;
        parser.reset();

        // People type a space before an opening quote, which CSV would take for the cell's start.
        let mark = char::from(separator);
        let line = line.trim_matches(' ').replace(&format!("{mark} \""), &format!("{mark}\""));
        let (mut input, mut output) = (line.as_bytes(), vec![0; line.len() + 1]);
        let (mut cells, mut length) = (Vec::new(), 0);
        loop {
            let (result, read, written) = parser.read_field(input, &mut output[length..]);
            (input, length) = (&input[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let cell = String::from_utf8_lossy(&output[..std::mem::take(&mut length)]);
                    if separator != SPACE || !cell.is_empty() {
                        cells.push(cell.trim().to_owned().into());
                    }
                }
                ReadFieldResult::End | ReadFieldResult::OutputFull => return cells,
            }
        }
    }
}

/// The rest of the line, if it is a comment.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = ["#", "//", "%", "-- "].iter().find_map(|mark| line.strip_prefix(mark))?;
    let first_cell = line.split(SEPARATORS.map(char::from)).next().unwrap_or(line);
    (!is_spreadsheet_error(first_cell)).then_some(rest)
}

/// `#N/A`, `#REF!`, `#NAME?` and their like, which stand for a cell of data.
fn is_spreadsheet_error(cell: &str) -> bool {
    let is_shouted = cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    cell == "#N/A" || cell.starts_with('#') && is_shouted
}

/// Whether the line is only punctuation, like the rule under a Markdown header.
pub fn is_decoration(line: &str) -> bool {
    !line.contains(char::is_alphanumeric)
}
