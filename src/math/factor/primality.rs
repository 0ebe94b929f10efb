//! The Baillie–PSW test: a strong Fermat test to base 2, then an extra strong Lucas test.
//!
//! `num-prime` has the test, but it cannot be interrupted, and takes seconds on a long number.

use num_bigint::BigUint;
use num_integer::Integer;
use num_modular::ModularSymbols;
use num_prime::nt_funcs::is_prime64;
use num_traits::ToPrimitive;

use super::attempt::{Attempt, Attempted};
use super::ring::{Limbs, Ring, in_ring};
use crate::math::arithmetic::exact_sqrt;

/// Exact below 2^64. Above, no composite is known to pass.
pub fn is_probable_prime(n: &BigUint, attempt: &Attempt) -> Attempted<bool> {
    match n.to_u64() {
        Some(word) => Ok(is_prime64(word)),
        None if n.is_even() => Ok(false),
        None => Ok(in_ring!(n, attempt, passes_fermat)? && in_ring!(n, attempt, passes_lucas)?),
    }
}

/// With n − 1 = d·2^s and d odd: 2^d = 1, or 2^(d·2^r) = −1 for some r < s.
fn passes_fermat<L: Limbs>(ring: &Ring<L>) -> Attempted<bool> {
    let exponent = ring.n - 1u32;
    let twos = exponent.trailing_zeros().unwrap_or(0);
    let one = ring.residue(1);
    let mut power = one.clone();
    for bit in (1..exponent.bits()).rev() {
        ring.pace(bit as usize)?;
        power = ring.mul(&power, &power);
        if exponent.bit(bit) {
            power = ring.add(&power, &power);
        }
        if (bit == twos && ring.equal(&power, &one))
            || (bit <= twos && ring.is_zero(&ring.add(&power, &one)))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Takes Q = 1 and the least P for which P² − 4 is no square modulo n. With n + 1 = d·2^s and d
/// odd: U(d) = 0 and V(d) = ±2, or V(d·2^r) = 0 for some r < s − 1.
fn passes_lucas<L: Limbs>(ring: &Ring<L>) -> Attempted<bool> {
    // A square has no such P.
    if exact_sqrt(ring.n).is_some() {
        return Ok(false);
    }
    let mut p = 3u64;
    loop {
        ring.attempt.check()?;
        match BigUint::from(p * p - 4).jacobi(ring.n) {
            -1 => break,
            0 => return Ok(false),
            _ => p += 1,
        }
    }
    let index = ring.n + 1u32;
    let twos = index.trailing_zeros().unwrap_or(0);
    let (two, p) = (ring.residue(2), ring.residue(p));
    let doubled = |v: &L| ring.sub(&ring.mul(v, v), &two);
    let (mut v, mut next) = (two.clone(), p.clone());
    for bit in (twos..index.bits()).rev() {
        ring.pace(bit as usize)?;
        let between = ring.sub(&ring.mul(&v, &next), &p);
        (v, next) = if index.bit(bit) { (between, doubled(&next)) } else { (doubled(&v), between) };
    }
    // (P² − 4)·U(d) = 2·V(d + 1) − P·V(d).
    let u_is_zero = ring.equal(&ring.add(&next, &next), &ring.mul(&p, &v));
    if u_is_zero && (ring.equal(&v, &two) || ring.is_zero(&ring.add(&v, &two))) {
        return Ok(true);
    }
    for step in 1..twos {
        ring.pace(step as usize)?;
        if ring.is_zero(&v) {
            return Ok(true);
        }
        v = doubled(&v);
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(n: &BigUint) -> bool {
        is_probable_prime(n, &Attempt::unlimited()).unwrap()
    }

    #[test]
    fn each_half_passes_the_primes_and_its_own_pseudoprimes() {
        let attempt = Attempt::unlimited();
        let (mut fermat, mut lucas) = (Vec::new(), Vec::new());
        for word in (7..11_000).step_by(2) {
            let n = BigUint::from(word);
            let ring = Ring::<[u64; 2]>::new(&n, &attempt);
            if passes_fermat(&ring).unwrap() != is_prime64(word) {
                fermat.push(word);
            }
            if passes_lucas(&ring).unwrap() != is_prime64(word) {
                lucas.push(word);
            }
        }
        // OEIS A001262 and A217719.
        assert_eq!(fermat, [2047, 3277, 4033, 4681, 8321]);
        assert_eq!(lucas, [989, 3239, 5777, 10_877]);
    }

    /// Every 2^p − 1 with p prime passes the Fermat half, so the Lucas half decides.
    #[test]
    fn the_mersenne_primes_are_found() {
        let exponents = (1..=607u32).filter(|&p| passes(&((BigUint::ONE << p) - 1u32)));
        assert_eq!(
            Vec::from_iter(exponents),
            [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]
        );
    }

    #[test]
    fn the_test_agrees_with_the_library() {
        for bits in [64, 126, 128, 190, 256] {
            for n in (0..600u32).map(|offset| (BigUint::ONE << bits) - 300u32 + offset) {
                assert_eq!(passes(&n), num_prime::nt_funcs::is_prime(&n, None).probably(), "{n}");
            }
        }
    }
}
