//! Perfect powers.
//!
//! `BigUint::nth_root` starts a high root of a long number from a power of two, and then takes
//! thousands of steps that cannot be interrupted. From a close guess a few steps do.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::attempt::{Attempt, Attempted};
use super::trial::{self, PRIMES};

/// r, if n = r^e for some e > 1. As n has been through trial division, e is small.
pub fn perfect_root(n: &BigUint, attempt: &Attempt) -> Attempted<Option<BigUint>> {
    for &exponent in PRIMES.iter().take_while(|&&e| e <= n.bits() / trial::BITS) {
        let exponent = exponent as u32;
        // Newton's steps fall to the floor of the root, and no further.
        let mut root = above_root(n, exponent);
        loop {
            attempt.check()?;
            let cofactor = root.pow(exponent - 1);
            let next = (&root * (exponent - 1) + n / &cofactor) / exponent;
            if next < root {
                root = next;
            } else if cofactor * &root == *n {
                return Ok(Some(root));
            } else {
                break;
            }
        }
    }
    Ok(None)
}

/// A guess that exceeds the root by a few parts in 10^9, far more than the floats' error.
fn above_root(n: &BigUint, exponent: u32) -> BigUint {
    let dropped = n.bits().saturating_sub(64);
    let top = (n >> dropped).to_f64().unwrap_or(f64::MAX);
    let root_bits = (top.log2() + dropped as f64) / f64::from(exponent);
    let shift = (root_bits as u64).saturating_sub(50);
    BigUint::from((root_bits - shift as f64 + 1e-8).exp2() as u64 + 1) << shift
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_told_from_their_neighbours() {
        let (mut random, attempt) = (fastrand::Rng::with_seed(2), Attempt::unlimited());
        let mersenne = (BigUint::ONE << 521u32) - 1u32;
        let mut cases = vec![(65_537u32.into(), 251), (mersenne.clone(), 2), (mersenne, 7)];
        for exponent in [2, 3, 5, 11, 37] {
            cases.extend(
                (20..128).step_by(9).map(|b| (random.u128(1 << 19..1 << b).into(), exponent)),
            );
        }
        for (root, exponent) in cases {
            let power = root.pow(exponent);
            assert_eq!(perfect_root(&power, &attempt).unwrap(), Some(root));
            assert_eq!(perfect_root(&(power + 2u32), &attempt).unwrap(), None);
        }
    }
}
