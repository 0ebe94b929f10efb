//! The question of a plot, in words.

use num_bigint::BigUint;

use crate::condition::names::Quantity;
use crate::formats::write::records;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::order::Order;
use crate::query::request::{Criterion, Query, Slice};
use crate::wording::{counted, grouped, one_line, readable, shortened};

/// The characters of a condition that a title shows.
const LONGEST_CONDITION: usize = 120;

/// The count and the filters, as `16 primitive triples with z ≤ 100`.
pub fn title(query: &Query, count: u64) -> String {
    let mut title = counted(count, if query.multiples { "triple" } else { "primitive triple" });
    let in_words = |criterion: &Criterion| match criterion {
        Criterion::Range(quantity, span) => Some(condition(*quantity, span)),
        Criterion::Condition(_, text) => {
            text.as_ref().map(|text| one_line(text, LONGEST_CONDITION))
        }
        Criterion::Unparsed(text) => Some(one_line(text, LONGEST_CONDITION)),
    };
    let conditions: Vec<_> = query.criteria.iter().filter_map(in_words).collect();
    if !conditions.is_empty() {
        title += &format!(" with {}", conditions.join(", "));
    }
    let Slice { offset, limit, sample } = &query.slice;
    let end = if query.reverse { "last" } else { "first" };
    if *offset > BigUint::ZERO {
        title += &format!(", leaving out the {end} {}", readable(offset));
    } else if sample.is_some() && limit.is_none() {
        return format!("A sample of {title}");
    } else if *limit == Some(count.into()) {
        title = format!("The {end} {title}");
    } else if sample.is_none() {
        return title;
    }
    if sample.is_some() {
        title = format!("A sample of {title}");
    }
    match &query.order {
        Some(order) => format!("{title}, by {}", keys(order)),
        None => title,
    }
}

fn keys(order: &Order) -> String {
    match order {
        Order::Field(field) => symbol(*field).to_string(),
        Order::Expression(key) => one_line(&key.to_string(), LONGEST_CONDITION),
        Order::Angle(_) => "angle".to_owned(),
        Order::NearAngle(target) => format!("distance from {}°", one_line(&target.to_string(), 20)),
        Order::Then(both) => format!("{}, then {}", keys(&both[0]), keys(&both[1])),
    }
}

/// A filter in symbols. No-break spaces keep it on one line.
fn condition(quantity: Quantity, span: &Span) -> String {
    let shown = |number: &BigUint| {
        if number.bits() < 60 { grouped(number) } else { shortened(number, 20) }
    };
    let name = match quantity {
        Quantity::Field(field) => symbol(field),
        Quantity::Defined(_) => quantity.name().to_owned(),
    };
    let low = shown(&span.low);
    let words = match span.high.as_ref().map(shown) {
        _ if span.is_single() => format!("{name} = {low}"),
        Some(high) if span.low == BigUint::ONE => format!("{name} ≤ {high}"),
        Some(high) => return format!("{low} ≤\u{A0}{name}\u{A0}≤ {high}"),
        None => format!("{name} ≥ {low}"),
    };
    words.replace(' ', "\u{A0}")
}

fn symbol(field: Field) -> String {
    match field {
        Field::Major => "N".into(),
        Field::Minor => "n".into(),
        Field::Leg => "a leg".into(),
        Field::Any => "a side".into(),
        Field::LegDifference => "|x − y|".into(),
        _ => records::symbol(field),
    }
}
