//! Plots: of the triples on a page, and of a whole answer on a page of its own.

use askama::Template;

use super::image::Image;
use super::listing::Listing;
use super::request::Key;
use super::response::Response;
use super::visit::{Inquiry, Visit, heading};
use crate::error::{ErrorKind, Result};
use crate::figure::page::Page as Drawing;
use crate::figure::plot::cloud::{Cloud, View};
use crate::figure::plot::title::title;
use crate::figure::plot::{Plot, passes};
use crate::named::Named;
use crate::query::found::Batch;
use crate::query::plan::Goal;
use crate::question::reading::{Reading, Search};
use crate::wording::readable;

/// A plot with links to its other views.
#[derive(Template)]
#[template(path = "pages/chart.html")]
pub struct Chart {
    image: Image,
    views: Vec<ViewLink>,
}

struct ViewLink {
    name: &'static str,
    about: &'static str,
    /// None for the view that is shown.
    target: Option<String>,
}

#[derive(Template)]
#[template(path = "pages/plot.html")]
struct Page {
    heading: String,
    notices: Vec<String>,
    chart: Chart,
    table: String,
    command: String,
}

impl Chart {
    fn new(drawing: Drawing, view: View, visit: &Visit) -> Self {
        let views = View::ALL.iter().map(|entry| ViewLink {
            name: entry.name,
            about: entry.about,
            target: (entry.value != view).then(|| visit.link_with(Key::View, entry.name)),
        });
        Self {
            image: Image::new(drawing, &format!("plot-{}", view.name())),
            views: views.collect(),
        }
    }
}

/// None if they are too few to make a picture.
pub fn of_listing(visit: &Visit, listing: &Listing) -> Result<Option<Chart>> {
    let view = visit.request.choice(Key::View, View::Legs)?;
    if listing.records.len() < 2 {
        return Ok(None);
    }
    let rows = Vec::from_iter(listing.records.iter().map(|record| record.row()));
    let mut cloud = Cloud::new(view);
    rows.iter().for_each(|row| cloud.add(Batch::of(row.clone())));
    let (first, last) = (readable(&listing.start + 1u32), readable(listing.end()));
    let title = match listing.is_whole_answer() {
        true => format!("All {last} triples"),
        false => format!("Triples {first} to {last}"),
    };
    Ok(Some(Chart::new(Plot::new(cloud, &title).with_dots(&rows, None), view, visit)))
}

pub fn page(visit: &Visit, reading: &Reading, search: &Search) -> Result<Response> {
    let Visit { request, lookup, .. } = visit;
    let view = request.choice(Key::View, View::Legs)?;
    let Inquiry { query, command, notice } = visit.inquiry(search)?;
    let (plan, sources) = lookup.plan(&query, Goal::List)?;
    let matches = || lookup.start(&plan, sources);
    let cloud = passes::gather(view, matches()?, passes::expected(&query, lookup, &plan)?)?;
    if cloud.count == 0 {
        return Err(ErrorKind::Invalid.because("no triple matches, so there is nothing to plot"));
    }
    let title = title(&query, cloud.count);
    let drawing = passes::page(Plot::new(cloud, &title), lookup, matches, None)?;
    let page = Page {
        heading: heading(reading),
        notices: visit.notices(reading).into_iter().chain(notice).collect(),
        chart: Chart::new(drawing, view, visit),
        table: visit.link_with(Key::Show, ""),
        command: format!("{} --view {}", command.replacen("find", "plot", 1), view.name()),
    };
    Ok(Response::page(request.question(), page))
}
