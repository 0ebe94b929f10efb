//! The run: the hits of a plan's way, sifted, put in order, and cut into batches of rows.

mod sift;
mod sort;

use std::collections::VecDeque;

use num_bigint::BigUint;

use self::sift::Sifter;
use self::sort::Sorter;
use super::access::AccessPath;
use super::access::search::{Context, Frontier, Ramp, Search};
use super::found::{BATCH_ROWS, Batch, Found, Hit, Hits};
use super::plan::Plan;
use crate::clock::{Activity, Clock, Length};
use crate::error::{Error, ErrorKind, Result};
use crate::math::count::Counter;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::minor_of;
use crate::store::catalogue::Snapshot;
use crate::wording::{counted, listed, readable};

pub struct Run<'a> {
    search: Option<Box<dyn Search + 'a>>,
    counter: Option<Counter>,
    context: Context,
    sifter: Option<Sifter>,
    /// The field by which the way gives its hits, if they are given on as they come.
    order: Option<Field>,
    is_open_in_k: bool,
    sorter: Option<Sorter>,
    /// Hits in order, whose rows are being given out.
    ready: Hits,
    descending: bool,
    batches: Ramp,
    remaining: u64,
    is_limited: bool,
}

impl<'a> Run<'a> {
    pub fn start(plan: &Plan, snapshot: Option<Snapshot<'a>>, clock: &Clock) -> Result<Self> {
        let activity = match &plan.path {
            AccessPath::Count(_) => Activity::Counting,
            _ if plan.visits_all_first() => Activity::VisitingAll,
            _ => Activity::Searching,
        };
        let length = match (&plan.path, plan.candidates, plan.time_to_first_row) {
            (AccessPath::Count(counter), ..) => Length::Steps(counter.steps()),
            (_, 0, None) => Length::Unknown,
            (_, 0, Some(time)) => Length::Time(time),
            (_, candidates, _) => Length::Steps(candidates),
        };
        clock.begin(activity, length);
        clock.allow_grace(plan.grace);
        clock.note_match();
        let mut context = Context {
            clock: clock.clone(),
            descending: plan.descending && plan.sort_after.is_none(),
            hits: VecDeque::new(),
        };
        let remaining = plan.limit.unwrap_or(u64::MAX);
        Ok(Self {
            search: plan.path.start(&plan.filter, snapshot, &mut context)?,
            counter: match &plan.path {
                AccessPath::Count(counter) => Some(counter.clone()),
                _ => None,
            },
            context,
            sifter: Sifter::new(plan),
            order: plan.path.order().filter(|_| plan.sort_after.is_none()),
            is_open_in_k: plan.filter.is_open_in_k(),
            sorter: plan.sort_after.map(|field| Sorter::new(field, plan.descending, remaining)),
            ready: Hits::NONE,
            descending: plan.descending,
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
        if self.ready.len() > 0 {
            self.context.clock.check()?;
        } else {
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
            Hits::Words(hits) => Batch::Words(take_rows(
                hits,
                self.batches.take().min(self.remaining),
                self.descending,
            )),
            Hits::Big(hits) => {
                take_rows(hits, 1, self.descending).pop().map_or(Batch::EMPTY, Batch::of)
            }
        };
        self.remaining -= batch.len() as u64;
        Ok(Some(batch))
    }

    /// The n of a split, in a time of its own.
    pub fn minor_of(&mut self, t: &BigUint, l: &BigUint) -> Result<BigUint> {
        self.context.clock.start_row();
        minor_of(t, l, &self.context.clock)
    }

    /// The number of matches, for a plan made to count them.
    pub fn count(mut self) -> Result<BigUint> {
        let limit = self.is_limited.then(|| BigUint::from(self.remaining));
        let mut total = match self.counter.take() {
            Some(counter) => counter.run(&self.context.clock)?,
            None => BigUint::ZERO,
        };
        while limit.as_ref().is_none_or(|limit| total < *limit) {
            let so_far = |error: Error| match error.kind() {
                ErrorKind::Timeout | ErrorKind::Limit => {
                    error.within(format_args!("after {}, ", counted(&total, "triple")))
                }
                _ => error,
            };
            let hits = self.next_hits();
            let Some(hits) = hits.map_err(so_far)? else { break };
            // Only a count with a limit is planned where multiples have no end.
            total += hits.rows().or_else(|| limit.clone()).unwrap_or_default();
        }
        Ok(limit.into_iter().fold(total, BigUint::min))
    }

    /// The next hits that pass every condition, which may be none yet.
    fn next_hits(&mut self) -> Result<Option<Hits>> {
        if self.search.is_none() && self.context.hits.is_empty() {
            return Ok(None);
        }
        let clock = self.context.clock.clone();
        let hits = clock.search_step(|| self.search_on());
        let hits = hits.map_err(|error| self.with_frontier(error))?;
        if hits.len() > 0 {
            clock.note_match();
        }
        Ok(Some(hits))
    }

    /// Hits stay in the context until they have been sifted, so a failure knows what is left.
    fn search_on(&mut self) -> Result<Hits> {
        self.context.clock.check_search()?;
        if let Some(search) = self.search.as_mut().filter(|_| self.context.hits.is_empty())
            && !search.step(&mut self.context)?
        {
            self.search = None;
        }
        match &mut self.sifter {
            Some(sifter) => sifter.sift_some(&mut self.context),
            None => Ok(self.context.hits.pop_front().unwrap_or(Hits::NONE)),
        }
    }

    /// Adds to a search that gave up how far its answer is complete.
    fn with_frontier(&self, error: Error) -> Error {
        let gave_up = matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit);
        let Some(order) = self.order.filter(|_| gave_up) else { return error };
        let waiting = self.context.hits.iter().find_map(|hits| hits.first_row(self.descending));
        let frontier = match (waiting, &self.search) {
            (Some(row), _) => {
                let ties =
                    [Field::Major, Field::T, Field::K].into_iter().filter(|tie| *tie != order);
                [order].into_iter().chain(ties).map(|field| (field, row.get(field))).collect()
            }
            (None, search) => search.as_ref().map(|search| search.frontier()).unwrap_or_default(),
        };
        let Some(complete) = complete_before(&frontier, self.descending) else { return error };
        let cause = format!("{}; no other has {complete}", error.cause());
        if self.is_open_in_k && order.degree() == 0 {
            let remedy =
                "in this order one triple's multiples never end, so sort by z or bound a side";
            return error.kind().because(format!("{cause}; {remedy}"));
        }
        error.remedy().into_iter().fold(error.kind().because(cause), Error::remedied_by)
    }
}

/// What comes before a frontier, as `z ≤ 1,000`.
fn complete_before(frontier: &Frontier, descending: bool) -> Option<String> {
    let name = |field: &Field| if *field == Field::Major { "N".into() } else { field.to_string() };
    let first = frontier.iter().position(|(_, value)| descending || *value > BigUint::ONE)?;
    let (field, value) = &frontier[first];
    let mut words = Vec::from_iter(frontier[..first].iter().map(|(tie, _)| name(tie) + " = 1"));
    words.push(match field {
        _ if descending => format!("{} > {}", name(field), readable(value)),
        // z > (2 + √8)·N.
        Field::Major if first == 0 => {
            let z = value * 2u32 + (value * value * 8u32).root();
            format!("z ≤ {} or N ≤ {}", readable(&z), readable(value.previous()))
        }
        _ => format!("{} ≤ {}", name(field), readable(value.previous())),
    });
    Some(listed(words))
}

/// Takes up to `count` rows from the front, or from the back.
fn take_rows<I: Int>(hits: &mut VecDeque<Hit<I>>, count: u64, descending: bool) -> Vec<Found<I>> {
    let mut rows = Vec::with_capacity(count as usize);
    while (rows.len() as u64) < count
        && let Some(hit) = if descending { hits.back_mut() } else { hits.front_mut() }
    {
        rows.push(hit.first_row(descending));
        if hit.has_more_than(&I::ONE) {
            hit.skip(&I::ONE, descending);
        } else if descending {
            hits.pop_back();
        } else {
            hits.pop_front();
        }
    }
    rows
}
