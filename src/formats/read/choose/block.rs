//! The readings of a block of like rows, of which none is clear alone: as a run of triples, or as a
//! table with three columns that fit. Each scores its triples less its failures, and the best wins.

use std::collections::BTreeMap;

use super::alone::{Found, is_clear, triple_of};
use super::features::{BRACKETS, Features, has_two_sides};
use super::tokeniser::numerals;
use crate::error::{ErrorKind, Result};
use crate::formats::read::numeral::{Numeral, may_be_triple};
use crate::formats::read::row::{Row, stop_at};
use crate::math::triple::Triple;
use crate::remedy::Remedy;

/// The bytes of text in a block before it is read anyway, which keeps memory flat.
const MOST_BYTES: usize = 1 << 16;

/// In a row with more numbers, three may fit the equation by chance.
const MOST_NUMBERS: usize = 64;

/// A row with what it gives: at first alone, and then in the best reading.
type Entry = (Row, Features, Found);

/// Each three numbers of a block in turn, with the index of the row where they start.
type Run = Vec<(usize, Result<Triple>)>;

/// What the reading of a block leaves for the rows below it.
pub enum Sequel {
    Nothing,
    /// It was a table, which may go on.
    Table(Columns),
    /// It was a run that was cut short, and these numbers start the next block.
    Leftover(Row),
}

#[derive(Default)]
pub struct Block {
    pub rows: Vec<Entry>,
    numbers: usize,
    bytes: usize,
}

impl Block {
    pub fn push(&mut self, row: Row, features: Features, found: Found) {
        (self.numbers, self.bytes) =
            (self.numbers + features.numbers, self.bytes + row.text().len());
        self.rows.push((row, features, found));
    }

    pub fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    /// The line of its only row, if that numbers the columns of the row `below`: it counts from 0,
    /// or is too short to cover that row's index.
    pub fn heading_above(&self, below: &Features) -> Option<u64> {
        let [(Row { line, .. }, above, _)] = self.rows[..] else { return None };
        (above.counts_from? == 0 || above.numbers < below.numbers).then_some(line)
    }

    /// Whether a row is like its own. One that is clear alone must be of the same run or table.
    pub fn admits(&self, features: &Features, found: &Found) -> bool {
        let Some((_, last, _)) = self.rows.last() else { return false };
        let is_alike = |it: &Entry| it.1.numbers > 3 && it.1.shape == features.shape;
        let is_similar = |other: &&Features| {
            features.is_probably_data && other.is_probably_data || features.is_like(other)
        };
        let is_wrapped = matches!((self.numbers % 3, features.numbers % 3), (1, 2) | (2, 1));
        match is_clear(found) {
            true if features.has_groups => is_wrapped && last.marks & BRACKETS != 0,
            true => found.len() > 1 || self.rows.iter().any(is_alike),
            false => [&self.rows[0].1, last].iter().any(is_similar),
        }
    }

    /// The run, if with this row the block falls wholly into triples. No other reading can beat it.
    pub fn run_completed_by(&self, row: &Row, features: &Features) -> Option<Run> {
        if self.rows.is_empty() || !(self.numbers + features.numbers).is_multiple_of(3) {
            return None;
        }
        let triples = run(self.rows.iter().map(|it| &it.0).chain([row]));
        triples.map(|it| it.1.is_ok().then_some(it)).collect()
    }

    pub fn read_as(&mut self, run: Run) {
        self.rows.iter_mut().for_each(|(.., found)| found.clear());
        run.into_iter().for_each(|(index, triple)| self.rows[index].2.push(triple));
    }

    /// Takes the best reading. One wide row that `is_beside_data` is a faulty row, and no table.
    pub fn read(&mut self, is_beside_data: bool) -> Result<Sequel> {
        if self.rows.iter().all(|it| is_clear(&it.2)) {
            return Ok(Sequel::Nothing);
        }
        let mut triples: Run = run(self.rows.iter().map(|it| &it.0)).collect();
        let fits = triples.iter().filter(|(_, triple)| triple.is_ok()).count();
        // One triple with numbers left over is no run.
        let is_run = fits > usize::from(!self.numbers.is_multiple_of(3));
        if is_run && self.is_one_row_of_near_triples() {
            self.read_as(triples);
            return Ok(Sequel::Nothing);
        }
        let run_score = (2 * fits).checked_sub(triples.len()).filter(|_| is_run);
        let wide: Vec<_> = self.rows.iter().filter(|it| is_wide(it)).collect();
        let may_be_table = fits < triples.len() && wide.len() > usize::from(is_beside_data);
        let table = may_be_table.then(|| infer_columns(&wide)).flatten();
        if run_score > table.as_ref().map(|(score, _)| *score) {
            let leftover = self.take_leftover(&mut triples);
            self.read_as(triples);
            return Ok(leftover.map_or(Sequel::Nothing, Sequel::Leftover));
        }
        let Some((_, columns)) = table else { return Ok(Sequel::Nothing) };
        let columns = columns?;
        self.read_by(&columns);
        Ok(Sequel::Table(columns))
    }

    /// The numbers at the end of a full block's run that are too few for a triple, as a new row.
    fn take_leftover(&self, run: &mut Run) -> Option<Row> {
        let (index, _) = run.pop_if(|_| self.is_full() && !self.numbers.is_multiple_of(3))?;
        let Row { line, ref kind, separator, .. } = self.rows[index].0;
        let last = self.rows.iter().rev().flat_map(|it| numerals(&it.0).into_iter().rev());
        Some(
            Row::new(line, kind.clone(), separator)
                .with(last.take(self.numbers % 3).map(|n| n.text)),
        )
    }

