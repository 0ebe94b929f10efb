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
use crate::formats::write::choice::{check_distinct, parse_choices};
use crate::formats::write::columns::Numbered;
use crate::formats::write::format::Format;
use crate::formats::write::heading::numbers_as_text;
use crate::formats::write::records::Layout;
use crate::formats::write::sink::Sink;
use crate::formats::write::table::Table;
use crate::formats::write::wrap::wrapped;
use crate::math::triple::Triple;
use crate::query::found::{BATCH_ROWS, Batch};
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::store::catalogue::Catalogue;
use crate::wording::listed;

/// The options of `where`, `at` and `find`.
#[derive(clap::Args)]
pub struct LookupOptions {
    /// The columns to show, like "a, b, c, area, angle"
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, display_order = 95)]
    fields: Vec<String>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    search: SearchOptions,
}

/// The names that `--fields` takes, for the help.
pub fn fields_help() -> String {
    format!(
        "--fields takes the names and calculations of a condition, like \"a, b, c, x*y*z as product\", \
         and also {}.",
        listed(Cell::named().map(|cell| cell.name()))
    )
}

impl LookupOptions {
    pub fn clock(&self) -> Clock {
        self.search.timeout.clock()
    }

    /// `tag` is the last column that the command adds of its own.
    pub fn open<'a>(&'a self, database: &'a Database, tag: Option<Cell>) -> Result<Answerer<'a>> {
        let format = self.destination.format()?;
        let chosen = parse_choices(&self.fields, &self.clock())
            .and_then(|chosen| check_distinct(&chosen).map(|()| chosen))
            .map_err(|error| error.within("--fields: "))?;
        if tag != Some(Cell::Line) && chosen.iter().any(|choice| choice.cell == Cell::Line) {
            let cause = "only `where --file` has lines; leave line out of --fields";
            return Err(ErrorKind::Invalid.because(cause));
        }
        let lookup = self.search.lookup(database)?;
        let has_catalogue = lookup.stored.opened()?.is_some();
        let layout = Layout { chosen, tag, extras: Vec::new(), has_catalogue };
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
    /// The table, in which people also see these columns unless they chose their own.
    pub fn table(&self, extras: Vec<Cell>) -> Table {
        let table =
            Layout { extras, ..self.layout.clone() }.table(self.format, self.lookup.clock());
        Table { syntax: self.destination.headed(table.syntax), ..table }
    }

    fn shows(&self, is_it: impl Fn(&Cell) -> bool) -> bool {
        self.layout.chosen.is_empty() || self.layout.chosen.iter().any(|choice| is_it(&choice.cell))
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
            let mut sink = Sink::new(output, &table.syntax, self.destination.screen_width());
            let filled = fill(&mut sink);
            sink.finish(filled)
        })?;
        table.columns.missing_ordinals().iter().for_each(notice);
        if self.format.is_parquet() {
            numbers_as_text(&table.syntax.headings).iter().for_each(notice);
        }
        Ok(rows)
    }

    /// Prints records that follow each other in the paper's order. The first's ordinal may be known.
    pub fn print_all(&self, records: &[Record], ordinal: Option<u64>) -> Outcome {
        let (table, first) = (self.table(Vec::new()), self.ordinal(&records[0], ordinal));
        let rows = Vec::from_iter(records.iter().map(|record| Batch::of(record.row())));
        let ordinals = Vec::from_iter(first.into_iter().flat_map(|first| first..).take(rows.len()));
        self.write_table(&table, |sink| {
            let mut done = 0;
            for batch in joined(rows) {
                let tags = ordinals.get(done..).unwrap_or_default();
                let rows = Numbered::after(done as u64, batch);
                done += rows.batch.len();
                sink.write(table.batch(rows, tags)?)?;
            }
            Ok(())
        })?;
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
        if !self.format.is_text() || self.destination.no_header || !self.layout.chosen.is_empty() {
            let exit = self.print_all(&[record], ordinal)?;
            scale.iter().for_each(|[_, remark]| notice(remark));
            return Ok(exit);
        }
        let catalogue = self.lookup.stored.opened()?.map(Catalogue::path);
        let mut card = card(&record, self.ordinal(&record, ordinal), catalogue);
        card.extend(scale.map(|[line, _]| line + "\n"));
        if let Some(width) = self.destination.screen_width() {
            card = wrapped(&card, width);
        }
        self.write(|output| Ok(output.write_all(card.as_bytes()).map(|()| 1)?))?;
        Ok(self.conclude(&record))
    }

    /// The ordinal if it will be shown, or a notice that it is past the limit.
    fn ordinal(&self, record: &Record, known: Option<u64>) -> Option<u64> {
        if known.is_some() || !self.shows(|cell| *cell == Cell::Ordinal) {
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

/// The same rows in fewer batches.
fn joined(batches: Vec<Batch>) -> Vec<Batch> {
    let mut joined = Vec::new();
    for batch in batches {
        match (joined.last_mut(), batch) {
            (Some(Batch::Words(rows)), Batch::Words(more)) if rows.len() < BATCH_ROWS as usize => {
                rows.extend(more)
            }
            (_, batch) => joined.push(batch),
        }
    }
    joined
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
