//! Cells in words that a user can check, for `--plan`.

use std::fmt::{self, Display, Formatter};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::cell::Cell;
use super::constraint::{Constraint, Subject};
use super::polynomial::Polynomial;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::wording::{brief, grouped, listed, one_line};

/// The intervals that are shown of a set.
const SHOWN: usize = 8;

impl Display for Cell {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_everything() {
            return f.write_str(if self.multiples { "any triple" } else { "any primitive triple" });
        }
        let parts = self.constraints().iter().map(|each| constraint(each, self.multiples));
        let side = self.side().map(|side| side.to_string());
        f.write_str(&Vec::from_iter(parts.chain(side)).join(" and "))
    }
}

impl Display for Subject {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(field) => f.write_str(field.name()),
            Self::Polynomial(polynomial) => polynomial.fmt(f),
            Self::Angle(_) => f.write_str("angle"),
        }
    }
}

/// Writes it as `2kt² − kl²`.
impl Display for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let power = |(name, exponent): (&str, u32)| match exponent {
            0 => String::new(),
            1 => name.to_owned(),
            2 => format!("{name}²"),
            _ => format!("{name}^{exponent} "),
        };
        let product = |&[t, l, k]: &[u32; 3]| [("k", k), ("t", t), ("l", l)].map(power).concat();
        let mut terms: Vec<_> =
            self.terms().map(|(powers, c)| (c.clone(), product(powers))).collect();
        terms.reverse();
        f.write_str(&sum(&terms))
    }
}

/// Each coefficient and what it multiplies, as `z − 2x`.
fn sum(terms: &[(BigInt, String)]) -> String {
    let mut text = String::new();
    for (coefficient, name) in terms.iter().filter(|(coefficient, _)| !coefficient.is_zero()) {
        let operator = if coefficient.is_negative() { " − " } else { " + " };
        text += if text.is_empty() { operator.trim_matches([' ', '+']) } else { operator };
        if !coefficient.magnitude().is_one() || name.is_empty() {
            text += &brief(coefficient.magnitude());
        }
        text += name.trim_end();
    }
    text
}

/// A quadratic form as a sum of sides, if that is the shorter way, and how many times the form that is.
fn in_sides(
    Constraint { subject, values }: &Constraint,
    multiples: bool,
) -> Option<(String, BigInt)> {
    let Subject::Polynomial(polynomial) = subject else { return None };
    let form = polynomial.as_quadratic()?;
    if form.power_of_k != u32::from(multiples) && !values.goes_by_sign() {
        return None;
    }
    let [a, b, _] = &form.coefficients;
    let times = BigInt::from(if a.is_even() && b.is_even() { 1 } else { 2 });
    let [a, b, c] = form.coefficients.map(|coefficient| coefficient * &times);
    let x: BigInt = (&b - &a) / 2;
    let (y, z): (BigInt, BigInt) = (&b / 2 - &c, &c - &x);
    let is_shorter = x.abs() + y.abs() + z.abs() <= a.abs() + b.abs() + c.abs();
    let mut terms = [(x, "x"), (y, "y"), (z, "z")].map(|(factor, name)| (factor, name.to_owned()));
    terms.sort_by_key(|(factor, _)| factor.is_negative());
    is_shorter.then(|| (sum(&terms), times))
}

fn constraint(constraint: &Constraint, multiples: bool) -> String {
    let Constraint { subject, values } = constraint;
    if let Subject::Angle(degrees) = subject {
        let relation = if constraint.is_above_zero() { '>' } else { '<' };
        return format!("angle {relation} {}°", one_line(&degrees.to_string(), 50));
    }
    let (name, times) =
        in_sides(constraint, multiples).unwrap_or((subject.to_string(), BigInt::one()));
    if values.goes_by_sign() {
        let [less, equal, greater] = [-1, 0, 1].map(|sign| values.contains(&sign.into()));
        let relation = match (less, equal, greater) {
            (true, false, false) => "<",
            (true, true, false) => "≤",
            (false, false, true) => ">",
            (false, true, true) => "≥",
            (true, _, true) => "≠",
            (false, _, false) => "=",
        };
        return format!("{name} {relation} 0");
    }

    // A set is written as its members, or as its range and then its gaps if those are fewer.
    let hull = values.hull();
    let gaps =
        subject.tidied(IntegerSet::from(hull.clone()).and(&values.clone().complement()), multiples);
    if gaps.size() >= values.size() {
        return format!("{name} in ({})", in_words(&values.stretched(&times)));
    }
    let end = |end: &Option<BigInt>| end.as_ref().map(|end| number(&(end * &times)));
    let is_least = hull.low == subject.domain(multiples).hull().low;
    let range = match (end(&hull.low), end(&hull.high)) {
        (Some(low), Some(_)) if hull.low == hull.high => Some(format!("{name} = {low}")),
        (Some(low), Some(high)) if !is_least => Some(format!("{low} ≤ {name} ≤ {high}")),
        (_, Some(high)) => Some(format!("{name} ≤ {high}")),
        (Some(low), None) if !is_least => Some(format!("{name} ≥ {low}")),
        (_, None) => None,
    };
    let gaps = (!gaps.is_empty())
        .then(|| format!("{name} not in ({})", in_words(&gaps.stretched(&times))));
    Vec::from_iter(range.into_iter().chain(gaps)).join(" and ")
}

fn number(value: &BigInt) -> String {
    format!("{}{}", if value.is_negative() { "−" } else { "" }, brief(value.magnitude()))
}

/// The first few intervals of a set.
pub fn in_words(set: &IntegerSet) -> String {
    let interval = |Interval { low, high }| match (low, high) {
        (Some(low), Some(high)) if low == high => number(&low),
        (Some(low), Some(high)) => format!("{} to {}", number(&low), number(&high)),
        (Some(low), None) => format!("{} and up", number(&low)),
        (None, high) => format!("up to {}", number(&high.unwrap_or_default())),
    };
    let rest = set.interval_count().saturating_sub(SHOWN);
    let rest = (rest > 0).then(|| format!("and {} more", grouped(rest)));
    listed(set.intervals().take(SHOWN).map(interval).chain(rest))
}
