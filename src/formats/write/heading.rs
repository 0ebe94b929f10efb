//! The name of a column, and what it holds.

use crate::wording::{listed, quoted};

/// What a column holds, for a format that has to say so first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    /// Exact numbers that may not be whole. Where a column has one type, all of them are text.
    Fraction,
    Real,
    Truth,
    Text,
    Blob,
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub name: String,
    /// Whether the name is one of the paper's symbols.
    pub is_symbol: bool,
    /// `None` if only the values can tell.
    pub kind: Option<Kind>,
    pub may_be_null: bool,
}

impl Heading {
    /// A column of anything at all.
    pub fn untyped(name: &str) -> Self {
        Self { name: name.to_owned(), is_symbol: false, kind: None, may_be_null: true }
    }
}

/// The notice for a table in which each column has one type, if that makes text of some numbers.
pub fn numbers_as_text(headings: &[Heading]) -> Option<String> {
    let fractions = headings.iter().filter(|heading| heading.kind == Some(Kind::Fraction));
    let names = Vec::from_iter(fractions.map(|heading| quoted(&heading.name)));
    let (subject, verb) = match names.len() {
        0 => return None,
        1 => ("the column", "is"),
        _ => ("the columns", "are"),
    };
    Some(format!(
        "{subject} {} may hold a fraction, and so {verb} text, which does not sort or add as numbers do; \
         for whole numbers divide with //, as in a*b//2, and for decimals use float, as in float(a/c)",
        listed(names)
    ))
}
