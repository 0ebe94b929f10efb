//! The orders of an answer, and the place of a row in one.
//!
//! **Invariant.** An order is total: rows with the same keys come in the paper's order, then by k.

use std::cmp::Ordering;
use std::sync::{Arc, LazyLock};

use num_bigint::BigUint;

use super::found::Found;
use crate::clock::Clock;
use crate::condition::exact::{self, Scope};
use crate::condition::normal::NormalForm;
use crate::condition::tree::{self, Binary, Expr, Value};
use crate::error::Result;
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::minor_of;
use crate::math::span::Direction;
use crate::wording::brief;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    Field(Field),
    Expression(Arc<Expr>),
    /// With the angle going this way. The multiples of a primitive still go by k upwards.
    Angle(Direction),
    /// By the angle's distance from at most 45 degrees.
    NearAngle(Degrees),
    /// By one order, which is none of these last two, and its ties by another.
    Then(Arc<[Order; 2]>),
}

/// A row's key, then its N, t and k.
#[derive(Clone, Debug)]
pub enum Place {
    Words([u64; 4]),
    Exact(Box<ExactPlace>),
    Near(Box<NearPlace>),
    Then(Box<[Place; 2]>),
}

/// Only the multiples of one primitive are equally near.
#[derive(Clone, Debug)]
pub struct NearPlace {
    target: Degrees,
    legs: [BigUint; 2],
    k: BigUint,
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
            Self::Angle(_) | Self::NearAngle(_) => return self.clone(),
            // Every primitive triple has the same k.
            Self::Then(both) if !multiples && both[0] == Self::Field(Field::K) => {
                return both[1].simplified(multiples);
            }
            Self::Then(both) => {
                return Self::Then(both.each_ref().map(|order| order.simplified(multiples)).into());
            }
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

    /// The order by its first key alone.
    pub fn first(&self) -> &Self {
        match self {
            Self::Then(both) => &both[0],
            _ => self,
        }
    }

    /// The order of the rows that share their first key.
    pub fn of_ties(&self) -> Self {
        match self {
            Self::Then(both) => both[1].clone(),
            _ => Self::PAPERS,
        }
    }

    /// The order by each key alone.
    pub fn each(&self) -> impl Iterator<Item = &Self> {
        let from_each = std::iter::successors(Some(self), |order| match order {
            Self::Then(both) => Some(&both[1]),
            _ => None,
        });
        from_each.map(Self::first)
    }

    /// Its one key, if that is an expression or sorts as one does.
    pub fn key(&self) -> Option<Expr> {
        match self {
            Self::Field(field) => Some(Expr::Field(*field)),
            Self::Expression(key) => Some(Expr::clone(key)),
            Self::Angle(angles) => Some(Self::ratio_of_legs(*angles)),
            Self::NearAngle(_) | Self::Then(_) => None,
        }
    }

    /// The fields that its keys name.
    pub fn fields(&self) -> Vec<Field> {
        match self {
            Self::Field(field) => vec![*field],
            Self::Expression(key) => key.fields().collect(),
            Self::Angle(_) | Self::NearAngle(_) => Vec::new(),
            Self::Then(both) => both.iter().flat_map(Self::fields).collect(),
        }
    }

    /// A ratio of the legs that sorts as the angle does, going this way.
    pub fn ratio_of_legs(angles: Direction) -> Expr {
        let [over, under] = legs_for(angles).map(Expr::Field);
        Expr::Fold(over.into(), vec![(Binary::Divide, under)])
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

    /// The same for a row of any size, on words if it fits them.
    pub fn quick_place(&self, row: &Found<BigUint>, clock: &Clock) -> Result<Place> {
        match row.to_words() {
            Some(words) => self.place_of_words(&words, clock),
            None => self.place(row, clock),
        }
    }

    pub fn place(&self, row: &Found<BigUint>, clock: &Clock) -> Result<Place> {
        let key = match self {
            Self::Field(field) => value_at(&Expr::Field(*field), row, clock)?,
            Self::Expression(key) => value_at(key, row, clock)?,
            Self::Angle(angles) => {
                // A primitive's legs are coprime.
                let [over, under] = legs_for(*angles).map(|leg| leg.at(&row.t, &row.l).into());
                Value::new_raw(over, under)
            }
            Self::NearAngle(target) => {
                let legs = legs_for(Direction::Ascending).map(|leg| leg.at(&row.t, &row.l));
                return Ok(Place::Near(
                    NearPlace { target: target.clone(), legs, k: row.k.clone() }.into(),
                ));
            }
            Self::Then(both) => {
                let places = [both[0].place(row, clock)?, both[1].place(row, clock)?];
                return Ok(Place::Then(places.into()));
            }
        };
        Ok(Place::Exact(ExactPlace::with_key(key, row).into()))
    }
}

fn legs_for(angles: Direction) -> [Field; 2] {
    match angles {
        Direction::Ascending => [Field::ShortLeg, Field::LongLeg],
        Direction::Descending => [Field::LongLeg, Field::ShortLeg],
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

    /// The value of its order's [`key`](Order::key), if that has one.
    pub fn key(&self) -> Option<Value> {
        match self {
            Self::Words([key, ..]) => Some(Value::from_integer((*key).into())),
            Self::Exact(place) => Some(place.key.clone()),
            Self::Near(_) | Self::Then(_) => None,
        }
    }

    /// Whether two places in an order with one key have the same value of it.
    pub fn ties_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) => a[0] == b[0],
            (Self::Exact(a), Self::Exact(b)) => tree::order(&a.key, &b.key).is_eq(),
            _ => self.key() == other.key(),
        }
    }

    /// Both are places in one order.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) => a.cmp(b),
            (Self::Exact(a), Self::Exact(b)) => a.compare(b),
            (Self::Near(a), Self::Near(b)) => a.compare(b),
            (Self::Then(a), Self::Then(b)) => {
                let deciding = usize::from(a[0].ties_with(&b[0]));
                a[deciding].compare(&b[deciding])
            }
            (Self::Words(words), _) => Self::of(words.map(BigUint::from)).compare(other),
            (_, Self::Words(_)) => other.compare(self).reverse(),
            _ => Ordering::Equal,
        }
    }
}

impl NearPlace {
    /// A sort cannot stop within a comparison, so this asks a clock that nobody cancels. Only
    /// that could make the comparison fail.
    fn compare(&self, other: &Self) -> Ordering {
        static UNSTOPPED: LazyLock<Clock> = LazyLock::new(Clock::default);
        let nearer = self.target.nearer(self.legs.each_ref(), other.legs.each_ref(), &UNSTOPPED);
        nearer.unwrap_or(Ordering::Equal).then_with(|| self.k.cmp(&other.k))
    }
}

impl ExactPlace {
    pub fn by(key: &Expr, row: &Found<BigUint>, clock: &Clock) -> Result<Self> {
        Ok(Self::with_key(value_at(key, row, clock)?, row))
    }

    fn with_key(key: Value, row: &Found<BigUint>) -> Self {
        Self { key, ties: [row.get(Field::Major), row.t.clone(), row.k.clone()] }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        tree::order(&self.key, &other.key).then_with(|| self.ties.cmp(&other.ties))
    }
}
