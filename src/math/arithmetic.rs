//! Divisors and roots of big integers, on machine words where those hold them.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// From so many bits on, Lehmer's algorithm is faster than the binary one.
const LEHMER_BITS: u64 = 512;

/// The greatest common divisor.
pub fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    match (a.to_u64(), b.to_u64()) {
        (Some(a), Some(b)) => a.gcd(&b).into(),
        _ if a > b => gcd(b, a),
        _ if a.is_zero() => b.clone(),
        _ if a.bits() > LEHMER_BITS => {
            let (larger, smaller) = shortened(b.clone().into(), a.clone().into());
            gcd(larger.magnitude(), smaller.magnitude())
        }
        // One division first: the binary algorithm is slow on numbers of unlike length.
        _ => a.gcd(&(b % a)),
    }
}

/// A pair with the same common divisors as u ≥ v, in which the smaller has at most [`LEHMER_BITS`].
///
/// This is Lehmer's algorithm (Knuth, TAOCP 4.5.2 L): the leading bits alone give the quotients of
/// many of Euclid's steps. num-bigint has only the binary one, which takes half a second on the longest
/// values of a condition, and no clock can stop it.
fn shortened(mut u: BigInt, mut v: BigInt) -> (BigInt, BigInt) {
    while v.bits() > LEHMER_BITS {
        let shift = u.bits() - 126;
        let [mut x, mut y] = [&u, &v].map(|n| (n.magnitude() >> shift).to_i128().unwrap_or(0));
        // The pair has become (a·u + b·v, c·u + d·v). A quotient is sure if both its bounds agree.
        let (mut a, mut b, mut c, mut d) = (1, 0, 0, 1);
        while y + c > 0 && y + d > 0 {
            let quotient = (x + a) / (y + c);
            if quotient != (x + b) / (y + d) {
                break;
            }
            (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
            (x, y) = (y, x - quotient * y);
        }
        (u, v) = if b == 0 { (v.clone(), u % v) } else { (&u * a + &v * b, u * c + v * d) };
    }
    (u, v)
}

/// ⌊√n⌋.
pub fn isqrt(n: &BigUint) -> BigUint {
    n.to_u128().map_or_else(|| n.sqrt(), |small| (small.isqrt() as u64).into())
}

/// √n, if n is a square.
pub fn exact_sqrt(n: &BigUint) -> Option<BigUint> {
    Some(isqrt(n)).filter(|root| root * root == *n)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_have_the_gcd_that_the_binary_algorithm_gives() {
        let mut random = fastrand::Rng::with_seed(12);
        let mut number = || match random.u8(..4) {
            0 => (BigUint::ONE << random.u32(..1500)) - random.u32(..2),
            _ => BigUint::new((0..random.u32(..50)).map(|_| random.u32(..)).collect()),
        };
        for _ in 0..1000 {
            let (common, a, b) = (number(), number(), number());
            for (a, b) in [(&a * &common, &b * &common), (&a + &b, a.clone()), (a.clone(), a)] {
                assert_eq!(gcd(&a, &b), a.gcd(&b), "{a}, {b}");
            }
        }
    }
}
