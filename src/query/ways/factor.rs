//! The way of the inverse formulas: one factorisation for each value of a field.

use num_bigint::BigUint;

use super::{Hit, Search, Workspace};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::inverse::triples_with;
use crate::math::span::Span;
use crate::math::triple::Triple;
use crate::query::region::block::Block;

/// Gives the triples of each value in turn, each value's in the paper's order.
pub struct Factoring {
    field: Field,
    values: Span,
    next: BigUint,
}

impl Factoring {
    pub fn new(field: Field, values: &Span) -> Self {
        Self { field, values: values.clone(), next: values.low.clone() }
    }
}

impl Search for Factoring {
    fn step(&mut self, workspace: &mut Workspace) -> Result<bool> {
        if !self.values.reaches(&self.next) {
            return Ok(false);
        }
        let scaled = workspace.filter.multiples && self.field.degree() > 0;
        let sides = self.field.alternatives();
        let elements = sides.iter().filter_map(|side| side.element());
        let mut triples = Vec::new();
        for (index, found) in triples_with(elements, &self.next, scaled, &mut workspace.factoriser)?
        {
            // A triple with two sides in the range is given for the first of them only.
            let Triple { t, l, k } = &found;
            if !sides[..index].iter().any(|side| self.values.contains(&side.scaled_at(t, l, k))) {
                triples.push((found.major(), found));
            }
        }
        triples.sort_unstable_by(|(a, p), (b, q)| (a, &p.t, &p.k).cmp(&(b, &q.t, &q.k)));
        self.next += 1u32;

        for (minor, (_, Triple { t, l, k })) in (1u64..).zip(triples) {
            if !scaled {
                workspace.offer(t, l, (self.field == Field::Major).then(|| minor.into()));
                continue;
            }
            let point = Block::point(t, l);
            if workspace.filter.scales(&point, k.clone()).is_some_and(|run| run.low == k) {
                let (t, l) = (point.t.low, point.l.low);
                workspace.hits.push_back(Hit { t, l, minor: None, scales: Span::only(k) });
            }
        }
        Ok(true)
    }
}
