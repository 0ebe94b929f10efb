//! The way of the Pell equation l² − 2t² = ±D, for the legs' difference D.
//!
//! The solutions fall into a few families, in each of which (t, l) is followed by (t + l, 2t + l).
//! Every field grows along a family or stays, so a heap merges them in any order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;

use super::factor::factoring_cost;
use super::search::{Context, Cost, Ramp, Search};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::factor::Factoriser;
use crate::math::field::Field;
use crate::math::inverse::{Element, triples_with};
use crate::math::span::Span;
use crate::math::triple::Triple;
use crate::query::found::{Hit, Hits};
use crate::query::region::Region;
use crate::query::region::block::Block;
use crate::query::region::extent::width;
use crate::query::region::filter::Filter;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// The values whose families can be held at once, in about 100 MB with multiples.
const MOST_VALUES: f64 = 1e5;

/// The order in which to merge, and the cost. Only an order by D can take its values in turn.
pub fn offer(region: &Region, order: Option<Field>) -> Option<(Field, Cost)> {
    let values = region.filter.span(Field::LegDifference);
    let by = order.filter(|&order| order != Field::Minor).unwrap_or(Field::LegDifference);
    let in_turn = by == Field::LegDifference;
    let solving = width(values) * (0.25 * factoring_cost(values) + 1000.0);
    let members = width(values) * region.extent.majors.high.as_ref()?.bits() as f64 * 100.0;
    let (start, rows) = if in_turn { (0.0, solving + members) } else { (solving, members) };
    let cost = Cost { start, rows, in_order: order != Some(Field::Minor) };
    (values.high.is_some() && (in_turn || is_few(values))).then_some((by, cost))
}

pub fn is_few(values: &Span) -> bool {
    width(values) <= MOST_VALUES
}

/// Whether the filter asks for a few differences of the legs, none of which any triple has.
pub fn is_impossible(filter: &Filter, factoriser: &mut Factoriser) -> Result<bool> {
    let mut families = Families::new(filter, Field::LegDifference);
    while is_few(&families.values) && families.heap.is_empty() {
        if families.values.is_empty() {
            return Ok(true);
        }
        families.add_value(factoriser)?;
    }
    Ok(false)
}

/// The key, N, t, k and l of a family's next member.
type Member = Reverse<[BigUint; 5]>;

pub struct Families {
    filter: Filter,
    order: Field,
    /// The differences not yet solved.
    values: Span,
    heap: BinaryHeap<Member>,
    ramp: Ramp,
}

impl Families {
    pub fn new(filter: &Filter, order: Field) -> Self {
        let values = filter.span(Field::LegDifference).clone();
        let (heap, ramp) = (BinaryHeap::new(), Ramp::new(4, 256));
        Self { filter: filter.clone(), order, values, heap, ramp }
    }

    fn add_value(&mut self, factoriser: &mut Factoriser) -> Result<()> {
        let (element, multiples) = ([Element::LegDifference], self.filter.conditions.multiples);
        for (_, first) in
            triples_with(element.into_iter(), &self.values.low, multiples, factoriser)?
        {
            self.add_member(first);
        }
        self.values.low += 1u32;
        Ok(())
    }

    /// Keeps a family, unless it has left the region for good.
    fn add_member(&mut self, Triple { t, l, k }: Triple) {
        let onward = Block { t: Span::new(t, None), l: Span::new(l, None) };
        let conditions = self.filter.conditions.on_primitives(&Span::only(k.clone()));
        if conditions.scales(&onward).is_some() {
            let (t, l) = (onward.t.low, onward.l.low);
            self.heap.push(Reverse([self.order.scaled_at(&t, &l, &k), &t * &l, t, k, l]));
        }
    }
}

impl Search for Families {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        let mut hits = Vec::new();
        for _ in 0..self.ramp.take() {
            if !self.values.is_empty()
                && (self.order != Field::LegDifference || self.heap.is_empty())
            {
                // Factoring may fail, and the hits before it are still good.
                if !hits.is_empty() {
                    break;
                }
                self.add_value(&mut context.factoriser)?;
                continue;
            }
            let Some(Reverse([_, major, t, k, l])) = self.heap.pop() else { break };
            if major.bits() as f64 > limits::DIGITS as f64 * std::f64::consts::LOG2_10 {
                let digits = grouped(limits::DIGITS);
                let cause = format!("the next match would be past the limit of {digits} digits");
                return Err(ErrorKind::Limit.because(cause).remedied_by(Remedy::Narrow));
            }
            self.add_member(Triple { t: &t + &l, l: &t * 2u32 + &l, k: k.clone() });
            if self.filter.conditions.hold(&t, &l, &k) {
                hits.push(Hit::new(t, l, BigUint::ZERO, Span::only(k)));
            }
        }
        context.hits.push_back(Hits::new(hits));
        Ok(!self.values.is_empty() || !self.heap.is_empty())
    }
}
