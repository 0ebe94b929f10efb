//! A record of integers as a B-tree cell.
//!
//! ```text
//! payload size | header size | a serial type for each value | each value, big-endian
//! ```
//!
//! The sizes and types are varints, but all of ours are below 128 and so take one byte.

/// The serial type and width of a value with a given number of significant bits.
/// The integers are signed, so each width holds one bit fewer. Types 8 and 9 are 0 and 1.
const TYPES: [(u8, u8); 65] = {
    let mut types = [(6, 8); 65];
    let mut bits = 0;
    while bits < 48 {
        types[bits] = match bits as u8 {
            bits @ 0..=1 => (8 + bits, 0),
            bits @ 2..=31 => (bits / 8 + 1, bits / 8 + 1),
            _ => (5, 6),
        };
        bits += 1;
    }
    types
};

#[inline(always)]
fn type_and_width(value: u64) -> (u8, usize) {
    let (serial_type, width) = TYPES[(u64::BITS - value.leading_zeros()) as usize];
    (serial_type, usize::from(width))
}

/// The most bytes that [`write`] touches for N values: the largest cell, and one store's overhang.
pub const fn reach(values: usize) -> usize {
    2 + 9 * values + 8
}

/// Writes the cell at the end of `space`, which has at least [`reach`] bytes, and returns its size.
/// Going backwards, each value is one 8-byte store whose leading zeros the next one covers.
#[inline(always)]
pub fn write<const N: usize>(values: &[u64; N], space: &mut [u8]) -> usize {
    // On the smallest page, 512 bytes, a payload above 102 bytes would overflow.
    const { assert!(9 * N < 102) };
    let start = space.len() - reach(N);
    let space = &mut space[start..][..reach(N)];
    let (mut end, mut types) = (reach(N), [0; N]);
    for index in (0..N).rev() {
        let (serial_type, width) = type_and_width(values[index]);
        space[end - 8..end].copy_from_slice(&values[index].to_be_bytes());
        types[index] = serial_type;
        end -= width;
    }
    let size = 2 + N + reach(N) - end;
    let header = &mut space[end - N - 2..end];
    (header[0], header[1]) = (size as u8 - 1, N as u8 + 1);
    header[2..].copy_from_slice(&types);
    size
}

/// The cell by itself.
pub fn to_vec<const N: usize>(values: [u64; N]) -> Vec<u8> {
    let mut space = vec![0; reach(N)];
    let size = write(&values, &mut space);
    space.split_off(reach(N) - size)
}

/// The bytes that a record takes on a leaf page, with its cell pointer.
pub fn footprint(values: &[u64]) -> u64 {
    values.iter().map(|&value| 1 + type_and_width(value).1 as u64).sum::<u64>() + 4
}
