//! A region: one cell as an access path sees it, with a block that holds it and its rough size.
//!
//! **Invariant.** A region's filter passes exactly the triples of its cell that meet the residual
//! predicates. Its block and its ranges hold them all. Every other figure is an estimate, and
//! sways only the choice of a path.

pub mod extent;
pub mod filter;
pub mod row_tests;
pub mod wedge;

use std::sync::Arc;

use self::extent::{Extent, width};
use self::filter::Filter;
use self::wedge::Wedge;
use crate::clock::Clock;
use crate::condition::normal::cell::Cell;
use crate::condition::predicate::Test;
use crate::error::Result;
use crate::math::block::Block;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};

/// The nanoseconds that a small n takes.
const RANK_COST: f64 = 100.0;

/// A [survey](extent) cuts a region's block in two this many times for each bit of the largest N. The
/// most cuts take about a millisecond on short numbers.
const CUTS_PER_BIT: usize = 25;
pub const MOST_CUTS: usize = 1500;

/// A cut takes time as the square of its numbers' length. So for each doubling of this many bits, a
/// survey makes a quarter as many.
const SHORT_BITS: u64 = 1024;

/// Up to an N of this many bits, sieving takes less than a survey.
const FEW_BITS: usize = 11;

#[derive(Clone, Debug)]
pub struct Region {
    pub filter: Filter,
    /// A block that holds every match.
    pub block: Block,
    pub extent: Extent,
    /// The end that the answer starts at.
    pub direction: Direction,
    /// The cuts that it was surveyed with.
    pub cuts: usize,
    /// The slopes that it allows, if its cell says, and their share of the rows of the extent.
    pub wedge: Option<Arc<Wedge>>,
    pub wedge_share: f64,
}

impl Region {
    /// The filter's region, measured with this many cuts, unless it proves empty.
    pub fn survey(filter: Filter, cuts: usize, clock: &Clock) -> Result<Option<Self>> {
        let majors = filter.majors();
        let Some(block) = filter.block_given(&majors) else { return Ok(None) };
        let Some(extent) = Extent::survey(&filter, majors, &block, cuts, clock)? else {
            return Ok(None);
        };
        Ok(Some(Self {
            filter,
            block,
            extent,
            direction: Direction::Ascending,
            cuts,
            wedge: None,
            wedge_share: 1.0,
        }))
    }

    /// The cuts that a survey of the filter repays. To prove that a catalogue holds the whole region,
    /// `least` asks for more.
    pub fn cuts_for(filter: &Filter, least: usize) -> usize {
        // One factorisation of a machine word costs less than a survey.
        let is_one_word = |(field, span): &(Field, Span)| {
            span.is_single() && span.low.bits() <= 64 && field.has_inverse()
        };
        if filter.ranges.each.iter().any(is_one_word) {
            return 0;
        }
        let cuts = least.max(match filter.majors().high.map(|major| major.bits() as usize) {
            Some(..=FEW_BITS) => 0,
            bits => MOST_CUTS.min(CUTS_PER_BIT * bits.unwrap_or(FEW_BITS)),
        });
        cuts / filter.ranges.longest_end().div_ceil(SHORT_BITS).max(1).pow(2) as usize
    }

    /// The region narrowed to its cell's wedge, if that has one, unless it proves empty.
    pub fn within_wedge(self, cell: &Cell, clock: &Clock) -> Result<Option<Self>> {
        let Some(mut wedge) = Wedge::of(cell, &self.block, clock)? else { return Ok(Some(self)) };
        if wedge.is_empty() {
            return Ok(None);
        }
        let mut region = self;
        // Another survey pays where the wedge ends a side, or takes most of it, as it may of a line.
        let sides = wedge.t_and_l_within(&region.block);
        let is_cut = |((_, allowed), side): (&(Field, Span), &Span)| {
            let mut part = side.clone();
            part.narrow(allowed);
            width(&part) < width(side) / 2.0 || part.high.is_some() && side.high.is_none()
        };
        if sides.iter().zip([&region.block.t, &region.block.l]).any(is_cut) {
            for (field, span) in sides {
                region.filter.require(field, &span);
            }
            let Some(narrowed) = Self::survey(region.filter, region.cuts, clock)? else {
                return Ok(None);
            };
            region = narrowed;
            // A wedge's precision depends on its block.
            wedge = Wedge::of(cell, &region.block, clock)?.unwrap_or(wedge);
        }
        let wedge_share = wedge.share(&region.filter, &region.block);
        Ok(Some(Self { wedge: Some(wedge.into()), wedge_share, ..region }))
    }

