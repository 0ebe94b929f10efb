//! Prime factorisation: always below 2^64, and within the clock's timeout above.
//!
//! Machine words go to `machine-factor`. A larger number meets trial division, tests for powers and
//! primes, Pollard's rho, elliptic curves and the quadratic sieve: the cheapest first.

mod attempt;
mod curve;
mod ecm;
mod power;
mod primality;
mod quadratic_sieve;
mod rho;
mod ring;
mod trial;

use std::cell::RefCell;
use std::time::Duration;

use num_bigint::BigUint;
use num_prime::nt_funcs::is_prime64;
use num_traits::ToPrimitive;

use self::attempt::{Attempt, Attempted, Stopped};
use self::primality::is_probable_prime;
use self::ring::in_ring;
use crate::clock::{Check, Clock};
use crate::error::{Error, Result};
use crate::wording::brief;

/// Distinct primes with their exponents, in no set order.
pub type Factors = Vec<(BigUint, u32)>;

pub fn product(factors: &Factors) -> BigUint {
    factors.iter().map(|(prime, exponent)| prime.pow(*exponent)).product()
}

/// The primes and exponents of a machine word.
pub fn factor_word(n: u64) -> impl Iterator<Item = (u64, u32)> {
    let found = machine_factor::factorize(n);
    // The crate lists 1 as a factor of itself.
    let count = if n > 1 { found.len } else { 0 };
    (0..count).map(move |i| (found.factors[i], found.powers[i].into()))
}

/// Whether a number of two words is prime, as [`is_prime`] tells. It takes microseconds.
pub fn is_prime_double_word(n: u128) -> bool {
    match u64::try_from(n) {
        Ok(word) => is_prime64(word),
        Err(_) => is_prime(&n.into(), &Clock::new(Duration::MAX)) == Ok(true),
    }
}

/// The factorisation of n ≥ 1. Any thread that this starts has ended when it returns.
pub fn factor(n: &BigUint, clock: &Clock) -> Result<Factors> {
    let mut rest = n.clone();
    let mut factors = if n.bits() > 64 { trial::take_small_primes(&mut rest) } else { vec![] };
    match rest.to_u64() {
        Some(word) => factors.extend(factor_word(word).map(|(p, e)| (p.into(), e))),
        None => factors.extend(factor_large(rest, clock)?),
    }
    Ok(factors)
}

/// Each cell of `x = n or y = n or z = n` asks for the same factors, so the last are kept.
fn factor_large(n: BigUint, clock: &Clock) -> Result<Factors> {
    thread_local! {
        static LAST: RefCell<(BigUint, Factors)> = RefCell::default();
    }
    if LAST.with_borrow(|(last, _)| *last != n) {
        let factors = in_time("factoring", &n, clock, factor_rough)?;
        LAST.set((n, factors));
    }
    Ok(LAST.with_borrow(|(_, factors)| factors.clone()))
}

/// Whether n is prime: exactly below 2^64, and by the Baillie–PSW test above.
pub fn is_prime(n: &BigUint, clock: &Clock) -> Result<bool> {
    let has_small_prime = || trial::PRIMES[..100].iter().any(|&p| trial::remainder(n, p) == 0);
    match n.to_u64() {
        Some(word) => Ok(is_prime64(word)),
        None => Ok(!has_small_prime() && in_time("testing", n, clock, is_probable_prime)?),
    }
}

/// Does work on the divisors of n. Like factoring, it has no timeout below 2^64.
pub fn on_divisors<T>(
    n: &BigUint,
    clock: &Clock,
    work: impl FnOnce(Check) -> Result<T>,
) -> Result<T> {
    match n.bits() <= 64 {
        true => work(&|| clock.check()),
        false => clock.timed("trying the divisors of a number", work),
    }
}

fn in_time<T>(
    activity: &str,
    n: &BigUint,
    clock: &Clock,
    work: fn(&BigUint, &Attempt) -> Attempted<T>,
) -> Result<T> {
    work(n, &Attempt::new(clock)).map_err(|Stopped| match clock.is_cancelled() {
        true => Error::cancelled(),
        false => clock.ran_out(&format!("{activity} {}", brief(n))),
    })
}

/// Factors a number with no small prime. Each exponent comes from dividing `rest` itself, so the
/// factors multiply back to it whatever the methods return.
fn factor_rough(rough: &BigUint, attempt: &Attempt) -> Attempted<Factors> {
    let (mut rest, mut factors) = (rough.clone(), Factors::new());
    // Divisors that hold all the primes still to find, each with the curves it has withstood.
    let mut pending = vec![(rest.clone(), 0)];
    while let Some((mut n, mut curves)) = pending.pop() {
        attempt.check()?;
        let mut primes = Vec::new();
        if let Some(word) = n.to_u64() {
            primes.extend(factor_word(word).map(|(prime, _)| prime.into()));
        } else if let Some(root) = power::perfect_root(&n, attempt)? {
            pending.push((root, curves));
        } else if is_probable_prime(&n, attempt)? {
            primes.push(n);
        } else {
            let divisor = proper_divisor(&n, &mut curves, attempt)?;
            n /= &divisor;
            pending.extend([(n, curves), (divisor, 0)]);
        }
        for prime in primes {
            for (other, _) in &mut pending {
                trial::take_out(&prime, other);
            }
            let exponent = trial::take_out(&prime, &mut rest);
            factors.push((prime, exponent));
        }
    }
    Ok(factors)
}

