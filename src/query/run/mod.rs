//! The run: the hits of a plan's way, tested on n, put in order, and cut into batches of rows.

mod sort;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use self::sort::Sorter;
use super::found::{Batch, Found, Hit, Hits};
use super::plan::Plan;
use super::ways::Way;
use super::ways::search::{Context, Ramp, Search, Watch};
use crate::error::Result;
use crate::limits;
use crate::math::count::Counter;
use crate::math::factor::Factoriser;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::{minor_of, minor_of_words};
use crate::math::span::Span;
use crate::parallel;
use crate::progress::Observer;
use crate::store::catalogue::Snapshot;

/// Rows in a batch, whose text then stays in a core's own cache.
const BATCH_ROWS: u64 = 4096;

/// The time that a run may take, and who hears of its progress and may cancel it.
#[derive(Clone)]
pub struct Allowance {
    pub timeout: Duration,
    pub observer: Observer,
}

impl Allowance {
    pub fn factoriser(&self) -> Factoriser {
        Factoriser::new(self.timeout).observed(&self.observer)
    }
}

pub struct Run<'a> {
    search: Option<Box<dyn Search + 'a>>,
    counter: Option<(Counter, Observer)>,
    context: Context,
    /// The time spent searching since the last match.
    fruitless: Duration,
    /// The n that pass, if each hit's n is needed.
    minors: Option<Span>,
    ranking: Ramp,
    sorter: Option<Sorter>,
    /// Hits in order, whose rows are being given out.
    ready: Hits,
    batches: Ramp,
    remaining: u64,
    is_limited: bool,
}

impl<'a> Run<'a> {
    pub fn start(
        plan: &Plan,
        snapshot: Option<Snapshot<'a>>,
        allowance: &Allowance,
    ) -> Result<Self> {
        let patience = allowance.timeout.max(limits::LEAST_PATIENCE).saturating_add(plan.grace);
        let watch = Watch::new(&allowance.observer, plan.silence.unwrap_or_default(), patience);
        let mut context =
            Context { factoriser: allowance.factoriser(), watch, hits: VecDeque::new() };
        let needs_minors = plan.filter.minor != Span::ALL || plan.sort_after == Some(Field::Minor);
        let remaining = plan.limit.unwrap_or(u64::MAX);
        Ok(Self {
            search: plan.way.start(&plan.filter, snapshot, &mut context)?,
            counter: match &plan.way {
                Way::Count(counter) => Some((counter.clone(), allowance.observer.clone())),
                _ => None,
            },
            context,
            fruitless: Duration::ZERO,
            minors: needs_minors.then(|| plan.filter.minor.clone()),
            ranking: Ramp::new(16, BATCH_ROWS),
            sorter: plan.sort_after.map(|field| Sorter::new(field, remaining)),
            ready: Hits::NONE,
            batches: Ramp::new(16, BATCH_ROWS),
            remaining,
            is_limited: plan.limit.is_some(),
        })
    }

