//! A constraint: that one subject, a field or another polynomial, has a value in a set.
//!
//! **Invariant.** A constraint has one spelling. Its polynomial has no constant term and no common
//! factor, is no power of another, and is called by its name if it is a field. Its set holds no
//! value that the subject plainly cannot take. If only the sign matters, positive factors are gone.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::One;

use super::horner::tree_of;
use super::named::{NamedPolynomial, formula_of};
use super::polynomial::Polynomial;
use crate::condition::tree::Expr;
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::side::Side;
use crate::math::span::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Field(Field),
    Polynomial(Arc<Polynomial>),
    /// The sign of the angle less so many degrees.
    Angle(Degrees),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    pub subject: Subject,
    pub values: IntegerSet,
}

impl Subject {
    /// Whether it is a field that t, l and k give by a formula, which is any but n. Only the ranges
    /// of those can guide a search or a count.
    pub fn is_field_with_formula(&self) -> bool {
        matches!(self, Self::Field(field) if *field != Field::Minor)
    }

    /// The values that it may take, as far as shows from itself alone.
    pub fn domain(&self, multiples: bool) -> IntegerSet {
        self.tidied(IntegerSet::ALL, multiples)
    }

    /// The same values, in the one way that a constraint holds them.
    pub fn tidied(&self, values: IntegerSet, multiples: bool) -> IntegerSet {
        match self {
            Self::Field(field) => {
                let values = values.at_least(&BigInt::one());
                match formula_of(*field, multiples) {
                    Some(NamedPolynomial { factor, .. }) if !factor.is_one() => {
                        values.solving_linear(factor, &BigInt::ZERO).stretched(factor)
                    }
                    _ => values,
                }
            }
            Self::Polynomial(polynomial) if polynomial.is_positive() => {
                values.at_least(&BigInt::one())
            }
            Self::Polynomial(polynomial) if polynomial.is_irreducible_quadratic() => {
                values.and(&IntegerSet::from(Interval::only(0)).complement())
            }
            Self::Polynomial(_) => values,
            Self::Angle(_) => values.and(&IntegerSet::from(Interval::only(0)).complement()),
        }
    }

    /// Its polynomial on one side of x = y. Only n and the angle have none.
    pub fn polynomial(&self, side: Side, multiples: bool) -> Option<Polynomial> {
        match (self, side) {
            (Self::Field(Field::LegDifference), Side::YLonger) => {
                Some(Polynomial::y_less_x(multiples))
            }
            (Self::Field(Field::LegDifference), Side::XLonger) => {
                Some(Polynomial::y_less_x(multiples).negated())
            }
            (Self::Field(field), _) => Polynomial::of_field(side.resolve(*field), multiples),
            (Self::Polynomial(polynomial), _) => Some(Polynomial::clone(polynomial)),
            (Self::Angle(_), _) => None,
        }
    }
}

/// Fields come first, in the order of their declaration.
impl Ord for Subject {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Field(a), Self::Field(b)) => (*a as u8).cmp(&(*b as u8)),
            (Self::Polynomial(a), Self::Polynomial(b)) => a.cmp(b),
            (Self::Angle(a), Self::Angle(b)) => a.cmp(b),
            (Self::Field(_), _) | (_, Self::Angle(_)) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

impl PartialOrd for Subject {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Constraint {
    /// Its field, if it has one, and the least span that holds its values.
    pub fn field_span(&self) -> Option<(Field, Span)> {
        let Subject::Field(field) = self.subject else { return None };
        let mut span = self.values.hull().span();
        // A lower end that every triple passes would only cost a comparison.
        if !span.is_single() && span.low <= field.at::<u64>(&1, &1).into() {
            span.low = One::one();
        }
        Some((field, span))
    }

    /// Whether [`Self::field_span`] says all of it.
    pub fn is_range(&self) -> bool {
        matches!(self.subject, Subject::Field(_)) && self.values.interval_count() == 1
    }

    pub fn is_above_zero(&self) -> bool {
        self.values.contains(&BigInt::one())
    }

    pub fn to_expr(&self, multiples: bool) -> Expr {
        let tree = match &self.subject {
            Subject::Field(field) => Expr::Field(*field),
            Subject::Polynomial(polynomial) => tree_of(polynomial, multiples),
            Subject::Angle(degrees) if self.is_above_zero() => {
                return Expr::AngleAbove(degrees.clone());
            }
            Subject::Angle(degrees) => return Expr::Not(Expr::AngleAbove(degrees.clone()).into()),
        };
        Expr::Within(tree.into(), self.values.clone())
    }
}
