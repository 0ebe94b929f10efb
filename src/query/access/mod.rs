//! The access paths, each of which finds the hits that pass a filter's ranges.
//!
//! | path | suits |
//! |---|---|
//! | [`sieve`] | a dense region in the paper's order |
//! | [`sweep`] | any region, in any order, unless it is thin and far out |
//! | [`factor`] | a few values of one field, of any size |
//! | [`solve`] | a few equations, such as values of the legs' difference |
//! | [`angle`] | a thin range of angles, or an order by angle |
//! | [`scan`] | stored rows only |
//!
//! **Invariant.** Each path is complete by itself. They differ only in cost and order.

pub mod angle;
pub mod cost;
mod factor;
mod keyed;
pub mod ramp;
mod scan;
pub mod search;
mod sieve;
pub mod solve;
mod sweep;
#[cfg(test)]
mod tests;
mod unseen;

use std::fmt;
use std::sync::Arc;

use self::angle::AngleWalk;
use self::cost::{Cost, RowOrder};
use self::search::{Context, Search};
use self::solve::Equations;
pub use self::sweep::LINE_COST;
use super::region::Region;
use super::region::filter::Filter;
use super::region::wedge::Wedge;
use crate::error::{ErrorKind, Result};
use crate::math::field::Field;
use crate::math::row::Column;
use crate::math::span::{Direction, Span};
use crate::store::catalogue::Snapshot;

/// No sieve or sweep starts in fewer nanoseconds. So a path that ends sooner is taken without costing
/// those, which matters to a join that plans a search for each of its rows.
const NEGLIGIBLE_COST: f64 = 5e3;

#[derive(Clone, Debug)]
pub enum AccessPath {
    /// Sieve a range of N.
    Sieve(Span),
    /// Sweep the plane in the order of a field.
    Sweep(Field),
    /// Factor each value of a field.
    Factor(Field, Span),
    /// Merge the families of solutions, in the order of a field.
    Solve(Arc<Equations>, Field),
    /// Walk the Stern–Brocot tree in order of angle.
    WalkByAngle(AngleWalk),
    /// Search a wedge of that tree in the order of a field.
    WalkBySize(Arc<Wedge>, Field),
    /// Read a range of the primary key or an index.
    Scan(Column, Span),
}

#[derive(Clone, Debug)]
pub struct CostedPath {
    pub path: AccessPath,
    pub cost: Cost,
}

impl CostedPath {
    /// The sweep, which serves wherever no other path does.
    pub fn sweep(region: &Region, order: RowOrder) -> Self {
        let by = order.field_to_follow().unwrap_or(Field::Major);
        let cost =
            Cost { in_order: order != RowOrder::By(Field::Minor), ..sweep::cost(region, by) };
        Self { path: AccessPath::Sweep(by), cost }
    }

    /// The paths worth comparing, to list a bounded region from the formulas.
    pub fn formulas(region: &Region, order: RowOrder) -> Vec<Self> {
        let is_negligible =
            |Self { cost, .. }: &Self| cost.in_order && cost.start + cost.rest < NEGLIGIBLE_COST;
        let mut factorings = Vec::new();
        for costed in Self::factorings(region, order) {
            if is_negligible(&costed) {
                return vec![costed];
            }
            factorings.push(costed);
        }
        Self::sweep_and_sieve(region, order).chain(factorings).collect()
    }

    /// The sweep, the sieve, and the factoring of each field with a range.
    pub fn each_formula(region: &Region, order: RowOrder) -> Vec<Self> {
        Self::sweep_and_sieve(region, order).chain(Self::factorings(region, order)).collect()
    }

    fn sweep_and_sieve(region: &Region, order: RowOrder) -> impl Iterator<Item = Self> {
        let sieve = |cost| Self { path: AccessPath::Sieve(region.extent.majors().clone()), cost };
        [Self::sweep(region, order)].into_iter().chain(sieve::cost(region, order).map(sieve))
    }

    fn factorings(region: &Region, order: RowOrder) -> impl Iterator<Item = Self> {
        spans(region).filter_map(move |(field, values)| {
            let cost = factor::cost(region, order, field, &values)?;
            Some(Self { path: AccessPath::Factor(field, values), cost })
        })
    }

    pub fn solve(region: &Region, order: RowOrder, equations: &Arc<Equations>) -> Option<Self> {
        let (by, cost) = equations.cost(region, order)?;
        Some(Self { path: AccessPath::Solve(Arc::clone(equations), by), cost })
    }

