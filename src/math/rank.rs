//! n is the rank of t among the splits of N: from a split to its n, and back.
//!
//! The odd parts of the t are the 2^j subset products of the j odd prime powers of N. They are
//! counted by meeting in the middle, in about 2^(j/2) steps, or far fewer near either end.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::address::Address;
use super::factor::{Factors, factor};
use super::least_primes::each_prime_power;
use super::triple::Triple;
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::wording::{brief, counted};

/// The n of the split (t, l).
pub fn minor_of(t: &BigUint, l: &BigUint, clock: &Clock) -> Result<BigUint> {
    if let (Some(t), Some(l)) = (t.to_u64(), l.to_u64()) {
        return Ok(minor_of_words(t, l).into());
    }
    let powers = SplitsOf::around(t, l, clock)?.powers;
    let odd_t = odd_part(t);
    // Exchanging t's odd part and l reverses the order, so count from the nearer end.
    let nearer = l.min(&odd_t);
    let (rank, _) = Products::up_to(&powers, nearer, clock)?.count(nearer);
    Ok(if odd_t <= *l { rank.into() } else { (BigUint::ONE << powers.len()) + 1u32 - rank })
}

/// [`minor_of`] for machine words, which always factor in time.
///
/// A unitary divisor of N's odd part is e·odd(t)/d, where d is one of odd(t) and e one of l. It is
/// at most odd(t) when e ≤ d. So n counts those pairs.
pub fn minor_of_words(t: u64, l: u64) -> u64 {
    let odd_t = t >> t.trailing_zeros();
    let (mut few_d, mut few_e) = ([1; FEW], [1; FEW]);
    if let (Some(ds), Some(es)) = (few_divisors(odd_t, &mut few_d), few_divisors(l, &mut few_e)) {
        return ds.iter().map(|d| es.iter().filter(|e| *e <= d).count() as u64).sum();
    }
    let (ds, mut es) = (unitary_divisors(odd_t), unitary_divisors(l));
    es.sort_unstable();
    ds.iter().map(|d| es.partition_point(|e| e <= d) as u64).sum()
}

/// Divisors held without allocation: those of four primes, as nearly all numbers below 10^7 have.
const FEW: usize = 16;

/// The unitary divisors of an odd number, if they fit `room`, which starts with 1.
#[inline]
fn few_divisors(n: u64, room: &mut [u32; FEW]) -> Option<&[u32]> {
    let mut count = 1;
    each_prime_power(u32::try_from(n).ok()?.into(), |power| {
        if count < FEW {
            (0..count).for_each(|index| room[count + index] = room[index] * power as u32);
        }
        count *= 2;
    });
    room.get(..count)
}

fn unitary_divisors(n: u64) -> Vec<u64> {
    let mut divisors = Vec::with_capacity(4 * FEW);
    divisors.push(1);
    each_prime_power(n, |power| {
        (0..divisors.len()).for_each(|index| divisors.push(divisors[index] * power));
    });
    divisors
}

/// The splits of one N, each reached by its n.
pub struct SplitsOf {
    major: BigUint,
    powers: Vec<BigUint>,
}

impl SplitsOf {
    pub fn new(major: &BigUint, clock: &Clock) -> Result<Self> {
        Ok(Self { major: major.clone(), powers: odd_powers(&factor(major, clock)?) })
    }

    /// The splits of N = t·l. It factors t and l apart, never their product.
    pub fn around(t: &BigUint, l: &BigUint, clock: &Clock) -> Result<Self> {
        let factors = [factor(t, clock)?, factor(l, clock)?].concat();
        Ok(Self { major: t * l, powers: odd_powers(&factors) })
    }

    /// 2^j.
    pub fn count(&self) -> BigUint {
        BigUint::ONE << self.powers.len()
    }

