//! Lines of plain text: CSV and its kin, Markdown, boxes, matrices and lists.

use std::borrow::Cow;
use std::io::{self, Read};

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use crate::error::Result;
use crate::formats::read::decode::text::Text;
use crate::formats::read::numeral::{holds_a_triple, whole_cell, without_thin_spaces};
use crate::formats::read::row::{Kind, Row, Rows, SPACE, digit_runs};
use crate::limits;
use crate::math::number::is_digits;

/// The separators, from the least likely to occur inside a cell to the most.
const SEPARATORS: [u8; 5] = [b'|', b'\t', b';', b',', SPACE];

/// A quoted CSV cell may run over this many lines. A quote left open longer is just a character.
const MOST_QUOTED_LINES: u64 = 50;

#[derive(Default)]
pub struct Plain {
    /// Whether any line has had three numbers, since the last fence of Markdown.
    pub has_data: bool,
    /// The last row, whose separator the next is likely to have.
    row: Row,
    /// A CSV parser for each separator met, as they are slow to make.
    parsers: Vec<(u8, Reader)>,
}

impl Plain {
    /// Takes a line that is numbers alone, separated like those of the last, and says whether it was.
    #[inline]
    pub fn takes_numbers(&mut self, line: u64, text: &str, rows: &mut dyn Rows) -> Result<bool> {
        let is_numbers = self.row.refill_with_numbers(line, text);
        self.has_data |= is_numbers;
        if is_numbers { rows.take(&self.row).map(|()| true) } else { Ok(false) }
    }

    pub fn cut(&mut self, line: u64, text: &str, rows: &mut dyn Rows) -> Result<()> {
        let text = &*with_latex_spaces_as_thin(text);
        match comment(text) {
            Some(comment) => self.cut_as(Kind::Comment, line, comment, rows),
            None => self.cut_as(Kind::Data, line, text, rows),
        }
    }

    pub fn cut_as(&mut self, kind: Kind, line: u64, text: &str, rows: &mut dyn Rows) -> Result<()> {
        // R's label of a row keeps its place as a cell, but is no number.
        let unlabelled = after_index(text).map(|rest| format!("_ {rest}"));
        let text = unlabelled.as_deref().unwrap_or(text);
        if text
            .split_whitespace()
            .all(|word| word.starts_with("[,") || !word.contains(char::is_alphanumeric))
        {
            return Ok(());
        }
        self.has_data |= kind == Kind::Data && digit_runs(text) >= 3;
        for piece in text.split(if is_matrix(text, &self.row) { ';' } else { '\0' }) {
            if piece.contains(char::is_alphanumeric) {
                self.row =
                    self.split(Row::new(line, kind.clone(), self.separator_of(piece)), piece);
                rows.take(&self.row)?;
            }
        }
        Ok(())
    }

    /// The first separator that occurs twice outside quotes, where that of the last row goes first.
    fn separator_of(&self, line: &str) -> u8 {
        let (mut counts, mut quoted) = ([0usize; 128], false);
        for byte in line.bytes().filter(u8::is_ascii) {
            quoted ^= byte == b'"';
            counts[usize::from(byte)] += usize::from(!quoted);
        }
        // Only a line with as many as the last is taken for more of the same table.
        let last = self.row.separator;
        let is_alike =
            last != SPACE && self.row.len() >= 3 && counts[usize::from(last)] + 1 == self.row.len();
        let mut candidates = is_alike.then_some(last).into_iter().chain(SEPARATORS);
        candidates.find(|&byte| counts[usize::from(byte)] >= 2).unwrap_or(SPACE)
    }

    fn split(&mut self, row: Row, line: &str) -> Row {
        let quotes = line.bytes().filter(|&byte| byte == b'"').count();
        match row.separator {
            b'|' => {
                // The bars that frame a row make no cells.
                let line = line.trim().replace("\\|", "/");
                let inner = line.strip_prefix('|').unwrap_or(&line);
                row.with(inner.strip_suffix('|').unwrap_or(inner).split('|'))
            }
            _ if quotes > 0 && quotes % 2 == 0 => self.split_quoted(row, line),
            SPACE => row.with(without_thin_spaces(line).split_whitespace()),
            separator => row.with(line.split(char::from(separator))),
        }
    }

    fn split_quoted(&mut self, mut row: Row, line: &str) -> Row {
        let separator = row.separator;
        let known = self.parsers.iter().position(|(known, _)| *known == separator);
        let index = known.unwrap_or_else(|| {
            // The decoder lets no NUL through, so the line is one record.
            let parser =
                ReaderBuilder::new().delimiter(separator).terminator(Terminator::Any(0)).build();
            self.parsers.push((separator, parser));
            self.parsers.len() - 1
        });
        let parser = &mut self.parsers[index].1;
        parser.reset();

        // People type a space before an opening quote, which CSV would take for the cell's start.
        let mark = char::from(separator);
        let line = line.trim_matches(' ').replace(&format!("{mark} \""), &format!("{mark}\""));
        let (mut input, mut output, mut length) = (line.as_bytes(), vec![0; line.len() + 1], 0);
        loop {
            let (result, read, written) = parser.read_field(input, &mut output[length..]);
            (input, length) = (&input[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } if separator == SPACE && length == 0 => {}
                ReadFieldResult::Field { .. } => {
                    row.push(&String::from_utf8_lossy(&output[..std::mem::take(&mut length)]));
                }
                ReadFieldResult::End | ReadFieldResult::OutputFull => return row,
            }
        }
    }
}

