//! The factor base: the small primes modulo which k·n is a square.

use num_bigint::BigUint;
use num_modular::ModularSymbols;
use num_prime::nt_funcs::primes;
use num_traits::ToPrimitive;

use crate::math::factor::attempt::{Attempt, Attempted};
use crate::math::factor::ring::word_inverse;
use crate::math::factor::trial::{PRIMES, remainder};
use crate::math::modular::square_root;

/// By the bits of n, the primes in the base and the length of the sieve. The rows to 220 bits
/// were measured, and the rest continue their trend.
const SIZES: [(u64, usize, usize); 12] = [
    (80, 80, 1 << 13),
    (100, 150, 1 << 14),
    (120, 320, 1 << 14),
    (140, 650, 1 << 15),
    (160, 1300, 1 << 15),
    (180, 2400, 1 << 15),
    (200, 4400, 1 << 15),
    (220, 7500, 1 << 16),
    (240, 12_000, 1 << 16),
    (260, 17_000, 1 << 17),
    (280, 22_000, 1 << 17),
    (300, 28_000, 1 << 18),
];

/// Below this many bits, curves are quicker.
pub const LEAST_BITS: u64 = SIZES[0].0;

/// Above this many bits, the sieve would take hours and its matrix over 100 MB.
pub const MOST_BITS: u64 = SIZES[SIZES.len() - 1].0;

/// One vector for each property, so that loops over the primes use vector instructions.
#[derive(Default)]
pub struct Base {
    /// k·n, which is 1 modulo 8.
    pub target: BigUint,
    /// The values of a polynomial that are sieved.
    pub length: usize,
    /// Rising from 2.
    pub primes: Vec<u32>,
    /// A square root of k·n modulo each prime.
    pub roots: Vec<u32>,
    /// Each prime's logarithm to base 2, rounded.
    pub logs: Vec<u8>,
    /// An odd p divides m just if m·inverse ≤ limit, modulo 2^32.
    pub inverses: Vec<u32>,
    pub limits: Vec<u32>,
}

impl Base {
    pub fn new(n: &BigUint, attempt: &Attempt) -> Attempted<Self> {
        let (count, length) = size(n.bits());
        let mut base = Self { target: n * multiplier(n), length, ..Self::default() };
        // About half the primes qualify, and the m-th prime is below 15·m at these sizes.
        for prime in primes(40 * count as u64) {
            if base.primes.len() == count {
                break;
            }
            attempt.check()?;
            let Some(root) = square_root(&remainder(&base.target, prime), &prime) else { continue };
            base.primes.push(prime as u32);
            base.roots.push(root as u32);
            base.logs.push((prime as f64).log2().round() as u8);
            base.inverses.push(word_inverse(prime) as u32);
            base.limits.push(u32::MAX / prime as u32);
        }
        Ok(base)
    }

    /// How many of the primes are below `bound`.
    pub fn below(&self, bound: f64) -> usize {
        self.primes.partition_point(|&prime| f64::from(prime) < bound)
    }
}

pub fn approximate(value: &impl ToPrimitive) -> f64 {
    value.to_f64().unwrap_or(f64::MAX)
}

fn size(bits: u64) -> (usize, usize) {
    let row = SIZES.partition_point(|size| size.0 < bits).clamp(1, SIZES.len() - 1);
    let ((from, fewer, _), (to, more, length)) = (SIZES[row - 1], SIZES[row]);
    (fewer + (more - fewer) * bits.saturating_sub(from) as usize / (to - from) as usize, length)
}

/// Knuth and Schroeppel's k: small primes should take most from a value, less the √k that it grows.
fn multiplier(n: &BigUint) -> u64 {
    let residues: Vec<_> = PRIMES[1..60].iter().map(|&p| (p, remainder(n, p))).collect();
    let merit = |k: u64| {
        let share = |&(p, residue): &(u64, u64)| match (k * residue % p).jacobi(&p) {
            1 => 2.0 * (p as f64).ln() / (p - 1) as f64,
            0 => (p as f64).ln() / p as f64,
            _ => 0.0,
        };
        residues.iter().map(share).sum::<f64>() - (k as f64).ln() / 2.0
    };
    let square_free =
        |k: &u64| [9, 25, 49, 121, 169].iter().all(|square| !k.is_multiple_of(*square));
    let choices = (remainder(n, 8)..200).step_by(8).filter(square_free).map(|k| (merit(k), k));
    choices.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |(_, k)| k)
}
