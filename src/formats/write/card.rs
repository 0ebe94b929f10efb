//! One record as a few lines of text.

use std::path::Path;

use super::records::address_text;
use crate::math::form::Form;
use crate::query::records::record::Record;

/// `(3, 4, 5) is at 1.1`, or what a multiple is a multiple of.
pub fn headline(record: &Record) -> String {
    let (triple, place) = (record.triple(), address_text(record));
    match triple.is_primitive() {
        true => format!("{triple} is at {place}"),
        false => {
            format!("{triple} is {} × {}, the triple at {place}", triple.k, triple.primitive())
        }
    }
}

pub fn card(record: &Record, ordinal: Option<u64>, catalogue: Option<&Path>) -> String {
    let triple = record.triple();
    let [t1, t2, side] = [Form::T1, Form::T2, Form::Z].map(|form| triple.length(form));
    let mut card = headline(record);
    card += &format!("\n  split     S = {}, t = {}, l = {}", triple.s(), triple.t, triple.l);
    card += &format!("\n  gnomons   T1 = {t1}, T2 = {t2}, L = {side}");
    card.extend(ordinal.map(|ordinal| format!("\n  ordinal   {ordinal}")));
    let stored = if record.stored() { "yes, in" } else { "no, not in" };
    card.extend(catalogue.map(|path| format!("\n  stored    {stored} {}", path.display())));
    card + "\n"
}
