//! The two tables and their columns.

use crate::math::field::Field;

/// The columns of `triples`, five more, and one that only `all_multiples` has.
pub const COLUMNS: &[(&str, Field)] = Field::NAMED.split_at(Field::NAMED.len() - 1).0;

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

    /// The columns are INTEGER, so that SQLite compares them with text as it does those of
    /// `triples`. It merges the scans of an OR by the key, which needs no factoring.
    pub fn schema(self) -> String {
        let columns =
            COLUMNS.iter().filter(|(_, field)| self.has_multiples() || *field != Field::K);
        let columns: String = columns.map(|(name, _)| format!("{name} INTEGER, ")).collect();
        let key = if self.has_multiples() { "t, l, k" } else { "t, l" };
        format!("CREATE TABLE {}({columns}PRIMARY KEY ({key})) WITHOUT ROWID", self.name())
    }
}
