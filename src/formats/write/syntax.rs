//! The punctuation of one table in one format, shared by exports, lookups and SQL.

use super::format::{Format, Head};
use super::heading::Heading;

/// More columns than this need smaller type.
pub const FEW_COLUMNS: usize = 9;

/// The text around the cells of a table.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub format: Format,
    pub headings: Vec<Heading>,
    /// Before all rows.
    pub head: String,
    /// Before each cell of a row.
    pub before: Vec<String>,
    /// A cell with no value.
    pub null: &'static str,
}

impl Syntax {
    /// A table that `is_wide` gets smaller type in LaTeX.
    pub fn new(format: Format, mut headings: Vec<Heading>, is_wide: bool) -> Self {
        if format.is_json() || format.is_parquet() {
            make_distinct(&mut headings);
        }
        let name = |heading: &Heading| {
            let around = if heading.is_symbol { format.around_symbol } else { "" };
            format!("{around}{}{around}", (format.escaped)(&heading.name))
        };
        let names: Vec<_> = headings.iter().map(name).collect();
        let before = |(index, name)| {
            let mark = if index == 0 { format.row_start } else { format.between_cells };
            if format.is_json() { format!("{mark}\"{name}\":") } else { mark.to_owned() }
        };
        let row = [format.row_start, &names.join(format.between_cells), format.row_end].concat();
        let head = (format.head)(&Head { row, headings: &headings, is_wide });
        let null = match format {
            _ if format.is_json() => "null",
            _ if format.is_for_people() => "?",
            _ => "",
        };
        let before = names.iter().enumerate().map(before).collect();
        Self { format, headings, head, before, null }
    }

    /// For the rows of SQL, in which a NULL is a value like any other.
    pub fn of_sql(format: Format, names: &[&str]) -> Self {
        let headings = names.iter().map(|name| Heading::untyped(name)).collect();
        let syntax = Self::new(format, headings, names.len() > FEW_COLUMNS);
        Self { null: if format.is_for_people() { "NULL" } else { syntax.null }, ..syntax }
    }

    /// False and true.
    pub fn truths(&self) -> [&'static str; 2] {
        if self.format.is_for_people() { ["no", "yes"] } else { ["false", "true"] }
    }
}

/// An object keeps only one of two equal keys, so the second becomes `x:1`.
fn make_distinct(headings: &mut [Heading]) {
    for index in 1..headings.len() {
        let name = headings[index].name.clone();
        for number in 1.. {
            if !headings[..index].iter().any(|earlier| earlier.name == headings[index].name) {
                break;
            }
            headings[index].name = format!("{name}:{number}");
        }
    }
}
