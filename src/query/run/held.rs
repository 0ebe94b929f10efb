//! Rows that are in memory, and in order.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::Operator;
use crate::error::Result;
use crate::query::found::{BATCH_ROWS, Batch, Found};

#[derive(Default)]
pub struct Held(pub VecDeque<Found<BigUint>>);

impl FromIterator<Found<BigUint>> for Held {
    fn from_iter<I: IntoIterator<Item = Found<BigUint>>>(rows: I) -> Self {
        Self(rows.into_iter().collect())
    }
}

impl Operator for Held {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        let words = self.0.iter().take(most.min(BATCH_ROWS) as usize).map_while(Found::to_words);
        let rows: Vec<_> = words.collect();
        if rows.is_empty() {
            return Ok(self.0.pop_front().map(Batch::of));
        }
        self.0.drain(..rows.len());
        Ok(Some(Batch::Words(rows)))
    }
}

/// The same, where all of them fit on words.
pub struct HeldWords(pub std::vec::IntoIter<Found<u64>>);

impl Operator for HeldWords {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        let rows = Vec::from_iter(self.0.by_ref().take(most.min(BATCH_ROWS) as usize));
        Ok((!rows.is_empty()).then_some(Batch::Words(rows)))
    }
}
