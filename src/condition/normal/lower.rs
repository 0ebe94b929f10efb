//! From a tree to cells: `not` is pushed down to the comparisons, and `and` is multiplied out.
//!
//! A *cover* is a union of cells that stands for a condition, and may hold more than it.
//!
//! **Invariant.** A cover's cells hold every triple for which its condition is true. If the cover is
//! exact they hold no other, and the condition can fail for none.

use num_bigint::BigInt;
use num_traits::Zero;

use super::bounds::Bounds;
use super::cases::{Case, cases, combined};
use super::cell::Cell;
use super::constraint::Subject;
use super::restate::{Restated, Restating};
use super::rounded::unrounded;
use super::simplify::coalesced;
use super::within::{field_within, polynomial_within};
use crate::clock::Clock;
use crate::condition::tree::{Binary, Expr, Relation, Value};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;

/// So many cells take about a second to plan. The longest `or` that can be typed has fewer.
const MOST_CELLS: usize = 1 << 13;

/// A fraction is looked for in a set by trying each value, if they are no more than this.
const MOST_TRIED: f64 = 20_000.0;

pub struct Cover {
    cells: Vec<Cell>,
    is_exact: bool,
}

/// The intersection of some covers.
pub struct Product {
    pub cells: Vec<Cell>,
    /// The covers, by index, that the cells do not say all of.
    pub inexact: Vec<usize>,
}

/// The truth that a part has to have. Each `not` above it turns this over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    True,
    False,
}

pub struct Lowering<'a> {
    pub multiples: bool,
    pub tests: Tests,
    pub clock: &'a Clock,
}

/// What becomes of a part that is no comparison of polynomials.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tests {
    Kept,
    /// Where [`restate`](super::restate) has a rule for it.
    Restated,
}

