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
    /// Data wherever it stands: an object, an equation, or numbers before any word.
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
        let mut features = self;
        let opens_code = row.text().ends_with([':', '{']);
        let is_code = features.marks & OPERATORS != 0 || opens_code;
        let is_free = |n: &Numeral| !n.is_argument || n.is_cut_off;
        let is_bare = |n: &&Numeral| is_free(n) && !row.cell(n.cell).contains(char::is_alphabetic);
        features.bare = if is_code { 0 } else { numerals.iter().filter(is_bare).count() };
        // The numbers that stand side by side, with no word or operator between them.
        let is_beside = |_: &Numeral, n: &Numeral| !(n.follows_word || n.follows_operator);
        let runs = || numerals.chunk_by(is_beside).filter(|run| is_free(&run[0]));
        features.is_surely_data = row.keys.is_some()
            || numerals.first().is_some_and(|first| first.is_subtracted.is_some())
            || runs().next().is_some_and(|run| run.len() >= 3 && !run[0].follows_word)
            || features.bare > 0 && !features.has_words();
        let named: Vec<_> = numerals.iter().filter(|n| n.label.is_some_and(names_a_side)).collect();
        let is_labelled = named.len() > 1;
        let threes = || groups(numerals).filter(|run| run.len() == 3 && run[0].group.is_some());
        // Not so the parts of 12:15:45, or of pages 12-13.
        let is_apart = |pair: &[Numeral]| pair[0].cell != pair[1].cell;
        let unnumbered = runs().map(|run| &run[usize::from(run[0].is_numbering)..]);
        let mut sides = threes().chain(unnumbered.filter(|run| run.len() == 3 && is_apart(run)));
        features.is_surely_data = features.is_surely_data
            || !opens_code && sides.any(|three| has_two_sides(three.iter()))
            || named.len() == 3 && has_two_sides(named.into_iter());
        let bare = || numerals.iter().filter(is_bare);
        let is_in_two_cells = || bare().zip(bare().skip(1)).any(|(a, b)| a.cell != b.cell);
        features.is_probably_data = features.is_surely_data
            || is_labelled && !row.text().ends_with(';')
            || runs().any(|run| run.len() >= 3 || run[0].is_cut_off && !run[0].is_argument)
            || runs().any(|run| run.len() == 2 && is_apart(run) && has_two_sides(run.iter()))
            || features.bare >= 2
                && row.separator != SPACE
                && (is_in_two_cells() || features.bare == 2 && has_two_sides(bare()));
        features.may_be_header = !(features.is_surely_data || is_labelled) && features.bare < 3;
        features.is_surely_data |=
            is_named && features.bare > if features.is_probably_data { 0 } else { 3 };
        let is_meant = if row.keys.is_some() { is_named } else { threes().next().is_some() };
        features.is_incidental = row.kind == Incidental && !is_meant && !holds_a_triple(row.text());
        let filled = || row.cells().filter(|cell| !cell.is_empty());
        let mut neighbours = filled().zip(filled().skip(1)).zip(filled().skip(2));
        features.is_filled = neighbours.any(|((a, b), c)| a == b && b == c);
        Self { has_digits: digit_runs(row.text()) > 0, ..features }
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