    /// The next rows, whose n may be unknown, after one short step of the search.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        if self.remaining == 0 {
            return Ok(None);
        }
        if self.ready.len() == 0 {
            match (self.next_hits()?, &mut self.sorter) {
                (Some(hits), Some(sorter)) => sorter.add(hits)?,
                (Some(hits), None) => self.ready = hits,
                (None, sorter) => match sorter.take() {
                    Some(sorter) => self.ready = sorter.finish(),
                    None => return Ok(None),
                },
            }
        }
        let batch = match &mut self.ready {
            Hits::Words(hits) if hits.is_empty() => Batch::EMPTY,
            Hits::Words(hits) => {
                Batch::Words(take_rows(hits, self.batches.take().min(self.remaining)))
            }
            Hits::Big(hits) => take_rows(hits, 1).pop().map_or(Batch::EMPTY, Batch::of),
        };
        self.remaining -= batch.len() as u64;
        Ok(Some(batch))
    }

    /// The n of a split, in a time of its own.
    pub fn minor_of(&mut self, t: &BigUint, l: &BigUint) -> Result<BigUint> {
        self.context.factoriser.renew();
        minor_of(t, l, &mut self.context.factoriser)
    }

    /// The number of matches, for a plan made to count them.
    pub fn count(mut self) -> Result<BigUint> {
        let limit = self.is_limited.then(|| BigUint::from(self.remaining));
        let mut total = match self.counter.take() {
            Some((counter, observer)) => counter.run(&observer)?,
            None => BigUint::ZERO,
        };
        while limit.as_ref().is_none_or(|limit| total < *limit) {
            total += match self.next_hits()? {
                Some(Hits::Words(hits)) => {
                    hits.iter().map(|hit| u128::from(rows_of(hit))).sum::<u128>().into()
                }
                Some(Hits::Big(hits)) => hits.iter().map(rows_of).sum::<BigUint>(),
                None => break,
            };
        }
        Ok(limit.into_iter().fold(total, BigUint::min))
    }

    /// The next hits that pass every condition, which may be none yet.
    fn next_hits(&mut self) -> Result<Option<Hits>> {
        if self.search.is_none() && self.context.hits.is_empty() {
            return Ok(None);
        }
        let started = Instant::now();
        self.context.watch.resume(started, self.fruitless);
        self.context.watch.check()?;
        if let Some(search) = self.search.as_mut().filter(|_| self.context.hits.is_empty())
            && !search.step(&mut self.context)?
        {
            self.search = None;
        }
        let mut hits = self.context.hits.pop_front().unwrap_or(Hits::NONE);
        if let Some(minors) = self.minors.clone() {
            hits = self.rank_some(hits, &minors)?;
        }
        if hits.len() == 0 {
            self.fruitless += started.elapsed();
        } else {
            self.fruitless = Duration::ZERO;
            self.context.factoriser.renew();
        }
        Ok(Some(hits))
    }

    /// Of the first few hits, those whose n passes. The others go back to wait.
    fn rank_some(&mut self, mut hits: Hits, minors: &Span) -> Result<Hits> {
        let passing = match &mut hits {
            Hits::Words(hits) => {
                let count = self.ranking.round().sum::<u64>().min(hits.len() as u64);
                let mut first: Vec<_> = hits.drain(..count as usize).collect();
                let pieces = first.chunks_mut(BATCH_ROWS as usize).collect();
                parallel::map(pieces, parallel::cores(), |piece: &mut [Hit<u64>]| {
                    let unranked = piece.iter_mut().filter(|hit| hit.minor == 0);
                    unranked.for_each(|hit| hit.minor = minor_of_words(hit.t, hit.l));
                });
                let minors = minors.words();
                first.retain(|hit| minors.contains(&hit.minor));
                Hits::Words(first.into())
            }
            Hits::Big(hits) => {
                let mut first = hits.pop_front();
                if let Some(hit) = first.as_mut().filter(|hit| hit.minor == BigUint::ZERO) {
                    hit.minor = minor_of(&hit.t, &hit.l, &mut self.context.factoriser)?;
                }
                Hits::Big(first.into_iter().filter(|hit| minors.contains(&hit.minor)).collect())
            }
        };
        if hits.len() > 0 {
            self.context.hits.push_front(hits);
        }
        Ok(passing)
    }
}

/// The rows that a hit stands for. One that saturated has more than any limit.
fn rows_of<I: Int>(hit: &Hit<I>) -> I {
    if hit.last_k.is_exact() { hit.last_k.minus(&hit.k).next() } else { hit.last_k.clone() }
}

/// Takes up to `count` rows from the front.
fn take_rows<I: Int>(hits: &mut VecDeque<Hit<I>>, count: u64) -> Vec<Found<I>> {
    let mut rows = Vec::with_capacity(count as usize);
    while (rows.len() as u64) < count
        && let Some(Hit { t, l, minor, k, last_k }) = hits.front_mut()
    {
        rows.push(Found {
            t: t.clone(),
            l: l.clone(),
            k: k.clone(),
            minor: minor.clone(),
            stored: false,
        });
        if k == last_k {
            hits.pop_front();
        } else {
            *k = k.next();
        }
    }
    rows
}