    /// The walk through a bounded region with its angles going one way.
    pub fn walk(region: &Region, angles: Direction) -> Self {
        let wedge = region.wedge.clone().unwrap_or_else(|| Wedge::whole(&region.block).into());
        let walk = AngleWalk { wedge, block: region.block.clone(), angles };
        Self { path: AccessPath::WalkByAngle(walk), cost: angle::cost_by_angle(region) }
    }

    /// Every path to read a bounded region from the catalogue.
    pub fn scans(region: &Region, order: RowOrder, snapshot: Snapshot) -> Vec<Self> {
        let spans = spans(region).chain([(Field::Minor, region.filter.minor.clone())]);
        let scans =
            spans.filter_map(|(field, span)| scan::cost(region, order, field, span, snapshot));
        scans
            .map(|(column, values, cost)| Self { path: AccessPath::Scan(column, values), cost })
            .collect()
    }
}

/// The range of each field that the filter names, and lastly that of N.
fn spans(region: &Region) -> impl Iterator<Item = (Field, Span)> {
    let named = region.filter.ranges.fields().filter(|field| *field != Field::Major);
    named.chain([Field::Major]).map(|field| (field, region.range(field).clone()))
}

impl AccessPath {
    /// The field by which its hits come, if that is known.
    pub fn order(&self) -> Option<Field> {
        match self {
            Self::Sieve(_) => Some(Field::Major),
            Self::Sweep(order) | Self::Solve(_, order) | Self::WalkBySize(_, order) => Some(*order),
            Self::Factor(field, _) => Some(*field),
            Self::Scan(..) | Self::WalkByAngle(_) => None,
        }
    }

    /// Whether it works on each value in a range, whatever it finds there.
    pub fn takes_every_value(&self) -> bool {
        matches!(self, Self::Sieve(_) | Self::Factor(..))
    }

    /// About how many rows it puts to a test. The sweep's include the pairs that are no splits.
    pub fn tested_rows(&self, region: &Region) -> f64 {
        match self {
            Self::Sweep(_) => 1.2 * region.tested_rows(),
            Self::Solve(..) => 0.0,
            Self::WalkByAngle(_) | Self::WalkBySize(..) => {
                region.tested_rows() * region.wedge_share
            }
            _ => region.tested_rows(),
        }
    }

    pub fn start<'a>(
        &self,
        filter: &Filter,
        snapshot: Option<Snapshot<'a>>,
        context: &Context,
    ) -> Result<Box<dyn Search + 'a>> {
        let direction = context.direction;
        Ok(match self {
            Self::Sieve(majors) => Box::new(sieve::Sieving::new(filter, majors, direction)),
            Self::Sweep(order) => Box::new(sweep::Sweep::new(filter, *order, context)?),
            Self::Factor(field, values) => {
                Box::new(factor::Factoring::new(filter, *field, values, direction))
            }
            Self::Solve(equations, order) => Box::new(solve::Merge::new(filter, equations, *order)),
            Self::WalkByAngle(walk) => angle::start_by_angle(walk, filter, context)?,
            Self::WalkBySize(wedge, order) => {
                Box::new(angle::BySize::new(filter, wedge, *order, &context.clock)?)
            }
            Self::Scan(column, values) => {
                let snapshot =
                    snapshot.ok_or_else(|| ErrorKind::Missing.because("the catalogue is gone"))?;
                Box::new(scan::Scanning::new(filter, snapshot.scan(*column, values.words())))
            }
        })
    }
}

impl fmt::Display for AccessPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sieve(majors) => write!(f, "formulas: sieve N = {majors}"),
            Self::Sweep(order) => write!(f, "formulas: sweep the (t, l) plane in order of {order}"),
            Self::Factor(field, values) => write!(f, "formulas: factor {field} = {values}"),
            Self::Solve(equations, _) => write!(f, "formulas: solve {equations}"),
            Self::WalkByAngle(_) => {
                write!(f, "formulas: walk the Stern–Brocot tree in order of angle")
            }
            Self::WalkBySize(_, order) => {
                write!(f, "formulas: search the Stern–Brocot tree in order of {order}")
            }
            Self::Scan(Column::Major, majors) => {
                write!(f, "catalogue: read the primary key for N = {majors}")
            }
            Self::Scan(column, values) => {
                write!(f, "catalogue: read the index on {column} for {column} = {values}")
            }
        }
    }
}
