//! How far a search that gave up is complete, in words.

use num_bigint::BigUint;

use crate::error::Error;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Direction;
use crate::query::access::search::Frontier;
use crate::wording::readable;

/// The error, with the part of the order in which nothing is missing.
pub fn with_frontier(
    error: Error,
    frontier: &Frontier,
    only_minor: Option<&BigUint>,
    direction: Direction,
) -> Error {
    let Some(complete) = complete_before(frontier, direction) else { return error };
    let among =
        only_minor.map_or(String::new(), |n| format!("of those with n = {}, ", readable(n)));
    let cause = format!("{}; {among}every triple with {complete} has been tried", error.cause());
    error.remedy().into_iter().fold(error.kind().because(cause), Error::remedied_by)
}

/// What comes before a frontier, as `z ≤ 1,000`.
fn complete_before(frontier: &Frontier, direction: Direction) -> Option<String> {
    let name = |field: &Field| if *field == Field::Major { "N".into() } else { field.to_string() };
    let has_moved =
        |(_, value): &(Field, BigUint)| direction.is_descending() || *value > BigUint::ONE;
    let first = frontier.iter().position(has_moved)?;
    let (field, value) = &frontier[first];
    let mut words = Vec::from_iter(frontier[..first].iter().map(|(tie, _)| name(tie) + " = 1"));
    words.push(match field {
        _ if direction.is_descending() => format!("{} > {}", name(field), readable(value)),
        // z > (2 + √8)·N.
        Field::Major if first == 0 => {
            let z = value * 2u32 + (value * value * 8u32).root();
            format!("z ≤ {} or N ≤ {}", readable(&z), readable(value.previous()))
        }
        _ => format!("{} ≤ {}", name(field), readable(value.previous())),
    });
    Some(words.join(" and "))
}
