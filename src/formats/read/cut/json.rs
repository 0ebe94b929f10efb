//! JSON as a stream of rows. The plain values of each array or object make a row, at any depth.

use std::io::{self, Read};

use struson::reader::{
    JsonReader, JsonStreamReader, ReaderError, ReaderSettings, SyntaxErrorKind, ValueType,
};

use super::plain::after_index;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::decode::text::Text;
use crate::formats::read::row::{Kind, Row, Rows, digit_runs, stop_at};
use crate::limits;

/// A line that starts with this opens or closes a block of code in Markdown, which may be JSON.
pub const FENCE: u8 = b'`';

/// How much of a text that opens a bracket has to be JSON, for all of it to be taken as such.
const LOOK_AHEAD: usize = 4096;

/// What holding a value costs beyond its text, in bytes.
const VALUE_OVERHEAD: usize = 64;

pub enum Opening {
    /// The line is no JSON, or is like `[3, 4, 5]`, which reads faster as plain text.
    None,
    /// The line is whole JSON, up to here.
    Line(usize),
    /// The line starts JSON that takes the rest of the text, or of its block in Markdown.
    Document,
    /// The line was meant to be JSON.
    Broken(Error),
}

/// What the line ahead, ending at `end`, opens. Only before any data can that be a document.
pub fn opening(text: &mut Text<impl Read>, end: usize, has_data: bool) -> io::Result<Opening> {
    // A line of a list may end in a comma.
    let line = text.ahead()[..end].trim_end().trim_end_matches(',');
    let is_flat =
        line.matches('[').count() == 1 && !line.contains(['"', '{']) && line.contains(']');
    if !line.trim_start().starts_with(['[', '{']) || is_flat || after_index(line).is_some() {
        return Ok(Opening::None);
    }
    let Some(error) = flaw(line) else { return Ok(Opening::Line(line.len())) };
    if is_unfinished(&error) && !has_data {
        let mut last = end;
        while last < LOOK_AHEAD
            && let Some(next) = text.line_end(last + 1)?
            && text.ahead().as_bytes()[last + 1] != FENCE
        {
            last = next;
        }
        let (line, rest) = text.ahead()[..last].split_at(end);
        // Objects one below the other are JSON Lines, of which the first is cut short.
        let is_list =
            [line, rest].iter().all(|it| it.trim_start().starts_with('{')) && !line.contains('[');
        let ahead = &text.ahead()[..last];
        if !is_list
            && (opens_objects(ahead) || flaw(ahead).is_none_or(|error| is_unfinished(&error)))
        {
            return Ok(Opening::Document);
        }
    }
    let is_deep = matches!(error, ReaderError::MaxNestingDepthExceeded { .. });
    let is_meant = is_deep || opens_objects(&text.ahead()[..end]);
    Ok(if is_meant { Opening::Broken(explained(error)) } else { Opening::None })
}

/// Whether the text starts with an object with a quoted key, or with an array of them.
fn opens_objects(text: &str) -> bool {
    let object = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).strip_prefix('{');
    object.is_some_and(|object| object.trim_start().starts_with('"'))
}

/// Why the text is not whole JSON, if it is not.
fn flaw(text: &str) -> Option<ReaderError> {
    let mut reader = reader(text.as_bytes());
    loop {
        match reader.skip_value().and_then(|()| reader.has_next()) {
            Ok(true) => {}
            end => return end.err(),
        }
    }
}

fn is_unfinished(error: &ReaderError) -> bool {
    matches!(error, ReaderError::SyntaxError(error) if error.kind == SyntaxErrorKind::IncompleteDocument)
}

/// Gives every row of the JSON that starts on `first_line`.
pub fn read_document(input: impl Read, first_line: u64, rows: &mut dyn Rows) -> Result<()> {
    let mut walker = Walker { reader: reader(input), first_line, rows };
    loop {
        walker.container(false)?;
        if !walker.json(JsonReader::has_next)? {
            return Ok(());
        }
    }
}

fn reader<R: Read>(input: R) -> JsonStreamReader<io::Take<R>> {
    let settings = ReaderSettings {
        allow_comments: true,
        allow_trailing_comma: true,
        allow_multiple_top_level: true,
        track_path: false,
        max_nesting_depth: Some(limits::JSON_DEPTH),
        restrict_number_values: false,
    };
    JsonStreamReader::new_custom(input.take(limits::JSON_ROW_BYTES as u64), settings)
}

