//! Numbers and punctuation written into a buffer with room to spare.
//!
//! Each write copies a whole word and then counts only the bytes that it meant. `itoa` instead
//! branches on a number's length, which varies from cell to cell, and takes twice as long.

use crate::math::int::Int;

/// The most bytes that a write touches past its end.
pub const OVERHANG: usize = 16;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);

/// Text that is copied as one block.
#[derive(Clone, Debug)]
pub struct Mark {
    /// The text, and then padding.
    bytes: Vec<u8>,
    pub length: usize,
}

impl Mark {
    pub fn new(text: &str) -> Self {
        Self { bytes: [text.as_bytes(), &[0; OVERHANG]].concat(), length: text.len() }
    }

    /// Writes at `at`, and returns the end.
    #[inline(always)]
    pub fn put(&self, buffer: &mut [u8], at: usize) -> usize {
        match self.length {
            ..=OVERHANG => buffer[at..at + OVERHANG].copy_from_slice(&self.bytes[..OVERHANG]),
            length => buffer[at..at + length].copy_from_slice(&self.bytes[..length]),
        }
        at + self.length
    }
}

/// Writes a number at `at`, and returns the end.
#[inline(always)]
pub fn put_number(buffer: &mut [u8], at: usize, number: &impl Int) -> usize {
    let Some(word) = number.to_word() else {
        return Mark::new(&number.to_string()).put(buffer, at);
    };
    if word < EIGHT_DIGITS {
        return put_short(buffer, at, word);
    }
    let high = word / EIGHT_DIGITS;
    let at = if high < EIGHT_DIGITS {
        put_short(buffer, at, high)
    } else {
        let at = put_short(buffer, at, high / EIGHT_DIGITS);
        put_bytes(buffer, at, spread(high % EIGHT_DIGITS), 8)
    };
    put_bytes(buffer, at, spread(word % EIGHT_DIGITS), 8)
}

#[inline(always)]
fn put_short(buffer: &mut [u8], at: usize, number: u64) -> usize {
    let digits = spread(number);
    let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
    put_bytes(buffer, at, digits >> (8 * leading_zeros), 8 - leading_zeros as usize)
}

#[inline(always)]
fn put_bytes(buffer: &mut [u8], at: usize, digits: u64, count: usize) -> usize {
    buffer[at..at + 8].copy_from_slice(&(digits | ZEROS).to_le_bytes());
    at + count
}

/// The eight digits of a number, one in each byte, the first lowest. Each step divides every lane
/// of the word at once, by multiplying with 2^20/100 and with 2^10/10.
#[inline(always)]
fn spread(number: u64) -> u64 {
    let fours = number / 10_000 | (number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = (0..38).flat_map(|power| [10u128.pow(power) - 1, 10u128.pow(power)]);
        let lanes = (0..10_000).map(|four| four * 10_001);
        let others = std::iter::repeat_with(|| random.u128(..) >> random.u32(..128)).take(50_000);
        for number in edges.chain(lanes).chain(others).chain([u64::MAX.into()]) {
            let mut buffer = [0; 40 + OVERHANG];
            let end = put_number(&mut buffer, 1, &number);
            assert_eq!(&buffer[1..end], number.to_string().as_bytes());
        }
    }
}
