//! The splits (t, l) at which a linear or quadratic form has a given value d.
//!
//! A linear equation among the sides is one of these, as a·x + b·y + c·z is the form
//! 2(b + c)·t² + 2(a + b + c)·t·l + (a + c)·l², of discriminant 4(a² + b² − c²).
//!
//! | discriminant | the solutions | come from |
//! |---|---|---|
//! | zero | whole lines | the square root of d |
//! | a square | finitely many | the divisors of d, as the form factors |
//! | negative | finitely many | the [`cycle`] of reduced forms |
//! | any other | finitely many orbits of an automorph | the same |

mod cycle;
pub mod family;
mod roots;
#[cfg(test)]
mod tests;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use self::cycle::Cycle;
use self::family::Family;
use super::arithmetic::exact_sqrt;
use super::factor::{Factors, factor, on_divisors, product};
use super::inverse::{check_ways, divisors};
use crate::clock::{Check, Clock};
use crate::error::Result;

/// The coefficients of t and l.
type Linear = [BigInt; 2];

/// A form with no common factor, ready to be solved for any value.
#[derive(Debug)]
pub struct Solver {
    kind: Kind,
    /// A bit for each remainder by 8 that the form can leave, where l is odd.
    remainders: u8,
}

#[derive(Debug)]
enum Kind {
    Linear(Linear),
    Square(Linear),
    Product([Linear; 2]),
    Irreducible(Cycle),
}

impl Solver {
    /// Takes the coefficients by falling powers of t, of which the first that is not zero is
    /// positive. There is no solver for a higher degree, or for too long a period.
    pub fn new(coefficients: &[BigInt]) -> Option<Self> {
        let (a, b, c) = match coefficients {
            [p, q] => {
                return Some(Self { kind: Kind::Linear([p.clone(), q.clone()]), remainders: !0 });
            }
            [a, b, c] => (a, b, c),
            _ => return None,
        };
        let form = [a.clone(), b.clone(), c.clone()];
        let discriminant: BigInt = b * b - a * c * 4;
        let factor = |root: BigInt| {
            let [p, q] = [a * 2, b + root];
            let common = p.gcd(&q);
            [p / &common, q / common]
        };
        let kind = match discriminant.to_biguint().and_then(|d| exact_sqrt(&d)).map(BigInt::from) {
            None => Kind::Irreducible(Cycle::new(&form, discriminant)?),
            Some(_) if a.is_zero() && b.is_zero() => Kind::Square([0.into(), 1.into()]),
            Some(_) if a.is_zero() => Kind::Product([[0.into(), 1.into()], [b.clone(), c.clone()]]),
            Some(root) if root.is_zero() => Kind::Square(factor(root)),
            Some(root) => Kind::Product([factor(-&root), factor(root)]),
        };
        let [a, b, c] = form.each_ref().map(remainder_by_8);
        let values = (0..8).flat_map(|t| [1, 3, 5, 7].map(|l| a * t * t + b * t * l + c * l * l));
        Some(Self { kind, remainders: values.fold(0, |all, value| all | 1 << (value % 8)) })
    }

    /// Whether the solutions are lines, which may be long.
    pub fn gives_lines(&self) -> bool {
        matches!(self.kind, Kind::Linear(_) | Kind::Square(_))
    }

