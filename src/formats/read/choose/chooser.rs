//! The order of the readings. A row that is clear alone is answered at once. The others gather in
//! a block until an unlike row ends it, and all that they give goes to the classifier.

use super::alone::{Found, is_clear, is_new, labelled, loose, threes, written};
use super::block::{Block, Columns, Sequel, triples_in};
use super::classifier::{Classifier, Finding};
use super::columns::{self, Selection};
use super::features::{Features, is_total};
use super::header::{Header, in_cells};
use super::record::{LabelledLine, Records};
use super::tokeniser::numerals;
use crate::error::{ErrorKind, Result};
use crate::formats::read::numeral::{Numeral, holds_a_triple, may_be_triple, triples_in_text};
use crate::formats::read::row::{Kind, Row, Rows, digit_runs, stop_at};
use crate::math::triple::are_sides;
use crate::remedy::Remedy;

/// The bytes of comments held back before they are read, if no triple has stood outside them.
const MOST_COMMENTS: usize = 1 << 22;

/// Reports each triple and each bad line, in order, with its line number.
pub struct Chooser<'a, F> {
    selection: Option<&'a Selection>,
    /// The same, if it needs no header.
    positions: Option<[usize; 3]>,
    classifier: Classifier<F>,
    header: Option<Header>,
    /// The columns that a block chose, until their table ends.
    inferred: Option<Columns>,
    records: Records,
    block: Block,
    /// The comments before the first triple, and their bytes. `None` once they are read as data.
    comments: Option<(Vec<Row>, usize)>,
    /// The separator and width of the last row, if it was clear, and where such rows have sides.
    shortcut: Option<(u8, usize, [usize; 3])>,
}

/// What one row gives by itself.
struct Reading {
    found: Found,
    /// Whether the columns of its sides were known, so that no block may read it otherwise.
    is_final: bool,
}

impl Reading {
    fn by_columns(found: Found) -> Self {
        Self { found, is_final: true }
    }

    fn provisional(found: Found) -> Self {
        Self { found, is_final: false }
    }

    /// Whether it failed, but may succeed with the rows below, as part of a run or of a table.
    /// No other row can help one that has just three numbers, and no cell to spare.
    fn may_succeed_in_a_block(&self, features: &Features) -> bool {
        if self.is_final || is_clear(&self.found) {
            return false;
        }
        let (_, width) = features.shape;
        let is_just_three = features.numbers == 3 && width == 3;
        features.numbers > 3 || features.is_probably_data && !is_just_three
    }
}

/// What stands below a block that ends.
#[derive(PartialEq, Eq)]
enum Below {
    /// A row that is data by itself.
    Data,
    /// Any other row, or none that is known.
    Other,
}

impl<F: FnMut(u64, Finding) -> Result<()>> Rows for Chooser<'_, F> {
    fn take(&mut self, row: &Row) -> Result<()> {
        if row.kind == Kind::Comment && self.comments.is_some() {
            return self.take_comment(row);
        }
        if self.records.is_empty()
            && let Some(sides) = self.plain_sides(row)
        {
            return (self.classifier.report)(row.line, Finding::Sides(sides));
        }
        if let Some(side) = LabelledLine::of(row) {
            return self.records.push(side).iter().try_for_each(|ready| self.take_row(ready));
        }
        self.end_record()?;
        self.take_row(row)
    }

    fn pause(&mut self) -> Result<()> {
        (self.classifier.report)(0, Finding::Pause)
    }
}

impl<'a, F: FnMut(u64, Finding) -> Result<()>> Chooser<'a, F> {
    pub fn new(selection: Option<&'a Selection>, report: F) -> Self {
        let (positions, classifier) =
            (selection.and_then(Selection::positions), Classifier::new(report));
        let (header, inferred, records, block, shortcut) = Default::default();
        let comments = Some((Vec::new(), 0));
        Self {
            selection,
            positions,
            classifier,
            header,
            inferred,
            records,
            block,
            comments,
            shortcut,
        }
    }

    /// Reports on what is still held. With no triple anywhere, what is probably data is a fault.
    pub fn finish(mut self) -> Result<()> {
        self.end_record()?;
        self.flush_block(Below::Other)?;
        self.read_comments()?;
        self.end_record()?;
        self.flush_block(Below::Other)?;
        self.classifier.decide(None, !self.classifier.has_triples)
    }

    fn end_record(&mut self) -> Result<()> {
        self.records.end().iter().try_for_each(|ready| self.take_row(ready))
    }

