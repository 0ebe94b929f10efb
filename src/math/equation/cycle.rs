//! Gauss's reduction, for a form whose discriminant D is no square.
//!
//! A form f has the value d at coprime (t, l) just if it is equivalent to some (d, b, c) with
//! b² ≡ D (mod 4d). One step, ρ, takes any form to a reduced one, and then round the cycle of all
//! the reduced forms of its class. For D < 0 that cycle has one or two.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::family::{Coefficients, Matrix, Point};
use crate::limits;

#[derive(Debug)]
pub struct Cycle {
    pub discriminant: BigInt,
    /// ⌊√D⌋, or zero.
    root: BigInt,
    /// The substitution that takes f to each reduced form.
    reduced: HashMap<Coefficients, Matrix>,
    /// The substitution that goes once round, and so takes f to itself. Its trace is not negative.
    pub automorph: Arc<Matrix>,
}

impl Cycle {
    /// The cycle, unless it is past the limit. For D < 0 the form must be positive.
    pub fn new(form: &Coefficients, discriminant: BigInt) -> Option<Self> {
        if discriminant.bits() > limits::DISCRIMINANT_BITS {
            return None;
        }
        let root = discriminant.to_biguint().unwrap_or_default().sqrt().into();
        let identity: Matrix = [[1, 0], [0, 1]].map(|row| row.map(BigInt::from));
        let (reduced, automorph) = (HashMap::new(), Arc::new(identity.clone()));
        let mut cycle = Self { discriminant, root, reduced, automorph };
        let (mut form, mut matrix) = (form.clone(), identity);
        cycle.reduce(&mut form, &mut matrix);
        while !cycle.reduced.contains_key(&form) {
            if cycle.reduced.len() == limits::PERIOD {
                return None;
            }
            cycle.reduced.insert(form.clone(), matrix.clone());
            cycle.step(&mut form, &mut matrix);
        }
        let [[p, q], [r, s]] = &cycle.reduced[&form];
        let around = matrix.map(|[u, v]| [&u * s - &v * r, v * p - u * q]);
        let sign = if (&around[0][0] + &around[1][1]).is_negative() { -1 } else { 1 };
        cycle.automorph = Arc::new(around.map(|row| row.map(|entry| entry * sign)));
        Some(cycle)
    }

    /// A point at which f is d, in the class of the root b, if f has one.
    pub fn representation(&self, d: &BigInt, b: BigInt) -> Option<Point> {
        let c = (&b * &b - &self.discriminant) / (d * 4);
        let (mut form, mut lower_row) = ([d.clone(), b, c], [[BigInt::zero(), 1.into()]]);
        self.reduce(&mut form, &mut lower_row);
        // From f to the reduced form, then back to (d, b, c), which is d at (1, 0).
        let [[r, s]] = &lower_row;
        Some(self.reduced.get(&form)?.each_ref().map(|[u, v]| u * s - v * r))
    }

    fn reduce(&self, form: &mut Coefficients, rows: &mut [[BigInt; 2]]) {
        self.step(form, rows);
        while !self.is_reduced(form) {
            self.step(form, rows);
        }
    }

    /// For a form that ρ has made, and so has its b in range.
    fn is_reduced(&self, [a, b, c]: &Coefficients) -> bool {
        if self.discriminant.is_negative() {
            return a <= c;
        }
        let width = a.abs() * 2;
        *b <= self.root && &self.root - b < width && width <= &self.root + b
    }

    /// ρ: (a, b, c) becomes (c, b′, c′), with the largest b′ ≡ −b (mod 2c) that is at most |c| or √D.
    fn step(&self, form: &mut Coefficients, rows: &mut [[BigInt; 2]]) {
        let [a, b, c] = std::mem::take(form);
        let size = c.abs();
        let shift = ((&size).max(&self.root) + &b).div_floor(&(&size * 2)) * c.signum();
        let half = &c * &shift - &b;
        let (next_b, next_c) = (&half * 2 + b, a + half * &shift);
        *form = [c, next_b, next_c];
        for row in rows {
            let [u, v] = std::mem::take(row);
            let next = &v * &shift - u;
            *row = [v, next];
        }
    }
}
