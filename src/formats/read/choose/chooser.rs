//! Rows in, findings out. A row that is clear alone is answered at once; the others are held
//! until their neighbours explain them.

use super::alone::{Header, among, has_triple, other_triple};
use super::columns::{self, Selection};
use super::heading::{counts_up, has_words, is_prose};
use super::together::{Columns, Run, shape, triples_in};
use super::tokeniser::numerals;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::read::numeral::{Numeral, holds_a_triple, may_be_triple};
use crate::formats::read::row::{Kind, Row, Rows, SPACE, digit_runs, stop_at};
use crate::math::triple::{Triple, are_sides};
use crate::remedy::Remedy;

/// The bytes of text held back, as unclear rows and as comments, before they are settled anyway.
const MOST_HELD: usize = 1 << 16;
const MOST_COMMENTS: usize = 1 << 22;

/// The comments above the first row among which its header may be.
const HEADER_COMMENTS: usize = 10;

/// What a line turned out to be.
pub enum Finding {
    /// The sides of a triple, in any order.
    Sides([u64; 3]),
    Triple(Triple),
    Fault(Error),
    /// A line with numbers that was passed over, as a "title", a "remark" or a "comment".
    Skipped(&'static str),
    /// A triple that stands beside the line's own, as in a remark or in other columns.
    Aside(Triple),
    /// From this line on, the equation chose these columns.
    Chosen(String),
    /// From this line on, comments are read, as no triple stands outside them.
    InComments,
    /// No more input is ready just now.
    Pause,
}

/// Rows that wait, with what is known of them.
#[derive(Default)]
struct Held {
    rows: Vec<Row>,
    bytes: usize,
    run: Run,
}

/// Reports each triple and each bad line, in order, with its line number.
pub struct Chooser<'a, F> {
    selection: Option<&'a Selection>,
    report: F,
    header: Option<Header>,
    /// The columns last elected, and whether their table is still going on.
    elected: Option<(Columns, bool)>,
    held: Held,
    /// The comments so far, while no triple has been found. `None` once they are read as data.
    comments: Option<Held>,
    /// The shape of the last row that gave a triple, and whether no heading has come since.
    data: Option<(u8, usize)>,
    is_in_data: bool,
}

impl<F: FnMut(u64, Finding) -> Result<()>> Rows for Chooser<'_, F> {
    fn take(&mut self, row: &Row) -> Result<()> {
        match &row.kind {
            Kind::Broken(flaw) => {
                self.settle(true)?;
                (self.report)(row.line, Finding::Fault(flaw.clone()))
            }
            Kind::Comment if self.comments.is_some() => self.take_comment(row),
            _ => match self.plain_sides(row) {
                Some(sides) => (self.report)(row.line, Finding::Sides(sides)),
                None => self.take_row(row),
            },
        }
    }

    fn pause(&mut self) -> Result<()> {
        (self.report)(0, Finding::Pause)
    }
}

impl<'a, F: FnMut(u64, Finding) -> Result<()>> Chooser<'a, F> {
    pub fn new(selection: Option<&'a Selection>, report: F) -> Self {
        Self {
            selection,
            report,
            header: selection
                .and_then(Selection::positions)
                .map(|sides| Header { sides, shape: None }),
            elected: None,
            held: Held::default(),
            comments: Some(Held::default()),
            data: None,
            is_in_data: false,
        }
    }

    /// Reports on what is still held.
    pub fn finish(mut self) -> Result<()> {
        self.settle(false)?;
        if !self.has_triples() {
            self.read_comments()?;
        }
        self.settle(false)
    }

    fn has_triples(&self) -> bool {
        self.data.is_some()
    }

