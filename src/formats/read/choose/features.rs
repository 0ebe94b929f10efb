//! How much a row looks like data, whatever its numbers are.

use num_bigint::BigUint;

use super::alone::groups;
use super::columns::names_a_side;
use crate::formats::read::numeral::{Numeral, holds_a_triple};
use crate::formats::read::row::{Kind::Incidental, Row, SPACE, digit_runs};
use crate::math::arithmetic::isqrt;

/// The kinds of marks that a row may have beside its numbers.
const WORDS: u8 = 1;
pub const BRACKETS: u8 = 2;
const OPERATORS: u8 = 4;
const POWERS: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct Features {
    /// The separator and the width. Between spaces, only numbers count.
    pub shape: (u8, usize),
    pub numbers: usize,
    cells: usize,
    pub marks: u8,
    pub has_groups: bool,
    /// The first number, if they only count from 0 or 1, as the labels of columns do.
    pub counts_from: Option<u64>,
    /// Data wherever it stands: an object, an equation, or whole numbers before any word.
    pub is_surely_data: bool,
    /// Data if it stands among data: `next: 5 12 14`, `NaN,4,5` or `a=3 b=4`.
    pub is_probably_data: bool,
    pub may_be_header: bool,
    /// Prose around a table, or a wrapper in JSON, with nothing that was meant for sides.
    pub is_incidental: bool,
    pub has_digits: bool,
    /// Three of its cells hold one mark, as units and missing values do.
    is_filled: bool,
    /// The numbers that are no part of code, and have no word in their cell.
    bare: usize,
}

impl Features {
    /// The features of a row that gave a triple, which needs no more of them.
    pub fn of_data(row: &Row, numerals: &[Numeral]) -> Self {
        let (numbers, cells) = (numerals.len(), row.len());
        let marks = row.text().chars().fold(0, |marks, character| match character {
            '0'..='9' | ' ' => marks,
            '(' | '[' | '{' => marks | BRACKETS,
            '=' | '+' | '<' | '>' => marks | OPERATORS,
            '^' | '²' => marks | POWERS,
            _ => marks | if character.is_alphabetic() { WORDS } else { 0 },
        });
        let shape = (row.separator, if row.separator == SPACE { numbers } else { cells });
        let mut features = Self { shape, numbers, cells, marks, ..Self::default() };
        let from = |&at: &u64| numerals.iter().zip(at..).all(|(n, i)| n.text.parse() == Ok(i));
        features.counts_from = (0..2).find(from).filter(|_| numbers >= 3);
        features.has_groups = numerals.iter().any(|numeral| numeral.group.is_some());
        Self { is_surely_data: true, is_probably_data: true, ..features }
    }

    /// All the features of any other row. It `is_named` if the columns of its sides were known.
    pub fn in_detail(self, row: &Row, numerals: &[Numeral], is_named: bool) -> Self {
        let is_code = self.marks & OPERATORS != 0 || opens_code(row);
        let mut bare: Vec<_> = numerals.iter().filter(|numeral| is_bare(numeral, row)).collect();
        if is_code {
            bare.clear();
        }
        let is_labelled = labelled_sides(numerals).count() > 1;
        let is_numbers = starts_as_data(numerals) || !bare.is_empty() && !self.has_words();
        // Numbers with decimals may well be something else, like timings.
        let is_data_by_itself = row.keys.is_some()
            || is_numbers && !numerals.iter().any(Numeral::has_decimals)
            || is_nearly_a_triple(row, numerals);
        let is_probably_data = is_data_by_itself
            || is_numbers
            || is_labelled && !row.text().ends_with(';')
            || runs(numerals).any(may_be_sides)
            || row.separator != SPACE && may_be_cells_of_sides(&bare);
        // Under known columns, fewer numbers are proof enough.
        let is_data_by_columns = is_named && bare.len() > if is_probably_data { 0 } else { 3 };
        let is_meant_for_sides =
            if row.keys.is_some() { is_named } else { grouped_threes(numerals).next().is_some() };
        Self {
            is_surely_data: is_data_by_itself || is_data_by_columns,
            is_probably_data,
            may_be_header: !(is_data_by_itself || is_numbers || is_labelled) && bare.len() < 3,
            is_incidental: row.kind == Incidental
                && !is_meant_for_sides
                && !holds_a_triple(row.text()),
            has_digits: digit_runs(row.text()) > 0,
            is_filled: has_three_like_cells(row),
            bare: bare.len(),
            ..self
        }
    }

    pub fn has_words(&self) -> bool {
        self.marks & WORDS != 0
    }

    /// Whether it is data if this other row is, as it is worded alike or has numbers in like cells.
    pub fn is_like(&self, data: &Self) -> bool {
        let has_all = self.shape == data.shape && self.numbers == data.numbers;
        let is_short = self.numbers == 2 && !self.has_words();
        let has_cells = match self.shape.0 {
            separator if separator != data.shape.0 => false,
            SPACE if self.marks | WORDS != data.marks | WORDS => false,
            SPACE => self.cells == data.cells && self.bare + 1 >= data.numbers.max(3),
            _ => 2 * self.bare > self.numbers,
        };
        has_cells || self.marks == data.marks && (has_all || is_short)
    }

