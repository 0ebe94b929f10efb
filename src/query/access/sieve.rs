//! The path of the sieve: every split of a range of N, each with its n, put to the test.

use std::ops::RangeInclusive;

use super::cost::{Cost, RowOrder};
use super::factor::Factoring;
use super::ramp::Ramp;
use super::search::{Context, Frontier, Search};
use super::unseen::Unseen;
use crate::error::Result;
use crate::math::block::Block;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ranges::{OnAnyInt, Ranges};
use crate::math::span::{Direction, Span};
use crate::math::split_sieve::{LARGEST_MAJOR, Split, SplitSieve};
use crate::parallel;
use crate::query::found::{Hit, Hits};
use crate::query::region::Region;
use crate::query::region::extent::{primitives_within, rough};
use crate::query::region::filter::Filter;

/// N in a piece of work: one segment of the sieve, and 2 to 4 MB of hits.
const PIECE: u64 = 8192;

pub fn cost(region: &Region, order: RowOrder) -> Option<Cost> {
    let majors = region.extent.majors();
    let primes = rough(majors.high.as_ref()).min(LARGEST_MAJOR as f64).sqrt();
    let each = if region.filter.ranges.multiples { 25.0 } else { 15.0 };
    let rest = primitives_within(Field::Major, majors)? * each + region.test_cost();
    let start = 5e3 + primes * 10.0 + rest * region.share_before_first_match(Field::Major);
    let in_order = order.is_given_by_steps(Field::Major, majors);
    (*majors.words().start() <= LARGEST_MAJOR).then_some(Cost { start, rest, in_order })
}

/// The hits among some splits, of which none has an N past `last_major`.
pub fn sift(filter: &Filter, last_major: u64, splits: impl Iterator<Item = Split>) -> Hits {
    struct Sifting<S>(S, RangeInclusive<u64>);

    impl<S: Iterator<Item = Split>> OnAnyInt for Sifting<S> {
        type Output = Hits;

        fn run<I: Int>(self, ranges: Ranges<I>, _: Block<I>) -> Hits {
            let (Self(splits, minors), mut hits) = (self, Vec::new());
            for split in splits {
                if minors.contains(&split.minor) {
                    let (t, l) = (I::from(split.t), I::from(split.l));
                    if let Some(run) = ranges.run_at(&t, &l) {
                        hits.push(Hit::new(t, l, split.minor.into(), run));
                    }
                }
            }
            Hits::new(hits)
        }
    }

    let side = Span::from(1..=last_major | 1);
    let work = Sifting(splits, filter.minor.words());
    filter.ranges.on_narrowest(&Block { t: side.clone(), l: side }, work)
}

/// Sieves a range of N as far as sieving pays, and factors each N after that.
pub struct Sieving {
    filter: Filter,
    majors: Unseen,
    ramp: Ramp,
    /// One for each thread, which keeps its primes from piece to piece.
    sieves: Vec<SplitSieve>,
    beyond: Factoring,
}

impl Sieving {
    pub fn new(filter: &Filter, majors: &Span, direction: Direction) -> Self {
        let beyond =
            Span::new(majors.low.clone().max((LARGEST_MAJOR + 1).into()), majors.high.clone());
        let (first, last) = majors.words().into_inner();
        // The range of N already keeps to any condition on it.
        let mut others = filter.clone();
        others.ranges.each.retain(|(field, span)| *field != Field::Major || !span.holds(majors));
        Self {
            filter: others,
            majors: Unseen::new((first..=last.min(LARGEST_MAJOR)).into(), direction),
            ramp: Ramp::new(32, PIECE),
            sieves: Vec::new(),
            beyond: Factoring::new(filter, Field::Major, &beyond, direction),
        }
    }

    fn is_beyond(&self) -> bool {
        self.majors.is_empty()
            || self.majors.direction.is_descending() && !self.beyond.unseen.is_empty()
    }
}

impl Search for Sieving {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        if self.is_beyond() {
            return Ok(self.beyond.step(context)? || !self.majors.is_empty());
        }
        let pieces = self.ramp.round().filter_map(|size| self.majors.take(&size.into()));
        let pieces: Vec<_> = pieces.map(|piece| piece.words()).collect();
        self.sieves.resize(
            self.sieves.len().max(pieces.len().min(parallel::cores())),
            SplitSieve::new(1..=1),
        );
        context.hits.extend(parallel::map_with(&mut self.sieves, pieces, |sieve, piece| {
            sift(&self.filter, *piece.end(), sieve.restarted(piece))
        }));
        Ok(true)
    }

    fn frontier(&self) -> Frontier {
        match self.is_beyond() {
            true => self.beyond.frontier(),
            false => vec![(Field::Major, self.majors.front().clone())],
        }
    }
}
