//! The formats of `export`.

use std::path::Path;

use super::syntax::Syntax;
use super::table::{Cell, Table};
use crate::math::row::Column;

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

    /// The table for rows up to this N, unless the format is not text.
    pub fn table(self, last_major: u64) -> Option<Table> {
        let plain = |syntax| Table::new(syntax, Column::ALL.map(Cell::Column));
        let appendix = |syntax| Table::new(syntax, APPENDIX);
        let names = Column::ALL.map(Column::name);
        Some(match self {
            Self::Appendix => appendix(Syntax {
                head: "| N.n | S | t | l | x | y | z |\n|---|---|---|---|---|---|---|\n".to_owned(),
                ..Syntax::rows(APPENDIX.len(), "| ", " | ", " |\n")
            }),
            Self::Latex => appendix(Syntax {
                head: latex_head(last_major),
                foot: "\\end{longtable}\n\\end{document}\n",
                ..Syntax::rows(APPENDIX.len(), "", " & ", " \\\\\n")
            }),
            Self::Csv => plain(Syntax::separated(&names, ",")),
            Self::Tsv => plain(Syntax::separated(&names, "\t")),
            Self::Json => plain(Syntax::json(&names)),
            Self::Jsonl => plain(Syntax::json_lines(&names)),
            Self::Parquet => return None,
        })
    }
}

/// The columns of Appendix 1.
const APPENDIX: [Cell; 7] = {
    use {Cell::Column as Of, Column::*};
    [Cell::Address, Cell::LeadingS, Of(T), Of(L), Of(X), Of(Y), Of(Z)]
};

/// Past this N the rows are too wide for a page in the normal type size.
const LATEX_SMALL_FROM: u64 = 1_000_000;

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
