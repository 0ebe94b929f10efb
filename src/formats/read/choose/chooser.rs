//! The order of the readings. A row that is clear alone is answered at once. The others gather in
//! a block until an unlike row ends it, and all that they give goes to the judge.

use super::alone::{Found, is_clear, is_new, labelled, loose, threes, written};
use super::block::{Block, Columns, triples_in};
use super::columns::{self, Selection};
use super::header::{Header, in_cells};
use super::judge::{Finding, Judge};
use super::look::{Look, is_total};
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
    judge: Judge<F>,
    header: Option<Header>,
    /// The columns that a block chose, until their table ends.
    elected: Option<Columns>,
    block: Block,
    /// The comments before the first triple, and their bytes. `None` once they are read as data.
    comments: Option<(Vec<Row>, usize)>,
    /// The separator and width of the last row, if it was clear, and where such rows have sides.
    shortcut: Option<(u8, usize, [usize; 3])>,
}

impl<F: FnMut(u64, Finding) -> Result<()>> Rows for Chooser<'_, F> {
    fn take(&mut self, row: &Row) -> Result<()> {
        if row.kind == Kind::Comment && self.comments.is_some() {
            return self.take_comment(row);
        }
        match self.plain_sides(row) {
            Some(sides) => (self.judge.report)(row.line, Finding::Sides(sides)),
            None => self.take_row(row),
        }
    }

    fn pause(&mut self) -> Result<()> {
        (self.judge.report)(0, Finding::Pause)
    }
}

impl<'a, F: FnMut(u64, Finding) -> Result<()>> Chooser<'a, F> {
    pub fn new(selection: Option<&'a Selection>, report: F) -> Self {
        let (positions, judge) = (selection.and_then(Selection::positions), Judge::new(report));
        let (header, elected, block, shortcut) = Default::default();
        let comments = Some((Vec::new(), 0));
        Self { selection, positions, judge, header, elected, block, comments, shortcut }
    }

    /// Reports on what is still held. With no triple anywhere, what is likely data is blamed.
    pub fn finish(mut self) -> Result<()> {
        self.settle(false)?;
        self.read_comments()?;
        self.settle(false)?;
        self.judge.decide(None, !self.judge.has_triples)
    }

    /// The order of precedence for one row. It is `true` if no block may read the row otherwise.
    fn read(&mut self, row: &Row, numerals: &[Numeral], look: &Look) -> Result<(Found, bool)> {
        let written = written(numerals);
        let is_written = written.iter().flatten().any(Result::is_ok);
        let by_keys = |keys: &[_]| columns::choose(keys, self.selection).transpose();
        let named = match (self.positions, &row.keys, &mut self.header) {
            (Some(sides), ..) => Some(in_cells(row, sides)),
            (_, Some(keys), _) => by_keys(keys).map(|sides| in_cells(row, sides?)),
            (.., Some(header)) => header.read(row, is_written)?,
            _ => None,
        };
        if let Some(triple) = named {
            return Ok((vec![triple], true));
        }
        let selection = self.selection.filter(|_| self.header.is_none() || row.keys.is_some());
        let elected = self.elected.as_ref().filter(|it| it.shape == look.shape);
        let plain = || loose(numerals);
        Ok(match (labelled(numerals, selection), written, elected) {
            (Some(found), ..) if is_clear(&found) || selection.is_some() => (found, true),
            (None, Some(found), _) if is_written => (found, false),
            (.., Some(columns)) => (vec![columns.triple(numerals)], true),
            (Some(spoilt), ..) => (spoilt, false),
            (_, spoilt, _) => (threes(numerals).or(spoilt).unwrap_or_else(plain), false),
        })
    }

    /// Where [`Self::read`] would find the sides, if this row were plain numbers.
    fn plain_positions(&self, row: &Row) -> Option<[usize; 3]> {
        let elected = self.elected.as_ref().filter(|it| it.shape == (row.separator, row.len()));
        (self.positions.or_else(|| self.header.as_ref()?.sides_in(row)))
            .or(elected.map(|columns| columns.slots.map(|(cell, place)| cell + place)))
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
        if !self.judge.is_in_data {
            self.elected = None;
            self.header.iter_mut().for_each(|header| header.is_proven &= self.selection.is_some());
        }
        let mut look = Look::of_data(row, numerals);
        if let Kind::Broken(flaw) = &row.kind {
            self.settle(true)?;
            return self.judge.take(row.line, look, Err(flaw.clone()));
        }
        let (found, is_final) = self.read(row, numerals, &look)?;
        let gave_nothing = found.iter().all(Result::is_err);
        let is_below_data = self.judge.has_triples || !self.block.rows.is_empty();
        if is_below_data && look.numbers > 0 && is_total(row, gave_nothing) {
            self.settle(false)?;
            return (self.judge.report)(row.line, Finding::Skipped("total"));
        } else if gave_nothing {
            look = look.closer(row, numerals, is_final);
            let selection = self.selection.filter(|_| self.positions.is_none());
            if let Some(header) = look.may_be_header.then(|| Header::new(row, selection)).flatten()
            {
                self.settle(false)?;
                self.header = Some(header);
                return self.judge.start_afresh();
            } else if look.is_incidental {
                self.judge.is_in_data = false;
                return Ok(());
            }
        }
        // Columns named, and data with no such header above it: every line would fail alike.
        if let [Err(fault)] = &found[..]
            && fault.remedy() == Some(Remedy::CheckColumns)
            && !(self.judge.has_triples || look.has_words())
        {
            return Err(stop_at(row.line, fault.clone()));
        }
        self.gather(row, look, found, is_final)
    }

