//! The two tables and their columns.

use crate::math::field::Field;
use crate::math::row::WIDTH;

/// The columns of `triples`, five more, and one that only `all_multiples` has.
pub const COLUMNS: [(&str, Field); WIDTH + 6] = [
    ("major", Field::Major),
    ("minor", Field::Minor),
    ("s", Field::S),
    ("t", Field::T),
    ("l", Field::L),
    ("x", Field::X),
    ("y", Field::Y),
    ("z", Field::Z),
    ("t1", Field::T1),
    ("t2", Field::T2),
    ("gnomon_side", Field::GnomonSide),
    ("perimeter", Field::Perimeter),
    ("area", Field::Area),
    ("inradius", Field::Inradius),
    ("short_leg", Field::ShortLeg),
    ("long_leg", Field::LongLeg),
    ("k", Field::K),
];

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
