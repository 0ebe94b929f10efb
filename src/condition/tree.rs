//! A condition as a tree. A truth is the number 1 or 0.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::functions::{Function, FunctionOfTwo};
use super::rounding::Rounding;
use crate::math::angle::Degrees;
use crate::math::arithmetic::gcd;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::span::Span;

pub type Value = BigRational;

/// In lowest terms. num-rational's own gcd is quadratic in the longer term, even beside a 1.
pub fn fraction(over: BigInt, under: BigInt) -> Value {
    if under.is_one() {
        return Value::from_integer(over);
    }
    let common = BigInt::from_biguint(under.sign(), gcd(under.magnitude(), over.magnitude()));
    Value::new_raw(over / &common, under / common)
}

/// num-rational compares by continued fractions, with one level of recursion for each term.
pub fn order(a: &Value, b: &Value) -> Ordering {
    match a.denom() == b.denom() {
        true => a.numer().cmp(b.numer()),
        false => (a.numer() * b.denom()).cmp(&(b.numer() * a.denom())),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Number(Value),
    Field(Field),
    /// `?1` is the argument of index 0.
    Argument(usize),
    /// The smaller acute angle in degrees. It stands only within something that is rounded.
    Angle,
    Unary(Unary, Box<Expr>),
    Rounded(Box<Expr>, Rounding),
    /// Operations from left to right, so that a long sum is no deep tree.
    Fold(Box<Expr>, Vec<(Binary, Expr)>),
    Compare(Box<Expr>, Relation, Box<Expr>),
    /// Whether a value is an integer in the set.
    Within(Box<Expr>, IntegerSet),
    /// Whether the smaller acute angle is above a number of degrees between 0 and 45.
    AngleAbove(Degrees),
    Not(Box<Expr>),
    /// These two stop at the first part that decides.
    All(Vec<Expr>),
    Any(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Abs,
    Call(&'static Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The quotient rounded down, and what that leaves.
    Quotient,
    Remainder,
    Power,
    Min,
    Max,
    Call(&'static FunctionOfTwo),
}

/// The outcomes of a comparison that make it true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Relation {
    pub const EQUAL: Self = Self { less: false, equal: true, greater: false };
    pub const AT_MOST: Self = Self { less: true, equal: true, greater: false };
    pub const AT_LEAST: Self = Self { less: false, equal: true, greater: true };

    #[inline(always)]
    pub fn holds(self, order: Ordering) -> bool {
        self.less & order.is_lt() | self.equal & order.is_eq() | self.greater & order.is_gt()
    }

    pub fn negated(self) -> Self {
        Self { less: !self.less, equal: !self.equal, greater: !self.greater }
    }

    /// The relation with its two sides exchanged.
    pub fn mirrored(self) -> Self {
        Self { less: self.greater, greater: self.less, ..self }
    }
}

impl Expr {
    /// Whether the subject is one of these integers.
    pub fn among(subject: Self, values: Vec<BigInt>) -> Self {
        Self::Within(subject.into(), IntegerSet::of(values.into_iter().map(Interval::only)))
    }

    pub fn within(field: Field, span: &Span) -> Self {
        Self::Within(Self::Field(field).into(), Interval::from(span).into())
    }

    pub fn compare(left: Self, relation: Relation, right: Self) -> Self {
        Self::Compare(left.into(), relation, right.into())
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Field(_) | Self::Argument(_) => Vec::new(),
            Self::Angle | Self::AngleAbove(_) => Vec::new(),
            Self::Unary(_, part)
            | Self::Rounded(part, _)
            | Self::Within(part, _)
            | Self::Not(part) => vec![part],
            Self::Fold(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, part)| part)).collect()
            }
            Self::Compare(left, _, right) => vec![left, right],
            Self::All(parts) | Self::Any(parts) => parts.iter().collect(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Number(_) | Self::Field(_) | Self::Argument(_) => Vec::new(),
            Self::Angle | Self::AngleAbove(_) => Vec::new(),
            Self::Unary(_, part)
            | Self::Rounded(part, _)
            | Self::Within(part, _)
            | Self::Not(part) => vec![part],
            Self::Fold(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|(_, part)| part)).collect()
            }
            Self::Compare(left, _, right) => vec![left, right],
            Self::All(parts) | Self::Any(parts) => parts.iter_mut().collect(),
        }
    }

    /// This and everything within it, in the order written.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            waiting.pop().inspect(|node| waiting.extend(node.parts().into_iter().rev()))
        })
    }

    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.nodes().filter_map(|node| match node {
            Self::Field(field) => Some(*field),
            _ => None,
        })
    }

    /// The parts that must all hold.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::All(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// Whether its value is a truth, and no other number.
    pub fn is_truth(&self) -> bool {
        match self {
            Self::Number(_) | Self::Field(_) | Self::Argument(_) | Self::Fold(..) => false,
            Self::Angle | Self::Rounded(..) | Self::Unary(Unary::Negate | Unary::Abs, _) => false,
            Self::Unary(Unary::Call(function), _) => function.gives_truth(),
            Self::AngleAbove(_) => true,
            Self::Compare(..) | Self::Within(..) | Self::Not(_) | Self::All(_) | Self::Any(_) => {
                true
            }
        }
    }

    /// Whether it has the angle in it, and not yet rounded.
    pub fn is_irrational(&self) -> bool {
        match self {
            Self::Angle => true,
            Self::Rounded(..) => false,
            _ => self.parts().into_iter().any(Self::is_irrational),
        }
    }

    /// Whether it may have no value for some triple, so that what stands before it may guard it.
    pub fn may_fail(&self) -> bool {
        use Binary::*;
        let is_safe = |(operation, operand): &(Binary, Self)| match (operation, operand) {
            (Add | Subtract | Multiply | Min | Max, _) => true,
            (Call(_), _) => false,
            (_, Self::Number(number)) => number.is_integer() && number.is_positive(),
            _ => false,
        };
        self.nodes().any(|node| match node {
            Self::Fold(_, rest) => !rest.iter().all(is_safe),
            Self::Unary(Unary::Call(function), _) => !function.gives_truth(),
            Self::Rounded(_, Rounding::Float) => true,
            _ => false,
        })
    }
}
