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
pub mod one_file;
mod plot;
pub mod request;
pub mod response;
mod results;
mod sheet;
pub mod site;
mod table;
#[cfg(test)]
mod tests;
mod triple;
mod visit;

pub use self::form::form;
use self::mistake::{Mistake, is_out_of_time};
use self::request::{Key, Request, Show};
use self::response::Response;
use self::site::Site;
use self::visit::Visit;
use crate::clock::Clock;
use crate::error::Result;
use crate::named::{Entry, Named};
use crate::query::lookup::Lookup;
use crate::question::reading::{Asked, Reading, Setting};
use crate::worksheet::USUAL_QUESTION;

/// The style of every page. web/build puts the same file into the single page.
#[cfg(feature = "python")]
pub const STYLE: &str = include_str!("../../templates/pages/pages.css");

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

/// The answer, or a mistake in the form that the route has. A page's [`form`] is not part of it.
pub fn respond(route: Route, request: &Request, site: &Site, clock: Clock) -> Response {
    let is_worksheet = route == Route::Worksheet
        || route == Route::Search && request.show().is_ok_and(|show| show == Show::Worksheet);
    let mut request = request.clone();
    if is_worksheet && request.question().is_empty() {
        request = request.with(Key::Question, USUAL_QUESTION);
    }
    let multiples = request.flag(Key::Multiples);
    let setting = match route {
        Route::Triple | Route::TripleJson => Setting::Lookup,
        _ if is_worksheet => Setting::Worksheet { multiples },
        _ => Setting::SearchBox { multiples },
    };
    let visit = Visit { request, site, lookup: Lookup::new().timed_by(clock) };
    match route {
        Route::Search if visit.request.question().is_empty() => return form::welcome(&visit),
        Route::SearchJson if visit.request.question().is_empty() => return api::choices(),
        _ => {}
    }
    let (answer, notices) = match visit.read(setting) {
        Ok(reading) => (answer(route, &visit, &reading), reading.notices),
        Err(error) if is_out_of_time(&error) => (api::unread(route, &visit, error), Vec::new()),
        Err(error) => (Err(error), Vec::new()),
    };
    answer.unwrap_or_else(|error| Mistake { error, notices }.response(route, &visit))
}

fn answer(route: Route, visit: &Visit, reading: &Reading) -> Result<Response> {
    match route {
        Route::Search => match (visit.request.show()?, &reading.asked) {
            (Show::Worksheet, _) => sheet::page(visit, reading),
            (Show::Plot, Asked::Search(search)) => plot::page(visit, reading, search),
            (_, Asked::Search(search)) => results::page(visit, reading, search),
            _ => triple::page(visit, reading),
        },
        Route::Triple => triple::page(visit, reading),
        Route::Gnomon => gnomon::figure(visit, reading),
        Route::Table => table::download(visit, reading),
        Route::Worksheet => sheet::download(visit, reading),
        Route::SearchJson => api::search(visit, reading),
        Route::TripleJson => api::triple(visit, reading),
        Route::Rows => api::rows(visit, reading),
    }
}
