//! The tokeniser. It finds the numbers in a row of cells, and notes what stands around each.

use num_bigint::BigUint;

use crate::formats::read::numeral::{MINUS, Numeral, number_length, whole_cell};
use crate::formats::read::row::{Row, SPACE};
use crate::math::number::is_digits;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The numbers in a row, up to any comment.
pub fn numerals(row: &Row) -> Vec<Numeral<'_>> {
    let Scanner { mut numerals, comment_start, equals_signs, .. } = Scanner::row(row);
    numerals.truncate(comment_start.unwrap_or(usize::MAX));
    // In 3² + 4² = 25 = 5², the sides are the bases of the squares.
    if equals_signs > 0
        && numerals.iter().filter(|n| n.is_square() && n.label.is_none()).count() >= 3
    {
        numerals.retain(Numeral::is_square);
        let left = numerals[0].equals_before;
        for (index, square) in numerals.iter_mut().enumerate() {
            // A dash before the first is a list's bullet.
            let has_minus = index > 0 && square.follows_minus;
            square.is_subtracted = Some(has_minus != (square.equals_before > left));
            (square.exponent, square.is_negative) = (None, square.is_negative && index == 0);
        }
    }
    numerals
}

/// Every number in the row, those in a comment too. A square stands for its base.
pub fn all_values(row: &Row) -> Vec<Option<BigUint>> {
    let value = |mut numeral: Numeral| {
        numeral.exponent.take_if(|exponent| exponent == "2");
        numeral.value().ok()
    };
    Scanner::row(row).numerals.into_iter().map(value).collect()
}

/// The number in a cell that should hold just one, perhaps with a remark after it.
pub fn numeral(cell: &str, separator: u8) -> Option<Numeral<'_>> {
    whole_cell(cell, separator).or_else(|| {
        let mut scanner = Scanner::default();
        scanner.scan(cell);
        let mut found = scanner.numerals.into_iter();
        found.next().filter(|_| found.next().is_none_or(|second| second.follows_break))
    })
}

#[derive(Default)]
struct Scanner<'a> {
    numerals: Vec<Numeral<'a>>,
    /// The last word, and the same once `=` or `:` has made it a label.
    word: Option<&'a str>,
    label: Option<&'a str>,
    open_groups: Vec<usize>,
    groups: usize,
    /// What has stood since the last number.
    after: After,
    after_caret: bool,
    equals_signs: usize,
    /// How many numbers come before a comment, which can start only after three.
    comment_start: Option<usize>,
}

#[derive(Default)]
struct After {
    word: bool,
    bracket: bool,
    times: bool,
    minus: bool,
    slash: bool,
}

impl<'a> Scanner<'a> {
    fn row(row: &'a Row) -> Self {
        let mut scanner = Self::default();
        for (position, cell) in row.cells().enumerate() {
            let before = scanner.numerals.len();
            // With fewer cells, the marks inside one more likely separate sides than thousands.
            match whole_cell(cell, row.separator).filter(|_| row.len() >= 3 || is_digits(cell)) {
                Some(numeral) => scanner.push(numeral),
                None => scanner.scan(cell),
            }
            // A cell with three numbers holds them together, as brackets would.
            let is_group = row.separator != SPACE && scanner.numerals.len() >= before + 3;
            scanner.groups += usize::from(is_group);
            for (index, numeral) in scanner.numerals[before..].iter_mut().enumerate() {
                numeral.cell = position;
                numeral.slot =
                    if row.separator == SPACE { (0, before + index) } else { (position, index) };
                numeral.group = numeral.group.or(is_group.then_some(scanner.groups));
            }
        }
        if let Some(open) = scanner.open_groups.last().copied() {
            scanner.numerals.iter_mut().for_each(|n| n.is_cut_off = n.group == Some(open));
        }
        scanner
    }

    fn push(&mut self, numeral: Numeral<'a>) {
        self.word = None;
        let after = std::mem::take(&mut self.after);
        match self.numerals.last_mut().filter(|_| std::mem::take(&mut self.after_caret)) {
            Some(base) => {
                let sign = if numeral.is_negative { "-" } else { "" };
                let tower = base.exponent.take().map_or(String::new(), |first| first + "^");
                base.exponent = Some(format!("{tower}{sign}{}", numeral.text));
            }
            None => self.numerals.push(Numeral {
                label: self.label.take(),
                group: self.open_groups.last().copied(),
                follows_break: after.word || after.bracket,
                follows_word: after.word,
                follows_times: after.times,
                follows_slash: after.slash,
                follows_minus: after.minus || numeral.is_negative,
                equals_before: self.equals_signs,
                ..numeral
            }),
        }
    }

