//! One region's rows: the hits of its access path, sifted, put in order, and cut into batches.
//!
//! **Invariant.** Every match before the frontier has been given out.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::Operator;
use super::frontier::with_frontier;
use super::sift::Sifter;
use super::sort::Sorter;
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::ramp::Ramp;
use crate::query::access::search::{Context, Frontier, Search};
use crate::query::found::{BATCH_ROWS, Batch, Hits};
use crate::query::plan::planner::Requirements;
use crate::query::plan::tree::ScanPlan;
use crate::store::catalogue::Snapshot;

pub struct Scan<'a> {
    /// `None` once the path has given its last hits.
    search: Option<Box<dyn Search + 'a>>,
    context: Context,
    sifter: Option<Sifter>,
    sorter: Option<Sorter>,
    /// Hits in order, whose rows are being given out.
    ready: Hits,
    batches: Ramp,
    direction: Direction,
    /// The field by which the path gives its hits, if they are given on as they come.
    path_order: Option<Field>,
    /// The field of the order that was asked for.
    order: Option<Field>,
    /// If the hits are sorted first, a value of that field which none comes before.
    first_key: Option<BigUint>,
    is_open_in_k: bool,
    /// The one n that is searched, as in a sort by n with no end.
    only_minor: Option<BigUint>,
}

impl<'a> Scan<'a> {
    pub fn start(plan: &ScanPlan, snapshot: Option<Snapshot<'a>>, clock: &Clock) -> Result<Self> {
        let Requirements { order, direction, limit, .. } = plan.requirements;
        let is_sorted_after = plan.sort_after.is_some();
        let context = Context {
            clock: clock.clone(),
            direction: if is_sorted_after { Direction::Ascending } else { direction },
            hits: VecDeque::new(),
        };
        Ok(Self {
            search: Some(plan.path.start(&plan.filter, snapshot, &context)?),
            context,
            sifter: Sifter::new(plan),
            sorter: plan.sort_after.map(|field| Sorter::new(field, direction, limit)),
            ready: Hits::NONE,
            batches: Ramp::new(16, BATCH_ROWS),
            direction,
            path_order: if is_sorted_after { None } else { plan.path.order() },
            order: order.field(),
            first_key: plan.first_key.clone(),
            is_open_in_k: plan.filter.is_open_in_k(),
            only_minor: plan.filter.minor.is_single().then(|| plan.filter.minor.low.clone()),
        })
    }

    fn path_frontier(&self) -> Frontier {
        let Some(order) = self.path_order else { return Frontier::new() };
        let sifted = self.sifter.iter().flat_map(Sifter::waiting);
        let mut waiting = [&self.ready].into_iter().chain(sifted).chain(&self.context.hits);
        match (waiting.find_map(|hits| hits.first_row(self.direction)), &self.search) {
            (Some(row), _) => {
                let ties =
                    [Field::Major, Field::T, Field::K].into_iter().filter(|tie| *tie != order);
                [order].into_iter().chain(ties).map(|field| (field, row.get(field))).collect()
            }
            (None, Some(search)) => search.frontier(),
            (None, None) => Frontier::new(),
        }
    }

    /// Does one step towards having hits ready, and tells whether there may be any.
    fn fill(&mut self) -> Result<bool> {
        if self.ready.len() > 0 {
            return self.context.clock.check().map(|()| true);
        }
        if self.has_ended() && self.sorter.is_none() {
            return Ok(false);
        }
        let clock = self.context.clock.clone();
        let hits = clock.search_step(|| self.next_hits()).map_err(|error| self.explained(error))?;
        if hits.as_ref().is_some_and(|hits| hits.len() > 0) {
            clock.note_match();
        }
        match (hits, self.sorter.take()) {
            (Some(hits), None) => self.ready = hits,
            (Some(hits), Some(sorter)) => self.sorter.insert(sorter).add(hits, &clock)?,
            (None, Some(sorter)) => self.ready = sorter.finish(&clock)?,
            (None, None) => return Ok(false),
        }
        Ok(true)
    }

    /// Whether some hits have been found, and not yet tested.
    fn has_waiting(&self) -> bool {
        let is_sifting = self.sifter.iter().flat_map(Sifter::waiting).next().is_some();
        is_sifting || !self.context.hits.is_empty()
    }

    fn has_ended(&self) -> bool {
        self.search.is_none() && !self.has_waiting()
    }

    /// The next hits that pass every test, which may be none yet.
    fn next_hits(&mut self) -> Result<Option<Hits>> {
        if !self.has_waiting() {
            let Some(search) = &mut self.search else { return Ok(None) };
            self.context.clock.check_search()?;
            if !search.step(&mut self.context)? {
                self.search = None;
            }
        }
        match &mut self.sifter {
            Some(sifter) => sifter.sift_some(&mut self.context).map(Some),
            None => Ok(Some(self.context.hits.pop_front().unwrap_or(Hits::NONE))),
        }
    }

    /// Adds to the error of a search that gave up how far its answer is complete.
    fn explained(&self, error: Error) -> Error {
        if !matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit) {
            return error;
        }
        let error =
            with_frontier(error, &self.path_frontier(), self.only_minor.as_ref(), self.direction);
        if self.is_open_in_k && self.path_order.is_some_and(|order| order.degree() == 0) {
            let remedy =
                "in this order one triple's multiples never end, so sort by z or bound a side";
            return error.kind().because(format!("{}; {remedy}", error.cause()));
        }
        error
    }
}

impl Operator for Scan<'_> {
    fn frontier(&self) -> Frontier {
        if self.path_order == self.order {
            return self.path_frontier();
        }
        Vec::from_iter(self.order.zip(self.first_key.clone()))
    }

    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        if !self.fill()? {
            return Ok(None);
        }
        if self.ready.len() == 0 {
            return Ok(Some(Batch::EMPTY));
        }
        Ok(Some(self.ready.take_rows(self.batches.take().min(most), self.direction)))
    }

    /// A run of multiples is passed over in one step.
    fn skip(&mut self, most: Option<&BigUint>) -> Result<Option<BigUint>> {
        Ok(self.fill()?.then(|| self.ready.skip_rows(most, self.direction)))
    }
}
