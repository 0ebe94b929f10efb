//! `plimpton verify --table`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::exit::{Exit, Outcome};
use super::input;
use super::terminal::stdout;
use crate::error::ErrorKind;
use crate::formats::read::check::{self as table_check, Checked};
use crate::wording::{counted, grouped, listed, quoted};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Check this table, in the appendix layout or a text export; - is standard input
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
}

impl Arguments {
    /// Checks the table, if one was named.
    pub fn run(&self) -> Option<Outcome> {
        self.table.as_deref().map(verify_table)
    }
}

fn verify_table(path: &Path) -> Outcome {
    let (mut output, name) = (stdout(), input::name(path));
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
