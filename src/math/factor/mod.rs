//! Prime factorisation: always below 2^64, and within a time budget above.
//!
//! Machine words go to `machine-factor`. A larger number meets trial division, tests for powers and
//! primes, Pollard's rho, elliptic curves and the quadratic sieve: the cheapest first.

mod curve;
mod ecm;
mod power;
mod primality;
mod quadratic_sieve;
mod rho;
mod ring;
mod trial;
mod watch;

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use num_prime::nt_funcs::is_prime64;
use num_traits::ToPrimitive;

use self::primality::is_probable_prime;
use self::ring::in_ring;
use self::watch::{Stopped, Watch, Watched};
use crate::error::{Error, ErrorKind, Result};
use crate::progress::Observer;
use crate::remedy::Remedy;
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

/// Whether a number of two words is prime, as [`Factoriser::is_prime`] tells. It takes microseconds.
pub fn is_prime_double_word(n: u128) -> bool {
    match u64::try_from(n) {
        Ok(word) => is_prime64(word),
        Err(_) => Factoriser::new(Duration::MAX).is_prime(&n.into()) == Ok(true),
    }
}

/// Fails if some long work should stop.
pub type Check<'a> = &'a dyn Fn() -> Result<()>;

/// Factors numbers of any size, spending at most a given time on those above 2^64.
#[derive(Clone)]
pub struct Factoriser {
    observer: Option<Observer>,
    budget: Duration,
    spent: Duration,
}

impl Factoriser {
    pub fn new(budget: Duration) -> Self {
        Self { observer: None, budget, spent: Duration::ZERO }
    }

    /// Reports long work to `observer`, which may cancel it.
    pub fn observed(self, observer: &Observer) -> Self {
        Self { observer: Some(Arc::clone(observer)), ..self }
    }

    /// Restores the whole budget.
    pub fn renew(&mut self) {
        self.spent = Duration::ZERO;
    }

    /// The factorisation of n ≥ 1. Any thread that this starts has ended when it returns.
    pub fn factor(&mut self, n: &BigUint) -> Result<Factors> {
        let mut rest = n.clone();
        let mut factors = if n.bits() > 64 { trial::take_small_primes(&mut rest) } else { vec![] };
        match rest.to_u64() {
            Some(word) => factors.extend(factor_word(word).map(|(p, e)| (p.into(), e))),
            None => factors.extend(self.in_time("factoring", &rest, factor_rough)?),
        }
        Ok(factors)
    }

    /// Whether n is prime: exactly below 2^64, and by the Baillie–PSW test above.
    pub fn is_prime(&mut self, n: &BigUint) -> Result<bool> {
        let has_small_prime = || trial::PRIMES[..100].iter().any(|&p| trial::remainder(n, p) == 0);
        match n.to_u64() {
            Some(word) => Ok(is_prime64(word)),
            None => Ok(!has_small_prime() && self.in_time("testing", n, is_probable_prime)?),
        }
    }

    /// Counts other work on large numbers against the same budget.
    pub fn spend<T>(&mut self, activity: &str, work: impl FnOnce(Check) -> Result<T>) -> Result<T> {
        let watch = Watch::new(self.budget, self.spent, self.observer.as_ref());
        let check = || watch.check().map_err(|Stopped| self.stopped(&watch, activity));
        let outcome = work(&check).and_then(|done| check().map(|()| done));
        self.spent = watch.spent();
        outcome
    }

    /// Work on what follows from n's factors. Like finding them, it is free below 2^64.
    pub fn spend_on<T>(&mut self, n: &BigUint, work: impl FnOnce(Check) -> Result<T>) -> Result<T> {
        match n.bits() <= 64 {
            true => work(&|| Ok(())),
            false => self.spend("trying the divisors of a number", work),
        }
    }

    fn in_time<T>(
        &mut self,
        activity: &str,
        n: &BigUint,
        work: fn(&BigUint, &Watch) -> Watched<T>,
    ) -> Result<T> {
        let watch = Watch::new(self.budget, self.spent, self.observer.as_ref());
        let outcome = work(n, &watch);
        self.spent = watch.spent();
        outcome.map_err(|Stopped| self.stopped(&watch, &format!("{activity} {}", brief(n))))
    }

    fn stopped(&self, watch: &Watch, activity: &str) -> Error {
        if watch.was_cancelled() {
            return Error::cancelled();
        }
        let cause = format!("{activity} did not finish in {} s", self.budget.as_secs_f64());
        ErrorKind::Timeout.because(cause).remedied_by(Remedy::LongerTimeout)
    }
}

