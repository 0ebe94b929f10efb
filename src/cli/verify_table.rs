//! `plimpton verify --table`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use super::exit::{Exit, Outcome};
use super::input::Input;
use super::terminal::stdout;
use crate::error::{Error, ErrorKind};
use crate::formats::read::check::{Checked, Checker};
use crate::wording::{counted, grouped, listed, quoted};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Check this table, laid out as in the paper or as `plimpton export` writes it; - is standard input
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,

    /// The sheet of a workbook, by name or by position from 1
    #[arg(long, value_name = "SHEET", requires = "table")]
    sheet: Option<String>,
}

impl Arguments {
    /// Checks the table, if one was named.
    pub fn run(self) -> Option<Outcome> {
        Some(verify_table(&Input { path: self.table?, sheet: self.sheet }))
    }
}

fn verify_table(input: &Input) -> Outcome {
    let (mut output, name, mut written) = (BufWriter::new(stdout()), input.name(), Ok(()));
    let mut print_line = |line: String| {
        let line = output.get_ref().fitted(line + "\n");
        output.write_all(line.as_bytes())
    };
    let report = |fault: String| {
        written = print_line(fault);
        written.as_ref().copied().map_err(|_| Error::cancelled())
    };
    let checked = input.read(Checker::new(report), Checker::finish);
    written?;
    let Checked { rows, faults, majors, unchecked } = checked?;
    if rows == 0 && faults == 0 {
        return Err(ErrorKind::Invalid.because(format!(
            "{name} has no table to check: it needs the columns N.n, S, t, l, x, y, z, or those of \
             an export. For a plain list of triples use `plimpton where --file`"
        )).into());
    }
    let range = majors
        .map_or(String::new(), |(from, to)| format!(", N = {} to {}", grouped(from), grouped(to)));
    let rows = counted(rows, "row");
    print_line(match faults {
        0 => format!("{name} is ok: {rows}{range}."),
        _ => format!("{name} has {} in {rows}{range}.", counted(faults, "fault")),
    })?;
    if !unchecked.is_empty() {
        let names = listed(unchecked.iter().map(|name| quoted(name)));
        print_line(format!(
            "These columns are none of the table's, and were not checked: {names}."
        ))?;
    }
    output.flush()?;
    Ok(Exit::answered_if(faults == 0))
}
