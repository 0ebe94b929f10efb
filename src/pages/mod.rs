//! The web pages, written once for the single HTML file and for Datasette.
//!
//! ```text
//! Route + Request + Site → reading ─┬→ results, triple, plot, sheet    HTML, from templates/pages
//!                                   ├→ table, sheet                    files to download
//!                                   └→ api                             JSON, and CSV for programs
//! ```
//!
//! A host only carries the text of an address in, and a [`Response`] out. The pages need no script:
//! each link and form leads to another address. Templates escape all that they are given.

mod api;
mod form;
mod gnomon;
mod image;
mod listing;
mod mistake;
mod plot;
pub mod request;
pub mod response;
mod results;
mod sheet;
pub mod site;
mod table;
mod triple;
mod visit;

use crate::named::{Entry, Named};

/// What a host asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Search,
    Triple,
    Gnomon,
    Table,
    Worksheet,
    SearchJson,
    TripleJson,
    Rows,
}

impl Named for Route {
    const NOUN: &str = "route";
    #[rustfmt::skip]
    const ALL: &[Entry<Self>] = &[
        Entry { name: "search", value: Self::Search, about: "The page for what was typed in the box" },
        Entry { name: "triple", value: Self::Triple, about: "The page of the one triple that the question names" },
        Entry { name: "gnomon", value: Self::Gnomon, about: "Just the gnomon figure of such a page" },
        Entry { name: "table.csv", value: Self::Table, about: "A search's table, with the columns of its page" },
        Entry { name: "worksheet.html", value: Self::Worksheet, about: "A worksheet, as the command writes it" },
        Entry { name: "search.json", value: Self::SearchJson, about: "One page of a search, for programs" },
        Entry { name: "triple.json", value: Self::TripleJson, about: "The facts of one triple, for programs" },
        Entry { name: "rows.csv", value: Self::Rows, about: "The start of a search, with the columns of a catalogue" },
    ];
}