/// Factors a number with no small prime. Each exponent comes from dividing `rest` itself, so the
/// factors multiply back to it whatever the methods return.
fn factor_rough(rough: &BigUint, watch: &Watch) -> Watched<Factors> {
    let (mut rest, mut factors) = (rough.clone(), Factors::new());
    // Divisors that hold all the primes still to find, each with the curves it has withstood.
    let mut pending = vec![(rest.clone(), 0)];
    while let Some((mut n, mut curves)) = pending.pop() {
        watch.check()?;
        let mut primes = Vec::new();
        if let Some(word) = n.to_u64() {
            primes.extend(factor_word(word).map(|(prime, _)| prime.into()));
        } else if let Some(root) = power::perfect_root(&n, watch)? {
            pending.push((root, curves));
        } else if is_probable_prime(&n, watch)? {
            primes.push(n);
        } else {
            let divisor = proper_divisor(&n, &mut curves, watch)?;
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
fn proper_divisor(n: &BigUint, curves: &mut u32, watch: &Watch) -> Watched<BigUint> {
    let mut divisor = in_ring!(n, watch, rho::divisor)?;
    if divisor.is_none() && quadratic_sieve::suits(n) {
        // The sieve's time doubles with every ten bits, and curves get about a sixth of it.
        let effort = (n.bits() as f64 / 10.0 - 1.5).exp2() as u64;
        divisor = in_ring!(n, watch, ecm::divisor, curves, effort)?;
        if divisor.is_none() {
            divisor = quadratic_sieve::divisor(n, watch)?;
        }
    }
    if divisor.is_none() {
        divisor = in_ring!(n, watch, ecm::divisor, curves, u64::MAX)?;
    }
    divisor.ok_or(Stopped)
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::Mutex;
    use std::thread;

    use num_prime::nt_funcs::{next_prime, primes};

    use super::*;
    use crate::progress::Progress;

    fn mersenne(exponent: u32) -> BigUint {
        (BigUint::ONE << exponent) - 1u32
    }

    fn sorted_factors(n: &BigUint) -> Factors {
        let mut found = Factoriser::new(Duration::MAX).factor(n).unwrap();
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
        let is_prime = |n: &BigUint| Factoriser::new(Duration::MAX).is_prime(n).unwrap();
        let small = (0..30u32).filter(|&n| is_prime(&n.into()));
        assert_eq!(Vec::from_iter(small), [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]);
        assert!(is_prime(&mersenne(127)) && !is_prime(&mersenne(128)) && !is_prime(&mersenne(67)));
    }

    /// These are stopped among the curves, and in the tests for primes and for powers.
    fn hard_numbers() -> [BigUint; 3] {
        [(107, 127), (4253, 4423), (11_213, 21_701)].map(|(p, q)| mersenne(p) * mersenne(q))
    }

    #[test]
    fn a_spent_budget_refuses_all_but_trial_division_until_it_is_renewed() {
        for n in hard_numbers() {
            let mut factoriser = Factoriser::new(Duration::from_millis(30));
            assert_eq!(factoriser.factor(&n).unwrap_err().kind(), ErrorKind::Timeout);
            assert_eq!(factoriser.factor(&mersenne(89)).unwrap_err().kind(), ErrorKind::Timeout);
            assert_eq!(factoriser.factor(&(BigUint::ONE << 999)).unwrap(), [(2u32.into(), 999)]);
            factoriser.renew();
            assert_eq!(factoriser.spent, Duration::ZERO);
        }
    }

    #[test]
    fn the_observer_hears_on_the_calling_thread_and_can_cancel() {
        for n in hard_numbers() {
            let reports = Arc::new(Mutex::new(Vec::new()));
            let heard = Arc::clone(&reports);
            let observer: Observer = Arc::new(move |progress| {
                let mut heard = heard.lock().unwrap();
                heard.push((thread::current().id(), progress));
                if heard.len() < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            let mut factoriser = Factoriser::new(Duration::from_secs(600)).observed(&observer);
            assert_eq!(factoriser.factor(&n).unwrap_err().kind(), Error::cancelled().kind());
            let reports = reports.lock().unwrap();
            assert_eq!(reports.len(), 5);
            for &(id, progress) in reports.iter() {
                assert_eq!(id, thread::current().id());
                assert!(matches!(progress, Progress::Working { done: 1.., total: 600_000 }));
            }
        }
    }
}
