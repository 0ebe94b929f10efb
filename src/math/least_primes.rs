//! The odd prime powers of a word, from a table of least primes where that pays.
//!
//! The table is made a segment at a time, and only for a segment that is asked about often. So one
//! lookup pays nothing for it, and a listing pays about a nanosecond for each number in its range.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::factor::factor_word;

/// The table ends here, at 32 MB. Its primes are below 2^13.
const END: u64 = 1 << 25;

/// Numbers in a segment, of which the odd half are held.
const SEGMENT: u64 = 1 << 16;

/// So many factorisations take as long as sieving a segment.
const ASKS_BEFORE_SIEVING: u8 = 200;

struct Segment {
    asks: AtomicU8,
    /// The least prime of each odd composite, else 0.
    least: OnceLock<Box<[u16]>>,
}

static TABLE: [Segment; (END / SEGMENT) as usize] =
    [const { Segment { asks: AtomicU8::new(0), least: OnceLock::new() } }; _];

/// Gives `visit` each prime power that exactly divides the odd number n.
#[inline]
pub fn each_prime_power(mut n: u64, mut visit: impl FnMut(u64)) {
    while n > 1 {
        let Some(prime) = least_prime(n) else {
            return factor_word(n).for_each(|(prime, exponent)| visit(prime.pow(exponent)));
        };
        if prime == 0 {
            return visit(n);
        }
        let (mut rest, mut power) = (n as u32 / prime, prime);
        while rest.is_multiple_of(prime) {
            rest /= prime;
            power *= prime;
        }
        visit(power.into());
        n = rest.into();
    }
}

#[inline]
fn least_prime(n: u64) -> Option<u32> {
    let segment = TABLE.get(usize::try_from(n / SEGMENT).ok()?)?;
    let least = match segment.least.get() {
        Some(least) => least,
        None if segment.asks.fetch_add(1, Relaxed) < ASKS_BEFORE_SIEVING => return None,
        None => segment.least.get_or_init(|| sieve(n / SEGMENT * SEGMENT)),
    };
    Some(least[(n % SEGMENT / 2) as usize].into())
}

#[cold]
fn sieve(start: u64) -> Box<[u16]> {
    let mut least = vec![0; SEGMENT as usize / 2];
    // The largest first, so that the least is written last.
    let primes = num_prime::nt_funcs::primes((start + SEGMENT).isqrt() + 1);
    for &prime in primes[1..].iter().rev() {
        let first = prime * (start.div_ceil(prime).max(prime) | 1);
        let multiples = least.iter_mut().skip((first - start) as usize / 2).step_by(prime as usize);
        multiples.for_each(|entry| *entry = prime as u16);
    }
    least.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prime_powers_agree_with_trial_division() {
        let around = |middle: u64| (middle - 1999..middle + 2000).step_by(2);
        for n in [2000, SEGMENT, 7 * SEGMENT, END].into_iter().flat_map(around) {
            let (mut found, mut expected, mut rest) = (Vec::new(), Vec::new(), n);
            each_prime_power(n, |power| found.push(power));
            for divisor in 3..=n.isqrt() {
                let before = rest;
                while rest % divisor == 0 {
                    rest /= divisor;
                }
                expected.push(before / rest);
            }
            expected.push(rest);
            expected.retain(|&power| power > 1);
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "{n}");
        }
    }
}
