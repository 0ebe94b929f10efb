//! Squares that split over the base, and the congruence X² = Y² modulo n that they multiply into.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use num_bigint::BigUint;
use num_integer::Integer;

use super::base::Base;
use super::matrix::dependencies;
use crate::math::factor::attempt::{Attempt, Attempted};

/// root² = ±cofactor·∏ primes, modulo n.
pub struct Relation {
    pub root: BigUint,
    pub negative: bool,
    /// Places in the base, each as often as it divides.
    pub primes: Vec<u32>,
    /// 1, or a prime beyond the base.
    pub cofactor: u64,
}

#[derive(Default)]
pub struct Relations {
    /// In these the cofactor counts twice: each is whole, or the product of two that shared it.
    whole: Vec<Relation>,
    /// The first relation with each large prime.
    waiting: HashMap<u64, Relation>,
    /// Two polynomials can meet the same square, which would give only X = Y.
    roots: HashSet<u64>,
}

impl Relations {
    pub fn count(&self) -> usize {
        self.whole.len()
    }

    pub fn add(&mut self, mut relation: Relation) {
        if !self.roots.insert(relation.root.iter_u64_digits().next().unwrap_or(0)) {
            return;
        }
        if relation.cofactor > 1 {
            let partner = match self.waiting.entry(relation.cofactor) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    entry.insert(relation);
                    return;
                }
            };
            relation.root *= &partner.root;
            relation.negative ^= partner.negative;
            relation.primes.extend(&partner.primes);
        }
        self.whole.push(relation);
    }

    /// A proper divisor of n. Each set of relations whose product is a square gives one with a
    /// chance of at least a half.
    pub fn divisor(
        &self,
        n: &BigUint,
        base: &Base,
        attempt: &Attempt,
    ) -> Attempted<Option<BigUint>> {
        // One equation for each prime's exponent, and a last one for the sign.
        let mut equations = vec![Vec::new(); base.primes.len() + 1];
        for (unknown, relation) in self.whole.iter().enumerate() {
            let sign = relation.negative.then_some(base.primes.len());
            for row in relation.primes.iter().map(|&place| place as usize).chain(sign) {
                equations[row].push(unknown as u32);
            }
        }
        let memberships = dependencies(equations, self.count(), attempt)?;
        for set in 0..u64::BITS {
            let (mut x, mut y) = (BigUint::ONE, BigUint::ONE);
            let mut is_odd = vec![false; base.primes.len()];
            for (relation, _) in self.whole.iter().zip(&memberships).filter(|m| m.1 >> set & 1 == 1)
            {
                attempt.check()?;
                for place in relation.primes.iter().map(|&place| place as usize) {
                    if is_odd[place] {
                        y *= base.primes[place];
                    }
                    is_odd[place] ^= true;
                }
                (x, y) = (x * &relation.root % n, y * relation.cofactor % n);
            }
            let divisor = (x + y).gcd(n);
            if divisor != BigUint::ONE && divisor != *n {
                return Ok(Some(divisor));
            }
        }
        Ok(None)
    }
}
