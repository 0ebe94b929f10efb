//! Divisors and roots of big integers, on machine words where those hold them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// The greatest common divisor.
pub fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    match (a.to_u64(), b.to_u64()) {
        (Some(a), Some(b)) => a.gcd(&b).into(),
        _ if a > b => gcd(b, a),
        _ if a.is_zero() => b.clone(),
        // One division first: the binary algorithm is slow on numbers of unlike length.
        _ => a.gcd(&(b % a)),
    }
}

/// ⌊√n⌋.
pub fn isqrt(n: &BigUint) -> BigUint {
    n.to_u128().map_or_else(|| n.sqrt(), |small| (small.isqrt() as u64).into())
}

/// √n, if n is a square.
pub fn exact_sqrt(n: &BigUint) -> Option<BigUint> {
    Some(isqrt(n)).filter(|root| root * root == *n)
}
