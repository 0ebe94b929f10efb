//! Orders that are simple on a line of fixed t or l.
//!
//! Along a line N grows, and so does any polynomial with no negative term. The angle goes one way on
//! each side of x = y. So among primitive triples, each of those orders is the paper's or its reverse.

use num_bigint::BigUint;

use super::planner::{Planner, Selection};
use super::regions::{Part, are_finite};
use super::tree::{Listing, Merge};
use crate::condition::normal::NormalForm;
use crate::condition::normal::cell::Cell;
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::math::block::Axis;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::side::Side;
use crate::math::span::{Direction, Span};
use crate::query::order::Order;

/// So many lines take some 30 ms to plan.
const MOST_LINES: u64 = 64;

/// A few lines of one kind that hold all the regions of a form.
pub struct Lines {
    along: Axis,
    /// The values of the other coordinate.
    numbers: Vec<BigUint>,
}

fn field_of(axis: Axis) -> Field {
    if axis == Axis::T { Field::T } else { Field::L }
}

impl Lines {
    /// The lines of the kind that needs fewer, if they are few and the triples are primitive.
    pub fn of(form: &NormalForm, parts: &[Part]) -> Option<Self> {
        if form.multiples {
            return None;
        }
        let each_way = [Axis::T, Axis::L].into_iter().filter_map(|along| Self::along(along, parts));
        each_way.min_by_key(|lines| lines.numbers.len())
    }

    fn along(along: Axis, parts: &[Part]) -> Option<Self> {
        let (across, mut numbers) = (along.other(), Vec::new());
        for Part { region, .. } in parts {
            let count =
                region.block.length(across)?.to_word().filter(|count| *count <= MOST_LINES)?;
            let (first, step) = (&region.block.side(across).low, across.step::<u64>());
            numbers.extend((0..count).map(|index| first + index * step));
        }
        numbers.sort();
        numbers.dedup();
        (numbers.len() as u64 <= MOST_LINES).then_some(Self { along, numbers })
    }
}

/// The same selection in the paper's order or its reverse, if it lies on one line and is sorted by a
/// calculation that plainly goes one way along it.
pub fn in_papers_order(selection: &Selection, parts: &[Part]) -> Option<Selection> {
    let Order::Expression(key) = selection.order.first() else { return None };
    let line = Lines::of(&selection.form, parts).filter(|lines| lines.numbers.len() == 1)?;
    let direction = match NormalForm::trend_of(key, field_of(line.along))? {
        Direction::Ascending => selection.direction,
        Direction::Descending if are_finite(parts) => selection.direction.reversed(),
        Direction::Descending => return None,
    };
    Some(Selection { order: Order::PAPERS, direction, ..selection.clone() })
}

impl Planner<'_> {
    /// An order by angle, as a merge of each half of each line.
    pub fn merged_lines(
        &self,
        selection: &Selection,
        lines: &Lines,
        angles: Direction,
    ) -> Result<Listing> {
        let mut inputs = Vec::new();
        for number in &lines.numbers {
            let line = Expr::within(field_of(lines.along.other()), &Span::only(number.clone()));
            for side in Side::BOTH {
                let half = Cell::on_side(side, false).to_expr();
                let form = selection.form.clone().and([&line, &half], &self.clock)?;
                // Where x is the longer leg, the angle grows with t/l.
                let grows_with_n = (lines.along == Axis::T) == (side == Side::XLonger);
                let mut direction = selection.direction;
                if grows_with_n == angles.is_descending() {
                    direction = direction.reversed();
                }
                if !form.cells.is_empty() {
                    let half =
                        Selection { form, order: Order::PAPERS, direction, ..selection.clone() };
                    let requirements = half.requirements();
                    inputs.push(self.listing(
                        &half.form,
                        self.regions(&half.form, &requirements)?,
                        &requirements,
                    )?);
                }
            }
        }
        let (order, direction) = (selection.order.clone(), selection.direction);
        Ok(Listing::Merge(Merge { inputs, order, direction, cost: 0.0 }))
    }
}
