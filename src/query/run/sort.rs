//! Sorting in memory, for a path that gives another order than the one asked for.

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};
use crate::query::found::{Hit, Hits};
use crate::query::sorting::sort_by;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// One match: its key, N, t and k, which are the order of sorting, then l and n.
type Entry<I> = [I; 6];

/// Keeps the first so many matches, on words until one needs more.
pub struct Sorter {
    words: Kept<u64>,
    big: Kept<BigUint>,
}

struct Kept<I> {
    field: Field,
    direction: Direction,
    limit: usize,
    entries: Vec<Entry<I>>,
    /// An entry that the limit has already cut off.
    cutoff: Option<Entry<I>>,
}

impl Sorter {
    pub fn new(field: Field, direction: Direction, limit: Option<u64>) -> Self {
        let limit = limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX);
        Self { words: Kept::new(field, direction, limit), big: Kept::new(field, direction, limit) }
    }

    pub fn add(&mut self, hits: Hits, clock: &Clock) -> Result<()> {
        match hits {
            Hits::Big(hits) => hits.into_iter().try_for_each(|hit| self.big.add(hit, clock)),
            Hits::Words(hits) => hits.into_iter().try_for_each(|hit| {
                let last_k = hit.scales().high.unwrap_or(u64::MAX);
                let largest = |field: Field| field.scaled_at(&hit.t, &hit.l, &last_k);
                let exact = [Field::Z, self.words.field].map(largest).iter().all(Int::is_exact);
                if exact { self.words.add(hit, clock) } else { self.big.add(hit.to_big(), clock) }
            }),
        }
    }

    pub fn finish(mut self, clock: &Clock) -> Result<Hits> {
        if self.big.entries.is_empty() {
            return self.words.finish(clock);
        }
        self.big
            .entries
            .extend(self.words.entries.into_iter().map(|entry| entry.map(BigUint::from)));
        self.big.finish(clock)
    }
}

impl<I: Int> Kept<I> {
    fn new(field: Field, direction: Direction, limit: usize) -> Self {
        Self { field, direction, limit, entries: Vec::new(), cutoff: None }
    }

    fn add(&mut self, hit: Hit<I>, clock: &Clock) -> Result<()> {
        let (mut scales, direction) = (hit.scales(), self.direction);
        let Hit { t, l, minor, .. } = hit;
        let order = |a: &Entry<I>, b: &Entry<I>| direction.of(a.cmp(b));
        while let Some(k) = scales.pop(direction) {
            let key = if self.field == Field::Minor {
                minor.clone()
            } else {
                self.field.scaled_at(&t, &l, &k)
            };
            let entry = [key, t.times(&l), t.clone(), k, l.clone(), minor.clone()];
            // Further multiples sort later still.
            if self.cutoff.as_ref().is_some_and(|cutoff| order(&entry, cutoff).is_gt()) {
                break;
            }
            let most = limits::HELD / entry[0].bit_length().div_ceil(256) as usize;
            self.entries.push(entry);
            if self.entries.len().is_multiple_of(1024) {
                clock.check()?;
            }
            let held = self.entries.len();
            if held > self.limit
                && held > most.min(self.limit.saturating_mul(2)).max(self.limit / 8 * 9)
            {
                self.cutoff =
                    Some(self.entries.select_nth_unstable_by(self.limit, order).1.clone());
                self.entries.truncate(self.limit);
            }
            if self.entries.len().min(self.limit) > most {
                let most = grouped(most);
                let cause =
                    format!("the answer has more rows than the limit of {most} that can be sorted");
                return Err(ErrorKind::Limit.because(cause).remedied_by(Remedy::NarrowOrDoNotSort));
            }
        }
        Ok(())
    }

    fn finish(mut self, clock: &Clock) -> Result<Hits> {
        sort_by(&mut self.entries, clock, &Ord::cmp)?;
        let hit = |[_, _, t, k, l, minor]: Entry<I>| Hit::new(t, l, minor, Span::only(k));
        Ok(Hits::new(self.entries.into_iter().map(hit).collect()))
    }
}