    /// Tries the first five rules of docs/input-files.md on one row. The sixth is [`Block::read`].
    fn read(&mut self, row: &Row, numerals: &[Numeral], features: &Features) -> Result<Reading> {
        let written = written(numerals);
        let is_written = written.iter().flatten().any(Result::is_ok);
        let by_keys = |keys: &[_]| columns::choose(keys, self.selection).transpose();
        // Rules 1 and 2: the columns that the user, the keys or a header name.
        let named = match (self.positions, &row.keys, &mut self.header) {
            (Some(sides), ..) => Some(in_cells(row, sides)),
            (_, Some(keys), _) => by_keys(keys).map(|sides| in_cells(row, sides?)),
            (.., Some(header)) => header.read(row, is_written)?,
            _ => None,
        };
        if let Some(triple) = named {
            return Ok(Reading::by_columns(vec![triple]));
        }
        let selection = self.selection.filter(|_| self.header.is_none() || row.keys.is_some());
        let inferred = self.inferred.as_ref().filter(|it| it.shape == features.shape);
        let plain = || loose(numerals);
        Ok(match (labelled(numerals, selection), written, inferred) {
            // Rule 2 again: labels, as in a=3 b=4 c=5.
            (Some(found), ..) if is_clear(&found) || selection.is_some() => {
                Reading::by_columns(found)
            }
            // Rule 3: a triple written as one thing.
            (None, Some(found), _) if is_written => Reading::provisional(found),
            // Rule 4: the columns that a block above was found to have.
            (.., Some(columns)) => Reading::by_columns(vec![columns.triple(numerals)]),
            // Labels that gave no triple are kept for their error.
            (Some(failed), ..) => Reading::provisional(failed),
            // Rule 5: all the numbers.
            (_, failed, _) => {
                Reading::provisional(threes(numerals).or(failed).unwrap_or_else(plain))
            }
        })
    }

    /// Where [`Self::read`] would find the sides, if this row were plain numbers.
    fn plain_positions(&self, row: &Row) -> Option<[usize; 3]> {
        let inferred = self.inferred.as_ref().filter(|it| it.shape == (row.separator, row.len()));
        (self.positions.or_else(|| self.header.as_ref()?.sides_in(row)))
            .or(inferred.map(|columns| columns.slots.map(|(cell, place)| cell + place)))
            .or((row.len() == 3).then_some([0, 1, 2]))
    }

    /// The sides, in a row of plain numbers that is like the last and holds no other triple.
    #[inline]
    fn plain_sides(&self, row: &Row) -> Option<[u64; 3]> {
        let (.., at) = self.shortcut.filter(|it| (it.0, it.1) == (row.separator, row.len()))?;
        let mut three = [0, row.word(0)?, row.word(1)?];
        for last in 2..row.len() {
            three = [three[1], three[2], row.word(last)?];
            if may_be_triple(three) && at != [last - 2, last - 1, last] {
                return None;
            }
        }
        let sides = [row.word(at[0])?, row.word(at[1])?, row.word(at[2])?];
        (row.keys.is_none() && are_sides(sides)).then_some(sides)
    }

    /// Sets aside what is known to be no data, and reads the rest.
    fn take_row(&mut self, row: &Row) -> Result<()> {
        let numerals = &numerals(row)[..];
        self.shortcut = None;
        if !self.classifier.is_in_data {
            self.inferred = None;
            self.header.iter_mut().for_each(|header| header.is_proven &= self.selection.is_some());
        }
        let mut features = Features::of_data(row, numerals);
        if let Kind::Broken(flaw) = &row.kind {
            self.flush_block(Below::Data)?;
            return self.classifier.take(row.line, features, Err(flaw.clone()));
        }
        let reading = self.read(row, numerals, &features)?;
        let gave_nothing = reading.found.iter().all(Result::is_err);
        let is_below_data = self.classifier.has_triples || !self.block.rows.is_empty();
        if is_below_data && features.numbers > 0 && is_total(row, gave_nothing) {
            self.flush_block(Below::Other)?;
            return (self.classifier.report)(row.line, Finding::Skipped("total"));
        } else if gave_nothing {
            features = features.in_detail(row, numerals, reading.is_final);
            let selection = self.selection.filter(|_| self.positions.is_none());
            if let Some(header) =
                features.may_be_header.then(|| Header::new(row, selection)).flatten()
            {
                self.flush_block(Below::Other)?;
                self.header = Some(header);
                return self.classifier.start_afresh();
            } else if features.is_incidental {
                self.classifier.is_in_data = false;
                return Ok(());
            }
        }
        // Columns named, and data with no such header above it: every line would fail alike.
        if let [Err(fault)] = &reading.found[..]
            && fault.remedy() == Some(Remedy::CheckColumns)
            && !(self.classifier.has_triples || features.has_words())
        {
            return Err(stop_at(row.line, fault.clone()));
        }
        self.gather(row, features, reading)
    }

