//! The solutions of some equations, in order.
//!
//! A heap holds what is left. Its first item is taken apart, until it is a single triple.
//!
//! **Invariant.** No triple of an item comes before that item's key.

use std::collections::BinaryHeap;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Signed;

use super::equations::{Equations, Solutions, excess};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::equation::family::Family;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::span::Span;
use crate::parallel;
use crate::query::access::keyed::{Keyed, SortKey};
use crate::query::access::ramp::Ramp;
use crate::query::access::search::{Context, Frontier, Search};
use crate::query::found::{Hit, Hits};
use crate::query::region::filter::Filter;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// Values that repay a thread.
const PIECE: usize = 128;

/// The most values that are solved in one step.
const MOST_AT_ONCE: usize = 2048;

type Item = Keyed<Rest>;

enum Rest {
    Values(Unsolved),
    Family(Family, Span),
    /// The multiples of one split, from the key's k.
    Multiples {
        l: BigUint,
        last_k: Option<BigUint>,
    },
}

/// The values of one sign that have yet to be solved for, from the least in size outwards.
struct Unsolved {
    sign: Sign,
    sizes: IntegerSet,
    /// How many to take next: the more, the further on.
    count: usize,
}

pub struct Merge {
    filter: Filter,
    equations: Arc<Equations>,
    order: Field,
    heap: BinaryHeap<Item>,
    /// An item that comes before all of the heap's, as a family's first member mostly does.
    next: Option<Item>,
    /// Two families may share a triple, which then comes twice running.
    last: SortKey,
    ramp: Ramp,
}

impl Merge {
    pub fn new(filter: &Filter, equations: &Arc<Equations>, order: Field) -> Self {
        let (heap, last, ramp) = (BinaryHeap::new(), SortKey::default(), Ramp::new(8, 512));
        let mut merge = Self {
            filter: filter.clone(),
            equations: Arc::clone(equations),
            order,
            heap,
            next: None,
            last,
            ramp,
        };
        for sign in [Sign::Plus, Sign::Minus] {
            merge.add_values(Unsolved { sign, sizes: equations.sizes(sign), count: 1 });
        }
        merge
    }

    fn first(&self) -> Option<&Item> {
        self.next.as_ref().or(self.heap.peek())
    }

    fn add(&mut self, item: Item) {
        let later = if self.first().is_none_or(|first| item.key <= first.key) {
            self.next.replace(item)
        } else {
            Some(item)
        };
        later.into_iter().for_each(|later| self.heap.push(later));
    }

    fn add_values(&mut self, unsolved: Unsolved) {
        let Some(least) = unsolved.sizes.hull().low else { return };
        let mut key = SortKey::default();
        if self.equations.are_taken_in_turn(self.order) {
            key.value = least.into_parts().1;
        }
        self.add(Item { key, rest: Rest::Values(unsolved).into() });
    }

    fn add_solutions(&mut self, Solutions { family, scales, block }: Solutions) {
        let (t, l) = (&block.t.low, &block.l.low);
        if family.is_single() {
            if let Some(mut run) = self.filter.ranges.run_at(t, l) {
                run.narrow(&scales);
                self.add_multiples(t.clone(), l.clone(), run);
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
            let may_shrink =
                if trend.first.is_negative() { trend.may_rise } else { trend.may_fall };
            if !may_shrink {
                least = trend.first.into_parts().1;
            }
        }
        let value = least * scales.low.pow(self.order.degree());
        let key = SortKey { value, major: t * l, t: t.clone(), k: scales.low.clone() };
        self.add(Item { key, rest: Rest::Family(family, scales).into() });
    }

    fn add_multiples(&mut self, t: BigUint, l: BigUint, scales: Span) {
        if !scales.is_empty() {
            let key = SortKey::of(self.order, t, &l, scales.low);
            self.add(Item { key, rest: Rest::Multiples { l, last_k: scales.high }.into() });
        }
    }

    /// Takes the first item apart, and gives its hit if it has a new one.
    fn take_apart(&mut self, item: Item, clock: &Clock) -> Result<Option<Hit<BigUint>>> {
        match *item.rest {
            Rest::Values(unsolved) => self.solve_some(unsolved, clock)?,
            Rest::Family(family, scales) => {
                for part in family.parts().into_iter().flatten() {
                    if let Some(solutions) = self.equations.keep(part, &scales, &self.filter) {
                        self.add_solutions(solutions);
                    }
                }
            }
            Rest::Multiples { l, last_k } => {
                let (t, k) = (item.key.t.clone(), item.key.k.clone());
                let mut run = Span::new(k.clone(), last_k.clone());
                // Other triples may come between one multiple and the next.
                if self.order.degree() > 0 {
                    self.add_multiples(t.clone(), l.clone(), Span::new(&k + 1u32, last_k));
                    run = Span::only(k);
                }
                if item.key != self.last {
                    self.last = item.key;
                    return Ok(Some(Hit::new(t, l, BigUint::ZERO, run)));
                }
            }
        }
        Ok(None)
    }

    fn solve_some(&mut self, mut unsolved: Unsolved, clock: &Clock) -> Result<()> {
        // A large value may take the whole timeout, so it goes alone.
        let sizes = unsolved.sizes.members_from(BigInt::ZERO).take(unsolved.count).enumerate();
        let sizes = sizes.take_while(|(index, size)| *index == 0 || size.bits() < 64);
        let values: Vec<_> = sizes
            .map(|(_, size)| BigInt::from_biguint(unsolved.sign, size.into_parts().1))
            .collect();
        let solve = |values: &[BigInt]| -> Result<Vec<_>> {
            values.iter().map(|value| self.equations.solve(value, &self.filter, clock)).collect()
        };
        let solved: Result<Vec<_>> =
            parallel::map_on(clock, values.chunks(PIECE).collect(), solve).into_iter().collect();
        // After a failure, the frontier is still before these values.
        if let (Ok(_), Some(last)) = (&solved, values.last()) {
            unsolved.sizes = unsolved.sizes.at_least(&(last.abs() + 1));
            unsolved.count = MOST_AT_ONCE.min(2 * unsolved.count);
        }
        self.add_values(unsolved);
        for (index, solutions) in solved?.into_iter().flatten().flatten().enumerate() {
            if index % PIECE == PIECE - 1 {
                clock.check()?;
            }
            self.add_solutions(solutions);
        }
        Ok(())
    }
}

impl Search for Merge {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        let mut hits = Vec::new();
        for _ in 0..self.ramp.take() {
            let Some(first) = self.first() else { break };
            let is_too_long =
                first.key.major.bits() as f64 > limits::DIGITS as f64 * std::f64::consts::LOG2_10;
            // The hits before a failure are still good.
            if !hits.is_empty() && (is_too_long || matches!(*first.rest, Rest::Values(_))) {
                break;
            }
            if is_too_long {
                let digits = grouped(limits::DIGITS);
                let cause = format!("the next match would be past the limit of {digits} digits");
                return Err(ErrorKind::Limit.because(cause).remedied_by(Remedy::Narrow));
            }
            if first.key.major.bits() > 1024 {
                context.clock.check()?;
            }
            if let Some(first) = self.next.take().or_else(|| self.heap.pop()) {
                hits.extend(self.take_apart(first, &context.clock)?);
            }
        }
        context.hits.push_back(Hits::new(hits));
        Ok(self.first().is_some())
    }

    fn frontier(&self) -> Frontier {
        let key = self.first().map(|first| first.key.value.clone());
        Vec::from_iter(key.filter(|key| *key > BigUint::ONE).map(|key| (self.order, key)))
    }
}
