//! A cell: constraints that must all hold, perhaps on one side of x = y.
//!
//! **Invariant.** The constraints are sorted, one to a subject, and none is empty or always true.
//! So cells that are built from equal constraints are equal. A cell with a side names x and y, never
//! the shorter or the longer leg.

use super::constraint::{Constraint, Subject};
use crate::condition::tree::{Expr, Relation};
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::side::Side;

/// A number of so many bits is factored in microseconds, and has few divisors.
const SMALL_BITS: u64 = 40;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub multiples: bool,
    side: Option<Side>,
    constraints: Vec<Constraint>,
}

impl Cell {
    pub fn everything(multiples: bool) -> Self {
        Self { multiples, side: None, constraints: Vec::new() }
    }

    pub fn on_side(side: Side, multiples: bool) -> Self {
        Self { multiples, side: Some(side), constraints: Vec::new() }
    }

    pub fn side(&self) -> Option<Side> {
        self.side
    }

    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    pub fn is_everything(&self) -> bool {
        self.side.is_none() && self.constraints.is_empty()
    }

    pub fn has_polynomials(&self) -> bool {
        self.constraints.iter().any(|known| matches!(known.subject, Subject::Polynomial(_)))
    }

    /// Whether it has one small value that factoring solves for. Its triples are then sooner tested
    /// than reasoned about, and a join in SQL asks for such a cell with each of its rows.
    pub fn has_few_triples(&self) -> bool {
        self.constraints.iter().filter_map(Constraint::field_span).any(|(field, span)| {
            let is_finite = field.has_inverse() && (field.degree() > 0 || !self.multiples);
            is_finite && span.is_single() && span.low.bits() <= SMALL_BITS
        })
    }

    pub fn values_of(&self, subject: &Subject) -> Option<&IntegerSet> {
        let found = self.constraints.iter().find(|known| known.subject == *subject);
        found.map(|constraint| &constraint.values)
    }

    /// This cell with a subject confined further, unless that leaves it no value.
    pub fn with(mut self, subject: Subject, mut values: IntegerSet) -> Option<Self> {
        let subject = match (subject, self.side) {
            (Subject::Field(field), Some(side)) => Subject::Field(side.resolve(field)),
            (subject, _) => subject,
        };
        let place = self.constraints.binary_search_by(|known| known.subject.cmp(&subject));
        if let Ok(index) = place {
            values = values.and(&self.constraints.remove(index).values);
        }
        let values = subject.tidied(values, self.multiples);
        if values.is_empty() {
            return None;
        }
        if values.hull().high.is_some() || values != subject.domain(self.multiples) {
            let (Ok(index) | Err(index)) = place;
            self.constraints.insert(index, Constraint { subject, values });
        }
        Some(self)
    }

    pub fn without(&self, subject: &Subject) -> Self {
        let others = self.constraints.iter().filter(|known| known.subject != *subject);
        Self { constraints: others.cloned().collect(), ..*self }
    }

    /// The same constraints on both sides of x = y.
    pub fn without_side(&self) -> Self {
        Self { side: None, ..self.clone() }
    }

    /// The one cell in terms of the shorter and the longer leg whose halves these are, if any.
    pub fn by_length(x_longer: &Self, y_longer: &Self) -> Option<Self> {
        // x is the longer leg in one half and the shorter in the other. Unlike y, it may be odd.
        let (x, y) = (Subject::Field(Field::X), Subject::Field(Field::Y));
        let values_of_x = |half: &Self| half.values_of(&x).unwrap_or(&IntegerSet::ALL).clone();
        let others = x_longer.without_side().without(&x).without(&y);
        let whole = others.with(Subject::Field(Field::LongLeg), values_of_x(x_longer))?;
        let whole = whole.with(Subject::Field(Field::ShortLeg), values_of_x(y_longer))?;
        let is_whole =
            whole.half(Side::XLonger)? == *x_longer && whole.half(Side::YLonger)? == *y_longer;
        is_whole.then_some(whole)
    }

    pub fn half(&self, side: Side) -> Option<Self> {
        self.and(&Self::on_side(side, self.multiples))
    }

    pub fn and(&self, other: &Self) -> Option<Self> {
        Self::intersection(vec![self.clone(), other.clone()])
    }

    /// The triples in all of one or more cells, unless they plainly have none in common.
    pub fn intersection(mut cells: Vec<Self>) -> Option<Self> {
        let multiples = cells.first()?.multiples;
        cells.retain(|cell| !cell.is_everything());
        if cells.len() <= 1 {
            return Some(cells.pop().unwrap_or(Self::everything(multiples)));
        }
        let side = cells.iter().find_map(|cell| cell.side);
        if cells.iter().any(|cell| cell.side.is_some() && cell.side != side) {
            return None;
        }
        let mut all: Vec<_> = cells.into_iter().flat_map(|cell| cell.constraints).collect();
        all.sort_by(|a, b| a.subject.cmp(&b.subject));
        let mut cell = Self { multiples, side, constraints: Vec::new() };
        for same in all.chunk_by(|a, b| a.subject == b.subject) {
            let values = IntegerSet::intersection(same.iter().map(|each| each.values.clone()));
            cell = cell.with(same[0].subject.clone(), values)?;
        }
        cell.with_signs_absorbed()
    }

    /// A constraint on the sign of a polynomial joins one on a positive multiple of it. So
    /// z − 2x > 0, which has lost its k, joins z − 2x ≤ 3, which has not.
    fn with_signs_absorbed(mut self) -> Option<Self> {
        let signs = self.constraints.iter().filter(|known| known.values.goes_by_sign());
        for sign in Vec::from_iter(signs.cloned()) {
            let Subject::Polynomial(core) = &sign.subject else { continue };
            let is_multiple = |other: &&Constraint| match &other.subject {
                Subject::Polynomial(own) => own != core && own.without_positive_factors() == **core,
                _ => false,
            };
            if let Some(multiple) = self.constraints.iter().find(is_multiple) {
                self = self.without(&sign.subject).with(multiple.subject.clone(), sign.values)?;
            }
        }
        Some(self)
    }

    pub fn to_expr(&self) -> Expr {
        let side = self.side.map(|side| {
            let [larger, smaller] = side.legs().map(Expr::Field);
            Expr::compare(larger, Relation::AT_LEAST, smaller)
        });
        Expr::All(
            side.into_iter()
                .chain(self.constraints.iter().map(|each| each.to_expr(self.multiples)))
                .collect(),
        )
    }
}
