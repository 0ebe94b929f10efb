//! Pollard's rho with Brent's doubling, which finds a prime p in about √p steps.
//!
//! The walk of `num-prime` cannot be interrupted, and divides at each step above 128 bits.

use num_bigint::BigUint;

use super::attempt::Attempted;
use super::ring::{Limbs, Ring};

/// The walk ends with a lap of this length. Past about 22 bits, curves find a prime sooner.
const LONGEST_LAP: usize = 1 << 10;

/// A proper divisor of n, if a short walk meets one.
pub fn divisor<L: Limbs>(ring: &Ring<L>) -> Attempted<Option<BigUint>> {
    let one = ring.residue(1);
    let advance = |x: &L| ring.add(&ring.mul(x, x), &one);
    let mut runner = ring.residue(2);
    let mut lap = 64;
    while lap <= LONGEST_LAP {
        let (marker, mut product) = (runner.clone(), one.clone());
        for step in 0..lap {
            ring.pace(step)?;
            runner = advance(&runner);
            let next = ring.mul(&product, &ring.sub(&runner, &marker));
            // This step would bring in all the primes that are still missing.
            if ring.is_zero(&next) {
                break;
            }
            product = next;
        }
        let divisor = ring.common_divisor(&product)?;
        if divisor != BigUint::ONE {
            return Ok(Some(divisor));
        }
        lap *= 2;
    }
    Ok(None)
}
