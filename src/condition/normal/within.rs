//! From "this has a value in that set" to cells, whose constraints each have their one spelling.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::cell::Cell;
use super::constraint::Subject;
use super::named::{formula_of, formulas};
use super::polynomial::{Decomposed, Polynomial};
use crate::limits;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::side::Side;

/// The cells in which a field has one of these values.
pub fn field_within(field: Field, values: IntegerSet, multiples: bool) -> Vec<Cell> {
    let on_side = |side: Side, field: Field| {
        Cell::on_side(side, multiples).with(Subject::Field(field), values.clone())
    };
    match field {
        Field::Leg | Field::Any => {
            let each = field.alternatives().iter();
            each.flat_map(|side| field_within(*side, values.clone(), multiples)).collect()
        }
        Field::ShortLeg | Field::LongLeg | Field::LegDifference => {
            Side::BOTH.into_iter().filter_map(|side| on_side(side, side.resolve(field))).collect()
        }
        _ if field == Field::Minor || formula_of(field, multiples).is_some() => {
            Vec::from_iter(Cell::everything(multiples).with(Subject::Field(field), values))
        }
        _ => {
            let polynomial = Polynomial::of_field(field, multiples).unwrap_or_default();
            polynomial_within(polynomial, &values, multiples)
        }
    }
}

/// The cells in which a polynomial has one of these values.
pub fn polynomial_within(
    polynomial: Polynomial,
    values: &IntegerSet,
    multiples: bool,
) -> Vec<Cell> {
    let everything = Cell::everything(multiples);
    let Decomposed { factor, polynomial, constant } = polynomial.decomposed();
    if factor.is_zero() {
        return if values.contains(&constant) { vec![everything] } else { Vec::new() };
    }
    let values = values.solving_linear(&factor, &constant);
    if values.goes_by_sign() {
        let core = polynomial.without_positive_factors();
        if core != polynomial {
            return polynomial_within(core, &values, multiples);
        }
    }
    // Each end of a range needs a root.
    let is_short = values.edges().iter().map(BigInt::bits).sum::<u64>() <= 4 * limits::BOUND_BITS;
    if is_short && let Some(power) = polynomial.as_power() {
        let values = values.solving_linear(&BigInt::one(), &power.constant);
        return polynomial_within(power.base, &values.solving_power(power.exponent), multiples);
    }
    if let Some(formula) = formulas(multiples).iter().find(|known| known.polynomial == polynomial) {
        let values = values.stretched(&formula.factor);
        return Vec::from_iter(everything.with(Subject::Field(formula.field), values));
    }
    let has_lost_k = values.goes_by_sign() && polynomial == Polynomial::y_less_x(false);
    if has_lost_k || polynomial == Polynomial::y_less_x(multiples) {
        let on_side = |(side, values)| {
            Cell::on_side(side, multiples).with(Subject::Field(Field::LegDifference), values)
        };
        let halves = [(Side::XLonger, values.negated()), (Side::YLonger, values)];
        return halves.into_iter().filter_map(on_side).collect();
    }
    Vec::from_iter(everything.with(Subject::Polynomial(polynomial.into()), values))
}
