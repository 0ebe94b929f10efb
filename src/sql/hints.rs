//! What a user probably meant, where SQLite finds no such column.
//!
//! The tables cannot simply gain these names, as that could change what a user's join means.

use super::table::COLUMNS;
use crate::condition::names::Quantity;
use crate::math::field::Field;

/// What SQL has in place of the columns of `--fields` that a function gives.
const CALLS: [(&str, &str); 5] = [
    ("address", "triple_address(x, y, z)"),
    ("angle", "triple_angle(x, y, z)"),
    ("depth", "triple_depth(x, y, z)"),
    ("ordinal", "triple_ordinal(x, y, z)"),
    ("path", "triple_path(x, y, z)"),
];

/// SQLite's message, with the remedy if it is about a name that is known elsewhere.
pub fn with_hint(message: String) -> String {
    let missing = message.strip_prefix("no such column: ").and_then(|name| name.rsplit('.').next());
    match missing.and_then(remedy) {
        Some(remedy) => format!("{message}; {remedy}"),
        None => message,
    }
}

fn remedy(name: &str) -> Option<String> {
    if name.eq_ignore_ascii_case("n") {
        return Some("write major for the paper's N, or minor for its n".to_owned());
    }
    let name = name.to_ascii_lowercase();
    if let Some((_, call)) = CALLS.iter().find(|(column, _)| *column == name) {
        return Some(format!("write {call}"));
    }
    Some(match Quantity::named(&name)? {
        Quantity::Defined(defined) => format!("in all_triples, write {}", defined.text),
        Quantity::Field(Field::K) => "only all_multiples has the multiplier k".to_owned(),
        Quantity::Field(field) if !COLUMNS.iter().any(|(_, column)| *column == field) => {
            format!("that name works in a condition, as in all_triples('{name} = 17')")
        }
        Quantity::Field(field) if field.name() == name => match field {
            Field::ShortLeg => "a catalogue's view triangles calls it a".to_owned(),
            Field::LongLeg => "a catalogue's view triangles calls it b".to_owned(),
            _ => "all_triples and all_multiples have it".to_owned(),
        },
        Quantity::Field(field) => format!("all_triples and all_multiples call it {}", field.name()),
    })
}
