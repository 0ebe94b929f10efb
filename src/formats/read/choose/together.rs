//! What rows give together, where none is clear alone: the equation decides.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::alone::{too_few, triple_of};
use super::tokeniser::numerals;
use crate::error::{ErrorKind, Result};
use crate::formats::read::numeral::{Numeral, may_be_triple, triple_among};
use crate::formats::read::row::{Row, SPACE};
use crate::math::triple::Triple;
use crate::remedy::Remedy;

/// In a row with more numbers, three may fit the equation by chance.
const MOST_NUMBERS: usize = 64;

/// Numbers taken three at a time, across the ends of lines.
#[derive(Default)]
pub struct Run {
    /// Each with the line where it starts.
    triples: Vec<(u64, Result<Triple>)>,
    rest: Vec<(u64, Result<BigUint>)>,
    failures: usize,
    /// Whether some of its triples have been taken already.
    pub is_under_way: bool,
}

impl Run {
    pub fn extend(&mut self, line: u64, numerals: &[Numeral]) {
        for numeral in numerals {
            // The terms of an equation are no loose numbers.
            let is_term = numeral.is_subtracted.is_some();
            self.rest.push((
                line,
                if is_term {
                    Err(ErrorKind::Invalid.because("the equation is false or unfinished"))
                } else {
                    numeral.value()
                },
            ));
            if let Some([(line, a), (_, b), (_, c)]) = self.rest.first_chunk().cloned() {
                let triple = a.and_then(|a| Triple::from_sides(a, b?, c?));
                self.failures += usize::from(triple.is_err());
                self.triples.push((line, triple));
                self.rest.clear();
            }
        }
    }

    /// Whether these numbers, too, would make the run fall wholly into triples.
    pub fn is_completed_by(&self, numerals: &[Numeral]) -> bool {
        if self.failures > 0
            || !(self.rest.len() + numerals.len()).is_multiple_of(3)
            || numerals.is_empty()
        {
            return false;
        }
        let mut end = Self { rest: self.rest.clone(), ..Self::default() };
        numerals.chunks(3).all(|three| {
            end.extend(0, three);
            end.failures == 0
        })
    }

    /// Whether it is surely a run: it began with several triples, and nothing against them.
    pub fn is_sound(&self) -> bool {
        self.is_under_way || self.failures == 0 && self.triples.len() >= 2
    }

    /// Whether it is a run with some spoilt numbers, rather than something else.
    pub fn is_likely(&self) -> bool {
        let fits = self.triples.len() - self.failures;
        self.is_sound() || fits >= self.failures.max(1) && (fits >= 2 || self.rest.is_empty())
    }

    /// Takes the threes so far, and if the run has `ended`, what is left as a fault.
    pub fn take(&mut self, ended: bool) -> Vec<(u64, Result<Triple>)> {
        if let Some(&(line, _)) = self.rest.first().filter(|_| ended) {
            self.triples.push((line, Err(too_few(std::mem::take(&mut self.rest).len()))));
        }
        self.failures = 0;
        std::mem::take(&mut self.triples)
    }
}

/// What the rows of one table have in common: their separator and their width.
pub fn shape(row: &Row, numerals: usize) -> (u8, usize) {
    (row.separator, if row.separator == SPACE { numerals } else { row.len() })
}

type Slots = [(usize, usize); 3];

/// The three columns of a table that fit the equation.
#[derive(Clone, Debug)]
pub struct Columns {
    pub slots: Slots,
    pub shape: (u8, usize),
    /// As `columns 2, 3 and 4`.
    pub name: String,
}

impl Columns {
    /// The columns that fit in at least half of the rows. If others fit too, that is an error.
    pub fn elect(rows: &[&Row]) -> Result<Option<Self>> {
        // For each three slots, the rows in which they are a triple.
        let mut fits = BTreeMap::<Slots, BTreeMap<usize, Triple>>::new();
        for (index, row) in rows.iter().enumerate() {
            for (slots, triple) in triples_in(row) {
                fits.entry(slots).or_default().insert(index, triple);
            }
        }
        let Some((slots, best)) = fits.iter().rev().max_by_key(|(_, rows)| rows.len()) else {
            return Ok(None);
        };
        let columns = |slots: &Slots, fitting: &BTreeMap<usize, Triple>| {
            Self::new(*slots, rows[fitting.keys().next().copied().unwrap_or(0)])
        };
        let is_rival = |other: &BTreeMap<usize, Triple>| {
            let differs =
                other.iter().any(|(row, triple)| best.get(row).is_some_and(|own| own != triple));
            differs && (other.len() == best.len() || 2 * other.len() > rows.len())
        };
        match fits.iter().find(|(_, other)| is_rival(other)) {
            _ if 2 * best.len() < rows.len() => Ok(None),
            None => Ok(Some(columns(slots, best))),
            Some((rival, other)) => {
                let [one, other] = [columns(slots, best).name, columns(rival, other).name];
                let cause =
                    format!("it is ambiguous whether the sides are {one}, or {other}: both fit");
                Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::ChooseColumnsByPosition))
            }
        }
    }

    /// Names the slots as columns of this row, if each has a cell to itself.
    fn new(slots: Slots, row: &Row) -> Self {
        let numerals = numerals(row);
        let places =
            slots.map(|slot| numerals.iter().position(|numeral| numeral.slot == slot).unwrap_or(0));
        let cells = places.map(|place| numerals[place].cell);
        let (noun, [a, b, c]) = if cells[0] < cells[1] && cells[1] < cells[2] {
            ("columns", cells)
        } else {
            ("numbers", places)
        };
        let name = format!("{noun} {}, {} and {}", a + 1, b + 1, c + 1);
        Self { slots, shape: shape(row, numerals.len()), name }
    }

    pub fn triple(&self, numerals: &[Numeral]) -> Result<Triple> {
        let sides: Vec<_> =
            numerals.iter().filter(|numeral| self.slots.contains(&numeral.slot)).collect();
        triple_of(&sides).map_err(|error| match sides.len() {
            3 => error,
            _ => error.within(format_args!("in {}, ", self.name)),
        })
    }
}

/// Every three numbers of a row that are a triple, wherever they stand.
pub fn triples_in(row: &Row) -> Vec<(Slots, Triple)> {
    let numerals = numerals(row);
    // In 3,000,4,000,5,000 the commas part thousands, and (3, 4, 5) would be made up.
    let is_thousands = |numeral: &Numeral| numeral.text.len() == 3 && numeral.text.starts_with('0');
    if numerals.len() > MOST_NUMBERS
        || row.separator == b',' && numerals.iter().skip(1).any(is_thousands)
    {
        return Vec::new();
    }
    let values: Vec<_> =
        numerals.iter().filter_map(|numeral| Some((numeral.slot, numeral.value().ok()?))).collect();
    let low: Vec<_> =
        values.iter().map(|(_, value)| value.iter_u64_digits().next().unwrap_or(0)).collect();
    let mut triples = Vec::new();
    for c in 0..values.len() {
        for (a, b) in (0..c).flat_map(|b| (0..b).map(move |a| (a, b))) {
            if may_be_triple([low[a], low[b], low[c]]) {
                let three = [a, b, c].map(|index| &values[index]);
                let triple = triple_among(three.map(|(_, value)| value));
                triples.extend(triple.map(|triple| (three.map(|(slot, _)| *slot), triple)));
            }
        }
    }
    triples
}