    fn read_by(&mut self, columns: &Columns) {
        for it in &mut self.rows {
            if is_wide(it) || it.1.shape == columns.shape && is_clear(&it.2) {
                it.2 = vec![columns.triple(&numerals(&it.0))];
            }
        }
    }

    /// Whether it is one row in which each three numbers are a triple but for at most one side,
    /// like `3 4 5 5 12 14`. To take that for a table would hide the misprint.
    fn is_one_row_of_near_triples(&self) -> bool {
        let [(row, features, _)] = &self.rows[..] else { return false };
        features.numbers.is_multiple_of(3)
            && numerals(row).chunks(3).all(|three| has_two_sides(three.iter()))
    }
}

/// Whether a row has more than three numbers, and gave no triple alone.
fn is_wide((_, features, found): &Entry) -> bool {
    features.numbers > 3 && found.iter().all(Result::is_err)
}

/// The numbers three at a time, across the ends of rows. Each three has the row where it starts.
fn run<'a>(rows: impl Iterator<Item = &'a Row>) -> impl Iterator<Item = (usize, Result<Triple>)> {
    let numbered = |(index, row)| numerals(row).into_iter().map(move |numeral| (index, numeral));
    let mut numbers = rows.enumerate().flat_map(numbered).peekable();
    std::iter::from_fn(move || {
        let index = numbers.peek()?.0;
        Some((index, triple_of(&numbers.by_ref().take(3).map(|it| it.1).collect::<Vec<_>>())))
    })
}

type Slots = [(usize, usize); 3];

/// The three columns of a table that fit the equation.
pub struct Columns {
    pub slots: Slots,
    pub shape: (u8, usize),
    /// As `columns 2, 3 and 4`.
    pub name: String,
}

impl Columns {
    /// Names the slots as columns of this row, if each has a cell to itself.
    fn new(slots: Slots, (row, features, _): &Entry) -> Self {
        let numerals = numerals(row);
        let places = slots.map(|slot| numerals.partition_point(|numeral| numeral.slot < slot));
        let cells = places.map(|place| numerals[place].cell);
        let is_apart = cells[0] < cells[1] && cells[1] < cells[2];
        let (noun, [a, b, c]) = if is_apart { ("columns", cells) } else { ("numbers", places) };
        let name = format!("{noun} {}, {} and {}", a + 1, b + 1, c + 1);
        Self { slots, shape: features.shape, name }
    }

    pub fn triple(&self, numerals: &[Numeral]) -> Result<Triple> {
        let sides: Vec<_> =
            numerals.iter().filter(|n| self.slots.contains(&n.slot)).cloned().collect();
        triple_of(&sides).map_err(|error| match sides.len() {
            3 => error,
            _ => error.within(format_args!("in {}, ", self.name)),
        })
    }
}

/// The columns that fit in most rows, and their score. If others fit too, that is an error.
fn infer_columns(rows: &[&Entry]) -> Option<(usize, Result<Columns>)> {
    // For each three slots, the rows in which they are a triple.
    let mut fits = BTreeMap::<Slots, BTreeMap<usize, Triple>>::new();
    for (index, (row, ..)) in rows.iter().enumerate() {
        for (slots, triple) in triples_in(row).unwrap_or_default() {
            fits.entry(slots).or_default().insert(index, triple);
        }
    }
    let (slots, best) = fits.iter().rev().max_by_key(|(_, rows)| rows.len())?;
    let score = (2 * best.len()).checked_sub(rows.len())?;
    let columns = |slots: &Slots| Some(Columns::new(*slots, rows[*fits[slots].keys().next()?]));
    let is_rival = |other: &BTreeMap<usize, Triple>| {
        let differs = |(row, triple)| best.get(row).is_some_and(|own| own != triple);
        (other.len() == best.len() || 2 * other.len() > rows.len()) && other.iter().any(differs)
    };
    let Some((rival, _)) = fits.iter().find(|(_, other)| is_rival(other)) else {
        return Some((score, Ok(columns(slots)?)));
    };
    let [one, other] = [columns(slots)?.name, columns(rival)?.name];
    let cause = format!("it is ambiguous whether the sides are {one}, or {other}: both fit");
    let error = ErrorKind::Invalid.because(cause).remedied_by(Remedy::ChooseColumnsByPosition);
    Some((0, Err(stop_at(rows[0].0.line, error))))
}

/// Every three numbers of a row that are a triple, wherever they stand. `None` if any that fit might
/// do so by accident.
pub fn triples_in(row: &Row) -> Option<Vec<(Slots, Triple)>> {
    let all = numerals(row);
    // In 3,000,4,000,5,000 the commas separate thousands, and (3, 4, 5) would be made up.
    let is_thousands = |numeral: &Numeral| numeral.text.len() == 3 && numeral.text.starts_with('0');
    if all.len() > MOST_NUMBERS || row.separator == b',' && all.iter().skip(1).any(is_thousands) {
        return None;
    }
    let low_word = |n: &Numeral| Some(n.value().ok()?.iter_u64_digits().next().unwrap_or(0));
    let values: Vec<_> = all.iter().filter_map(|n| Some((low_word(n)?, n))).collect();
    let pairs = |c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c]));
    let threes = (0..values.len()).flat_map(pairs).map(|three| three.map(|index| values[index]));
    let likely = threes.filter(|three| may_be_triple(three.map(|(word, _)| word)));
    let sides = likely.map(|three| three.map(|(_, numeral)| numeral.clone()));
    let triple =
        |three: [Numeral; 3]| Some((three.each_ref().map(|n| n.slot), triple_of(&three).ok()?));
    Some(sides.filter_map(triple).collect())
}
