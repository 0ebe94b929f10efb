//! A sort by any expression, which holds only the rows that it is about to give.
//!
//! A pass scans in the paper's order and keeps the best rows so far. Once it has enough, the rest of
//! the scan is planned anew, with the condition that a row beats the worst of those. So few rows have
//! their keys worked out exactly, and a bound on the key may cut the scan short. A long answer takes
//! several passes, each starting after the last row given.
//!
//! **Invariant.** Of the rows scanned in this pass and not given before, the best are held.

use num_bigint::BigUint;

use super::held::Held;
use super::keyset::{Key, Start, from_keys, later};
use super::{Operator, announce, open};
use crate::condition::tree::{Expr, Relation, Value};
use crate::error::Result;
use crate::math::field::Field;
use crate::query::found::{BATCH_ROWS, Batch, Found};
use crate::query::order::ExactPlace;
use crate::query::plan::choice::Way;
use crate::query::plan::ending::infinite;
use crate::query::plan::estimate::Estimate;
use crate::query::plan::planner::{Planner, Selection};
use crate::query::plan::tree::{Listing, TopRows};
use crate::query::sorting::sort_by;
use crate::remedy::Remedy;

/// The rows that one pass gives at most. Twice as many take about 150 MB, with short numbers.
const MOST_IN_A_PASS: u64 = 1 << 18;

/// The further rows that are taken before the first new plan, which costs as much as they do.
const FIRST_SLACK: usize = 256;

pub struct TopRowsRun<'a> {
    planner: Planner<'a>,
    plan: TopRows,
    /// The rows that the next pass is to give, and those that all later ones may.
    pass_size: usize,
    remaining: u64,
    /// `None` once there is nothing more to scan.
    pass: Option<Pass<'a>>,
    last_given: Option<ExactPlace>,
    ready: Held,
}

struct Pass<'a> {
    scan: Box<dyn Operator + 'a>,
    /// Whether the scan has no end, and is only to find a bound on the key.
    is_probe: bool,
    held: Vec<Entry>,
    /// Whether some row has been left for a later pass, or may have been.
    is_cut: bool,
    /// The rows beyond those wanted that are taken before the next new plan.
    slack: usize,
}

struct Entry {
    place: ExactPlace,
    row: Found<BigUint>,
}

impl<'a> TopRowsRun<'a> {
    pub fn start(plan: &TopRows, planner: Planner<'a>) -> Result<Self> {
        let Selection { limit, wanted, .. } = plan.selection;
        let pass_size = wanted.unwrap_or(u64::MAX).clamp(1, MOST_IN_A_PASS) as usize;
        let remaining = limit.unwrap_or(u64::MAX);
        let mut run = Self {
            planner,
            plan: plan.clone(),
            pass_size,
            remaining,
            pass: None,
            last_given: None,
            ready: Held::default(),
        };
        run.start_pass()?;
        Ok(run)
    }

    fn start_pass(&mut self) -> Result<()> {
        let scan = match !self.plan.estimate.is_endless && self.last_given.is_some() {
            true => self.scan_where(Vec::new())?,
            false => self.open(&self.plan.first_scan)?,
        };
        let is_probe = self.plan.estimate.is_endless;
        let slack = if is_probe { 0 } else { FIRST_SLACK };
        self.pass = Some(Pass { scan, is_probe, held: Vec::new(), is_cut: false, slack });
        Ok(())
    }