    /// The part of it in which a field has these values, unless that proves empty. It serves only for
    /// estimates, as its wedge is no more precise than this one's.
    pub fn within(&self, field: Field, values: &Span, clock: &Clock) -> Result<Option<Self>> {
        let mut filter = self.filter.and(field, values);
        if let Some(wedge) = &self.wedge
            && let Some(block) = filter.block().filter(|block| !block.is_bounded())
        {
            wedge
                .t_and_l_within(&block)
                .iter()
                .for_each(|(side, span)| filter.require(*side, span));
        }
        let (wedge, wedge_share) = (self.wedge.clone(), self.wedge_share);
        Ok(Self::survey(filter, self.cuts, clock)?.map(|part| Self { wedge, wedge_share, ..part }))
    }

    /// About how many of its rows lie in its wedge.
    pub fn rows(&self) -> f64 {
        self.extent.rows * self.wedge_share
    }

    pub fn is_finite(&self) -> bool {
        self.block.is_bounded() && !self.filter.is_open_in_k()
    }

    /// A range that holds a field for every match: the filter's, as far as the survey narrowed it.
    pub fn range(&self, field: Field) -> &Span {
        self.extent.range(field).unwrap_or_else(|| self.filter.span(field))
    }

    /// The same, within what the block allows too, unless that is nothing.
    pub fn values(&self, field: Field) -> Option<Span> {
        let mut values = self.filter.values_in(&self.block, field)?;
        values.narrow(self.range(field));
        Some(values)
    }

    /// Where the survey moved a field's first value, the first match may still be this share of the
    /// way on.
    pub fn share_before_first_match(&self, field: Field) -> f64 {
        let (given, found) = (self.filter.span(field), self.range(field));
        match self.direction {
            Direction::Descending if given.high == found.high => 0.0,
            Direction::Descending => 0.1,
            Direction::Ascending => {
                (0.1 * found.low.minus(&given.low).rough() / width(found)).min(1.0)
            }
        }
    }

    /// About how many rows are put to a test: the multiples, or only their primitives.
    pub fn tested_rows(&self) -> f64 {
        match &self.filter.tests {
            None => 0.0,
            Some(tests) if tests.per_multiple.is_some() => self.extent.rows,
            Some(_) => self.extent.primitives,
        }
    }

    /// About the nanoseconds that the tests take for the whole region, on all cores.
    pub fn test_cost(&self) -> f64 {
        let Some(tests) = &self.filter.tests else { return 0.0 };
        let [before, after, per_multiple] =
            [&tests.before_minor, &tests.after_minor, &tests.per_multiple]
                .map(|test| test.as_ref().map_or(0.0, |test| self.cost_for_a_row(test)));
        let ranking = if tests.needs_minor { RANK_COST } else { 0.0 };
        (self.extent.primitives * (before + ranking + after) + self.extent.rows * per_multiple)
            / 2.0
    }

    /// The same for one more test of each row.
    pub fn cost_of_testing(&self, test: &Test) -> f64 {
        self.rows() * self.cost_for_a_row(test) / 2.0
    }

    fn cost_for_a_row(&self, test: &Test) -> f64 {
        let side = self.extent.majors().words().end().isqrt();
        let [t, l] = [&self.block.t, &self.block.l].map(|span| {
            let (least, most) = span.words().into_inner();
            side.max(least).min(most)
        });
        test.cost([t, l, 1, 1]) + 0.5
    }
}
