//! The ways to list what passes a filter. Each is complete alone; they differ in cost and order.

mod factor;
mod sieve;
mod sweep;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::fmt;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use crate::error::Result;
use crate::math::factor::Factoriser;
use crate::math::field::Field;
use crate::math::form::Form;
use crate::math::row::Column;
use crate::math::span::Span;
use crate::query::region::block::Block;
use crate::query::region::filter::Filter;
use crate::store::catalogue::Catalogue;

#[derive(Clone, Debug)]
pub enum Way {
    /// The filter is empty.
    Nothing,
    /// Sieve a range of N.
    Sieve(Span),
    /// Factor each value of a field.
    Factor(Field, Span),
    /// Search a block in the order of a field.
    Walk(Block, Field),
    /// Read a range of the primary key or an index.
    Scan(Column, Span),
    /// Count a range of a form without listing it.
    Formula(Field, Form, RangeInclusive<u64>),
}

/// A primitive, and a run of k for which it passes every condition but the one on n.
#[derive(Clone, Debug)]
pub struct Hit {
    pub t: BigUint,
    pub l: BigUint,
    /// n, if the way came across it.
    pub minor: Option<BigUint>,
    pub scales: Span,
}

/// What a running way works with.
pub struct Workspace {
    pub filter: Filter,
    pub factoriser: Factoriser,
    pub hits: VecDeque<Hit>,
}

impl Workspace {
    /// Adds a hit for each run of k for which the split passes.
    fn offer(&mut self, t: BigUint, l: BigUint, minor: Option<BigUint>) {
        let point = Block::point(t, l);
        let mut next_k = Some(BigUint::ONE);
        while let Some(scales) = next_k.and_then(|k| self.filter.scales(&point, k)) {
            next_k = scales.high.as_ref().map(|high| high + 1u32);
            let (t, l) = (point.t.low.clone(), point.l.low.clone());
            self.hits.push_back(Hit { t, l, minor: minor.clone(), scales });
        }
    }
}

/// A way under way.
pub trait Search {
    /// Does a short piece of work, adding any hits. Returns whether there is more to do.
    fn step(&mut self, workspace: &mut Workspace) -> Result<bool>;
}

impl Way {
    /// The search, unless this way lists nothing.
    pub fn start<'a>(
        &self,
        workspace: &mut Workspace,
        catalogue: Option<&'a Catalogue>,
    ) -> Result<Option<Box<dyn Search + 'a>>> {
        Ok(Some(match (self, catalogue) {
            (Self::Sieve(majors), _) => Box::new(sieve::Sieving::new(majors)),
            (Self::Factor(field, values), _) => Box::new(factor::Factoring::new(*field, values)),
            (Self::Walk(bounds, order), _) => {
                Box::new(sweep::Walk::new(bounds, *order, workspace)?)
            }
            (Self::Scan(column, values), Some(catalogue)) => {
                Box::new(catalogue.scan(*column, values.words()))
            }
            _ => return Ok(None),
        }))
    }
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => write!(f, "no search"),
            Self::Sieve(majors) => write!(f, "formulas: sieve N = {majors}"),
            Self::Factor(field, values) => write!(f, "formulas: factor {field} = {values}"),
            Self::Walk(_, order) => {
                write!(f, "formulas: walk the (t, l) plane in order of {order}")
            }
            Self::Scan(Column::Major, majors) => {
                write!(f, "catalogue: read the primary key for N = {majors}")
            }
            Self::Scan(column, values) => {
                write!(f, "catalogue: read the index on {column} for {column} = {values}")
            }
            Self::Formula(field, _, values) => {
                let values = Span::from(values.clone());
                write!(f, "formulas: count {field} = {values} by Möbius inversion")
            }
        }
    }
}
