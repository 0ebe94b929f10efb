//! The question of a plot, in words.

use num_bigint::BigUint;

use crate::condition::names::Quantity;
use crate::formats::write::records;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::wording::{counted, grouped, one_line, shortened};

/// The characters of a condition that a title shows.
const LONGEST_CONDITION: usize = 120;

/// A query as its user gave it.
pub struct Asked<'a> {
    pub filters: &'a [(Quantity, Span)],
    pub condition: Option<&'a str>,
    pub multiples: bool,
    pub limit: Option<u64>,
    pub sort: Option<Field>,
    pub reverse: bool,
}

impl Asked<'_> {
    /// The count and the filters, as `16 primitive triples with z ≤ 100`.
    pub fn title(&self, count: u64) -> String {
        let mut title = counted(count, if self.multiples { "triple" } else { "primitive triple" });
        let typed = self.condition.map(|text| one_line(text, LONGEST_CONDITION));
        let conditions: Vec<_> = self.filters.iter().map(condition).chain(typed).collect();
        if !conditions.is_empty() {
            title += &format!(" with {}", conditions.join(", "));
        }
        let end = if self.reverse { "last" } else { "first" };
        match self.sort {
            _ if self.limit != Some(count) => title,
            Some(field) => format!("The {end} {title}, by {}", symbol(field)),
            None => format!("The {end} {title}"),
        }
    }
}

/// A filter in symbols. No-break spaces keep it on one line.
fn condition((quantity, span): &(Quantity, Span)) -> String {
    let shown = |number: &BigUint| {
        if number.bits() < 60 { grouped(number) } else { shortened(number, 20) }
    };
    let name = match quantity {
        Quantity::Field(field) => symbol(*field),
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
