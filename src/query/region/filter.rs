//! A cell in the form that is run: ranges for an access path to follow, and tests for the rest.
//!
//! **Invariant.** A row passes the ranges, the range of n and the tests just if it is a match.

use std::sync::Arc;

use num_bigint::BigUint;
use num_prime::nt_funcs::nprimes;
use num_traits::ToPrimitive;

use super::row_tests::{MinorRange, RowTests};
use crate::clock::Clock;
use crate::condition::normal::bounds::Bounds;
use crate::condition::normal::cell::Cell;
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::math::arithmetic::gcd;
use crate::math::block::Block;
use crate::math::completeness::largest_major;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ordinal::splits;
use crate::math::ranges::Ranges;
use crate::math::side::Side;
use crate::math::span::Span;

/// A huge n implies a huge N. Past this many primes the implied bound is not worth computing.
const MOST_IMPLIED_PRIMES: u64 = 1000;

#[derive(Clone, Debug)]
pub struct Filter {
    pub ranges: Ranges,
    /// Apart from the rest, as it is the one field with no formula.
    pub minor: Span,
    pub tests: Option<Arc<RowTests>>,
}

impl Filter {
    /// The filter of a cell and the residual predicates, unless the cell proves empty. It has any
    /// further range that helps a search in the order of a field.
    pub fn new(
        cell: &Cell,
        residual: &[Expr],
        order: Option<Field>,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let ranges = Ranges { each: Vec::new(), side: cell.side(), multiples: cell.multiples };
        let (mut filter, mut leftover) =
            (Self { ranges, minor: Span::ALL, tests: None }, Vec::new());
        for constraint in cell.constraints() {
            if let Some((field, span)) = constraint.field_span() {
                filter.require(field, &span);
            }
            if !constraint.is_range() {
                leftover.push(constraint.to_expr(cell.multiples));
            }
        }
        let leg = order.filter(|field| matches!(field, Field::ShortLeg | Field::LongLeg));
        if (cell.has_polynomials() || leg.is_some()) && !cell.has_few_triples() {
            let Some(bounds) = Bounds::for_a_search(cell, clock)? else { return Ok(None) };
            if cell.has_polynomials() {
                bounds.field_ranges().iter().for_each(|(field, span)| filter.require(*field, span));
            }
            // On one side of x = y this leg is x or y, and a search by it starts at that one's range.
            if let Some((leg, side)) = leg.zip(bounds.side()) {
                filter.require(leg, &filter.span(side.resolve(leg)).clone());
            }
        }

        let mut minor_range = MinorRange::Absent;
        if filter.minor != Span::ALL {
            minor_range = MinorRange::Present;
            filter.narrow_minor_by_t();
            filter.narrow_major_by_minor();
        }
        if order == Some(Field::Minor) {
            filter.narrow_minor_by_t();
        }
        let predicates: Vec<_> = leftover.iter().chain(residual).collect();
        filter.tests = RowTests::new(&predicates, minor_range, cell.multiples).map(Arc::new);
        Ok(Some(filter))
    }

    /// The ranges, if they say it all.
    pub fn as_ranges(&self) -> Option<&Ranges> {
        (self.tests.is_none() && self.minor == Span::ALL).then_some(&self.ranges)
    }

    pub fn needs_minor(&self) -> bool {
        self.minor != Span::ALL || self.tests.as_ref().is_some_and(|tests| tests.needs_minor)
    }

    /// N has at least n splits, so at least log₂ n odd primes.
    fn narrow_major_by_minor(&mut self) {
        let primes = (&self.minor.low - 1u32).bits().min(MOST_IMPLIED_PRIMES) as usize;
        if primes > 0 {
            let least_major = nprimes(primes + 1).into_iter().skip(1).map(BigUint::from).product();
            self.require(Field::Major, &Span::new(least_major, None));
        }
    }

    /// n counts odd numbers up to t's odd part, and among them every subset of its prime powers.
    fn narrow_minor_by_t(&mut self) {
        let t = self.span(Field::T);
        if let Some(t) = t.low.to_u64().filter(|_| t.is_single()) {
            self.minor.narrow(&(splits(t)..=(t >> t.trailing_zeros()).div_ceil(2)).into());
            self.narrow_major_by_minor();
        }
    }

