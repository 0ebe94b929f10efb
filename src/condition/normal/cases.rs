//! A number in a condition as fractions of polynomials, one for each case of its `abs`, `min`, `max`
//! and shorter or longer leg.
//!
//! **Invariant.** Every triple is in just one case, and there the fraction is the number's value.
//! So a number that has cases is never a division by zero.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::cell::Cell;
use super::constraint::Subject;
use super::polynomial::Polynomial;
use super::within::polynomial_within;
use crate::condition::tree::{Binary, Expr, Unary, Value, fraction};
use crate::math::arithmetic::gcd;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::side::Side;

/// The cases of one number, and the operations in it. These bound the work to milliseconds.
const MOST_CASES: usize = 16;
const MOST_NODES: usize = 200;

/// An operation takes gcds, which cost the square of the bits. This many take about 0.2 s.
const MOST_WORK: u64 = 1 << 37;

#[derive(Clone)]
pub struct Case {
    pub numerator: Polynomial,
    /// Positive for every triple.
    pub denominator: Polynomial,
    /// The triples for which this is the value.
    pub guard: Cell,
}

/// The cases of a number, unless it is no such fraction or has too many.
pub fn cases(expr: &Expr, multiples: bool) -> Option<Vec<Case>> {
    if expr.nodes().nth(MOST_NODES).is_some() {
        return None;
    }
    cases_of_part(expr, multiples, &mut 0)
}

/// The cases of an operation on two numbers.
pub fn combined(left: &[Case], operator: Binary, right: &[Case]) -> Option<Vec<Case>> {
    let mut all = Vec::new();
    for first in left {
        for second in right {
            if let Some(guard) = first.guard.and(&second.guard) {
                all.extend(first.combined(operator, second, guard)?);
            }
        }
    }
    (all.len() <= MOST_CASES).then_some(all)
}

/// Whether every case is the same rising linear function of a field.
pub fn rise_with(cases: &[Case], field: Field) -> bool {
    let slope_and_constant = |case: &Case, side| {
        let formula = Subject::Field(field).polynomial(side, case.guard.multiples)?.decomposed();
        let (own, denominator) =
            (case.numerator.clone().decomposed(), case.denominator.clone().decomposed());
        let is_linear = own.polynomial == formula.polynomial && denominator.factor.is_zero();
        is_linear.then(|| {
            [
                fraction(own.factor, formula.factor * &denominator.constant),
                fraction(own.constant, denominator.constant),
            ]
        })
    };
    let mut all = cases.iter().flat_map(|case| {
        Side::within(case.guard.side()).map(|side| slope_and_constant(case, side))
    });
    let Some(Some(first)) = all.next() else { return false };
    first[0].is_positive() && all.all(|other| other.as_ref() == Some(&first))
}

/// Adds the cost of its operations to `work`.
fn cases_of_part(expr: &Expr, multiples: bool, work: &mut u64) -> Option<Vec<Case>> {
    match expr {
        Expr::Number(value) => Some(vec![Case::of_number(value, multiples)]),
        Expr::Field(field @ (Field::ShortLeg | Field::LongLeg | Field::LegDifference)) => {
            let on_side = |side| {
                let polynomial = Subject::Field(*field).polynomial(side, multiples)?;
                Some(Case::whole(polynomial, Cell::on_side(side, multiples)))
            };
            Side::BOTH.into_iter().map(on_side).collect()
        }
        Expr::Field(field) => {
            let polynomial = Polynomial::of_field(*field, multiples)?;
            Some(vec![Case::whole(polynomial, Cell::everything(multiples))])
        }
        Expr::Unary(Unary::Negate, part) => {
            Some(cases_of_part(part, multiples, work)?.iter().map(Case::negated).collect())
        }
        Expr::Unary(Unary::Abs, part) => {
            let mut all = Vec::new();
            for case in cases_of_part(part, multiples, work)? {
                all.extend(by_sign(&case.numerator, &case.guard, &case, &case.negated()));
            }
            (all.len() <= MOST_CASES).then_some(all)
        }
        Expr::Fold(first, rest) => {
            let mut so_far = cases_of_part(first, multiples, work)?;
            for (operator, operand) in rest {
                so_far = match (operator, operand) {
                    (Binary::Power, Expr::Number(exponent)) => {
                        so_far.iter().map(|case| case.raised(exponent)).collect::<Option<_>>()?
                    }
                    _ => combined(&so_far, *operator, &cases_of_part(operand, multiples, work)?)?,
                };
                *work += so_far.iter().map(|case| case.bits().pow(2)).sum::<u64>();
                if *work > MOST_WORK {
                    return None;
                }
            }
            Some(so_far)
        }
        _ => None,
    }
}

