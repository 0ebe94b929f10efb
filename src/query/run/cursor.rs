//! A position in an ordered answer, which moves forward by counting where it can, and else by steps.
//!
//! **Invariant.** The next row that it gives is the one at its position, counting from zero.

use std::time::Duration;

use num_bigint::BigUint;

use super::seek::{STEP_COST, Sought, are_too_many_to_step, out_of_reach, seek};
use super::{Operator, announce, open};
use crate::clock::{Activity, Report};
use crate::error::Result;
use crate::limits;
use crate::math::int::Int;
use crate::query::found::Batch;
use crate::query::plan::choice::Way;
use crate::query::plan::estimate::duration;
use crate::query::plan::planner::{Planner, Selection};

/// No seek takes much less.
const SHORTEST_SEEK: Duration = Duration::from_millis(2);

/// The pace of stepping is judged after so long.
const PACE_KNOWN_AFTER: Duration = Duration::from_millis(200);

pub struct Cursor<'a> {
    planner: Planner<'a>,
    selection: Selection,
    /// `None` until a row is needed, as a seek may make the first plan needless.
    rows: Option<Box<dyn Operator + 'a>>,
    /// Whether the rows are expected to end within the limit of time.
    will_end: bool,
    position: BigUint,
    /// The time that the last move by a seek took. A gap that takes less is stepped over.
    seek_time: Duration,
}

impl<'a> Cursor<'a> {
    pub fn new(selection: Selection, planner: Planner<'a>) -> Self {
        let (position, seek_time) = (BigUint::ZERO, SHORTEST_SEEK);
        Self { planner, selection, rows: None, will_end: true, position, seek_time }
    }

    fn rows(&mut self) -> Result<&mut (dyn Operator + 'a)> {
        let rows = match self.rows.take() {
            Some(rows) => rows,
            None => self.open(&self.selection.clone())?,
        };
        Ok(&mut **self.rows.insert(rows))
    }

    fn open(&mut self, selection: &Selection) -> Result<Box<dyn Operator + 'a>> {
        let listing = self.planner.plan_rows(selection)?;
        announce(&listing.estimate(), selection.limit, &self.planner.clock);
        self.will_end = listing.estimate().time_to_end().is_some();
        open(&listing, &self.planner)
    }

    /// Moves on to a later position, or to the end. About `wanted` rows will be read from there.
    pub fn move_to(&mut self, target: &BigUint, wanted: Option<u64>) -> Result<()> {
        if duration((target - &self.position).rough() * STEP_COST) <= self.seek_time {
            return self.step_to(target);
        }
        let began = self.planner.clock.now();
        self.seek(target, wanted)?;
        self.step_to(target)?;
        self.seek_time = SHORTEST_SEEK.max(self.planner.clock.now() - began);
        Ok(())
    }

    fn seek(&mut self, target: &BigUint, wanted: Option<u64>) -> Result<()> {
        let gap = target - &self.position;
        let Some(Sought { rest, rows_before }) =
            seek(&self.planner, &self.selection, target, &gap)?
        else {
            return Ok(());
        };
        if rows_before < gap {
            self.position = target - &rows_before;
            // A limit of the largest word stands for any that is larger.
            let passed = self.position.to_word().unwrap_or(u64::MAX);
            let left_of = |limit: u64| if limit.is_exact() { limit - passed } else { limit };
            let limit = self.selection.limit.map(left_of);
            let wanted =
                wanted.map(|wanted| wanted.plus(&rows_before.to_word().unwrap_or(u64::MAX)));
            let rest = Selection { form: rest, limit, wanted, ..self.selection.clone() };
            self.rows = Some(self.open(&rest)?);
        }
        Ok(())
    }

    fn step_to(&mut self, target: &BigUint) -> Result<()> {
        let (began, whole_gap) = (self.planner.clock.now(), target - &self.position);
        let total = target.to_word().unwrap_or(0);
        while self.position < *target {
            let gap = target - &self.position;
            // A step may pass a whole run of multiples, so only the pace so far can tell.
            if !self.will_end && are_too_many_to_step(&gap) {
                let spent = self.planner.clock.now() - began;
                let times_as_far = (&gap / (&whole_gap - &gap).next()).rough();
                if spent > PACE_KNOWN_AFTER
                    && spent.as_secs_f64() * times_as_far > limits::SEARCH_TIME.as_secs_f64()
                {
                    return Err(out_of_reach());
                }
            }
            let Some(skipped) = self.rows()?.skip(Some(&gap))? else { break };
            self.position += skipped;
            let done = self.position.to_word().unwrap_or(0);
            self.planner.clock.report(Report { activity: Activity::Skipping, done, total })?;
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
