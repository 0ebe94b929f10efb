//! The answers for programs, which only a server gives. Their fields and columns never change, and
//! every number has all its digits.

use num_bigint::BigUint;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::Route;
use super::form::{EXAMPLES, SORTS};
use super::listing::{Listing, Rest, Total, Wait};
use super::mistake::{is_out_of_time, worded};
use super::response::Response;
use super::triple::Facts;
use super::visit::Visit;
use crate::clock::Clock;
use crate::error::{Error, Result};
use crate::formats::explanation::Explanation;
use crate::formats::explanation::parts::{Exact, as_number};
use crate::math::angle::rounded::{ShownAngle, shown_angle};
use crate::math::field::Field;
use crate::math::row::Column;
use crate::query::records::record::Record;
use crate::question::reading::{Asked, Reading, Search};

#[derive(Serialize)]
struct SearchDocument<'a> {
    ok: bool,
    rows: Vec<RowDocument<'a>>,
    count: Option<Exact>,
    truncated: bool,
    next_url: Option<String>,
    notes: Vec<String>,
    reading: Option<&'a str>,
    command: Option<String>,
}

#[derive(Serialize)]
struct RowDocument<'a> {
    address: Option<String>,
    #[serde(flatten)]
    numbers: Numbers<'a>,
    #[serde(serialize_with = "as_number")]
    angle: String,
}

/// The columns of the CSV, the perimeter and the area.
struct Numbers<'a>(&'a Record);

impl Serialize for Numbers<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for field in csv_fields().chain([Field::Perimeter, Field::Area]) {
            map.serialize_entry(field.name(), &value(self.0, field).map(Exact))?;
        }
        map.end()
    }
}

#[derive(Serialize)]
struct TripleDocument {
    ok: bool,
    #[serde(flatten)]
    explanation: Explanation,
    perimeter: Exact,
    area: Exact,
    inradius: Exact,
    ordinal: Option<u64>,
    previous: Option<String>,
    next: Option<String>,
    notes: Vec<String>,
}

fn csv_fields() -> impl Iterator<Item = Field> {
    Column::ALL.into_iter().map(Field::from).chain([Field::K])
}

/// None for an n that is unknown.
fn value(record: &Record, field: Field) -> Option<BigUint> {
    match field {
        Field::Minor => record.minor.clone().ok(),
        _ => Some(record.row().get(field)),
    }
}

/// What a search with no question gives.
pub fn choices() -> Response {
    let examples = EXAMPLES.map(|example| example.question);
    Response::json(&serde_json::json!({"ok": true, "examples": examples, "sorts": SORTS}), None)
}

/// The answer where the time ran out before the question had been read.
pub fn unread(route: Route, visit: &Visit, reason: Error) -> Result<Response> {
    match route {
        Route::SearchJson => document(visit, None, Listing::cut(visit.request.start()?, reason)),
        Route::Rows => Ok(csv(visit, &Listing::cut(visit.request.start()?, reason))),
        _ => Err(reason),
    }
}

pub fn search(visit: &Visit, reading: &Reading) -> Result<Response> {
    document(visit, Some(reading), listing(visit, reading, visit.site.page_rows)?)
}

pub fn rows(visit: &Visit, reading: &Reading) -> Result<Response> {
    let size = visit.site.server.as_ref().map_or(visit.site.page_rows, |server| server.most_rows);
    Ok(csv(visit, &listing(visit, reading, size)?))
}

pub fn triple(visit: &Visit, reading: &Reading) -> Result<Response> {
    let Facts { record, explanation, ordinal, previous, next, notices } =
        Facts::of(visit, reading)?;
    let triple = record.triple();
    let document = TripleDocument {
        ok: true,
        explanation,
        perimeter: Exact(triple.perimeter()),
        area: Exact(triple.area()),
        inradius: Exact(triple.inradius()),
        ordinal,
        previous: previous.map(|address| address.to_string()),
        next: next.map(|address| address.to_string()),
        notes: notices,
    };
    Ok(Response::json(&document, None))
}

/// One triple is an answer of one row.
fn listing(visit: &Visit, reading: &Reading, size: u64) -> Result<Listing> {
    let start = visit.request.start()?;
    let found = match &reading.asked {
        Asked::Search(search) => visit.inquiry(search).and_then(|inquiry| {
            Listing::of(&inquiry.query, start.clone(), size, Wait::ForAll, &visit.lookup)
        }),
        _ => reading.record(&visit.lookup).map(|record| {
            let records = Vec::from_iter((start == BigUint::ZERO).then_some(record));
            Listing { start: start.clone(), records, rest: Rest::Nothing }
        }),
    };
    match found {
        Err(reason) if is_out_of_time(&reason) => Ok(Listing::cut(start, reason)),
        found => found,
    }
}

fn document(visit: &Visit, reading: Option<&Reading>, listing: Listing) -> Result<Response> {
    let truncated = matches!(listing.rest, Rest::OutOfTime(_));
    let count = match reading.map(|reading| &reading.asked) {
        Some(Asked::Search(search)) if !truncated => {
            match visit.inquiry(search).map(|it| listing.total(&it.query, &visit.lookup)) {
                Ok(Total::Known(total)) => Some(total),
                _ => listing.evident_total(),
            }
        }
        _ => listing.evident_total(),
    };
    let server = visit.site.server.as_ref().filter(|_| matches!(listing.rest, Rest::More));
    let next_url = server.map(|server| {
        let query = visit.request.starting_at(listing.end()).query();
        format!("{}triples.json?{query}", server.absolute_root)
    });
    let mut notes = reading.map(Reading::all_notices).unwrap_or_default();
    if let Some(reason) = listing.records.iter().find_map(|record| record.address().err()) {
        notes.push(format!("n, and so the address, is unknown: {}", worded(&reason, visit.site)));
    }
    let paraphrase = reading.and_then(|reading| reading.paraphrase.as_ref());
    let document = SearchDocument {
        ok: true,
        rows: listing.records.iter().map(row).collect::<Result<_>>()?,
        count: count.map(Exact),
        truncated,
        next_url: next_url.clone(),
        notes,
        reading: paraphrase.map(|it| it.words.as_str()),
        command: paraphrase.and_then(|it| it.search.as_ref()).map(Search::command),
    };
    Ok(Response::json(&document, next_url))
}

fn row(record: &Record) -> Result<RowDocument<'_>> {
    let angle = match shown_angle(record.triple(), &Clock::default())? {
        ShownAngle::Float(angle) => format!("{angle:?}"),
        ShownAngle::Digits(digits) => digits,
    };
    let address = record.address().ok().map(|address| address.to_string());
    Ok(RowDocument { address, numbers: Numbers(record), angle })
}

/// It holds only digits, and its lines end as those of Datasette's own CSV do.
fn csv(visit: &Visit, listing: &Listing) -> Response {
    let mut text = Vec::from_iter(csv_fields().map(Field::name)).join(",") + "\r\n";
    for record in &listing.records {
        let cell = |field| value(record, field).map(|it| it.to_string()).unwrap_or_default();
        text += &(Vec::from_iter(csv_fields().map(cell)).join(",") + "\r\n");
    }
    let shortfall = match &listing.rest {
        Rest::OutOfTime(reason) => Some(worded(reason, visit.site)),
        _ => (!listing.is_whole_answer()).then(|| "the answer has others".to_owned()),
    };
    Response::csv(text, listing.records.len() as u64, shortfall)
}
