//! Arithmetic modulo an odd n in Montgomery's form: x is held as x·R, where R = 2^(64·limbs).
//!
//! `num-modular` has this form only up to 128 bits, and a `BigUint` allocates and divides at each
//! product. Here 4n < R, so a residue may lie anywhere below 2n and a product needs no correction.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::attempt::{Attempt, Attempted};

/// The words of a residue, lowest first. Loops over an array unroll, and a vector serves any size.
pub trait Limbs: AsRef<[u64]> + AsMut<[u64]> + Clone + Send + Sync {
    fn zeroed(length: usize) -> Self;
}

impl<const LENGTH: usize> Limbs for [u64; LENGTH] {
    #[inline(always)]
    fn zeroed(_: usize) -> Self {
        [0; LENGTH]
    }
}

impl Limbs for Vec<u64> {
    fn zeroed(length: usize) -> Self {
        vec![0; length]
    }
}

pub fn limbs_for(n: &BigUint) -> usize {
    (n.bits() + 2).div_ceil(64) as usize
}

/// Calls a generic function with the narrowest ring modulo `$n`, then any further arguments.
macro_rules! in_ring {
    ($n:expr, $attempt:expr, $function:path $(, $argument:expr)*) => {{
        use $crate::math::factor::ring::{Ring, limbs_for};
        match limbs_for($n) {
            ..=2 => $function(&Ring::<[u64; 2]>::new($n, $attempt) $(, $argument)*),
            3 => $function(&Ring::<[u64; 3]>::new($n, $attempt) $(, $argument)*),
            4 => $function(&Ring::<[u64; 4]>::new($n, $attempt) $(, $argument)*),
            5 | 6 => $function(&Ring::<[u64; 6]>::new($n, $attempt) $(, $argument)*),
            _ => $function(&Ring::<Vec<u64>>::new($n, $attempt) $(, $argument)*),
        }
    }};
}
pub(super) use in_ring;

pub struct Ring<'a, L> {
    pub n: &'a BigUint,
    pub attempt: &'a Attempt<'a>,
    modulus: L,
    twice_modulus: L,
    /// −1/n modulo 2^64.
    reducer: u64,
    /// A step whose number has none of these bits looks at the clock.
    pace_mask: usize,
}

impl<'a, L: Limbs> Ring<'a, L> {
    pub fn new(n: &'a BigUint, attempt: &'a Attempt<'a>) -> Self {
        let length = limbs_for(n);
        let modulus: L = limbs_of(n, length);
        Self {
            n,
            attempt,
            twice_modulus: limbs_of(&(n << 1), length),
            reducer: word_inverse(modulus.as_ref()[0]).wrapping_neg(),
            modulus,
            pace_mask: (4096 / (length * length)).next_power_of_two() - 1,
        }
    }

    /// Checks the clock at some of a loop's steps: the longer the number, the more of them.
    #[inline]
    pub fn pace(&self, step: usize) -> Attempted<()> {
        if step & self.pace_mask == 0 { self.attempt.check() } else { Ok(()) }
    }

    #[inline(always)]
    fn zero(&self) -> L {
        L::zeroed(self.modulus.as_ref().len())
    }

    pub fn residue(&self, value: u64) -> L {
        let length = self.modulus.as_ref().len();
        limbs_of(&((BigUint::from(value) << (64 * length)) % self.n), length)
    }

    #[inline(always)]
    pub fn mul(&self, a: &L, b: &L) -> L {
        let mut product = self.zero();
        for &word in b.as_ref() {
            self.accumulate(&mut product, a, word);
        }
        product
    }

    /// a·word/2^64, for the price of one row of a full product.
    #[inline(always)]
    pub fn mul_fraction(&self, a: &L, word: u64) -> L {
        let mut product = self.zero();
        self.accumulate(&mut product, a, word);
        self.sub(&product, &self.twice_modulus)
    }

