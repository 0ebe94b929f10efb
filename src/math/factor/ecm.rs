//! Lenstra's elliptic curve method, whose cost depends on the prime found rather than on n.
//!
//! A curve finds p if its order modulo p is a product of prime powers up to a bound (stage one) and
//! at most one larger prime (stage two). The crate `ecm` is under the LGPL, and the curves of
//! `rusqsieve` run only inside its own schedule, on at most 1,024 bits.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use num_bigint::BigUint;
use num_integer::Integer;

use super::attempt::{Attempt, Attempted};
use super::curve::{Curve, Point};
use super::ring::{Limbs, Ring};
use super::trial::PRIMES;

/// Stage one's bound and the curves to try with it. The rows suit primes of about 30, 36, 42, 50,
/// 58, 66, 75, 83, 100 and 116 bits.
const LEVELS: [(usize, u32); 10] = [
    (120, 4),
    (300, 6),
    (700, 12),
    (2_000, 24),
    (5_000, 40),
    (11_000, 80),
    (25_000, 140),
    (50_000, 250),
    (250_000, 700),
    (1_000_000, u32::MAX),
];

/// Stage two's bound over stage one's. It then takes about half as long as stage one.
const REACH: usize = 80;

/// A proper divisor of n. `tried` counts the curves, so that a cofactor can go on from there.
/// Gives up once their bounds add up to `effort`.
pub fn divisor<L: Limbs>(
    ring: &Ring<L>,
    tried: &mut u32,
    effort: u64,
) -> Attempted<Option<BigUint>> {
    let (mut level_end, mut effort_left) = (0u32, effort);
    for (bound, curves) in LEVELS {
        let curves = u64::from(curves).min(effort_left / bound as u64);
        effort_left -= curves * bound as u64;
        level_end = level_end.saturating_add(curves as u32);
        if *tried >= level_end {
            continue;
        }
        let plan = Plan::new(bound, ring.attempt)?;
        let (begun, finished) = (AtomicU32::new(*tried), AtomicU32::new(*tried));
        let outcome = ring.attempt.race(|| {
            // Curves 0 and 1 would be too special, were the numbers not moved up.
            let curve = Curve::new(ring, begun.fetch_add(1, Relaxed).wrapping_add(1 << 16));
            let divisor = plan.try_curve(&curve)?;
            let was_last = finished.fetch_add(1, Relaxed) >= level_end - 1;
            Ok((divisor.is_some() || was_last).then_some(divisor))
        })?;
        *tried = finished.into_inner();
        if outcome.is_some() {
            return Ok(outcome);
        }
    }
    Ok(None)
}

/// What all curves with one bound share.
///
/// Stage two writes a prime as g·w ± b, with g odd and b even and below w. If it kills the point Q,
/// then g·w·Q and b·Q have the same u, so one product tests both signs.
struct Plan {
    /// The product of the greatest power of each prime within the bound.
    scalar: BigUint,
    /// w, a product of odd primes.
    wheel: usize,
    /// Each b/2 that is prime to w.
    offsets: Vec<usize>,
    /// For each g, the places in `offsets` that give a prime.
    pairs: Vec<Vec<u16>>,
}

impl Plan {
    fn new(bound: usize, attempt: &Attempt) -> Attempted<Self> {
        let wheel = match bound {
            ..1000 => 105,
            1000..8000 => 315,
            8000..100_000 => 1155,
            _ => 3465,
        };
        let offsets: Vec<_> = (1..=wheel / 2).filter(|half| half.gcd(&wheel) == 1).collect();
        let (mut scalar, mut pairs) = (BigUint::ONE << bound.ilog2(), Vec::new());
        for low in (0..bound * REACH).step_by(2 * wheel) {
            attempt.check()?;
            let is_prime = odd_primes_among(low, 2 * wheel);
            for prime in (low..=bound).take(2 * wheel).filter(|q| is_prime[q - low]) {
                scalar *= prime.pow(bound.ilog(prime));
            }
            let is_wanted = |place: usize| is_prime[place] && low + place > bound;
            let either = |half| is_wanted(wheel - 2 * half) || is_wanted(wheel + 2 * half);
            pairs.push((0..).zip(&offsets).filter(|&(_, &h)| either(h)).map(|(i, _)| i).collect());
        }
        Ok(Self { scalar, wheel, offsets, pairs })
    }

