//! The text of a condition as numbers, words and operators, each with its place.

use std::ops::Range;

use super::exact::check_if_long;
use super::hints;
use super::names::Call;
use super::tree::{Value, fraction};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::notation::{Exponent, MINUS, is_raised, keyboard_form};
use crate::math::number::{is_digits, parse_fraction, parse_number};

/// The bytes of the text that something stands at.
pub type Place = Range<usize>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Number(Value),
    /// `?1` is the argument of index 0.
    Argument(usize),
    /// A name in lower case, or an operator in its usual spelling.
    Word(String),
    End,
}

/// Each operator and what it stands for. A longer one comes before any that it starts with.
#[rustfmt::skip]
const OPERATORS: [(&str, &str); 22] = [
    ("**", "^"), ("//", "//"), ("==", "="), ("!=", "!="), ("<>", "!="), ("<=", "<="), (">=", ">="),
    ("≠", "!="), ("≤", "<="), ("≥", ">="), ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"),
    ("%", "%"), ("^", "^"), ("=", "="), ("<", "<"), (">", ">"), ("(", "("), (")", ")"), (",", ","),
];

const RAISED_MINUS_ALONE: &str = "a raised minus needs raised digits after it; write 2⁻¹ or 2^-1";
const TWO_EXPONENTS: &str =
    "another exponent follows this one; use brackets, as in (x²)^3 or x^(2^3)";

/// The tokens, of which the last is the end.
pub fn tokens(text: &str, clock: &Clock) -> Result<Vec<(Token, Place)>> {
    let (mut tokens, mut at) = (Vec::<(Token, Place)>::new(), 0);
    // For each open bracket, whether it holds a list, in which a comma separates the items.
    let mut lists = Vec::new();
    while let Some(first) = text[at..].chars().next() {
        let (rest, mut length) = (&text[at..], first.len_utf8());
        let wrong = |length: usize, complaint: &str| mistake(text, &(at..at + length), complaint);
        let token = match first {
            _ if first.is_whitespace() => None,
            _ if is_raised(first) => {
                let exponent = Exponent::starting(rest);
                let exponent = exponent.ok_or_else(|| wrong(length, RAISED_MINUS_ALONE))?;
                length = exponent.length;
                let after = rest[length..].trim_start();
                if after.starts_with(|c| c == '^' || is_raised(c)) || after.starts_with("**") {
                    return Err(wrong(length, TWO_EXPONENTS));
                }
                let size = parse_number(&exponent.digits)
                    .map_err(|error| placed(text, &(at..at + length), &error))?;
                let size = Value::from_integer(size.into());
                tokens.push((Token::Word("^".into()), at..at + length));
                Some(Token::Number(if exponent.is_negative { -size } else { size }))
            }
            _ if keyboard_form(first) != first => Some(Token::Word(keyboard_form(first).into())),
            '?' => {
                length += run(&rest[1..], |c| c.is_ascii_digit());
                let index = rest[1..length].parse().ok().and_then(|n: usize| n.checked_sub(1));
                let complaint = "an argument needs its number, from ?1 on";
                Some(Token::Argument(index.ok_or_else(|| wrong(length, complaint))?))
            }
            _ if rest.starts_with("..") => {
                return Err(wrong(2, "write a range like 10 <= z <= 20"));
            }
            '0'..='9' | '.' => {
                let in_list = lists.contains(&true);
                length = number_length(rest, !in_list);
                if in_list && has_doubtful_comma(rest, length, text) {
                    let complaint =
                        "in a list a comma separates the items; write thousands like 1_000";
                    return Err(wrong(number_length(rest, true), complaint));
                }
                let (over, under) = parse_fraction(&rest[..length])
                    .map_err(|error| placed(text, &(at..at + length), &error))?;
                check_if_long(over.bits().max(under.bits()), clock)?;
                Some(Token::Number(fraction(over.into(), under.into())))
            }
            _ if first.is_alphabetic() || first == '_' => {
                length = run(rest, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
                Some(Token::Word(rest[..length].to_lowercase()))
            }
            _ => {
                let follows_in =
                    matches!(tokens.last(), Some((Token::Word(word), _)) if word == "in");
                let operator = OPERATORS.iter().find(|(operator, _)| rest.starts_with(operator));
                let (operator, meant) = operator
                    .ok_or_else(|| wrong(length, &hints::for_character(first, follows_in)))?;
                length = operator.len();
                match (first, tokens.last()) {
                    ('(', Some((Token::Word(word), _))) => {
                        let takes_many = Call::named(word).is_some_and(Call::takes_several);
                        lists.push(takes_many || word == "in");
                    }
                    ('(', _) => lists.push(false),
                    (')', _) => drop(lists.pop()),
                    _ => {}
                }
                Some(Token::Word((*meant).into()))
            }
        };
        tokens.extend(token.map(|token| (token, at..at + length)));
        at += length;
    }
    let end = text.trim_end().len();
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The length of the number that the text starts with.
fn number_length(text: &str, takes_commas: bool) -> usize {
    let digits = |at: usize| at + run(&text[at..], |c| c.is_ascii_digit() || c == '_');
    let mut end = digits(0);
    while takes_commas && text[end..].starts_with(',') && digits(end + 1) == end + 4 {
        end += 4;
    }
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits(end + 1);
    }
    let exponent = text[end..].strip_prefix(['e', 'E']);
    let is_sign = |c| c == '+' || MINUS.contains(&c);
    match exponent.map(|rest| rest.strip_prefix(is_sign).unwrap_or(rest)) {
        Some(rest) if rest.get(..1).is_some_and(is_digits) => digits(text.len() - rest.len()),
        _ => end,
    }
}

/// Whether the comma after a number may be meant to separate thousands: the next three digits start
/// with a zero, or other commas have a space after them.
fn has_doubtful_comma(rest: &str, length: usize, text: &str) -> bool {
    length <= 3
        && number_length(rest, true) > length
        && (rest[length..].starts_with(",0") || text.contains(", "))
}

/// A complaint, over the text with its place marked.
pub fn mistake(text: &str, place: &Place, complaint: &str) -> Error {
    placed(text, place, &ErrorKind::Invalid.because(complaint))
}

/// The error, over the text with its place marked.
pub fn placed(text: &str, place: &Place, error: &Error) -> Error {
    /// Characters shown of the place, and on each side of it.
    const SHOWN: usize = 32;
    let shown = |part: &mut dyn Iterator<Item = char>| -> Vec<char> {
        let mut shown: Vec<_> = part.take(SHOWN + 1).collect();
        shown.iter_mut().filter(|c| c.is_control()).for_each(|c| *c = ' ');
        shown.iter_mut().skip(SHOWN).for_each(|c| *c = '…');
        shown
    };
    let before = shown(&mut text[..place.start].chars().rev());
    let marked = shown(&mut text[place.clone()].chars());
    let after = shown(&mut text[place.end..].chars());
    let line: String = before.iter().rev().chain(&marked).chain(&after).collect();
    let marks = " ".repeat(before.len()) + &"^".repeat(marked.len().max(1));
    error.kind().because(format!("{error}\n  {}\n  {marks}", line.trim_end()))
}
