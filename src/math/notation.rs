//! Arithmetic as it is printed, and so pasted: raised exponents, and the operators − × ÷.
//!
//! Unicode's own normal forms do not serve. They turn 2³² into 232, and leave × as it is.

use std::borrow::Cow;

pub const MINUS: [char; 6] = ['-', '−', '–', '‐', '‑', '‒'];
/// The star is not among them, as it has other meanings in a file.
pub const TIMES: [char; 7] = ['×', '✕', '⨯', '·', '⋅', '∙', '∗'];
pub const DIVIDED_BY: [char; 4] = ['/', '÷', '⁄', '∕'];

const RAISED_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const RAISED_MINUS: char = '⁻';

/// The keyboard's form of an operator in a calculation. Any other character stays as it is.
pub fn keyboard_form(character: char) -> char {
    match character {
        // In a file the long dash is punctuation, so it is not in `MINUS`.
        _ if MINUS.contains(&character) || character == '—' => '-',
        _ if TIMES.contains(&character) => '*',
        _ if DIVIDED_BY.contains(&character) => '/',
        _ => character,
    }
}

pub fn is_raised(character: char) -> bool {
    RAISED_DIGITS.contains(&character) || character == RAISED_MINUS
}

/// A run of raised digits, perhaps after a raised minus. It is one exponent: 2³² is 2^32.
pub struct Exponent {
    pub is_negative: bool,
    /// In ASCII.
    pub digits: String,
    /// The bytes that it takes in the text.
    pub length: usize,
}

impl Exponent {
    /// The exponent that the text starts with, if any.
    pub fn starting(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(RAISED_MINUS).unwrap_or(text);
        let lowered = |raised| ('0'..='9').zip(RAISED_DIGITS).find(|pair| pair.1 == raised);
        let digits: String = unsigned.chars().map_while(lowered).map(|pair| pair.0).collect();
        if digits.is_empty() {
            return None;
        }
        let length = text.len() - unsigned.trim_start_matches(RAISED_DIGITS).len();
        Some(Self { is_negative: text.starts_with(RAISED_MINUS), digits, length })
    }
}

/// The text with `^32` in place of a `³²` that ends it.
pub fn with_caret(text: &str) -> Cow<'_, str> {
    let base = text.trim_end_matches(is_raised);
    match Exponent::starting(&text[base.len()..]) {
        Some(exponent) if base.len() + exponent.length == text.len() => {
            let sign = if exponent.is_negative { "-" } else { "" };
            format!("{base}^{sign}{}", exponent.digits).into()
        }
        _ => text.into(),
    }
}
