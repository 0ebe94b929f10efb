//! The self-initialising quadratic sieve, whose cost depends only on the size of n.
//!
//! It gathers squares that are, modulo n, products of small primes. Some of them multiply to
//! X² = Y², and then gcd(X + Y, n) is likely a proper divisor.
//!
//! The crate `rusqsieve` does this too, but hears a cancellation only between families of
//! polynomials, over 100 ms apart from 200 bits, and never while it solves its matrix.

mod base;
mod family;
mod matrix;
mod relations;
mod smooth_sieve;

use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;

use self::base::Base;
use self::family::{Family, Leaders};
use self::relations::Relations;
use self::smooth_sieve::SmoothSieve;
use super::attempt::{Attempt, Attempted};

/// Relations beyond the number of primes. Each at least halves the chance of failure.
const SURPLUS: usize = 24;

/// Whether n is of a size for the sieve.
pub fn suits(n: &BigUint) -> bool {
    (base::LEAST_BITS..=base::MOST_BITS).contains(&n.bits())
}

/// A proper divisor of an odd composite that is no perfect power, but for very bad luck.
pub fn divisor(n: &BigUint, attempt: &Attempt) -> Attempted<Option<BigUint>> {
    let base = Base::new(n, attempt)?;
    let shared = Mutex::new((Leaders::new(&base), Relations::default()));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    attempt.race(|| {
        let Some(leaders) = lock().0.next(&base) else { return Ok(Some(())) };
        let mut family = Family::new(&base, leaders);
        let (mut sieve, mut found) = (SmoothSieve::new(&base, &family), Vec::new());
        loop {
            attempt.check()?;
            sieve.gather(&family, &mut found);
            if !family.advance() {
                break;
            }
        }
        let (_, relations) = &mut *lock();
        found.into_iter().for_each(|relation| relations.add(relation));
        Ok((relations.count() >= base.primes.len() + SURPLUS).then_some(()))
    })?;
    lock().1.divisor(n, &base, attempt)
}

#[cfg(test)]
mod tests {
    use num_prime::nt_funcs::next_prime;

    use super::*;

    #[test]
    fn products_of_two_primes_are_split_at_every_small_size() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut prime = |bits: u64| next_prime(&random.u128(1 << bits..2 << bits), None).unwrap();
        for bits in (base::LEAST_BITS..140).chain([base::LEAST_BITS; 40]) {
            let [p, q] = [prime(bits / 2), prime(bits - bits / 2)].map(BigUint::from);
            let found = divisor(&(&p * &q), &Attempt::unlimited()).unwrap();
            assert!(found == Some(p.clone()) || found == Some(q.clone()), "{p}·{q}: {found:?}");
        }
    }
}
