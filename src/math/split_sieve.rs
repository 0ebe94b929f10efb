//! The splits of a range of N, in the paper's order.
//!
//! A segmented sieve finds the odd prime powers of each N. Their subset products, in ascending
//! order, are the odd parts of t; the same list read backwards gives l. No gcd is needed.

use std::ops::RangeInclusive;

/// The largest N worth sieving. Beyond it a segment has far fewer numbers than there are primes.
pub const LARGEST_MAJOR: u64 = 1_000_000_000_000;

/// 3·5·7···37, the product of eleven odd primes, is past [`LARGEST_MAJOR`].
const MOST_ODD_PRIMES: usize = 10;

/// Numbers in a segment: 400 kB of state, which stays in a core's own cache.
const SEGMENT: u64 = 8192;

/// The `minor`-th split of `major` = t·l.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Split {
    pub major: u64,
    pub minor: u64,
    pub t: u64,
    pub l: u64,
}

/// The odd primes of one N that the sieve found.
#[derive(Clone, Copy, Debug)]
struct SmallPrimes {
    primes: [u32; MOST_ODD_PRIMES],
    count: u8,
}

/// Iterates over splits in O(log log N) steps for each N, and a sort of its splits.
#[derive(Clone, Debug)]
pub struct SplitSieve {
    /// The N whose splits are being given out, and the last N wanted.
    major: u64,
    last: u64,
    /// The unitary divisors of the odd part of `major`, ascending, and how many were given out.
    divisors: Vec<u64>,
    given: usize,
    segment_start: u64,
    segment: Vec<SmallPrimes>,
    /// The primes up to `primes_bound`.
    primes: Vec<u64>,
    primes_bound: u64,
}

impl SplitSieve {
    /// `majors` must lie within 1 to [`LARGEST_MAJOR`].
    pub fn new(majors: RangeInclusive<u64>) -> Self {
        Self {
            major: majors.start() - 1,
            last: *majors.end(),
            divisors: Vec::new(),
            given: 0,
            segment_start: *majors.start(),
            segment: Vec::new(),
            primes: Vec::new(),
            primes_bound: 0,
        }
    }

    /// Starts on another range, keeping the primes found so far.
    pub fn restarted(&mut self, majors: RangeInclusive<u64>) -> &mut Self {
        let (mut segment, primes) =
            (std::mem::take(&mut self.segment), std::mem::take(&mut self.primes));
        segment.clear();
        *self = Self { segment, primes, primes_bound: self.primes_bound, ..Self::new(majors) };
        self
    }

    fn sieve_segment(&mut self) {
        let (start, end) = (self.major, self.last.min(self.major + SEGMENT - 1));
        let root = end.isqrt();
        if root > self.primes_bound {
            self.primes_bound = 2 * root;
            self.primes = num_prime::nt_funcs::primes(self.primes_bound);
        }
        self.segment_start = start;
        self.segment.clear();
        let none = SmallPrimes { primes: [0; MOST_ODD_PRIMES], count: 0 };
        self.segment.resize((end - start + 1) as usize, none);
        for &prime in self.primes.iter().skip(1).take_while(|&&prime| prime <= root) {
            let first = (start.next_multiple_of(prime) - start) as usize;
            for found in self.segment.iter_mut().skip(first).step_by(prime as usize) {
                found.primes[usize::from(found.count)] = prime as u32;
                found.count += 1;
            }
        }
    }

    fn advance(&mut self) {
        self.major += 1;
        if self.major == self.segment_start + self.segment.len() as u64 {
            self.sieve_segment();
        }
        let found = &self.segment[(self.major - self.segment_start) as usize];
        let mut rest = self.major >> self.major.trailing_zeros();
        self.divisors.clear();
        self.divisors.push(1);
        for &prime in &found.primes[..usize::from(found.count)] {
            let prime = u64::from(prime);
            let mut power = prime;
            rest /= prime;
            while rest.is_multiple_of(prime) {
                rest /= prime;
                power *= prime;
            }
            merge_multiples(&mut self.divisors, power);
        }
        // What the small primes leave is 1 or one large prime.
        if rest > 1 {
            merge_multiples(&mut self.divisors, rest);
        }
        self.given = 0;
    }
}

/// Adds `factor` times each element to an ascending list, merging from the back in place.
#[inline]
fn merge_multiples(list: &mut Vec<u64>, factor: u64) {
    let (mut plain, mut scaled) = (list.len(), list.len());
    list.resize(2 * plain, 0);
    // The least element is never a multiple, so the multiples run out first.
    while scaled > 0 {
        let (a, b) = (list[plain - 1], list[scaled - 1] * factor);
        list[plain + scaled - 1] = a.max(b);
        plain -= usize::from(a > b);
        scaled -= usize::from(a <= b);
    }
}

impl Iterator for SplitSieve {
    type Item = Split;

    #[inline(always)]
    fn next(&mut self) -> Option<Split> {
        if self.given == self.divisors.len() {
            if self.major >= self.last {
                return None;
            }
            self.advance();
        }
        let t = self.divisors[self.given] << self.major.trailing_zeros();
        self.given += 1;
        let l = self.divisors[self.divisors.len() - self.given];
        Some(Split { major: self.major, minor: self.given as u64, t, l })
    }
}
