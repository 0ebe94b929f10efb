//! Square roots of a discriminant D.
//!
//! With δ = D mod 2 and b = 2u + δ, b² ≡ D (mod 4d) says that d divides u² + δ·u + (δ − D)/4.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::error::Result;
use crate::math::factor::Factors;
use crate::math::inverse::check_ways;
use crate::math::modular::{big_square_root, is_residue};

/// Whether D has a square root modulo 4p.
pub fn exist(discriminant: &BigInt, prime: &BigUint) -> bool {
    if !prime.bit(0) {
        return discriminant.mod_floor(&8.into()) != 5.into();
    }
    is_residue(discriminant.mod_floor(&prime.clone().into()).magnitude(), prime)
}

/// Each b from 0 to 2d with b² ≡ D (mod 4d), given the factors of d.
pub fn modulo_4d(discriminant: &BigInt, d: &BigUint, factors: &Factors) -> Result<Vec<BigInt>> {
    if !factors.iter().all(|(prime, _)| exist(discriminant, prime)) {
        return Ok(Vec::new());
    }
    let delta = u8::from(discriminant.is_odd());
    let constant: BigInt = (delta - discriminant) / 4;
    let value = |u: &BigInt| (u + delta) * u + &constant;
    let check = |counts: [usize; 2]| {
        let counts = counts.map(|count| count.try_into().unwrap_or(u32::MAX));
        check_ways(d, factors.len(), counts.into_iter())
    };
    let (mut roots, mut modulus) = (vec![BigInt::zero()], BigInt::from(1));
    for (prime, exponent) in factors {
        let (p, mut power) = (BigInt::from(prime.clone()), BigInt::from(prime.clone()));
        let mut own: Vec<BigInt> = match prime.bit(0) {
            false => [0, 1].map(BigInt::from).into_iter().filter(|u| value(u).is_even()).collect(),
            true => {
                let b = big_square_root(discriminant.mod_floor(&p).magnitude(), prime);
                let b = BigInt::from(b.unwrap_or_default());
                [&p - &b, b].map(|b| ((b - delta) * ((&p + 1u8) / 2u8)).mod_floor(&p)).into()
            }
        };
        own.dedup();
        // Hensel's lemma: a simple root has one lift, and a double root has p or none.
        for _ in 1..*exponent {
            let mut lifts = Vec::new();
            for u in own {
                let excess = (value(&u) / &power).mod_floor(&p);
                match (&u * 2u8 + delta).modinv(&p) {
                    Some(inverse) => lifts.push(u + (-excess * inverse).mod_floor(&p) * &power),
                    None if excess.is_zero() => {
                        let count = p.to_usize().unwrap_or(usize::MAX);
                        check([roots.len(), lifts.len().saturating_add(count)])?;
                        lifts.extend((0..count).map(|digit| &u + &power * digit));
                    }
                    None => {}
                }
            }
            (own, power) = (lifts, power * &p);
        }
        check([roots.len(), own.len()])?;
        let inverse = modulus.modinv(&power).unwrap_or_default();
        let joined = |a: &BigInt, b: &BigInt| a + ((b - a) * &inverse).mod_floor(&power) * &modulus;
        roots = roots.iter().flat_map(|a| own.iter().map(|b| joined(a, b))).collect();
        modulus *= power;
    }
    Ok(roots.into_iter().map(|u| u * 2 + delta).collect())
}
