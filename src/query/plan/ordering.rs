//! The plan of rows in any order: straight from the access paths, or by keeping the best so far.
//!
//! **Invariant.** An answer with no end is planned only in an order that has a first row to find.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigInt;

use super::Estimate;
use super::counting::Sum;
use super::ending::infinite;
use super::listing::Listing;
use super::paths::Requirements;
use super::regions::{Part, Planner};
use crate::condition::angle::above_and_below;
use crate::condition::normal::NormalForm;
use crate::condition::tree::{Expr, Relation};
use crate::error::{Error, Result};
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::cost::RowOrder;
use crate::query::order::Order;
use crate::remedy::Remedy;

/// Stands for any bound, in asking whether a bound on a key would end a search.
const SOME_BOUND_BITS: u32 = 400;

/// The nanoseconds for planning a sort by an expression, and for each row that it holds.
const SORT_PLANNING_COST: f64 = 2e6;
const SORT_COST: f64 = 2000.0;

/// Which rows of a form are wanted, and in what order.
#[derive(Clone, Debug)]
pub struct Selection {
    pub form: NormalForm,
    pub order: Order,
    pub direction: Direction,
    /// No later rows will be read.
    pub limit: Option<u64>,
    /// The rows that will probably be read, which are at most the limit.
    pub wanted: Option<u64>,
}

#[derive(Clone, Debug)]
pub enum Ordered {
    Listed(Listing),
    /// The least keys are kept from a scan in the paper's order.
    TopRows(Box<TopRows>),
    /// The triples above an angle and those below it, each nearest first, are merged.
    Nearest {
        target: Degrees,
        direction: Direction,
        halves: Vec<Ordered>,
    },
}

#[derive(Clone, Debug)]
pub struct TopRows {
    pub selection: Selection,
    pub key: Arc<Expr>,
    /// The first scan. With no end it is in order of z, and only finds a bound on the key.
    pub first_scan: Listing,
    pub is_finite: bool,
    /// The time of the first pass, unless its first few rows will bound the rest of it.
    time_to_first_row: Option<Duration>,
}

impl Selection {
    /// What it asks of the access paths.
    pub fn requirements(&self) -> Requirements {
        let &Self { direction, limit, wanted, .. } = self;
        Requirements {
            order: RowOrder::By(self.order.field().unwrap_or(Field::Major)),
            direction,
            limit,
            wanted,
        }
    }
}

impl Ordered {
    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Listed(listing) => listing.estimate(),
            Self::Nearest { halves, .. } => halves.iter().map(Self::estimate).sum(),
            Self::TopRows(top) if top.time_to_first_row.is_none() => Estimate::default(),
            Self::TopRows(top) => Estimate {
                time_to_first_row: top.time_to_first_row,
                visits_all_first: true,
                ..top.first_scan.estimate()
            },
        }
    }
}

pub fn no_first_angle() -> Error {
    infinite(", and its angles come ever closer to each other, so none is first", Remedy::BoundSide)
}

