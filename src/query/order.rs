//! The orders of an answer, and the place of a row in one.
//!
//! **Invariant.** An order is total: rows with one key come in the paper's order, then by k.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigUint;

use super::found::Found;
use crate::clock::Clock;
use crate::condition::exact::{self, Scope};
use crate::condition::normal::NormalForm;
use crate::condition::tree::{self, Expr, Value};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::minor_of;
use crate::wording::brief;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    Field(Field),
    Expression(Arc<Expr>),
}

/// A row's key, then its N, t and k.
#[derive(Clone, Debug)]
pub enum Place {
    Words([u64; 4]),
    Exact(Box<ExactPlace>),
}

#[derive(Clone, Debug)]
pub struct ExactPlace {
    pub key: Value,
    pub ties: [BigUint; 3],
}

impl Order {
    pub const PAPERS: Self = Self::Field(Field::Major);

    /// The same order, by the field that constraints call by name if there is one.
    pub fn simplified(&self, multiples: bool) -> Self {
        let field = match self {
            Self::Field(field) => *field,
            Self::Expression(key) => match NormalForm::field_that_sorts_like(key, multiples) {
                Some(field) => field,
                None => return self.clone(),
            },
        };
        Self::Field(match field {
            Field::S => Field::Major,
            Field::GnomonSide => Field::Z,
            Field::Leg | Field::Any => Field::ShortLeg,
            Field::Inradius | Field::K if !multiples => Field::Major,
            Field::T1 if !multiples => Field::L,
            Field::T2 if !multiples => Field::T,
            _ => field,
        })
    }

    pub fn field(&self) -> Option<Field> {
        match self {
            Self::Field(field) => Some(*field),
            _ => None,
        }
    }

    /// The fields that its key names.
    pub fn fields(&self) -> Vec<Field> {
        match self {
            Self::Field(field) => vec![*field],
            Self::Expression(key) => key.fields().collect(),
        }
    }

    #[inline]
    pub fn place_of_words(&self, row: &Found<u64>, clock: &Clock) -> Result<Place> {
        if let Self::Field(field) = self {
            let words = [row.get(*field), row.get(Field::Major), row.t, row.k];
            // An n of zero is unknown.
            if words[0] > 0 && words.iter().all(Int::is_exact) {
                return Ok(Place::Words(words));
            }
        }
        self.place(&row.converted(Int::to_big), clock)
    }

    pub fn place(&self, row: &Found<BigUint>, clock: &Clock) -> Result<Place> {
        let key = match self {
            Self::Field(field) => value_at(&Expr::Field(*field), row, clock)?,
            Self::Expression(key) => value_at(key, row, clock)?,
        };
        let ties = [row.get(Field::Major), row.t.clone(), row.k.clone()];
        Ok(Place::Exact(ExactPlace { key, ties }.into()))
    }
}

fn value_at(key: &Expr, row: &Found<BigUint>, clock: &Clock) -> Result<Value> {
    clock.start_row();
    let mut values = [&row.t, &row.l, &row.k, &row.minor].map(BigUint::clone);
    if row.minor == BigUint::ZERO && key.fields().any(|field| field == Field::Minor) {
        values[3] = minor_of(&row.t, &row.l, clock)?;
    }
    exact::value(key, &Scope { row: Some(&values), arguments: &[] }, clock).map_err(|error| {
        let sides = [Field::X, Field::Y, Field::Z].map(|side| brief(row.get(side)));
        error.within(format_args!("at the triple ({}): ", sides.join(", ")))
    })
}

impl Place {
    /// The place with this key, N, t and k.
    pub fn of([key, major, t, k]: [BigUint; 4]) -> Self {
        Self::Exact(ExactPlace { key: Value::from_integer(key.into()), ties: [major, t, k] }.into())
    }

    pub fn into_exact(self) -> ExactPlace {
        match self {
            Self::Words(words) => Self::of(words.map(BigUint::from)).into_exact(),
            Self::Exact(place) => *place,
        }
    }

    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) => a.cmp(b),
            (Self::Exact(a), Self::Exact(b)) => a.compare(b),
            _ => self.clone().into_exact().compare(&other.clone().into_exact()),
        }
    }
}

impl ExactPlace {
    pub fn compare(&self, other: &Self) -> Ordering {
        tree::order(&self.key, &other.key).then_with(|| self.ties.cmp(&other.ties))
    }
}