    /// Replaces `sum` by (sum + a·word)/2^64, adding the multiple of n that makes this exact.
    #[inline(always)]
    fn accumulate(&self, sum: &mut L, a: &L, word: u64) {
        let n = self.modulus.as_ref();
        let (sum, a) = (&mut sum.as_mut()[..n.len()], &a.as_ref()[..n.len()]);
        let (low, mut carry) = a[0].carrying_mul(word, sum[0]);
        let multiple = low.wrapping_mul(self.reducer);
        let (_, mut excess) = n[0].carrying_mul(multiple, low);
        for i in 1..n.len() {
            let low;
            (low, carry) = a[i].carrying_mul_add(word, sum[i], carry);
            (sum[i - 1], excess) = n[i].carrying_mul_add(multiple, low, excess);
        }
        sum[n.len() - 1] = carry + excess;
    }

    #[inline(always)]
    pub fn add(&self, a: &L, b: &L) -> L {
        let mut sum = a.clone();
        add_masked(&mut sum, b, u64::MAX);
        self.sub(&sum, &self.twice_modulus)
    }

    #[inline(always)]
    pub fn sub(&self, a: &L, b: &L) -> L {
        let (mut difference, mut borrow) = (a.clone(), false);
        for (i, word) in difference.as_mut().iter_mut().enumerate() {
            (*word, borrow) = word.borrowing_sub(b.as_ref()[i], borrow);
        }
        // A branch here would be mispredicted half the time.
        add_masked(&mut difference, &self.twice_modulus, u64::from(borrow).wrapping_neg());
        difference
    }

    pub fn is_zero(&self, a: &L) -> bool {
        a.as_ref().iter().all(|&word| word == 0) || a.as_ref() == self.modulus.as_ref()
    }

    pub fn equal(&self, a: &L, b: &L) -> bool {
        self.is_zero(&self.sub(a, b))
    }

    /// gcd(a, n).
    pub fn common_divisor(&self, a: &L) -> Attempted<BigUint> {
        let halves = a.as_ref().iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        let (mut larger, mut smaller) = (self.n.clone(), BigUint::new(halves.collect()));
        // Euclid's steps can be watched. The library's gcd is quicker, once it is brief.
        while larger.bits() > 4096 && !smaller.is_zero() {
            self.attempt.check()?;
            larger %= &smaller;
            std::mem::swap(&mut larger, &mut smaller);
        }
        Ok(larger.gcd(&smaller))
    }
}

#[inline(always)]
fn add_masked<L: Limbs>(sum: &mut L, term: &L, mask: u64) {
    let mut carry = false;
    for (i, word) in sum.as_mut().iter_mut().enumerate() {
        (*word, carry) = word.carrying_add(term.as_ref()[i] & mask, carry);
    }
}

fn limbs_of<L: Limbs>(value: &BigUint, length: usize) -> L {
    let mut limbs = L::zeroed(length);
    limbs.as_mut().iter_mut().zip(value.iter_u64_digits()).for_each(|(limb, word)| *limb = word);
    limbs
}

/// 1/odd modulo 2^64. An odd number is its own inverse modulo 8, and each step doubles the bits.
pub fn word_inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn follow_big_integers<L: Limbs>(ring: &Ring<L>, random: &mut fastrand::Rng) {
        let (n, length) = (ring.n, ring.modulus.as_ref().len());
        let (mut held, mut plain) = (ring.residue(3), BigUint::from(3u32));
        for _ in 0..50 {
            let word = random.u64(..);
            let square = ring.mul(&held, &held);
            held = ring.sub(&ring.add(&square, &held), &ring.mul_fraction(&square, word));
            held = ring.mul(&held, &ring.mul(&ring.residue(1 << 32), &ring.residue(1 << 32)));
            plain = (((&plain * &plain + &plain) << 64) + (n - 1u32) * word * &plain * &plain) % n;
            assert!(ring.equal(&held, &limbs_of(&((&plain << (64 * length)) % n), length)), "{n}");
        }
        assert_eq!(ring.common_divisor(&held).unwrap(), plain.gcd(n));
    }

    #[test]
    fn residues_follow_big_integers_at_every_width() {
        let (mut random, attempt) = (fastrand::Rng::with_seed(1), Attempt::unlimited());
        for bits in (65..460).chain([4200]) {
            for n in [(BigUint::ONE << bits) - 1u32, ((BigUint::ONE << bits) / 7u32) | BigUint::ONE]
            {
                in_ring!(&n, &attempt, follow_big_integers, &mut random);
            }
        }
    }
}
