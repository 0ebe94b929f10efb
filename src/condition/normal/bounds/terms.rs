//! Ranges of t, l and k, narrowed by interval arithmetic on the terms of a polynomial.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::condition::normal::polynomial::{Polynomial, Powers};
use crate::math::int::Int;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::span::Span;

const L: usize = 1;
const K: usize = 2;

/// Ranges that hold t, l and k.
#[derive(Clone, PartialEq, Eq)]
pub struct Variables([Span; 3]);

impl Variables {
    pub fn new() -> Self {
        Self([Span::ALL; 3])
    }

    /// A product of powers grows with each variable, so it is least and greatest at the ends.
    fn product(&self, powers: &Powers) -> Span {
        let mut product = Span::only(BigUint::ONE);
        for (span, &power) in self.0.iter().zip(powers).filter(|(_, power)| **power > 0) {
            product.low *= span.low.pow(power);
            product.high = product.high.zip(span.high.as_ref()).map(|(a, b)| a * b.pow(power));
        }
        product
    }

    fn term(&self, powers: &Powers, coefficient: &BigInt) -> Interval {
        let Span { low, high } = self.product(powers);
        let size = coefficient.magnitude();
        let sizes = Interval::from(&Span { low: low * size, high: high.map(|high| high * size) });
        if coefficient.is_negative() { -&sizes } else { sizes }
    }

    pub fn range(&self, polynomial: &Polynomial) -> Interval {
        let terms = polynomial.terms().map(|(powers, coefficient)| self.term(powers, coefficient));
        terms.fold(Interval::only(0), |sum, term| &sum + &term)
    }

    /// If k^e divides every term, it is at most the size of any value but zero.
    pub fn narrow_k_as_a_divisor(&mut self, polynomial: &Polynomial, values: &IntegerSet) {
        let power = polynomial.terms().map(|(powers, _)| powers[K]).min().unwrap_or(0);
        if let Some((low, high)) = values.hull().ends()
            && power > 0
            && !values.contains(&BigInt::ZERO)
        {
            self.0[K].narrow(&Span::up_to(low.magnitude().max(high.magnitude()).nth_root(power)));
        }
    }

    /// Uses that the polynomial has one of these values. Gives `None` if it cannot.
    pub fn narrow(&mut self, polynomial: &Polynomial, values: &Interval) -> Option<()> {
        let terms: Vec<_> = polynomial.terms().map(|(powers, c)| self.term(powers, c)).collect();
        for (index, (powers, coefficient)) in polynomial.terms().enumerate() {
            let others = terms.iter().enumerate().filter(|(other, _)| *other != index);
            let own = others.fold(values.clone(), |rest, (_, term)| &rest + &-term);
            let sizes = if coefficient.is_negative() { -&own } else { own };
            let product = sizes.span().divided_by(coefficient.magnitude());
            for variable in (0..3).filter(|variable| powers[*variable] > 0) {
                self.narrow_factor(variable, powers, &product)?;
            }
        }
        Some(())
    }

    /// Narrows one variable of a product that lies in a span.
    fn narrow_factor(&mut self, variable: usize, powers: &Powers, product: &Span) -> Option<()> {
        let mut other_powers = *powers;
        let power = std::mem::take(&mut other_powers[variable]);
        let others = self.product(&other_powers);
        let own = &mut self.0[variable];
        // A root of a long number is slow, so one is taken only where it gains.
        if let Some(most) = product.high.as_ref().map(|high| high / &others.low)
            && own.high.as_ref().is_none_or(|high| high.pow(power) > most)
        {
            own.high = Some(most.nth_root(power));
        }
        if let Some(least) = others.high.map(|high| product.divided_by(&high).low)
            && own.low.pow(power) < least
        {
            own.low = least.previous().nth_root(power).next();
        }
        if variable == L {
            own.low.set_bit(0, true);
            own.high = own.high.take().map(|high| if high.bit(0) { high } else { high.previous() });
        }
        (!own.is_empty()).then_some(())
    }
}
