//! The triples in a file: which lines are titles, headers and data.

pub mod alone;
pub mod columns;
pub mod tokeniser;

use std::io::Read;

use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::choose::alone::{
    Header, among, digit_runs, has_triple, holds_a_triple, other_triple,
};
use crate::formats::read::choose::columns::Selection;
use crate::formats::read::choose::tokeniser::numerals;
use crate::formats::read::cut::json::JsonRow;
use crate::formats::read::cut::plain::{self as cells, Cells, SPACE, Splitter};
use crate::formats::read::cut::{self as entries, Entry, Sink, Stop};
use crate::formats::read::numeral::Numeral;
use crate::math::triple::Triple;

/// Lines above the first triple that are held back, in case a header shows them to be a title.
const MOST_TITLE_LINES: usize = 20;

/// What a line turned out to be.
pub enum Finding {
    Triple(Triple),
    Fault(Error),
    /// A line with numbers that was passed over, as a "title" or a "comment".
    Skipped(&'static str),
    /// A triple that stands beside the line's own, as in a remark or in other columns.
    Aside(Triple),
    /// No more input is ready just now.
    Pause,
}

/// Reports each triple and each bad line of the input, in order, with its line number.
pub fn read<E>(
    input: impl Read,
    selection: Option<&Selection>,
    report: impl FnMut(u64, Finding) -> std::result::Result<(), E>,
) -> std::result::Result<(), Stop<E>> {
    let header =
        selection.and_then(Selection::positions).map(|sides| Header { sides, shape: None });
    let (splitter, held, titles) = (Splitter::default(), Some(Vec::new()), Vec::new());
    let mut reader =
        Reader { selection, report, splitter, header, held, titles, comments: Vec::new() };
    entries::read(input, &mut reader)?;
    reader.end_titles(false)
}

/// A line above the first triple, and what is wrong with it if it is not a title.
struct Held {
    line: u64,
    fault: Error,
    has_digits: bool,
    /// Whether it reads as a title even with no header below.
    is_prose: bool,
}

struct Reader<'a, F> {
    selection: Option<&'a Selection>,
    report: F,
    splitter: Splitter,
    header: Option<Header>,
    /// `None` once the data has begun.
    held: Option<Vec<Held>>,
    /// The lines held, which may come again at a page break.
    titles: Vec<Vec<String>>,
    /// The comments just read, while the data has not begun.
    comments: Vec<String>,
}

type Flow<T, E> = std::result::Result<T, Stop<E>>;

