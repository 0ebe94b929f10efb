//! Columns as the rows of a format of text.
//!
//! Natural numbers, addresses and truths need no quoting, and are written straight into the rows.
//! Any other column is first made into text of its own.

use std::io::Write;

use super::digits::{Mark, OVERHANG, put_number};
use super::syntax::Syntax;
use super::values::{Column, Value};
use crate::error::{ErrorKind, Result};

/// glibc keeps twice the largest block that it has seen freed, and gives the rest back to the system.
/// This makes it keep the memory of a whole piece, which spares the next one its page faults.
const LEAST_CAPACITY: usize = 1 << 20;

/// Where the cells of a column come from.
#[repr(u8)] // A tag of its own is quicker to test than one packed into a Vec.
enum Cells {
    Naturals(Vec<i64>),
    Truths(Vec<bool>),
    Addresses(Vec<[u64; 2]>),
    /// The cell of row i is `text[edges[i]..edges[i + 1]]`.
    Written {
        text: Vec<u8>,
        edges: Vec<usize>,
    },
    /// No column, but more punctuation than one [`Mark`] holds.
    Gap,
}

impl Cells {
    /// The cells, and bytes enough for all of them.
    fn new(column: Column, syntax: &Syntax) -> (Self, usize) {
        let rows = column.len();
        let digits = |bits: u64| bits.checked_ilog10().unwrap_or(0) as usize + 1;
        // The bits of all the integers together are no less than any, and negative if one is.
        let bits = match &column {
            Column::Integers(integers) => integers.iter().fold(0, |bits, integer| bits | integer),
            _ => 0,
        };
        match column {
            Column::Integers(naturals) if bits >= 0 => {
                (Self::Naturals(naturals), rows * digits(bits as u64))
            }
            Column::Truths(truths) => (Self::Truths(truths), rows * "false".len()),
            Column::Addresses(addresses) => {
                let bits = addresses.iter().fold(0, |bits, [major, minor]| bits | major | minor);
                (Self::Addresses(addresses), rows * (2 * digits(bits) + "\".\"".len()))
            }
            other => {
                let (mut text, mut edges) = (Vec::new(), vec![0]);
                for value in other.into_values() {
                    put_value(syntax, &mut text, &value);
                    edges.push(text.len());
                }
                let length = text.len();
                (Self::Written { text, edges }, length)
            }
        }
    }
}

/// Each row, after what goes between it and the one before.
pub fn text_rows(syntax: &Syntax, columns: Vec<Column>) -> Result<Vec<u8>> {
    let rows = columns[0].len();
    let (mut parts, mut room) = (Vec::new(), rows * syntax.format.row_end.len() + 2 * OVERHANG);
    for (index, (column, before)) in columns.into_iter().zip(&syntax.before).enumerate() {
        let before = [if index == 0 { syntax.format.between_rows } else { "" }, before].concat();
        let (gaps, last) = before.as_bytes().split_at(before.len().saturating_sub(OVERHANG));
        let (cells, length) = Cells::new(column, syntax);
        parts.extend(gaps.chunks(OVERHANG).map(|gap| (Mark::new(gap), Cells::Gap)));
        parts.push((Mark::new(last), cells));
        room += rows * before.len() + length;
    }
    if u32::try_from(room).is_err() {
        let cause = "a few thousand rows are past the limit of 4 GB; show fewer or smaller values";
        return Err(ErrorKind::Limit.because(cause));
    }
    let mut bytes = Vec::with_capacity(room.max(LEAST_CAPACITY));
    bytes.resize(room, 0);
    let end = put_rows(&mut bytes, syntax, &parts, rows);
    bytes.truncate(end);
    Ok(bytes)
}

/// Fills a buffer that has room to spare, and returns the end. It is compiled also for the
/// processors with faster shifts.
#[multiversion::multiversion(targets("x86_64+bmi1+bmi2"))]
fn put_rows(buffer: &mut [u8], syntax: &Syntax, parts: &[(Mark, Cells)], rows: usize) -> usize {
    let after = Mark::new(syntax.format.row_end.as_bytes());
    let truths = syntax.truths().map(|truth| Mark::new(truth.as_bytes()));
    let quote = Mark::new(if syntax.format.is_json() { b"\"" } else { b"" });
    let mut at = 0;
    for row in 0..rows {
        for (before, cells) in parts {
            at = before.put(buffer, at);
            at = match cells {
                Cells::Naturals(naturals) => put_number(buffer, at, naturals[row] as u64),
                Cells::Truths(column) => truths[usize::from(column[row])].put(buffer, at),
                other => put_other(buffer, at, other, row, &quote),
            };
        }
        at = after.put(buffer, at);
    }
    at
}

/// Kept apart, so that the loop over plain columns stays short.
#[inline(never)]
fn put_other(buffer: &mut [u8], at: usize, cells: &Cells, row: usize, quote: &Mark) -> usize {
    match cells {
        Cells::Addresses(addresses) => {
            let [major, minor] = addresses[row];
            let start = quote.put(buffer, at);
            let dot = put_number(buffer, start, major);
            buffer[dot] = b'.';
            let end = put_number(buffer, dot + 1, minor);
            quote.put(buffer, end)
        }
        Cells::Written { text, edges } => {
            let cell = &text[edges[row]..edges[row + 1]];
            buffer[at..at + cell.len()].copy_from_slice(cell);
            at + cell.len()
        }
        _ => at,
    }
}

/// Adds one cell, which may hold anything that a user wrote.
#[inline]
pub fn put_value(syntax: &Syntax, bytes: &mut Vec<u8>, value: &Value) {
    let quote = if syntax.format.is_json() { "\"" } else { "" };
    let mut put_text =
        |text: &str| write!(bytes, "{quote}{}{quote}", (syntax.format.escaped)(text));
    // Writing to memory cannot fail.
    let _ = match value {
        Value::Null => bytes.write_all(syntax.null.as_bytes()),
        Value::Integer(natural @ 0..) => {
            let mut digits = [0; 20 + OVERHANG];
            let end = put_number(&mut digits, 0, natural.unsigned_abs());
            bytes.write_all(&digits[..end])
        }
        Value::Integer(integer) => write!(bytes, "{integer}"),
        Value::Large(integer) => write!(bytes, "{integer}"),
        Value::Decimal(digits) => bytes.write_all(digits.as_bytes()),
        Value::Real(real) if real.is_finite() => write!(bytes, "{real:?}"),
        Value::Real(real) => put_text(if *real > 0.0 { "Inf" } else { "-Inf" }),
        Value::Truth(truth) => bytes.write_all(syntax.truths()[usize::from(*truth)].as_bytes()),
        Value::Text(text) if text.is_empty() && syntax.format.is_for_people() => Ok(()),
        Value::Text(text) => put_text(text),
        Value::Blob(blob) => {
            let digits: String = blob.iter().map(|byte| format!("{byte:02X}")).collect();
            put_text(&format!("X'{digits}'"))
        }
    };
}