    /// The sides, in a row of plain numbers that is like the last and has nothing to remark on.
    #[inline]
    fn plain_sides(&self, row: &Row) -> Option<[u64; 3]> {
        if !self.is_in_data
            || self.data != Some(shape(row, row.len()))
            || !self.held.rows.is_empty()
            || row.keys.is_some()
        {
            return None;
        }
        let positions = match (self.header.filter(|header| header.governs(row)), &self.elected) {
            (Some(header), _) if header.shape.is_none_or(|(_, width)| width >= row.len()) => {
                header.sides
            }
            (None, _) if row.len() == 3 => [0, 1, 2],
            (None, Some((columns, true))) if Some(columns.shape) == self.data => {
                columns.slots.map(|(cell, place)| cell + place)
            }
            _ => return None,
        };
        let mut three = [0, row.word(0)?, row.word(1)?];
        for last in 2..row.len() {
            three = [three[1], three[2], row.word(last)?];
            if may_be_triple(three) && positions != [last - 2, last - 1, last] {
                return None;
            }
        }
        Some([row.word(positions[0])?, row.word(positions[1])?, row.word(positions[2])?])
            .filter(|&sides| are_sides(sides))
    }

    fn take_row(&mut self, row: &Row) -> Result<()> {
        let numerals = numerals(row);
        self.look_above(row, &numerals)?;
        let (found, is_decided) = self.read_alone(row, &numerals);
        let is_clear = found.iter().all(Result::is_ok);
        if !is_clear && self.take_heading(row, &numerals, is_decided)? {
            return Ok(());
        }
        // Columns named, and data with no such header above it: every line would fail alike.
        if let [Err(fault)] = &found[..]
            && self.selection.is_some()
            && !(is_decided || self.has_triples() || has_words(row))
        {
            return Err(stop_at(row.line, fault.clone()));
        }
        let is_open = !is_decided && (!is_clear || !self.held.rows.is_empty());
        if is_open && self.held.run.is_completed_by(&numerals) {
            self.held.run.extend(row.line, &numerals);
            let triples = std::mem::take(&mut self.held).run.take(true);
            return self.deliver_run(triples, shape(row, row.len()));
        }
        let is_like_held =
            |held: &Row| row.len() > 3 && row.separator != SPACE && shape(held, 0) == shape(row, 0);
        let may_be_title =
            !self.has_triples() && (has_words(row) || counts_up(&numerals).is_some());
        let waits = match is_clear {
            true => is_open && self.held.rows.last().is_some_and(is_like_held),
            false => may_be_title || is_open && (numerals.len() != 3 || !self.held.rows.is_empty()),
        };
        if waits || may_be_title && self.held.rows.is_empty() && counts_up(&numerals).is_some() {
            self.held.run.extend(row.line, &numerals);
            self.held.rows.push(row.clone());
            self.held.bytes += row.text().len();
            return if self.held.bytes > MOST_HELD { self.make_room() } else { Ok(()) };
        }
        self.settle(true)?;
        self.deliver(row, found)
    }

    /// What the row gives, and whether its columns were known beforehand.
    fn read_alone(&self, row: &Row, numerals: &[Numeral]) -> (Vec<Result<Triple>>, bool) {
        let keyed =
            row.keys.as_ref().and_then(|keys| columns::choose(keys, self.selection).transpose());
        let header = self.header.filter(|_| row.keys.is_none());
        let triple = match (keyed, header, &self.elected) {
            (Some(sides), ..) => sides.and_then(|sides| Header { sides, shape: None }.triple(row)),
            (_, Some(header), _) if header.governs(row) => {
                header.triple(row).or_else(|fault| header.triple_after_index(row).ok_or(fault))
            }
            (_, _, Some((columns, true))) if columns.shape == shape(row, numerals.len()) => {
                columns.triple(numerals)
            }
            _ => match header.and_then(|header| header.triple_after_index(row)) {
                Some(triple) => Ok(triple),
                None => {
                    return (among(numerals, self.selection.filter(|_| header.is_none())), false);
                }
            },
        };
        (vec![triple], true)
    }

    /// Settles what only the row below can: whether a comment or a row of counts is its header.
    fn look_above(&mut self, below: &Row, numbers: &[Numeral]) -> Result<()> {
        if let [counts] = &self.held.rows[..]
            && counts_up(&numerals(counts)).is_some()
            && numerals(counts).len() < numbers.len()
        {
            self.held = Held::default();
        }
        let comments =
            self.comments.as_ref().filter(|_| !self.has_triples() && self.header.is_none());
        let comments = comments.map_or(&[][..], |comments| &comments.rows);
        for comment in comments.iter().rev().take(HEADER_COMMENTS).cloned().collect::<Vec<_>>() {
            // Some call the first column "#".
            let missing = below.len().checked_sub(comment.len()).filter(|&missing| missing <= 1);
            let Some(missing) = missing.filter(|_| self.header.is_none()) else { continue };
            let names = std::iter::repeat_n("number", missing).chain(comment.cells());
            self.adopt_header(&Row::new(comment.line, Kind::Data, below.separator).with(names))?;
            self.header.take_if(|header| missing > 0 && header.triple(below).is_err());
        }
        Ok(())
    }

