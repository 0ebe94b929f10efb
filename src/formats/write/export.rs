//! A range of the table as text, a piece at a time.

use std::ops::RangeInclusive;
use std::path::Path;

use super::syntax::{Syntax, push_word};
use crate::math::row::{Column, Row};
use crate::math::sieve::Sieve;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ExportFormat {
    /// The paper's Appendix 1, as a Markdown table.
    #[value(alias = "md", alias = "markdown")]
    Appendix,
    /// The same layout, as a LaTeX document with a longtable.
    #[value(alias = "tex")]
    Latex,
    /// The table's eleven columns, comma-separated.
    Csv,
    /// The same, tab-separated.
    Tsv,
    /// An array of objects.
    Json,
    /// An object on each line.
    #[value(alias = "ndjson")]
    Jsonl,
    /// Compressed 64-bit integer columns.
    Parquet,
}

impl ExportFormat {
    /// The format that a file's ending names.
    pub fn of_file(path: &Path) -> Option<Self> {
        clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
    }
}

/// The columns of Appendix 1 that follow N.n and S.
const APPENDIX_REST: [Column; 5] = [Column::T, Column::L, Column::X, Column::Y, Column::Z];

/// Past this N the rows are too wide for a page in the normal type size.
const LATEX_SMALL_FROM: u64 = 1_000_000;

pub struct TextExport {
    syntax: Syntax,
    is_appendix: bool,
    first_major: u64,
}

impl TextExport {
    /// `None` for a format that is not text.
    pub fn new(format: ExportFormat, majors: &RangeInclusive<u64>) -> Option<Self> {
        let names = Column::ALL.map(Column::name);
        let cells = 2 + APPENDIX_REST.len();
        let syntax = match format {
            ExportFormat::Appendix => Syntax {
                head: "| N.n | S | t | l | x | y | z |\n|---|---|---|---|---|---|---|\n".to_owned(),
                ..Syntax::rows(cells, "| ", " | ", " |\n")
            },
            ExportFormat::Latex => Syntax {
                head: latex_head(*majors.end()),
                foot: "\\end{longtable}\n\\end{document}\n",
                ..Syntax::rows(cells, "", " & ", " \\\\\n")
            },
            ExportFormat::Csv => Syntax::separated(&names, ","),
            ExportFormat::Tsv => Syntax::separated(&names, "\t"),
            ExportFormat::Json => Syntax::json(&names),
            ExportFormat::Jsonl => Syntax::json_lines(&names),
            ExportFormat::Parquet => return None,
        };
        let is_appendix = matches!(format, ExportFormat::Appendix | ExportFormat::Latex);
        Some(Self { syntax, is_appendix, first_major: *majors.start() })
    }

    pub fn head(&self) -> &str {
        &self.syntax.head
    }

    pub fn foot(&self) -> &str {
        self.syntax.foot
    }

    /// The text of a piece of the range. Pieces can be made in any order, on any thread.
    pub fn piece(&self, majors: RangeInclusive<u64>) -> Vec<u8> {
        let Syntax { before, after, between, .. } = &self.syntax;
        let mut bytes = Vec::new();
        for row in Sieve::new(majors).map(Row) {
            if (row.0.major, row.0.minor) != (self.first_major, 1) {
                push_text(&mut bytes, between);
            }
            if self.is_appendix {
                self.push_appendix_cells(&mut bytes, &row);
            } else {
                for (before, cell) in before.iter().zip(row.cells()) {
                    push_text(&mut bytes, before);
                    push_word(&mut bytes, cell);
                }
            }
            push_text(&mut bytes, after);
        }
        bytes
    }

    fn push_appendix_cells(&self, bytes: &mut Vec<u8>, row: &Row) {
        let before = &self.syntax.before;
        push_text(bytes, &before[0]);
        push_word(bytes, row.0.major);
        bytes.push(b'.');
        push_word(bytes, row.0.minor);
        push_text(bytes, &before[1]);
        if row.0.minor == 1 {
            push_word(bytes, row.get(Column::S));
        }
        for (before, column) in before[2..].iter().zip(APPENDIX_REST) {
            push_text(bytes, before);
            push_word(bytes, row.get(column));
        }
    }
}

/// Most punctuation is one byte or none, for which a call to copy memory is the slow way.
#[inline]
fn push_text(bytes: &mut Vec<u8>, text: &str) {
    match text.as_bytes() {
        [] => {}
        [byte] => bytes.push(*byte),
        text => bytes.extend_from_slice(text),
    }
}

fn latex_head(last_major: u64) -> String {
    let size = if last_major > LATEX_SMALL_FROM { "\\scriptsize\n" } else { "" };
    format!(
        r"\documentclass{{article}}
\usepackage[margin=15mm,includefoot]{{geometry}}
\usepackage{{longtable}}
\begin{{document}}
{size}\begin{{longtable}}{{lrrrrrr}}
\hline
$N.n$ & $S$ & $t$ & $l$ & $x$ & $y$ & $z$ \\
\hline
\endhead
\hline
\endfoot
"
    )
}