    /// Families that hold every split at which the form is d. With `is_scaled` that is d/k, for
    /// each k that divides d; the k is given unless any will do.
    pub fn solve(
        &self,
        d: &BigInt,
        is_scaled: bool,
        clock: &Clock,
    ) -> Result<Vec<(Family, Option<BigUint>)>> {
        let needs_divisors = is_scaled && !d.is_zero();
        if !needs_divisors && !self.may_give(d) {
            return Ok(Vec::new());
        }
        let needs_primes = needs_divisors || !d.is_zero() && !self.gives_lines();
        let mut factors = needs_primes.then(|| factor(d.magnitude(), clock)).transpose()?;
        let factors = factors.get_or_insert_default();
        on_divisors(d.magnitude(), clock, |check| {
            if !needs_divisors {
                let families = self.families(d, factors, check)?;
                return Ok(families.into_iter().map(|family| (family, None)).collect());
            }
            // What k leaves of a prime's power has two roots, or goes to one of two factors.
            let (primes, ways) = (factors.len(), if self.gives_lines() { 1 } else { 2 });
            factors.retain(|(prime, _)| self.may_hold(prime));
            check_ways(d.magnitude(), primes, factors.iter().map(|(_, e)| 1 + ways * e))?;
            let mut found = Vec::new();
            for mut part in divisors(factors) {
                check()?;
                part.retain(|(_, exponent)| *exponent > 0);
                let value = BigInt::from_biguint(d.sign(), product(&part));
                if self.may_give(&value) {
                    let k = d.magnitude() / value.magnitude();
                    let families = self.families(&value, &part, check)?;
                    found.extend(families.into_iter().map(|family| (family, Some(k.clone()))));
                }
            }
            Ok(found)
        })
    }

    /// Whether the value survives the tests that need no factoring.
    fn may_give(&self, d: &BigInt) -> bool {
        let is_barred = |&prime: &u32| (d % prime).is_zero() && !self.may_hold(&prime.into());
        let is_prime = |n: &u32| num_prime::nt_funcs::is_prime64((*n).into());
        self.remainders >> remainder_by_8(d) & 1 == 1
            && (d.bits() <= 64 || !(3..1000).filter(is_prime).any(|prime| is_barred(&prime)))
    }

    /// Whether the prime can divide the form's value at coprime t and l.
    fn may_hold(&self, prime: &BigUint) -> bool {
        match &self.kind {
            Kind::Irreducible(cycle) => roots::exist(&cycle.discriminant, prime),
            _ => true,
        }
    }

    fn families(&self, d: &BigInt, factors: &Factors, check: Check) -> Result<Vec<Family>> {
        let lines = |lines: &[(&Linear, &BigInt)]| {
            lines.iter().filter_map(|(form, value)| Family::on_line(form, value)).collect()
        };
        Ok(match &self.kind {
            Kind::Linear(form) => lines(&[(form, d)]),
            Kind::Square(form) => {
                match d.to_biguint().and_then(|d| exact_sqrt(&d)).map(BigInt::from) {
                    Some(root) => lines(&[(form, &root), (form, &-&root)]),
                    None => Vec::new(),
                }
            }
            Kind::Product([first, second]) if d.is_zero() => lines(&[(first, d), (second, d)]),
            Kind::Product([[p, q], [r, s]]) => {
                check_ways(d.magnitude(), factors.len(), factors.iter().map(|(_, e)| 1 + e))?;
                let determinant = p * s - q * r;
                // The other sign of both factors gives the opposite point.
                let crossing = |part: Factors| {
                    let u = BigInt::from(product(&part));
                    let v = d / &u;
                    let [t, l] =
                        [&u * s - q * &v, p * &v - &u * r].map(|n| n.div_rem(&determinant));
                    Family::only([t.0, l.0]).filter(|_| t.1.is_zero() && l.1.is_zero())
                };
                let crossings = divisors(factors).map(|part| check().map(|()| crossing(part)));
                crossings.filter_map(Result::transpose).collect::<Result<_>>()?
            }
            Kind::Irreducible(cycle)
                if d.is_zero() || cycle.discriminant.is_negative() && d.is_negative() =>
            {
                Vec::new()
            }
            Kind::Irreducible(cycle) => {
                let mut families = Vec::new();
                for root in roots::modulo_4d(&cycle.discriminant, d.magnitude(), factors)? {
                    check()?;
                    if let Some(point) = cycle.representation(d, root) {
                        families.extend(Family::of_orbit(point, &cycle.automorph));
                    }
                }
                families
            }
        })
    }
}

fn remainder_by_8(number: &BigInt) -> u32 {
    number.mod_floor(&8.into()).to_u32().unwrap_or(0)
}
