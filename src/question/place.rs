//! A triple by its place: an address, an ordinal, Euclid's pair or a path in Berggren's tree.

use num_traits::ToPrimitive;

use super::constants::items;
use super::reading::Asked;
use crate::clock::Clock;
use crate::condition::natural;
use crate::error::{ErrorKind, Result};
use crate::formats::read::numeral::starts_with_digit;
use crate::math::address::Address;
use crate::math::notation::is_raised;
use crate::math::triple::Triple;
use crate::wording::quoted;

/// Text that is meant as a place, well formed or not.
pub enum Place<'a> {
    Address(&'a str),
    Path(&'a str),
    Ordinal(&'a str),
    Euclid(&'a str),
}

impl<'a> Place<'a> {
    /// An address or a path alone, or what `plimpton at` takes after a flag, with or without the dashes.
    pub fn of(text: &'a str) -> Option<Self> {
        if is_address(text) {
            return Some(Self::Address(text));
        }
        if is_path(text) {
            return Some(Self::Path(text));
        }
        let is_link = |c: char| c.is_whitespace() || c == '=' || c == ':';
        let (name, rest) = text.trim_start_matches("--").split_once(is_link)?;
        let rest = rest.trim_start_matches(is_link);
        match name.to_lowercase().as_str() {
            "address" => Some(Self::Address(rest)),
            "path" => Some(Self::Path(rest)),
            "ordinal" => Some(Self::Ordinal(rest)),
            // "euclid m 5" names a quantity.
            "euclid" if !rest.starts_with(['m', 'n', 'M', 'N']) || rest.contains('(') => {
                Some(Self::Euclid(rest))
            }
            _ => None,
        }
    }

    /// The part that may hold a calculation.
    pub fn numbers(&self) -> &'a str {
        match self {
            Self::Ordinal(text) | Self::Euclid(text) => text,
            Self::Address(_) | Self::Path(_) => "",
        }
    }

    pub fn read(&self, clock: &Clock) -> Result<Asked> {
        Ok(match self {
            Self::Address(text) => Asked::Address(text.parse()?),
            Self::Path(text) => Asked::Triple(Triple::from_tree_path(&text.parse()?)?.into()),
            Self::Ordinal(text) => {
                // The largest word is past the limit too.
                let ordinal = natural(text, clock)?.to_u64().unwrap_or(u64::MAX);
                Asked::Address(Address::from_ordinal(ordinal)?)
            }
            Self::Euclid(text) => Asked::Triple(of_euclid(text, clock)?.into()),
        })
    }
}

fn is_address(text: &str) -> bool {
    let Some((major, minor)) = text.split_once('.') else { return false };
    let is_one_word = |part: &str| {
        starts_with_digit(part) && part.chars().all(|c| c.is_alphanumeric() || "^_".contains(c))
    };
    is_one_word(major) && is_one_word(minor)
}

/// Whether it is `root`, or the letters A, B and C, each with any exponent.
fn is_path(text: &str) -> bool {
    let is_exponent = |text: &str| match text.strip_prefix('^') {
        Some(digits) => starts_with_digit(digits) && digits.chars().all(|c| c.is_ascii_digit()),
        None => text.chars().all(is_raised),
    };
    const LETTERS: [char; 3] = ['A', 'B', 'C'];
    text == "root"
        || text.starts_with(LETTERS) && text.split(LETTERS).map(str::trim_end).all(is_exponent)
}

/// The triple of Euclid's pair, written as `81,40`, `81 40` or `(81, 40)`.
pub fn of_euclid(text: &str, clock: &Clock) -> Result<Triple> {
    let bare = || text.split([',', ' ', '(', ')']).filter(|word| !word.is_empty()).collect();
    let is_pair =
        |items: &Vec<&str>| items.len() == 2 && items.iter().all(|n| natural(n, clock).is_ok());
    let [m, n] = Some(items(text)).filter(is_pair).unwrap_or_else(bare)[..] else {
        let message = format!("{} is not a pair; give two numbers, like 81,40", quoted(text));
        return Err(ErrorKind::Invalid.because(message));
    };
    Triple::from_euclid(natural(m, clock)?, natural(n, clock)?)
}
