//! Polynomials in t, l and k with integer coefficients.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::condition::tree::{Value, fraction, order};
use crate::math::arithmetic::{exact_sqrt, gcd};
use crate::math::field::Field;
use crate::math::form::Form;
use crate::math::formula::Formula;

/// The exponents of t, l and k.
pub type Powers = [u32; 3];

/// The quotient of two products of powers, if one divides the other.
pub fn powers_over(powers: &Powers, divisor: &Powers) -> Option<Powers> {
    let [t, l, k] = [0, 1, 2].map(|index| powers[index].checked_sub(divisor[index]));
    Some([t?, l?, k?])
}

/// Past these, a polynomial would tell a plan little, and take long to work out.
const MOST_DEGREE: u32 = 24;
const MOST_TERMS: usize = 40;
const MOST_BITS: u64 = 1 << 17;

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(BTreeMap<Powers, BigInt>);

/// factor·polynomial + constant. The polynomial has no constant term and no common factor, and its
/// leading term, the one with the most t, is positive. The factor of a constant is zero.
pub struct Decomposed {
    pub factor: BigInt,
    pub polynomial: Polynomial,
    pub constant: BigInt,
}

/// base^exponent + constant.
pub struct Power {
    pub base: Polynomial,
    pub exponent: u32,
    pub constant: BigInt,
}

/// A power of k times a polynomial in t and l whose terms all have one degree.
pub struct Homogeneous<C> {
    pub power_of_k: u32,
    /// By falling powers of t.
    pub coefficients: C,
}

