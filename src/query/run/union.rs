//! Several inputs merged in order, with a triple that two of them share given once.
//!
//! A heap holds each input under the place of its next row. One with no row at hand stands under its
//! frontier, so one that finds nothing holds the others up only until it has passed them.
//!
//! **Invariant.** No row that an input has yet to give comes before its place in the heap.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use num_bigint::BigUint;

use super::{Operator, skip_one_batch};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::found::{BATCH_ROWS, Batch};
use crate::query::order::{Order, Place};

pub struct Union<'a> {
    inputs: Vec<Input<'a>>,
    heap: BinaryHeap<Head>,
    keys: Keys,
    /// The place of the last row taken, and the input that it came from.
    last: Option<(Place, usize)>,
}

struct Input<'a> {
    rows: Box<dyn Operator + 'a>,
    batch: Batch,
    /// The first row of the batch that has not been taken.
    next: usize,
}

/// What it takes to place a row.
struct Keys {
    order: Order,
    direction: Direction,
    clock: Clock,
}

struct Head {
    /// `None` comes before everything.
    place: Option<Place>,
    input: usize,
    direction: Direction,
}

impl<'a> Union<'a> {
    pub fn new(
        inputs: Vec<Box<dyn Operator + 'a>>,
        order: Order,
        direction: Direction,
        clock: &Clock,
    ) -> Self {
        let heap = (0..inputs.len()).map(|input| Head { place: None, input, direction }).collect();
        let inputs =
            inputs.into_iter().map(|rows| Input { rows, batch: Batch::EMPTY, next: 0 }).collect();
        Self { inputs, heap, keys: Keys { order, direction, clock: clock.clone() }, last: None }
    }

    /// The one input that is left, once it has no row at hand and can repeat none.
    fn sole_input(&mut self) -> Option<&mut Input<'a>> {
        let ((_, last), head) = (self.last.as_ref()?, self.heap.peek()?);
        let input = &mut self.inputs[head.input];
        (self.heap.len() == 1 && head.input == *last && !input.has_row()).then_some(input)
    }
}

impl Operator for Union<'_> {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        if let Some(input) = self.sole_input() {
            return input.rows.next_batch(most);
        }
        let (mut rows, most) = (Vec::new(), most.min(BATCH_ROWS) as usize);
        while rows.len() < most
            && let Some(mut head) = self.heap.peek_mut()
        {
            let input = &mut self.inputs[head.input];
            // The rows so far are given first, as what follows may be slow or may fail.
            if !rows.is_empty() && (!input.has_row() || matches!(input.batch, Batch::Big(_))) {
                break;
            }
            if !input.has_row() {
                match input.rows.next_batch(BATCH_ROWS)? {
                    Some(batch) => {
                        (input.batch, input.next) = (batch, 0);
                        head.place = input.place(&self.keys)?;
                    }
                    None => drop(PeekMut::pop(head)),
                }
                return Ok(Some(Batch::EMPTY));
            }
            let is_repeat = self
                .last
                .as_ref()
                .zip(head.place.as_ref())
                .is_some_and(|((last, _), own)| last.compare(own).is_eq());
            self.last = head.place.clone().map(|place| (place, head.input));
            let index = input.next;
            input.next += 1;
            // With its batch used up, an input stays at the place of its last row.
            if input.has_row() {
                head.place = input.place(&self.keys)?;
            }
            match &input.batch {
                _ if is_repeat => {}
                Batch::Words(own) => rows.push(own[index]),
                Batch::Big(_) => return Ok(Some(input.batch.clone())),
            }
        }
        Ok((!rows.is_empty() || !self.heap.is_empty()).then_some(Batch::Words(rows)))
    }

    fn skip(&mut self, most: Option<&BigUint>) -> Result<Option<BigUint>> {
        match self.sole_input() {
            Some(input) => input.rows.skip(most),
            None => skip_one_batch(self, most),
        }
    }
}

impl Input<'_> {
    #[inline]
    fn has_row(&self) -> bool {
        self.next < self.batch.len()
    }

    /// The place of its next row, or one that no further row comes before.
    #[inline]
    fn place(&self, keys: &Keys) -> Result<Option<Place>> {
        match &self.batch {
            _ if !self.has_row() => Ok(self.frontier(keys)),
            Batch::Words(rows) => {
                keys.order.place_of_words(&rows[self.next], &keys.clock).map(Some)
            }
            Batch::Big(row) => keys.order.place(row, &keys.clock).map(Some),
        }
    }

    /// The known keys of the frontier, then zeros. Going down, the last known one is raised instead.
    fn frontier(&self, Keys { order, direction, .. }: &Keys) -> Option<Place> {
        let frontier = self.rows.frontier();
        let known =
            |field| frontier.iter().find(|(own, _)| *own == field).map(|(_, value)| value.clone());
        let mut keys: Vec<_> = [order.field()?, Field::Major, Field::T, Field::K]
            .into_iter()
            .map_while(known)
            .collect();
        *keys.last_mut()? += u8::from(direction.is_descending());
        keys.resize(4, BigUint::ZERO);
        Some(Place::of(keys.try_into().ok()?))
    }
}

/// The heap gives its greatest item, so the earlier place is the greater.
impl Ord for Head {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.place, &other.place) {
            (Some(own), Some(other)) => self.direction.of(other.compare(own)),
            (own, other) => other.is_some().cmp(&own.is_some()),
        }
    }
}

impl PartialOrd for Head {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Head {}