impl<E, F: FnMut(u64, Finding) -> std::result::Result<(), E>> Reader<'_, F> {
    fn report(&mut self, line: u64, finding: Finding) -> Flow<(), E> {
        (self.report)(line, finding).map_err(Stop::Sink)
    }

    /// Settles the lines held: titles if a header follows them, else mostly faults.
    fn end_titles(&mut self, at_header: bool) -> Flow<(), E> {
        for Held { line, fault, has_digits, is_prose } in self.held.take().unwrap_or_default() {
            if !at_header && !is_prose {
                self.report(line, Finding::Fault(fault))?;
            } else if has_digits {
                self.report(line, Finding::Skipped("title"))?;
            }
        }
        Ok(())
    }

    /// Makes the row the header, if it names the sides.
    fn adopt_header(&mut self, line: u64, row: &Cells) -> Flow<bool, E> {
        let by_position = self.header.is_some_and(|header| header.shape.is_none());
        let mut names: Vec<&str> = row.cells.iter().map(AsRef::as_ref).collect();
        if row.separator == SPACE {
            // "short side" is one column, though a space splits it.
            names.retain(|name| !columns::is_filler(name));
        }
        let chosen = columns::choose(&names, self.selection.filter(|_| !by_position));
        match chosen {
            _ if by_position => return Ok(!matches!(chosen, Ok(None))),
            Ok(None) => return Ok(false),
            Ok(Some(sides)) => {
                self.header = Some(Header { sides, shape: Some((row.separator, names.len())) })
            }
            Err(error) => return Err(Stop::Input(line, error)),
        }
        Ok(true)
    }

    /// Some programs write the header as a comment, and some call the first column "#".
    /// Such a line is the header if it has the shape of the row below it.
    fn adopt_comment(&mut self, line: u64, below: &Cells) -> Flow<(), E> {
        for comment in std::mem::take(&mut self.comments) {
            let row = self.splitter.split(&comment, None);
            if self.header.is_none()
                && row.cells.len() == below.cells.len()
                && self.adopt_header(line, &row)?
            {
                self.header
                    .iter_mut()
                    .for_each(|h| h.shape = Some((below.separator, row.cells.len())));
            }
        }
        Ok(())
    }

    /// Returns whether the row was data, good or bad.
    fn take_row(&mut self, line: u64, row: &Cells) -> Flow<bool, E> {
        let header = self.header.filter(|header| header.governs(row));
        let by_header = header.map(|header| header.triple(row));
        if let Some(Ok(triple)) = by_header {
            return self.deliver_row(line, row, vec![Ok(triple)]);
        }
        if let Some(triple) = self.header.and_then(|header| header.triple_after_index(row)) {
            return self.deliver_row(line, row, vec![Ok(triple)]);
        }
        let numerals = numerals(&row.cells, row.separator);
        let selection = self.selection.filter(|_| self.header.is_none());
        let found = by_header.map_or_else(|| among(&numerals, selection), |fault| vec![fault]);
        let [Err(fault)] = &found[..] else { return self.deliver_row(line, row, found) };

        let is_labelled = numerals.iter().filter(|numeral| numeral.label.is_some()).count() > 1;
        if !is_labelled && self.take_heading(line, row, &numerals, fault)? {
            return Ok(false);
        }
        // Columns named, and data with no such header above it: every line would fail alike.
        if selection.is_some() && self.held.is_some() && !is_labelled {
            return Err(Stop::Input(line, fault.clone()));
        }
        self.deliver(line, found)
    }

    /// Takes a row that gave no triple as a header or a title, if it can be either.
    fn take_heading(
        &mut self,
        line: u64,
        row: &Cells,
        numerals: &[Numeral],
        fault: &Error,
    ) -> Flow<bool, E> {
        let text: Vec<String> = row.cells.iter().map(|cell| columns::folded(cell)).collect();
        let has_words = text.iter().any(|cell| cell.contains(char::is_alphabetic));
        if !has_words || has_triple(&numerals.iter().collect::<Vec<_>>()) {
            return Ok(false);
        }
        if numerals.len() <= 3 && self.adopt_header(line, row)? {
            return self.end_titles(true).map(|()| true);
        }
        if self.titles.contains(&text) {
            return Ok(true);
        }
        let Some(held) = self.held.as_mut().filter(|held| held.len() < MOST_TITLE_LINES) else {
            return Ok(false);
        };
        // `NaN,4,5` is a triple with a spoilt side.
        let is_spoilt = row.cells.len() == 3 && numerals.len() == 2;
        let is_prose =
            text.concat().starts_with(char::is_alphabetic) && numerals.len() < 3 && !is_spoilt;
        held.push(Held { line, fault: fault.clone(), has_digits: digit_runs(row) > 0, is_prose });
        self.titles.extend(is_prose.then_some(text));
        Ok(true)
    }

    fn take_object(&mut self, line: u64, keys: &[String], object: &JsonRow) -> Flow<bool, E> {
        let row = object.cells();
        let chosen = columns::choose(keys, self.selection);
        let names_sides = !matches!(chosen, Ok(None));
        let found = match chosen {
            Ok(Some(sides)) => vec![Header { sides, shape: None }.triple(&row)],
            Ok(None) => among(&numerals(&row.cells, row.separator), self.selection),
            Err(error) => vec![Err(error)],
        };
        if object.is_incidental
            && found.iter().all(Result::is_err)
            && !names_sides
            && !holds_a_triple(&object.values.join(" "))
        {
            return Ok(false);
        }
        self.deliver_row(line, &row, found)
    }

    /// Delivers what a row gave, and names any other triple in it.
    fn deliver_row(&mut self, line: u64, row: &Cells, found: Vec<Result<Triple>>) -> Flow<bool, E> {
        // Whoever chose among a table's columns knows of the others.
        let has_brackets = || row.cells.iter().any(|cell| cell.starts_with(['(', '[', '{']));
        let is_chosen = self.selection.is_some() && !has_brackets();
        let aside = if is_chosen { None } else { other_triple(row, &found) };
        self.deliver(line, found)?;
        aside.map(|triple| self.report(line, Finding::Aside(triple))).transpose()?;
        Ok(true)
    }

    fn deliver(&mut self, line: u64, found: Vec<Result<Triple>>) -> Flow<bool, E> {
        self.end_titles(false)?;
        for triple in found {
            self.report(line, triple.map_or_else(Finding::Fault, Finding::Triple))?;
        }
        Ok(true)
    }
}

impl<E, F: FnMut(u64, Finding) -> std::result::Result<(), E>> Sink for Reader<'_, F> {
    type Error = E;

    fn take(&mut self, line: u64, entry: Entry<'_>) -> Flow<bool, E> {
        let separator = self.header.and_then(|header| Some(header.shape?.0));
        match entry {
            Entry::BrokenJson(cause) => {
                self.deliver(line, vec![Err(ErrorKind::Invalid.because(cause))])
            }
            Entry::Json(object @ JsonRow { keys: Some(keys), .. }) => {
                self.take_object(line, keys, object)
            }
            Entry::Json(array) => {
                let row = array.cells();
                let least = if row.cells.len() == 3 { 2 } else { 3 };
                if array.is_incidental && numerals(&row.cells, row.separator).len() < least {
                    return self.adopt_header(line, &row).map(|_| false);
                }
                self.take_row(line, &row)
            }
            Entry::Line(text) if cells::is_decoration(text) => Ok(false),
            Entry::Line(text) => {
                let Some(comment) = cells::comment(text) else {
                    let row = self.splitter.split(text, separator);
                    self.adopt_comment(line, &row)?;
                    return self.take_row(line, &row);
                };
                if holds_a_triple(comment) {
                    self.report(line, Finding::Skipped("comment"))?;
                } else if self.held.is_some() {
                    self.comments.extend([comment.to_owned(), format!("number {comment}")]);
                    self.comments.drain(..self.comments.len().saturating_sub(MOST_TITLE_LINES));
                }
                Ok(false)
            }
        }
    }

    fn pause(&mut self) -> Flow<(), E> {
        self.report(0, Finding::Pause)
    }
}
