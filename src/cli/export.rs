//! `plimpton export`.

use std::io::{self, IsTerminal, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::database::Database;
use super::exit::{Exit, Outcome};
use super::options::{SourceOption, word};
use super::output::{has_ending, write_to};
use super::progress::{Bar, Interrupt};
use super::terminal::{notice, say};
use crate::error::{ErrorKind, Result};
use crate::formats::write::export::ExportFormat;
use crate::formats::write::sink::Sink;
use crate::formats::write::table::Table;
use crate::math::ordinal::rows_between;
use crate::math::row::check_range;
use crate::math::sieve::Sieve;
use crate::parallel;
use crate::query::asked::Source;
use crate::store::catalogue::Snapshot;
use crate::wording::{counted, grouped};

const EXAMPLES: &str = "\
Examples:
  plimpton export --to 50                          the paper's Appendix 1
  plimpton export --to 50 -o appendix.tex
  plimpton export --from 1001 --to 2000 --format csv
  plimpton export --to 1e4 -o triples.parquet";

/// N in one piece of work: at most 2.5 MB of text.
const PIECE: u64 = 1024;

/// Write a range of N as the paper's table, or as LaTeX, CSV, TSV, JSON or Parquet
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// The first N [default: the catalogue's, else 1]
    #[arg(long, value_name = "N", value_parser = word)]
    from: Option<u64>,

    /// The last N, at most 1e9 [default: the catalogue's]
    #[arg(long, value_name = "N", value_parser = word)]
    to: Option<u64>,

    /// The format [default: as FILE's ending says, else appendix]
    #[arg(long, value_enum)]
    format: Option<ExportFormat>,

    /// Write to this file, not standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOption,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let format = self.format()?;
        let lookup = self.source.lookup(database)?;
        let catalogue = lookup.stored.means()?.snapshot;
        let mut majors = self.range(catalogue)?;
        // The sieve is far faster than reading, so stored rows are read only when they are asked for.
        let stored = catalogue.filter(|_| self.source.source == Source::Catalogue);
        if let Some(catalogue) = stored {
            majors = stored_part(majors, catalogue)?;
        }
        write_to(self.output.as_deref(), database, |output, interrupt| {
            // A bar would garble rows that go to the same terminal.
            let bar = (self.output.is_some() || !io::stdout().is_terminal())
                .then(|| Bar::new("exporting"));
            let pieces = Pieces { majors: majors.clone(), stored, bar, interrupt };
            match format.table(*majors.end()) {
                Some(table) => pieces.write_text(&table, output),
                None => pieces.write_parquet(output),
            }
        })?;
        if let Some(path) = self.output.filter(|path| path.is_file()) {
            let (from, to) = majors.into_inner();
            let rows = counted(rows_between(from, to), "row");
            say(format_args!(
                "Wrote {rows}, N = {} to {}, to {}.",
                grouped(from),
                grouped(to),
                path.display()
            ));
        }
        Ok(Exit::Answered)
    }

    fn format(&self) -> Result<ExportFormat> {
        let path = self.output.as_deref();
        let format =
            self.format.or_else(|| ExportFormat::of_file(path?)).unwrap_or(ExportFormat::Appendix);
        let is_foreign = has_ending(path, &["xlsx", "xls", "ods", "pdf", "gz", "zip", "html"]);
        let complaint = match format {
            _ if is_foreign && self.format.is_none() => {
                "no format has that ending; use .csv, .tsv, .json, .jsonl, .parquet, .tex or .md, or give --format"
            }
            ExportFormat::Parquet if path.is_none() && io::stdout().is_terminal() => {
                "Parquet is binary; name a file with -o"
            }
            _ => return Ok(format),
        };
        Err(ErrorKind::Invalid.because(complaint))
    }

    fn range(&self, catalogue: Option<Snapshot>) -> Result<RangeInclusive<u64>> {
        let held = catalogue.map(|held| held.state.coverage());
        let to = self.to.or(held.map(|held| held.major_to)).ok_or_else(|| {
            ErrorKind::Invalid
                .because("there is no catalogue to take the range from; give --to, as in --to 50")
        })?;
        let held_from = held.map(|held| held.major_from).filter(|&from| from <= to);
        let majors = self.from.or(held_from).unwrap_or(1)..=to;
        check_range(&majors).map(|()| majors)
    }
}

/// The part of a range that the catalogue holds.
fn stored_part(majors: RangeInclusive<u64>, held: Snapshot) -> Result<RangeInclusive<u64>> {
    let (from, to) = held.state.coverage().majors().into_inner();
    let part = from.max(*majors.start())..=to.min(*majors.end());
    let holds = format!(
        "{} holds only N = {from} to {to}; leave out --source for the whole range",
        held.catalogue.path().display()
    );
    if part.is_empty() {
        return Err(ErrorKind::NotStored.because(format!("none of these rows is stored: {holds}")));
    }
    if part != majors {
        notice(format_args!("these are stored rows only, and there are others: {holds}"));
    }
    Ok(part)
}

/// A range, made on all cores a piece at a time and written in order.
struct Pieces<'a> {
    majors: RangeInclusive<u64>,
    /// The catalogue whose rows each piece must equal.
    stored: Option<Snapshot<'a>>,
    bar: Option<Bar>,
    interrupt: &'a Interrupt,
}

impl Pieces<'_> {
    fn each<T: Send>(
        &self,
        make: impl Fn(RangeInclusive<u64>) -> T + Sync,
        mut write: impl FnMut(T) -> io::Result<()> + Send,
    ) -> Outcome<()> {
        let (from, to) = self.majors.clone().into_inner();
        let pieces = (from..=to).step_by(PIECE as usize).map(|first| {
            let piece = first..=to.min(first + PIECE - 1);
            self.interrupt.check()?;
            self.stored.map(|held| held.confirm_range(piece.clone())).transpose()?;
            self.bar.iter().for_each(|bar| bar.show(first - from, to - from));
            Ok(piece)
        });
        parallel::pipe(pieces, make, |made| Ok(write(made)?))
    }

    fn write_text(&self, table: &Table, output: &mut (dyn Write + Send)) -> Outcome<()> {
        let mut sink = Sink::new(output, &table.syntax);
        let text = |majors| {
            table.piece(
                Vec::from_iter(Sieve::new(majors)).into_iter().map(|split| (split.into(), None)),
            )
        };
        let written = self.each(text, |piece| sink.write(&piece));
        sink.finish(written).map(drop)
    }

    #[cfg(feature = "parquet")]
    fn write_parquet(&self, output: &mut (dyn Write + Send)) -> Outcome<()> {
        use crate::math::row::Row;

        let mut parquet = crate::formats::write::parquet::ParquetExport::new(output)?;
        let rows = |majors| Sieve::new(majors).map(Row).collect::<Vec<_>>();
        self.each(rows, |rows| rows.into_iter().try_for_each(|row| parquet.push(row)))?;
        Ok(parquet.finish()?)
    }

    #[cfg(not(feature = "parquet"))]
    fn write_parquet(&self, _: &mut dyn Write) -> Outcome<()> {
        let message =
            "this plimpton was built without Parquet; install it with the `parquet` feature";
        Err(ErrorKind::Invalid.because(message).into())
    }
}
