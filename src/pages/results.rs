//! The page of a search: how it was read, some of its triples, and their plot.

use std::time::Duration;

use askama::Template;
use num_bigint::BigUint;

use super::Route;
use super::listing::{self, Listing, Rest, Total, Wait};
use super::mistake::{Link, bounds, worded};
use super::plot::{self, Chart};
use super::request::{Key, Request, Show};
use super::response::Response;
use super::table::{self, Grid};
use super::visit::{Inquiry, Visit, heading};
use crate::error::Result;
use crate::named::Named;
use crate::query::lookup::Lookup;
use crate::question::reading::{Asked, Reading, Search, Setting};
use crate::wording::{counted, grouped, readable};

/// For so long the question may be read again, with another choice of multiples.
const SECOND_READING: Duration = Duration::from_millis(50);

#[derive(Template)]
#[template(path = "pages/results.html")]
struct Page {
    heading: String,
    /// Like "Triples 1 to 50 of 158".
    extent: String,
    has_multiples: bool,
    /// The same search with multiples if it has none, and without if it has.
    other_choice: Option<String>,
    notices: Vec<String>,
    /// Why there may be other triples than the page leads to.
    shortfall: Option<String>,
    bounds: Vec<Link>,
    count: Option<String>,
    pick_again: Option<String>,
    first: Option<String>,
    previous: Option<String>,
    next: Option<String>,
    grid: Grid,
    chart: Option<Chart>,
    plot_all: Option<String>,
    download: Link,
    worksheet: String,
    json: Option<String>,
    command: String,
}

pub fn page(visit: &Visit, reading: &Reading, search: &Search) -> Result<Response> {
    let Visit { request, site, lookup } = visit;
    let Inquiry { query, mut command, notice } = visit.inquiry(search)?;
    let mut notices = visit.notices(reading);
    notices.extend(notice);
    let wait = Wait::ForTheFirstOfAnEndlessAnswer;
    let listing = Listing::of(&query, request.start()?, site.page_rows, wait, lookup)?;
    if let Some(reason) = listing.records.iter().find_map(|record| record.address().err()) {
        notices.push(format!("an address that ends in ? is unknown: {}", worded(&reason, site)));
    }
    let is_count_asked = request.show()? == Show::Count;
    let total = match is_count_asked && listing.evident_total().is_none() {
        true => listing::count(&query, lookup).unwrap_or_else(|error| {
            notices.push(format!("they could not be counted: {}", worded(&error, site)));
            Total::Unknown
        }),
        false => listing.total(&query, lookup),
    };
    let is_endless = matches!(total, Total::Endless);
    if is_endless {
        command += &format!(" --limit {}", listing.end().max(site.page_rows.into()));
    }
    let shortfall = match &listing.rest {
        Rest::OutOfTime(reason) => Some(worded(reason, site)),
        Rest::NotAwaited => {
            Some("the search has no bound, so it stopped at the first triples".into())
        }
        Rest::Nothing | Rest::More => None,
    };

    // Other pages of the answer do not wait for a long count again.
    let plain = request.without(Key::Show);
    let page_at = |start: BigUint| site.link(&plain.starting_at(start));
    let whole = plain.without(Key::Start);
    let showing = |show: Show| site.link(&whole.with(Key::Show, show.name()));
    let (start, size) = (&listing.start, BigUint::from(site.page_rows));
    let has_next = !matches!(listing.rest, Rest::Nothing) && !listing.records.is_empty();
    let may_count = matches!(total, Total::Unknown) && !is_count_asked;
    let next_seed = request.seed()?.wrapping_add(1);
    let worksheet = request
        .only(&[Key::Question, Key::UpTo])
        .with(Key::Multiples, if search.multiples { "1" } else { "" })
        .with(Key::Show, Show::Worksheet.name());
    let page = Page {
        heading: heading(reading),
        extent: extent(&listing, &total, search, query.slice.sample.is_some()),
        has_multiples: search.multiples,
        other_choice: other_choice(visit, &whole, search).map(|it| site.link(&it)),
        notices,
        bounds: if is_endless || shortfall.is_some() { bounds(visit) } else { Vec::new() },
        shortfall,
        count: may_count.then(|| visit.link_with(Key::Show, Show::Count.name())),
        pick_again: query.slice.sample.map(|_| site.link(&whole.with(Key::Seed, next_seed))),
        first: (*start > size).then(|| page_at(BigUint::ZERO)),
        previous: (*start > BigUint::ZERO).then(|| page_at(start.max(&size) - &size)),
        next: has_next.then(|| page_at(listing.end())),
        grid: Grid::of_search(&query, &listing.records, visit)?,
        chart: plot::of_listing(visit, &listing)?,
        plot_all: (!listing.is_whole_answer() && !is_endless).then(|| showing(Show::Plot)),
        download: Link {
            text: download_words(&total, table::most_rows(site, is_endless)),
            target: site.download(Route::Table, &whole),
        },
        worksheet: site.link(&worksheet),
        json: site.search_json(&plain),
        command,
    };
    Ok(Response::page(request.question(), page))
}

/// The same search with the other choice of multiples, if an option or a word can make that.
fn other_choice(visit: &Visit, request: &Request, search: &Search) -> Option<Request> {
    let requests = match search.multiples {
        false => vec![request.with(Key::Multiples, 1)],
        true => {
            let unticked = request.without(Key::Multiples);
            let in_words =
                unticked.with(Key::Question, format!("primitive, {}", request.question()));
            vec![unticked, in_words]
        }
    };
    let lookup = || Lookup::new().timed_by(visit.clock().for_trial(SECOND_READING));
    let wanted = Search { multiples: !search.multiples, ..search.clone() };
    requests.into_iter().find(|request| {
        let other = Visit { request: request.clone(), site: visit.site, lookup: lookup() };
        let reading = other.read(Setting::SearchBox { multiples: request.flag(Key::Multiples) });
        reading.is_ok_and(|it| matches!(it.asked, Asked::Search(search) if search == wanted))
    })
}

fn extent(listing: &Listing, total: &Total, search: &Search, is_sample: bool) -> String {
    let picked = if is_sample { ", picked at random" } else { "" };
    if listing.records.is_empty() {
        let further = if listing.start > BigUint::ZERO { "further " } else { "" };
        let subject = if search.multiples { "triple" } else { "primitive triple" };
        let verb = if matches!(listing.rest, Rest::Nothing) { "matches" } else { "was found" };
        return format!("No {further}{subject} {verb}");
    }
    if listing.is_whole_answer() {
        return format!("{}{picked}", counted(listing.records.len(), "triple"));
    }
    let (first, last) = (readable(&listing.start + 1u32), readable(listing.end()));
    let part = if first == last {
        format!("Triple {first}")
    } else {
        format!("Triples {first} to {last}")
    };
    match total {
        Total::Known(total) => format!("{part} of {}{picked}", grouped(total)),
        Total::Endless => format!("{part} of a list that may have no end"),
        Total::Unknown => format!("{part}{picked}"),
    }
}

fn download_words(total: &Total, most_rows: u64) -> String {
    let most = grouped(most_rows);
    match total {
        Total::Known(total) if *total <= most_rows.into() => {
            format!("Download {} as CSV", counted(total, "triple"))
        }
        Total::Known(_) | Total::Endless => format!("Download the first {most} as CSV"),
        Total::Unknown => format!("Download up to {most} as CSV"),
    }
}
