//! The formats of every command that writes rows.

use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns, for people
    #[default]
    #[value(alias = "txt")]
    Text,
    Csv,
    Tsv,
    /// An array of objects
    Json,
    /// An object on each line
    #[value(alias = "ndjson")]
    Jsonl,
    #[value(alias = "md")]
    Markdown,
    /// A document with a longtable
    #[value(alias = "tex")]
    Latex,
    Parquet,
}

impl Format {
    /// The format that a file's ending names.
    pub fn of_file(path: &Path) -> Option<Self> {
        clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
    }

    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::Jsonl)
    }

    pub fn is_for_people(self) -> bool {
        matches!(self, Self::Text | Self::Markdown | Self::Latex)
    }

    /// Anyone's text as it stands in a cell, or between the quotes of JSON.
    pub fn escaped(self, text: &str) -> String {
        let printable =
            |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
        let shown = || String::from_iter(text.chars().map(printable));
        match self {
            Self::Parquet => text.to_owned(),
            Self::Text => shown(),
            Self::Markdown => in_markdown(&shown()),
            Self::Latex => in_latex(&shown()),
            Self::Json | Self::Jsonl => {
                let quoted = serde_json::Value::from(text).to_string();
                quoted[1..quoted.len() - 1].to_owned()
            }
            Self::Csv | Self::Tsv => in_spreadsheet(text, self == Self::Csv),
        }
    }
}

/// csv-core cannot tell empty text from NULL, nor guard against formulas.
fn in_spreadsheet(text: &str, is_csv: bool) -> String {
    const FORMULA_MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_live = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(FORMULA_MARKS);
    let guard = if is_live { "'" } else { "" };
    let has_separator = is_csv && text.contains([',', ';']);
    match has_separator || text.is_empty() || text.contains(['\t', '"', '\n', '\r']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

/// A backslash makes any ASCII mark plain. An underscore within a word is plain already.
fn in_markdown(text: &str) -> String {
    let is_in_word = |at: usize| {
        text[..at].ends_with(char::is_alphanumeric)
            && text[at + 1..].starts_with(char::is_alphanumeric)
    };
    let needs_guard = |at, c| "\\`*[]<>|&~$@:{}".contains(c) || c == '_' && !is_in_word(at);
    let guarded = |(at, c)| needs_guard(at, c).then_some('\\').into_iter().chain([c]);
    text.char_indices().flat_map(guarded).collect()
}

fn in_latex(text: &str) -> String {
    let plain = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' | '`' => format!("\\texttt{{{c}}}"),
        '\'' => "\\textquotesingle{}".to_owned(),
        // These would join the end of the row before, or a neighbour in a ligature.
        '[' | '*' | '-' => format!("{{{c}{{}}}}"),
        _ => c.to_string(),
    };
    text.chars().map(plain).collect()
}
