//! Every triple that has a given element, from one factorisation of its value.
//!
//! | element | product of coprime factors |
//! |---|---|
//! | N | t · l |
//! | x | l · (2t + l) |
//! | y / 2 | t · (t + l) |
//! | perimeter / 2 | (t + l) · (2t + l) |
//! | area | t·l · (t + l)(2t + l) |
//! | z | (t + l + t·i) · (t + l − t·i), in the Gaussian integers |

use std::sync::LazyLock;
use std::time::Duration;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::area::splits_with_area;
use super::factor::{Factors, factor, on_divisors, product};
use super::gaussian::Gaussian;
use super::triple::Triple;
use crate::clock::{Check, Clock};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::remedy::Remedy;
use crate::wording::{brief, counted, grouped};

/// A quantity that factoring solves for. Only finitely many triples share a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Inradius,
    X,
    Y,
    Z,
    Perimeter,
    Area,
}

impl Element {
    /// Whether the element of a primitive triple, or with `multiples` of any, may have this value, as
    /// far as shows without factoring.
    pub fn may_be(self, value: &BigUint, multiples: bool) -> bool {
        match self {
            // k may bring in any prime.
            Self::X | Self::Z if multiples => true,
            // The others need a factor, which a multiple keeps.
            _ => self.is_possible(value) && !self.has_barred_prime(value),
        }
    }

    /// Whether a primitive triple's element can have this remainder, which needs no factoring.
    fn is_possible(self, value: &BigUint) -> bool {
        let remainder = value.iter_u32_digits().next().unwrap_or(0) % 8;
        match self {
            Self::Inradius => true,
            Self::X => remainder.is_odd(),
            Self::Y => remainder.is_multiple_of(4),
            Self::Z => remainder % 4 == 1,
            Self::Perimeter => remainder.is_even(),
            Self::Area => (value % 6u8).bits() == 0,
        }
    }

    /// Whether the prime can divide this element of a primitive triple.
    pub fn can_hold(self, prime: &BigUint) -> bool {
        !matches!(self, Self::X | Self::Z) || self.is_possible(prime)
    }

    /// Whether a small prime rules the value out, which spares factoring most large hypotenuses.
    fn has_barred_prime(self, value: &BigUint) -> bool {
        static SMALL: LazyLock<Vec<u64>> = LazyLock::new(|| num_prime::nt_funcs::primes(1000));
        let is_barred = |&prime: &u64| !self.can_hold(&prime.into()) && (value % prime).bits() == 0;
        value.bits() > 64 && SMALL.iter().any(is_barred)
    }
}

/// The primitive triples, or with `multiples` all triples, in which one of `elements` is `value`.
/// Each comes with that element's index, in no set order.
pub fn triples_with(
    elements: impl Iterator<Item = Element>,
    value: &BigUint,
    multiples: bool,
    clock: &Clock,
) -> Result<Vec<(usize, Triple)>> {
    let mut possible = elements.enumerate().filter(|(_, e)| e.may_be(value, multiples)).peekable();
    let mut triples = Vec::new();
    if possible.peek().is_some() {
        let factors = factor(value, clock)?;
        for (index, element) in possible {
            let find =
                |check: Check| triples_of_factors(element, value, &factors, multiples, check);
            // Only an area's divisors have no limit but the time.
            let found = match element {
                Element::Area => on_divisors(value, clock, find)?,
                _ => find(&|| clock.check())?,
            };
            triples.extend(found.into_iter().map(|triple| (index, triple)));
        }
    }
    Ok(triples)
}

fn triples_of_factors(
    element: Element,
    value: &BigUint,
    factors: &Factors,
    multiples: bool,
    check: Check,
) -> Result<Vec<Triple>> {
    let (factors, barred): (Factors, Factors) =
        factors.iter().cloned().partition(|(prime, _)| element.can_hold(prime));
    if !multiples && !barred.is_empty() {
        return Ok(Vec::new());
    }
    // An area grows by k², and the other elements by k.
    let degree = if element == Element::Area { 2 } else { 1 };
    let most_in_k = |exponent: u32| if multiples { exponent / degree } else { 0 };
    // What k leaves of a prime's power goes to one of two factors.
    let ways = |&(_, exponent): &(BigUint, u32)| match element {
        Element::Area => 1 + most_in_k(exponent),
        _ => (1 + 2 * most_in_k(exponent)).max(2),
    };
    check_ways(value, factors.len() + barred.len(), factors.iter().map(ways))?;

    let primes = factors.iter().filter(|_| element == Element::Z);
    let gaussians: Vec<_> = primes.map(|(prime, _)| Gaussian::over(prime)).collect();
    let mut triples = Vec::new();
    // `part` runs over the primitive's share of the value, like an odometer; k takes the rest.
    let (mut part, mut k) = (factors.clone(), product(&barred));
    loop {
        check()?;
        let splits = match element {
            Element::Z => Gaussian::splits(powers(&gaussians, &part)),
            Element::Area => splits_with_area(&part, check)?,
            _ => splits_with_product(element, &part),
        };
        triples.extend(splits.into_iter().map(|(t, l)| Triple { t, l, k: k.clone() }));
        let Some(wheel) = part.iter().position(|&(_, exponent)| most_in_k(exponent) > 0) else {
            return Ok(triples);
        };
        for ((prime, exponent), (_, full)) in part.iter_mut().zip(&factors).take(wheel) {
            k /= prime.pow((full - *exponent) / degree);
            *exponent = *full;
        }
        part[wheel].1 -= degree;
        k *= &part[wheel].0;
    }
}

