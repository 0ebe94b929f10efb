//! Prime factorisation: always below 2^64, and within a time budget above.
//!
//! Machine words go to `machine-factor`. Larger numbers get trial division, a test for perfect
//! powers, and `num-prime`'s Baillie–PSW test and Pollard's rho.

mod curve;
mod ecm;
mod power;
mod primality;
mod quadratic;
mod rho;
mod ring;
mod trial;
mod watch;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use num_integer::Integer;
use num_modular::MontgomeryInt;
use num_prime::PrimalityTestConfig;
use num_prime::detail::SmallMint;
use num_prime::factor::pollard_rho;
use num_prime::nt_funcs::{is_prime, primes};
use num_traits::{ToPrimitive, Zero};

use crate::error::{ErrorKind, Result};
use crate::progress::Observer;
use crate::remedy::Remedy;
use crate::wording::brief;

/// Distinct primes with their exponents, in no set order.
pub type Factors = Vec<(BigUint, u32)>;

/// Trial division takes out every prime below 2^16.
const TRIAL_BITS: u64 = 16;
static TRIAL_PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| primes(1 << TRIAL_BITS));

/// The primes and exponents of a machine word.
pub fn factor_word(n: u64) -> impl Iterator<Item = (u64, u32)> {
    let found = machine_factor::factorize(n);
    // The crate lists 1 as a factor of itself.
    let count = if n > 1 { found.len } else { 0 };
    (0..count).map(move |i| (found.factors[i], found.powers[i].into()))
}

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

    /// The factorisation of n ≥ 1.
    pub fn factor(&mut self, n: &BigUint) -> Result<Factors> {
        let mut factors = Factors::new();
        let mut rest = n.clone();
        if rest.bits() > 64 {
            for &prime in TRIAL_PRIMES.iter() {
                if (&rest % prime).is_zero() {
                    take_out(prime.into(), &mut rest, &mut factors);
                    if rest.bits() <= 64 {
                        break;
                    }
                }
            }
        }
        match rest.to_u64() {
            Some(word) => factors.extend(factor_word(word).map(|(p, e)| (p.into(), e))),
            None => factors.extend(self.factor_in_time(rest)?),
        }
        Ok(factors)
    }

    /// One step of the libraries can outlast the budget, so they run on a thread we can leave.
    fn factor_in_time(&mut self, n: BigUint) -> Result<Factors> {
        let started = Instant::now();
        let abandoned = Arc::new(AtomicBool::new(false));
        let (sender, receiver) = mpsc::channel();
        let (number, flag) = (n.clone(), Arc::clone(&abandoned));
        thread::spawn(move || sender.send(factor_rough(number, &flag)));
        let answer = receiver.recv_timeout(self.budget.saturating_sub(self.spent));
        abandoned.store(true, Ordering::Relaxed);
        self.spent += started.elapsed();
        answer.ok().flatten().ok_or_else(|| {
            ErrorKind::Timeout
                .because(format!(
                    "factoring {} did not finish in {} s",
                    brief(n),
                    self.budget.as_secs_f64()
                ))
                .remedied_by(Remedy::LongerTimeout)
        })
    }
}

/// Moves every power of `prime` from `rest` to `factors`.
fn take_out(prime: BigUint, rest: &mut BigUint, factors: &mut Factors) {
    let mut exponent = 0;
    while rest.is_multiple_of(&prime) {
        *rest /= &prime;
        exponent += 1;
    }
    factors.push((prime, exponent));
}

/// Factors a number with no small prime, unless it is abandoned first.
fn factor_rough(mut rest: BigUint, abandoned: &AtomicBool) -> Option<Factors> {
    let mut factors = Factors::new();
    while rest != BigUint::ONE {
        take_out(prime_factor(rest.clone(), abandoned)?, &mut rest, &mut factors);
    }
    Some(factors)
}

fn prime_factor(mut n: BigUint, abandoned: &AtomicBool) -> Option<BigUint> {
    while !abandoned.load(Ordering::Relaxed) {
        if let Some(word) = n.to_u64() {
            return factor_word(word).next().map(|(prime, _)| prime.into());
        }
        n = match perfect_root(&n) {
            Some(root) => root,
            None if is_prime(&n, Some(PrimalityTestConfig::bpsw())).probably() => return Some(n),
            None => rho_divisor(&n, abandoned)?,
        };
    }
    None
}

/// r, if n = r^e for some e > 1. As r has no small prime, e is at most bits / [`TRIAL_BITS`].
fn perfect_root(n: &BigUint) -> Option<BigUint> {
    let exponents = TRIAL_PRIMES.iter().take_while(|&&e| e <= n.bits() / TRIAL_BITS);
    exponents.map(|&e| e as u32).find_map(|e| Some(n.nth_root(e)).filter(|root| root.pow(e) == *n))
}

/// A proper divisor of a composite. A walk cannot be resumed, so each is four times the last.
fn rho_divisor(n: &BigUint, abandoned: &AtomicBool) -> Option<BigUint> {
    let mut steps: usize = 1 << 20;
    let mut offset = 0u32;
    while !abandoned.load(Ordering::Relaxed) {
        offset += 1;
        let (divisor, taken) = match n.to_u128() {
            Some(double_word) => {
                // Montgomery's form spares a 256-bit division at every step.
                let [start, offset] =
                    [2, offset.into()].map(|c| MontgomeryInt::new(c, &double_word).into());
                let (divisor, taken) =
                    pollard_rho(&SmallMint::from(double_word), start, offset, steps);
                (divisor.map(|divisor| divisor.value().into()), taken)
            }
            None => pollard_rho(n, 2u32.into(), offset.into(), steps),
        };
        if divisor.is_some() {
            return divisor;
        }
        if taken == steps {
            steps = steps.saturating_mul(4);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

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
        let mersenne = |p: u32| (BigUint::ONE << p) - 1u32;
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
            let mut found = Factoriser::new(Duration::from_secs(600)).factor(&n).unwrap();
            found.sort();
            assert_eq!(found, expected);
        }
    }
}
