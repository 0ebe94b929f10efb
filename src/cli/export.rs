//! `plimpton export`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use super::database::Database;
use super::destination::{Destination, any_format};
use super::exit::{Exit, Failure, Outcome};
use super::options::{SourceOption, word};
use super::progress;
use super::terminal::notice;
use crate::clock::{Activity, Clock, Report};
use crate::error::{ErrorKind, Result};
use crate::formats::write::columns::Numbered;
use crate::formats::write::format::Format;
use crate::formats::write::records::exported;
use crate::formats::write::sink::Sink;
use crate::math::row::check_range;
use crate::math::split_sieve::SplitSieve;
use crate::parallel;
use crate::query::found::{Batch, Found};
use crate::query::request::Source;
use crate::store::catalogue::Snapshot;
use crate::wording::grouped;

const EXAMPLES: &str = "\
Examples:
  plimpton export --to 50                          the paper's Appendix 1
  plimpton export --to 50 -o appendix.tex
  plimpton export --from 1001 --to 2000 --format csv
  plimpton export --to 1e4 -o triples.parquet";

/// N in one piece of work: at most 2.5 MB of text.
const PIECE: u64 = 1024;

/// Larger pieces keep every core at work while a row group is written.
const PARQUET_PIECE: u64 = 4 * PIECE;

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

    /// The format [default: as FILE's ending says, else the paper's table, in columns on a terminal and in Markdown elsewhere]
    #[arg(long, value_parser = any_format())]
    format: Option<Format>,

    /// Write to this file, not standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Leave out the line of headings, in text, CSV or TSV
    #[arg(long)]
    no_header: bool,

    #[command(flatten)]
    source: SourceOption,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let destination = Destination {
            format: self.format,
            output: self.output.clone(),
            no_header: self.no_header,
        };
        let screen_width = destination.screen_width();
        let mut format = destination.format()?;
        if format.is_text() && self.format.is_none() && screen_width.is_none() && !self.no_header {
            format = Format::MARKDOWN;
        }
        let lookup = self.source.lookup(database)?;
        let catalogue = lookup.stored.sources()?.snapshot;
        let mut majors = self.range(catalogue)?;
        // The sieve is far faster than reading, so stored rows are read only when they are asked for.
        let stored = catalogue.filter(|_| self.source.source == Source::Catalogue);
        if let Some(catalogue) = stored {
            majors = stored_part(majors, catalogue)?;
        }
        let (from, to) = majors.into_inner();
        let clock = progress::clock(Duration::MAX);
        let piece_size = if format.is_parquet() { PARQUET_PIECE } else { PIECE };
        // No row takes long, so the loop below is the only one to report and to stop.
        let table = exported(format, to, Clock::new(Duration::MAX));
        let syntax = destination.headed(table.syntax.clone());
        let about = format!(", N = {} to {},", grouped(from), grouped(to));
        // A bar would garble rows that go to the same terminal.
        let total = if screen_width.is_none() { to - from } else { 0 };
        destination.write(database, about, |output| {
            let pieces = (from..=to).step_by(piece_size as usize).map(|first| {
                let piece = first..=to.min(first + piece_size - 1);
                let done = total.min(first - from);
                clock.report(Report { activity: Activity::Exporting, done, total })?;
                stored.map(|held| held.confirm_range(piece.clone())).transpose()?;
                Ok::<_, Failure>(piece)
            });
            let rows = |majors| {
                let batch = Batch::Words(SplitSieve::new(majors).map(Found::from).collect());
                // No column of an export shows a row's position.
                table.batch(Numbered::after(0, batch), &[])
            };
            let mut sink = Sink::new(output, &syntax, screen_width);
            let written = parallel::pipe(pieces, rows, |piece| Ok(sink.write(piece?)?));
            sink.finish(written)
        })?;
        Ok(Exit::Answered)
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
