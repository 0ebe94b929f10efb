//! The records of `where`, `at` and `find`, in each format.

use num_bigint::BigUint;

use super::syntax::Syntax;
use super::table::{Cell, Table};
use crate::math::field::Field;
use crate::math::row::Column;
use crate::query::records::record::Record;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum RecordFormat {
    #[default]
    Text,
    Csv,
    Tsv,
    Json,
    Jsonl,
}

/// What the records hold beyond the usual.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The name of a last column: `ordinal` or `line`.
    pub tag: Option<&'static str>,
    /// Further columns for the text table. The other formats have fixed columns.
    pub text_fields: Vec<Field>,
    /// Whether the text table says what is stored.
    pub has_catalogue: bool,
}

const TEXT_FIELDS: [Field; 6] = [Field::S, Field::T, Field::L, Field::X, Field::Y, Field::Z];

impl RecordFormat {
    /// The syntax for columns with these names.
    pub fn syntax(self, names: &[&str]) -> Syntax {
        match self {
            Self::Text => Syntax::text(names),
            Self::Csv => Syntax::separated(names, ","),
            Self::Tsv => Syntax::separated(names, "\t"),
            Self::Json => Syntax::json(names),
            Self::Jsonl => Syntax::json_lines(names),
        }
    }

    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::Jsonl)
    }

    /// The table of records.
    pub fn table(self, layout: &Layout) -> Table {
        let mut columns: Vec<(String, Cell)> = Vec::new();
        if self == Self::Text {
            columns.push(("N.n".into(), Cell::Address));
            for &field in TEXT_FIELDS.iter().chain(&layout.text_fields) {
                let column = (symbol(field), Cell::of(field));
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
        } else {
            columns.extend(self.is_json().then(|| ("address".into(), Cell::QuotedAddress)));
            columns.extend(Column::ALL.map(|column| (column.name().into(), Cell::Column(column))));
            columns.push(("k".into(), Cell::Field(Field::K)));
        }
        columns.extend(
            (layout.has_catalogue || self != Self::Text).then(|| ("stored".into(), Cell::Stored)),
        );
        columns.extend(layout.tag.map(|tag| (tag.into(), Cell::Tag)));
        let names: Vec<_> = columns.iter().map(|(name, _)| name.as_str()).collect();
        Table::new(self.syntax(&names), columns.iter().map(|(_, cell)| *cell))
    }
}

/// A column's heading: the paper's symbol, where that is not the field's name.
pub fn symbol(field: Field) -> String {
    match field {
        Field::S | Field::T1 | Field::T2 => field.to_string().to_uppercase(),
        _ => field.to_string(),
    }
}

/// `N.n`, or `N.?` if n is unknown.
pub fn address_text(record: &Record) -> String {
    let minor = record.minor.as_ref().map_or("?".to_owned(), BigUint::to_string);
    format!("{}.{minor}", record.triple.major())
}
