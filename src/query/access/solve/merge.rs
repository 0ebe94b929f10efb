//! The solutions of some equations, in order.
//!
//! A heap holds what is left, each item under a place that none of its triples comes before. The
//! first item is taken apart, until it is a single triple.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::equations::{Equations, Solutions, excess, is_difference};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::equation::family::Family;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::parallel;
use crate::query::access::search::{Context, Frontier, Ramp, Search};
use crate::query::found::{Hit, Hits};
use crate::query::region::filter::Filter;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// Values that repay a thread.
const PIECE: usize = 128;

/// The key, N, t and k.
type Place = [BigUint; 4];

struct Item {
    place: Place,
    equation: usize,
    rest: Box<Rest>,
}

enum Rest {
    /// The equation's values from this size on.
    Values(BigInt),
    Family(Family, Span),
    /// The multiples of one split, from the place's k: its l, and the last k.
    Multiples(BigUint, Option<BigUint>),
}

pub struct Merge {
    filter: Filter,
    equations: Arc<Equations>,
    order: Field,
    heap: BinaryHeap<Item>,
    /// An item that comes before all of the heap's, as a family's first member mostly does.
    next: Option<Item>,
    /// Two equations may share a triple, which then comes twice running.
    last: Place,
    ramp: Ramp,
}

impl Merge {
    pub fn new(filter: &Filter, equations: &Arc<Equations>, order: Field) -> Self {
        let (heap, last, ramp) = (BinaryHeap::new(), Place::default(), Ramp::new(8, 512));
        let mut merge = Self {
            filter: filter.clone(),
            equations: Arc::clone(equations),
            order,
            heap,
            next: None,
            last,
            ramp,
        };
        for (index, equation) in equations.0.iter().enumerate() {
            merge.add_values(index, equation.sizes.low.clone().unwrap_or_default());
        }
        merge
    }

    fn first(&self) -> Option<&Item> {
        self.next.as_ref().or(self.heap.peek())
    }

    fn add(&mut self, item: Item) {
        let later = if self.first().is_none_or(|first| item.place <= first.place) {
            self.next.replace(item)
        } else {
            Some(item)
        };
        later.into_iter().for_each(|later| self.heap.push(later));
    }

    fn add_values(&mut self, index: usize, size: BigInt) {
        let (equation, mut place) = (&self.equations.0[index], Place::default());
        if self.order == Field::LegDifference
            && is_difference(&equation.band, self.filter.ranges.multiples)
        {
            place[0] = size.magnitude().clone();
        }
        if equation.has(&size) {
            self.add(Item { place, equation: index, rest: Rest::Values(size).into() });
        }
    }

    fn add_solutions(&mut self, equation: usize, (family, scales, block): Solutions) {
        let (t, l) = (&block.t.low, &block.l.low);
        if family.is_single() {
            let mut runs = Vec::new();
            self.filter.ranges.each_run(t, l, |run| runs.push(run));
            for mut run in runs {
                run.narrow(&scales);
                self.add_multiples(equation, t.clone(), l.clone(), run);
            }
            return;
        }
        // A block is a loose bound for a line that crosses it downwards, and for the legs'
        // difference of a family that draws away from the diagonal.
        let form = self.order.form().map(|form| form.coefficients().map(BigInt::from));
        let on_line = form.and_then(|form| family.least_on_line(&form)?.to_biguint());
        let mut least = on_line.unwrap_or_else(|| block.least(self.order));
        if self.order == Field::LegDifference {
            let trend = family.trend(&excess());
            if !if trend.first.is_negative() { trend.may_rise } else { trend.may_fall } {
                least = trend.first.into_parts().1;
            }
        }
        let place =
            [least * scales.low.pow(self.order.degree()), t * l, t.clone(), scales.low.clone()];
        self.add(Item { place, equation, rest: Rest::Family(family, scales).into() });
    }

    fn add_multiples(&mut self, equation: usize, t: BigUint, l: BigUint, scales: Span) {
        if !scales.is_empty() {
            let place = [self.order.scaled_at(&t, &l, &scales.low), &t * &l, t, scales.low];
            self.add(Item { place, equation, rest: Rest::Multiples(l, scales.high).into() });
        }
    }

    /// Takes the first item apart, and gives its triple if it has a new one.
    fn take_apart(&mut self, item: Item, context: &mut Context) -> Result<Option<Hit<BigUint>>> {
        let (equations, index) = (Arc::clone(&self.equations), item.equation);
        let equation = &equations.0[index];
        match *item.rest {
            Rest::Values(size) => {
                // Small values are solved many at a time, the more the further on.
                let done = (&size - equation.sizes.low.clone().unwrap_or_default()).to_u64();
                let count = done.filter(|_| size.bits() < 64).map_or(1, |done| done.clamp(1, 2048));
                let sizes = (0..count).map(|step| &size + step).filter(|size| equation.has(size));
                let (sizes, clock) = (Vec::from_iter(sizes), &context.clock);
                let solve = |sizes: &[BigInt]| {
                    let solved = sizes.iter().map(|size| equation.solve(size, &self.filter, clock));
                    solved.collect::<Result<Vec<_>>>()
                };
                let solved: Result<Vec<_>> =
                    parallel::map_on(clock, sizes.chunks(PIECE).collect(), solve)
                        .into_iter()
                        .collect();
                // After a failure, the frontier is still before these values.
                self.add_values(index, if solved.is_ok() { size + count } else { size });
                for solutions in solved?.into_iter().flatten().flatten() {
                    clock.check()?;
                    self.add_solutions(index, solutions);
                }
            }
            Rest::Family(family, scales) => {
                for part in family.parts().into_iter().flatten() {
                    if let Some(solutions) = equation.keep(part, &scales, &self.filter) {
                        self.add_solutions(index, solutions);
                    }
                }
            }
            Rest::Multiples(l, last_k) => {
                let [_, _, t, k] = item.place.clone();
                self.add_multiples(index, t.clone(), l.clone(), Span::new(&k + 1u32, last_k));
                if item.place != self.last {
                    self.last = item.place;
                    return Ok(Some(Hit::new(t, l, BigUint::ZERO, Span::only(k))));
                }
            }
        }
        Ok(None)
    }
}

impl Search for Merge {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        let mut hits = Vec::new();
        for _ in 0..self.ramp.take() {
            let Some(first) = self.first() else { break };
            let is_too_long =
                first.place[1].bits() as f64 > limits::DIGITS as f64 * std::f64::consts::LOG2_10;
            // The hits before a failure are still good.
            if !hits.is_empty() && (is_too_long || matches!(*first.rest, Rest::Values(_))) {
                break;
            }
            if is_too_long {
                let digits = grouped(limits::DIGITS);
                let cause = format!("the next match would be past the limit of {digits} digits");
                return Err(ErrorKind::Limit.because(cause).remedied_by(Remedy::Narrow));
            }
            context.clock.check()?;
            if let Some(first) = self.next.take().or_else(|| self.heap.pop()) {
                hits.extend(self.take_apart(first, context)?);
            }
        }
        context.hits.push_back(Hits::new(hits));
        Ok(self.first().is_some())
    }

    fn frontier(&self) -> Frontier {
        let key = self.first().map(|first| first.place[0].clone());
        Vec::from_iter(key.filter(|key| *key > BigUint::ONE).map(|key| (self.order, key)))
    }
}

/// The heap gives its greatest item, so the earlier place is the greater.
impl Ord for Item {
    fn cmp(&self, other: &Self) -> Ordering {
        other.place.cmp(&self.place)
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place
    }
}

impl Eq for Item {}
