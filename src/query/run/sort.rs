//! Sorting in memory, for a way that gives another order than the one asked for.

use num_bigint::BigUint;

use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;
use crate::query::found::{Hit, Hits};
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
    descending: bool,
    limit: usize,
    entries: Vec<Entry<I>>,
    /// An entry that the limit has already cut off.
    cutoff: Option<Entry<I>>,
}

impl Sorter {
    pub fn new(field: Field, descending: bool, limit: u64) -> Self {
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        Self {
            words: Kept::new(field, descending, limit),
            big: Kept::new(field, descending, limit),
        }
    }

    pub fn add(&mut self, hits: Hits) -> Result<()> {
        match hits {
            Hits::Big(hits) => hits.into_iter().try_for_each(|hit| self.big.add(hit)),
            Hits::Words(hits) => hits.into_iter().try_for_each(|hit| {
                let last_k = hit.scales().high.unwrap_or(u64::MAX);
                let largest = |field: Field| field.scaled_at(&hit.t, &hit.l, &last_k);
                let exact = [Field::Z, self.words.field].map(largest).iter().all(Int::is_exact);
                if exact { self.words.add(hit) } else { self.big.add(hit.to_big()) }
            }),
        }
    }

    pub fn finish(mut self) -> Hits {
        if self.big.entries.is_empty() {
            return self.words.finish();
        }
        self.big
            .entries
            .extend(self.words.entries.into_iter().map(|entry| entry.map(BigUint::from)));
        self.big.finish()
    }
}

impl<I: Int> Kept<I> {
    fn new(field: Field, descending: bool, limit: usize) -> Self {
        Self { field, descending, limit, entries: Vec::new(), cutoff: None }
    }

    fn add(&mut self, hit: Hit<I>) -> Result<()> {
        let (mut scales, descending) = (hit.scales(), self.descending);
        let Hit { t, l, minor, .. } = hit;
        let order = |a: &Entry<I>, b: &Entry<I>| if descending { b.cmp(a) } else { a.cmp(b) };
        while let Some(k) = scales.pop(descending) {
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

    fn finish(mut self) -> Hits {
        self.entries.sort_unstable();
        let hit = |[_, _, t, k, l, minor]: Entry<I>| Hit::new(t, l, minor, Span::only(k));
        Hits::new(self.entries.into_iter().map(hit).collect())
    }
}
