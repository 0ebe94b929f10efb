//! Several scans merged in order, with a triple that two of them share given once.
//!
//! A heap holds each scan under the place of its next row. One with no row at hand stands under its
//! frontier, so a scan that finds nothing holds the others up only until it has passed them.
//!
//! **Invariant.** No row that a scan has yet to give comes before its place in the heap.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use num_bigint::BigUint;

use super::Operator;
use super::scan::Scan;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Direction;
use crate::query::found::{BATCH_ROWS, Batch, Found};
use crate::query::plan::listing::Listing;

pub struct Union<'a> {
    inputs: Vec<Input<'a>>,
    heap: BinaryHeap<Head>,
    order: Field,
    direction: Direction,
    last: Option<Place>,
}

struct Input<'a> {
    scan: Scan<'a>,
    batch: Batch,
    /// The first row of the batch that has not been taken.
    next: usize,
}

/// The key, N, t and k of a row, which are the order of the answer.
#[derive(Clone, Debug)]
enum Place {
    Words([u64; 4]),
    Big(Box<[BigUint; 4]>),
}

struct Head {
    /// `None` comes before everything.
    place: Option<Place>,
    input: usize,
    direction: Direction,
}

impl<'a> Union<'a> {
    pub fn new(scans: Vec<Scan<'a>>, &Listing { order, direction, .. }: &Listing) -> Self {
        let heap = (0..scans.len()).map(|input| Head { place: None, input, direction }).collect();
        let inputs = scans.into_iter().map(|scan| Input { scan, batch: Batch::EMPTY, next: 0 });
        Self { inputs: inputs.collect(), heap, order, direction, last: None }
    }
}

impl Operator for Union<'_> {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        let (mut rows, most) = (Vec::new(), most.min(BATCH_ROWS) as usize);
        while rows.len() < most
            && let Some(mut head) = self.heap.peek_mut()
        {
            let input = &mut self.inputs[head.input];
            let is_at_hand = input.next < input.batch.len();
            // The rows so far are given first, as what follows may be slow or may fail.
            if !rows.is_empty() && (!is_at_hand || matches!(input.batch, Batch::Big(_))) {
                break;
            }
            if !is_at_hand {
                match input.scan.next_batch(BATCH_ROWS)? {
                    Some(batch) => {
                        (input.batch, input.next) = (batch, 0);
                        head.place = input.place(self.order, self.direction);
                    }
                    None => drop(PeekMut::pop(head)),
                }
                return Ok(Some(Batch::EMPTY));
            }
            let (index, is_new) = (input.next, head.place != self.last);
            self.last = head.place.clone();
            input.next += 1;
            // With its batch used up, a scan stays at the place of its last row.
            if input.next < input.batch.len() {
                head.place = input.place(self.order, self.direction);
            }
            match &input.batch {
                Batch::Words(own) if is_new => rows.push(own[index]),
                Batch::Big(_) if is_new => return Ok(Some(input.batch.clone())),
                _ => {}
            }
        }
        Ok((!rows.is_empty() || !self.heap.is_empty()).then_some(Batch::Words(rows)))
    }
}

impl Input<'_> {
    /// The place of its next row, or one that no further row comes before.
    fn place(&self, order: Field, direction: Direction) -> Option<Place> {
        match &self.batch {
            Batch::Big(row) => Some(Place::Big(keys(row, order).into())),
            Batch::Words(rows) if self.next < rows.len() => {
                let (row, words) = (&rows[self.next], keys(&rows[self.next], order));
                Some(match words.iter().all(Int::is_exact) {
                    true => Place::Words(words),
                    false => Place::Big(keys(&row.converted(Int::to_big), order).into()),
                })
            }
            Batch::Words(_) => self.frontier(order, direction),
        }
    }

    /// The known keys of the frontier, then zeros. Going down, the last known one is raised instead.
    fn frontier(&self, order: Field, direction: Direction) -> Option<Place> {
        let frontier = self.scan.frontier();
        let known =
            |field| frontier.iter().find(|(own, _)| *own == field).map(|(_, value)| value.clone());
        let mut keys: Vec<_> =
            [order, Field::Major, Field::T, Field::K].into_iter().map_while(known).collect();
        *keys.last_mut()? += u8::from(direction.is_descending());
        keys.resize(4, BigUint::ZERO);
        Some(Place::Big(keys.try_into().ok()?))
    }
}

#[inline]
fn keys<I: Int>(row: &Found<I>, order: Field) -> [I; 4] {
    [row.get(order), row.get(Field::Major), row.t.clone(), row.k.clone()]
}

impl Place {
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) => a.cmp(b),
            (Self::Big(a), Self::Big(b)) => a.cmp(b),
            (Self::Words(a), Self::Big(b)) => a.map(BigUint::from).cmp(b),
            (Self::Big(_), Self::Words(_)) => other.compare(self).reverse(),
        }
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.compare(other).is_eq()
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
