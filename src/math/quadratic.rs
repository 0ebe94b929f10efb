//! A prime p ≡ 1 (mod 4) as a sum of two squares, by Cornacchia's algorithm.

use num_bigint::{BigInt, BigUint};
use num_modular::{ModularInteger, ModularSymbols, MontgomeryInt};
use num_traits::ToPrimitive;

use super::arithmetic::isqrt;

/// A Gaussian integer re + im·i.
#[derive(Clone, Debug)]
pub struct Gaussian {
    pub re: BigInt,
    pub im: BigInt,
}

impl Gaussian {
    /// A Gaussian prime of norm `prime`. Costs one modular power and half of Euclid's algorithm.
    pub fn over(prime: &BigUint) -> Self {
        let root = isqrt(prime);
        let (mut a, mut b) = (prime.clone(), sqrt_of_minus_one(prime));
        while b > root {
            (a, b) = (b.clone(), a % b);
        }
        Self { im: isqrt(&(prime - &b * &b)).into(), re: b.into() }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }

    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }
}

/// c^((p − 1)/4) for the least non-residue c.
fn sqrt_of_minus_one(prime: &BigUint) -> BigUint {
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