    /// The triple at N.`minor`.
    pub fn nth(&self, minor: &BigUint, clock: &Clock) -> Result<Triple> {
        let count = self.count();
        if *minor > count {
            let address = Address { major: self.major.clone(), minor: minor.clone() };
            return Err(no_such_address(&address, &count));
        }
        let from_end = count + 1u32 - minor;
        let l = if *minor <= from_end {
            odd_part(&self.major) / self.nth_product(minor, clock)?
        } else {
            self.nth_product(&from_end, clock)?
        };
        Ok(Triple::of_split(&self.major / &l, l))
    }

    /// The `rank`-th least subset product: grow a bound past it, then bisect geometrically.
    fn nth_product(&self, rank: &BigUint, clock: &Clock) -> Result<BigUint> {
        let rank = rank.to_u64().ok_or_else(|| too_many_primes(self.powers.len()))?;
        let (mut low, mut high) = (BigUint::ONE, BigUint::ONE);
        let mut products = Products::up_to(&self.powers, &high, clock)?;
        while products.count(&high).0 < rank {
            low = high.clone();
            high <<= 1 + high.bits() / 4;
            products = Products::up_to(&self.powers, &high, clock)?;
        }
        let mut bound = high.clone();
        loop {
            clock.check()?;
            match products.count(&bound) {
                (count, largest) if count == rank => return Ok(largest),
                (count, _) if count < rank => low = bound,
                (_, largest) => high = largest,
            }
            bound = (&low * &high).sqrt().max(&low + 1u32);
        }
    }
}

/// The triple at an address.
pub fn triple_at(address: &Address, clock: &Clock) -> Result<Triple> {
    SplitsOf::new(&address.major, clock)?.nth(&address.minor, clock)
}

/// The error for an address whose N has only `count` splits.
pub fn no_such_address(address: &Address, count: &BigUint) -> Error {
    let [major, minor, count] = [&address.major, &address.minor, count].map(brief);
    let held = match count.as_str() {
        "1" => format!("1 triple, {major}.1"),
        _ => format!("{count} triples, {major}.1 to {major}.{count}"),
    };
    ErrorKind::NoSuchAddress.because(format!("there is no {major}.{minor}: N = {major} has {held}"))
}

fn odd_part(n: &BigUint) -> BigUint {
    n >> n.trailing_zeros().unwrap_or(0)
}

fn odd_powers(factors: &Factors) -> Vec<BigUint> {
    factors.iter().filter(|(prime, _)| prime.bit(0)).map(|(p, e)| p.pow(*e)).collect()
}

/// The subset products up to a bound, as two ascending lists: one for each half of the powers.
struct Products([Vec<BigUint>; 2]);

impl Products {
    fn up_to(powers: &[BigUint], bound: &BigUint, clock: &Clock) -> Result<Self> {
        let most = limits::SPLITS / 4 / bound.bits().div_ceil(256);
        let mut halves = [vec![BigUint::ONE], vec![BigUint::ONE]];
        for (index, power) in powers.iter().enumerate() {
            clock.check()?;
            let half = &mut halves[index % 2];
            let multiples: Vec<_> =
                half.iter().map(|product| product * power).take_while(|p| p <= bound).collect();
            half.extend(multiples);
            if half.len() as u64 > most {
                return Err(too_many_primes(powers.len()));
            }
            // Two ascending runs, which the stable sort merges in one pass.
            half.sort();
        }
        Ok(Self(halves))
    }

    /// How many products are at most `bound`, and the largest of them.
    fn count(&self, bound: &BigUint) -> (u64, BigUint) {
        let [left, right] = &self.0;
        let (mut count, mut largest, mut fitting) = (0, BigUint::ONE, right.len());
        for a in left {
            while fitting > 0 {
                let product = a * &right[fitting - 1];
                if product <= *bound {
                    largest = largest.max(product);
                    break;
                }
                fitting -= 1;
            }
            count += fitting as u64;
        }
        (count, largest)
    }
}

fn too_many_primes(count: usize) -> Error {
    ErrorKind::Limit.because(format!(
        "N has {} and so 2^{count} splits, past the limit for working out n; \
         it is found only where t is among the smallest or the largest",
        counted(count, "distinct odd prime")
    ))
}