/// Splits a composite that is no perfect power.
fn proper_divisor(n: &BigUint, curves: &mut u32, attempt: &Attempt) -> Attempted<BigUint> {
    let mut divisor = in_ring!(n, attempt, rho::divisor)?;
    if divisor.is_none() && quadratic_sieve::suits(n) {
        // The sieve's time doubles with every ten bits, and curves get about a sixth of it.
        let effort = (n.bits() as f64 / 10.0 - 1.5).exp2() as u64;
        divisor = in_ring!(n, attempt, ecm::divisor, curves, effort)?;
        if divisor.is_none() {
            divisor = quadratic_sieve::divisor(n, attempt)?;
        }
    }
    if divisor.is_none() {
        divisor = in_ring!(n, attempt, ecm::divisor, curves, u64::MAX)?;
    }
    divisor.ok_or(Stopped)
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use num_prime::nt_funcs::{next_prime, primes};

    use super::*;
    use crate::clock::Report;
    use crate::error::ErrorKind;

    fn mersenne(exponent: u32) -> BigUint {
        (BigUint::ONE << exponent) - 1u32
    }

    fn sorted_factors(n: &BigUint) -> Factors {
        let mut found = factor(n, &Clock::new(Duration::MAX)).unwrap();
        found.sort();
        found
    }

    #[test]
    fn words_agree_with_trial_division() {
        for n in 1..20_000u64 {
            let mut found: Vec<u64> =
                factor_word(n).flat_map(|(p, e)| vec![p; e as usize]).collect();
            found.sort();
            let (mut expected, mut rest) = (Vec::new(), n);
            for d in 2..=n {
                while rest % d == 0 {
                    expected.push(d);
                    rest /= d;
                }
            }
            assert_eq!(found, expected, "{n}");
        }
    }

    /// Pollard's rho has the most trouble with these.
    #[test]
    fn prime_powers_come_apart() {
        for prime in primes(3000).into_iter().chain([65_521, 2_642_239, 4_294_967_291]) {
            for (power, exponent) in (1..).map_while(|e| Some((prime.checked_pow(e)?, e))) {
                assert_eq!(Vec::from_iter(factor_word(power)), [(prime, exponent)]);
            }
        }
    }

    #[test]
    fn products_of_mersenne_primes_come_apart() {
        let cases: [&[(u32, u32)]; 5] = [
            &[(127, 1)],
            &[(89, 6)],
            &[(31, 1), (89, 1)],
            &[(2, 70), (17, 2), (19, 1), (31, 1), (521, 1)],
            &[(31, 3), (61, 2)],
        ];
        for case in cases {
            let expected: Factors = case.iter().map(|&(p, e)| (mersenne(p), e)).collect();
            let n = expected.iter().map(|(p, e)| p.pow(*e)).product();
            assert_eq!(sorted_factors(&n), expected);
        }
    }

    /// The least primes are those of Morrison and Brillhart, and of Brent and Pollard.
    #[test]
    fn the_seventh_and_eighth_fermat_numbers_come_apart() {
        for (bits, least) in [(128, 59_649_589_127_497_217u64), (256, 1_238_926_361_552_897)] {
            let n = mersenne(bits) + 2u32;
            assert_eq!(sorted_factors(&n), [(least.into(), 1), (&n / least, 1)]);
        }
    }

    #[test]
    fn random_products_come_apart() {
        let mut random = fastrand::Rng::with_seed(6);
        for round in 0..300 {
            let (longest, mut expected) = (17 + round % 26, std::collections::BTreeMap::new());
            for _ in 0..random.u32(2..7) {
                let bits = random.u32(longest / 2..=longest);
                let prime = next_prime(&random.u64(1 << bits..2 << bits), None).unwrap();
                *expected.entry(BigUint::from(prime)).or_insert(0) += random.u32(..7) / 3 + 1;
            }
            let n = expected.iter().map(|(p, &e)| p.pow(e)).product();
            assert_eq!(sorted_factors(&n), Vec::from_iter(expected));
        }
    }

    #[test]
    fn primes_are_told_from_the_rest() {
        let is_prime = |n: &BigUint| is_prime(n, &Clock::new(Duration::MAX)).unwrap();
        let small = (0..30u32).filter(|&n| is_prime(&n.into()));
        assert_eq!(Vec::from_iter(small), [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]);
        assert!(is_prime(&mersenne(127)) && !is_prime(&mersenne(128)) && !is_prime(&mersenne(67)));
    }

    /// These are stopped among the curves, and in the tests for primes and for powers.
    fn hard_numbers() -> [BigUint; 3] {
        [(107, 127), (4253, 4423), (11_213, 21_701)].map(|(p, q)| mersenne(p) * mersenne(q))
    }

    #[test]
    fn a_spent_timeout_refuses_all_but_trial_division_until_the_next_row() {
        for n in hard_numbers() {
            let clock = Clock::new(Duration::from_millis(30));
            assert_eq!(factor(&n, &clock).unwrap_err().kind(), ErrorKind::Timeout);
            assert_eq!(factor(&mersenne(89), &clock).unwrap_err().kind(), ErrorKind::Timeout);
            assert_eq!(factor(&(BigUint::ONE << 999), &clock).unwrap(), [(2u32.into(), 999)]);
            clock.start_row();
            assert!(!clock.stopwatch().has_run_out());
        }
    }

    #[test]
    fn the_listener_hears_of_the_timeout_and_can_cancel() {
        for n in hard_numbers() {
            let listener = |Report { done, total, .. }| {
                assert_eq!(total, 600_000);
                if done < 50 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let clock = Clock::with_listener(Duration::from_secs(600), listener);
            assert_eq!(factor(&n, &clock).unwrap_err().kind(), ErrorKind::Cancelled);
        }
    }
}
