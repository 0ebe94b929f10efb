//! The integers a + b·√D, of norm a² − D·b².
//!
//! A hypotenuse is a norm for D = −1, z = (t + l)² + t². The legs' difference is one for D = 2,
//! x − y = l² − 2t².

use num_bigint::{BigInt, BigUint, Sign};
use num_modular::{ModularInteger, ModularSymbols, MontgomeryInt};
use num_traits::ToPrimitive;

use super::arithmetic::isqrt;

#[derive(Clone, Debug)]
pub struct Quadratic<const D: i8> {
    a: BigInt,
    b: BigInt,
}

pub type Gaussian = Quadratic<-1>;
pub type Pellian = Quadratic<2>;

impl<const D: i8> Quadratic<D> {
    fn new(a: impl Into<BigInt>, b: impl Into<BigInt>) -> Self {
        Self { a: a.into(), b: b.into() }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            a: &self.a * &other.a + &self.b * &other.b * D,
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
}

impl Gaussian {
    /// One of norm p ≡ 1 (mod 4), by Cornacchia's algorithm.
    pub fn over(prime: &BigUint) -> Self {
        let a = remainder_below_root(prime, root_of_unity(prime, 2));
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

impl Pellian {
    /// One of norm −p, for p ≡ ±1 (mod 8). With a ≡ b·√2 and both below √p, no other norm is left.
    pub fn over(prime: &BigUint) -> Self {
        let root_of_two = if prime.bit(1) {
            BigUint::from(2u32).modpow(&((prime + 1u32) >> 2), prime)
        } else {
            // √2 = ζ − ζ³, for a primitive eighth root of unity.
            let zeta = root_of_unity(prime, 3);
            (prime + &zeta - zeta.pow(3) % prime) % prime
        };
        let a = remainder_below_root(prime, root_of_two);
        let b = isqrt(&((&a * &a + prime) >> 1));
        Self::new(a, b)
    }

    /// The least split (t, l) of each family whose |x − y| is the norm of a product of these powers.
    /// The unit 1 + √2 takes l + t·√2 to the next of its family, (t + l, 2t + l).
    pub fn splits<'a>(powers: impl Iterator<Item = (&'a Self, u32)>) -> Vec<(BigUint, BigUint)> {
        let products = powers.fold(vec![Self::new(1, 0)], |all, (prime, e)| prime.branch(e, &all));
        let (unit, inverse) = (Self::new(1, 1), Self::new(-1, 1));
        let has_one_sign = |n: &Self| n.a.sign() * n.b.sign() == Sign::Plus;
        let least = |mut number: Self| {
            while has_one_sign(&number) {
                number = number.times(&inverse);
            }
            while !has_one_sign(&number) {
                number = number.times(&unit);
            }
            (number.b.into_parts().1, number.a.into_parts().1)
        };
        products.into_iter().map(least).collect()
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

/// A residue of order 2^`twos`, which divides p − 1: a power of the least non-residue.
fn root_of_unity(prime: &BigUint, twos: u8) -> BigUint {
    let mut base = 2u64;
    if let Some(prime) = prime.to_u64() {
        while base.jacobi(&prime) != -1 {
            base += 1;
        }
        return MontgomeryInt::new(base, &prime).pow(&(prime >> twos)).residue().into();
    }
    while BigUint::from(base).jacobi(prime) != -1 {
        base += 1;
    }
    BigUint::from(base).modpow(&(prime >> twos), prime)
}