    /// Answers the row at once, or holds it in the block until the rows below show how to read it.
    /// Findings keep the order of the file, so the block is flushed before any later row is answered.
    fn gather(&mut self, row: &Row, mut features: Features, reading: Reading) -> Result<()> {
        if let Some(line) = self.block.heading_above(&features) {
            self.block = Block::default();
            self.classifier.start_afresh()?;
            (self.classifier.report)(line, Finding::Skipped("heading"))?;
        }

        // The row may belong to the block above it.
        if !reading.is_final {
            if let Some(run) = self.block.run_completed_by(row, &features) {
                self.block.push(row.clone(), features, Found::new());
                self.block.read_as(run);
                return self.flush_block(Below::Other);
            }
            if self.block.admits(&features, &reading.found) {
                features.counts_from = None;
                return self.hold(row, features, reading.found);
            }
        }

        // It does not, so that block ends here, and the row may start another.
        self.flush_block(if is_clear(&reading.found) { Below::Data } else { Below::Other })?;
        let is_under_header = reading.is_final && self.header.is_some();
        if self.classifier.is_in_data || is_under_header {
            // Within a table, 1 2 3 4 5 is data, and does not number the columns.
            features.counts_from = None;
        }
        let may_be_heading = features.counts_from.is_some();
        if may_be_heading || reading.may_succeed_in_a_block(&features) {
            self.hold(row, features, reading.found)
        } else {
            self.answer(row, features, reading.found)
        }
    }

    /// Adds the row to the block.
    fn hold(&mut self, row: &Row, features: Features, found: Found) -> Result<()> {
        self.block.push(row.clone(), features, found);
        if self.block.is_full() { self.flush_block(Below::Other) } else { Ok(()) }
    }

    /// Gives a row that needs no block. If it is clear, the like rows below take the shortcut.
    fn answer(&mut self, row: &Row, features: Features, found: Found) -> Result<()> {
        let sides = if is_clear(&found) { self.plain_positions(row) } else { None };
        self.shortcut = sides.map(|sides| (row.separator, row.len(), sides));
        self.give(row, features, found)
    }

    /// Gives the best reading of the block, and empties it.
    fn flush_block(&mut self, below: Below) -> Result<()> {
        let Some(&(Row { line, .. }, features, _)) = self.block.rows.first() else { return Ok(()) };
        let is_after_data = self.classifier.is_in_data && self.classifier.has_triples;
        let leftover = match self.block.read(below == Below::Data || is_after_data)? {
            Sequel::Nothing => None,
            Sequel::Leftover(row) => Some(row),
            Sequel::Table(columns) => {
                self.classifier.decide(Some(&features), false)?;
                (self.classifier.report)(line, Finding::Chosen(columns.name.clone()))?;
                self.inferred = Some(columns);
                None
            }
        };
        let rows = std::mem::take(&mut self.block).rows;
        rows.into_iter().try_for_each(|(row, features, found)| self.give(&row, features, found))?;
        leftover.map_or(Ok(()), |row| self.take_row(&row))
    }

    /// Reports what a row gave, and names each other triple in it.
    fn give(&mut self, row: &Row, mut features: Features, mut found: Found) -> Result<()> {
        let (mut asides, count) = (Vec::new(), features.numbers);
        if found.iter().any(Result::is_ok) {
            features.is_surely_data = true;
            let comments = self.comments.as_mut().map(std::mem::take).unwrap_or_default().0;
            comments.iter().try_for_each(|comment| self.skip_comment(comment))?;
            if digit_runs(row.text()) >= 3 * found.len() + 3 {
                asides = triples_in_text(row.text());
                asides.retain(|other| is_new(other, &found));
                asides.dedup();
            }
        } else if let [Err(fault)] = &mut found[..]
            && fault.remedy() == Some(Remedy::JustThree)
            && triples_in(row).is_some_and(|triples| triples.is_empty())
        {
            let cause = format!("no three of its {count} numbers are a Pythagorean triple");
            *fault = ErrorKind::NotATriple.because(cause);
        }
        found
            .into_iter()
            .try_for_each(|triple| self.classifier.take(row.line, features, triple))?;
        asides.into_iter().try_for_each(|it| (self.classifier.report)(row.line, Finding::Aside(it)))
    }

    fn take_comment(&mut self, row: &Row) -> Result<()> {
        let held = self.comments.as_mut().filter(|_| !self.classifier.has_triples);
        let Some((comments, bytes)) = held else { return self.skip_comment(row) };
        comments.push(row.clone());
        *bytes += row.text().len();
        if digit_runs(row.text()) < 3 && self.header.as_ref().is_none_or(|it| it.is_comment) {
            self.header = Header::new(row, self.selection).or(self.header.take());
        }
        if *bytes > MOST_COMMENTS { self.read_comments() } else { Ok(()) }
    }

    fn skip_comment(&mut self, row: &Row) -> Result<()> {
        let notice = holds_a_triple(row.text()).then_some(Finding::Skipped("comment"));
        notice.map_or(Ok(()), |notice| (self.classifier.report)(row.line, notice))
    }

    /// Takes the comments that are held for data, if any of them holds a triple.
    fn read_comments(&mut self) -> Result<()> {
        let comments = self.comments.as_mut().map(std::mem::take).unwrap_or_default().0;
        let holds_sides = |row: &&Row| {
            holds_a_triple(row.text()) || triples_in(row).is_some_and(|triples| !triples.is_empty())
        };
        let Some(first) = comments.iter().find(holds_sides) else { return Ok(()) };
        self.comments = None;
        self.classifier.start_afresh()?;
        (self.classifier.report)(first.line, Finding::InComments)?;
        comments.iter().try_for_each(|row| self.take(row))
    }
}