impl Polynomial {
    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self::of([([0; 3], value.into())])
    }

    pub fn of(terms: impl IntoIterator<Item = (Powers, BigInt)>) -> Self {
        let mut sum = BTreeMap::<Powers, BigInt>::new();
        terms.into_iter().for_each(|(powers, term)| *sum.entry(powers).or_default() += term);
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self(sum)
    }

    /// A field's formula, unless it has none or takes cases.
    pub fn of_field(field: Field, multiples: bool) -> Option<Self> {
        let of_form = |form: Form| {
            let terms = [[2, 0, 0], [1, 1, 0], [0, 2, 0]].into_iter().zip(form.coefficients());
            Self::of(terms.map(|(powers, term)| (powers, term.into())))
        };
        let primitive = match field.formula() {
            Formula::One => Self::constant(1),
            Formula::T => Self::linear(1, 0),
            Formula::L => Self::linear(0, 1),
            Formula::Form(form) => of_form(form),
            Formula::Product(first, second) => of_form(first).times(&of_form(second))?,
            Formula::Rank | Formula::Lesser(..) | Formula::Greater(..) | Formula::Distance(..) => {
                return None;
            }
        };
        let k = if multiples { field.degree() } else { 0 };
        Some(Self(primitive.0.into_iter().map(|([t, l, _], term)| ([t, l, k], term)).collect()))
    }

    pub fn k() -> Self {
        Self::of([([0, 0, 1], 1.into())])
    }

    /// a·t + b·l.
    pub fn linear(a: i128, b: i128) -> Self {
        Self::of([([1, 0, 0], a.into()), ([0, 1, 0], b.into())])
    }

    /// y − x, which is k·(2t² − l²).
    pub fn y_less_x(multiples: bool) -> Self {
        let k = u32::from(multiples);
        Self::of([([2, 0, k], 2.into()), ([0, 2, k], (-1).into())])
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Powers, &BigInt)> {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        *self == Self::constant(1)
    }

    pub fn degree(&self) -> u32 {
        self.0.keys().map(|powers| powers.iter().sum()).max().unwrap_or(0)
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

    pub fn power(&self, exponent: u32) -> Option<Self> {
        (0..exponent).try_fold(Self::constant(1), |product, _| product.times(self))
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> BigInt {
        self.0.values().fold(BigUint::ZERO, |all, term| gcd(&all, term.magnitude())).into()
    }

    /// The quotient by a number that divides every coefficient.
    pub fn over(mut self, divisor: &BigInt) -> Self {
        self.0.values_mut().for_each(|term| *term /= divisor);
        self
    }

    /// Without the factors t, l, k, t + l and 2t + l, which are positive. Every field but z is a
    /// product of those.
    pub fn without_positive_factors(&self) -> Self {
        let least = [0, 1, 2].map(|i| self.0.keys().map(|powers| powers[i]).min().unwrap_or(0));
        let lowered = |powers: &Powers| [0, 1, 2].map(|i| powers[i] - least[i]);
        let mut rest = Self(self.terms().map(|(p, term)| (lowered(p), term.clone())).collect());
        for factor in [Self::linear(1, 1), Self::linear(2, 1)] {
            while let Some(quotient) = rest.quotient(&factor) {
                rest = quotient;
            }
        }
        rest
    }

    /// The quotient by long division, unless that leaves a remainder or this is zero.
    pub fn quotient(&self, divisor: &Self) -> Option<Self> {
        let (leading, coefficient) = divisor.0.last_key_value()?;
        let (mut rest, mut quotient) = (self.clone(), Vec::new());
        while let Some((powers, term)) = rest.0.last_key_value() {
            let powers = powers_over(powers, leading)?;
            let (term, remainder) = term.div_rem(coefficient);
            if !remainder.is_zero() {
                return None;
            }
            rest = rest.plus(&Self::of([(powers, -&term)]).times(divisor)?);
            quotient.push((powers, term));
        }
        (!quotient.is_empty()).then(|| Self::of(quotient))
    }

    pub fn decomposed(mut self) -> Decomposed {
        let constant = self.0.remove(&[0; 3]).unwrap_or_default();
        let factor = match self.0.last_key_value() {
            Some((_, leading)) => self.content() * leading.signum(),
            None => BigInt::ZERO,
        };
        Decomposed { polynomial: self.over(&factor), factor, constant }
    }

    /// It as a power and a constant, if it is one. Its leading term is positive.
    pub fn as_power(&self) -> Option<Power> {
        let (leading, _) = self.0.last_key_value()?;
        let common = leading.iter().fold(0, |all, power| all.gcd(power));
        let mut exponents = (2..=common).filter(|exponent| common.is_multiple_of(*exponent));
        exponents.find_map(|exponent| self.root(exponent))
    }

    /// Finds the root term by term, as one does the digits of a square root.
    fn root(&self, exponent: u32) -> Option<Power> {
        let (leading, coefficient) = self.0.last_key_value()?;
        let first = leading.map(|power| power / exponent);
        let first_coefficient = coefficient.nth_root(exponent);
        // A further term u adds about exponent·first^(exponent − 1)·u to the power.
        let divisor = first_coefficient.pow(exponent - 1) * exponent;
        let mut base = Self::of([(first, first_coefficient)]);
        for _ in 0..MOST_TERMS {
            let mut rest = self.plus(&base.power(exponent)?.negated());
            let constant = rest.0.remove(&[0; 3]).unwrap_or_default();
            let Some((powers, term)) = rest.0.last_key_value() else {
                return Some(Power { base, exponent, constant });
            };
            let next = powers_over(powers, &first.map(|power| power * (exponent - 1)))?;
            if powers == leading || !term.is_multiple_of(&divisor) {
                return None;
            }
            base = base.plus(&Self::of([(next, term / &divisor)]));
        }
        None
    }

    /// The largest λ for which no term of λ·`other` passes this one's. Both are positive.
    pub fn multiple_of(&self, other: &Self) -> Option<Value> {
        let ratio = |(powers, term): (_, &BigInt)| {
            Some(fraction(self.0.get(powers)?.clone(), term.clone()))
        };
        other.terms().map(ratio).collect::<Option<Vec<_>>>()?.into_iter().min_by(order)
    }

    pub fn as_homogeneous(&self) -> Option<Homogeneous<Vec<BigInt>>> {
        let &[t, l, k] = self.0.keys().next()?;
        let degree = t + l;
        if self.0.keys().any(|powers| powers[0] + powers[1] != degree || powers[2] != k) {
            return None;
        }
        let coefficient = |l| self.0.get(&[degree - l, l, k]).cloned().unwrap_or_default();
        Some(Homogeneous { power_of_k: k, coefficients: (0..=degree).map(coefficient).collect() })
    }

    pub fn as_quadratic(&self) -> Option<Homogeneous<[BigInt; 3]>> {
        let Homogeneous { power_of_k, coefficients } = self.as_homogeneous()?;
        Some(Homogeneous { power_of_k, coefficients: coefficients.try_into().ok()? })
    }

    /// Whether it is a quadratic form with no rational root, and so is never zero.
    pub fn is_irreducible_quadratic(&self) -> bool {
        self.as_quadratic().is_some_and(|Homogeneous { coefficients: [a, b, c], .. }| {
            let discriminant: BigInt = &b * &b - a * c * 4;
            discriminant.to_biguint().and_then(|square| exact_sqrt(&square)).is_none()
        })
    }
}