    fn try_curve<L: Limbs>(&self, curve: &Curve<L>) -> Attempted<Option<BigUint>> {
        let ring = curve.ring;
        let point = curve.multiple(&self.scalar)?;
        let mut divisor = ring.common_divisor(&point.z)?;
        if divisor == BigUint::ONE {
            divisor = ring.common_divisor(&self.stage_two(curve, &point)?)?;
        }
        Ok(Some(divisor).filter(|divisor| *divisor != BigUint::ONE && divisor != ring.n))
    }

    /// The product of u(g·w·Q) − u(b·Q) over the pairs, apart from a common denominator.
    fn stage_two<L: Limbs>(&self, curve: &Curve<L>, point: &Point<L>) -> Attempted<L> {
        let ring = curve.ring;
        let odd = curve.odd_multiples(point, self.wheel / 2 + 1)?;
        let mut points = curve.odd_multiples(&odd[self.wheel / 2], self.pairs.len())?;
        for (step, &half) in self.offsets.iter().enumerate() {
            ring.pace(step)?;
            let twos = half.trailing_zeros();
            points.push(
                (0..twos).fold(curve.double(&odd[half >> twos >> 1]), |p, _| curve.double(&p)),
            );
        }
        share_denominator(ring, &mut points)?;
        let (giants, babies) = points.split_at(self.pairs.len());
        // Two products, so that neither waits for the other.
        let (mut product, mut other) = (ring.residue(1), ring.residue(1));
        let mut step = 0;
        for (giant, places) in giants.iter().zip(&self.pairs) {
            for &place in places {
                step += 1;
                ring.pace(step)?;
                let term = ring.sub(&giant.x, &babies[usize::from(place)].x);
                product = std::mem::replace(&mut other, ring.mul(&product, &term));
            }
        }
        Ok(ring.mul(&product, &other))
    }
}

/// Multiplies each x by the z of all the other points: those before it, then those after.
fn share_denominator<L: Limbs>(ring: &Ring<L>, points: &mut [Point<L>]) -> Attempted<()> {
    for _ in 0..2 {
        let mut passed = ring.residue(1);
        for (step, point) in points.iter_mut().enumerate() {
            ring.pace(step)?;
            point.x = ring.mul(&point.x, &passed);
            passed = ring.mul(&passed, &point.z);
        }
        points.reverse();
    }
    Ok(())
}

/// Which of the `count` numbers from an even `low` are odd primes.
fn odd_primes_among(low: usize, count: usize) -> Vec<bool> {
    let mut is_prime: Vec<_> = (low..low + count).map(|q| q % 2 == 1 && q > 1).collect();
    for prime in PRIMES[1..].iter().map(|&p| p as usize).take_while(|p| p * p < low + count) {
        let first = (low.div_ceil(prime) | 1).max(prime) * prime;
        (first - low..count).step_by(2 * prime).for_each(|place| is_prime[place] = false);
    }
    is_prime
}

#[cfg(test)]
mod tests {
    use num_modular::{ModularSymbols, ModularUnaryOps};

    use super::*;

    /// The points modulo p of the curve or its twist, whichever has u = 2, counted one by one.
    fn order(number: u64, p: u64) -> u64 {
        let fraction = ((1u128 << 64) % u128::from(p)) as u64;
        let a = (4 * number * number % p * fraction.invm(&p).unwrap() + p - 2) % p;
        let symbol = |u: u64| i64::from((u * (u * (u + a) + 1) % p).jacobi(&p));
        (p + 1).strict_add_signed(symbol(2) * (0..p).map(symbol).sum::<i64>())
    }

    #[test]
    fn a_curve_succeeds_when_its_order_is_smooth() {
        let (p, bound, attempt) = (20_011u64, 70, Attempt::unlimited());
        let n = ((BigUint::ONE << 107u32) - 1u32) * p;
        let (ring, plan) =
            (Ring::<[u64; 2]>::new(&n, &attempt), Plan::new(bound, &attempt).unwrap());
        let mut by_stage_two = 0;
        for number in 2..100 {
            let order = BigUint::from(order(number.into(), p));
            let rest = u64::try_from(&order / order.gcd(&plan.scalar)).unwrap();
            if rest == 1 || (rest > bound as u64 && PRIMES.contains(&rest)) {
                assert_eq!(plan.try_curve(&Curve::new(&ring, number)).unwrap(), Some(p.into()));
                by_stage_two += u32::from(rest > 1);
            }
        }
        assert!(by_stage_two > 20, "{by_stage_two}");
    }
}
