//! The punctuation of each line-by-line format, shared by exports, lookups and SQL.

/// The text around the cells of a table.
#[derive(Clone, Debug)]
pub struct Syntax {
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
    /// Whether the cells, parted by tabs, are to be laid out in columns.
    pub is_aligned: bool,
}

impl Syntax {
    /// Cells with `separator` between them, and these words around each row.
    pub fn rows(cells: usize, start: &str, separator: &str, after: &'static str) -> Self {
        let before =
            (0..cells).map(|i| if i == 0 { start } else { separator }.to_owned()).collect();
        Self {
            head: String::new(),
            before,
            after,
            between: "",
            foot: "",
            null: "",
            is_aligned: false,
        }
    }

    /// CSV or TSV, with a header.
    pub fn separated(names: &[&str], separator: &str) -> Self {
        Self { head: names.join(separator) + "\n", ..Self::rows(names.len(), "", separator, "\n") }
    }

    /// Aligned columns for people.
    pub fn text(names: &[&str]) -> Self {
        Self { null: "?", is_aligned: true, ..Self::separated(names, "\t") }
    }

    /// One JSON object on each line.
    pub fn json_lines(names: &[&str]) -> Self {
        let mut syntax = Self { null: "null", ..Self::rows(names.len(), "{", ",", "}\n") };
        for (before, name) in syntax.before.iter_mut().zip(names) {
            *before += &format!("\"{name}\":");
        }
        syntax
    }

    /// A JSON array of objects, each on its own line.
    pub fn json(names: &[&str]) -> Self {
        let mut syntax = Self::json_lines(names);
        syntax.before[0].insert(0, '\n');
        Self { head: "[".to_owned(), after: "}", between: ",", foot: "\n]\n", ..syntax }
    }
}
