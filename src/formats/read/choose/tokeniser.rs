//! The tokeniser. It finds the numbers in a row of cells, and notes what stands around each.

use std::collections::HashSet;

use crate::formats::read::numeral::{Numeral, number_length, starts_with_digit, whole_cell};
use crate::formats::read::row::{Row, SPACE};
use crate::math::notation::{DIVIDED_BY, Exponent, MINUS, TIMES, is_raised};
use crate::math::number::is_digits;

const COMMENTS: [&str; 4] = ["#", "//", "--", "%"];

/// The numbers in a row, up to any comment.
pub fn numerals(row: &Row) -> Vec<Numeral<'_>> {
    let mut scanner = Scanner::default();
    (0..row.len()).for_each(|position| scanner.take_cell(row, position));
    let Scanner { mut numerals, open_groups, equals_signs, .. } = scanner;
    if let Some(&(open, _)) = open_groups.last() {
        numerals.iter_mut().for_each(|numeral| numeral.is_cut_off = numeral.group == Some(open));
    }
    if equals_signs > 0 {
        numerals = with_products_as_squares(numerals);
    }
    // In 3² + 4² = 25 = 5², the sides are the bases of the squares.
    let squares = numerals.iter().filter(|n| n.is_square() && n.label.is_none());
    if equals_signs > 0 && squares.count() >= 3 {
        numerals.retain(Numeral::is_square);
        let is_threes = numerals.len().is_multiple_of(3);
        let length = if is_threes { 3 } else { numerals.len() };
        for (count, equation) in numerals.chunks_mut(length).enumerate() {
            let left = equation[0].equals_before;
            for (index, square) in equation.iter_mut().enumerate() {
                // A dash before the first is a list's bullet.
                let has_minus = index > 0 && (square.follows_minus || square.is_negative);
                square.is_subtracted = Some(has_minus != (square.equals_before > left));
                (square.exponent, square.is_negative) = (None, square.is_negative && index == 0);
                // An equation holds its three together, as brackets would.
                square.group = is_threes.then_some(usize::MAX - count);
            }
        }
    }
    if numerals.len() >= 6 { without_restatements(numerals, row.separator) } else { numerals }
}

/// Reads `3*3 + 4*4 = 5*5` as `3² + 4² = 5²`. A times table, `3*3=9 4*4=16 5*5=25`, stays as it is.
fn with_products_as_squares(numerals: Vec<Numeral>) -> Vec<Numeral> {
    let products = || numerals.chunk_by(|_, next| next.follows_times);
    let is_square = |product: &[Numeral]| match product {
        [a, b] => a.text == b.text && a.exponent.is_none() && b.exponent.is_none(),
        _ => false,
    };
    let squares: Vec<_> = products().filter(|product| is_square(product)).collect();
    let are_added = |pair: &[&[Numeral]]| {
        let (first, second) = (&pair[0][0], &pair[1][0]);
        let is_joined = second.follows_operator || second.follows_minus || second.is_negative;
        is_joined && first.equals_before == second.equals_before
    };
    if squares.len() < 3 || !squares.windows(2).any(are_added) {
        return numerals;
    }
    let mut read = Vec::new();
    for product in products() {
        if is_square(product) {
            read.push(Numeral { exponent: Some("2".into()), ..product[0].clone() });
        } else {
            read.extend_from_slice(product);
        }
    }
    read
}

/// Drops a label or a sum that only repeats its row, as in `3 4 5 3-4-5` and `3 4 5 3+4+5=12`.
fn without_restatements(mut numerals: Vec<Numeral>, separator: u8) -> Vec<Numeral> {
    let is_word = |a: &Numeral, b: &Numeral| separator == SPACE && a.cell == b.cell;
    let parts = || numerals.chunk_by(|a, b| b.is_term() || b.follows_minus || is_word(a, b));
    // A label with a cell to itself stays, as the triple written as one.
    let is_cell = |it: &[Numeral]| it[0].group.is_some() && it[0].slot.1 == 0 && !it[1].is_term();
    let is_formula = |part: &[Numeral]| part.len() >= 3 && !is_cell(part);
    if parts().any(is_formula) {
        let apart: HashSet<_> = parts().filter(|it| it.len() == 1).map(|it| &it[0].text).collect();
        let repeats = |part: &[Numeral]| part[..3].iter().all(|n| apart.contains(&n.text));
        numerals =
            parts().filter(|it| !(is_formula(it) && repeats(it))).flatten().cloned().collect();
    }
    numerals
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
    /// What has stood since the last number, as the next will have it.
    next: Numeral<'a>,
    /// The last word, until `=` or `:` makes it a label.
    word: Option<&'a str>,
    /// The brackets that are open: the number of each, and whether it holds arguments or an index.
    open_groups: Vec<(usize, bool)>,
    groups: usize,
    after_caret: bool,
    equals_signs: usize,
    /// A comment can start only after three numbers.
    is_in_comment: bool,
}

