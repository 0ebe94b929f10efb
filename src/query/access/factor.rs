//! The path of the inverse formulas: one factorisation for each value of a field.

use num_bigint::BigUint;

use super::cost::{Cost, RowOrder};
use super::ramp::Ramp;
use super::search::{Context, Frontier, Search};
use super::unseen::Unseen;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::inverse::triples_with;
use crate::math::span::{Direction, Span};
use crate::math::triple::Triple;
use crate::parallel;
use crate::query::found::{Hit, Hits};
use crate::query::region::Region;
use crate::query::region::extent::{primitives_within, width};
use crate::query::region::filter::Filter;
use crate::query::sorting::sort_by;

/// Words in a piece of work, which takes a few milliseconds.
const PIECE: u64 = 1024;

/// The time to factor a number of this size.
pub fn factoring_cost(span: &Span) -> f64 {
    let bits = span.high.as_ref().unwrap_or(&span.low).bits() as f64;
    match bits <= 64.0 {
        true => 250.0 * ((bits - 20.0).max(0.0) / 7.3).exp2(),
        false => (5e4 * ((bits - 64.0) / 10.0).exp2()).min(5e9),
    }
}

pub fn cost(region: &Region, order: RowOrder, field: Field, values: &Span) -> Option<Cost> {
    if !field.has_inverse() {
        return None;
    }
    let primitives = primitives_within(field, values)?;
    // The share of values that need factoring, and the multiples found for each primitive.
    let (share, rows_each) = match field {
        _ if region.filter.grows_with_k(field) => (1.0, values.high.as_ref()?.bits() as f64),
        Field::Y | Field::Z => (0.25, 1.0),
        Field::X | Field::Perimeter | Field::Area => (0.5, 1.0),
        _ => (1.0, 1.0),
    };
    let each = factoring_cost(values);
    let listing = width(values) * share * (each + 500.0) + primitives * rows_each * 400.0;
    let rest = listing / 2.0 + region.test_cost();
    let wasted = region.share_before_first_match(field);
    Some(Cost {
        start: each + rest * wasted,
        rest,
        in_order: order.is_given_by_steps(field, values),
    })
}

/// Gives the triples of each value in turn, each value's in the paper's order.
pub struct Factoring {
    filter: Filter,
    field: Field,
    values: Span,
    pub unseen: Unseen,
    ramp: Ramp,
}

impl Factoring {
    pub fn new(filter: &Filter, field: Field, values: &Span, direction: Direction) -> Self {
        let (values, unseen) = (values.clone(), Unseen::new(values.clone(), direction));
        Self { filter: filter.clone(), field, values, unseen, ramp: Ramp::new(1, PIECE) }
    }

    fn hits(&self, piece: Span, clock: &Clock) -> Result<Hits> {
        let (mut hits, mut value) = (Vec::new(), piece.low.clone());
        while piece.reaches(&value) {
            self.add_hits(&value, clock, &mut hits)?;
            value += 1u32;
        }
        Ok(Hits::new(hits))
    }

    fn add_hits(&self, value: &BigUint, clock: &Clock, hits: &mut Vec<Hit<BigUint>>) -> Result<()> {
        let (field, ranges) = (self.field, &self.filter.ranges);
        let is_scaled = self.filter.grows_with_k(field);
        let elements = field.sides().iter().filter_map(|side| side.element());
        let mut triples = Vec::new();
        for (_, found) in triples_with(elements, value, is_scaled, clock)? {
            // A leg with this value may be the other one of the two.
            if field.sides().len() == 1 || field.scaled_at(&found.t, &found.l, &found.k) == *value {
                triples.push((found.major(), found));
            }
        }
        sort_by(&mut triples, clock, &|(a, p), (b, q)| (a, &p.t, &p.k).cmp(&(b, &q.t, &q.k)))?;

        for (rank, (_, Triple { t, l, k })) in (1u64..).zip(triples) {
            let minor = BigUint::from(if field == Field::Major { rank } else { 0 });
            if !is_scaled {
                hits.extend(ranges.run_at(&t, &l).map(|run| Hit::new(t, l, minor, run)));
            } else if ranges.hold(&t, &l, &k) {
                hits.push(Hit::new(t, l, minor, Span::only(k)));
            }
        }
        Ok(())
    }
}

impl Search for Factoring {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        // A larger number uses every core by itself, and spends the time allowed.
        let is_alone = self.unseen.front().bits() >= 64 || self.values.is_single();
        let mut rest = self.unseen.clone();
        if is_alone {
            if let Some(value) = rest.take(&BigUint::ONE) {
                let hits = self.hits(value, &context.clock)?;
                context.hits.push_back(hits);
            }
        } else {
            let pieces = self.ramp.round().filter_map(|size| rest.take(&size.into())).collect();
            let work = |piece| self.hits(piece, &context.clock);
            for hits in parallel::map_on(&context.clock, pieces, work) {
                context.hits.push_back(hits?);
            }
        }
        self.unseen = rest;
        Ok(!self.unseen.is_empty())
    }

    fn frontier(&self) -> Frontier {
        vec![(self.field, self.unseen.front().clone())]
    }
}
