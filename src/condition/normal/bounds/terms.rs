//! Ranges of t, l and k, narrowed by interval arithmetic on the terms of a polynomial.
//!
//! **Invariant.** No number here is much longer than [`limits::BOUND_BITS`], so each step is short. A
//! looser bound is always safe: a lower one that would be longer is cut down, and an upper one dropped.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::condition::normal::polynomial::{Polynomial, Powers};
use crate::limits;
use crate::math::int::Int;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::span::Span;

const L: usize = 1;
const K: usize = 2;

/// In a cycle like t > l⁵ and l > t⁵, each round raises the lower bounds to a power. So those stop at
/// this many bits more than the longest constant of the cell.
const SPARE_BITS: u64 = 1024;

/// Ranges that hold t, l and k.
#[derive(Clone, PartialEq, Eq)]
pub struct Variables {
    spans: [Span; 3],
    /// No lower bound is raised past 2 to this power.
    most_low_bits: u64,
}

/// The product of some powers, unless it is past 2^[`limits::BOUND_BITS`].
fn short_product(factors: &[(&BigUint, u32)]) -> Option<BigUint> {
    let least_bits =
        factors.iter().map(|(base, power)| base.bits().saturating_sub(1) * u64::from(*power));
    let is_short = least_bits.sum::<u64>() < limits::BOUND_BITS;
    is_short.then(|| factors.iter().map(|(base, power)| base.pow(*power)).product())
}

impl Variables {
    /// For a cell whose longest constant has so many bits.
    pub fn new(constant_bits: u64) -> Self {
        let most_low_bits = limits::BOUND_BITS.min(constant_bits + SPARE_BITS);
        Self { spans: [Span::ALL; 3], most_low_bits }
    }

    /// A product of powers grows with each variable, so it is least and greatest at the ends.
    fn product(&self, powers: &Powers) -> Span {
        let factors = || self.spans.iter().zip(*powers).filter(|(_, power)| *power > 0);
        let lows = Vec::from_iter(factors().map(|(span, power)| (&span.low, power)));
        let highs: Option<Vec<_>> =
            factors().map(|(span, power)| Some((span.high.as_ref()?, power))).collect();
        Span {
            low: short_product(&lows).unwrap_or_else(|| BigUint::ONE << limits::BOUND_BITS),
            high: highs.and_then(|highs| short_product(&highs)),
        }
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
            let most = low.magnitude().max(high.magnitude()).nth_root(power);
            self.spans[K].narrow(&Span::up_to(most));
        }
    }

    /// Uses that the polynomial has one of these values. Gives `None` if it cannot.
    pub fn narrow(&mut self, polynomial: &Polynomial, values: &Interval) -> Option<()> {
        if values.high.as_ref().is_some_and(|high| !high.is_positive()) && polynomial.is_positive()
        {
            return None;
        }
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
        let own = &mut self.spans[variable];
        // A root of a long number is slow, so one is taken only where it gains.
        let raised = |end: &BigUint| short_product(&[(end, power)]);
        if let Some(most) = product.high.as_ref().map(|high| high / &others.low)
            && own.high.as_ref().and_then(raised).is_none_or(|high| high > most)
        {
            own.narrow(&Span::up_to(most.nth_root(power)));
        }
        if let Some(least) = others.high.map(|high| product.divided_by(&high).low)
            && raised(&own.low).is_some_and(|low| low < least)
        {
            let low = if least.bits() > self.most_low_bits * u64::from(power) {
                BigUint::ONE << self.most_low_bits
            } else {
                least.previous().nth_root(power).next()
            };
            own.narrow(&Span::new(low, None));
        }
        if variable == L {
            own.low.set_bit(0, true);
            own.high = own.high.take().map(|high| if high.bit(0) { high } else { high.previous() });
        }
        (!own.is_empty()).then_some(())
    }
}
