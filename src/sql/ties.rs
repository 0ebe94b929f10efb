//! The later keys of an ORDER BY, applied to rows that come in the order of the first.

use std::collections::VecDeque;

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::math::field::Field;
use crate::query::found::Found;

pub struct Ties {
    /// Each field, and whether it goes downwards.
    keys: Vec<(Field, bool)>,
    /// The rows that share the first key, each with all its keys.
    tied: Vec<(Vec<BigInt>, Found<BigUint>)>,
    sorted: VecDeque<Found<BigUint>>,
}

impl Ties {
    pub fn new(keys: Vec<(Field, bool)>) -> Self {
        Self { keys, tied: Vec::new(), sorted: VecDeque::new() }
    }

    /// Takes the next row. `value` gives its fields.
    pub fn push(
        &mut self,
        row: Found<BigUint>,
        mut value: impl FnMut(&Found<BigUint>, Field) -> Result<BigUint>,
    ) -> Result<()> {
        let key = |&(field, descending)| {
            Ok(BigInt::from(value(&row, field)?) * if descending { -1 } else { 1 })
        };
        let keys = self.keys.iter().map(key).collect::<Result<Vec<_>>>()?;
        if self.tied.last().is_some_and(|(last, _)| last[0] != keys[0]) {
            self.settle();
        }
        self.tied.push((keys, row));
        Ok(())
    }

    /// Sorts the rows held, as no more are tied with them.
    pub fn settle(&mut self) {
        self.tied.sort_by(|(a, _), (b, _)| a.cmp(b));
        self.sorted.extend(self.tied.drain(..).map(|(_, row)| row));
    }

    pub fn pop(&mut self) -> Option<Found<BigUint>> {
        self.sorted.pop_front()
    }
}
