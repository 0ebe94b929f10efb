//! A plan as a tree, of which each node becomes an operator of the run.

use std::sync::Arc;

use num_bigint::{BigUint, Sign};

use super::choice::{Choice, Way};
use super::estimate::{Estimate, duration};
use super::planner::{Requirements, Selection};
use crate::condition::tree::Expr;
use crate::math::count::Counter;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::AccessPath;
use crate::query::order::Order;
use crate::query::region::filter::Filter;

/// How some rows are found, in order.
#[derive(Clone)]
pub enum Listing {
    Scan(ScanPlan),
    Merge(Merge),
    /// The least keys are kept from a scan in the paper's order.
    TopRows(Box<TopRows>),
    SortTies(Box<SortTies>),
    Choice(Arc<Choice<Listing>>),
}

/// One region, by one access path.
#[derive(Clone)]
pub struct ScanPlan {
    pub filter: Arc<Filter>,
    pub path: AccessPath,
    pub requirements: Requirements,
    /// The field that orders the answer, if the path gives another order.
    pub sort_after: Option<Field>,
    /// A value of that field which no row comes before. A merge need not wait for the sort until then.
    pub first_key: Option<BigUint>,
    pub estimate: Estimate,
}

/// Inputs that each give their rows in the order, so that a merge needs only their heads.
#[derive(Clone)]
pub struct Merge {
    pub inputs: Vec<Listing>,
    pub order: Order,
    pub direction: Direction,
    /// The nanoseconds for the merge itself.
    pub cost: f64,
}

#[derive(Clone)]
pub struct TopRows {
    pub selection: Selection,
    pub key: Arc<Expr>,
    /// If the rows may have no end, this is in order of z, and only finds a bound on the key.
    pub first_scan: Listing,
    pub estimate: Estimate,
}

/// An order with several keys: the rows come by the first, and its ties are sorted by the others.
#[derive(Clone)]
pub struct SortTies {
    pub selection: Selection,
    pub by_first_key: Listing,
}

/// How some rows are counted.
#[derive(Clone)]
pub enum Counting {
    Formula(Counter),
    /// With a limit, the visit may stop there.
    Visit {
        rows: Listing,
        limit: Option<u64>,
    },
    Sum(Vec<Term>),
    Choice(Arc<Choice<Counting>>),
}

#[derive(Clone)]
pub struct Term {
    pub sign: Sign,
    pub counting: Counting,
}

impl Listing {
    /// The merge of some inputs, unless there is just one.
    pub fn merging(mut merge: Merge) -> Self {
        match merge.inputs.len() {
            1 => merge.inputs.remove(0),
            _ => Self::Merge(merge),
        }
    }

    /// The way that it starts with.
    pub fn first_way(&self) -> &Self {
        match self {
            Self::Choice(choice) => choice.first.first_way(),
            _ => self,
        }
    }
}

impl Way for Listing {
    fn estimate(&self) -> Estimate {
        match self {
            Self::Scan(scan) => scan.estimate,
            Self::Merge(Merge { inputs, cost, .. }) => {
                let inputs: Estimate = inputs.iter().map(Self::estimate).sum();
                Estimate { price: inputs.price + cost, ..inputs }
            }
            Self::TopRows(top) => top.estimate,
            Self::SortTies(plan) => plan.by_first_key.estimate(),
            Self::Choice(choice) => choice.estimate(),
        }
    }

    fn of_choice(choice: Arc<Choice<Self>>) -> Self {
        Self::Choice(choice)
    }
}

impl Way for Counting {
    fn estimate(&self) -> Estimate {
        match self {
            Self::Formula(counter) => {
                let time = counter.estimate();
                let (price, time_to_first_row) = (time.as_nanos() as f64, Some(time));
                Estimate {
                    price,
                    whole: price,
                    is_firm: true,
                    time_to_first_row,
                    ..Estimate::default()
                }
            }
            // A merge is planned in the paper's order, as if it streamed, but a count shows nothing.
            Self::Visit { rows, limit: None } if matches!(rows.first_way(), Listing::Merge(_)) => {
                let estimate = rows.estimate();
                let time_to_first_row = Some(duration(estimate.price));
                Estimate { time_to_first_row, visits_all_first: true, ..estimate }
            }
            Self::Visit { rows, .. } => rows.estimate(),
            Self::Sum(terms) => terms.iter().map(|term| term.counting.estimate()).sum(),
            Self::Choice(choice) => choice.estimate(),
        }
    }

    fn of_choice(choice: Arc<Choice<Self>>) -> Self {
        Self::Choice(choice)
    }
}
