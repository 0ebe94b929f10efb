//! Bounds from the ratio of a polynomial's positive terms to its negative ones.
//!
//! Let A − B ≤ H, where A and B have only positive terms, and let m be a product of powers of t, l and k.
//! Suppose that m times each term of B divides some term of A. Those terms of A add up to m·U, and
//! B ≤ λ·U for a λ that the coefficients give. Then m·U ≤ λ·U + H, and so m ≤ λ + H/U.
//!
//! So area < 12·z gives k·t·l < 12, as the area is k·t·l times a form that is at least z.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Signed;

use super::known::Known;
use crate::condition::normal::polynomial::{Polynomial, Powers, powers_over};
use crate::math::interval::Interval;

/// λ is rounded up to so many binary places.
const PLACES: u32 = 32;

/// The m that are always tried.
const SQUAREFREE: [Powers; 7] =
    [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1]];

/// Upper bounds on some products of powers.
pub fn of_products(Known { polynomial, values }: &Known) -> Vec<Known> {
    let mut known = Vec::new();
    for (polynomial, high) in
        [(polynomial.clone(), values.high.clone()), (polynomial.negated(), (-values).high)]
    {
        let first_negative = polynomial.terms().find(|(_, term)| term.is_negative());
        let Some((high, (first_negative, _))) = high.zip(first_negative) else { continue };
        let quotients =
            polynomial.terms().filter_map(|(powers, _)| powers_over(powers, first_negative));
        for product in BTreeSet::from_iter(quotients.chain(SQUAREFREE)) {
            known.extend(greatest(&polynomial, &high, &product).map(|most| Known {
                polynomial: Polynomial::of([(product, 1.into())]),
                values: Interval::at_most(most),
            }));
        }
    }
    known
}

/// The most that m can be, if the polynomial is at most `high` and has the terms for it.
fn greatest(polynomial: &Polynomial, high: &BigInt, m: &Powers) -> Option<BigInt> {
    let with_sign = |sign| polynomial.terms().filter(move |(_, term)| term.sign() == sign);
    // For each positive term in use, the multiple of it that covers the negative ones given to it.
    let mut shares = BTreeMap::<(&Powers, &BigInt), BigInt>::new();
    for (powers, negative) in with_sign(Sign::Minus) {
        let covers = |own: &Powers| {
            powers_over(own, m).and_then(|rest| powers_over(&rest, powers)).is_some()
        };
        let mut options = Vec::new();
        for term @ (_, positive) in with_sign(Sign::Plus).filter(|(own, _)| covers(own)) {
            let share = Integer::div_ceil(&(-negative << PLACES), positive);
            options.push((share + shares.get(&term).unwrap_or(&BigInt::ZERO), term));
        }
        let (share, term) = options.into_iter().min()?;
        shares.insert(term, share);
    }
    let least_u: BigInt = shares.keys().map(|(_, coefficient)| *coefficient).sum();
    let beyond = match high.sign() {
        Sign::Plus => Integer::div_ceil(&(high << PLACES), &least_u),
        // Below zero, it only makes the inequality strict.
        _ => high.signum(),
    };
    Some((shares.into_values().max()? + beyond) >> PLACES)
}
