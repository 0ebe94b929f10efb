//! The normal form, in which flags, conditions and SQL's terms all meet before any planning.
//!
//! ```text
//! (cell or cell or …) and residual and residual and …
//! ```
//!
//! A [`Cell`] confines some polynomials to sets of integers, perhaps on one side of x = y. A residual
//! predicate is a part of the condition that cells cannot say, like `is_prime(z)`.
//!
//! **Invariant.** The form holds for exactly the matches. So with no residual predicate, the cells
//! alone are the answer, and those that are ranges of fields or wedges can be counted by formula.
//!
//! | step | in |
//! |---|---|
//! | a tree becomes cells | [`lower`], with [`cases`] for `abs`, `min` and `max` |
//! | each constraint gets one spelling | [`within`], with [`constraint`] |
//! | cells are joined, and what is empty or proved is dropped | [`simplify`], with [`bounds`] |
//! | some residual predicates become cells after all | [`restate`] |

pub mod bounds;
mod cases;
pub mod cell;
pub mod constraint;
pub mod display;
pub mod factoring;
mod horner;
mod lower;
mod named;
pub mod polynomial;
mod restate;
mod rounded;
mod simplify;
mod within;

use num_bigint::Sign;

use self::cell::Cell;
use self::lower::{Lowering, Tests};
use super::tree::Expr;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::span::Direction;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NormalForm {
    pub multiples: bool,
    /// They may overlap. With none, nothing matches.
    pub cells: Vec<Cell>,
    /// In the order written, as one may guard the next against a division by zero.
    pub residual: Vec<Expr>,
}

impl NormalForm {
    /// The form of every primitive triple, or of every triple.
    pub fn everything(multiples: bool) -> Self {
        Self { multiples, cells: vec![Cell::everything(multiples)], residual: Vec::new() }
    }

    /// This form with further conditions.
    pub fn and<'a>(
        self,
        conditions: impl IntoIterator<Item = &'a Expr>,
        clock: &Clock,
    ) -> Result<Self> {
        self.lowering(conditions, Tests::Kept, clock)
    }

    /// The same triples, with cells for any residual predicates that can be restated.
    pub fn restated(mut self, clock: &Clock) -> Result<Self> {
        let tests = std::mem::take(&mut self.residual);
        if tests.is_empty() { Ok(self) } else { self.lowering(&tests, Tests::Restated, clock) }
    }

    fn lowering<'a>(
        mut self,
        conditions: impl IntoIterator<Item = &'a Expr>,
        tests: Tests,
        clock: &Clock,
    ) -> Result<Self> {
        let lowering = Lowering { multiples: self.multiples, tests, clock };
        let parts: Vec<_> = conditions.into_iter().flat_map(Expr::conjuncts).collect();
        let mut covers = Vec::with_capacity(parts.len());
        for part in &parts {
            covers.push(lowering.cover(part)?);
        }
        let product = lowering.intersect(self.cells, covers)?;
        self.residual.extend(product.inexact.into_iter().map(|index| parts[index].clone()));
        self.cells = simplify::simplified(product.cells, clock)?;
        Ok(self)
    }

    /// The field that a number is a positive multiple of, give or take a constant, if there is one.
    pub fn field_that_sorts_like(number: &Expr, multiples: bool) -> Option<Field> {
        if let Expr::Field(field) = number {
            return Some(*field);
        }
        let cases = cases::cases(number, multiples)?;
        let by_side = [Field::ShortLeg, Field::LongLeg, Field::LegDifference];
        let mut fields =
            named::formulas(multiples).iter().map(|formula| formula.field).chain(by_side);
        fields.find(|field| cases::rise_with(&cases, *field))
    }

    /// The way that a number goes among primitive triples as t alone grows, or l, if that is plain. Its
    /// cases meet without a jump, so it is enough that each goes that way.
    pub fn trend_of(number: &Expr, variable: Field) -> Option<Direction> {
        let index = usize::from(variable == Field::L);
        let mut signs = Vec::new();
        for case in cases::cases(number, false)? {
            let moving = case.numerator.terms().filter(|(powers, _)| powers[index] > 0);
            let own = Vec::from_iter(moving.map(|(_, coefficient)| coefficient.sign()));
            if own.is_empty() || case.denominator.terms().any(|(powers, _)| powers[index] > 0) {
                return None;
            }
            signs.extend(own);
        }
        signs.dedup();
        match signs[..] {
            [Sign::Plus] => Some(Direction::Ascending),
            [Sign::Minus] => Some(Direction::Descending),
            _ => None,
        }
    }

    /// One cell that holds all of them, with their union as a residual predicate.
    pub fn hull(&self, clock: &Clock) -> Result<Self> {
        let union = Expr::Any(self.cells.iter().map(Cell::to_expr).collect());
        Ok(Self {
            multiples: self.multiples,
            cells: Vec::from_iter(simplify::hull(&self.cells, clock)?),
            residual: [union].into_iter().chain(self.residual.iter().cloned()).collect(),
        })
    }
}
