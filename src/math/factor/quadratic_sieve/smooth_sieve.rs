//! Finds the values of a polynomial that split over the base, but for at most one large prime.

use num_bigint::{BigInt, Sign};
use num_traits::{ToPrimitive, Zero};

use super::base::{Base, approximate};
use super::family::Family;
use super::relations::Relation;

/// A large prime may be this many times the last of the base.
const LARGE_PRIME_RATIO: u64 = 100;

/// Places and primes are tested this many at a time, without a branch.
const BATCH: usize = 32;

pub struct SmoothSieve<'a> {
    base: &'a Base,
    /// The sum of logarithms at each place, then two cells that take the hits beyond the end.
    scores: Vec<u8>,
    /// The base's logarithms, with zero for the primes of a.
    logs: Vec<u8>,
    /// The primes before this place cost the most to sieve and say the least, so they are left out.
    first_sieved: usize,
    largest_cofactor: u64,
    /// A score from which a place deserves a closer look.
    threshold: u8,
}

impl<'a> SmoothSieve<'a> {
    pub fn new(base: &'a Base, family: &Family) -> Self {
        let mut logs = base.logs.clone();
        family.leaders.iter().for_each(|&place| logs[place] = 0);
        let largest_cofactor = LARGE_PRIME_RATIO * u64::from(base.primes[logs.len() - 1]);
        let first_sieved = (logs.len() / 16).clamp(6, 35);
        let largest_value = (approximate(&base.target) / 32.0).sqrt() * base.length as f64;
        // The bits that the primes left out may supply. A longer sieve affords more false alarms.
        let unsieved = base.target.bits() as f64 / 9.0;
        let threshold = ((largest_value / largest_cofactor as f64).log2() - unsieved) as u8;
        let scores = vec![0; base.length + 2];
        Self { base, scores, logs, first_sieved, largest_cofactor, threshold }
    }

    /// Adds the relations of the family's present polynomial to `found`.
    pub fn gather(&mut self, family: &Family, found: &mut Vec<Relation>) {
        self.add_logarithms(family);
        let (a, b) = (approximate(&family.a), approximate(&family.b));
        let target = approximate(&self.base.target);
        let (batches, _) = self.scores.as_chunks::<BATCH>();
        for (batch, scores) in batches.iter().enumerate() {
            if scores.iter().fold(0, |best, &score| score.max(best)) < self.threshold {
                continue;
            }
            for (i, &score) in scores.iter().enumerate().filter(|&(_, &s)| s >= self.threshold) {
                let place = (batch * BATCH + i) as u32;
                let root = 2.0 * a * self.x_at(place) as f64 + b;
                let excess =
                    (root * root - target).abs() / (4.0 * a) / self.largest_cofactor as f64;
                let small = (1..self.first_sieved).filter(|&i| self.divides(family, i, place));
                let score = small.fold(f64::from(score), |sum, i| sum + f64::from(self.logs[i]));
                // Twos and repeated primes are still uncounted.
                if score + 3.0 >= excess.log2() {
                    found.extend(self.relation_at(family, place));
                }
            }
        }
    }

    fn add_logarithms(&mut self, family: &Family) {
        let (length, scores) = (self.base.length, &mut self.scores[..]);
        scores.fill(0);
        let roots = family.roots[0].iter().zip(&family.roots[1]);
        let primes = self.base.primes.iter().zip(&self.logs).zip(roots).skip(self.first_sieved);
        // Each root hits `sure` times and perhaps once more. Unlike a test of the place, this
        // count changes seldom from prime to prime, so the loop's end is predicted.
        let mut sure = length / self.base.primes[self.first_sieved] as usize;
        for ((&prime, &log), (&first, &second)) in primes {
            let (prime, mut first, mut second) = (prime as usize, first as usize, second as usize);
            if sure * prime > length {
                sure = length / prime;
            }
            let mut hit = |place: usize| scores[place] = scores[place].wrapping_add(log);
            for _ in 0..sure {
                hit(first);
                hit(second);
                (first, second) = (first + prime, second + prime);
            }
            hit(first.min(length));
            hit(second.min(length + 1));
        }
    }

    fn x_at(&self, place: u32) -> i64 {
        i64::from(place) - self.base.length as i64 / 2
    }

    /// Whether prime number `i` has a root at `place`.
    #[inline]
    fn divides(&self, family: &Family, i: usize, place: u32) -> bool {
        let Base { primes, inverses, limits, .. } = self.base;
        has_root(place, primes[i], inverses[i], limits[i], [family.roots[0][i], family.roots[1][i]])
    }

    /// The odd primes, by their number, that have a root at `place`.
    fn divisors(&self, family: &Family, place: u32) -> Vec<usize> {
        let Base { primes, inverses, limits, .. } = self.base;
        let columns = [primes, inverses, limits, &family.roots[0], &family.roots[1]];
        let [primes, inverses, limits, first, second] = columns.map(|c| c.as_chunks::<BATCH>().0);
        let mut divisors = Vec::with_capacity(BATCH);
        for batch in 0..primes.len() {
            let (p, inverse, limit) = (&primes[batch], &inverses[batch], &limits[batch]);
            let (first, second) = (&first[batch], &second[batch]);
            let (mut hits, beyond_sieve) = ([false; BATCH], p[0] as usize >= self.base.length);
            for i in 0..BATCH {
                hits[i] = match beyond_sieve {
                    true => (first[i] == place) | (second[i] == place),
                    false => has_root(place, p[i], inverse[i], limit[i], [first[i], second[i]]),
                };
            }
            if hits != [false; BATCH] {
                divisors.extend((0..BATCH).filter(|&i| hits[i]).map(|i| batch * BATCH + i));
            }
        }
        let last = primes.len() * BATCH..self.logs.len();
        divisors.extend(last.filter(|&i| self.divides(family, i, place)));
        divisors
    }

    /// Factors (2a·x + b)² − k·n, which is 4a·Q(x).
    fn relation_at(&self, family: &Family, place: u32) -> Option<Relation> {
        let root: BigInt = &family.a * (2 * self.x_at(place)) + &family.b;
        let square = root.magnitude().pow(2);
        let (sign, mut rest) = match square >= self.base.target {
            true => (Sign::Plus, square - &self.base.target),
            false => (Sign::Minus, &self.base.target - square),
        };
        let twos = rest.trailing_zeros()?;
        rest >>= twos;
        let mut primes = vec![0; twos as usize];
        for &i in self.divisors(family, place).iter().chain(&family.leaders) {
            while (&rest % self.base.primes[i]).is_zero() {
                rest /= self.base.primes[i];
                primes.push(i as u32);
            }
        }
        let cofactor = rest.to_u64().filter(|&rest| rest <= self.largest_cofactor)?;
        Some(Relation {
            root: root.into_parts().1,
            negative: sign == Sign::Minus,
            primes,
            cofactor,
        })
    }
}

#[inline(always)]
fn has_root(place: u32, prime: u32, inverse: u32, limit: u32, roots: [u32; 2]) -> bool {
    let is_at = |root: u32| (place + prime - root).wrapping_mul(inverse) <= limit;
    is_at(roots[0]) | is_at(roots[1])
}
