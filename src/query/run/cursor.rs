//! A position in an ordered answer, which moves forward by counting where it can, and else by steps.
//!
//! **Invariant.** The next row that it gives is the one at its position, counting from zero.

use num_bigint::BigUint;

use super::seek::{FEW_ROWS, Sought, seek};
use super::{Operator, announce, open};
use crate::clock::{Activity, Report};
use crate::error::Result;
use crate::math::int::Int;
use crate::query::found::Batch;
use crate::query::plan::choice::Way;
use crate::query::plan::planner::{Planner, Selection};
use crate::query::plan::tree::Listing;

pub struct Cursor<'a> {
    planner: Planner<'a>,
    selection: Selection,
    /// `None` until a row is needed, as a seek may make the first plan needless.
    rows: Option<Box<dyn Operator + 'a>>,
    position: BigUint,
}

impl<'a> Cursor<'a> {
    pub fn new(selection: Selection, planner: Planner<'a>) -> Self {
        Self { planner, selection, rows: None, position: BigUint::ZERO }
    }

    fn rows(&mut self) -> Result<&mut (dyn Operator + 'a)> {
        let rows = match self.rows.take() {
            Some(rows) => rows,
            None => self.open(&self.planner.plan_rows(&self.selection)?)?,
        };
        Ok(&mut **self.rows.insert(rows))
    }

    fn open(&self, plan: &Listing) -> Result<Box<dyn Operator + 'a>> {
        announce(&plan.estimate(), self.selection.limit, &self.planner.clock);
        open(plan, &self.planner)
    }

    /// Moves on to a later position, or to the end. About `wanted` rows will be read from there.
    pub fn move_to(&mut self, target: &BigUint, wanted: Option<u64>) -> Result<()> {
        if target - &self.position > FEW_ROWS.into() {
            self.seek(target, wanted)?;
        }
        let total = target.to_word().unwrap_or(0);
        while self.position < *target {
            let gap = target - &self.position;
            let Some(skipped) = self.rows()?.skip(Some(&gap))? else { break };
            self.position += skipped;
            let done = self.position.to_word().unwrap_or(0);
            self.planner.clock.report(Report { activity: Activity::Skipping, done, total })?;
        }
        Ok(())
    }

    fn seek(&mut self, target: &BigUint, wanted: Option<u64>) -> Result<()> {
        let Selection { form, order, direction, limit, .. } = &self.selection;
        let Some(Sought { rest, rows_before }) =
            seek(&self.planner, form, order, *direction, target)?
        else {
            return Ok(());
        };
        let position = target - &rows_before;
        if position > self.position {
            // A limit of the largest word stands for any that is larger.
            let passed = position.to_word().unwrap_or(u64::MAX);
            let limit = limit.map(|limit| if limit.is_exact() { limit - passed } else { limit });
            let wanted = wanted
                .map(|wanted| wanted.saturating_add(rows_before.to_word().unwrap_or(u64::MAX)));
            let rest = Selection { form: rest, limit, wanted, ..self.selection.clone() };
            self.rows = Some(self.open(&self.planner.plan_rows(&rest)?)?);
            self.position = position;
        }
        Ok(())
    }
}

impl Operator for Cursor<'_> {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        let batch = self.rows()?.next_batch(most)?;
        self.position += batch.as_ref().map_or(0, Batch::len);
        Ok(batch)
    }
}