    fn scan(&mut self, cell: &'a str) {
        let mut at = 0;
        while let Some(first) = cell[at..].chars().next() {
            let (before, rest) = cell.split_at(at);
            let mut length = first.len_utf8();
            let then_digit =
                |skip: usize| rest.as_bytes().get(skip).is_some_and(u8::is_ascii_digit);
            let is_value_end = |c: char| c.is_alphanumeric() || ")]}".contains(c);
            match first {
                _ if SUPERSCRIPTS.contains(&first) => {
                    let digit = |c| {
                        SUPERSCRIPTS.iter().position(|&s| s == c).map(|d| (b'0' + d as u8) as char)
                    };
                    let digits: String = rest.chars().map_while(digit).collect();
                    length = rest.chars().take(digits.len()).map(char::len_utf8).sum();
                    self.after_caret = true;
                    if before.ends_with(|c: char| c.is_ascii_digit()) {
                        self.push(Numeral { text: digits.into(), ..Numeral::default() });
                    }
                    self.after_caret = false;
                }
                _ if date_length(rest) > 0 => length = self.push_word(rest, date_length(rest)),
                _ if first.is_ascii_digit()
                    || first == '.' && then_digit(1) && !before.ends_with(is_value_end) =>
                {
                    length = number_length(rest);
                    if rest[length..].starts_with(char::is_alphabetic) {
                        length = self.push_word(rest, length);
                    } else {
                        let signed = before.strip_suffix(MINUS);
                        self.push(Numeral {
                            text: rest[..length].into(),
                            is_negative: signed
                                .is_some_and(|before| !before.ends_with(is_value_end)),
                            is_numbering: rest[length..].starts_with(['.', ')', ':']),
                            ..Numeral::default()
                        });
                    }
                }
                _ if first.is_alphanumeric() => length = self.push_word(rest, 0),
                '^' => self.after_caret = self.word.is_none(),
                '*' if rest.starts_with("**")
                    && then_digit(2)
                    && before.ends_with(is_value_end) =>
                {
                    self.after_caret = self.word.is_none();
                }
                '×' | '·' => self.after.times = true,
                // Elsewhere a star is Markdown's.
                '*' if cell == "*" || before.ends_with(is_value_end) && !rest.starts_with("**") => {
                    self.after.times = cell == "*"
                        || rest[1..].starts_with(|c: char| c == '(' || c.is_ascii_digit());
                }
                '=' | ':' => {
                    self.equals_signs += usize::from(first == '=');
                    self.after.times = false;
                    self.label = self.word.take().or(self.label);
                }
                '(' | '[' | '{' | '⟨' => {
                    self.groups += 1;
                    self.open_groups.push(self.groups);
                    (self.after.bracket, self.label) = (true, None);
                    self.after_caret &= first != '[';
                }
                ')' | ']' | '}' | '⟩' => drop(self.open_groups.pop()),
                _ if self.numerals.len() >= 3
                    && ["#", "//", "--", "%"].iter().any(|mark| rest.starts_with(mark)) =>
                {
                    self.comment_start.get_or_insert(self.numerals.len());
                }
                '/' | '⁄' => self.after.slash = true,
                _ if MINUS.contains(&first) => self.after.minus = true,
                _ => {}
            }
            at += length;
        }
    }

    /// Notes the word that starts `text` and is at least `length` bytes, and returns its length.
    fn push_word(&mut self, text: &'a str, length: usize) -> usize {
        let end = text[length..].find(|c: char| !c.is_alphanumeric() && c != '_');
        let word = &text[..end.map_or(text.len(), |end| length + end)];
        (self.word, self.label) = (Some(word), None);
        (self.after.word, self.after.times, self.after_caret) = (true, word == "x", false);
        word.len()
    }
}

/// The length of a date such as 2026-12-19 or 19/12/2026 that starts `text`, or else zero.
fn date_length(text: &str) -> usize {
    let fits = |pattern: &&str| {
        let mut pairs = pattern.bytes().zip(text.bytes().chain([b' '; 11]));
        pairs.all(|(wanted, byte)| match wanted {
            b'9' => byte.is_ascii_digit(),
            b'?' => !byte.is_ascii_digit(),
            _ => byte == wanted,
        })
    };
    if ["9999-99-99?", "9999/99/99?", "99/99/9999?"].iter().any(fits) { 10 } else { 0 }
}