    /// Adds the row to the block, or opens one with it, or else answers it at once.
    fn gather(&mut self, row: &Row, mut look: Look, found: Found, is_final: bool) -> Result<()> {
        if let Some(line) = self.block.drop_labels_above(&look) {
            self.judge.start_afresh()?;
            (self.judge.report)(line, Finding::Skipped("heading"))?;
        }
        if !is_final && self.block.is_completed_by(row, look) {
            return self.settle(false);
        }
        let joins = !is_final && self.block.admits(&look, &found);
        if !joins {
            self.settle(is_clear(&found))?;
        }
        look.counts_from
            .take_if(|_| joins || self.judge.is_in_data || is_final && self.header.is_some());
        // No other row can mend one that has just three numbers, and no cell to spare.
        let is_open = look.numbers > 3 || look.is_likely && (look.numbers, look.shape.1) != (3, 3);
        if joins || look.counts_from.is_some() || is_open && !is_final && !is_clear(&found) {
            self.block.push(row.clone(), look, found);
            return if self.block.is_full() { self.settle(false) } else { Ok(()) };
        }
        let plain = self.plain_positions(row).filter(|_| is_clear(&found));
        self.shortcut = plain.map(|sides| (row.separator, row.len(), sides));
        self.give(row, look, found)
    }

    /// Gives the best reading of the block.
    fn settle(&mut self, is_before_data: bool) -> Result<()> {
        let Some(&(Row { line, .. }, look, _)) = self.block.rows.first() else { return Ok(()) };
        let is_after_data = self.judge.is_in_data && self.judge.has_triples;
        let (table, leftover) = self.block.read(is_before_data || is_after_data)?;
        if let Some(columns) = table {
            self.judge.decide(Some(&look), false)?;
            (self.judge.report)(line, Finding::Chosen(columns.name.clone()))?;
            self.elected = Some(columns);
        }
        let rows = std::mem::take(&mut self.block).rows;
        rows.into_iter().try_for_each(|(row, look, found)| self.give(&row, look, found))?;
        leftover.map_or(Ok(()), |row| self.take_row(&row))
    }

    /// Reports what a row gave, and names each other triple in it.
    fn give(&mut self, row: &Row, mut look: Look, mut found: Found) -> Result<()> {
        let (mut asides, count) = (Vec::new(), look.numbers);
        if found.iter().any(Result::is_ok) {
            look.is_plain = true;
            let comments = self.comments.as_mut().map(std::mem::take).unwrap_or_default().0;
            comments.iter().try_for_each(|comment| self.skip_comment(comment))?;
            if digit_runs(row.text()) >= 3 * found.len() + 3 {
                asides = triples_in_text(row.text());
                asides.retain(|other| is_new(other, &found));
                asides.dedup();
            }
        } else if let [Err(fault)] = &mut found[..]
            && fault.remedy() == Some(Remedy::JustThree)
            && triples_in(row).is_empty()
        {
            let cause = format!("no three of its {count} numbers are a Pythagorean triple");
            *fault = ErrorKind::NotATriple.because(cause);
        }
        found.into_iter().try_for_each(|triple| self.judge.take(row.line, look, triple))?;
        asides.into_iter().try_for_each(|it| (self.judge.report)(row.line, Finding::Aside(it)))
    }

    fn take_comment(&mut self, row: &Row) -> Result<()> {
        let held = self.comments.as_mut().filter(|_| !self.judge.has_triples);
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
        notice.map_or(Ok(()), |notice| (self.judge.report)(row.line, notice))
    }

    /// Takes the comments that are held for data, if any of them holds a triple.
    fn read_comments(&mut self) -> Result<()> {
        let comments = self.comments.as_mut().map(std::mem::take).unwrap_or_default().0;
        let holds_sides = |row: &&Row| holds_a_triple(row.text()) || !triples_in(row).is_empty();
        let Some(first) = comments.iter().find(holds_sides) else { return Ok(()) };
        self.comments = None;
        self.judge.start_afresh()?;
        (self.judge.report)(first.line, Finding::InComments)?;
        comments.iter().try_for_each(|row| self.take(row))
    }
}