    /// Narrows the range of a field that constraints call by name.
    pub fn require(&mut self, field: Field, span: &Span) {
        if field == Field::Minor {
            return self.minor.narrow(span);
        }
        match self.ranges.each.iter_mut().find(|(known, _)| *known == field) {
            Some((_, known)) => known.narrow(span),
            None if *span == Span::ALL => {}
            None => self.ranges.each.push((field, span.clone())),
        }
    }

    /// This filter with one more range.
    pub fn and(&self, field: Field, span: &Span) -> Self {
        let mut filter = self.clone();
        filter.require(field, span);
        filter
    }

    /// The range of a field.
    pub fn span(&self, field: Field) -> &Span {
        static ALL: Span = Span::ALL;
        self.ranges.each.iter().find(|(known, _)| *known == field).map_or(&ALL, |(_, span)| span)
    }

    /// A range that holds the N of every match.
    pub fn majors(&self) -> Span {
        let mut majors = self.span(Field::Major).clone();
        for (field, span) in &self.ranges.each {
            let largest = |side: &Field| largest_major(side.element()?, span.high.as_ref()?);
            if let Some(Some(largest)) = field.sides().iter().map(largest).max() {
                majors.narrow(&Span::up_to(largest));
            }
        }
        majors
    }

    /// A block that holds every match, unless the ranges plainly contradict each other.
    pub fn block(&self) -> Option<Block> {
        self.block_given(&self.majors())
    }

    /// The same, for a caller that already has [`Self::majors`].
    pub fn block_given(&self, majors: &Span) -> Option<Block> {
        let half_t2 = self.span(Field::T2).divided_by(&2u32.into());
        let spans = self.ranges.each.iter().map(|(_, span)| span);
        if spans.chain([&self.minor, majors, &half_t2]).any(Span::is_empty) {
            return None;
        }
        let side = |field, squared: Span| {
            let mut side = self.span(field).clone();
            side.narrow(&Span::new(BigUint::ONE, majors.high.clone()));
            side.narrow(&Span::new(BigUint::ONE, squared.roots().high));
            side
        };
        let mut t = side(Field::T, half_t2);
        let mut l = side(Field::L, self.span(Field::T1).clone());
        // l² − 2t² is at most the legs' difference, and is negative where y is the longer leg.
        let lead = |ahead: Side| match self.ranges.side {
            Some(side) if side != ahead => Some(BigUint::ZERO),
            _ => self.span(Field::LegDifference).high.clone(),
        };
        let most_l =
            t.high.as_ref().zip(lead(Side::XLonger)).map(|(t, lead)| (t * t * 2u32 + lead).root());
        let most_t = l
            .high
            .as_ref()
            .zip(lead(Side::YLonger))
            .map(|(l, lead)| ((l * l + lead) >> 1u8).root());
        l.narrow(&Span::new(BigUint::ONE, most_l));
        t.narrow(&Span::new(BigUint::ONE, most_t));
        let is_no_split =
            |block: &Block| block.is_point() && gcd(&block.t.low, &block.l.low) != BigUint::ONE;
        Block::new(t, l).filter(|block| !is_no_split(block) && self.ranges.scales(block).is_some())
    }

    /// A range that holds a field for every match in a block, unless there is plainly none.
    pub fn values_in(&self, block: &Block, field: Field) -> Option<Span> {
        if !self.grows_with_k(field) {
            return Some(Span::new(block.least(field), block.greatest(field)));
        }
        Some(block.values(field, &self.ranges.scales(block)?))
    }

    /// The most that each field of a matching primitive can be, for the fields that never fall.
    pub fn upper_bounds(&self, block: &Block) -> Vec<(Field, BigUint)> {
        let least_k = Span::only(self.span(Field::K).low.clone());
        let sides = [(Field::T, block.t.clone()), (Field::L, block.l.clone())];
        let ranges = self.ranges.on_primitives(&least_k).each.into_iter();
        let others = ranges
            .filter(|(field, _)| field.depends_on_t_and_l() && *field != Field::LegDifference);
        others.chain(sides).filter_map(|(field, span)| Some((field, span.high?))).collect()
    }

    /// Whether one primitive can have infinitely many multiples that match.
    pub fn is_open_in_k(&self) -> bool {
        let bounds_k = |(field, span): &(Field, Span)| field.degree() > 0 && span.high.is_some();
        self.ranges.multiples && !self.ranges.each.iter().any(bounds_k)
    }

    /// Whether multiples make this field take other values than the primitives' own.
    pub fn grows_with_k(&self, field: Field) -> bool {
        self.ranges.multiples && field.degree() > 0
    }
}
