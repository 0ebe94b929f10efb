//! `plimpton draw`.

use std::path::PathBuf;

use super::exit::{Exit, Outcome};
use super::options::{Database, Subject};
use super::output::{has_ending, write_to};
use super::terminal::notice;
use crate::error::ErrorKind;
use crate::figure::squares::{self, Figure};

const EXAMPLES: &str = "\
Examples:
  plimpton draw 15 8 17 -o connected.svg
  plimpton draw 1640.2 --figure generating -o generating.svg
  plimpton draw 3 4 5 --figure lattice --scale 4 -o lattice.svg";

/// Draw a triple's squares and gnomons to scale, as SVG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,

    /// Which figure
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    figure: Figure,

    /// Write to this file, not standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        if has_ending(self.output.as_deref(), &["png", "jpg", "jpeg", "pdf"]) {
            let message =
                "figures are SVG only; end the name in .svg, and convert it if you need to";
            return Err(ErrorKind::Invalid.because(message).into());
        }
        let (record, _) = self.subject.resolve(database)?;
        let address = record.address().ok().map(|address| address.to_string());
        let svg = squares::draw(self.figure, record.triple(), address)?;
        write_to(self.output.as_deref(), database, |output, _| {
            Ok(output.write_all(svg.as_bytes())?)
        })?;
        if matches!(self.figure, Figure::Lattice | Figure::Merged) && record.triple().is_primitive()
        {
            notice("a primitive triple makes a single copy; try --scale 4, as in the paper");
        }
        Ok(Exit::Answered)
    }
}
