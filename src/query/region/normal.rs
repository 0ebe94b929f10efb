//! From a query to its filter: each condition becomes ranges as far as it can, and a test beyond.

use std::sync::Arc;

use num_bigint::BigUint;

use super::filter::{Filter, Residual};
use super::ranges::Ranges;
use crate::condition::band::implied_filters;
use crate::condition::clauses::{Clause, as_filter, both, clauses};
use crate::condition::test::Test;
use crate::condition::tree::Expr;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::request::Query;

impl Filter {
    pub fn new(query: &Query) -> Self {
        let multiples = query.multiples;
        let mut filter = Self::open(multiples);
        query.filters.iter().for_each(|(field, span)| filter.require(*field, span));
        let (mut early, mut late, mut plain) = (Vec::new(), Vec::new(), Vec::new());
        for part in query.conditions.iter().flat_map(|condition| condition.conjuncts()) {
            let needs_minor = part.fields().any(|field| field == Field::Minor);
            match as_filter(part, multiples) {
                Some((field, span)) => {
                    filter.require(field, &span);
                    plain.push(part);
                }
                // A part that may fail must not overtake one that may be its guard.
                None if needs_minor || !late.is_empty() && part.may_fail() => late.push(part),
                None => early.push(part),
            }
        }
        if !early.is_empty() || !late.is_empty() {
            let mut all = vec![Clause::new()];
            // The few triples of one small value are sooner tested than reasoned about.
            let is_few = |(field, span): &(Field, Span)| {
                let is_finite = field.has_inverse() && (field.degree() > 0 || !multiples);
                is_finite && span.is_single() && span.low.bits() <= 40
            };
            let is_worth_it = !filter.ranges.each.iter().any(is_few);
            for part in early.iter().chain(&late).chain(&plain).filter(|_| is_worth_it) {
                let own = filter.narrow_to(clauses(part, multiples));
                all = both(all, own.into_iter().map(|(clause, _)| clause).collect());
            }
            let [early, late] = [early, late].map(|parts| {
                let tests = parts.iter().map(|part: &&Expr| Test::new(part, multiples));
                (!parts.is_empty()).then(|| Test::All(tests.collect()))
            });
            filter.residual =
                Some(Arc::new(Residual { early, late, cases: filter.narrow_to(all) }));
        }
        filter.follow_minor(query.sort == Some(Field::Minor));
        filter
    }

    /// Requires the ranges that hold in all the clauses. Returns those that may have a match, each
    /// with its own ranges.
    fn narrow_to(&mut self, clauses: Vec<Clause>) -> Vec<(Clause, Ranges)> {
        let multiples = self.ranges.multiples;
        let (mut cases, mut common) = (Vec::new(), None::<Vec<(Field, Span)>>);
        for clause in clauses {
            let Some(implied) = implied_filters(&clause, multiples) else { continue };
            let (mut own, mut joint) = (Self::open(multiples), self.clone());
            for (field, span) in &implied {
                own.require(*field, span);
                joint.require(*field, span);
            }
            let Some(bounds) = joint.bounds() else { continue };
            // Clauses that bound different fields may still all bound N and k.
            let mut majors = joint.majors();
            majors.narrow(&Span::new(BigUint::ONE, bounds.greatest(Field::Major)));
            let scales = joint.ranges.scales(&bounds).unwrap_or(Span::ALL);
            let ranges =
                own.ranges.each.iter().filter(|(f, _)| ![Field::Major, Field::K].contains(f));
            let ranges = ranges.cloned().chain([(Field::Major, majors), (Field::K, scales)]);
            common = Some(match common {
                None => ranges.collect(),
                Some(common) => ranges.filter_map(|range| widened(range, &common)).collect(),
            });
            cases.push((clause, own.ranges));
        }
        let nothing = || vec![(Field::Z, Span::up_to(BigUint::ZERO))];
        for (field, span) in common.unwrap_or_else(nothing) {
            let known = match field {
                Field::Major => Some(self.majors()),
                Field::K => self.bounds().and_then(|bounds| self.ranges.scales(&bounds)),
                _ => None,
            };
            if known.is_none_or(|known| !span.holds(&known)) {
                self.require(field, &span);
            }
        }
        cases
    }
}

/// The least range that also holds the same field's range among `others`, if it has one there.
fn widened((field, span): (Field, Span), others: &[(Field, Span)]) -> Option<(Field, Span)> {
    let (_, other) = others.iter().find(|(known, _)| *known == field)?;
    let high = span.high.zip(other.high.clone()).map(|(a, b)| a.max(b));
    Some((field, Span::new(span.low.min(other.low.clone()), high)))
}
