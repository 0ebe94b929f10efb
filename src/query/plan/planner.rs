//! What every step of planning works with, and what is asked of it.

use crate::clock::Clock;
use crate::condition::normal::NormalForm;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::access::cost::RowOrder;
use crate::query::order::Order;
use crate::query::request::{Forced, Source};
use crate::store::catalogue::Snapshot;

/// What a plan can draw on.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub source: Source,
    pub snapshot: Option<Snapshot<'a>>,
}

impl<'a> Sources<'a> {
    pub const FORMULAS: Self = Self { source: Source::Formulas, snapshot: None };

    /// The catalogue, if only its rows are wanted.
    pub fn stored(self) -> Option<Snapshot<'a>> {
        self.snapshot.filter(|_| self.source == Source::Catalogue)
    }
}

#[derive(Clone)]
pub struct Planner<'a> {
    /// The catalogue, if only its rows are wanted.
    pub stored: Option<Snapshot<'a>>,
    pub clock: Clock,
    pub forced: Option<Forced>,
}

impl Planner<'static> {
    pub fn of_formulas(clock: Clock) -> Self {
        Self { stored: None, clock, forced: None }
    }
}

/// Which rows of a form are wanted, and in what order.
#[derive(Clone, Debug)]
pub struct Selection {
    pub form: NormalForm,
    pub order: Order,
    pub direction: Direction,
    /// No later rows will be read.
    pub limit: Option<u64>,
    /// The rows that will probably be read, which are at most the limit.
    pub wanted: Option<u64>,
}

/// The same, as it is asked of the access paths.
#[derive(Clone, Copy, Debug)]
pub struct Requirements {
    pub order: RowOrder,
    pub direction: Direction,
    pub limit: Option<u64>,
    pub wanted: Option<u64>,
}

impl Selection {
    pub fn requirements(&self) -> Requirements {
        let &Self { direction, limit, wanted, .. } = self;
        let order = RowOrder::By(self.order.first().field().unwrap_or(Field::Major));
        Requirements { order, direction, limit, wanted }
    }

    /// The same by the first key alone. One more row shows whether the last ties are all there.
    pub fn by_first_key(&self) -> Self {
        let [limit, wanted] = [self.limit, self.wanted].map(|rows| Some(rows?.saturating_add(1)));
        Self { order: self.order.first().clone(), limit, wanted, ..self.clone() }
    }
}

impl Requirements {
    pub const COUNT: Self =
        Self { order: RowOrder::Any, direction: Direction::Ascending, limit: None, wanted: None };

    /// Every row, in the paper's order.
    pub fn all(direction: Direction) -> Self {
        Self { order: RowOrder::By(Field::Major), direction, limit: None, wanted: None }
    }

    /// Whether it has to be known if the rows end, before the first can be given.
    pub fn needs_an_end(&self) -> bool {
        self.limit.is_none()
            || self.direction.is_descending()
            || self.order == RowOrder::By(Field::Minor)
    }
}
