//! The reference: Euclid's formula, a gcd and trial division, sharing nothing with the crate.

use num_integer::gcd;

/// A primitive triple with its address and split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plain {
    pub major: u64,
    pub minor: u64,
    pub t: u64,
    pub l: u64,
    pub x: u64,
    pub y: u64,
    pub z: u64,
}

/// Euclid's pair (m, n) has the inradius n·(m − n), so n divides it.
pub fn with_inradius(radius: u64) -> Vec<Plain> {
    let small = (1..=radius.isqrt()).filter(|n| radius.is_multiple_of(*n));
    let mut divisors: Vec<u64> = small.flat_map(|n| [n, radius / n]).collect();
    divisors.sort();
    divisors.dedup();
    let pairs = divisors.into_iter().map(|n| (n + radius / n, n));
    let primitive = pairs.filter(|&(m, n)| (m + n) % 2 == 1 && gcd(m, n) == 1);
    let plain = |(minor, (m, n)): (u64, (u64, u64))| {
        let (x, y, z) = (m * m - n * n, 2 * m * n, m * m + n * n);
        assert_eq!(x + y - z, 2 * radius);
        Plain { major: radius, minor, t: n, l: m - n, x, y, z }
    };
    (1..).zip(primitive).map(plain).collect()
}

pub fn table(majors: std::ops::RangeInclusive<u64>) -> Vec<Plain> {
    majors.flat_map(with_inradius).collect()
}
