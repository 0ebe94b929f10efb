//! The words that every figure of one triple shares.

use num_bigint::BigUint;

use crate::math::triple::Triple;
use crate::wording::shortened;

/// Digits that a label shows in full.
const LABEL_DIGITS: usize = 20;

/// No-break spaces keep a shortened number on one line with its "(48 digits)".
pub fn label(number: &BigUint) -> String {
    shortened(number, LABEL_DIGITS).replace(' ', "\u{A0}")
}

fn sides(triple: &Triple) -> String {
    [triple.x(), triple.y(), triple.z()].map(|side| label(&side)).join(", ")
}

pub fn subtitle(triple: &Triple) -> String {
    format!("(x, y, z) = ({})", sides(triple))
}

/// What the triple is a multiple of, unless it is primitive.
pub fn multiple_note(triple: &Triple) -> Option<String> {
    if triple.is_primitive() {
        return None;
    }
    Some(format!("This is k = {} times ({}).", label(&triple.k), sides(&triple.primitive())))
}

/// The split, and its address if that is known and short.
pub fn split_note(triple: &Triple, address: Option<String>) -> String {
    let place = address.filter(|address| address.len() <= LABEL_DIGITS);
    let place = place.map_or(String::new(), |address| format!(", at {address}"));
    let owner = if triple.is_primitive() { "The split is" } else { "Its primitive has" };
    format!("{owner} t = {}, l = {}{place}.", label(&triple.t), label(&triple.l))
}
