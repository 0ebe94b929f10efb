//! The tokeniser. It finds the numbers in a row of cells, and notes what stands around each.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::error::{ErrorKind, Result};
use crate::math::number::{is_digits, parse_number};
use crate::wording::quoted;

const MINUS: [char; 3] = ['-', '−', '–'];
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const THOUSANDS: [char; 8] = [',', '.', ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

/// A number as written.
#[derive(Clone, Debug, Default)]
pub struct Numeral<'a> {
    text: Cow<'a, str>,
    exponent: Option<String>,
    is_negative: bool,
    /// As `3,000` is among semicolons, where the comma may be a decimal point.
    is_ambiguous: bool,
    /// The `a` of `a=3` or `a: 3`.
    pub label: Option<&'a str>,
    /// The innermost brackets around it, numbered from the start of the row.
    pub group: Option<usize>,
    /// Whether a word or an opening bracket stands between it and the number before.
    pub follows_break: bool,
    /// Whether it ends like a list item's number: `1.`, `1)` or `1:`.
    pub is_numbering: bool,
}

impl Numeral<'_> {
    /// The exact value. A negative one is no side of a triangle.
    pub fn value(&self) -> Result<BigUint> {
        let complain = |kind: ErrorKind, complaint: &str| {
            let sign = if self.is_negative { "-" } else { "" };
            Err(kind.because(format!("{} {complaint}", quoted(&format!("{sign}{}", self.text)))))
        };
        if self.is_ambiguous {
            return complain(
                ErrorKind::Invalid,
                "is ambiguous: its mark could be a decimal point or a thousands separator; \
                 save the numbers as plain digits",
            );
        }
        if is_rounded(&self.text) {
            return complain(
                ErrorKind::Invalid,
                "has lost digits, as when a spreadsheet rounds a long number; \
                 format the column as text and enter the numbers again",
            );
        }
        let value = match &self.exponent {
            Some(exponent) => parse_number(&format!("{}^{exponent}", self.text))?,
            None => parse_number(&self.text)?,
        };
        if self.is_negative && value != BigUint::ZERO {
            let complaint = "is negative; the sides of a triple are positive whole numbers";
            return complain(ErrorKind::NotATriple, complaint);
        }
        Ok(value)
    }
}

/// Whether scientific notation, as a program prints it, stops short of the units digit.
/// People's own `3e6` and `1.5e3` are exact.
fn is_rounded(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else { return false };
    let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    let is_printed = exponent.starts_with('+') || decimals > 3;
    is_printed && exponent.parse().is_ok_and(|exponent: usize| exponent > decimals)
}

/// The numbers in a row that was split at `separator`.
pub fn numerals<'a>(cells: &'a [impl AsRef<str>], separator: u8) -> Vec<Numeral<'a>> {
    let mut scanner = Scanner::default();
    for cell in cells.iter().map(AsRef::as_ref) {
        // With fewer cells, the marks inside one are more likely to separate sides than thousands.
        match whole_cell(cell, separator).filter(|_| cells.len() >= 3 || is_digits(cell)) {
            Some(numeral) => scanner.push(numeral),
            None if scanner.scan(cell).is_break() => break,
            None => {}
        }
    }
    let mut numerals = scanner.numerals;
    // In 3² + 4² = 25 = 5², the sides are the bases of the squares.
    let is_square = |numeral: &Numeral| numeral.exponent.as_deref() == Some("2");
    if scanner.has_equals
        && numerals.iter().filter(|n| is_square(n) && n.label.is_none()).count() >= 3
    {
        numerals.retain(is_square);
        numerals.iter_mut().for_each(|square| square.exponent = None);
    }
    numerals
}

/// The number in a cell that should hold just one, perhaps with a remark after it.
pub fn numeral(cell: &str, separator: u8) -> Option<Numeral<'_>> {
    whole_cell(cell, separator).or_else(|| {
        let mut scanner = Scanner::default();
        let _ = scanner.scan(cell);
        let mut found = scanner.numerals.into_iter();
        found.next().filter(|_| found.next().is_none_or(|second| second.follows_break))
    })
}