    pub fn fills(&self, data: &Self) -> bool {
        self.is_filled && self.cells == data.cells
    }
}

/// Whether the row starts a block of code, as `for a in range(60):` does.
fn opens_code(row: &Row) -> bool {
    row.text().ends_with([':', '{'])
}

/// Whether a number is no argument of a function.
fn is_free(numeral: &Numeral) -> bool {
    !numeral.is_argument || numeral.is_cut_off
}

fn is_bare(numeral: &Numeral, row: &Row) -> bool {
    is_free(numeral) && !row.cell(numeral.cell).contains(char::is_alphabetic)
}

/// Whether the first two numbers are in different cells, unlike those of 12:15:45 or of pages 12-13.
fn are_apart(numerals: &[Numeral]) -> bool {
    numerals[0].cell != numerals[1].cell
}

/// The numbers that stand side by side, with no word or operator between them.
fn runs<'a>(numerals: &'a [Numeral<'a>]) -> impl Iterator<Item = &'a [Numeral<'a>]> {
    let is_beside = |_: &Numeral, next: &Numeral| !(next.follows_word || next.follows_operator);
    numerals.chunk_by(is_beside).filter(|run| is_free(&run[0]))
}

/// Each three numbers that share a bracket or a cell.
fn grouped_threes<'a>(numerals: &'a [Numeral<'a>]) -> impl Iterator<Item = &'a [Numeral<'a>]> {
    groups(numerals).filter(|run| run.len() == 3 && run[0].group.is_some())
}

fn labelled_sides<'a>(numerals: &'a [Numeral<'a>]) -> impl Iterator<Item = &'a Numeral<'a>> {
    numerals.iter().filter(|numeral| numeral.label.is_some_and(names_a_side))
}

/// Whether the row is an equation, or has three numbers before any word.
fn starts_as_data(numerals: &[Numeral]) -> bool {
    numerals.first().is_some_and(|first| first.is_subtracted.is_some())
        || runs(numerals).next().is_some_and(|run| run.len() >= 3 && !run[0].follows_word)
}

/// Whether the row has three numbers together or with labels, and two of them fit a triple.
fn is_nearly_a_triple(row: &Row, numerals: &[Numeral]) -> bool {
    let unnumbered = runs(numerals).map(|run| &run[usize::from(run[0].is_numbering)..]);
    let loose_threes = unnumbered.filter(|run| run.len() == 3 && are_apart(run));
    let mut threes = grouped_threes(numerals).chain(loose_threes);
    !opens_code(row) && threes.any(|three| has_two_sides(three.iter()))
        || labelled_sides(numerals).count() == 3 && has_two_sides(labelled_sides(numerals))
}

/// Whether a run is long enough for a triple, was cut off, or is two sides of one.
fn may_be_sides(run: &[Numeral]) -> bool {
    run.len() >= 3
        || run[0].is_cut_off && !run[0].is_argument
        || run.len() == 2 && are_apart(run) && has_two_sides(run.iter())
}

/// Whether a table's bare numbers are in two cells or more, or are two sides of a triple.
fn may_be_cells_of_sides(bare: &[&Numeral]) -> bool {
    bare.windows(2).any(|pair| pair[0].cell != pair[1].cell)
        || bare.len() == 2 && has_two_sides(bare.iter().copied())
}

fn has_three_like_cells(row: &Row) -> bool {
    let filled = || row.cells().filter(|cell| !cell.is_empty());
    filled().zip(filled().skip(1)).zip(filled().skip(2)).any(|((a, b), c)| a == b && b == c)
}

/// Whether two of the numbers are sides of one triple, as they are if a third is misprinted or lost.
pub fn has_two_sides<'a>(numerals: impl Iterator<Item = &'a Numeral<'a>>) -> bool {
    let squares: Vec<_> = numerals.flat_map(Numeral::value).map(|side| side.pow(2)).collect();
    let is_square = |n: BigUint| isqrt(&n).pow(2) == n;
    let fit = |a, b| b > &BigUint::ZERO && a > b && (is_square(a + b) || is_square(a - b));
    squares.iter().any(|a| squares.iter().any(|b| fit(a, b)))
}

/// Whether the row is a word like "Total" and then numbers, or has it in a cell and `gave_nothing`.
pub fn is_total(row: &Row, gave_nothing: bool) -> bool {
    let words = ["total", "totals", "subtotal", "grand total", "sum", "mean", "average"];
    let is_word = |cell: &str| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    let mut cells = row.cells().map(|cell| cell.trim_matches('*')).filter(|cell| !cell.is_empty());
    gave_nothing && row.separator != SPACE && cells.clone().any(is_word)
        || cells.next().is_some_and(|first| is_word(first.trim_end_matches(':')))
            && cells.all(|cell| !cell.contains(|c: char| c.is_alphabetic() || "(:=".contains(c)))
}
