//! A file as a stream of entries: lines of text, and rows of JSON.

pub mod json;
pub mod plain;

use std::io::{self, Read};

use crate::error::{Error, ErrorKind};
use crate::formats::read::cut::json::JsonRow;
use crate::formats::read::decode::text::Text;
use crate::limits;

/// A quoted CSV cell may run over this many lines. A quote left open longer is just a character.
const MOST_QUOTED_LINES: usize = 50;

pub enum Entry<'a> {
    /// A line that is not blank, or several that share a quoted cell.
    Line(&'a str),
    Json(&'a JsonRow),
    /// A line of JSON Lines that does not parse, and why.
    BrokenJson(String),
}

/// Why reading stopped.
#[derive(Debug)]
pub enum Stop<E> {
    /// The input cannot be read on from this line.
    Input(u64, Error),
    /// The sink failed.
    Sink(E),
}

impl<E> Stop<E> {
    pub fn unreadable(line: u64, error: &io::Error) -> Self {
        Self::Input(line, ErrorKind::Io.because(error.to_string()))
    }
}

/// Receives a file's entries.
pub trait Sink {
    type Error;

    /// Takes an entry that starts on `line`, and returns whether it held data.
    fn take(&mut self, line: u64, entry: Entry<'_>) -> Result<bool, Stop<Self::Error>>;

    /// Called before waiting for more input.
    fn pause(&mut self) -> Result<(), Stop<Self::Error>> {
        Ok(())
    }
}

/// Gives every entry of the input to the sink, in order, holding only one at a time.
pub fn read<S: Sink>(input: impl Read, sink: &mut S) -> Result<(), Stop<S::Error>> {
    let mut text = Text::new(input);
    let mut has_data = false;
    loop {
        let line = text.line;
        let unreadable = |error| Stop::unreadable(line, &error);
        if text.ahead().is_empty() {
            sink.pause()?;
        }
        let Some(mut end) = text.line_end(0).map_err(unreadable)? else { return Ok(()) };
        let is_json = json::starts_here(&mut text, end).map_err(unreadable)?;
        if end > limits::LINE_BYTES {
            if is_json || text.ahead().trim_start().starts_with('[') {
                return json::read_document(text, line, sink);
            }
            return Err(Stop::Input(
                line,
                ErrorKind::Limit.because(
                    "the line is longer than the limit of 1 MiB; put each triple on its own line",
                ),
            ));
        }
        // A line of a list may end in a comma.
        let as_json = text.ahead()[..end].trim_end().trim_end_matches(',');
        match is_json.then(|| json::flaw(as_json, line)).transpose()? {
            Some(None) => {
                json::read_document(as_json.as_bytes(), line, sink)?;
                has_data = true;
            }
            Some(Some(flaw))
                if flaw.is_unfinished
                    && !has_data
                    && goes_on(&mut text, end).map_err(unreadable)? =>
            {
                return json::read_document(text, line, sink);
            }
            Some(Some(flaw)) if opens_objects(text.ahead()) => {
                sink.take(line, Entry::BrokenJson(flaw.cause))?;
            }
            // Square brackets are common in plain text too.
            _ => {
                end = end_of_quoted(&mut text, end).map_err(unreadable)?;
                let content = &text.ahead()[..end];
                has_data |= !content.trim().is_empty() && sink.take(line, Entry::Line(content))?;
            }
        }
        text.consume_to(end);
    }
}

/// Whether the text starts with an object, or with an array of them.
fn opens_objects(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).starts_with('{')
}

/// Whether unfinished JSON goes on below, rather than being a broken line of JSON Lines.
fn goes_on(text: &mut Text<impl Read>, end: usize) -> io::Result<bool> {
    text.line_end(end + 1)?;
    let (line, rest) = text.ahead().split_at(end);
    let opens_object = |text: &str| text.trim_start().starts_with('{');
    Ok(!(opens_object(line) && opens_object(rest)) || line.contains('['))
}

/// The end of the entry: that of the line, or of a later one that closes a quoted cell it opens.
fn end_of_quoted(text: &mut Text<impl Read>, end: usize) -> io::Result<usize> {
    const SEPARATORS: [char; 3] = [',', ';', '\t'];
    let has_odd_quotes = |line: &str| line.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
    let line = &text.ahead()[..end];
    if !has_odd_quotes(line) {
        return Ok(end);
    }
    let undoubled = line.replace("\"\"", "");
    let before = undoubled.rsplit_once('"').map_or("", |(before, _)| before);
    if !before.is_empty() && !before.ends_with(SEPARATORS) {
        return Ok(end);
    }
    let mut last = end;
    for _ in 1..MOST_QUOTED_LINES {
        let Some(next) = text.line_end(last + 1)?.filter(|&next| next <= limits::LINE_BYTES) else {
            break;
        };
        let line = text.ahead()[last + 1..next].replace("\"\"", "");
        // A stray quote must not swallow the triples below it.
        if crate::formats::read::choose::alone::holds_a_triple(
            line.split('"').next().unwrap_or_default(),
        ) {
            break;
        }
        if let Some((_, after)) = line.split_once('"') {
            let closes = after.is_empty() || after.starts_with(SEPARATORS);
            if !closes {
                break;
            }
            if has_odd_quotes(&line) {
                return Ok(next);
            }
        }
        last = next;
    }
    Ok(end)
}
