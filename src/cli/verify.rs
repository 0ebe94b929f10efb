//! `plimpton verify`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::exit::{Exit, Outcome, notice};
use super::options::Database;
use super::progress::{Bar, Interrupt};
use super::{input, output};
use crate::error::ErrorKind;
use crate::formats::read::table_check::{self, Checked};
use crate::progress::Observer;
use crate::store::catalogue::Catalogue;
use crate::store::verify::verify_observed;
use crate::wording::{counted, grouped, listed, quoted};

const EXAMPLES: &str = "\
Examples:
  plimpton verify
  plimpton verify --deep
  plimpton verify --table data/appendix1-as-printed.md";

/// Check a catalogue, or a printed or exported table, cell by cell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Check this table, in the appendix layout or a text export; - is standard input
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,

    /// Also run SQLite's own integrity_check, which is many times slower
    #[arg(long, conflicts_with = "table")]
    deep: bool,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        match &self.table {
            Some(table) => verify_table(table),
            None => verify_catalogue(database.path(), self.deep),
        }
    }
}

fn verify_catalogue(path: &Path, deep: bool) -> Outcome {
    let observer: Observer = Arc::new(Bar::new("verifying").observer(Interrupt::default()));
    let verdict = verify_observed(path, deep, &observer)?;
    drop(observer);
    let (mut output, shown) = (io::stdout(), path.display());
    verdict.faults.iter().try_for_each(|fault| writeln!(output, "{fault}"))?;
    if verdict.faults.is_empty() {
        let indexes = match verdict.indexes.len() {
            1 => "1 index".to_owned(),
            count => format!("{count} indexes"),
        };
        let also = if deep { ", and integrity_check agrees" } else { "" };
        writeln!(
            output,
            "{shown} is ok: {}, {indexes} and the coverage are right{also}.",
            counted(verdict.rows, "row")
        )?;
        if let Some(doubt) = Catalogue::open(path)?.doubt() {
            notice(format_args!("{doubt}, so SQL tools can now change it by accident"));
        }
    } else {
        let more = if verdict.stopped_early { ", and checking stopped there" } else { "" };
        writeln!(
            output,
            "{shown} has {}{more}. Restore a copy, or start over with `plimpton build --replace`.",
            counted(verdict.faults.len(), "fault")
        )?;
    }
    if !verdict.skipped_indexes.is_empty() {
        notice(format_args!(
            "only --deep checks these indexes of yours: {}",
            listed(&verdict.skipped_indexes)
        ));
    }
    Ok(Exit::answered_if(verdict.faults.is_empty()))
}

fn verify_table(path: &Path) -> Outcome {
    let (mut output, name) = (output::stdout(), input::name(path));
    let checked = table_check::check(input::open(path)?, |fault| Ok(writeln!(output, "{fault}")?));
    let Checked { rows, faults, majors, unchecked } =
        checked.map_err(|stop| input::stopped(path, stop))?;
    if rows == 0 && faults == 0 {
        return Err(ErrorKind::Invalid.because(format!(
            "{name} has no table to check: it needs the columns N.n, S, t, l, x, y, z, or those of \
             an export. For a plain list of triples use `plimpton where --file`"
        )).into());
    }
    let range = majors
        .map_or(String::new(), |(from, to)| format!(", N = {} to {}", grouped(from), grouped(to)));
    match faults {
        0 => writeln!(output, "{name} is ok: {}{range}.", counted(rows, "row"))?,
        _ => writeln!(
            output,
            "{name} has {} in {}{range}.",
            counted(faults, "fault"),
            counted(rows, "row")
        )?,
    }
    if !unchecked.is_empty() {
        let names = listed(unchecked.iter().map(|name| quoted(name)));
        writeln!(output, "These columns are none of the table's, and were not checked: {names}.")?;
    }
    output.flush()?;
    Ok(Exit::answered_if(faults == 0))
}