    fn open(&self, listing: &Listing) -> Result<Box<dyn Operator + 'a>> {
        let estimate =
            Estimate { visits_all_first: !self.plan.estimate.is_endless, ..listing.estimate() };
        announce(&estimate, None, &self.planner.clock);
        open(listing, &self.planner)
    }

    /// A scan of the rows that have not been given, and that meet further conditions.
    fn scan_where(&self, mut conditions: Vec<Expr>) -> Result<Box<dyn Operator + 'a>> {
        let Selection { form, direction, .. } = &self.plan.selection;
        if let Some(last) = &self.last_given {
            conditions.push(self.key_is(later(*direction, Start::At), &last.key));
        }
        let form = form.clone().and(&conditions, &self.planner.clock)?;
        let listing = self.planner.whole_scan(&form, *direction)?;
        self.open(&listing.ok_or_else(|| infinite("", Remedy::BoundSide))?)
    }

    fn key_is(&self, relation: Relation, value: &Value) -> Expr {
        Expr::compare(Expr::clone(&self.plan.key), relation, Expr::Number(value.clone()))
    }

    /// Takes one batch of the scan, and tells whether the pass goes on.
    fn step(&self, pass: &mut Pass<'a>) -> Result<bool> {
        let Some(batch) = pass.scan.next_batch(BATCH_ROWS)? else { return Ok(false) };
        let direction = self.plan.selection.direction;
        let mut last_scanned = None;
        for row in batch.into_big() {
            let place = ExactPlace::by(&self.plan.key, &row, &self.planner.clock)?;
            last_scanned = Some(place.ties.clone());
            if self.last_given.as_ref().is_none_or(|last| direction.of(place.compare(last)).is_gt())
            {
                pass.held.push(Entry { place, row });
            }
        }
        if let Some(last_scanned) = last_scanned
            && pass.held.len() >= self.pass_size + pass.slack
        {
            self.tighten(pass, last_scanned)?;
        }
        Ok(true)
    }

    /// Keeps the best rows, and plans the rest of the pass for those that could join them.
    fn tighten(&self, pass: &mut Pass<'a>, last_scanned: [BigUint; 3]) -> Result<()> {
        let direction = self.plan.selection.direction;
        let by_place = |a: &Entry, b: &Entry| direction.of(a.place.compare(&b.place));
        let worst =
            pass.held.select_nth_unstable_by(self.pass_size - 1, by_place).1.place.key.clone();
        let conditions = if pass.is_probe {
            pass.held.clear();
            vec![self.key_is(later(direction, Start::At).mirrored(), &worst)]
        } else {
            pass.held.truncate(self.pass_size);
            // The scan is in the order of ties, so a later row with an equal key comes after.
            let ties = [Field::Major, Field::T, Field::K].map(Key::Field);
            let keys = Vec::from_iter(ties.into_iter().zip(last_scanned));
            vec![
                self.key_is(later(direction, Start::After).mirrored(), &worst),
                from_keys(&keys, direction, Start::After),
            ]
        };
        pass.scan = self.scan_where(conditions)?;
        pass.slack =
            (2 * pass.slack).max(FIRST_SLACK).max(self.pass_size / 2).min(MOST_IN_A_PASS as usize);
        (pass.is_probe, pass.is_cut) = (false, true);
        Ok(())
    }

    fn finish(&mut self, Pass { mut held, is_cut, .. }: Pass) -> Result<()> {
        let direction = self.plan.selection.direction;
        sort_by(&mut held, &self.planner.clock, &|a, b| direction.of(a.place.compare(&b.place)))?;
        // Past the rows that were kept, a cut pass has seen only some.
        if is_cut {
            held.truncate(self.pass_size);
        }
        self.remaining = if is_cut { self.remaining.saturating_sub(held.len() as u64) } else { 0 };
        self.pass_size =
            (4 * self.pass_size as u64).min(MOST_IN_A_PASS).min(self.remaining) as usize;
        self.last_given = held.last().map(|last| last.place.clone());
        self.ready = held.into_iter().map(|entry| entry.row).collect();
        Ok(())
    }
}

impl Operator for TopRowsRun<'_> {
    fn next_batch(&mut self, most: u64) -> Result<Option<Batch>> {
        self.planner.clock.check()?;
        if let Some(batch) = self.ready.next_batch(most)? {
            return Ok(Some(batch));
        }
        match self.pass.take() {
            Some(mut pass) => match self.step(&mut pass)? {
                true => self.pass = Some(pass),
                false => self.finish(pass)?,
            },
            None if self.remaining > 0 && self.last_given.is_some() => self.start_pass()?,
            None => return Ok(None),
        }
        Ok(Some(Batch::EMPTY))
    }
}
