//! The signed machine words that a program runs on. No value comes within a bit of their range.

use num_integer::Integer;
use num_traits::Signed;
use strength_reduce::StrengthReducedU64;

use crate::math::field::Field;
use crate::math::formula::Arithmetic;
use crate::math::int::Int;

pub trait Word: Arithmetic + Copy + Integer + Signed + Into<i128> {
    /// More than any value.
    const BEYOND: i128;

    fn narrowed(value: i128) -> Self;
    fn common_divisor(self, other: Self) -> Self;
    /// The square root of a natural number, rounded down.
    fn root(self) -> Self;
    /// Whether a natural number is a square.
    fn is_square(self) -> bool;
    /// Division by a positive constant, rounded down.
    fn dividing_by(divisor: Self) -> impl Fn(Self) -> Self;
    /// The test for a multiple of a positive constant.
    fn multiples_of(divisor: Self) -> impl Fn(Self) -> bool;

    #[inline(always)]
    fn truth(is_true: bool) -> Self {
        Self::narrowed(is_true.into())
    }

    #[inline(always)]
    fn field(field: Field, t: u64, l: u64) -> Self {
        field.formula().at(&Self::narrowed(t.into()), &Self::narrowed(l.into()))
    }
}

/// Fills `to` with the function of each natural number in `from`, and with 0 for the others. It is
/// compiled also for the processors that work on several words at once.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512dq+avx512vl+avx512bw+bmi1+bmi2",
    "x86_64+avx2+bmi1+bmi2"
))]
pub fn for_each_natural<W: Word, F: Fn(W) -> W>(from: &[W], to: &mut [W], function: F) {
    for (value, argument) in to.iter_mut().zip(from) {
        let of_size = function(argument.abs());
        *value = if argument.is_negative() { W::zero() } else { of_size };
    }
}

/// Fills `to` with the function of each pair of integers.
pub fn for_each_pair<W: Word>(left: &[W], right: &[W], to: &mut [W], function: impl Fn(W, W) -> W) {
    for ((value, u), v) in to.iter_mut().zip(left).zip(right) {
        *value = function(*u, *v);
    }
}

/// What is the same at both widths.
macro_rules! on_any_width {
    ($unsigned:ty) => {
        const BEYOND: i128 = Self::MAX as i128;

        #[inline(always)]
        fn narrowed(value: i128) -> Self {
            value as Self
        }

        #[inline]
        fn common_divisor(self, other: Self) -> Self {
            self.unsigned_abs().common_divisor(&other.unsigned_abs()) as Self
        }

        /// The inverse of the odd part takes its multiples to the least numbers, and the rotation
        /// makes any other remainder by the twos a large number (Granlund and Montgomery, 1994).
        #[inline(always)]
        fn multiples_of(divisor: Self) -> impl Fn(Self) -> bool {
            // If the compiler sees this division, it makes the comparison a product that no vector
            // instruction does.
            let most = std::hint::black_box(<$unsigned>::MAX / divisor as $unsigned);
            let twos = divisor.trailing_zeros();
            let odd = divisor as $unsigned >> twos;
            // Each of Newton's steps doubles the bits that are right, from three.
            let inverse = (0..6).fold(odd, |guess, _| {
                guess.wrapping_mul(<$unsigned>::wrapping_sub(2, odd.wrapping_mul(guess)))
            });
            move |n| n.unsigned_abs().wrapping_mul(inverse).rotate_right(twos) <= most
        }
    };
}

impl Word for i64 {
    on_any_width!(u64);

    #[inline(always)]
    fn root(self) -> Self {
        let nearest = nearest_root(self);
        nearest - Self::from(nearest * nearest > self)
    }

    #[inline(always)]
    fn is_square(self) -> bool {
        let nearest = nearest_root(self);
        nearest * nearest == self
    }

    #[inline(always)]
    fn dividing_by(divisor: Self) -> impl Fn(Self) -> Self {
        let divisor = StrengthReducedU64::new(divisor as u64);
        // For a negative n, ⌊n/d⌋ is the complement of the quotient of its complement.
        move |n| ((n ^ (n >> 63)) as u64 / divisor) as Self ^ (n >> 63)
    }
}

/// Within one of √n, and √n itself if that is whole: a float's root is off by under 2^−21 here.
#[inline(always)]
fn nearest_root(n: i64) -> i64 {
    // Adding 2^52 leaves the nearest integer in the low bits.
    ((n as f64).sqrt() + (1u64 << 52) as f64).to_bits() as u32 as i64
}

impl Word for i128 {
    on_any_width!(u128);

    #[inline]
    fn root(self) -> Self {
        self.isqrt()
    }

    /// Residues rule out all but one number in 120, and spare it the root.
    #[inline]
    fn is_square(self) -> bool {
        const fn squares(modulus: u64) -> u128 {
            let (mut mask, mut n) = (0, 0);
            while n < modulus {
                (mask, n) = (mask | 1 << (n * n % modulus), n + 1);
            }
            mask
        }
        // Each of these moduli but the first divides 2^48 − 1, so 48-bit digits may be added.
        let digit = |place: u32| (self >> (48 * place)) as u64 & ((1 << 48) - 1);
        let folded = digit(0) + digit(1) + digit(2);
        let passing = const { squares(64) } >> (digit(0) % 64)
            & const { squares(63) } >> (folded % 63)
            & const { squares(65) } >> (folded % 65)
            & const { squares(17) } >> (folded % 17);
        passing & 1 == 1 && self.isqrt().pow(2) == self
    }

    #[inline]
    fn dividing_by(divisor: Self) -> impl Fn(Self) -> Self {
        move |n| ((n ^ (n >> 127)) as u128 / divisor as u128) as Self ^ (n >> 127)
    }
}
