//! Which columns a table of triples has: those of `export`, and those of `where`, `at` and `find`.

use num_bigint::BigUint;

use super::cell::Cell;
pub use super::cell::symbol;
use super::format::Format;
use super::syntax::Syntax;
use super::table::Table;
use super::values::FEW_COLUMNS;
use crate::math::field::Field;
use crate::math::row::Column::{self, *};
use crate::query::records::record::Record;

/// The columns of Appendix 1.
const APPENDIX: [Cell; 7] = {
    use Cell::Column as Of;
    [Cell::Address, Cell::LeadingS, Of(T), Of(L), Of(X), Of(Y), Of(Z)]
};

/// Past this N the rows are too wide for a page in the normal type size.
const WIDE_FROM: u64 = 1_000_000;

/// The table that `export` writes, for rows up to this N.
pub fn exported(format: Format, last_major: u64) -> Table {
    let (cells, headings) = match format.is_for_people() {
        true => APPENDIX.iter().map(|cell| (*cell, cell.symbol())).unzip(),
        false => {
            Column::ALL.map(Cell::Column).iter().map(|cell| (*cell, cell.heading(false))).unzip()
        }
    };
    Table::new(Syntax::new(format, headings, last_major > WIDE_FROM), cells)
}

/// What the records of a lookup hold.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The columns that the user chose. The rest applies only if there are none.
    pub chosen: Vec<Cell>,
    /// A last column, whose values come with the rows: the ordinal or the line.
    pub tag: Option<Cell>,
    /// Further columns for people. The formats for programs have fixed columns.
    pub extras: Vec<Field>,
    /// Whether a table for people says what is stored.
    pub has_catalogue: bool,
}

impl Layout {
    pub fn table(&self, format: Format) -> Table {
        let is_for_people = format.is_for_people();
        let mut cells = self.chosen.clone();
        if cells.is_empty() {
            cells.extend((is_for_people || format.is_json()).then_some(Cell::Address));
            let (columns, extras) = match is_for_people {
                true => (&[S, T, L, X, Y, Z][..], &self.extras[..]),
                false => (&Column::ALL[..], &[Field::K][..]),
            };
            for cell in
                columns.iter().map(|c| Cell::Column(*c)).chain(extras.iter().map(|f| Cell::of(*f)))
            {
                cells.extend((!cells.contains(&cell)).then_some(cell));
            }
            cells.extend((self.has_catalogue || !is_for_people).then_some(Cell::Stored));
            cells.extend(self.tag);
        }
        let heading = |cell: &Cell| match is_for_people && self.chosen.is_empty() {
            true => cell.symbol(),
            false => cell.heading(true),
        };
        let syntax =
            Syntax::new(format, cells.iter().map(heading).collect(), cells.len() > FEW_COLUMNS);
        Table::new(syntax, cells).tagged(self.tag)
    }
}

/// `N.n`, or `N.?` if n is unknown.
pub fn address_text(record: &Record) -> String {
    let minor = record.minor.as_ref().map_or("?".to_owned(), BigUint::to_string);
    format!("{}.{minor}", record.triple.major())
}
