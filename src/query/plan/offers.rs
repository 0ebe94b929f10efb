//! The ways that could answer a filter, each with its estimated cost, and the cheapest of them.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::limits;
use crate::math::field::Field;
use crate::math::row::Column;
use crate::math::sieve;
use crate::math::span::Span;
use crate::query::region::block::Block;
use crate::query::region::extent::{self as estimate, Cost, Extent};
use crate::query::region::filter::Filter;
use crate::query::ways::Way;
use crate::store::catalogue::Catalogue;

/// A long stream is judged by its first rows, so that it starts promptly.
const ROWS_JUDGED: f64 = 1e7;

pub struct Offer {
    pub way: Way,
    pub cost: Cost,
    /// Whether the way gives the order asked for, and so needs no sort.
    pub in_order: bool,
}

pub struct Offers<'a> {
    pub filter: &'a Filter,
    /// `None` for a count, which needs no order.
    pub order: Option<Field>,
    pub bounds: &'a Block,
    pub extent: &'a Extent,
}

impl Offers<'_> {
    pub fn cheapest(&self, mut offers: Vec<Offer>, limit: Option<u64>) -> Offer {
        let Extent { rows, primitives, .. } = *self.extent;
        let mut wanted = limit.map_or(rows, |limit| rows.min(limit as f64));
        // What cannot be sorted in memory must come in order. The walk can, but for an order by n.
        if wanted > limits::HELD as f64 / 2.0 && self.order.is_some_and(|by| by != Field::Minor) {
            offers.retain(|offer| offer.in_order);
            wanted = wanted.min(ROWS_JUDGED);
        }
        let share = ((wanted + 1.0) / (rows + 1.0)).max(1.0 / (primitives + 1.0));
        let price = |offer: &Offer| {
            offer.cost.start + offer.cost.rows * if offer.in_order { share } else { 1.0 }
        };
        offers
            .into_iter()
            .min_by(|a, b| price(a).total_cmp(&price(b)))
            .unwrap_or_else(|| self.walk())
    }

    /// With no bound there are no totals to compare. Where nothing thins out the values of the
    /// ordering field, step through them; else walk.
    pub fn endless(&self) -> Offer {
        let field = self.order.unwrap_or(Field::Major);
        let span = self.filter.span(field).clone();
        let harmless = |(_, other): &(Field, Span)| other.high.is_none() && other.low <= span.low;
        let way = match field {
            _ if !self.filter.conditions.iter().all(harmless) => self.walk().way,
            Field::Major if can_sieve(&span) => Way::Sieve(span),
            _ if field != Field::Area && field.element().is_some() => Way::Factor(field, span),
            _ => self.walk().way,
        };
        Offer { way, cost: Cost { start: 0.0, rows: f64::INFINITY }, in_order: true }
    }

    pub fn formulas(&self) -> Vec<Offer> {
        let (majors, given) = (&self.extent.majors, self.filter.span(Field::Major));
        let mut offers = vec![self.walk()];
        if can_sieve(majors) {
            let cost = estimate::sieve_cost(majors).after_slack(majors, given);
            let in_order = self.is_ordered_by(Field::Major, majors);
            offers.push(Offer { way: Way::Sieve(majors.clone()), cost, in_order });
        }
        for (field, span) in self.spans() {
            if span.high.is_some() && field.has_inverse() {
                let cost = estimate::factoring_cost(field, &span, self.filter.multiples);
                let cost =
                    if field == Field::Major { cost.after_slack(majors, given) } else { cost };
                let in_order = self.is_ordered_by(field, &span);
                offers.push(Offer { way: Way::Factor(field, span), cost, in_order });
            }
        }
        offers.extend(self.counting_formula());
        offers
    }

    pub fn scans(&self, catalogue: &Catalogue) -> Vec<Offer> {
        let is_indexed =
            |column: &Column| *column == Column::Major || catalogue.indexes().contains(column);
        let scan = |(field, mut span): (Field, Span)| {
            let column = field.column().filter(is_indexed)?;
            // A primitive below the range can have a multiple in it.
            let scaled = self.filter.multiples && field.degree() > 0;
            if scaled {
                span.low = BigUint::ONE;
            }
            let cost = estimate::scan_cost(field, &span, catalogue.coverage());
            let in_order = self.order.is_none() || !scaled && self.is_ordered_by(field, &span);
            Some(Offer { way: Way::Scan(column, span), cost, in_order })
        };
        self.spans().chain([(Field::Minor, self.filter.minor.clone())]).filter_map(scan).collect()
    }

    fn walk(&self) -> Offer {
        let order = self.order.filter(|&order| order != Field::Minor).unwrap_or(Field::Major);
        let (way, in_order) =
            (Way::Walk(self.bounds.clone(), order), self.order != Some(Field::Minor));
        Offer { way, cost: self.extent.walk_cost(&self.filter.span(order).low), in_order }
    }

    fn counting_formula(&self) -> Option<Offer> {
        let Filter { conditions, minor, multiples } = self.filter;
        let [(field, span)] = &conditions[..] else { return None };
        let applies = self.order.is_none()
            && *minor == Span::ALL
            && field.element().is_some()
            && (!multiples || field.degree() == 1)
            && span.high.as_ref()?.to_u64()? <= limits::COUNT_BOUND;
        let form = field.form()?;
        let way = Way::Formula(*field, form, span.words());
        applies.then(|| Offer {
            way,
            cost: estimate::formula_cost(form, span, *multiples),
            in_order: true,
        })
    }

    /// Whether stepping through `span` gives the order asked for. One value's triples come in the
    /// paper's order.
    fn is_ordered_by(&self, field: Field, span: &Span) -> bool {
        self.order.is_none_or(|order| order == field || order == Field::Major && span.is_single())
    }

    /// The conditions, with the range of N that they imply in place of the one given.
    fn spans(&self) -> impl Iterator<Item = (Field, Span)> {
        let given = self.filter.conditions.iter().filter(|(field, _)| *field != Field::Major);
        given.cloned().chain([(Field::Major, self.extent.majors.clone())])
    }
}

fn can_sieve(majors: &Span) -> bool {
    *majors.words().start() <= sieve::LARGEST_MAJOR
}