    /// Passes over a row that gave no triple, if it is no data.
    fn take_heading(&mut self, row: &Row, numbers: &[Numeral], is_decided: bool) -> Result<bool> {
        let has_no_triple =
            |numerals: &[Numeral]| !has_triple(&numerals.iter().collect::<Vec<_>>());
        if !has_no_triple(numbers) {
            return Ok(false);
        }
        let is_labelled = numbers.iter().filter(|numeral| numeral.label.is_some()).count() > 1;
        let may_be_header =
            has_words(row) && numbers.len() <= 3 && !is_labelled && row.keys.is_none();
        let before = self.header;
        if may_be_header && self.adopt_header(row)? {
            // What stands above the first header is its title, and what stands above a later one data.
            let header = std::mem::replace(&mut self.header, before);
            let is_title = |row: &Row| has_no_triple(&numerals(row)) && has_words(row);
            if !self.has_triples() && self.held.rows.iter().all(is_title) {
                std::mem::take(&mut self.held)
                    .rows
                    .iter()
                    .try_for_each(|title| self.skip(title))?;
            }
            self.settle(false)?;
            self.header = header;
        } else if row.kind == Kind::Incidental {
            let is_in_brackets = numbers
                .chunk_by(|a, b| a.group == b.group)
                .any(|run| run.len() == 3 && run[0].group.is_some());
            return Ok(!(is_decided && row.keys.is_some() || is_in_brackets && row.keys.is_none()));
        } else if is_prose(row, numbers, self.data) {
            // It may stand among the lines of a title.
            if self.has_triples() || !self.held.rows.iter().all(has_words) {
                self.settle(false)?;
            }
            self.skip(row)?;
        } else {
            return Ok(false);
        }
        self.is_in_data = false;
        self.elected.iter_mut().for_each(|(_, goes_on)| *goes_on = false);
        Ok(true)
    }

    /// Makes the row the header, if it names the sides.
    fn adopt_header(&mut self, row: &Row) -> Result<bool> {
        let by_position = self.header.is_some_and(|header| header.shape.is_none());
        // "short side" is one column, though a space splits it.
        let names: Vec<_> = row
            .cells()
            .filter(|name| row.separator != SPACE || !columns::is_filler(name))
            .collect();
        let chosen = columns::choose(&names, self.selection.filter(|_| !by_position));
        if by_position {
            return Ok(!matches!(chosen, Ok(None)));
        }
        let sides = chosen.map_err(|error| stop_at(row.line, error))?;
        self.header = sides
            .map(|sides| Header { sides, shape: Some((row.separator, names.len())) })
            .or(self.header);
        Ok(sides.is_some())
    }

    /// Lets go of the rows held, in a run or a table that goes on.
    fn make_room(&mut self) -> Result<()> {
        let Some(last) = self.held.rows.last().filter(|_| self.held.run.is_sound()) else {
            return self.settle(false);
        };
        let (data, triples) = (shape(last, last.len()), self.held.run.take(false));
        self.held.rows.drain(..self.held.rows.len() - 1);
        self.held.bytes = 0;
        self.held.run.is_under_way = true;
        self.deliver_run(triples, data)
    }

