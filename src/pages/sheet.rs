//! The page of a worksheet, with the teacher's choices above it.

use askama::Template;

use super::Route;
use super::form::Alternative;
use super::mistake::worded;
use super::request::{Key, Request};
use super::response::{Kind, Response};
use super::visit::Visit;
use crate::error::{ErrorKind, Result};
use crate::question::reading::Reading;
use crate::worksheet::{Options, Sought, USUAL_PROBLEMS, Worksheet};

#[derive(Template)]
#[template(path = "pages/sheet.html")]
struct Page<'a> {
    request: &'a Request,
    home: String,
    options: Options,
    sides: Vec<Alternative>,
    notices: Vec<String>,
    /// Or why there is none.
    sheet: std::result::Result<Worksheet, String>,
    another: String,
    download: String,
}

fn options(request: &Request) -> Result<Options> {
    Ok(Options {
        problems: request.word(Key::Problems)?.unwrap_or(USUAL_PROBLEMS),
        sought: request.choice(Key::Find, Sought::Mix)?,
        seed: request.seed()?,
    })
}

pub fn page(visit: &Visit, reading: &Reading) -> Result<Response> {
    let Visit { request, site, lookup } = visit;
    let options = options(request)?;
    let sheet = match Worksheet::new(reading, options, lookup) {
        // That page offers bounds. Any other fault is shown beside the choices that can mend it.
        Err(error) if error.kind() == ErrorKind::Infinite => return Err(error),
        sheet => sheet.map_err(|error| worded(&error, site)),
    };
    let shortage = sheet.iter().flat_map(|sheet| &sheet.shortage).map(|it| worded(it, site));
    let page = Page {
        request,
        home: site.home(),
        options,
        sides: Alternative::each(options.sought),
        notices: visit.notices(reading).into_iter().chain(shortage).collect(),
        sheet,
        another: visit.link_with(Key::Seed, options.seed.wrapping_add(1)),
        download: site.download(Route::Worksheet, request),
    };
    Ok(Response::page("Worksheet", page))
}

pub fn download(visit: &Visit, reading: &Reading) -> Result<Response> {
    let options = options(&visit.request)?;
    let document = Worksheet::new(reading, options, &visit.lookup)?.document();
    let name = format!("worksheet-{}.html", options.seed);
    Ok(Response::ok(Kind::File { name, media_type: "text/html", notice: None }, document))
}