pub fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// A cell that is one number, with thousands separators or a decimal comma.
fn whole_cell(cell: &str, separator: u8) -> Option<Numeral<'_>> {
    if is_digits(cell) {
        return Some(Numeral { text: cell.into(), ..Numeral::default() });
    }
    let unsigned = cell.strip_prefix(MINUS).unwrap_or(cell);
    let mark = unsigned.chars().find(|c| !c.is_ascii_digit()).filter(|c| THOUSANDS.contains(c))?;
    let numeral = |text| Numeral { text, is_negative: unsigned != cell, ..Numeral::default() };
    let decimal_mark = if mark == ',' || !unsigned.contains(',') { '.' } else { ',' };
    let (whole, decimals) = match unsigned.split_once(decimal_mark) {
        Some(parts) if mark != decimal_mark => parts,
        _ => (unsigned, "0"),
    };
    let groups: Vec<&str> = whole.split(mark).collect();
    let is_grouped = groups.iter().all(|group| is_digits(group))
        && is_digits(decimals)
        && groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let could_be_decimal = groups.len() == 2 && whole == unsigned && matches!(mark, ',' | '.');
    match (is_grouped, could_be_decimal) {
        // Semicolons separate cells where the comma is the decimal point.
        (true, true) if separator == b';' && (mark == '.' || groups[1] == "000") => {
            Some(Numeral { is_ambiguous: true, ..numeral(unsigned.into()) })
        }
        (_, true) if mark == '.' => None,
        (true, _) => Some(numeral(format!("{}.{decimals}", groups.concat()).into())),
        (false, true) if groups[1].bytes().all(|byte| b"0123456789eE+".contains(&byte)) => {
            is_digits(groups[0]).then(|| numeral(groups.join(".").into()))
        }
        _ => None,
    }
}

#[derive(Default)]
struct Scanner<'a> {
    numerals: Vec<Numeral<'a>>,
    /// The last word, and the same once `=` or `:` has made it a label.
    word: Option<&'a str>,
    label: Option<&'a str>,
    open_groups: Vec<usize>,
    groups: usize,
    after_break: bool,
    after_caret: bool,
    has_equals: bool,
}

impl<'a> Scanner<'a> {
    fn push(&mut self, numeral: Numeral<'a>) {
        self.word = None;
        match self.numerals.last_mut().filter(|_| std::mem::take(&mut self.after_caret)) {
            Some(base) => {
                let sign = if numeral.is_negative { "-" } else { "" };
                let tower = base.exponent.take().map_or(String::new(), |first| first + "^");
                base.exponent = Some(format!("{tower}{sign}{}", numeral.text));
            }
            None => self.numerals.push(Numeral {
                label: self.label.take(),
                group: self.open_groups.last().copied(),
                follows_break: self.after_break,
                ..numeral
            }),
        }
        self.after_break = false;
    }

    /// Reads one cell. Breaks at a comment, which can start only after three numbers.
    fn scan(&mut self, cell: &'a str) -> std::ops::ControlFlow<()> {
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
                '=' | ':' => {
                    self.has_equals |= first == '=';
                    self.label = self.word.take().or(self.label);
                }
                '(' | '[' | '{' | '⟨' => {
                    self.groups += 1;
                    self.open_groups.push(self.groups);
                    (self.after_break, self.label) = (true, None);
                }
                ')' | ']' | '}' | '⟩' => drop(self.open_groups.pop()),
                _ if self.numerals.len() >= 3
                    && ["#", "//", "--", "%"].iter().any(|mark| rest.starts_with(mark)) =>
                {
                    return std::ops::ControlFlow::Break(());
                }
                _ => {}
            }
            at += length;
        }
        std::ops::ControlFlow::Continue(())
    }

    /// Notes the word that starts `text` and is at least `length` bytes, and returns its length.
    fn push_word(&mut self, text: &'a str, length: usize) -> usize {
        let end = text[length..].find(|c: char| !c.is_alphanumeric() && c != '_');
        let word = &text[..end.map_or(text.len(), |end| length + end)];
        (self.word, self.label) = (Some(word), None);
        (self.after_break, self.after_caret) = (true, false);
        word.len()
    }
}

/// The length of the number that starts `text`: digits with inner points, and an exponent.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = 0;
    loop {
        length += match bytes[length..] {
            [b'0'..=b'9', ..] => 1,
            [b'.' | b'_' | b'e' | b'E', b'0'..=b'9', ..] => 2,
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 3,
            _ => return length,
        };
    }
}
