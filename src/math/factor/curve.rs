//! Montgomery's curves B·v² = u³ + A·u² + u, on which multiples of a point need only u = x/z.
//!
//! Curve number s has (A + 2)/4 = s²/2^64 and starts from u = 2. Both constants are cheap to
//! multiply by, so a bit of a scalar costs eight full products, and nothing is ever inverted.

use num_bigint::BigUint;

use super::attempt::Attempted;
use super::ring::{Limbs, Ring};

#[derive(Clone)]
pub struct Point<L> {
    pub x: L,
    pub z: L,
}

pub struct Curve<'a, L> {
    pub ring: &'a Ring<'a, L>,
    square: u64,
}

impl<'a, L: Limbs> Curve<'a, L> {
    pub fn new(ring: &'a Ring<'a, L>, number: u32) -> Self {
        Self { ring, square: u64::from(number).pow(2) }
    }

    /// x + z and x − z, from which both formulas start.
    #[inline(always)]
    fn turned(&self, p: &Point<L>) -> [L; 2] {
        [self.ring.add(&p.x, &p.z), self.ring.sub(&p.x, &p.z)]
    }

    #[inline(always)]
    fn double_turned(&self, [plus, minus]: &[L; 2]) -> Point<L> {
        let ring = self.ring;
        let (plus, minus) = (ring.mul(plus, plus), ring.mul(minus, minus));
        let four_xz = ring.sub(&plus, &minus);
        let slope = ring.add(&minus, &ring.mul_fraction(&four_xz, self.square));
        Point { x: ring.mul(&plus, &minus), z: ring.mul(&four_xz, &slope) }
    }

    /// The point whose u is u(P + Q)·u(P − Q).
    #[inline(always)]
    fn sum_by_difference(&self, p: &[L; 2], q: &[L; 2]) -> Point<L> {
        let ring = self.ring;
        let crossed = Point { x: ring.mul(&p[1], &q[0]), z: ring.mul(&p[0], &q[1]) };
        let [plus, minus] = self.turned(&crossed);
        Point { x: ring.mul(&plus, &plus), z: ring.mul(&minus, &minus) }
    }

    pub fn double(&self, p: &Point<L>) -> Point<L> {
        self.double_turned(&self.turned(p))
    }

    /// P + Q, given P − Q.
    pub fn sum(&self, p: &Point<L>, q: &Point<L>, difference: &Point<L>) -> Point<L> {
        let Point { x, z } = self.sum_by_difference(&self.turned(p), &self.turned(q));
        Point { x: self.ring.mul(&x, &difference.z), z: self.ring.mul(&z, &difference.x) }
    }

    /// A positive multiple of the starting point, by a ladder whose rungs differ by that point.
    pub fn multiple(&self, scalar: &BigUint) -> Attempted<Point<L>> {
        let ring = self.ring;
        let start = Point { x: ring.residue(2), z: ring.residue(1) };
        let mut rungs = [start.clone(), self.double(&start)];
        for bit in (0..scalar.bits() - 1).rev() {
            ring.pace(bit as usize)?;
            let side = usize::from(scalar.bit(bit));
            let (doubled, other) = (self.turned(&rungs[side]), self.turned(&rungs[1 - side]));
            let Point { x, z } = self.sum_by_difference(&doubled, &other);
            rungs[1 - side] = Point { x, z: ring.add(&z, &z) };
            rungs[side] = self.double_turned(&doubled);
        }
        let [multiple, _] = rungs;
        Ok(multiple)
    }

    /// P, 3P, 5P and so on, `count` in all.
    pub fn odd_multiples(&self, p: &Point<L>, count: usize) -> Attempted<Vec<Point<L>>> {
        let twice = self.double(p);
        let mut points = vec![p.clone()];
        for i in 1..count {
            self.ring.pace(i)?;
            // Before P comes −P, which has the same u.
            points.push(self.sum(&points[i - 1], &twice, &points[i.saturating_sub(2)]));
        }
        Ok(points)
    }
}
