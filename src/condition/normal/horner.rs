//! From a polynomial back to a tree, for a test to run. It should take no more steps than the
//! condition as it was typed, and so fields are taken out as factors, and the rest is in Horner's form.

use super::named::formulas;
use super::polynomial::Polynomial;
use crate::condition::tree::{Binary, Expr};
use crate::math::field::Field;

const VARIABLES: [Field; 3] = [Field::T, Field::L, Field::K];

pub fn tree_of(polynomial: &Polynomial, multiples: bool) -> Expr {
    let (mut rest, mut factors) = (polynomial.clone(), Vec::new());
    for named in formulas(multiples).iter().filter(|named| named.factor == 1.into()) {
        while let Some(quotient) = rest.quotient(&named.polynomial) {
            factors.push((Binary::Multiply, Expr::Field(named.field)));
            rest = quotient;
        }
    }
    Expr::Fold(horner(&rest, 0).into(), factors)
}

/// The polynomial as a + v·(b + v·(c + …)), where v is the variable of this index, and it has none
/// of the earlier ones.
fn horner(polynomial: &Polynomial, index: usize) -> Expr {
    let Some(variable) = VARIABLES.get(index) else {
        return Expr::Number(
            polynomial.terms().map(|(_, term)| term).sum::<num_bigint::BigInt>().into(),
        );
    };
    let coefficient_of = |power: u32| {
        let terms = polynomial.terms().filter(|(powers, _)| powers[index] == power);
        Polynomial::of(terms.map(|(powers, term)| {
            let mut others = *powers;
            others[index] = 0;
            (others, term.clone())
        }))
    };
    let highest = polynomial.terms().map(|(powers, _)| powers[index]).max().unwrap_or(0);
    let mut steps = Vec::new();
    for coefficient in (0..highest).rev().map(coefficient_of) {
        steps.push((Binary::Multiply, Expr::Field(*variable)));
        if !coefficient.is_zero() {
            steps.push((Binary::Add, constant_last(horner(&coefficient, index + 1))));
        }
    }
    Expr::Fold(constant_last(horner(&coefficient_of(highest), index + 1)).into(), steps)
}

/// A single term c·l·l as l·l·c, so that the powers are shared between terms.
fn constant_last(tree: Expr) -> Expr {
    let Expr::Fold(first, mut steps) = tree else { return tree };
    if steps.is_empty() {
        return constant_last(*first);
    }
    if matches!(*first, Expr::Number(_)) && steps.iter().all(|(step, _)| *step == Binary::Multiply)
    {
        let (_, variable) = steps.remove(0);
        steps.push((Binary::Multiply, *first));
        return Expr::Fold(variable.into(), steps);
    }
    Expr::Fold(first, steps)
}
