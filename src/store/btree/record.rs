//! A record of integers as a B-tree cell.
//!
//! ```text
//! payload size | header size | a serial type for each value | each value, big-endian
//! ```
//!
//! The sizes and types are varints, but all of ours are below 128 and so take one byte.

/// Bytes before a cell that [`Record::write`] may overwrite.
pub const SLACK: usize = 8;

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

/// The values of one record, measured.
pub struct Record<'a, const N: usize> {
    values: &'a [u64; N],
    types: [(u8, u8); N],
    /// The size of the cell.
    pub size: usize,
}

impl<'a, const N: usize> Record<'a, N> {
    #[inline(always)]
    pub fn new(values: &'a [u64; N]) -> Self {
        // On the smallest page, 512 bytes, a payload above 102 bytes would overflow.
        const { assert!(9 * N < 102) };
        let mut record = Self { values, types: [(0, 0); N], size: 2 + N };
        for (value, kind) in values.iter().zip(&mut record.types) {
            *kind = TYPES[(u64::BITS - value.leading_zeros()) as usize];
            record.size += usize::from(kind.1);
        }
        record
    }

    /// Writes the cell at the end of `space`. Going backwards, each value is one 8-byte store
    /// whose leading zeros the next one covers.
    #[inline(always)]
    pub fn write(&self, space: &mut [u8]) {
        let mut end = space.len();
        for (value, (_, width)) in self.values.iter().zip(self.types).rev() {
            space[end - 8..end].copy_from_slice(&value.to_be_bytes());
            end -= usize::from(width);
        }
        let header = &mut space[end - N - 2..end];
        header[0] = self.size as u8 - 1;
        header[1] = N as u8 + 1;
        for (byte, (serial_type, _)) in header[2..].iter_mut().zip(self.types) {
            *byte = serial_type;
        }
    }

    pub fn to_vec(&self) -> Vec<u8> {
        let mut space = vec![0; SLACK + self.size];
        self.write(&mut space);
        space.split_off(SLACK)
    }
}

/// The bytes that a record takes on a leaf page, with its cell pointer.
pub fn footprint<const N: usize>(values: &[u64; N]) -> u64 {
    Record::new(values).size as u64 + 2
}
