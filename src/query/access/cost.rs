//! What an access path is estimated to take, and whether it gives the order asked for.

use crate::math::field::Field;
use crate::math::span::Span;

/// The estimated time of a path, in nanoseconds on the machine of docs/performance.md.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// The time before the first row.
    pub start: f64,
    /// The further time for all the rows.
    pub rest: f64,
    /// Whether the rows come in the order asked for, and so need no sort.
    pub in_order: bool,
}

/// The order that is asked of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowOrder {
    By(Field),
    /// As for a count.
    Any,
}

impl RowOrder {
    pub fn field(self) -> Option<Field> {
        match self {
            Self::By(field) => Some(field),
            Self::Any => None,
        }
    }

    /// Its field, if a search can go by that, which it cannot by n.
    pub fn field_to_follow(self) -> Option<Field> {
        self.field().filter(|field| *field != Field::Minor)
    }

    /// Whether stepping through the `values` of a field gives it. One value's triples come in the
    /// paper's order.
    pub fn is_given_by_steps(self, field: Field, values: &Span) -> bool {
        match self {
            Self::By(order) => order == field || order == Field::Major && values.is_single(),
            Self::Any => true,
        }
    }
}
