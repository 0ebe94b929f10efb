//! The punctuation of each format, shared by exports, lookups and SQL.

use super::format::Format;
use crate::wording::{listed, quoted};

/// More columns than this need smaller type.
pub const FEW_COLUMNS: usize = 9;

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

/// The text around the cells of a table.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub format: Format,
    pub headings: Vec<Heading>,
    /// Before all rows.
    pub head: String,
    /// Before each cell of a row.
    pub before: Vec<String>,
    /// After a row's last cell.
    pub after: &'static str,
    /// Before every row but the first.
    pub between: &'static str,
    /// After all rows.
    pub foot: &'static str,
    /// A cell with no value.
    pub null: &'static str,
}

impl Syntax {
    /// A table that `is_wide` gets smaller type in LaTeX.
    pub fn new(format: Format, mut headings: Vec<Heading>, is_wide: bool) -> Self {
        if format.is_json() || format == Format::Parquet {
            make_distinct(&mut headings);
        }
        let name = |heading: &Heading| match format {
            Format::Latex if heading.is_symbol => format!("${}$", heading.name),
            _ => format.escaped(&heading.name),
        };
        let names: Vec<_> = headings.iter().map(name).collect();
        let (start, separator, after) = match format {
            Format::Text | Format::Tsv | Format::Parquet => ("", "\t", "\n"),
            Format::Csv => ("", ",", "\n"),
            Format::Json => ("\n{", ",", "}"),
            Format::Jsonl => ("{", ",", "}\n"),
            Format::Markdown => ("| ", " | ", " |\n"),
            Format::Latex => ("", " & ", " \\\\\n"),
        };
        let before = |(index, name)| {
            let mark = if index == 0 { start } else { separator };
            if format.is_json() { format!("{mark}\"{name}\":") } else { mark.to_owned() }
        };
        let row = format!("{start}{}{after}", names.join(separator));
        let (head, between, foot) = match format {
            Format::Json => ("[".to_owned(), ",", "\n]\n"),
            Format::Jsonl => (String::new(), "", ""),
            Format::Markdown => (format!("{row}{}|\n", "|---".repeat(names.len())), "", ""),
            Format::Latex => {
                (latex_head(&row, &headings, is_wide), "", "\\end{longtable}\n\\end{document}\n")
            }
            _ => (row, "", ""),
        };
        let null = match format {
            _ if format.is_json() => "null",
            _ if format.is_for_people() => "?",
            _ => "",
        };
        let before = names.iter().enumerate().map(before).collect();
        Self { format, headings, head, before, after, between, foot, null }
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

fn latex_head(names: &str, headings: &[Heading], is_wide: bool) -> String {
    let size = if is_wide { "\\scriptsize\n" } else { "" };
    let side = |heading: &Heading| if heading.kind == Some(Kind::Text) { 'l' } else { 'r' };
    let sides = String::from_iter(headings.iter().map(side));
    format!(
        r"\documentclass{{article}}
\usepackage[margin=15mm,includefoot]{{geometry}}
\usepackage{{longtable}}
\begin{{document}}
{size}\begin{{longtable}}{{{sides}}}
\hline
{names}\hline
\endhead
\hline
\endfoot
"
    )
}