impl<'a> Scanner<'a> {
    fn take_cell(&mut self, row: &'a Row, position: usize) {
        let (cell, before) = (row.cell(position), self.numerals.len());
        // With fewer cells, the marks inside one more likely separate sides than thousands.
        match whole_cell(cell, row.separator).filter(|_| row.len() >= 3 || is_digits(cell)) {
            _ if self.is_in_comment => {}
            Some(numeral) => self.push(numeral),
            None => self.scan(cell),
        }
        // A cell with three numbers holds them together, as brackets would.
        let (is_cell, numerals) = (row.separator != SPACE, &mut self.numerals[before..]);
        let is_group = is_cell && numerals.len() >= 3 && self.open_groups.is_empty();
        self.groups += usize::from(is_group);
        for (index, numeral) in numerals.iter_mut().enumerate() {
            numeral.cell = position;
            numeral.slot = if is_cell { (position, index) } else { (0, before + index) };
            numeral.group = numeral.group.or(is_group.then_some(self.groups));
        }
    }

    fn push(&mut self, numeral: Numeral<'a>) {
        self.word = None;
        let (next, group) = (std::mem::take(&mut self.next), self.open_groups.last());
        let is_exponent = std::mem::take(&mut self.after_caret);
        match self.numerals.last_mut().filter(|_| is_exponent) {
            Some(base) => {
                let sign = if numeral.is_negative { "-" } else { "" };
                let tower = base.exponent.take().map_or(String::new(), |first| first + "^");
                base.exponent = Some(format!("{tower}{sign}{}", numeral.text));
            }
            None => self.numerals.push(Numeral {
                text: numeral.text,
                is_negative: numeral.is_negative,
                is_ambiguous: numeral.is_ambiguous,
                group: group.map(|group| group.0),
                is_argument: group.is_some_and(|group| group.1),
                equals_before: self.equals_signs,
                ..next
            }),
        }
    }