/// The l of every triple with T1 = k·l² equal to `value`: the numbers whose squares divide it.
pub fn square_divisor_roots(value: &BigUint, clock: &Clock) -> Result<Vec<BigUint>> {
    let factors = factor(value, clock)?;
    check_ways(value, factors.len(), factors.iter().map(|(_, exponent)| 1 + exponent / 2))?;
    let halved: Factors = factors.into_iter().map(|(prime, e)| (prime, e / 2)).collect();
    Ok(divisors(&halved).map(|divisor| product(&divisor)).collect())
}

/// Every divisor of a positive number, unless it is slow to factor or has more than so many.
pub fn few_divisors(value: &BigUint, most: u64, clock: &Clock) -> Result<Option<Vec<BigUint>>> {
    const QUICK: Duration = Duration::from_millis(100);
    let Ok(factors) = factor(value, &clock.for_trial(QUICK)) else {
        return clock.check().map(|()| None);
    };
    let count =
        factors.iter().map(|(_, exponent)| u64::from(*exponent) + 1).fold(1, u64::saturating_mul);
    let are_few = count <= most / value.bits().div_ceil(256);
    Ok(are_few.then(|| divisors(&factors).map(|divisor| product(&divisor)).collect()))
}

/// The factors of each divisor, some of them with the exponent zero.
pub fn divisors(factors: &Factors) -> impl Iterator<Item = Factors> {
    std::iter::successors(Some(factors.clone()), move |last| {
        let wheel = last.iter().position(|(_, exponent)| *exponent > 0)?;
        let mut next = [&factors[..wheel], &last[wheel..]].concat();
        next[wheel].1 -= 1;
        Some(next)
    })
}

/// Refuses a value whose primes, with these numbers of choices, combine in too many ways.
pub fn check_ways(
    value: &BigUint,
    primes: usize,
    choices: impl Iterator<Item = u32>,
) -> Result<()> {
    let ways = choices.map(u64::from).fold(1, u64::saturating_mul);
    let most = limits::SPLITS / value.bits().div_ceil(256);
    if ways <= most {
        return Ok(());
    }
    Err(ErrorKind::Limit
        .because(format!(
            "{} has {} and splits in more ways than the limit of {}",
            brief(value),
            counted(primes, "distinct prime"),
            grouped(most)
        ))
        .remedied_by(Remedy::FixSplit))
}

fn splits_with_product(element: Element, factors: &Factors) -> Vec<(BigUint, BigUint)> {
    let halved = matches!(element, Element::Y | Element::Perimeter);
    if halved && !factors.iter().any(|(prime, exponent)| prime.is_even() && *exponent > 0) {
        return Vec::new();
    }
    let mut divisors = vec![BigUint::ONE];
    for (prime, exponent) in factors {
        let power = prime.pow(exponent - u32::from(halved && prime.is_even()));
        if !power.is_one() {
            for index in 0..divisors.len() {
                divisors.push(&divisors[index] * &power);
            }
        }
    }
    // Read backwards, the list holds each divisor's cofactor.
    let pairs = divisors.iter().zip(divisors.iter().rev());
    pairs.filter_map(|(a, b)| split_of_pair(element, a, b)).collect()
}

/// The (t, l) that makes a and b the two factors in the module's table, if there is one.
fn split_of_pair(element: Element, a: &BigUint, b: &BigUint) -> Option<(BigUint, BigUint)> {
    let (t, l) = match element {
        Element::Inradius => (a.clone(), b.clone()),
        Element::X if a < b => ((b - a) >> 1, a.clone()),
        Element::Y if a < b => (a.clone(), b - a),
        Element::Perimeter if a < b && *b < a * 2u32 => (b - a, a * 2u32 - b),
        _ => return None,
    };
    l.is_odd().then_some((t, l))
}

/// Each of `primes` with its exponent in `factors`, unless that is zero.
fn powers<'a, P>(primes: &'a [P], factors: &Factors) -> impl Iterator<Item = (&'a P, u32)> {
    primes.iter().zip(factors.iter().map(|(_, exponent)| *exponent)).filter(|(_, e)| *e > 0)
}
