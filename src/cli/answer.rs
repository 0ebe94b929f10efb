//! How `where`, `at` and `find` show their records, and the notices that go with any answer.

use std::io::Write;

use super::database::Database;
use super::destination::Destination;
use super::exit::{Exit, Outcome};
use super::options::SearchOptions;
use super::remedy::worded;
use super::terminal::notice;
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::formats::write::card::card;
use crate::formats::write::cell::Cell;
use crate::formats::write::format::Format;
use crate::formats::write::records::Layout;
use crate::formats::write::sink::Sink;
use crate::formats::write::table::Table;
use crate::limits;
use crate::math::field::Field;
use crate::math::triple::Triple;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::store::catalogue::Catalogue;
use crate::wording::{grouped, listed, quoted};

/// The options of `where`, `at` and `find`.
#[derive(clap::Args)]
pub struct LookupOptions {
    /// The columns to show, in order, like short_leg,long_leg,z. They are the names of a condition,
    /// and address, stored, ordinal, line, path and depth
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = cell, display_order = 95)]
    fields: Vec<Cell>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    search: SearchOptions,
}

fn cell(typed: &str) -> Result<Cell> {
    let name = typed.trim().replace('-', "_");
    Cell::named().find(|(known, _)| *known == name).map(|(_, cell)| cell).ok_or_else(|| {
        let names = listed(Cell::named().map(|(name, _)| name));
        ErrorKind::Invalid.because(format!("{} is no field; choose among {names}", quoted(typed)))
    })
}

impl LookupOptions {
    pub fn clock(&self) -> Clock {
        self.search.timeout.clock()
    }

    /// `tag` is the last column that the command adds of its own.
    pub fn open<'a>(&'a self, database: &'a Database, tag: Option<Cell>) -> Result<Answerer<'a>> {
        let (format, fields) = (self.destination.format()?, &self.fields);
        let complaint = if fields.contains(&Cell::Line) && tag != Some(Cell::Line) {
            Some("only `where --file` has lines; leave line out of --fields")
        } else {
            let is_repeated = (1..fields.len()).any(|at| fields[..at].contains(&fields[at]));
            is_repeated.then_some("--fields names a field twice; give each once")
        };
        complaint.map_or(Ok(()), |complaint| Err(ErrorKind::Invalid.because(complaint)))?;
        let lookup = self.search.lookup(database)?;
        let has_catalogue = lookup.stored.opened()?.is_some();
        let layout = Layout { chosen: fields.clone(), tag, extras: Vec::new(), has_catalogue };
        Ok(Answerer { lookup, format, layout, destination: &self.destination, database })
    }
}

/// A lookup, and the way to show what it finds.
pub struct Answerer<'a> {
    pub lookup: Lookup,
    pub format: Format,
    layout: Layout,
    destination: &'a Destination,
    database: &'a Database,
}

impl Answerer<'_> {
    /// The table, in which people also see these fields unless they chose their own.
    pub fn table(&self, extras: Vec<Field>) -> Table {
        Layout { extras, ..self.layout.clone() }.table(self.format)
    }

    fn shows(&self, is_it: impl Fn(Cell) -> bool) -> bool {
        self.layout.chosen.is_empty() || self.layout.chosen.iter().copied().any(is_it)
    }

    /// A triple's record, with its n only if that will be shown.
    pub fn locate(&self, triple: &Triple) -> Result<Record> {
        if self.shows(Cell::needs_minor) {
            self.lookup.locate(triple)
        } else {
            self.lookup.unranked(triple)
        }
    }

    /// Has `write` fill the output and count its rows.
    pub fn write(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<u64>,
    ) -> Outcome<u64> {
        self.destination.write(self.database, "", write)
    }

    /// Has `fill` give all the pieces of a table to its sink, and counts the rows.
    pub fn write_table(
        &self,
        table: &Table,
        fill: impl FnOnce(&mut Sink) -> Outcome<()>,
    ) -> Outcome<u64> {
        let rows = self.write(|output| {
            let mut sink = Sink::new(output, &table.syntax);
            let filled = fill(&mut sink);
            sink.finish(filled)
        })?;
        if table.has_left_out_an_ordinal() {
            notice(format_args!(
                "an ordinal is unknown past the limit of N = {}",
                grouped(limits::ORDINAL_MAJOR)
            ));
        }
        Ok(rows)
    }

    /// Prints records that follow each other in the paper's order. The first's ordinal may be known.
    pub fn print_all(&self, records: &[Record], ordinal: Option<u64>) -> Outcome {
        let (table, first) = (self.table(Vec::new()), self.ordinal(&records[0], ordinal));
        let ordinals = (0..).map(|offset| first.map(|ordinal| ordinal + offset));
        let piece = table.piece(records.iter().map(Record::row).zip(ordinals));
        self.write_table(&table, |sink| Ok(sink.write(&piece)?))?;
        Ok(self.conclude(&records[0]))
    }

    /// Prints the answer of a single `where` or `at`. `scale` is a remark, as a card's last line and
    /// as a notice.
    pub fn print_one(
        &self,
        record: Record,
        ordinal: Option<u64>,
        scale: Option<[String; 2]>,
    ) -> Outcome {
        if self.format != Format::Text || !self.layout.chosen.is_empty() {
            let exit = self.print_all(&[record], ordinal)?;
            scale.iter().for_each(|[_, remark]| notice(remark));
            return Ok(exit);
        }
        let catalogue = self.lookup.stored.opened()?.map(Catalogue::path);
        let mut card = card(&record, self.ordinal(&record, ordinal), catalogue);
        card.extend(scale.map(|[line, _]| line + "\n"));
        self.write(|output| Ok(output.write_all(card.as_bytes()).map(|()| 1)?))?;
        Ok(self.conclude(&record))
    }

    /// The ordinal if it will be shown, or a notice that it is past the limit.
    fn ordinal(&self, record: &Record, known: Option<u64>) -> Option<u64> {
        if known.is_some() || !self.shows(|cell| cell == Cell::Ordinal) {
            return known;
        }
        let ordinal = record.address().ok()?.ordinal();
        ordinal.map_err(|reason| notice(format_args!("the ordinal is unknown: {reason}"))).ok()
    }

    fn conclude(&self, record: &Record) -> Exit {
        why_no_address(record).iter().for_each(notice);
        note_catalogue_fault(&self.lookup);
        Exit::Answered
    }
}

/// Why a record has no address, if it has none.
pub fn why_no_address(record: &Record) -> Option<String> {
    let reason = record.minor.as_ref().err()?;
    Some(format!("n, and so the address, is unknown: {}", worded(reason)))
}

/// Says so if the lookup met a bad row in the catalogue, or found it locked.
pub fn note_catalogue_fault(lookup: &Lookup) {
    match lookup.catalogue_fault().map(|fault| (fault.kind(), worded(fault))) {
        Some((ErrorKind::Busy, fault)) => notice(fault),
        Some((_, fault)) => {
            notice(format_args!("the answer comes from the formulas and is right, but {fault}"));
        }
        None => {}
    }
}