fn syntax_complaint(kind: SyntaxErrorKind) -> String {
    let mut words = String::new();
    for letter in format!("{kind:?}").chars() {
        words.extend(letter.is_uppercase().then_some(' ').into_iter().chain(letter.to_lowercase()));
    }
    format!("the JSON is malformed ({})", words.trim_start())
}

fn explained(error: ReaderError) -> Error {
    match error {
        ReaderError::SyntaxError(error) => ErrorKind::Invalid.because(syntax_complaint(error.kind)),
        ReaderError::MaxNestingDepthExceeded { .. } => ErrorKind::Limit.because(format!(
            "the JSON is nested deeper than the limit of {} levels; give a flat list of triples",
            limits::JSON_DEPTH
        )),
        ReaderError::IoError { error, .. } => ErrorKind::Io.because(error.to_string()),
        _ => ErrorKind::Invalid.because("the JSON has a value outside any array or object"),
    }
}

fn too_large(line: u64) -> Error {
    let remedy = "give each triple an array or object of its own";
    let limit = limits::JSON_ROW_BYTES >> 20;
    let message = format!("a JSON row is larger than the limit of {limit} MiB; {remedy}");
    stop_at(line, ErrorKind::Limit.because(message))
}

type Reader<R> = JsonStreamReader<io::Take<R>>;

struct Walker<'a, R: Read> {
    /// Its allowance of bytes is renewed for each container, and so bounds one row.
    reader: Reader<R>,
    first_line: u64,
    rows: &'a mut dyn Rows,
}

impl<R: Read> Walker<'_, R> {
    fn line(&self) -> u64 {
        self.first_line + self.reader.current_position(false).line_pos.map_or(0, |at| at.line)
    }

    fn json<T>(
        &mut self,
        read: impl FnOnce(&mut Reader<R>) -> std::result::Result<T, ReaderError>,
    ) -> Result<T> {
        let result = read(&mut self.reader);
        if self.reader.reader_mut().limit() == 0 {
            return Err(too_large(self.line()));
        }
        result.map_err(|error| stop_at(self.line(), explained(error)))
    }

    /// Walks an array or object, and returns whether it had a row with enough numbers for data.
    fn container(&mut self, is_member: bool) -> Result<bool> {
        self.reader.reader_mut().set_limit(limits::JSON_ROW_BYTES as u64);
        let is_object = self.json(JsonReader::peek)? == ValueType::Object;
        let mut row = Row::new(self.line(), Kind::Data, b',');
        self.json(if is_object { JsonReader::begin_object } else { JsonReader::begin_array })?;
        let (mut keys, mut wraps_data, mut size) = (Vec::new(), false, 0);
        while self.json(JsonReader::has_next)? {
            let key = is_object.then(|| self.json(JsonReader::next_name_owned)).transpose()?;
            let cell = match self.json(JsonReader::peek)? {
                ValueType::Array | ValueType::Object => {
                    wraps_data |= self.container(is_object)?;
                    continue;
                }
                ValueType::Number => self.json(JsonReader::next_number_as_string)?,
                ValueType::String => self.json(JsonReader::next_string)?,
                ValueType::Boolean => self.json(JsonReader::next_bool)?.to_string(),
                ValueType::Null => self.json(JsonReader::next_null).map(|()| String::new())?,
            };
            size += cell.len() + key.as_ref().map_or(0, String::len) + VALUE_OVERHEAD;
            if size > limits::JSON_ROW_BYTES {
                return Err(too_large(row.line));
            }
            row.push(&cell);
            keys.extend(key);
        }
        self.json(if is_object { JsonReader::end_object } else { JsonReader::end_array })?;
        // An array of three with two numbers is a triple that lost a side.
        let has_numbers =
            digit_runs(row.text()) >= if row.len() == 3 && !is_object { 2 } else { 3 };
        if is_member && (is_object || !has_numbers) || is_object && wraps_data {
            row.kind = Kind::Incidental;
        }
        row.keys = is_object.then_some(keys);
        if row.len() > 0 || is_object && !wraps_data {
            self.rows.take(&row)?;
        }
        Ok(wraps_data || has_numbers)
    }
}
