//! Rows of SQL values as text. Unlike our own records, these may hold anything that a user wrote.

use std::io::Write;

use rusqlite::types::ValueRef;

use super::digits::{OVERHANG, put_number};
use super::records::RecordFormat;
use super::sink::Piece;
use super::syntax::Syntax;

/// What a spreadsheet takes for the start of a formula.
const FORMULA_MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub struct Values {
    format: RecordFormat,
    pub syntax: Syntax,
}

impl Values {
    /// The writer for columns with these names.
    pub fn new(format: RecordFormat, names: &[&str]) -> Self {
        let mut keys: Vec<String> = Vec::new();
        for name in names {
            // An object keeps only one of two equal keys, so the second becomes "x:1".
            let numbered = (1..).map(|number| format!("{name}:{number}"));
            let mut choices = std::iter::once((*name).to_owned()).chain(numbered);
            keys.extend(choices.find(|key| !format.is_json() || !keys.contains(key)));
        }
        let keys: Vec<_> = keys.iter().map(|key| escaped(format, key)).collect();
        let syntax = format.syntax(&Vec::from_iter(keys.iter().map(String::as_str)));
        let null = if syntax.is_aligned { "NULL" } else { syntax.null };
        Self { format, syntax: Syntax { null, ..syntax } }
    }

    pub fn put_row<'a>(&self, piece: &mut Piece, values: impl Iterator<Item = ValueRef<'a>>) {
        let bytes = &mut piece.bytes;
        bytes.extend_from_slice(self.syntax.between.as_bytes());
        for (before, value) in self.syntax.before.iter().zip(values) {
            bytes.extend_from_slice(before.as_bytes());
            let quote = if self.format.is_json() { "\"" } else { "" };
            let text = |text: &str| format!("{quote}{}{quote}", escaped(self.format, text));
            // Writing to memory cannot fail.
            let _ = match value {
                ValueRef::Null => write!(bytes, "{}", self.syntax.null),
                ValueRef::Integer(natural @ 0..) => {
                    let mut digits = [0; 20 + OVERHANG];
                    let end = put_number(&mut digits, 0, &natural.unsigned_abs());
                    bytes.write_all(&digits[..end])
                }
                ValueRef::Integer(integer) => write!(bytes, "{integer}"),
                ValueRef::Real(real) if real.is_finite() => write!(bytes, "{real:?}"),
                ValueRef::Real(real) => {
                    write!(bytes, "{}", text(if real > 0.0 { "Inf" } else { "-Inf" }))
                }
                ValueRef::Text(raw) => write!(bytes, "{}", text(&String::from_utf8_lossy(raw))),
                ValueRef::Blob(blob) => {
                    let digits: String = blob.iter().map(|byte| format!("{byte:02X}")).collect();
                    write!(bytes, "{}", text(&format!("X'{digits}'")))
                }
            };
        }
        bytes.extend_from_slice(self.syntax.after.as_bytes());
        piece.rows += 1;
    }
}

/// Text as it stands in a cell, or between the quotes of JSON.
fn escaped(format: RecordFormat, text: &str) -> String {
    match format {
        RecordFormat::Text => {
            let shown =
                |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
            text.chars().map(shown).collect()
        }
        RecordFormat::Json | RecordFormat::Jsonl => {
            let quoted = serde_json::Value::from(text).to_string();
            quoted[1..quoted.len() - 1].to_owned()
        }
        // csv-core cannot tell empty text from NULL, nor guard against formulas.
        RecordFormat::Csv | RecordFormat::Tsv => {
            let is_live =
                text.starts_with(['\t', '\r']) || text.trim_start().starts_with(FORMULA_MARKS);
            let guard = if is_live { "'" } else { "" };
            let has_separator = format == RecordFormat::Csv && text.contains([',', ';']);
            match has_separator || text.is_empty() || text.contains(['\t', '"', '\n', '\r']) {
                true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
                false => format!("{guard}{text}"),
            }
        }
    }
}
