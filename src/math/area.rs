//! The splits with a given area, t·l·(t + l)·(2t + l).
//!
//! The four factors are coprime, so s, the smaller of t and l, is a unitary divisor with
//! 6·s⁴ ≤ area. Few divisors are that small, and each leaves a cubic:
//!
//! | s | m | m³ − s²·m |
//! |---|---|---|
//! | t | t + l | area / s |
//! | l | 2t + l | 4·area / s |

use num_bigint::BigUint;
use num_modular::ModularUnaryOps;
use num_traits::ToPrimitive;

use super::factor::{Factors, product};
use crate::clock::Check;
use crate::error::Result;

/// With more primes than this, tables of residues repay their making.
const FEW_PRIMES: usize = 14;

/// A third of all cubics have no root modulo a prime, so these leave one in 100,000.
const MODULI: usize = 28;

pub fn splits_with_area(factors: &Factors, check: Check) -> Result<Vec<(BigUint, BigUint)>> {
    let mut powers: Vec<_> =
        factors.iter().filter(|(_, e)| *e > 0).map(|(p, e)| p.pow(*e)).collect();
    powers.sort_unstable();
    let area = product(factors);
    let tables = if powers.len() > FEW_PRIMES { residue_tables(&area) } else { Vec::new() };
    let (largest, mut splits) = ((&area / 6u8).nth_root(4), Vec::new());
    // Each divisor, and the index of the least power that it may still take.
    let mut waiting = vec![(BigUint::ONE, 0)];
    for visited in 1u64.. {
        let Some((s, next)) = waiting.pop() else { break };
        if visited % 1024 == 0 {
            check()?;
        }
        let larger = (next..powers.len()).map(|index| (&s * &powers[index], index + 1));
        waiting.extend(larger.take_while(|(divisor, _)| *divisor <= largest));
        let remainder = |modulus: usize| match s.to_usize() {
            Some(word) => word % modulus,
            None => (&s % modulus).to_usize().unwrap_or(0),
        };
        let passing = |roles: u8, table: &Vec<u8>| {
            Some(roles & table[remainder(table.len())]).filter(|roles| *roles > 0)
        };
        if tables.iter().try_fold(0b11, passing).is_none() {
            continue;
        }
        let rest = &area / &s;
        let as_t = cubic_root(&s, &rest).map(|m| (s.clone(), m - &s)).filter(|(t, l)| t <= l);
        let as_l = cubic_root(&s, &(rest * 4u8)).filter(|m| m.bit(0)).map(|m| ((m - &s) >> 1, s));
        let found = as_t.into_iter().chain(as_l.filter(|(t, l)| t > l));
        splits.extend(found.filter(|(_, l)| l.bit(0)));
    }
    Ok(splits)
}

/// The m > s with m³ − s²·m = `value`, if it is whole. Newton's steps come down to it from above.
fn cubic_root(s: &BigUint, value: &BigUint) -> Option<BigUint> {
    let (square, mut m) = (s * s, value.cbrt() + s + 1u8);
    loop {
        let slope = &m * &m;
        let at_m = (&slope - &square) * &m;
        if at_m <= *value {
            return (at_m == *value).then_some(m);
        }
        m -= ((at_m - value) / (slope * 3u8 - &square)).max(BigUint::ONE);
    }
}

/// For some primes q, and each s modulo q: one bit for each cubic that has a root modulo q. With
/// m = s·u, the first says that area/s⁴ is of the form u³ − u.
fn residue_tables(area: &BigUint) -> Vec<Vec<u8>> {
    let table = |q: u64| {
        let area = (area % q).to_u64().filter(|area| *area > 0)?;
        let mut has_root = vec![0; q as usize];
        (0..q).for_each(|u| has_root[((u * u * u - u) % q) as usize] = 1);
        let roles = |s: u64| {
            let value = area * (s * s % q).pow(2).invm(&q).unwrap_or(0) % q;
            has_root[value as usize] | has_root[(4 * value % q) as usize] << 1
        };
        Some((0..q).map(roles).collect())
    };
    (5..).filter(|q| num_prime::nt_funcs::is_prime64(*q)).filter_map(table).take(MODULI).collect()
}