impl Planner<'_> {
    pub fn plan_rows(&self, selection: &Selection) -> Result<Ordered> {
        self.ordered(selection, self.regions(&selection.form, &selection.requirements())?)
    }

    /// The same, given the form's regions.
    pub fn ordered(&self, selection: &Selection, parts: Vec<Part>) -> Result<Ordered> {
        match &selection.order {
            Order::Field(_) => {
                self.listing(&selection.form, parts, &selection.requirements()).map(Ordered::Listed)
            }
            Order::Expression(key) => Ok(Ordered::TopRows(self.top_rows(selection, key)?.into())),
            Order::Angle(_) | Order::NearAngle(_)
                if !parts.iter().all(|part| part.region.is_finite()) =>
            {
                Err(no_first_angle())
            }
            Order::Angle(angles) => self.by_angle(selection, parts, *angles),
            Order::NearAngle(target) => {
                let mut halves = Vec::new();
                for (side, angles) in above_and_below(target)
                    .into_iter()
                    .zip([Direction::Ascending, Direction::Descending])
                {
                    let form = selection.form.clone().and([&side], &self.clock)?;
                    halves.push(self.plan_rows(&Selection {
                        form,
                        order: Order::Angle(angles),
                        ..selection.clone()
                    })?);
                }
                Ok(Ordered::Nearest {
                    target: target.clone(),
                    direction: selection.direction,
                    halves,
                })
            }
        }
    }

    /// A walk meets every pair under the upper bounds, so a few large triples are sooner sorted.
    fn by_angle(
        &self,
        selection: &Selection,
        parts: Vec<Part>,
        angles: Direction,
    ) -> Result<Ordered> {
        let rows: f64 = parts.iter().map(|part| part.region.rows()).sum();
        let walks =
            parts.into_iter().map(|part| self.walk(part, angles, &selection.requirements()));
        let walked = Ordered::Listed(Listing::of_walks(walks.collect(), selection));
        if self.stored.is_none() && walked.estimate().price < SORT_PLANNING_COST {
            return Ok(walked);
        }
        let sorted = Ordered::TopRows(
            self.top_rows(selection, &Order::ratio_of_legs(angles).into())?.into(),
        );
        let held = selection.limit.map_or(rows, |limit| rows.min(limit as f64));
        let is_sooner_sorted = sorted.estimate().whole + held * SORT_COST < walked.estimate().price;
        Ok(if self.stored.is_some() || is_sooner_sorted { sorted } else { walked })
    }

    fn top_rows(&self, selection: &Selection, key: &Arc<Expr>) -> Result<TopRows> {
        let (form, direction) = (&selection.form, selection.direction);
        let at_most = |bound: BigInt| {
            Expr::compare(Expr::clone(key), Relation::AT_MOST, Expr::Number(bound.into()))
        };
        let ends_below = |form: NormalForm| -> Result<bool> {
            let below = form.and([&at_most(BigInt::ONE << SOME_BOUND_BITS)], &self.clock)?;
            Ok(self.whole_scan(&below, Direction::Ascending)?.is_some())
        };
        let (is_finite, first_scan) = match self.whole_scan(form, direction)? {
            Some(scan) => (true, scan),
            None if ends_below(form.clone())? => {
                let wanted = selection.wanted;
                let by_z = Requirements {
                    order: RowOrder::By(Field::Z),
                    direction,
                    limit: Some(u64::MAX),
                    wanted,
                };
                (false, self.listing(form, self.regions(form, &by_z)?, &by_z)?)
            }
            None => {
                let why = ", and a bound on what it is sorted by would not end it, so it has no first triple";
                return Err(infinite(why, Remedy::BoundSide));
            }
        };
        let is_self_limiting = !is_finite
            || selection.limit.is_some()
                && !direction.is_descending()
                && ends_below(NormalForm::everything(form.multiples))?;
        let mut time_to_first_row = None;
        if !is_self_limiting {
            // After its first rows, a pass only tests each key against the worst that it holds.
            let mut tested = form.clone();
            tested.residual.push(at_most(BigInt::ONE));
            let pass = self.whole_scan(&tested, direction)?;
            time_to_first_row = pass.map(|pass| Duration::from_nanos(pass.estimate().whole as u64));
        }
        Ok(TopRows {
            selection: selection.clone(),
            key: Arc::clone(key),
            first_scan,
            is_finite,
            time_to_first_row,
        })
    }

    /// A scan of all of a form in the paper's order, unless it may have no end.
    pub fn whole_scan(&self, form: &NormalForm, direction: Direction) -> Result<Option<Listing>> {
        let requirements = Requirements {
            order: RowOrder::By(Field::Major),
            direction,
            limit: None,
            wanted: None,
        };
        let parts = self.regions(form, &requirements)?;
        if !parts.iter().all(|part| part.region.is_finite()) {
            return Ok(None);
        }
        self.listing(form, parts, &requirements).map(Some)
    }

    /// The count of a form, unless it may be infinite.
    pub fn whole_count(&self, form: &NormalForm) -> Result<Option<Sum>> {
        let parts = self.regions(form, &Requirements::COUNT)?;
        if !parts.iter().all(|part| part.region.is_finite()) {
            return Ok(None);
        }
        self.sum(form, parts, &Requirements::COUNT).map(Some)
    }
}
