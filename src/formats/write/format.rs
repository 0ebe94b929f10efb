//! The formats of every command that writes rows. Each is one entry of [`FORMATS`].

use std::path::Path;

use super::escape;
use super::heading::{Heading, Kind};

#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// What `--format` takes, the usual name first. Each is also the ending of a file.
    pub names: &'static [&'static str],
    pub audience: Audience,
    pub encoding: Encoding,
    /// Whether its line of headings can be left out.
    pub may_lack_headings: bool,
    /// Whether a file of it is just one table, with nothing before or after.
    pub is_one_table: bool,
    /// Anyone's text as it stands in a cell, or between the quotes of JSON.
    pub escaped: fn(&str) -> String,
    /// What stands on each side of a heading that is one of the paper's symbols.
    pub around_symbol: &'static str,
    /// All that comes before the first row.
    pub head: fn(&Head) -> String,
    pub row_start: &'static str,
    pub between_cells: &'static str,
    pub row_end: &'static str,
    pub between_rows: &'static str,
    /// All that comes after the last row.
    pub foot: &'static str,
}

/// People get the paper's symbols and its few columns. Programs get columns that never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    People,
    Programs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Cells with punctuation between them.
    Delimited,
    /// The same, and then padded so that the columns line up.
    Aligned,
    /// Each cell after its heading, with text in quotes.
    Json,
    Parquet,
}

/// What the head of a table is made from.
pub struct Head<'a> {
    /// The headings, written as a row.
    pub row: String,
    pub headings: &'a [Heading],
    /// Whether the table needs smaller type to fit a page.
    pub is_wide: bool,
}

pub const FORMATS: &[Format] = &[
    Format::TEXT,
    Format::CSV,
    TSV,
    Format {
        names: &["json"],
        head: |_| "[".to_owned(),
        row_start: "\n{",
        row_end: "}",
        between_rows: ",",
        foot: "\n]\n",
        ..JSON_LINES
    },
    JSON_LINES,
    Format::MARKDOWN,
    Format {
        names: &["latex", "tex"],
        audience: Audience::People,
        may_lack_headings: false,
        is_one_table: true,
        escaped: escape::in_latex,
        around_symbol: "$",
        head: latex_head,
        between_cells: " & ",
        row_end: " \\\\\n",
        foot: "\\end{longtable}\n\\end{document}\n",
        ..TSV
    },
    Format {
        names: &["parquet"],
        encoding: Encoding::Parquet,
        may_lack_headings: false,
        is_one_table: true,
        escaped: str::to_owned,
        ..TSV
    },
];

const TSV: Format = Format {
    names: &["tsv"],
    audience: Audience::Programs,
    encoding: Encoding::Delimited,
    may_lack_headings: true,
    is_one_table: false,
    escaped: escape::in_tsv,
    around_symbol: "",
    head: |head| head.row.clone(),
    row_start: "",
    between_cells: "\t",
    row_end: "\n",
    between_rows: "",
    foot: "",
};

const JSON_LINES: Format = Format {
    names: &["jsonl", "ndjson"],
    encoding: Encoding::Json,
    may_lack_headings: false,
    escaped: escape::in_json,
    head: |_| String::new(),
    row_start: "{",
    between_cells: ",",
    row_end: "}\n",
    ..TSV
};

impl Format {
    pub const TEXT: Self = Self {
        names: &["text", "txt"],
        audience: Audience::People,
        encoding: Encoding::Aligned,
        escaped: escape::printable,
        ..TSV
    };

    pub const CSV: Self =
        Self { names: &["csv"], escaped: escape::in_csv, between_cells: ",", ..TSV };

    /// The paper's Appendix 1 is in this format.
    pub const MARKDOWN: Self = Self {
        names: &["markdown", "md", "appendix"],
        audience: Audience::People,
        may_lack_headings: false,
        escaped: escape::in_markdown,
        head: |head| format!("{}{}|\n", head.row, "|---".repeat(head.headings.len())),
        row_start: "| ",
        between_cells: " | ",
        row_end: " |\n",
        ..TSV
    };

    /// The format that a file's ending names.
    pub fn of_file(path: &Path) -> Option<Self> {
        let ending = path.extension()?;
        let has_it = |format: &&Self| format.names.iter().any(|it| ending.eq_ignore_ascii_case(it));
        FORMATS.iter().find(has_it).copied()
    }

    pub fn is_text(&self) -> bool {
        self.encoding == Encoding::Aligned
    }

    pub fn is_json(&self) -> bool {
        self.encoding == Encoding::Json
    }

    pub fn is_parquet(&self) -> bool {
        self.encoding == Encoding::Parquet
    }

    pub fn is_for_people(&self) -> bool {
        self.audience == Audience::People
    }
}

fn latex_head(Head { row, headings, is_wide }: &Head) -> String {
    let size = if *is_wide { "\\scriptsize\n" } else { "" };
    let side = |heading: &Heading| if heading.kind == Some(Kind::Text) { 'l' } else { 'r' };
    let sides = String::from_iter(headings.iter().map(side));
    format!(
        r"\documentclass{{article}}
\usepackage[margin=15mm,includefoot]{{geometry}}
\usepackage{{longtable}}
\begin{{document}}
{size}\begin{{longtable}}{{{sides}}}
\hline
{row}\hline
\endhead
\hline
\endfoot
"
    )
}