    /// Reads the rows held: as a run, as a table, or else each alone.
    fn settle(&mut self, is_before_data: bool) -> Result<()> {
        let Held { rows, mut run, .. } = std::mem::take(&mut self.held);
        let Some(first) = rows.first() else { return Ok(()) };
        let is_wide = |row: &&Row| {
            let numerals = numerals(row);
            numerals.len() > 3
                && matches!(self.read_alone(row, &numerals), (found, false) if found.len() == 1)
        };
        let wide: Vec<_> = rows.iter().filter(is_wide).collect();
        // One wide row among narrow ones is a spoilt row, and no table.
        let is_table = !run.is_sound() && (wide.len() > 1 || !self.is_in_data && !is_before_data);
        let elected = is_table
            .then(|| Columns::elect(&wide))
            .transpose()
            .map_err(|error| stop_at(wide[0].line, error))?
            .flatten();
        match elected {
            None if run.is_likely() && self.selection.is_none() => {
                return self.deliver_run(run.take(true), shape(first, first.len()));
            }
            None => {}
            Some(ref columns) => {
                let before = self.elected.replace((columns.clone(), true));
                if before.is_none_or(|(before, _)| before.name != columns.name) {
                    (self.report)(wide[0].line, Finding::Chosen(columns.name.clone()))?;
                }
            }
        }
        for row in &rows {
            let numerals = numerals(row);
            let found = match (self.read_alone(row, &numerals), &elected) {
                ((found, false), _)
                    if found.len() > 1 || found[0].is_ok() || numerals.len() <= 3 =>
                {
                    found
                }
                (_, Some(columns)) => vec![columns.triple(&numerals)],
                ((found, true), None) => found,
                ((mut found, false), None) => {
                    vec![found.remove(0).map_err(|fault| unexplained(row, &numerals, fault))]
                }
            };
            let is_labels =
                counts_up(&numerals).is_some_and(|first| first == 0 || numerals.len() > 3);
            if !(is_labels && !self.is_in_data && found[0].is_err()) {
                self.deliver(row, found)?;
            }
        }
        Ok(())
    }

    fn take_comment(&mut self, row: &Row) -> Result<()> {
        let has_triples = self.has_triples();
        match &mut self.comments {
            Some(comments) if !has_triples => {
                comments.rows.push(row.clone());
                comments.bytes += row.text().len();
                if comments.bytes > MOST_COMMENTS { self.read_comments() } else { Ok(()) }
            }
            _ if holds_a_triple(row.text()) => (self.report)(row.line, Finding::Skipped("comment")),
            _ => Ok(()),
        }
    }

    /// Takes the comments for data, if any of them holds a triple.
    fn read_comments(&mut self) -> Result<()> {
        let comments = self.comments.replace(Held::default()).unwrap_or_default().rows;
        let holds_sides = |row: &&Row| holds_a_triple(row.text()) || !triples_in(row).is_empty();
        let Some(first) = comments.iter().find(holds_sides) else { return Ok(()) };
        self.comments = None;
        (self.report)(first.line, Finding::InComments)?;
        comments.iter().try_for_each(|row| self.take(row))
    }

    fn skip(&mut self, row: &Row) -> Result<()> {
        let what = if self.has_triples() { "remark" } else { "title" };
        if digit_runs(row.text()) > 0 {
            (self.report)(row.line, Finding::Skipped(what))
        } else {
            Ok(())
        }
    }

    /// Delivers what a row gave, and names any other triple in it.
    fn deliver(&mut self, row: &Row, found: Vec<Result<Triple>>) -> Result<()> {
        let aside = found.iter().any(Result::is_ok).then(|| other_triple(row, &found)).flatten();
        self.deliver_run(
            found.into_iter().map(|triple| (row.line, triple)),
            shape(row, row.len()),
        )?;
        aside.map_or(Ok(()), |triple| (self.report)(row.line, Finding::Aside(triple)))
    }

    fn deliver_run(
        &mut self,
        found: impl IntoIterator<Item = (u64, Result<Triple>)>,
        shape: (u8, usize),
    ) -> Result<()> {
        for (line, triple) in found {
            if triple.is_ok() {
                (self.data, self.is_in_data) = (Some(shape), true);
                let comments = self.comments.as_mut().map(std::mem::take).unwrap_or_default();
                comments.rows.iter().try_for_each(|comment| self.take_comment(comment))?;
            }
            (self.report)(line, triple.map_or_else(Finding::Fault, Finding::Triple))?;
        }
        Ok(())
    }
}

/// What to say of a wide row that no table explains.
fn unexplained(row: &Row, numerals: &[Numeral], fault: Error) -> Error {
    if fault.remedy() != Some(Remedy::JustThree) || !triples_in(row).is_empty() {
        return fault;
    }
    let count = numerals.len();
    ErrorKind::NotATriple
        .because(format!("no three of its {count} numbers are a Pythagorean triple"))
}
