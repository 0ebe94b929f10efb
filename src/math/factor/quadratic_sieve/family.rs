//! The polynomials Q(x) = ((2a·x + b)² − k·n)/4a that share one a.
//!
//! If a has s primes, then b² = k·n modulo 4a has 2^(s − 1) solutions ±B₁ ± … + Bₛ up to sign. In
//! the order of a Gray code one sign changes at a time, so each root moves by one addition.

use std::collections::HashSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::ModularUnaryOps;

use super::base::{Base, approximate};
use crate::math::factor::trial::remainder;

/// Chooses values of a, each near the size that keeps Q smallest, and none twice.
pub struct Leaders {
    ideal: f64,
    count: usize,
    /// The places in the base from which all primes but the last are drawn.
    pool: std::ops::Range<usize>,
    used: HashSet<Vec<usize>>,
    draws: u64,
}

impl Leaders {
    pub fn new(base: &Base) -> Self {
        let ideal = (2.0 * approximate(&base.target)).sqrt() / base.length as f64;
        // Small primes give more polynomials for each a, but are lost to the sieve.
        let preferred = f64::from(base.primes[base.primes.len() / 8]).clamp(100.0, 2000.0);
        let count = (ideal.log(preferred).round() as usize).max(3);
        let middle = base.below(ideal.powf(1.0 / count as f64));
        let pool = (middle / 2).max(2)..(2 * middle + count).min(base.primes.len());
        Self { ideal, count, pool, used: HashSet::new(), draws: 0 }
    }

    /// The places in the base of the primes of a new a, unless they seem to have run out.
    pub fn next(&mut self, base: &Base) -> Option<Vec<usize>> {
        // A prime of k has one root, and so no choice of sign.
        let usable = |&place: &usize| base.roots.get(place).is_some_and(|&root| root != 0);
        for _ in 0..1000 {
            let mut places: Vec<_> = (1..self.count).map(|_| self.draw()).collect();
            let product: f64 = places.iter().map(|&place| f64::from(base.primes[place])).product();
            places.push(base.below(self.ideal / product));
            places.sort_unstable();
            if places.is_sorted_by(|a, b| a < b)
                && places[0] > 1
                && places.iter().all(usable)
                && self.used.insert(places.clone())
            {
                return Some(places);
            }
        }
        None
    }

    /// A place in the pool, from the high bits of a linear congruential generator.
    fn draw(&mut self) -> usize {
        self.draws = self.draws.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        self.pool.start + (self.draws >> 33) as usize % self.pool.len()
    }
}

/// One polynomial of a family. Place i of the sieve stands for x = i − length/2.
pub struct Family<'a> {
    base: &'a Base,
    /// The places in the base of the primes of a.
    pub leaders: Vec<usize>,
    pub a: BigInt,
    pub b: BigInt,
    /// The first places that each prime divides. They mean nothing for 2 and the primes of a.
    pub roots: [Vec<u32>; 2],
    parts: Vec<BigInt>,
    /// For each part B, how far a change of its sign moves the roots: B/a modulo each prime.
    moves: Vec<Vec<u32>>,
    number: usize,
}

impl<'a> Family<'a> {
    pub fn new(base: &'a Base, leaders: Vec<usize>) -> Self {
        let primes: Vec<u64> = leaders.iter().map(|&place| base.primes[place].into()).collect();
        let a: BigUint = primes.iter().product();
        // B = weight·a/q is a root of k·n modulo q, and zero modulo the other primes of a.
        let weight = |(&place, &q): (&usize, &u64)| {
            u64::from(base.roots[place]) * remainder(&(&a / q), q).invm(&q).unwrap_or(0) % q
        };
        let weights: Vec<u64> = leaders.iter().zip(&primes).map(weight).collect();
        let parts: Vec<BigInt> =
            primes.iter().zip(&weights).map(|(q, w)| (&a / q * w).into()).collect();
        let (a, sum) = (BigInt::from(a), parts.iter().sum::<BigInt>());
        // An odd b has the right square modulo 4 too.
        let padding = u64::from(sum.is_even());
        let b = sum + &a * padding;

        let mut roots = [(); 2].map(|()| vec![0; base.primes.len()]);
        let mut moves = vec![vec![0; base.primes.len()]; primes.len()];
        let mut before = vec![0; primes.len()];
        for (place, p) in base.primes.iter().map(|&p| u64::from(p)).enumerate().skip(1) {
            // One inversion gives 1/a and every 1/q.
            let mut product = 1;
            for (before, q) in before.iter_mut().zip(&primes) {
                (*before, product) = (product, product * q % p);
            }
            let Some(a_inverse) = inverse(product as u32, p as u32) else { continue };
            let (mut inverse, mut b_over_a) = (a_inverse, padding);
            for i in (0..primes.len()).rev() {
                let shift = inverse * before[i] * weights[i] % p;
                (moves[i][place], inverse) = (shift as u32, inverse * primes[i] % p);
                b_over_a += shift;
            }
            let root = u64::from(base.roots[place]) * a_inverse % p;
            for (roots, root) in roots.iter_mut().zip([root, p - root]) {
                let twice = root + base.length as u64 + p * primes.len() as u64 - b_over_a;
                roots[place] = (twice * p.div_ceil(2) % p) as u32;
            }
        }
        Self { base, leaders, a, b, roots, parts, moves, number: 0 }
    }

    /// Goes on to the next polynomial, if there is one.
    pub fn advance(&mut self) -> bool {
        self.number += 1;
        let part = self.number.trailing_zeros() as usize;
        if part + 1 == self.parts.len() {
            return false;
        }
        let subtracts = self.number >> part & 2 == 0;
        self.b += &self.parts[part] * if subtracts { -2 } else { 2 };
        for roots in &mut self.roots {
            for ((root, &shift), &p) in
                roots.iter_mut().zip(&self.moves[part]).zip(&self.base.primes)
            {
                let moved = root.wrapping_sub(if subtracts { p - shift } else { shift });
                *root = moved.wrapping_add(p & (moved.cast_signed() >> 31).cast_unsigned());
            }
        }
        true
    }
}

/// 1/value modulo p. This is most of a family's cost, and the library's reduces at every step.
fn inverse(value: u32, p: u32) -> Option<u64> {
    let (mut remainders, mut multiples) = ((p, value), (0i64, 1i64));
    while remainders.1 > 1 {
        let quotient = i64::from(remainders.0 / remainders.1);
        remainders = (remainders.1, remainders.0 % remainders.1);
        multiples = (multiples.1, multiples.0 - quotient * multiples.1);
    }
    (remainders.1 == 1).then(|| multiples.1.rem_euclid(p.into()).cast_unsigned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::factor::attempt::Attempt;

    #[test]
    fn every_prime_divides_every_polynomial_at_its_roots() {
        let base = Base::new(&((BigUint::ONE << 128u32) + 1u32), &Attempt::unlimited()).unwrap();
        let mut family = Family::new(&base, Leaders::new(&base).next(&base).unwrap());
        let mut seen = HashSet::new();
        while seen.insert(family.b.clone()) {
            for place in (1..base.primes.len()).filter(|place| !family.leaders.contains(place)) {
                for roots in &family.roots {
                    let x = i64::from(roots[place]) - base.length as i64 / 2;
                    let root: BigInt = &family.a * 2 * x + &family.b;
                    let value = root.pow(2) - BigInt::from(base.target.clone());
                    assert!(value.is_multiple_of(&(&family.a * 4 * base.primes[place])));
                }
            }
            family.advance();
        }
        assert_eq!(seen.len(), 1 << (family.leaders.len() - 1));
    }
}
