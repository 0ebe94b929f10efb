//! The search for the key of the n-th row, given counts of the rows below some keys.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::math::int::Int;
use crate::math::span::{Direction, Span};

/// A value of a key, and how many rows have a smaller one.
#[derive(Clone)]
pub struct Point {
    pub key: BigUint,
    pub rows_below: BigUint,
}

/// The row of this index, counting from zero upwards, has a key from `low` and below `high`.
pub struct Bracket {
    pub index: BigUint,
    pub low: Point,
    pub high: Option<Point>,
    /// Every value that the key may have.
    keys: Span,
    /// The end that the answer starts at.
    direction: Direction,
    tried: Vec<Point>,
}

impl Bracket {
    /// The bracket of all the keys. `total` is the count of all the rows, if that is known.
    pub fn new(keys: Span, index: BigUint, total: Option<BigUint>, direction: Direction) -> Self {
        let low = Point { key: keys.low.clone(), rows_below: BigUint::ZERO };
        let end = keys.high.as_ref().map(Int::next);
        let high = end.zip(total).map(|(key, rows_below)| Point { key, rows_below });
        Self { index, tried: vec![low.clone()], low, high, keys, direction }
    }

    pub fn add(&mut self, point: Point) {
        self.tried.push(point.clone());
        if point.rows_below <= self.index {
            self.low = point;
        } else {
            self.high = Some(point);
        }
    }

    /// The count of the rows in it, if they all have one key.
    pub fn ties(&self) -> Option<BigUint> {
        let high = self.high.as_ref().filter(|high| high.key == self.low.key.next())?;
        Some(&high.rows_below - &self.low.rows_below)
    }

    /// Its first key in the answer's direction.
    pub fn first_key(&self) -> BigUint {
        match &self.high {
            Some(high) if self.direction.is_descending() => high.key.previous(),
            _ => self.low.key.clone(),
        }
    }

    /// The rows from that key on that come before the row wanted.
    pub fn rows_before(&self) -> BigUint {
        match &self.high {
            Some(high) if self.direction.is_descending() => &high.rows_below - 1u32 - &self.index,
            _ => &self.index - &self.low.rows_below,
        }
    }

    /// The key to count below next, unless none would tell more. It aims so many rows short.
    pub fn next_key(&self, short_by: u64) -> Option<BigUint> {
        let end = self.keys.high.as_ref().map(Int::next);
        let last_key = self.high.as_ref().map(|high| high.key.previous()).or(end);
        let open = Span::new(self.low.key.next(), last_key);
        if open.is_empty() {
            return None;
        }
        let guess = self.guess(short_by).max(open.low);
        Some(open.high.into_iter().fold(guess, BigUint::min))
    }

    /// The secant through the last two counts. A count takes longer the larger its key, so the keys
    /// grow by steps until one is too large. If the secant is slow to close in, every third key is the
    /// middle of the bracket.
    fn guess(&self, short_by: u64) -> BigUint {
        let (index, margin) = (BigInt::from(self.index.clone()), BigInt::from(short_by));
        let aim = if self.direction.is_descending() { index + margin } else { index - margin };
        let secant = match &self.tried[..] {
            [.., a, b] => secant(a, b, &aim).filter(|key| *key >= self.low.key),
            _ => None,
        };
        let (low, reach) = (&self.low.key, self.low.key.minus(&self.keys.low).next());
        match &self.high {
            Some(high) if high.key.minus(low) <= &reach * 4096u32 => {
                let is_slow = self.tried.len() > 12 && self.tried.len().is_multiple_of(3);
                let secant = secant.filter(|key| *key <= high.key && !is_slow);
                secant.unwrap_or_else(|| (low + &high.key) >> 1u8)
            }
            _ => {
                let growth = if self.low.rows_below.is_zero() { 16u32 } else { 1024 };
                secant.into_iter().fold(low + reach * growth, BigUint::min)
            }
        }
    }
}

/// The key at which the line through two points has so many rows below it.
fn secant(a: &Point, b: &Point, rows: &BigInt) -> Option<BigUint> {
    let [a_key, a_rows, b_key, b_rows] =
        [&a.key, &a.rows_below, &b.key, &b.rows_below].map(|number| BigInt::from(number.clone()));
    let rise = &b_rows - a_rows;
    let key = (!rise.is_zero()).then(|| &b_key + (rows - b_rows) * (&b_key - a_key) / rise)?;
    (!key.is_negative()).then(|| key.into_parts().1)
}
