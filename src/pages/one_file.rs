//! The pages as the single HTML file asks for them.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use web_time::Instant;

use super::request::Request;
pub use super::response::{Kind, Response};
use super::site::Site;
use super::{Route, respond};
use crate::clock::{Clock, Report};
use crate::error::Result;
use crate::limits;
use crate::named::Named;

/// The least time between two reports of progress.
const REPORT_EVERY: Duration = Duration::from_millis(100);

/// The search box for the query of an address.
pub fn form(query: &str) -> String {
    super::form(&Request::parse(query), &Site::ONE_FILE)
}

/// `progress` hears what the work is doing, and the share that is done if that is known. Nothing
/// here stops the work: the page ends its worker.
pub fn answer(route: &str, query: &str, progress: fn(&str, Option<f64>)) -> Result<Response> {
    let reported = Mutex::new(Instant::now());
    let clock = Clock::with_listener(limits::TIMEOUT, move |Report { activity, done, total }| {
        if let Ok(mut reported) = reported.lock()
            && reported.elapsed() >= REPORT_EVERY
        {
            *reported = Instant::now();
            progress(activity.words(), (total > 0).then(|| done as f64 / total as f64));
        }
        ControlFlow::Continue(())
    });
    Ok(respond(Route::named(route)?, &Request::parse(query), &Site::ONE_FILE, clock))
}
