//! A query's conditions in normal form, and the bounds that they imply.

use std::sync::Arc;

use num_bigint::BigUint;
use num_prime::nt_funcs::nprimes;
use num_traits::ToPrimitive;

use super::block::Block;
use super::ranges::Ranges;
use crate::condition::clauses::Clause;
use crate::condition::test::Test;
use crate::math::arithmetic::gcd;
use crate::math::completeness::largest_major;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ordinal::splits;
use crate::math::span::Span;

/// A huge n implies a huge N. Past this many primes the implied bound is not worth computing.
const MOST_IMPLIED_PRIMES: u64 = 1000;

#[derive(Clone, Debug)]
pub struct Filter {
    pub ranges: Ranges,
    /// Apart from the rest, as it is the one field with no formula.
    pub minor: Span,
    /// What a query's conditions say beyond these.
    pub residual: Option<Arc<Residual>>,
}

/// The conditions that no range of a field says. At least one of its tests is there.
#[derive(Debug)]
pub struct Residual {
    /// The test before n is worked out, and the one after.
    pub early: Option<Test>,
    pub late: Option<Test>,
    /// Clauses of which each match lies in one, each with the ranges that it implies.
    pub cases: Vec<(Clause, Ranges)>,
}

impl Filter {
    /// The filter that every triple passes.
    pub fn open(multiples: bool) -> Self {
        let ranges = Ranges { each: Vec::new(), multiples };
        Self { ranges, minor: Span::ALL, residual: None }
    }

    /// Adds what the condition on n implies.
    pub fn follow_minor(&mut self, is_sorted_by_minor: bool) {
        if self.minor != Span::ALL || is_sorted_by_minor {
            self.narrow_minor_by_t();
        }
        // N has at least n splits, so at least log₂ n odd primes.
        let primes = (&self.minor.low - 1u32).bits().min(MOST_IMPLIED_PRIMES) as usize;
        if primes > 0 {
            let least_major = nprimes(primes + 1).into_iter().skip(1).map(BigUint::from).product();
            self.require(Field::Major, &Span::new(least_major, None));
        }
    }

    /// The part of the conditions that can be tested before n is known.
    pub fn early_test(&self) -> Option<&Test> {
        self.residual.as_ref()?.early.as_ref()
    }

    /// n counts odd numbers up to t's odd part, and among them every subset of its prime powers.
    fn narrow_minor_by_t(&mut self) {
        let t = self.span(Field::T);
        if let Some(t) = t.low.to_u64().filter(|_| t.is_single()) {
            self.minor.narrow(&(splits(t)..=(t >> t.trailing_zeros()).div_ceil(2)).into());
        }
    }

    /// The field that sorts the same way as `field`, and that the planner knows best.
    pub fn canonical(&self, field: Field) -> Field {
        match field {
            Field::S => Field::Major,
            Field::GnomonSide => Field::Z,
            Field::Inradius if !self.ranges.multiples => Field::Major,
            Field::T1 if !self.ranges.multiples => Field::L,
            Field::T2 if !self.ranges.multiples => Field::T,
            _ => field,
        }
    }

    pub fn require(&mut self, field: Field, span: &Span) {
        let canonical = self.canonical(field);
        let span = match (field, canonical) {
            (Field::Minor, _) => return self.minor.narrow(span),
            (Field::S, _) => span.divided_by(&2u32.into()),
            (Field::T1, Field::L) => span.roots(),
            (Field::T2, Field::T) => span.divided_by(&2u32.into()).roots(),
            _ => span.clone(),
        };
        let same = |known: &Field| *known == canonical && known.alternatives().len() == 1;
        match self.ranges.each.iter_mut().find(|(known, _)| same(known)) {
            Some((_, known)) => known.narrow(&span),
            None if span == Span::ALL => {}
            None => self.ranges.each.push((canonical, span)),
        }
    }

    /// This filter with one more condition.
    pub fn and(&self, field: Field, span: &Span) -> Self {
        let mut filter = self.clone();
        filter.require(field, span);
        filter
    }

    /// The condition on a field.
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

    /// A block that holds every match, unless the conditions plainly contradict each other.
    pub fn bounds(&self) -> Option<Block> {
        let majors = self.majors();
        let half_t2 = self.span(Field::T2).divided_by(&2u32.into());
        let spans = self.ranges.each.iter().map(|(_, span)| span);
        if spans.chain([&self.minor, &majors, &half_t2]).any(Span::is_empty) {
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
        // l² and 2t² are at most the legs' difference apart.
        if let Some(gap) = &self.span(Field::LegDifference).high {
            let [t2, t1] = [t.high.as_ref().map(|t| t * t * 2u32), l.high.as_ref().map(|l| l * l)];
            l.narrow(&Span::new(BigUint::ONE, t2.map(|t2| (t2 + gap).root())));
            t.narrow(&Span::new(BigUint::ONE, t1.map(|t1| ((t1 + gap) >> 1u8).root())));
        }
        let is_no_split =
            |block: &Block| block.is_point() && gcd(&block.t.low, &block.l.low) != BigUint::ONE;
        Block::new(t, l).filter(|block| !is_no_split(block) && self.ranges.scales(block).is_some())
    }

    /// Whether one primitive can have infinitely many multiples that match.
    pub fn is_open_in_k(&self) -> bool {
        let bounds_k = |(field, span): &(Field, Span)| field.degree() > 0 && span.high.is_some();
        self.ranges.multiples && !self.ranges.each.iter().any(bounds_k)
    }

    /// Whether multiples make this field take other values than the primitives' own.
    pub fn scales(&self, field: Field) -> bool {
        self.ranges.multiples && field.degree() > 0
    }
}
