//! What a column of triples can show.

use super::heading::{Heading, Kind};
use super::values::Value;
use crate::clock::Clock;
use crate::condition::angle;
use crate::condition::shown::Shown;
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::math::angle::rounded::{ShownAngle, shown_angle};
use crate::math::field::Field;
use crate::math::triple::Triple;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// A field, or any other expression.
    Number(Expr),
    Property(&'static Property),
    /// N.n.
    Address,
    /// S, on the first row of its N only.
    LeadingS,
    Stored,
    Ordinal,
    /// The position in the answer, from 1.
    Row,
    /// The line of input that the triple was on.
    Line,
}

/// Something that follows from a triple alone, and that no expression gives.
#[derive(Debug)]
pub struct Property {
    name: &'static str,
    kind: Kind,
    pub value: fn(&Triple, &Clock) -> Result<Value>,
}

/// An entry here is a column of `--fields` and of Python's `select`, in every format.
const PROPERTIES: &[Property] = &[
    Property {
        name: "path",
        kind: Kind::Text,
        value: |triple, _| Ok(Value::Text(triple.tree_path().to_string().into())),
    },
    Property {
        name: "depth",
        kind: Kind::Integer,
        value: |triple, _| Ok(Value::natural(&triple.tree_path().depth())),
    },
    ANGLE,
];

pub const ANGLE: Property = Property {
    name: angle::NAME,
    kind: Kind::Real,
    value: |triple, clock| {
        Ok(match shown_angle(triple, clock)? {
            ShownAngle::Float(angle) => Value::Real(angle),
            ShownAngle::Digits(digits) => Value::Text(digits.into()),
        })
    },
};

impl PartialEq for Property {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Cell {
    pub fn of(field: Field) -> Self {
        Self::Number(Expr::Field(field))
    }

    pub fn field(&self) -> Option<Field> {
        match self {
            Self::Number(Expr::Field(field)) => Some(*field),
            _ => None,
        }
    }

    /// Every cell that can be asked for and is no expression.
    pub fn named() -> impl Iterator<Item = Self> {
        let own = [Self::Address, Self::Stored, Self::Ordinal, Self::Row, Self::Line];
        own.into_iter().chain(PROPERTIES.iter().map(Self::Property))
    }

    /// The usual heading. A calculation's is the user's to give.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Number(Expr::Field(field)) => field.name(),
            Self::Number(_) => "value",
            Self::Property(property) => property.name,
            Self::Address => "address",
            Self::LeadingS => Field::S.name(),
            Self::Stored => "stored",
            Self::Ordinal => "ordinal",
            Self::Row => "row",
            Self::Line => "line",
        }
    }

    pub fn needs_minor(&self) -> bool {
        match self {
            Self::Number(expr) => expr.fields().any(|field| field == Field::Minor),
            Self::Address | Self::LeadingS | Self::Ordinal => true,
            Self::Property(_) | Self::Stored | Self::Row | Self::Line => false,
        }
    }

    /// The heading for programs.
    pub fn heading(&self) -> Heading {
        let kind = match self {
            Self::Number(expr) => match Shown::of(expr) {
                Shown::Whole => Kind::Integer,
                Shown::Float => Kind::Real,
                Shown::Decimal(_) | Shown::Fraction => Kind::Fraction,
            },
            Self::LeadingS | Self::Ordinal | Self::Row | Self::Line => Kind::Integer,
            Self::Property(property) => property.kind,
            Self::Address => Kind::Text,
            Self::Stored => Kind::Truth,
        };
        Heading {
            kind: Some(kind),
            may_be_null: self.needs_minor(),
            ..Heading::untyped(self.name())
        }
    }

    /// The heading for people, in the paper's symbols.
    pub fn symbol(&self) -> Heading {
        let name = match self {
            Self::Address => "N.n".to_owned(),
            Self::LeadingS => symbol(Field::S),
            Self::Number(Expr::Field(field)) => symbol(*field),
            _ => return self.heading(),
        };
        Heading { is_symbol: name.len() == 1 || *self == Self::Address, name, ..self.heading() }
    }
}

/// The paper's symbol, where that is not the field's name.
pub fn symbol(field: Field) -> String {
    match field {
        Field::S | Field::T1 | Field::T2 => field.to_string().to_uppercase(),
        _ => field.to_string(),
    }
}
