//! The text of a question as words, numbers and marks. Any text has tokens: unlike those of a
//! condition, they have to let prose through.

use std::ops::Range;

use crate::condition::names::Call;
use crate::formats::read::numeral::{number_length, starts_with_digit};
use crate::math::notation::{is_raised, keyboard_form};
use crate::math::number::is_digits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// A function's name, before its bracket.
    Function,
    /// With any minus sign and thousands separators.
    Number,
    /// One of `+ - * / % ^`, in its keyboard form.
    Operator(char),
    /// Raised digits.
    Exponent,
    /// `=`, `<=` and the like.
    Relation,
    /// The `..` of a range.
    Dots,
    Open,
    Close,
    /// A comma or a semicolon.
    Comma,
    /// A question mark that stands alone, in place of a number.
    Gap,
    Degrees,
    /// A full stop, a colon or the like, which says nothing.
    Punctuation,
    Other,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Its bytes in the whole text.
    pub place: Range<usize>,
}

/// A longer one comes before any that it starts with.
const RELATIONS: [&str; 10] = ["<=", ">=", "==", "!=", "<", ">", "=", "≤", "≥", "≠"];

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        if first.is_whitespace() {
            at += first.len_utf8();
            continue;
        }
        let (before, rest) = text.split_at(at);
        let (kind, length) = first_token(before, first, rest);
        tokens.push(Token { kind, text: &rest[..length], place: at..at + length });
        at += length;
    }
    tokens
}

/// The kind and the length of the token that starts `rest`.
fn first_token(before: &str, first: char, rest: &str) -> (Kind, usize) {
    let (length, operator) = (first.len_utf8(), keyboard_form(first));
    let follows_value = before.ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c));
    let starts_number = operator == '-' || first == '.';
    if let Some(relation) = RELATIONS.iter().find(|relation| rest.starts_with(*relation)) {
        return (Kind::Relation, relation.len());
    }
    match first {
        '.' if rest.starts_with("..") => {
            let dots = run(rest, |c| c == '.');
            // Dots that end the text only trail off.
            let is_ellipsis = dots > 2 && dots == rest.len();
            (if is_ellipsis { Kind::Punctuation } else { Kind::Dots }, dots)
        }
        '0'..='9' => number(before, rest),
        _ if starts_number && !follows_value && starts_with_digit(&rest[length..]) => {
            let (kind, digits) = number(before, &rest[length..]);
            (kind, length + digits)
        }
        _ if is_raised(first) => (Kind::Exponent, run(rest, is_raised)),
        _ if first.is_alphanumeric() => {
            let (word, after) = rest.split_at(word_length(rest));
            let is_function =
                Call::named(&word.to_lowercase()).is_some() && after.trim_start().starts_with('(');
            (if is_function { Kind::Function } else { Kind::Word }, word.len())
        }
        // The dashes of a flag, as in --euclid.
        '-' if rest.starts_with("--") => (Kind::Punctuation, 2),
        '*' if rest.starts_with("**") => (Kind::Operator('^'), 2),
        '/' if rest.starts_with("//") => (Kind::Operator('/'), 2),
        _ if "+-*/%^".contains(operator) => (Kind::Operator(operator), length),
        '(' | '[' | '{' => (Kind::Open, length),
        ')' | ']' | '}' => (Kind::Close, length),
        ',' | ';' => (Kind::Comma, length),
        '?' if !follows_value && !before.ends_with('?') => (Kind::Gap, length),
        '°' => (Kind::Degrees, length),
        '?' | '.' | ':' | '_' | '"' | '\'' | '“' | '”' | '‘' | '’' => {
            (Kind::Punctuation, length)
        }
        _ => (Kind::Other, length),
    }
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// A word goes on over a hyphen or an apostrophe, as `short-leg` and `what's` do.
fn word_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| match c {
        '-' | '\'' | '’' => !text[at + c.len_utf8()..].starts_with(char::is_alphabetic),
        _ => is_raised(c) || !c.is_alphanumeric() && c != '_',
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// Digits that run into letters, as in `5th`, are a word. Commas part thousands only if all of them
/// can: `1,105` is one number, and `20,99,101` is three.
fn number(before: &str, text: &str) -> (Kind, usize) {
    let length = number_length(text);
    if text[length..].starts_with(char::is_alphabetic) {
        return (Kind::Word, length + word_length(&text[length..]));
    }
    let is_in_list = before.strip_suffix(',').is_some_and(|it| it.ends_with(char::is_numeric));
    if is_in_list || length > 3 || text.starts_with('0') || !is_digits(&text[..length]) {
        return (Kind::Number, length);
    }
    let mut end = length;
    while let Some(group) = text[end..].strip_prefix(',').filter(|it| starts_with_digit(it)) {
        if run(group, |c| c.is_ascii_digit()) != 3 {
            return (Kind::Number, length);
        }
        end += 1 + number_length(group);
    }
    (Kind::Number, end)
}

/// Whether there is nothing to work out or compare: only words, punctuation and single numbers like
/// `10^6`, or the sides of a triple written as `3-4-5` or as an equation.
///
/// It lists what is plain, so a mark that conditions gain later is not.
pub fn are_plain(tokens: &[Token]) -> bool {
    let symbol = |token: &Token| match token.kind {
        Kind::Number => '0',
        Kind::Operator(operator) => operator,
        Kind::Exponent if token.text == "²" => '²',
        Kind::Relation if token.text == "=" => '=',
        Kind::Word | Kind::Punctuation | Kind::Gap | Kind::Degrees | Kind::Dots => ' ',
        Kind::Open | Kind::Close | Kind::Comma => ',',
        _ => '!',
    };
    let pattern = String::from_iter(tokens.iter().map(symbol)).replace("0^0", "0");
    let is_equation = pattern.trim().replace("0²", "0").replace("0*0", "0") == "0+0=0";
    is_equation || are_joined_sides(tokens) || pattern.chars().all(|c| "0=, ".contains(c))
}

/// Whether they are like `3-4-5` or `3/4/5`, which are not to be subtracted or divided.
pub fn are_joined_sides(tokens: &[Token]) -> bool {
    use Kind::{Number, Operator};
    let kinds = Vec::from_iter(tokens.iter().map(|token| token.kind));
    ['-', '/'].iter().any(|&mark| kinds == [Number, Operator(mark), Number, Operator(mark), Number])
}
