//! The Gaussian integers a + b·i. A hypotenuse is the norm of one: z = (t + l)² + t².

use num_bigint::{BigInt, BigUint};
use num_modular::{ModularInteger, ModularSymbols, MontgomeryInt};
use num_traits::ToPrimitive;

use super::arithmetic::isqrt;

#[derive(Clone, Debug)]
pub struct Gaussian {
    a: BigInt,
    b: BigInt,
}

impl Gaussian {
    fn new(a: impl Into<BigInt>, b: impl Into<BigInt>) -> Self {
        Self { a: a.into(), b: b.into() }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            a: &self.a * &other.a - &self.b * &other.b,
            b: &self.a * &other.b + &self.b * &other.a,
        }
    }

    /// Multiplies each of `products` by a power of this prime, and by that of its conjugate.
    /// A product with both would have the rational prime in a and in b.
    fn branch(&self, exponent: u32, products: &[Self]) -> Vec<Self> {
        let power = (1..exponent).fold(self.clone(), |power, _| power.times(self));
        let conjugate = Self { a: power.a.clone(), b: -&power.b };
        products.iter().flat_map(|each| [each.times(&power), each.times(&conjugate)]).collect()
    }

    /// One of norm p ≡ 1 (mod 4), by Cornacchia's algorithm.
    pub fn over(prime: &BigUint) -> Self {
        let a = remainder_below_root(prime, root_of_minus_one(prime));
        Self::new(isqrt(&(prime - &a * &a)), a)
    }

    /// The splits (t, l) whose z is the norm of a product of these powers.
    pub fn splits<'a>(powers: impl Iterator<Item = (&'a Self, u32)>) -> Vec<(BigUint, BigUint)> {
        let mut products: Option<Vec<Self>> = None;
        for (prime, exponent) in powers {
            products = Some(match products {
                Some(products) => prime.branch(exponent, &products),
                // Conjugating every choice gives the same triple, so the first choice is fixed.
                None => vec![(1..exponent).fold(prime.clone(), |power, _| power.times(prime))],
            });
        }
        let split = |Self { a, b }| {
            let (a, b) = (a.into_parts().1, b.into_parts().1);
            if a < b { (a.clone(), b - a) } else { (b.clone(), a - b) }
        };
        products.into_iter().flatten().map(split).collect()
    }
}

/// Half of Euclid's algorithm on a prime and a residue.
fn remainder_below_root(prime: &BigUint, residue: BigUint) -> BigUint {
    let (root, mut a, mut b) = (isqrt(prime), prime.clone(), residue);
    while b > root {
        (a, b) = (b.clone(), a % b);
    }
    b
}

/// A power of the least non-residue.
fn root_of_minus_one(prime: &BigUint) -> BigUint {
    let mut base = 2u64;
    if let Some(prime) = prime.to_u64() {
        while base.jacobi(&prime) != -1 {
            base += 1;
        }
        return MontgomeryInt::new(base, &prime).pow(&(prime >> 2)).residue().into();
    }
    while BigUint::from(base).jacobi(prime) != -1 {
        base += 1;
    }
    BigUint::from(base).modpow(&(prime >> 2), prime)
}
