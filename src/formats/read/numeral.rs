//! One number as people and programs write it, and its exact value.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::error::{ErrorKind, Result};
use crate::math::notation::MINUS;
use crate::math::number::{is_digits, parse_fraction, parse_number};
use crate::math::triple::Triple;
use crate::wording::quoted;

pub const EMPHASIS: [char; 3] = ['*', '`', '\''];
const THOUSANDS: [char; 8] = [',', '.', ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];
const THIN_SPACES: [char; 2] = ['\u{2009}', '\u{202F}'];

/// A number as written.
#[derive(Clone, Debug, Default)]
pub struct Numeral<'a> {
    pub text: Cow<'a, str>,
    pub exponent: Option<String>,
    pub is_negative: bool,
    /// As `3,000` is among semicolons, where the comma may be a decimal point.
    pub is_ambiguous: bool,
    /// The `a` of `a=3` or `a: 3`.
    pub label: Option<&'a str>,
    pub cell: usize,
    /// Its cell, and how many numbers stand before it there. Between spaces, a row is one cell.
    pub slot: (usize, usize),
    /// The innermost brackets around it, numbered from the start of the row.
    pub group: Option<usize>,
    /// Whether a word or an opening bracket stands between it and the number before.
    pub follows_break: bool,
    /// Whether it ends like a list item's number: `1.`, `1)` or `1:`.
    pub is_numbering: bool,
    /// Whether a word stands between it and the number before.
    pub follows_word: bool,
    /// Whether a multiplication sign does.
    pub follows_times: bool,
    /// Whether one of `+`, `=`, `<` and `>` does.
    pub follows_operator: bool,
    /// Whether a slash does.
    pub follows_slash: bool,
    /// Whether its brackets follow a name, as in `f(3)` and `s[3]`.
    pub is_argument: bool,
    /// Whether its brackets are left open at the end of the row.
    pub is_cut_off: bool,
    /// For a square in an equation: whether it is subtracted, once all are moved to the left.
    pub is_subtracted: Option<bool>,
    /// The equals signs before it, and whether a minus sign stands between it and the number before.
    pub equals_before: usize,
    pub follows_minus: bool,
}

impl Numeral<'_> {
    pub fn is_square(&self) -> bool {
        self.exponent.as_deref() == Some("2")
    }

    /// Whether it goes on a sum or a comparison, other than an equation of squares.
    pub fn is_term(&self) -> bool {
        self.follows_operator && self.label.is_none() && self.is_subtracted.is_none()
    }

    /// The exact value. A negative one is no side of a triangle.
    pub fn value(&self) -> Result<BigUint> {
        let is_plain = !self.is_negative && self.exponent.is_none();
        match self.text.parse::<u64>() {
            Ok(word) if is_plain => Ok(word.into()),
            _ => self.read(parse_number),
        }
    }

    /// The same for a number that may have decimals, as a numerator and a denominator.
    pub fn fraction(&self) -> Result<(BigUint, BigUint)> {
        self.read(parse_fraction)
    }

    /// Whether it is a number, but no whole one.
    pub fn has_decimals(&self) -> bool {
        self.fraction().is_ok_and(|(_, denominator)| denominator != BigUint::ONE)
    }

    fn read<T>(&self, parse: impl Fn(&str) -> Result<T>) -> Result<T> {
        let complain = |kind: ErrorKind, complaint: &str| {
            let sign = if self.is_negative { "-" } else { "" };
            Err(kind.because(format!("{} {complaint}", quoted(&format!("{sign}{}", self.text)))))
        };
        if self.is_ambiguous {
            return complain(
                ErrorKind::Invalid,
                "is ambiguous: its dot or comma could be a decimal point or a thousands separator; \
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
            Some(exponent) => parse(&format!("{}^{exponent}", self.text))?,
            None => parse(&self.text)?,
        };
        if self.is_negative && self.text.contains(|c| ('1'..='9').contains(&c)) {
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

/// The number in a cell that holds nothing else, but for Markdown's emphasis.
pub fn bare_numeral(cell: &str, separator: u8) -> Option<Numeral<'_>> {
    let cell = cell.trim_matches(EMPHASIS);
    let plain = || Numeral { text: cell.into(), ..Numeral::default() };
    whole_cell(cell, separator).or_else(|| (number_length(cell) == cell.len()).then(plain))
}

pub fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// A cell that is one number, with thousands separators or a decimal comma.
pub fn whole_cell(cell: &str, separator: u8) -> Option<Numeral<'_>> {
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

/// The text without the thin spaces that part thousands.
pub fn without_thin_spaces(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || !text.contains(THIN_SPACES) {
        return text.into();
    }
    let is_inner = |c: char| c.is_ascii_digit() || THIN_SPACES.contains(&c);
    let joined = |piece: &str| {
        let number = piece.trim_matches(|c: char| !c.is_ascii_digit());
        match whole_cell(number, b' ') {
            Some(_) => piece.replacen(number, &number.replace(THIN_SPACES, ""), 1),
            None => piece.to_owned(),
        }
    };
    text.split_inclusive(|c| !is_inner(c)).map(joined).collect()
}

/// The length of the number that starts `text`: digits with inner points, and an exponent.
pub fn number_length(text: &str) -> usize {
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

/// Each three runs of digits in a row, anywhere in the text, that are a triple.
pub fn triples_in_text(text: &str) -> Vec<Triple> {
    let runs = text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
    let values: Vec<_> = runs.filter_map(|run| parse_number(run).ok()).collect();
    let low_word = |value: &BigUint| value.iter_u64_digits().next().unwrap_or(0);
    let threes = values
        .windows(3)
        .filter_map(<[_]>::first_chunk)
        .filter(|three: &&[_; 3]| may_be_triple(three.each_ref().map(low_word)));
    threes.cloned().flat_map(|[a, b, c]| Triple::from_sides(a, b, c)).collect()
}

pub fn holds_a_triple(text: &str) -> bool {
    !triples_in_text(text).is_empty()
}

/// Nearly all that are no triple fail modulo 2^64, which spares big products and their messages.
#[inline]
pub fn may_be_triple([a, b, c]: [u64; 3]) -> bool {
    let (p, q, r) = (a.wrapping_mul(a), b.wrapping_mul(b), c.wrapping_mul(c));
    (p.wrapping_add(q) == r) | (p.wrapping_add(r) == q) | (q.wrapping_add(r) == p)
}
