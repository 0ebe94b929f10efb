//! Segmented sieves for the primes of a line and for Möbius's μ. The crates that have either
//! start from 1, and hold everything up to the end.

use super::run::Run;
use crate::math::factor::factor_word;

/// 3·5·7···59, the product of sixteen odd primes, is past 2^63.
const MOST_ODD_PRIMES: usize = 15;

/// Sieving a segment with every prime below this bound costs about as much as factoring one of its
/// numbers alone.
pub const BOUND_PER_NUMBER: u64 = 4000;

/// Every `step`-th number of a run: all of them for 1, and the odd ones for 2.
#[derive(Clone, Copy)]
pub struct Segment {
    pub first: u64,
    pub step: u64,
    pub length: usize,
}

impl Segment {
    /// The run is short enough to have a cell in memory for each number.
    pub fn new(run: Run, step: u64) -> Self {
        let run = run.starting_on(step);
        Self { first: run.first, step, length: run.width().div_ceil(step) as usize }
    }

    pub fn number(self, place: usize) -> u64 {
        self.first + self.step * place as u64
    }

    /// The cells of the multiples of an odd number.
    #[inline]
    fn multiples<T>(self, cells: &mut [T], odd: u64, mark: impl Fn(&mut T)) {
        let gap = self.first.next_multiple_of(odd) - self.first;
        let mut place = if self.step == 1 { gap } else { (gap + gap % 2 * odd) / 2 };
        while place < cells.len() as u64 {
            mark(&mut cells[place as usize]);
            place += odd;
        }
    }
}

/// The odd primes up to a bound.
pub struct Primes {
    bound: u64,
    odd: Vec<u64>,
}

/// What the sieve found in one number.
#[derive(Clone)]
struct Found {
    primes: [u32; MOST_ODD_PRIMES],
    count: u8,
    /// The product of their powers.
    part: u64,
}

impl Primes {
    pub fn up_to(bound: u64) -> Self {
        let mut odd = num_prime::nt_funcs::primes(bound + 1);
        odd.retain(|&prime| prime != 2);
        Self { bound, odd }
    }

    fn within(&self, bound: u64) -> impl Iterator<Item = u64> {
        self.odd.iter().copied().take_while(move |&prime| prime <= bound)
    }

    /// Visits each number with its odd primes. A segment too short for a sieve, or beyond the
    /// square of the bound, is factored number by number.
    pub fn factor_each<E>(
        &self,
        segment: Segment,
        mut visit: impl FnMut(u64, &[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let last = segment.number(segment.length) - 1;
        let mut primes = Vec::with_capacity(MOST_ODD_PRIMES);
        if last.isqrt() > self.bound.min(BOUND_PER_NUMBER * segment.length as u64) {
            return (0..segment.length).map(|place| segment.number(place)).try_for_each(|number| {
                primes.clear();
                primes.extend(factor_word(number).map(|(prime, _)| prime).filter(|&p| p != 2));
                visit(number, &primes)
            });
        }
        let none = Found { primes: [0; MOST_ODD_PRIMES], count: 0, part: 1 };
        let mut cells = vec![none; segment.length];
        for prime in self.within(last.isqrt()) {
            segment.multiples(&mut cells, prime, |found| {
                found.primes[usize::from(found.count)] = prime as u32;
                found.count += 1;
                found.part *= prime;
            });
            let mut power = prime * prime;
            while power <= last {
                segment.multiples(&mut cells, power, |found| found.part *= prime);
                power = power.saturating_mul(prime);
            }
        }
        cells.iter().enumerate().try_for_each(|(place, found)| {
            let number = segment.number(place);
            primes.clear();
            primes.extend(found.primes[..found.count.into()].iter().map(|&p| u64::from(p)));
            // What the small primes leave is 1 or one large prime.
            primes
                .extend(Some((number >> number.trailing_zeros()) / found.part).filter(|&p| p > 1));
            visit(number, &primes)
        })
    }

    /// μ of each number in a segment of odd numbers below 2^50 and the square of the bound.
    /// The last may be at most 1.25 times the first.
    ///
    /// Each prime p adds to its multiples an odd weight within 16 % of 2·log₂ p. The sum's parity is
    /// that of the primes found. It is at least 1.68·log₂ n if they are all of n's, and at most
    /// 1.16·log₂ n if one above √n is missing.
    pub fn moebius(&self, segment: Segment) -> Vec<i8> {
        const HAS_SQUARE: i8 = i8::MIN;
        let last = segment.number(segment.length.saturating_sub(1));
        let mut cells = vec![0i8; segment.length];
        for prime in self.within(last.isqrt()) {
            let weight = (prime * prime).ilog2() as i8 | 1;
            segment.multiples(&mut cells, prime, |cell| *cell += weight);
            segment.multiples(&mut cells, prime * prime, |cell| *cell |= HAS_SQUARE);
        }
        let whole_from = (1.4 * (segment.first as f64).log2()).ceil() as i8;
        for cell in &mut cells {
            let is_odd = (*cell & 1) ^ i8::from(*cell < whole_from);
            *cell = if *cell < 0 { 0 } else { 1 - 2 * is_odd };
        }
        cells
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segments(step: u64) -> impl Iterator<Item = Segment> {
        // The third holds 3·5·7···37, which has the most primes for its size.
        let starts = [(1, 30_000), (1 << 32, 3000), (3_710_369_067_000, 3000)];
        let runs = starts.into_iter().map(|(first, width)| Run { first, last: first + width });
        runs.flat_map(|run| run.pieces(2000)).map(move |piece| Segment::new(piece, step))
    }

    #[test]
    fn both_sieves_agree_with_factoring() {
        let primes = Primes::up_to(1 << 21);
        for segment in segments(1).chain(segments(2)) {
            let mut visited = 0;
            let check = |number, found: &[u64]| {
                let mut expected = Vec::from_iter(factor_word(number).map(|f| f.0));
                expected.retain(|&prime| prime != 2);
                assert!(
                    found.len() == expected.len() && expected.iter().all(|p| found.contains(p))
                );
                visited += 1;
                Ok::<_, ()>(())
            };
            primes.factor_each(segment, check).unwrap();
            assert_eq!(visited, segment.length);
        }
        for segment in segments(2) {
            for (place, mu) in primes.moebius(segment).into_iter().enumerate() {
                let signs = factor_word(segment.number(place)).map(|(_, e)| -i8::from(e == 1));
                assert_eq!(mu, signs.product::<i8>(), "{}", segment.number(place));
            }
        }
    }
}