impl Lowering<'_> {
    pub fn cover(&self, condition: &Expr) -> Result<Cover> {
        self.cover_where(condition, Wanted::True)
    }

    fn cover_where(&self, expr: &Expr, wanted: Wanted) -> Result<Cover> {
        self.clock.check()?;
        if let Some(range) = unrounded(expr) {
            return self.cover_where(&range, wanted);
        }
        let each = |parts: &[Expr]| -> Result<Vec<Cover>> {
            parts.iter().map(|part| self.cover_where(part, wanted)).collect()
        };
        let exact_cells = match (expr, wanted) {
            (Expr::Not(part), Wanted::True) => return self.cover_where(part, Wanted::False),
            (Expr::Not(part), Wanted::False) => return self.cover_where(part, Wanted::True),
            (Expr::All(parts), Wanted::True) | (Expr::Any(parts), Wanted::False) => {
                return self.all(each(parts)?);
            }
            (Expr::Any(parts), Wanted::True) | (Expr::All(parts), Wanted::False) => {
                return self.any(each(parts)?);
            }
            (Expr::Number(truth), _) if truth.is_zero() == (wanted == Wanted::True) => {
                Some(Vec::new())
            }
            (Expr::Number(_), _) => Some(self.everything()),
            (Expr::Compare(left, relation, right), _) => {
                let relation = if wanted == Wanted::True { *relation } else { relation.negated() };
                match (self.comparing(left, relation, right), &**left, &**right) {
                    (None, number, Expr::Number(constant)) => {
                        return self.of_test(number, &integers(relation, constant));
                    }
                    (None, Expr::Number(constant), number) => {
                        return self.of_test(number, &integers(relation.mirrored(), constant));
                    }
                    (cells, ..) => cells,
                }
            }
            (Expr::Within(subject, values), _) => return self.within(subject, values, wanted),
            (Expr::AngleAbove(degrees), _) => {
                let signs = if wanted == Wanted::True {
                    Interval::at_least(1)
                } else {
                    Interval::at_most(-1)
                };
                let cell = Cell::everything(self.multiples)
                    .with(Subject::Angle(degrees.clone()), signs.into());
                Some(Vec::from_iter(cell))
            }
            _ => None,
        };
        Ok(self.exact_or_unknown(exact_cells))
    }

    fn everything(&self) -> Vec<Cell> {
        vec![Cell::everything(self.multiples)]
    }

    fn exact_or_unknown(&self, cells: Option<Vec<Cell>>) -> Cover {
        match cells {
            Some(cells) => Cover { cells, is_exact: true },
            None => Cover { cells: self.everything(), is_exact: false },
        }
    }

    fn all(&self, covers: Vec<Cover>) -> Result<Cover> {
        let Product { cells, inexact } = self.intersect(self.everything(), covers)?;
        Ok(Cover { cells, is_exact: inexact.is_empty() })
    }

    fn any(&self, covers: Vec<Cover>) -> Result<Cover> {
        let is_exact = covers.iter().all(|cover| cover.is_exact);
        let cells = covers.into_iter().flat_map(|cover| cover.cells).collect();
        let cells = coalesced(cells, self.clock)?;
        if cells.len() > MOST_CELLS {
            return Ok(self.exact_or_unknown(None));
        }
        Ok(Cover { cells, is_exact })
    }

    /// The cells that lie in one of `cells` and in each cover. A cover that would make them too many
    /// is left out, and so is not said exactly.
    pub fn intersect(&self, mut cells: Vec<Cell>, covers: Vec<Cover>) -> Result<Product> {
        let (mut single_cells, mut unions, mut inexact) = (Vec::new(), Vec::new(), Vec::new());
        for (index, mut cover) in covers.into_iter().enumerate() {
            if !cover.is_exact {
                inexact.push(index);
            }
            match cover.cells.len() {
                1 => single_cells.append(&mut cover.cells),
                _ => unions.push((index, cover.cells)),
            }
        }
        // Thousands of parts like z != 7 meet in one step.
        if cells.len() == 1 {
            single_cells.append(&mut cells);
            cells.extend(Cell::intersection(single_cells));
        } else if !single_cells.is_empty() {
            let common = Cell::intersection(single_cells);
            cells = cells.iter().filter_map(|cell| cell.and(common.as_ref()?)).collect();
        }
        unions.sort_by_key(|(_, union)| union.len());
        // The pairs of cells that may still be met. With only a cell or two so far, the product
        // has stayed small, and goes on regardless.
        let mut pairs_left = 4 * MOST_CELLS;
        for (index, union) in unions {
            let pairs = cells.len() * union.len();
            if pairs > MOST_CELLS || pairs > pairs_left && cells.len() > 2 {
                inexact.push(index);
                continue;
            }
            pairs_left = pairs_left.saturating_sub(pairs);
            let mut product = Vec::new();
            for cell in &cells {
                for other in &union {
                    self.clock.check()?;
                    product.extend(cell.and(other));
                }
            }
            cells = coalesced(product, self.clock)?;
        }
        inexact.sort_unstable();
        inexact.dedup();
        Ok(Product { cells, inexact })
    }

    fn comparing(&self, left: &Expr, relation: Relation, right: &Expr) -> Option<Vec<Cell>> {
        // This needs no polynomial, and so serves n too.
        let of_field = |field: &Field, relation: Relation, number: &Value| {
            Some(field_within(*field, integers(relation, number), self.multiples))
        };
        match (left, right) {
            (Expr::Field(field), Expr::Number(number)) => of_field(field, relation, number),
            (Expr::Number(number), Expr::Field(field)) => {
                of_field(field, relation.mirrored(), number)
            }
            _ => {
                let (left, right) = (cases(left, self.multiples)?, cases(right, self.multiples)?);
                let differences = combined(&left, Binary::Subtract, &right)?;
                let cells =
                    differences.iter().flat_map(|case| self.numerator_in(case, &signs(relation)));
                Some(cells.collect())
            }
        }
    }

    /// The cover of the test that a number which is no fraction of polynomials has one of these values.
    fn of_test(&self, number: &Expr, values: &IntegerSet) -> Result<Cover> {
        let restating = Restating { multiples: self.multiples, clock: self.clock };
        let restated =
            if self.tests == Tests::Restated { restating.restated(number, values)? } else { None };
        match restated {
            Some(Restated::Equivalent(condition)) => self.cover(&condition),
            Some(Restated::Implied(condition)) => {
                // Unless it ends the answer, it would only be a second test of each row.
                let cells = self.cover(&condition)?.cells;
                for cell in &cells {
                    if Bounds::for_a_search(cell, self.clock)?
                        .is_some_and(|bounds| !bounds.are_finite())
                    {
                        return Ok(self.exact_or_unknown(None));
                    }
                }
                Ok(Cover { cells, is_exact: false })
            }
            None => Ok(self.exact_or_unknown(None)),
        }
    }

    fn numerator_in(&self, case: &Case, values: &IntegerSet) -> Vec<Cell> {
        let cells = polynomial_within(case.numerator.clone(), values, self.multiples);
        cells.iter().filter_map(|cell| cell.and(&case.guard)).collect()
    }

    fn within(&self, subject: &Expr, values: &IntegerSet, wanted: Wanted) -> Result<Cover> {
        let passing = match wanted {
            Wanted::True => values.clone(),
            Wanted::False => values.clone().complement(),
        };
        if let Expr::Field(field) = subject {
            return Ok(self.exact_or_unknown(Some(field_within(*field, passing, self.multiples))));
        }
        let Some(cases) = cases(subject, self.multiples) else {
            return self.of_test(subject, &passing);
        };
        if cases.iter().all(|case| case.denominator.is_one()) {
            let cells = cases.iter().flat_map(|case| self.numerator_in(case, &passing));
            return Ok(self.exact_or_unknown(Some(cells.collect())));
        }
        if values.size() > MOST_TRIED {
            return Ok(self.exact_or_unknown(None));
        }
        let equal_to = |value: BigInt| {
            Expr::compare(subject.clone(), Relation::EQUAL, Expr::Number(value.into()))
        };
        self.cover_where(
            &Expr::Any(
                values.members_from(values.hull().low.unwrap_or_default()).map(equal_to).collect(),
            ),
            wanted,
        )
    }
}

/// The integers that have this relation to a number.
fn integers(relation: Relation, number: &Value) -> IntegerSet {
    signs(relation).solving_linear(number.denom(), &-number.numer())
}

/// The integers that have this relation to zero.
fn signs(relation: Relation) -> IntegerSet {
    let less = relation.less.then(|| Interval::at_most(-1));
    let equal = relation.equal.then(|| Interval::only(0));
    let greater = relation.greater.then(|| Interval::at_least(1));
    IntegerSet::of([less, equal, greater].into_iter().flatten())
}
