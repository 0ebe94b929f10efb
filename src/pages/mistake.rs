//! What goes wrong, in words for a visitor, and the ways on from there.

use askama::Template;
use num_bigint::BigUint;
use serde::Serialize;

use super::Route;
use super::request::Key;
use super::response::{Kind, Response};
use super::site::Site;
use super::visit::{Visit, capitalised};
use crate::error::{Error, ErrorKind};
use crate::remedy::Remedy;
use crate::wording::grouped;

/// The bounds on the hypotenuse that are offered.
const BOUNDS: [u64; 4] = [100, 1000, 1_000_000, 1_000_000_000];

const NEEDS_SQL: &str = "searches, conditions and arithmetic need permission to execute SQL; \
                         give sides, an address or an angle as plain numbers";

pub struct Mistake {
    pub error: Error,
    /// Those of the question, if it could be read.
    pub notices: Vec<String>,
}

pub struct Link {
    pub text: String,
    pub target: String,
}

#[derive(Template)]
#[template(path = "pages/mistake.html")]
struct Page<'a> {
    cause: &'a str,
    /// The text with a mark under the fault.
    place: &'a str,
    bounds: Vec<Link>,
    notices: Vec<String>,
}

/// Datasette 0.65 has `title` in its own errors, and 1.0 has `errors`.
#[derive(Serialize)]
struct Document<'a> {
    ok: bool,
    error: &'a str,
    errors: [&'a str; 1],
    status: u16,
    title: (),
}

impl Mistake {
    pub fn response(self, route: Route, visit: &Visit) -> Response {
        let Self { error, mut notices } = self;
        let is_page = matches!(route, Route::Search | Route::Triple | Route::Gnomon);
        let status = match error.kind() {
            ErrorKind::Refused => 403,
            _ if is_out_of_time(&error) && is_page => 200,
            _ if is_out_of_time(&error) => 400,
            _ if matches!(route, Route::Triple | Route::TripleJson) => 404,
            _ => 400,
        };
        let words = worded(&error, visit.site);
        if is_page {
            let is_too_wide = matches!(error.kind(), ErrorKind::Infinite)
                || matches!(
                    error.remedy(),
                    Some(Remedy::Narrow | Remedy::NarrowOrWait | Remedy::NarrowOrDoNotSort)
                )
                || error.kind() == ErrorKind::Cancelled && route == Route::Search;
            let bounds = if is_too_wide { bounds(visit) } else { Vec::new() };
            let (cause, place) = words.split_once('\n').unwrap_or((&words, ""));
            notices.extend(visit.request.notices());
            // Only a word gets a capital: n is not N.
            let is_word = cause.chars().take(2).all(|letter| letter.is_ascii_lowercase());
            let cause = if is_word { &capitalised(cause) } else { cause };
            let page = Page { cause, place, bounds, notices };
            return Response { status, ..Response::page(visit.request.question(), page) };
        }
        notices.insert(0, words);
        let message = notices.join("; also, ");
        if matches!(route, Route::SearchJson | Route::TripleJson) {
            let error = &message;
            let document = Document { ok: false, error, errors: [error], status, title: () };
            return Response { status, ..Response::json(&document, None) };
        }
        Response { status, text: message, kind: Kind::Message }
    }
}

pub fn is_out_of_time(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Cancelled)
}

/// The same request with each bound that is less than the one it has.
pub fn bounds(visit: &Visit) -> Vec<Link> {
    let present = visit.request.number(Key::UpTo).ok().flatten();
    let is_narrower = |bound: &u64| present.as_ref().is_none_or(|it| BigUint::from(*bound) < *it);
    let link = |bound| Link {
        text: grouped(bound),
        target: visit.site.link(&visit.request.without(Key::Start).with(Key::UpTo, bound)),
    };
    BOUNDS.into_iter().filter(is_narrower).map(link).collect()
}

/// The cause, and what a visitor can do about it, if anything.
pub fn worded(error: &Error, site: &Site) -> String {
    match (error.kind(), &site.server) {
        (ErrorKind::Refused, _) => return NEEDS_SQL.to_owned(),
        // Nothing but its deadline cancels a server's work.
        (ErrorKind::Cancelled, Some(server)) => {
            let milliseconds = grouped(server.time_limit.as_millis());
            return format!("this site's time limit of {milliseconds} ms was reached");
        }
        _ => {}
    }
    let words = match error.remedy() {
        Some(Remedy::NarrowOrWait | Remedy::Narrow | Remedy::NarrowOrDoNotSort) => {
            "narrow the search"
        }
        Some(Remedy::Bound | Remedy::BoundMultiples | Remedy::BoundSide) => {
            "add a bound such as z <= 1000"
        }
        Some(Remedy::NearAngle) => {
            "ask for the nearest, as in \"angle 30\", or for a range of angles"
        }
        Some(Remedy::AskForAll) => "type it in the search box",
        Some(Remedy::JustThree | Remedy::ReadAsFile) => "give the three sides of one triple",
        Some(Remedy::SmallerScale) => "choose a smaller k, or another figure",
        Some(Remedy::AllowMultiples) => "widen the question, or allow multiples",
        _ => return error.cause().to_owned(),
    };
    error.worded(|_| words.to_owned())
}
