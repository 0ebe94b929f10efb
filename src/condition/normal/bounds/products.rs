//! What the value of a product says of its factors, which are all integers.
//!
//! If F·G is in some range, and G is at least 1, then F lies between zero and that range. Whatever G
//! is, F is no larger than a product that is not zero. So (b − a)(b + a) = 7 gives b + a ≤ 7. And
//! the lesser of two positive factors is at most the root of their product, so there b − a ≤ 2.

use num_bigint::BigInt;

use super::known::Known;
use crate::condition::normal::factoring::factors;
use crate::condition::normal::polynomial::Polynomial;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::side::Side;

/// Ranges of some factors of a polynomial with these values, on one side of x = y.
pub fn of_factors(polynomial: &Polynomial, values: &IntegerSet, side: Side) -> Vec<Known> {
    let all = factors(polynomial);
    let positive = Vec::from_iter((0..all.len()).filter(|index| all[*index].is_positive()));
    let others = Vec::from_iter((0..all.len()).filter(|index| !positive.contains(index)));
    // Each factor alone, and with k as a side has it. Then the positive ones together, and the others.
    let mut groups = Vec::from_iter((0..all.len()).map(|index| vec![index]));
    if let Some(k) = all.iter().position(|factor| *factor == Polynomial::k()) {
        groups.extend((0..all.len()).filter(|index| *index != k).map(|index| vec![index, k]));
    }
    groups.extend([positive, others].into_iter().filter(|group| group.len() > 1));

    let mut known = Vec::new();
    for group in groups {
        let own =
            group.iter().try_fold(Polynomial::constant(1), |own, index| own.times(&all[*index]));
        let Some(own) = own.filter(|own| own.degree() > 0 && own != polynomial) else { continue };
        let rest = (0..all.len()).filter(|index| !group.contains(index));
        let sign_of_rest: Option<i8> = rest.map(|index| sign(&all[index], side)).product();
        if let Some(sign) =
            group.iter().map(|index| sign(&all[*index], side)).product::<Option<i8>>()
        {
            let signed = |polynomial: &Polynomial| {
                if sign > 0 { polynomial.clone() } else { polynomial.negated() }
            };
            let most = if sign > 0 { values.hull().high } else { (-&values.hull()).high };
            known.extend(of_lesser_factor(&signed(polynomial), signed(&own), most));
        }
        let values = match sign_of_rest {
            Some(1) => towards_zero(&values.hull()),
            Some(_) => towards_zero(&-&values.hull()),
            None if values.contains(&BigInt::ZERO) => continue,
            None => values.hull().hull(&-&values.hull()),
        };
        known.push(Known { polynomial: own, values });
    }
    known
}

/// A bound on a positive factor of a product that is at most so much, if it is plainly the lesser one.
fn of_lesser_factor(
    product: &Polynomial,
    factor: Polynomial,
    most: Option<BigInt>,
) -> Option<Known> {
    let is_lesser = product.quotient(&factor)?.plus(&factor.negated()).is_positive();
    let most = most.filter(|_| is_lesser)?.max(BigInt::ZERO).sqrt();
    Some(Known { polynomial: factor, values: Interval::at_most(most) })
}

/// The sign that a polynomial has for every triple on a side, if that is plain.
fn sign(polynomial: &Polynomial, side: Side) -> Option<i8> {
    if *polynomial == Polynomial::y_less_x(false) {
        Some(if side == Side::YLonger { 1 } else { -1 })
    } else if polynomial.is_positive() {
        Some(1)
    } else {
        polynomial.negated().is_positive().then_some(-1)
    }
}

/// Holds every whole quotient of a number in the range by a positive integer.
fn towards_zero(Interval { low, high }: &Interval) -> Interval {
    Interval {
        low: low.clone().map(|low| low.min(1.into())),
        high: high.clone().map(|high| high.max((-1).into())),
    }
}
