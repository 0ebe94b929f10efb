//! What a host gets back.

use serde::Serialize;

use crate::wording::{counted, one_line};

/// An answer, or a mistake.
pub struct Response {
    /// As HTTP has it.
    pub status: u16,
    /// The HTML, the JSON, the file's contents or the message.
    pub text: String,
    /// Which of those it is.
    pub kind: Kind,
}

/// What the text of a response is.
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Kind {
    /// HTML for within the host's own page.
    Page { title: String },
    /// With the address of the next page of the answer, if there is one.
    Json { next: Option<String> },
    /// A file to save. If it is not the whole answer, its name and a notice both say so.
    File { name: String, media_type: &'static str, notice: Option<String> },
    /// A mistake, in place of a file.
    Message,
}

impl Response {
    pub(super) fn ok(kind: Kind, text: String) -> Self {
        Self { status: 200, text, kind }
    }

    pub(super) fn page(title: &str, html: impl ToString) -> Self {
        let title = match title {
            "" => "Pythagorean triples".to_owned(),
            title => format!("{}: Pythagorean triples", one_line(title, 60)),
        };
        Self::ok(Kind::Page { title }, html.to_string())
    }

    pub(super) fn json(document: &impl Serialize, next: Option<String>) -> Self {
        match serde_json::to_string(document) {
            Ok(text) => Self::ok(Kind::Json { next }, text),
            Err(fault) => Self { status: 500, text: fault.to_string(), kind: Kind::Message },
        }
    }

    /// A table of so many rows. `shortfall` says why there may be others.
    pub(super) fn csv(text: String, rows: u64, shortfall: Option<String>) -> Self {
        let name = match shortfall {
            None => "triples.csv".to_owned(),
            Some(_) => format!("triples-incomplete-{rows}-rows.csv"),
        };
        let rows = counted(rows, "triple");
        let notice = shortfall.map(|why| format!("The file has only {rows}: {why}."));
        Self::ok(Kind::File { name, media_type: "text/csv", notice }, text)
    }
}
