//! The paper's quantities as quadratic forms a·t² + b·t·l + c·l².

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// The coefficients (a, b, c). None is negative, so a form never falls as t or l grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form(u8, u8, u8);

impl Form {
    /// N = t·l, which is also the inradius.
    pub const MAJOR: Self = Self(0, 1, 0);
    /// S = 2N.
    pub const S: Self = Self(0, 2, 0);
    /// x = S + l².
    pub const X: Self = Self(0, 2, 1);
    /// y = S + 2t².
    pub const Y: Self = Self(2, 2, 0);
    /// y/2.
    pub const HALF_Y: Self = Self(1, 1, 0);
    /// z = S + 2t² + l².
    pub const Z: Self = Self(2, 2, 1);
    /// T1 = l².
    pub const T1: Self = Self(0, 0, 1);
    /// T2 = 2t².
    pub const T2: Self = Self(2, 0, 0);
    /// x + y + z.
    pub const PERIMETER: Self = Self(4, 6, 2);

    pub fn coefficients(self) -> [u8; 3] {
        [self.0, self.1, self.2]
    }

    /// The value at (t, l), which the caller knows to fit.
    #[inline]
    pub fn at(self, t: u64, l: u64) -> u64 {
        let [a, b, c] = [self.0, self.1, self.2].map(u64::from);
        a * t * t + b * t * l + c * l * l
    }

    /// The value at a point that may lie outside the quadrant, with t and l below 2^59.
    #[inline]
    pub fn at_signed(self, t: i64, l: i64) -> i128 {
        let [a, b, c] = [self.0, self.1, self.2].map(i64::from);
        i128::from(a * t + b * l) * i128::from(t) + i128::from(c * l) * i128::from(l)
    }

    /// Whether a bound on the value keeps both t and l near its square root.
    pub fn has_both_squares(self) -> bool {
        self.0 > 0 && self.2 > 0
    }

    /// Whether the curves of equal value are ellipses.
    pub fn is_ellipse(self) -> bool {
        self.1 * self.1 < 4 * self.0 * self.2
    }

    /// The value at (t, l) of any size.
    pub fn at_big(self, t: &BigUint, l: &BigUint) -> BigUint {
        let Self(a, b, c) = self;
        if let (Some(t), Some(l)) = (t.to_u32(), l.to_u32()) {
            let [a, b, c, t, l] = [a.into(), b.into(), c.into(), t, l].map(u128::from);
            let value = a * t * t + b * t * l + c * l * l;
            return u64::try_from(value).map_or_else(|_| value.into(), BigUint::from);
        }
        t * (t * a + l * b) + l * l * c
    }

    /// The same form with t and l exchanged.
    pub fn transposed(self) -> Self {
        Self(self.2, self.1, self.0)
    }

    /// The largest t whose value at (t, l) is at most `bound`, given that t = 0 is. Needs b > 0.
    #[inline]
    pub fn largest_t(self, l: u64, bound: u64) -> u64 {
        let [a, b, c] = [self.0, self.1, self.2].map(u64::from);
        let room = bound - c * l * l;
        if a == 0 {
            return room / (b * l);
        }
        // The positive root of a·t² + b·l·t = room.
        ((b * b * l * l + 4 * a * room).isqrt() - b * l) / (2 * a)
    }

    /// About the t whose value at (t, l) is `value`. If there is none, it is infinite in the
    /// direction of the value, or else negative or not a number.
    #[inline]
    pub fn rough_t(self, l: f64, value: f64) -> f64 {
        let [a, b, c] = [self.0, self.1, self.2].map(f64::from);
        let room = value - c * l * l;
        // This form of the root subtracts nothing, and serves for a = 0 too.
        2.0 * room / (b * l + (b * b * l * l + 4.0 * a * room).sqrt())
    }
}