/// Within a guard: one value where a polynomial is not negative, and another where it is.
fn by_sign(
    polynomial: &Polynomial,
    guard: &Cell,
    not_negative: &Case,
    negative: &Case,
) -> Vec<Case> {
    let from_zero = IntegerSet::from(Interval::at_least(0));
    let mut all = Vec::new();
    for (values, case) in [(from_zero.clone(), not_negative), (from_zero.complement(), negative)] {
        for cell in polynomial_within(polynomial.clone(), &values, guard.multiples) {
            all.extend(guard.and(&cell).map(|guard| Case { guard, ..case.clone() }));
        }
    }
    all
}

impl Case {
    fn whole(numerator: Polynomial, guard: Cell) -> Self {
        Self { numerator, denominator: Polynomial::constant(1), guard }
    }

    pub fn of_number(value: &Value, multiples: bool) -> Self {
        Self {
            numerator: Polynomial::constant(value.numer().clone()),
            denominator: Polynomial::constant(value.denom().clone()),
            guard: Cell::everything(multiples),
        }
    }

    fn bits(&self) -> u64 {
        self.numerator.terms().chain(self.denominator.terms()).map(|(_, term)| term.bits()).sum()
    }

    fn negated(&self) -> Self {
        Self { numerator: self.numerator.negated(), ..self.clone() }
    }

    /// One over it, if its sign is always the same.
    fn inverse(&self) -> Option<Self> {
        let (numerator, denominator) = match self.numerator.is_positive() {
            true => (self.denominator.clone(), self.numerator.clone()),
            false => (self.denominator.negated(), self.numerator.negated()),
        };
        denominator.is_positive().then(|| Self {
            numerator,
            denominator,
            guard: self.guard.clone(),
        })
    }

    fn raised(&self, exponent: &Value) -> Option<Self> {
        let count = exponent.numer().magnitude().to_u8().filter(|_| exponent.is_integer())?;
        let base = if exponent.is_negative() { self.inverse()? } else { self.clone() };
        Some(Self {
            numerator: base.numerator.power(count.into())?,
            denominator: base.denominator.power(count.into())?,
            guard: base.guard,
        })
    }

    fn combined(&self, operator: Binary, other: &Self, guard: Cell) -> Option<Vec<Self>> {
        let (a, b) = (&self.numerator, &self.denominator);
        let (c, d) = (&other.numerator, &other.denominator);
        let (numerator, denominator) = match operator {
            Binary::Add if b == d => (a.plus(c), b.clone()),
            Binary::Add => (a.times(d)?.plus(&c.times(b)?), b.times(d)?),
            Binary::Subtract => return self.combined(Binary::Add, &other.negated(), guard),
            Binary::Multiply => (a.times(c)?, b.times(d)?),
            Binary::Divide => return self.combined(Binary::Multiply, &other.inverse()?, guard),
            Binary::Max | Binary::Min => {
                let excess = a.times(d)?.plus(&c.times(b)?.negated());
                return Some(match operator {
                    Binary::Max => by_sign(&excess, &guard, self, other),
                    _ => by_sign(&excess, &guard, other, self),
                });
            }
            _ => return None,
        };
        // A common factor goes, so that perimeter/2 is seen to be whole.
        let common: BigInt =
            gcd(numerator.content().magnitude(), denominator.content().magnitude()).into();
        let [numerator, denominator] = [numerator, denominator].map(|each| each.over(&common));
        Some(vec![Self { numerator, denominator, guard }])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::Clock;
    use crate::condition::parse_expression;

    #[test]
    fn many_operations_on_long_numbers_are_left_to_be_tested() {
        let has_cases = |start: &str, steps| {
            let text = format!("{start}{}", "*1".repeat(steps));
            cases(&parse_expression(&text, &Clock::default()).unwrap(), false).is_some()
        };
        assert!(has_cases("t*10^9999", 90) && has_cases("t*10^30000", 2));
        assert!(!has_cases("t*10^30000", 90));
    }
}
