//! An order with several keys: the rows come by the first, and its ties are sorted by the others.
//!
//! The ties of one value are held until the next value comes. They may be too many for that, or never
//! end. They are then a question of their own, planned in the order of the other keys, and the later
//! values are planned anew after it.
//!
//! **Invariant.** Every row with an earlier first key than those held has been given, or is ready.

use num_bigint::BigUint;

use super::held::Held;
use super::keyset::{Start, later};
use super::{Operator, announce, open};
use crate::condition::tree::{Expr, Relation};
use crate::error::Result;
use crate::math::int::Int;
use crate::query::found::{BATCH_ROWS, Batch, Found};
use crate::query::order::Place;
use crate::query::plan::choice::Way;
use crate::query::plan::planner::{Planner, Selection};
use crate::query::plan::tree::SortTies;
use crate::query::sorting::sort_rows;

/// So many ties take some 10 MB, and far longer to sort than to plan for.
const MOST_TIES: usize = if cfg!(test) { 50 } else { 1 << 16 };

pub struct SortTiesRun<'a> {
    planner: Planner<'a>,
    /// Its limit and its rows wanted count from the first row that is not yet given or ready.
    selection: Selection,
    stage: Stage<'a>,
    ties: Vec<Found<BigUint>>,
    /// The place of the first of those, by the first key.
    place: Option<Place>,
    ready: Held,
}

enum Stage<'a> {
    ByFirstKey(Box<dyn Operator + 'a>),
    /// The ties of one value, by a plan of their own.
    OneValue(Box<dyn Operator + 'a>),
    Ended,
}

impl<'a> SortTiesRun<'a> {
    pub fn start(plan: &SortTies, planner: Planner<'a>) -> Result<Self> {
        let stage = Stage::ByFirstKey(open(&plan.by_first_key, &planner)?);
        let (selection, ready) = (plan.selection.clone(), Held::default());
        Ok(Self { planner, selection, stage, ties: Vec::new(), place: None, ready })
    }

    fn take(&mut self, batch: Batch) -> Result<()> {
        for row in batch.into_big() {
            let place = self.selection.order.first().quick_place(&row, &self.planner.clock)?;
            if !self.place.as_ref().is_some_and(|held| held.ties_with(&place)) {
                self.sort_ties()?;
                self.place = Some(place);
            }
            self.ties.push(row);
            // The rows by the first key stop at one past the limit.
            let is_cut_off = self.selection.limit.is_some_and(|left| self.ties.len() as u64 > left);
            if self.selection.limit == Some(0) {
                self.stage = Stage::Ended;
            } else if is_cut_off || self.ties.len() > MOST_TIES {
                self.ties.clear();
                let ties =
                    Selection { order: self.selection.order.of_ties(), ..self.selection.clone() };
                self.stage = Stage::OneValue(self.open_where(ties, Relation::EQUAL)?);
            } else {
                continue;
            }
            break;
        }
        Ok(())
    }

    /// Makes the ties that are held ready.
    fn sort_ties(&mut self) -> Result<()> {
        self.count_off(self.ties.len());
        if self.ties.len() > 1 {
            let (ties, order) = (std::mem::take(&mut self.ties), self.selection.order.of_ties());
            self.ties = sort_rows(ties, &order, self.selection.direction, &self.planner.clock)?;
        }
        self.ready.0.extend(self.ties.drain(..));
        Ok(())
    }

    fn count_off(&mut self, rows: usize) {
        // The largest word stands for any number that is larger.
        let Selection { limit, wanted, .. } = &mut self.selection;
        for left in [limit, wanted].into_iter().flatten().filter(|left| left.is_exact()) {
            *left = left.saturating_sub(rows as u64);
        }
    }

    /// The rows of a selection whose first key has a relation to that of the last ties.
    fn open_where(
        &self,
        mut selection: Selection,
        relation: Relation,
    ) -> Result<Box<dyn Operator + 'a>> {
        let (key, value) =
            (self.selection.order.first().key(), self.place.as_ref().and_then(Place::key));
        let condition =
            key.zip(value).map(|(key, value)| Expr::compare(key, relation, Expr::Number(value)));
        selection.form = selection.form.and(&condition, &self.planner.clock)?;
        let listing = self.planner.plan_rows(&selection)?;
        announce(&listing.estimate(), selection.limit, &self.planner.clock);
        open(&listing, &self.planner)
    }
}

impl Operator for SortTiesRun<'_> {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        if let Some(batch) = self.ready.next_batch(most)? {
            return Ok(Some(batch));
        }
        match &mut self.stage {
            Stage::ByFirstKey(rows) => match rows.next_batch(BATCH_ROWS)? {
                Some(batch) => self.take(batch)?,
                None => {
                    self.sort_ties()?;
                    self.stage = Stage::Ended;
                }
            },
            Stage::OneValue(rows) => {
                if let Some(batch) = rows.next_batch(most)? {
                    self.count_off(batch.len());
                    return Ok(Some(batch));
                }
                let after = later(self.selection.direction, Start::After);
                self.stage =
                    Stage::ByFirstKey(self.open_where(self.selection.by_first_key(), after)?);
                self.place = None;
            }
            Stage::Ended => return Ok(None),
        }
        Ok(Some(Batch::EMPTY))
    }
}
