//! A place in an order as a condition, so that a new plan can start there: keyset pagination.

use num_bigint::{BigInt, BigUint};

use crate::condition::angle;
use crate::condition::tree::{Expr, Relation, Value};
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};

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

/// What rows are ordered by, as a positive integer.
#[derive(Clone)]
pub enum Key {
    Field(Field),
    /// The angle's distance from `target`, in units of 2^−`bits` degrees, rounded up.
    Distance {
        target: Degrees,
        bits: u64,
    },
}

impl Key {
    /// That it lies in a span.
    pub fn within(&self, span: &Span) -> Expr {
        match self {
            Self::Field(field) => Expr::within(*field, span),
            Self::Distance { target, bits } => {
                let at_most = |units: BigUint| {
                    angle::within_distance(target, &Value::new(units.into(), BigInt::ONE << bits))
                };
                let far_enough = Expr::Not(at_most(span.low.previous()).into());
                Expr::All([far_enough].into_iter().chain(span.high.clone().map(at_most)).collect())
            }
        }
    }
}

/// The rows from some keys on. For two keys that is `a > 1 or (a = 1 and b >= 2)`.
pub fn from_keys(keys: &[(Key, BigUint)], direction: Direction, start: Start) -> Expr {
    let differing_at = |index: usize| {
        let (key, value) = &keys[index];
        let start = if index + 1 == keys.len() { start } else { Start::After };
        let Relation { less, equal, .. } = later(direction, start);
        let onward = match less {
            true => Span::up_to(value.minus(&u8::from(!equal).into())),
            false => Span::new(value + u8::from(!equal), None),
        };
        let equal = keys[..index].iter().map(|(key, value)| key.within(&Span::only(value.clone())));
        Expr::All(equal.chain([key.within(&onward)]).collect())
    };
    Expr::Any((0..keys.len()).map(differing_at).collect())
}
