//! The language of conditions, which every front end shares. docs/conditions.md defines it.
//!
//! ```text
//! text → tokens → parser → tree ─┬→ exact              one value, on fractions of any size
//!                                ├→ test → words       many rows at once, on machine words
//!                                └→ clauses → band     what a plan can know beforehand
//! ```
//!
//! [`exact`] says what a tree means. The other two only get there sooner.

pub mod band;
pub mod clauses;
pub mod exact;
mod parser;
mod polynomial;
pub mod test;
mod tokens;
pub mod tree;
mod words;

use num_bigint::BigUint;

use self::parser::{Names, Wanted};
use self::tree::{Expr, Value};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::math::notation::{is_raised, keyboard_form};
use crate::math::number::{has_too_many_digits, parse_number, too_long};
use crate::wording::quoted;

/// Something that is true or false of each triple.
pub fn parse_condition(text: &str, clock: &Clock) -> Result<Expr> {
    parser::parse(text, Names::Fields, Wanted::Truth, clock)
}

/// A number that each triple has, like `x*y*z`. A truth counts as 1 or 0.
#[expect(dead_code)]
pub fn parse_expression(text: &str, clock: &Clock) -> Result<Expr> {
    parser::parse(text, Names::Fields, Wanted::Number, clock)
}

/// A calculation on the arguments `?1`, `?2` and so on.
pub struct Calculation(Expr);

impl Calculation {
    pub fn parse(text: &str, arguments: usize, clock: &Clock) -> Result<Self> {
        parser::parse(text, Names::Arguments(arguments), Wanted::Number, clock).map(Self)
    }

    pub fn value(&self, arguments: &[Value], clock: &Clock) -> Result<Value> {
        exact::value(&self.0, &exact::Scope { row: None, arguments }, clock)
    }
}

/// The value of text that names nothing.
pub fn constant(text: &str, clock: &Clock) -> Result<Value> {
    Calculation(parser::parse(text, Names::Nothing, Wanted::Number, clock)?).value(&[], clock)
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
