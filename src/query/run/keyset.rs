//! A place in an order as a condition, so that a new plan can start there: keyset pagination.

use num_bigint::BigUint;

use crate::condition::tree::{Expr, Relation, Value};
use crate::math::field::Field;
use crate::math::span::Direction;

/// Whether the rows with just the keys given are wanted too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    At,
    After,
}

/// The relation that a later key has to an earlier one.
pub fn later(direction: Direction, start: Start) -> Relation {
    let is_descending = direction.is_descending();
    Relation { less: is_descending, equal: start == Start::At, greater: !is_descending }
}

/// The rows from some keys on. For two keys that is `a > 1 or (a = 1 and b >= 2)`.
pub fn from_keys(keys: &[(Field, BigUint)], direction: Direction, start: Start) -> Expr {
    let compare = |(field, value): &(Field, BigUint), relation| {
        Expr::compare(
            Expr::Field(*field),
            relation,
            Expr::Number(Value::from_integer(value.clone().into())),
        )
    };
    let differing_at = |index: usize| {
        let start = if index + 1 == keys.len() { start } else { Start::After };
        let equal = keys[..index].iter().map(|key| compare(key, Relation::EQUAL));
        Expr::All(equal.chain([compare(&keys[index], later(direction, start))]).collect())
    };
    Expr::Any((0..keys.len()).map(differing_at).collect())
}