    fn scan(&mut self, cell: &'a str) {
        let mut at = 0;
        while let Some(first) = cell[at..].chars().next() {
            let (before, rest) = cell.split_at(at);
            let mut length = first.len_utf8();
            let then_digit = |skip: usize| starts_with_digit(&rest[skip..]);
            let is_value_end = |c: char| c.is_alphanumeric() || ")]}".contains(c);
            let follows_value = || before.ends_with(is_value_end);
            match first {
                _ if is_raised(first) => {
                    if let Some(exponent) = Exponent::starting(rest) {
                        length = exponent.length;
                        self.after_caret = before.ends_with(|c: char| c.is_ascii_digit());
                        if self.after_caret {
                            let (text, is_negative) =
                                (exponent.digits.into(), exponent.is_negative);
                            self.push(Numeral { text, is_negative, ..Numeral::default() });
                        }
                    }
                }
                '0'..='9' if starts_with_date(rest) => length = self.push_word(rest, 10),
                _ if then_digit(0) || first == '.' && then_digit(1) && !follows_value() => {
                    length = number_length(rest);
                    let after = &rest[length..];
                    // In 2mn and 2*m*n, the digit belongs to a formula.
                    let is_factor =
                        after.starts_with('*') && after[1..].starts_with(char::is_alphabetic);
                    if is_factor || after.starts_with(char::is_alphabetic) {
                        length = self.push_word(rest, length);
                    } else {
                        let signed = before.strip_suffix(MINUS);
                        let is_negative = signed.is_some_and(|text| !text.ends_with(is_value_end));
                        self.next.is_numbering = after.starts_with(['.', ')', ':']);
                        let text = rest[..length].into();
                        self.push(Numeral { text, is_negative, ..Numeral::default() });
                    }
                }
                _ if first.is_alphanumeric() => length = self.push_word(rest, 0),
                // A program's string has its line ends and tabs written out, and `n7` is no word.
                '\\' if rest[1..].starts_with(['n', 'r', 't']) && then_digit(2) => length = 2,
                '^' => length += self.raise(&rest[1..]),
                '*' if rest.starts_with("**") && then_digit(2) && follows_value() => {
                    length = 2 + self.raise(&rest[2..]);
                }
                _ if TIMES.contains(&first) => self.next.follows_times = true,
                '+' if then_digit(1) && !follows_value() => {}
                '+' | '<' | '>' => self.next.follows_operator = true,
                // Elsewhere a star is Markdown's.
                '*' if cell == "*" || follows_value() && !rest.starts_with("**") => {
                    self.next.follows_times = cell == "*"
                        || rest[1..].starts_with(|c: char| c == '(' || c.is_ascii_digit());
                }
                '=' | ':' => {
                    self.equals_signs += usize::from(first == '=');
                    self.next.follows_operator |= first == '=';
                    self.next.follows_times = false;
                    self.next.label = self.word.take().or(self.next.label);
                }
                '(' | '[' | '{' | '⟨' => {
                    self.groups += 1;
                    let is_call =
                        matches!(first, '(' | '[') && before.ends_with(char::is_alphabetic);
                    self.open_groups.push((self.groups, is_call));
                    (self.next.follows_break, self.next.label) = (true, None);
                    self.after_caret &= first != '[';
                }
                ')' | ']' | '}' | '⟩' => drop(self.open_groups.pop()),
                _ if self.numerals.len() >= 3 && COMMENTS.iter().any(|m| rest.starts_with(m)) => {
                    return self.is_in_comment = true;
                }
                _ if DIVIDED_BY.contains(&first) => self.next.follows_slash = true,
                _ if MINUS.contains(&first) => self.next.follows_minus = true,
                _ => {}
            }
            at += length;
        }
    }

    /// Notes the word that starts `text` and is at least `length` bytes, and returns its length.
    fn push_word(&mut self, text: &'a str, length: usize) -> usize {
        let end = text[length..].find(|c: char| !c.is_alphanumeric() && c != '_');
        let word = &text[..end.map_or(text.len(), |end| length + end)];
        (self.word, self.next.label, self.after_caret) = (Some(word), None, false);
        (self.next.follows_word, self.next.follows_break) = (true, true);
        self.next.follows_times = word == "x";
        word.len() + if word.ends_with('_') { script_length(&text[word.len()..]) } else { 0 }
    }

    /// Notes a caret, and returns the length of the `exponent` if it belongs to a name, as in
    /// `m^2`, `f(1)^2` and `s[1]^2`.
    fn raise(&mut self, exponent: &str) -> usize {
        let open = self.open_groups.last().map(|group| group.0);
        let follows_call = self.numerals.last().is_some_and(|n| n.is_argument && n.group > open);
        self.after_caret = self.word.is_none() && !follows_call;
        if self.after_caret { 0 } else { script_length(exponent) }
    }
}

/// The length of the `2` or `{2}` that starts `text`.
fn script_length(text: &str) -> usize {
    let braced = text
        .strip_prefix('{')
        .and_then(|inside| inside.bytes().take(9).position(|byte| byte == b'}'));
    braced.map_or(text.bytes().take_while(u8::is_ascii_digit).count(), |inside| inside + 2)
}

/// Whether the first ten bytes are a date such as 2026-12-19 or 19/12/2026.
fn starts_with_date(text: &str) -> bool {
    let kinds = || text.bytes().map(|byte| if byte.is_ascii_digit() { b'9' } else { byte });
    let fits = |pattern: &&str| kinds().take(10).eq(pattern.bytes());
    ["9999-99-99", "9999/99/99", "99/99/9999"].iter().any(fits) && kinds().nth(10) != Some(b'9')
}
