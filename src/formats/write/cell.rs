//! What a column of triples can show.

use super::syntax::{Heading, Kind};
use crate::math::field::Field;
use crate::math::row::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Column(Column),
    Field(Field),
    /// N.n.
    Address,
    /// S, on the first row of its N only.
    LeadingS,
    Stored,
    Ordinal,
    /// The line of input that the triple was on.
    Line,
    /// The primitive's place in Berggren's tree.
    Path,
    Depth,
    /// Nothing. It carries more punctuation than fits before one cell.
    Gap,
}

impl Cell {
    pub fn of(field: Field) -> Self {
        field.column().map_or(Self::Field(field), Self::Column)
    }

    /// Every cell that can be asked for, by name.
    pub fn named() -> impl Iterator<Item = (&'static str, Self)> {
        let others = [
            ("address", Self::Address),
            ("stored", Self::Stored),
            ("ordinal", Self::Ordinal),
            ("line", Self::Line),
            ("path", Self::Path),
            ("depth", Self::Depth),
        ];
        let fields = Field::all().filter(|field| field.alternatives().len() == 1);
        let names = |field: Field| field.names().iter().map(move |name| (*name, Self::of(field)));
        fields.flat_map(names).chain(others)
    }

    pub fn needs_minor(self) -> bool {
        matches!(self, Self::Column(Column::Minor) | Self::Address | Self::LeadingS | Self::Ordinal)
    }

    /// The heading for programs. `may_lack_minor` says whether a row's n may be unknown.
    pub fn heading(self, may_lack_minor: bool) -> Heading {
        let name = Self::named().find(|(_, cell)| *cell == self).map_or("s", |(name, _)| name);
        let kind = match self {
            Self::Address | Self::Path => Kind::Text,
            Self::Stored => Kind::Truth,
            _ => Kind::Integer,
        };
        let may_be_null = self == Self::Ordinal || may_lack_minor && self.needs_minor();
        Heading { kind: Some(kind), may_be_null, ..Heading::untyped(name) }
    }

    /// The heading for people, in the paper's symbols.
    pub fn symbol(self) -> Heading {
        let name = match self {
            Self::Address => "N.n".to_owned(),
            Self::LeadingS => symbol(Field::S),
            Self::Column(column) => symbol(column.into()),
            Self::Field(field) => symbol(field),
            _ => return self.heading(true),
        };
        Heading { is_symbol: name.len() == 1 || self == Self::Address, name, ..self.heading(true) }
    }
}

/// The paper's symbol, where that is not the field's name.
pub fn symbol(field: Field) -> String {
    match field {
        Field::S | Field::T1 | Field::T2 => field.to_string().to_uppercase(),
        _ => field.to_string(),
    }
}
