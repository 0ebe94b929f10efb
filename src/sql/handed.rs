//! How large the values are that our tables and functions have handed to SQLite.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::functions::FUNCTIONS;
use super::table::COLUMNS;
use super::value::Answer;

/// Only the thread of the connection writes here, so a load and a store do for an update.
#[derive(Default)]
pub struct Handed {
    /// For each column, and for each function and then the sum.
    pub columns: [Largest; COLUMNS.len()],
    pub functions: [Largest; FUNCTIONS.len() + 1],
    rows: AtomicU64,
}

#[derive(Default)]
pub struct Largest {
    integer: AtomicU64,
    /// The most digits of a number that came as text, and the complement of the fewest.
    longest: AtomicU64,
    shortest: AtomicU64,
}

#[inline]
fn raise(most: &AtomicU64, value: u64) {
    most.store(most.load(Relaxed).max(value), Relaxed);
}

impl Handed {
    #[inline]
    pub fn note_row(&self) {
        self.rows.store(self.rows.load(Relaxed) + 1, Relaxed);
    }

    /// The rows since this was last asked.
    pub fn take_rows(&self) -> u64 {
        self.rows.swap(0, Relaxed)
    }
}

impl Largest {
    #[inline]
    pub fn note_integer(&self, integer: i64) {
        raise(&self.integer, integer.unsigned_abs());
    }

    pub fn note(&self, answer: &Answer) {
        match answer {
            Answer::Integer(integer) => self.note_integer(*integer),
            Answer::Digits(digits) => {
                // Text of one length sorts as its numbers do, but only if it is plain digits.
                let is_plain = !digits.contains(['-', '/', '.']);
                raise(&self.longest, digits.len() as u64);
                raise(&self.shortest, !if is_plain { digits.len() as u64 } else { 0 });
            }
            Answer::Null | Answer::Real(_) | Answer::Text(_) => {}
        }
    }

    /// The largest integer since this was last asked, and the fewest and most digits of any text.
    pub fn take(&self) -> (u64, Option<(u64, u64)>) {
        let [integer, shortest, longest] =
            [&self.integer, &self.shortest, &self.longest].map(|most| most.swap(0, Relaxed));
        (integer, (longest > 0).then_some((!shortest, longest)))
    }
}
