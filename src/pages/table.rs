//! The table of a search: its columns, on the screen and in the download alike.

use super::listing::is_endless;
use super::mistake::{is_out_of_time, worded};
use super::request::Key;
use super::response::Response;
use super::site::Site;
use super::visit::Visit;
use crate::clock::{Activity, Clock, Report};
use crate::error::{ErrorKind, Result};
use crate::formats::write::cell::{ANGLE, Cell};
use crate::formats::write::choice::Choice;
use crate::formats::write::format::Format;
use crate::formats::write::records::{Layout, address_text, asked_about};
use crate::math::angle::rounded::smaller_angle;
use crate::math::field::Field;
use crate::math::triple::Triple;
use crate::query::records::record::Record;
use crate::query::request::Query;
use crate::question::reading::{Asked, Reading};
use crate::wording::bytes;

/// The significant digits of an angle on the screen.
const ANGLE_DIGITS: u32 = 10;

/// The most rows in the download of an answer that may have no end.
const ENDLESS_ROWS: u64 = 10_000;

/// Some triples, as the template `table.html` shows them.
pub struct Grid {
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
}

pub struct Heading {
    pub name: String,
    /// The same search in this column's order.
    pub link: Option<String>,
}

pub struct Row {
    /// What the triple is to another, like "parent".
    pub relation: Option<&'static str>,
    /// The first is the text of the link.
    pub cells: Vec<String>,
    pub link: String,
    pub is_current: bool,
}

impl Grid {
    pub fn of_search(query: &Query, records: &[Record], visit: &Visit) -> Result<Self> {
        let cells = cells(query);
        let heading = |cell: &Cell| {
            let request = visit.request.without(Key::Start).with(Key::Sort, cell.name());
            let link = (*cell != Cell::Address).then(|| visit.site.link(&request));
            Heading { name: cell.symbol().name.replace('_', " "), link }
        };
        let row = |record: &Record| {
            Ok(Row {
                relation: None,
                cells: cells.iter().map(|cell| shown(cell, record)).collect::<Result<_>>()?,
                link: visit.site.triple(&name_of(record)),
                is_current: false,
            })
        };
        let rows = records.iter().map(row).collect::<Result<_>>()?;
        Ok(Self { headings: cells.iter().map(heading).collect(), rows })
    }

    /// The class for the screens that it is too wide for. There each row becomes a block, so that
    /// no column is out of sight.
    pub fn width_class(&self) -> &'static str {
        const GAP: usize = 2;
        let width = |(column, heading): (usize, &Heading)| {
            let lengths = self.rows.iter().map(|row| row.cells[column].len());
            lengths.fold(heading.name.len(), usize::max) + GAP
        };
        let relations = self.rows.iter().filter_map(|row| Some(row.relation?.len() + GAP));
        let cells: usize = self.headings.iter().enumerate().map(width).sum();
        match cells + relations.max().unwrap_or(0) {
            ..=42 => "fits-phone",
            43..=64 => "fits-column",
            65..=110 => "fits-page",
            _ => "fits-nothing",
        }
    }
}

/// What a triple's page goes by: its address, or else its sides.
pub fn name_of(record: &Record) -> String {
    match record.address() {
        Ok(address) if record.triple().is_primitive() => address.to_string(),
        _ => sides_of(record.triple()),
    }
}

pub fn sides_of(triple: &Triple) -> String {
    format!("{} {} {}", triple.x(), triple.y(), triple.z())
}

fn cells(query: &Query) -> Vec<Cell> {
    let k = query.multiples.then_some(Field::K);
    let mut cells = vec![Cell::Address];
    let first = k.into_iter().chain([Field::X, Field::Y, Field::Z]).map(Cell::of);
    let last = [Field::Perimeter, Field::Area].map(Cell::of);
    for cell in first.chain(asked_about(query)).chain(last) {
        if !cells.contains(&cell) {
            cells.push(cell);
        }
    }
    cells
}

fn shown(cell: &Cell, record: &Record) -> Result<String> {
    let row = record.row();
    if *cell == Cell::Property(&ANGLE) {
        let (short, long) = (row.get(Field::ShortLeg), row.get(Field::LongLeg));
        return Ok(format!("{}°", smaller_angle(&short, &long, ANGLE_DIGITS, &Clock::default())?));
    }
    Ok(cell.field().map_or_else(|| address_text(record), |field| row.get(field).to_string()))
}

/// The most rows that the download of an answer has.
pub fn most_rows(site: &Site, is_endless: bool) -> u64 {
    if is_endless { site.table_rows.min(ENDLESS_ROWS) } else { site.table_rows }
}

/// Every row, up to the site's limits.
pub fn download(visit: &Visit, reading: &Reading) -> Result<Response> {
    let Asked::Search(search) = &reading.asked else {
        return Err(
            ErrorKind::Invalid.because("only a search has a table; ask for several triples")
        );
    };
    let (site, clock) = (visit.site, visit.clock());
    let mut query = visit.inquiry(search)?.query;
    let most = most_rows(site, is_endless(&query, &visit.lookup));
    if query.slice.sample.is_none() {
        // One more row shows whether the answer goes on.
        query = query.limit(most + 1);
    }
    let chosen = cells(&query).into_iter().map(|cell| Choice { name: cell.name().into(), cell });
    let layout = Layout { chosen: chosen.collect(), ..Layout::default() };
    let table = layout.table(Format::CSV, Clock::default());

    let (mut text, mut rows) = (table.syntax.head.clone(), 0);
    let mut fill = || {
        let mut matches = visit.lookup.find(&query)?;
        while let Some(mut next) = table.columns.next_batch(&mut matches)? {
            let room = most - rows;
            let is_past_limit = next.batch.len() as u64 > room;
            next.batch.truncate(room);
            let piece = table.batch(next, &[])?;
            if (text.len() + piece.bytes.len()) as u64 > site.table_bytes {
                return Ok(Some(format!("a download is limited to {}", bytes(site.table_bytes))));
            }
            text += &String::from_utf8_lossy(&piece.bytes);
            rows += piece.rows;
            if is_past_limit {
                return Ok(Some("a download holds no more".to_owned()));
            }
            clock.report(Report { activity: Activity::Exporting, done: 0, total: 0 })?;
        }
        Result::Ok(None)
    };
    let shortfall = match fill() {
        Err(error) if is_out_of_time(&error) => Some(worded(&error, site)),
        shortfall => shortfall?,
    };
    Ok(Response::csv(text, rows, shortfall))
}
