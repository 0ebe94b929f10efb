//! The pairs of a wedge from the least of some field upwards, by a best-first search of the tree.
//!
//! **Invariant.** A heap holds what is left, each item under a key that none of its triples comes
//! before. That of a cone is its apex's, as no field falls from there.

use std::collections::BinaryHeap;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::interval::Interval;
use crate::math::span::Span;
use crate::math::stern_brocot::{Cone, Pair};
use crate::query::access::keyed::{Keyed, SortKey};
use crate::query::access::ramp::Ramp;
use crate::query::access::search::{Context, Frontier, Search};
use crate::query::found::{Hit, Hits};
use crate::query::region::filter::Filter;
use crate::query::region::wedge::Wedge;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// Each pair met leaves one more cone. So many take about 300 MB.
pub const MOST_CONES: usize = 1_000_000;

pub struct BySize {
    filter: Filter,
    wedge: Arc<Wedge>,
    ranges: Vec<Interval>,
    upper_bounds: Vec<(Field, BigUint)>,
    least_k: BigUint,
    order: Field,
    heap: BinaryHeap<Item>,
    ramp: Ramp,
}

type Item = Keyed<Rest>;

enum Rest {
    /// A cone whose apex lies in the wedge's range of this index.
    Cone(Cone, usize),
    /// The multiples of one split, from the key's k.
    Multiples { l: BigUint, last_k: Option<BigUint> },
}

impl BySize {
    pub fn new(filter: &Filter, wedge: &Arc<Wedge>, order: Field, clock: &Clock) -> Result<Self> {
        let mut search = Self {
            filter: filter.clone(),
            wedge: Arc::clone(wedge),
            ranges: wedge.ranges(),
            upper_bounds: filter
                .block()
                .map(|block| filter.upper_bounds(&block))
                .unwrap_or_default(),
            least_k: filter.span(Field::K).low.clone(),
            order,
            heap: BinaryHeap::new(),
            ramp: Ramp::new(2, 512),
        };
        for range in 0..search.ranges.len() {
            search.add_cone(Cone::WHOLE, range, clock)?;
        }
        Ok(search)
    }

    fn add(&mut self, Pair { t, l }: &Pair, k: BigUint, rest: Rest) {
        let key = SortKey::of(self.order, t.clone(), l, k);
        self.heap.push(Item { key, rest: rest.into() });
    }

    fn add_cone(&mut self, cone: Cone, range: usize, clock: &Clock) -> Result<()> {
        let fits = |pair: &Pair| {
            self.upper_bounds.iter().all(|(field, bound)| field.at(&pair.t, &pair.l) <= *bound)
        };
        let cone =
            cone.narrowed(|pair| self.wedge.locate(pair, &self.ranges[range]), fits, clock)?;
        let apex = cone.apex();
        if fits(&apex) {
            self.add(&apex, self.least_k.clone(), Rest::Cone(cone, range));
        }
        Ok(())
    }

    fn add_multiples(&mut self, pair: Pair, run: Span) {
        if !run.is_empty() {
            self.add(&pair, run.low, Rest::Multiples { l: pair.l.clone(), last_k: run.high });
        }
    }

    /// Takes the first item apart, and gives its hit if it has one.
    fn take_apart(
        &mut self,
        Item { key, rest }: Item,
        clock: &Clock,
    ) -> Result<Option<Hit<BigUint>>> {
        match *rest {
            Rest::Cone(cone, range) => {
                let apex = cone.apex();
                self.add_cone(Cone { left: cone.left, right: apex.clone() }, range, clock)?;
                self.add_cone(Cone { left: apex.clone(), right: cone.right }, range, clock)?;
                if apex.l.has_low_bit()
                    && let Some(run) = self.filter.ranges.run_at(&apex.t, &apex.l)
                {
                    self.add_multiples(apex, run);
                }
                Ok(None)
            }
            Rest::Multiples { l, last_k } => {
                let SortKey { t, k, .. } = key;
                if self.order.degree() == 0 {
                    return Ok(Some(Hit::new(t, l, BigUint::ZERO, Span::new(k, last_k))));
                }
                // Other triples may come between one multiple and the next.
                self.add_multiples(
                    Pair { t: t.clone(), l: l.clone() },
                    Span::new(k.next(), last_k),
                );
                Ok(Some(Hit::new(t, l, BigUint::ZERO, Span::only(k))))
            }
        }
    }
}

impl Search for BySize {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        let length = self.heap.peek().map_or(1, |first| first.key.major.bits().div_ceil(256));
        let most = MOST_CONES / length.max(1) as usize;
        if self.heap.len() > most {
            let cause = format!(
                "a search of so thin a range of angles has reached its limit of {} pairs",
                grouped(most)
            );
            return Err(ErrorKind::Limit.because(cause).remedied_by(Remedy::Narrow));
        }
        let mut hits = Vec::new();
        for _ in 0..self.ramp.take().div_ceil(length.max(1)) {
            let Some(first) = self.heap.pop() else { break };
            hits.extend(self.take_apart(first, &context.clock)?);
        }
        context.hits.push_back(Hits::new(hits));
        Ok(!self.heap.is_empty())
    }

    fn frontier(&self) -> Frontier {
        Vec::from_iter(self.heap.peek().map(|first| (self.order, first.key.value.clone())))
    }
}
