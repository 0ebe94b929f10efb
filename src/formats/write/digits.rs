//! Numbers and punctuation written into a buffer with room to spare.
//!
//! Each write copies a whole word and then counts only the bytes that it meant. `itoa` instead
//! branches on a number's length, which varies from cell to cell, and takes twice as long.

/// The most bytes that a write touches past its end.
pub const OVERHANG: usize = 16;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);

/// The four digits of each number below 10^4, one in each byte, the first lowest.
static FOURS: [u32; 10_000] = {
    let (mut fours, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        fours[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    fours
};

/// Punctuation or a fixed word, which is copied as one block.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    bytes: [u8; OVERHANG],
    length: u8,
}

impl Mark {
    /// The text is no longer than [`OVERHANG`].
    pub fn new(text: &[u8]) -> Self {
        let mut bytes = [0; OVERHANG];
        bytes[..text.len()].copy_from_slice(text);
        Self { bytes, length: text.len() as u8 }
    }

    /// Writes at `at`, and returns the end.
    #[inline(always)]
    pub fn put(&self, buffer: &mut [u8], at: usize) -> usize {
        *block(buffer, at) = self.bytes;
        at + usize::from(self.length)
    }
}

#[inline(always)]
fn block<const LENGTH: usize>(buffer: &mut [u8], at: usize) -> &mut [u8; LENGTH] {
    // A position is below 2^32. Saying so spares the check for overflow.
    let at = at as u32 as usize;
    (&mut buffer[at..at + LENGTH]).try_into().expect("the slice has that length")
}

/// Writes a number at `at`, and returns the end.
#[inline(always)]
pub fn put_number(buffer: &mut [u8], at: usize, number: u64) -> usize {
    if number < EIGHT_DIGITS { put_short(buffer, at, number) } else { put_long(buffer, at, number) }
}

#[inline(always)]
fn put_short(buffer: &mut [u8], at: usize, number: u64) -> usize {
    let digits = eight_digits(number);
    let leading_bits = (digits | 1 << 56).trailing_zeros() & !7;
    *block(buffer, at) = ((digits | ZEROS) >> leading_bits).to_le_bytes();
    at + 8 - leading_bits as usize / 8
}

#[inline(always)]
fn put_long(buffer: &mut [u8], at: usize, number: u64) -> usize {
    let high = number / EIGHT_DIGITS;
    let at = if high < EIGHT_DIGITS {
        put_short(buffer, at, high)
    } else {
        let at = put_short(buffer, at, high / EIGHT_DIGITS);
        put_eight(buffer, at, high)
    };
    put_eight(buffer, at, number)
}

#[inline(always)]
fn put_eight(buffer: &mut [u8], at: usize, number: u64) -> usize {
    *block(buffer, at) = (eight_digits(number % EIGHT_DIGITS) | ZEROS).to_le_bytes();
    at + 8
}

#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    u64::from(FOURS[(number / 10_000) as usize])
        | u64::from(FOURS[(number % 10_000) as usize]) << 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        let lanes = (0..10_000).map(|four| four * 10_001);
        let others = std::iter::repeat_with(|| random.u64(..) >> random.u32(..64)).take(50_000);
        for number in edges.chain(lanes).chain(others).chain([u64::MAX]) {
            let mut buffer = [0; 40 + OVERHANG];
            let end = put_number(&mut buffer, 1, number);
            assert_eq!(&buffer[1..end], number.to_string().as_bytes());
        }
    }
}
