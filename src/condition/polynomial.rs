//! Polynomials in t, l and k with integer coefficients: the normal form of a comparison.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::tree::{Value, fraction, order};
use crate::math::arithmetic::gcd;
use crate::math::field::Field;
use crate::wording::brief;

/// The exponents of t, l and k.
pub type Powers = [u32; 3];

/// Past these, a polynomial would tell a plan little, and take long to work out.
const MOST_DEGREE: u32 = 24;
const MOST_TERMS: usize = 40;
const MOST_BITS: u64 = 1 << 17;

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(BTreeMap<Powers, BigInt>);

impl Polynomial {
    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self::of([([0; 3], value.into())])
    }

    fn of(terms: impl IntoIterator<Item = (Powers, BigInt)>) -> Self {
        let mut sum = BTreeMap::<Powers, BigInt>::new();
        terms.into_iter().for_each(|(powers, term)| *sum.entry(powers).or_default() += term);
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self(sum)
    }

    /// A field's formula, unless it has none or takes cases.
    pub fn of_field(field: Field, multiples: bool) -> Option<Self> {
        let falling = match field {
            Field::T => vec![1, 0],
            Field::L => vec![0, 1],
            Field::K => vec![1],
            Field::Area => vec![0, 2, 3, 1, 0],
            _ => field.form()?.coefficients().to_vec(),
        };
        let (degree, k) = (falling.len() as u32 - 1, if multiples { field.degree() } else { 0 });
        Some(Self::of((0..).zip(falling).map(|(l, term)| ([degree - l, l, k], term.into()))))
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Powers, &BigInt)> {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether no term is negative, so that it is positive everywhere and never falls.
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && self.0.values().all(BigInt::is_positive)
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::of(self.terms().chain(other.terms()).map(|(powers, term)| (*powers, term.clone())))
    }

    pub fn negated(&self) -> Self {
        Self(self.terms().map(|(powers, term)| (*powers, -term)).collect())
    }

    /// The product, unless it is too large to be of use.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let bits = |factor: &Self| factor.0.values().map(BigInt::bits).sum::<u64>();
        if bits(self) + bits(other) > MOST_BITS {
            return None;
        }
        let product = Self::of(self.terms().flat_map(|(p, a)| {
            other.terms().map(move |(q, b)| ([0, 1, 2].map(|i| p[i] + q[i]), a * b))
        }));
        let is_low = product.0.keys().all(|powers| powers.iter().sum::<u32>() <= MOST_DEGREE);
        (is_low && product.0.len() <= MOST_TERMS).then_some(product)
    }

    /// Without the factors t, l, k, t + l and 2t + l, which are positive. Every field but z is a
    /// product of those.
    pub fn without_positive_factors(&self) -> Self {
        let least = [0, 1, 2].map(|i| self.0.keys().map(|powers| powers[i]).min().unwrap_or(0));
        let lowered = |powers: &Powers| [0, 1, 2].map(|i| powers[i] - least[i]);
        let mut rest = Self(self.terms().map(|(p, term)| (lowered(p), term.clone())).collect());
        for slope in [1, 2] {
            while let Some(quotient) = rest.over_l_plus(slope) {
                rest = quotient;
            }
        }
        rest
    }

    /// The quotient by l + `slope`·t, if that is a factor.
    fn over_l_plus(&self, slope: u32) -> Option<Self> {
        let (mut rest, mut quotient) = (self.clone(), Vec::new());
        while let Some((&[t, l, k], term)) = rest.terms().max_by_key(|(powers, _)| powers[1]) {
            let lower = [t, l.checked_sub(1)?, k];
            quotient.push((lower, term.clone()));
            rest = rest.plus(&Self::of([([t, l, k], -term), ([t + 1, l - 1, k], -term * slope)]));
        }
        (!quotient.is_empty()).then(|| Self::of(quotient))
    }

    /// As a·Q + b, where Q has no constant term and no common factor, and its last term is
    /// positive. Gives (a, Q, b); a is zero for a constant.
    pub fn parted(mut self) -> (BigInt, Self, BigInt) {
        let constant = self.0.remove(&[0; 3]).unwrap_or_default();
        let Some(last) = self.0.values().next_back() else { return (0.into(), self, constant) };
        let common = self.0.values().fold(BigUint::ZERO, |all, term| gcd(&all, term.magnitude()));
        let factor = BigInt::from_biguint(last.sign(), common);
        self.0.values_mut().for_each(|term| *term /= &factor);
        (factor, self, constant)
    }

    /// The largest λ for which no term of λ·`other` passes this one's. Both are positive.
    pub fn multiple_of(&self, other: &Self) -> Option<Value> {
        let ratio = |(powers, term): (_, &BigInt)| {
            Some(fraction(self.0.get(powers)?.clone(), term.clone()))
        };
        other.terms().map(ratio).collect::<Option<Vec<_>>>()?.into_iter().min_by(order)
    }

    /// If it is k^e times a form in t and l: e, and the form's coefficients by falling powers of t.
    pub fn as_form(&self) -> Option<(u32, Vec<BigInt>)> {
        let &[t, l, k] = self.0.keys().next()?;
        let degree = t + l;
        let coefficient = |l| self.0.get(&[degree - l, l, k]).cloned().unwrap_or_default();
        let is_form = self.0.keys().all(|powers| powers[0] + powers[1] == degree && powers[2] == k);
        is_form.then(|| (k, (0..=degree).map(coefficient).collect()))
    }
}

/// Writes it as `2kt² − kl²`.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (&[t, l, k], term)) in self.0.iter().rev().enumerate() {
            let sign = if term.is_negative() { " − " } else { " + " };
            f.write_str(if index == 0 { sign.trim_matches([' ', '+']) } else { sign })?;
            if !term.magnitude().is_one() || [t, l, k] == [0; 3] {
                f.write_str(&brief(term.magnitude()))?;
            }
            for (name, power) in [('k', k), ('t', t), ('l', l)] {
                match power {
                    0 => {}
                    1 => write!(f, "{name}")?,
                    2 => write!(f, "{name}²")?,
                    _ => write!(f, "{name}^{power}")?,
                }
            }
        }
        Ok(())
    }
}