/// A row may be copied from LaTeX with no sign of that but the marks between its thousands.
fn with_latex_spaces_as_thin(line: &str) -> Cow<'_, str> {
    const MARKS: [&str; 2] = ["\\,", "{,}"];
    if !MARKS.iter().any(|mark| line.contains(mark)) {
        return line.into();
    }
    MARKS.iter().fold(line.to_owned(), |line, mark| line.replace(mark, "\u{2009}")).into()
}

/// Whether semicolons part rows here rather than cells: each piece has several numbers. A matrix
/// may wrap, so the first piece may end the row `above`, and the last may go on below.
fn is_matrix(line: &str, above: &Row) -> bool {
    if !line.contains(';') || line.contains(['|', '"']) {
        return false;
    }
    let pieces = || line.split(';').filter(|piece| digit_runs(piece) > 0);
    let counts: Vec<_> = pieces().map(digit_runs).collect();
    let [first, second, ref rest @ ..] = counts[..] else { return false };
    let begun = above.text().rsplit([';', '[', '=']).next().unwrap_or_default();
    let is_wrapped = above.separator != b';'
        && !begun.contains(char::is_alphabetic)
        && first < second
        && digit_runs(begun) + first == second;
    let is_one_number = |piece: &str| whole_cell(piece.trim(), b';').is_some();
    // Spaces part sides, not thousands, in 115 252 277; 72 210 222.
    let has_rows = || !pieces().all(is_one_number) || pieces().take(2).all(holds_a_triple);
    let is_second_cut = rest.is_empty() && line.starts_with("; ") && above.separator != b';';
    (second >= 3 || is_second_cut)
        && rest.iter().rev().skip(1).all(|&count| count >= 3)
        && (is_wrapped || first >= 3 && has_rows())
}

/// What follows an index that R prints at the start of a line: `[7]`, `[7,]` or `[[7]]`.
pub fn after_index(line: &str) -> Option<&str> {
    let (index, rest) = line.trim_start().strip_prefix('[')?.split_once(']')?;
    let digits = index.trim_start_matches('[').trim_end_matches(',');
    let rest = rest.strip_prefix(']').filter(|_| index.starts_with('[')).unwrap_or(rest);
    (is_digits(digits) && !rest.starts_with([',', ']'])).then_some(rest)
}

/// The rest of the line, if it is a comment.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = ["#", "//", "%", "-- "].iter().find_map(|mark| line.strip_prefix(mark))?;
    let first_cell = line.split(SEPARATORS.map(char::from)).next().unwrap_or(line);
    (!is_spreadsheet_error(first_cell)).then(|| rest.trim_start_matches(['#', '/', '%', '>']))
}

/// `#N/A`, `#REF!`, `#NAME?` and their like, which stand for a cell of data.
fn is_spreadsheet_error(cell: &str) -> bool {
    let is_shouted = cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    cell == "#N/A" || cell.starts_with('#') && is_shouted
}

/// The end of a row, and its lines: one, or more if a later one closes a quoted cell that it opens.
pub fn end_of_quoted(text: &mut Text<impl Read>, end: usize) -> io::Result<(usize, u64)> {
    const MARKS: [char; 3] = [',', ';', '\t'];
    let has_odd_quotes = |line: &str| line.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
    let line = &text.ahead()[..end];
    if !has_odd_quotes(line) {
        return Ok((end, 1));
    }
    let undoubled = line.replace("\"\"", "");
    let before = undoubled.rsplit_once('"').map_or("", |(before, _)| before);
    if !before.is_empty() && !before.ends_with(MARKS) {
        return Ok((end, 1));
    }
    let mut last = end;
    for lines in 2..=MOST_QUOTED_LINES {
        let Some(next) = text.line_end(last + 1)?.filter(|&next| next <= limits::LINE_BYTES) else {
            break;
        };
        let line = text.ahead()[last + 1..next].replace("\"\"", "");
        // A stray quote must not swallow the triples below it.
        if holds_a_triple(line.split('"').next().unwrap_or_default()) {
            break;
        }
        if let Some((_, after)) = line.split_once('"') {
            let closes = after.is_empty() || after.starts_with(MARKS);
            if !closes {
                break;
            }
            if has_odd_quotes(&line) {
                return Ok((next, lines));
            }
        }
        last = next;
    }
    Ok((end, 1))
}
