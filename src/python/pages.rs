//! The web pages, for the Datasette plugin.

use std::time::Duration;

use pyo3::prelude::*;

use super::errors::raised;
use super::numbers::Seconds;
use super::signals::look_up;
use crate::limits;
use crate::named::Named;
use crate::pages::request::{Key, Request};
use crate::pages::response::Kind;
use crate::pages::site::{Server, Site};
use crate::pages::{self, Route};

/// What Datasette allows this visitor, and where it shows the pages. A limit of None is no limit.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    root: String,
    absolute_root: String,
    may_calculate: bool,
    milliseconds: u64,
    page_rows: u64,
    most_rows: Option<u64>,
    table_rows: Option<u64>,
    table_bytes: Option<u64>,
}

#[derive(Default, IntoPyObject)]
pub struct Answer {
    status: u16,
    text: String,
    media_type: &'static str,
    /// A page has one, and its text then goes within Datasette's own page.
    title: Option<String>,
    file_name: Option<String>,
    next_url: Option<String>,
}

/// `name` is that of a triple, if the path has one.
#[pyfunction]
pub fn respond(
    py: Python,
    route: &str,
    query: &str,
    name: Option<&str>,
    settings: Settings,
    timeout: Seconds,
) -> PyResult<Answer> {
    let (route, site) = (Route::named(route).map_err(raised)?, settings.site());
    let mut request = Request::parse(query);
    if let Some(name) = name {
        request = request.with(Key::Question, name);
    }
    let response = look_up(py, timeout.0, |lookup| {
        Ok(pages::respond(route, &request, &site, lookup.clock()))
    })?;
    let answer = Answer { status: response.status, text: response.text, ..Answer::default() };
    Ok(match response.kind {
        Kind::Page { title } => {
            let text = pages::form(&request, &site) + &answer.text;
            Answer { text, media_type: "text/html", title: Some(title), ..answer }
        }
        Kind::Json { next } => Answer { media_type: "application/json", next_url: next, ..answer },
        Kind::File { name, media_type, .. } => {
            Answer { media_type, file_name: Some(name), ..answer }
        }
        Kind::Message => Answer { media_type: "text/plain", ..answer },
    })
}

impl Settings {
    fn site(self) -> Site {
        let rows = |limit: Option<u64>| limit.unwrap_or(u64::MAX).min(limits::DOWNLOAD_ROWS);
        let server = Server {
            root: self.root,
            absolute_root: self.absolute_root,
            time_limit: Duration::from_millis(self.milliseconds),
            most_rows: rows(self.most_rows),
        };
        Site {
            may_calculate: self.may_calculate,
            page_rows: self.page_rows.min(server.most_rows),
            table_rows: rows(self.table_rows),
            table_bytes: self.table_bytes.unwrap_or(u64::MAX).min(limits::DOWNLOAD_BYTES),
            server: Some(server),
        }
    }
}
