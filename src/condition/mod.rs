//! The language of conditions, which every interface shares. docs/conditions.md defines it.
//!
//! ```text
//! text → tokens → parser → tree ─┬→ exact              one value, on fractions of any size
//!                                ├→ evaluator → words  the values of many rows
//!                                ├→ predicate → words  which of many rows pass
//!                                └→ normal             cells and residual predicates, for a plan
//! ```
//!
//! [`names`] and [`functions`] hold what the text can name. [`exact`] says what a tree means.
//! [`shown`] says how its values are written. The other ways to a value only get there sooner.
//! A plan applies its cells before any residual predicate, so it may pass over a row at which
//! [`exact`] would have met an error.

pub mod angle;
mod display;
pub mod evaluator;
pub mod exact;
pub mod functions;
pub mod hints;
pub mod names;
pub mod normal;
mod parser;
pub mod predicate;
pub mod rounding;
pub mod shown;
mod some_side;
mod tokens;
pub mod tree;
mod with_angle;
mod words;

use num_bigint::BigUint;

use self::names::Quantity;
pub use self::parser::meaning;
use self::parser::{Names, Wanted};
use self::shown::Shown;
use self::tree::{Expr, Value};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::math::interval::Interval;
use crate::math::notation::{is_raised, keyboard_form};
use crate::math::number::{has_too_many_digits, parse_number, too_long};
use crate::math::span::Span;
use crate::wording::quoted;

/// Something that is true or false of each triple.
pub fn parse_condition(text: &str, clock: &Clock) -> Result<Expr> {
    parser::parse(text, Names::Fields, Wanted::Truth, clock)
}

/// A number that each triple has, like `x*y*z`. A truth counts as 1 or 0.
pub fn parse_expression(text: &str, clock: &Clock) -> Result<Expr> {
    parser::parse(text, Names::Fields, Wanted::Number, clock)
}

/// What to sort by or to show: any expression. `leg` or `any` alone gives the shorter leg.
pub fn parse_sort(text: &str, clock: &Clock) -> Result<Expr> {
    match Quantity::named(text.trim()) {
        Some(quantity) if !text.trim().eq_ignore_ascii_case("side") => Ok(meaning(quantity)),
        _ => parse_expression(text, clock),
    }
}

/// The condition that a flag or a keyword stands for.
pub fn within(quantity: Quantity, span: &Span) -> Expr {
    Expr::Within(meaning(quantity).into(), Interval::from(span).into())
}

/// A calculation on the arguments `?1`, `?2` and so on.
pub struct Calculation {
    expr: Expr,
    pub shown: Shown,
}

impl Calculation {
    pub fn parse(text: &str, arguments: usize, clock: &Clock) -> Result<Self> {
        let expr = parser::parse(text, Names::Arguments(arguments), Wanted::Number, clock)?;
        Ok(Self { shown: Shown::of(&expr), expr })
    }

    pub fn value(&self, arguments: &[Value], clock: &Clock) -> Result<Value> {
        exact::value(&self.expr, &exact::Scope { row: None, arguments }, clock)
    }
}

/// The value of text that names nothing.
pub fn constant(text: &str, clock: &Clock) -> Result<Value> {
    let expr = parser::parse(text, Names::Nothing, Wanted::Number, clock)?;
    exact::value(&expr, &exact::Scope::default(), clock)
}

/// A natural number, typed plainly or as a constant like `2^128+1`.
pub fn natural(text: &str, clock: &Clock) -> Result<BigUint> {
    let plain = parse_number(text);
    if plain.is_ok() || !is_calculation(text) {
        return plain;
    }
    let value = constant(text, clock)?;
    let complaint = match value.numer().to_biguint() {
        _ if !value.is_integer() => "is not a whole number",
        None => "is negative; give a positive whole number",
        Some(whole) if has_too_many_digits(&whole) => return Err(too_long(text)),
        Some(whole) => return Ok(whole),
    };
    Err(ErrorKind::Invalid.because(format!("{} {complaint}", quoted(text))))
}

/// Whether the text has an operator, and so is more than a badly typed number.
pub fn is_calculation(text: &str) -> bool {
    let is_operator = |c| is_raised(c) || "+-*/%^(".contains(keyboard_form(c));
    text.contains(is_operator) && !text.contains(['<', '=', '>'])
}

/// The text before and after the first comma that is outside all brackets.
pub fn split_at_comma(text: &str) -> (&str, Option<&str>) {
    let mut depth = 0usize;
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => return (&text[..at], Some(&text[at + 1..])),
            _ => {}
        }
    }
    (text, None)
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
    use std::time::Duration;

    use super::*;
    use crate::math::field::Field;

    #[test]
    fn a_run_of_steps_on_long_numbers_can_be_cancelled() {
        let row = [300, 400, 0, 0].map(|digits| BigUint::from(10u32).pow(digits) + 1u32);
        let scope = exact::Scope { row: Some(&row), arguments: &[] };
        for text in [
            format!("z in ({}5)", "1e999, ".repeat(100)),
            format!("3^999/7^999{} > z", "*(9/8)".repeat(100)),
            format!("1{} > 0", " + (area < z)".repeat(100)),
        ] {
            let asked = AtomicU32::new(0);
            let clock =
                Clock::with_listener(Duration::MAX, move |_| match asked.fetch_add(1, Relaxed) {
                    ..50 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                });
            let value =
                parse_condition(&text, &clock).and_then(|tree| exact::value(&tree, &scope, &clock));
            assert_eq!(value.unwrap_err().kind(), ErrorKind::Cancelled, "{text}");
        }
    }

    #[test]
    fn every_name_means_its_own_quantity() {
        let clock = Clock::default();
        for quantity in Quantity::all() {
            for name in
                quantity.names().iter().flat_map(|name| [name.to_string(), name.replace('_', "-")])
            {
                let sort = parse_sort(&name, &clock).ok();
                assert_eq!(sort, (name != "side").then(|| meaning(quantity)), "{name}");
                let in_brackets = parse_expression(&format!("({name})"), &clock).ok();
                assert_eq!(in_brackets, quantity.has_one_value().then(|| meaning(quantity)));
            }
        }
        let difference = parse_sort("long-leg-short", &clock).unwrap();
        assert_eq!(Vec::from_iter(difference.fields()), [Field::LongLeg, Field::ShortLeg]);
    }
}
