//! Which columns a table of triples has: those of `export`, and those of `where`, `at` and `find`.

use num_bigint::BigUint;

pub use super::cell::symbol;
use super::cell::{ANGLE, Cell};
use super::choice::Choice;
use super::columns::{Columns, UnknownAddress};
use super::format::Format;
use super::heading::Heading;
use super::syntax::{FEW_COLUMNS, Syntax};
use super::table::Table;
use crate::clock::Clock;
use crate::math::field::Field;
use crate::math::row::Column;
use crate::query::records::record::Record;
use crate::query::request::Query;

/// What a table for people shows after the address and S, as in Appendix 1.
const SPLIT_AND_SIDES: [Field; 5] = [Field::T, Field::L, Field::X, Field::Y, Field::Z];

/// Past this N the rows are too wide for a page in the normal type size.
const WIDE_FROM: u64 = 1_000_000;

fn stored_columns() -> [Cell; Column::ALL.len()] {
    Column::ALL.map(|column| Cell::of(column.into()))
}

/// The table that `export` writes, for rows up to this N.
pub fn exported(format: Format, last_major: u64, clock: Clock) -> Table {
    let (cells, headings): (Vec<_>, Vec<_>);
    if format.is_for_people() {
        cells = [Cell::Address, Cell::LeadingS]
            .into_iter()
            .chain(SPLIT_AND_SIDES.map(Cell::of))
            .collect();
        headings = cells.iter().map(Cell::symbol).collect();
    } else {
        cells = stored_columns().into();
        headings =
            cells.iter().map(|cell| Heading { may_be_null: false, ..cell.heading() }).collect();
    }
    let syntax = Syntax::new(format, headings, last_major > WIDE_FROM);
    Table { syntax, columns: Columns::new(cells, UnknownAddress::Null, clock) }
}

/// What the records of a lookup hold.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The columns that the user chose. The rest applies only if there are none.
    pub chosen: Vec<Choice>,
    /// A last column, whose values come with the rows: the ordinal or the line.
    pub tag: Option<Cell>,
    /// Further columns for people. The formats for programs have fixed columns.
    pub extras: Vec<Cell>,
    /// Whether a table for people says what is stored.
    pub has_catalogue: bool,
}

impl Layout {
    pub fn table(&self, format: Format, clock: Clock) -> Table {
        let (cells, headings): (Vec<_>, Vec<_>);
        if !self.chosen.is_empty() {
            cells = self.chosen.iter().map(|choice| choice.cell.clone()).collect();
            headings = self.chosen.iter().map(Choice::heading).collect();
        } else if format.is_for_people() {
            cells = self.cells_for_people();
            headings = cells.iter().map(Cell::symbol).collect();
        } else {
            cells = self.cells_for_programs(format);
            headings = cells.iter().map(Cell::heading).collect();
        }
        let syntax = Syntax::new(format, headings, cells.len() > FEW_COLUMNS);
        let unknown =
            if format.is_for_people() { UnknownAddress::InPart } else { UnknownAddress::Null };
        Table { syntax, columns: Columns::new(cells, unknown, clock).tagged(self.tag.clone()) }
    }

    fn cells_for_people(&self) -> Vec<Cell> {
        let mut cells = vec![Cell::Address, Cell::of(Field::S)];
        for cell in SPLIT_AND_SIDES.into_iter().map(Cell::of).chain(self.extras.clone()) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        cells.extend(self.has_catalogue.then_some(Cell::Stored));
        cells.extend(self.tag.clone());
        cells
    }

    fn cells_for_programs(&self, format: Format) -> Vec<Cell> {
        let mut cells = Vec::from_iter(format.is_json().then_some(Cell::Address));
        cells.extend(stored_columns());
        cells.extend([Cell::of(Field::K), Cell::Stored]);
        cells.extend(self.tag.clone());
        cells
    }
}

/// The further columns of a table for people: those that the query asks about.
pub fn asked_about(query: &Query) -> Vec<Cell> {
    use Field::*;
    let is_extra =
        |field: &Field| matches!(field, T1 | T2 | Perimeter | Area | Inradius | LegDifference);
    let fields = query.multiples.then_some(K).into_iter().chain(query.fields().filter(is_extra));
    fields.map(Cell::of).chain(query.has_angle().then_some(Cell::Property(&ANGLE))).collect()
}

/// `N.n`, or `N.?` if n is unknown.
pub fn address_text(record: &Record) -> String {
    let minor = record.minor.as_ref().map_or("?".to_owned(), BigUint::to_string);
    format!("{}.{minor}", record.triple.major())
}
