//! JSON as a stream of rows. The plain values of each array or object make a row, at any depth.

use std::io::{self, Read};

use struson::reader::{
    JsonReader, JsonStreamReader, ReaderError, ReaderSettings, SyntaxErrorKind, ValueType,
};

use crate::error::ErrorKind;
use crate::formats::read::cut::plain::Cells;
use crate::formats::read::cut::{Entry, Sink, Stop};
use crate::formats::read::decode::text::Text;
use crate::limits;

/// How far past opening brackets to look for what they open.
const LOOK_AHEAD: usize = 4096;

/// What holding a value costs beyond its text, in bytes.
const VALUE_OVERHEAD: usize = 64;

/// The plain values of one array or object, numbers as they were written.
#[derive(Default)]
pub struct JsonRow {
    /// `None` for an array.
    pub keys: Option<Vec<String>>,
    pub values: Vec<String>,
    /// Whether this is an object's member, or an object around data, and so may be mere description.
    pub is_incidental: bool,
}

impl JsonRow {
    pub fn cells(&self) -> Cells<'_> {
        Cells {
            cells: self.values.iter().map(|value| value.trim().into()).collect(),
            separator: b',',
        }
    }
}

/// Whether the line ahead, ending at `end`, opens JSON. `[3, 4, 5]` alone is left to the tokeniser.
pub fn starts_here(text: &mut Text<impl Read>, end: usize) -> io::Result<bool> {
    if !text.ahead()[..end].trim_start().starts_with(['[', '{']) {
        return Ok(false);
    }
    let is_content = |c: char| !matches!(c, '[' | '{') && !c.is_whitespace();
    while !text.ahead().contains(is_content) && text.ahead().len() < LOOK_AHEAD && text.fill()? {}
    let ahead = text.ahead();
    let (opening, content) = ahead.split_at(ahead.find(is_content).unwrap_or(ahead.len()));
    let depth = opening.matches(['[', '{']).count();
    Ok(match (opening.trim_end().ends_with('{'), content.chars().next()) {
        _ if depth > limits::JSON_DEPTH as usize => true,
        (true, next) => next == Some('"'),
        (false, Some('"' | ']')) => true,
        (false, Some('0'..='9' | '-' | 'n')) => depth > 1 || opening.contains('\n'),
        _ => false,
    })
}

/// Why a line is not JSON.
pub struct Flaw {
    pub cause: String,
    /// Whether more text could mend it.
    pub is_unfinished: bool,
}

/// The flaw in a line, if it is not whole JSON.
pub fn flaw<E>(text: &str, line: u64) -> Result<Option<Flaw>, Stop<E>> {
    let mut reader = reader(text.as_bytes());
    let mut skip_all = || loop {
        reader.skip_value()?;
        if !reader.has_next()? {
            return Ok(());
        }
    };
    match skip_all() {
        Ok(()) => Ok(None),
        Err(ReaderError::SyntaxError(error)) => Ok(Some(Flaw {
            cause: syntax_complaint(error.kind),
            is_unfinished: error.kind == SyntaxErrorKind::IncompleteDocument,
        })),
        Err(error) => Err(stop(error, line)),
    }
}

/// Gives the sink every row of the JSON that starts on `first_line`.
pub fn read_document<S: Sink>(
    input: impl Read,
    first_line: u64,
    sink: &mut S,
) -> Result<(), Stop<S::Error>> {
    let mut walker = Walker { reader: reader(input), first_line, sink };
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

fn stop<E>(error: ReaderError, line: u64) -> Stop<E> {
    Stop::Input(line, match error {
        ReaderError::SyntaxError(error) => ErrorKind::Invalid.because(syntax_complaint(error.kind)),
        ReaderError::MaxNestingDepthExceeded { .. } => ErrorKind::Limit.because(format!(
            "the JSON is nested deeper than the limit of {} levels; give a flat list of triples",
            limits::JSON_DEPTH
        )),
        ReaderError::IoError { error, .. } => return Stop::unreadable(line, &error),
        _ => ErrorKind::Invalid.because("the JSON has a value outside any array or object"),
    })
}

fn too_large<E>(line: u64) -> Stop<E> {
    let remedy = "give each triple an array or object of its own";
    let limit = limits::JSON_ROW_BYTES >> 20;
    let message = format!("a JSON row is larger than the limit of {limit} MiB; {remedy}");
    Stop::Input(line, ErrorKind::Limit.because(message))
}

struct Walker<'a, R: Read, S> {
    /// Its allowance of bytes is renewed for each container, and so bounds one row.
    reader: JsonStreamReader<io::Take<R>>,
    first_line: u64,
    sink: &'a mut S,
}

impl<R: Read, S: Sink> Walker<'_, R, S> {
    fn line(&self) -> u64 {
        self.first_line + self.reader.current_position(false).line_pos.map_or(0, |at| at.line)
    }

    fn json<T>(
        &mut self,
        read: impl FnOnce(&mut JsonStreamReader<io::Take<R>>) -> Result<T, ReaderError>,
    ) -> Result<T, Stop<S::Error>> {
        let result = read(&mut self.reader);
        if self.reader.reader_mut().limit() == 0 {
            return Err(too_large(self.line()));
        }
        result.map_err(|error| stop(error, self.line()))
    }

    /// Walks an array or object, and returns whether the sink found data in it.
    fn container(&mut self, is_member: bool) -> Result<bool, Stop<S::Error>> {
        self.reader.reader_mut().set_limit(limits::JSON_ROW_BYTES as u64);
        let is_object = self.json(JsonReader::peek)? == ValueType::Object;
        let line = self.line();
        self.json(if is_object { JsonReader::begin_object } else { JsonReader::begin_array })?;
        let mut row = JsonRow { keys: is_object.then(Vec::new), ..JsonRow::default() };
        let (mut has_data, mut has_containers, mut size) = (false, false, 0);
        while self.json(JsonReader::has_next)? {
            let key = is_object.then(|| self.json(JsonReader::next_name_owned)).transpose()?;
            let cell = match self.json(JsonReader::peek)? {
                ValueType::Array | ValueType::Object => {
                    has_data |= self.container(is_object)?;
                    has_containers = true;
                    continue;
                }
                ValueType::Number => self.json(JsonReader::next_number_as_string)?,
                ValueType::String => self.json(JsonReader::next_string)?,
                ValueType::Boolean => self.json(JsonReader::next_bool)?.to_string(),
                ValueType::Null => self.json(JsonReader::next_null).map(|()| String::new())?,
            };
            size += cell.len() + key.as_ref().map_or(0, String::len) + VALUE_OVERHEAD;
            if size > limits::JSON_ROW_BYTES {
                return Err(too_large(line));
            }
            row.values.push(cell);
            row.keys.iter_mut().zip(key).for_each(|(keys, key)| keys.push(key));
        }
        self.json(if is_object { JsonReader::end_object } else { JsonReader::end_array })?;
        row.is_incidental = is_member || is_object && has_data;
        let is_only_a_wrapper = row.values.is_empty() && (!is_object || has_containers && has_data);
        Ok(!is_only_a_wrapper && self.sink.take(line, Entry::Json(&row))? || has_data)
    }
}
