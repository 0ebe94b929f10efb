//! The two tables and their columns.

use crate::math::field::Field;

/// The columns of `triples`, five more, and one that only `all_multiples` has.
/// Statements with `SELECT *` rely on this list, so a new field does not join it.
pub const COLUMNS: &[(&str, Field)] = {
    use Field::*;
    const fn named(field: Field) -> (&'static str, Field) {
        (field.name(), field)
    }
    &[
        named(Major),
        named(Minor),
        named(S),
        named(T),
        named(L),
        named(X),
        named(Y),
        named(Z),
        named(T1),
        named(T2),
        named(GnomonSide),
        named(Perimeter),
        named(Area),
        named(Inradius),
        named(ShortLeg),
        named(LongLeg),
        named(K),
    ]
};

/// The hidden column after them, which takes the table's argument. Its name is one that no user's
/// table is likely to share in a join.
const ARGUMENT: &str = "plimpton_condition";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Triples,
    Multiples,
}

impl Table {
    pub const ALL: [Self; 2] = [Self::Triples, Self::Multiples];

    pub fn name(self) -> &'static str {
        match self {
            Self::Triples => "all_triples",
            Self::Multiples => "all_multiples",
        }
    }

    pub fn has_multiples(self) -> bool {
        self == Self::Multiples
    }

    pub fn columns(self) -> &'static [(&'static str, Field)] {
        &COLUMNS[..COLUMNS.len() - usize::from(!self.has_multiples())]
    }

    /// The columns are INTEGER, so that SQLite compares them with text as it does those of
    /// `triples`, and NOT NULL, so that it asks for an order to find `min` and `max`. It merges the
    /// scans of an OR by the key, which needs no factoring.
    pub fn schema(self) -> String {
        let columns = self.columns().iter().map(|(name, _)| format!("{name} INTEGER NOT NULL, "));
        let (name, columns) = (self.name(), String::from_iter(columns));
        let key = if self.has_multiples() { "t, l, k" } else { "t, l" };
        format!(
            "CREATE TABLE {name}({columns}{ARGUMENT} HIDDEN, PRIMARY KEY ({key})) WITHOUT ROWID"
        )
    }
}
