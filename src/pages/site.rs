//! Where the pages are shown: how they link to each other there, and what a visitor may ask.

use std::time::Duration;

use super::Route;
use super::request::{Key, Request};
use crate::limits;
use crate::named::Named;

pub struct Site {
    /// With none, the pages are one file, and the query of an address comes after its `#`.
    pub server: Option<Server>,
    /// Whether conditions and arithmetic are allowed.
    pub may_calculate: bool,
    pub page_rows: u64,
    /// The most that the download of a table holds.
    pub table_rows: u64,
    pub table_bytes: u64,
}

pub struct Server {
    /// The path that comes before `triples`, like `/-/`, and the same as a whole URL.
    pub root: String,
    pub absolute_root: String,
    pub time_limit: Duration,
    /// The most rows in the CSV for programs.
    pub most_rows: u64,
}

impl Site {
    pub const ONE_FILE: Self = Self {
        server: None,
        may_calculate: true,
        page_rows: 50,
        table_rows: limits::DOWNLOAD_ROWS,
        table_bytes: limits::DOWNLOAD_BYTES,
    };

    /// Where a form goes, and the first page.
    pub fn home(&self) -> String {
        self.server.as_ref().map_or("#".to_owned(), |server| format!("{}triples", server.root))
    }

    pub fn link(&self, request: &Request) -> String {
        let mark = if self.server.is_some() { "?" } else { "" };
        format!("{}{mark}{}", self.home(), request.query())
    }

    /// The page of a triple, by its address or by its sides with spaces between.
    pub fn triple(&self, name: &str) -> String {
        match &self.server {
            Some(server) => format!("{}triple/{}", server.root, name.replace(' ', ",")),
            None => self.link(&Request::default().with(Key::Question, name)),
        }
    }

    /// In the one file, a link's `data-route` tells the script that it is a download.
    pub fn download(&self, route: Route, request: &Request) -> String {
        match &self.server {
            Some(server) => format!("{}triples/{}?{}", server.root, route.name(), request.query()),
            None => self.link(request),
        }
    }

    /// Only a server has JSON.
    pub fn search_json(&self, request: &Request) -> Option<String> {
        self.server
            .as_ref()
            .map(|server| format!("{}triples.json?{}", server.root, request.query()))
    }

    pub fn triple_json(&self, name: &str) -> Option<String> {
        self.server.as_ref().map(|_| format!("{}.json", self.triple(name)))
    }
}
