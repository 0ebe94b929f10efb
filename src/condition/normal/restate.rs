//! Tests that are no comparison of polynomials, but can be restated as one, or imply one.
//!
//! | test | is restated as |
//! |---|---|
//! | `digit_count(c) = 3`, or another function that never falls | c is from 100 to 999 |
//! | `c // 10 = 7` | c is from 70 to 79 |
//! | `3600 % c = 0` | c is one of the divisors of 3600 |
//! | `u % v = 0`, or any other remainder | v ≤ u, or u is itself that remainder. This is only implied. |

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::cases::{Case, cases};
use super::constraint::Subject;
use crate::clock::Clock;
use crate::condition::functions::{Function, Gives};
use crate::condition::tree::{Binary, Expr, Relation, Unary};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::inverse::few_divisors;

/// A list of so many values takes a tenth of a second to plan for.
const MOST_DIVISORS: u64 = 20_000;

/// The ends of ranges that are taken back through a function. Each may give a very long number.
const MOST_EDGES: usize = 64;

pub enum Restated {
    /// It holds for just the same triples.
    Equivalent(Expr),
    /// It holds for those, and perhaps for others.
    Implied(Expr),
}

pub struct Restating<'a> {
    pub multiples: bool,
    pub clock: &'a Clock,
}

impl Restating<'_> {
    /// The test that a number, if it is whole, is among these values.
    pub fn restated(&self, number: &Expr, values: &IntegerSet) -> Result<Option<Restated>> {
        let (first, steps) = match number {
            Expr::Unary(Unary::Call(function), argument) if self.is_natural(argument) => {
                return Ok(arguments_giving(function, values).map(|all| equivalent(argument, all)));
            }
            Expr::Fold(first, steps) => (first, steps),
            _ => return Ok(None),
        };
        let Some(((operator, divisor), before)) = steps.split_last() else { return Ok(None) };
        let dividend = match before {
            [] => Expr::clone(first),
            _ => Expr::Fold(first.clone(), before.to_vec()),
        };
        if !self.is_natural(divisor) {
            return Ok(None);
        }
        Ok(match (operator, whole_constant(divisor)) {
            (Binary::Quotient, Some(divisor)) if self.each_case(&dividend, is_whole) => {
                Some(equivalent(&dividend, values.solving(|edge| edge * divisor)))
            }
            (Binary::Remainder, None) if self.is_natural(&dividend) => {
                Some(self.of_remainder(dividend, divisor, values)?)
            }
            _ => None,
        })
    }

    fn of_remainder(
        &self,
        dividend: Expr,
        divisor: &Expr,
        values: &IntegerSet,
    ) -> Result<Restated> {
        // C % v = r just if v is above r, and divides C − r.
        if let Some(constant) = whole_constant(&dividend)
            && let [remainder, next] = values.clone().at_least(&BigInt::ZERO).edges()
            && *next == remainder + 1
            && remainder < constant
            && let Some(all) =
                few_divisors((constant - remainder).magnitude(), MOST_DIVISORS, self.clock)?
        {
            let divisors = IntegerSet::of(all.into_iter().map(Interval::only));
            return Ok(equivalent(divisor, divisors.at_least(next)));
        }
        let is_no_larger = Expr::compare(divisor.clone(), Relation::AT_MOST, dividend.clone());
        let is_its_remainder = Expr::Within(dividend.into(), values.clone());
        Ok(Restated::Implied(Expr::Any(vec![is_no_larger, is_its_remainder])))
    }

    /// Whether a number is plainly a positive integer for every triple.
    fn is_natural(&self, number: &Expr) -> bool {
        self.each_case(number, |case| {
            let difference =
                |side| Subject::Field(Field::LegDifference).polynomial(side, self.multiples);
            let is_difference =
                case.guard.side().and_then(difference).as_ref() == Some(&case.numerator);
            is_whole(case) && (case.numerator.is_positive() || is_difference)
        })
    }

    fn each_case(&self, number: &Expr, holds: impl Fn(&Case) -> bool) -> bool {
        cases(number, self.multiples).is_some_and(|cases| cases.iter().all(holds))
    }
}

fn is_whole(case: &Case) -> bool {
    case.denominator.is_one()
}

fn whole_constant(number: &Expr) -> Option<&BigInt> {
    match number {
        Expr::Number(value) if value.is_integer() => Some(value.numer()),
        _ => None,
    }
}

fn equivalent(number: &Expr, values: IntegerSet) -> Restated {
    Restated::Equivalent(Expr::Within(number.clone().into(), values))
}

/// The natural numbers for which a function that never falls has one of these values.
fn arguments_giving(function: &Function, values: &IntegerSet) -> Option<IntegerSet> {
    let Gives::Number { first_reaching: Some(first_reaching), .. } = function.gives else {
        return None;
    };
    let first = |edge: &BigInt| match edge.is_positive() {
        true => first_reaching(edge.magnitude()),
        false => Some(BigUint::zero()),
    };
    let edges = values.edges();
    let is_short =
        edges.len() <= MOST_EDGES && edges.last().is_none_or(|last| first(last).is_some());
    is_short.then(|| values.solving(|edge| first(edge).unwrap_or_default().into()))
}
