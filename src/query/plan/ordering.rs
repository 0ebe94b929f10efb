//! The plan of rows in any order: straight from the access paths, or by keeping the best so far.
//!
//! **Invariant.** An answer with no end is planned only in an order that has a first row to find.

use std::sync::Arc;

use num_bigint::BigInt;

use super::choice::{Unplanned, Way};
use super::ending::infinite;
use super::estimate::{Estimate, duration};
use super::lines::Lines;
use super::planner::{Planner, Requirements, Selection};
use super::regions::{Part, are_finite, rows_in};
use super::tree::{Listing, Merge, SortTies, TopRows};
use crate::condition::angle::above_and_below;
use crate::condition::normal::NormalForm;
use crate::condition::predicate::Test;
use crate::condition::tree::{Expr, Relation};
use crate::error::{Error, Result};
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::LINE_COST;
use crate::query::access::cost::RowOrder;
use crate::query::order::Order;
use crate::remedy::Remedy;

/// Stands for any bound, in asking whether a bound on a key would end a search.
const SOME_BOUND_BITS: u32 = 400;

/// The nanoseconds for each row that a sort by an expression holds.
const SORT_COST: f64 = 2000.0;

pub fn no_first_angle() -> Error {
    infinite(", and its angles come ever closer to each other, so none is first", Remedy::BoundSide)
}

fn at_most(key: &Expr, bound: BigInt) -> Expr {
    Expr::compare(key.clone(), Relation::AT_MOST, Expr::Number(bound.into()))
}

impl Planner<'_> {
    pub fn plan_rows(&self, selection: &Selection) -> Result<Listing> {
        self.ordered(selection, self.regions(&selection.form, &selection.requirements())?)
    }

    /// The same, given the form's regions.
    pub fn ordered(&self, selection: &Selection, parts: Vec<Part>) -> Result<Listing> {
        match &selection.order {
            Order::Field(Field::Minor)
                if parts.iter().any(|part| !part.region.block.is_bounded()) =>
            {
                Err(infinite(", and its least n cannot be known", Remedy::BoundSide))
            }
            Order::Field(_) => self.listing(&selection.form, parts, &selection.requirements()),
            Order::Expression(key) => self.top_rows(selection, parts, key),
            Order::Angle(_) | Order::NearAngle(_) if !are_finite(&parts) => Err(no_first_angle()),
            Order::Angle(angles) => self.by_angle(selection, parts, *angles),
            Order::NearAngle(target) => self.nearest(selection, target),
            Order::Then(_) => {
                let by_first_key = self.ordered(&selection.by_first_key(), parts)?;
                Ok(Listing::SortTies(
                    SortTies { selection: selection.clone(), by_first_key }.into(),
                ))
            }
        }
    }

    /// The triples above an angle and those below it, each nearest first, are merged.
    fn nearest(&self, selection: &Selection, target: &Degrees) -> Result<Listing> {
        let (mut inputs, away) = (Vec::new(), [Direction::Ascending, Direction::Descending]);
        for (side, angles) in above_and_below(target).into_iter().zip(away) {
            let form = selection.form.clone().and([&side], &self.clock)?;
            let half = Selection { form, order: Order::Angle(angles), ..selection.clone() };
            inputs.push(self.plan_rows(&half)?);
        }
        let (order, direction) = (selection.order.clone(), selection.direction);
        Ok(Listing::Merge(Merge { inputs, order, direction, cost: 0.0 }))
    }

    /// A walk meets every pair under the upper bounds, so a few large triples are sooner sorted.
    fn by_angle(
        &self,
        selection: &Selection,
        parts: Vec<Part>,
        angles: Direction,
    ) -> Result<Listing> {
        let key = Arc::new(Order::ratio_of_legs(angles));
        if self.stored.is_some() {
            return self.top_rows(selection, parts, &key);
        }
        let walk = |part: &Part| self.walk(part.clone(), angles, &selection.requirements());
        let walked = Listing::merging(Merge {
            inputs: parts.iter().map(walk).collect(),
            order: selection.order.clone(),
            direction: selection.direction,
            cost: 0.0,
        });
        let lines = Lines::of(&selection.form, &parts);
        let (own, cells) = (selection.clone(), selection.form.cells.len());
        let sorted = Unplanned {
            name: "list them all, and sort by angle",
            plan: Arc::new(move |planner| planner.top_rows(&own, parts.clone(), &key).map(Some)),
        };
        let chosen = self.choose_method(walked, sorted, cells, selection.wanted)?;
        let (Some(lines), own) = (lines, selection.clone()) else { return Ok(chosen) };
        let merged = Unplanned {
            name: "merge the lines of fixed t or l, on which the angle goes one way",
            plan: Arc::new(move |planner| planner.merged_lines(&own, &lines, angles).map(Some)),
        };
        self.choose_method(chosen, merged, cells, selection.wanted)
    }

    fn top_rows(
        &self,
        selection: &Selection,
        mut parts: Vec<Part>,
        key: &Arc<Expr>,
    ) -> Result<Listing> {
        let Selection { form, direction, limit, wanted, .. } = selection;
        let mut requirements = Requirements::all(*direction);
        // With a limit, it was not asked whether some equations have a last solution.
        if !are_finite(&parts) {
            parts = self.regions(form, &requirements)?;
        }
        let is_endless = !are_finite(&parts);
        if is_endless {
            if !self.ends_below_a_bound(form.clone(), key)? {
                let why = ", and a bound on what it is sorted by would not end it, so it has no first triple";
                return Err(infinite(why, Remedy::BoundSide));
            }
            let (order, limit) = (RowOrder::By(Field::Z), Some(u64::MAX));
            requirements = Requirements { order, limit, wanted: *wanted, ..requirements };
            parts = self.regions(form, &requirements)?;
        }
        let (rows, test) = (rows_in(&parts), Test::new(&at_most(key, BigInt::ONE), form.multiples));
        // After its first rows, a pass gives no row, but tests its key against the worst that it holds.
        let (mut testing, mut sweeping) = (0.0, 0.0);
        for Part { region, .. } in &parts {
            testing += region.cost_of_testing(&test);
            sweeping += region.extent.lines * LINE_COST + region.test_cost();
        }
        let first_scan = self.listing(form, parts, &requirements)?;
        let scan = first_scan.estimate();
        let pass = scan.whole.min(sweeping) + testing;
        let is_self_limiting = is_endless
            || limit.is_some()
                && !direction.is_descending()
                && self.ends_below_a_bound(NormalForm::everything(form.multiples), key)?;
        let price = pass + SORT_COST * limit.map_or(rows, |limit| rows.min(limit as f64));
        let estimate = Estimate {
            price,
            whole: price,
            is_endless,
            is_firm: false,
            time_to_first_row: (!is_self_limiting).then(|| duration(pass)),
            visits_all_first: !is_self_limiting,
            tested_rows: scan.tested_rows,
        };
        let (selection, key) = (selection.clone(), Arc::clone(key));
        Ok(Listing::TopRows(TopRows { selection, key, first_scan, estimate }.into()))
    }

    /// Whether an upper bound on the key leaves only finitely many rows of a form.
    fn ends_below_a_bound(&self, form: NormalForm, key: &Expr) -> Result<bool> {
        let below = form.and([&at_most(key, BigInt::ONE << SOME_BOUND_BITS)], &self.clock)?;
        Ok(are_finite(&self.regions(&below, &Requirements::COUNT)?))
    }
}
