//! `plimpton explain`.

use std::io::Write;

use super::answer::why_no_address;
use super::database::Database;
use super::exit::{Exit, Outcome};
use super::options::{ReportFormat, Subject};
use super::output::print_json;
use super::remedy::worded;
use super::terminal::{notice, stdout};
use crate::formats::explanation::Explanation;

const EXAMPLES: &str = "\
Examples:
  plimpton explain 4961 6480 8161
  plimpton explain 3.1 --scale 4
  plimpton explain 1640.2 --format json";

/// Work through one triple: its address, its gnomons, its angles and its relatives
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,

    /// The format of the answer
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let (record, lookup) = self.subject.resolve(database)?;
        let explanation = Explanation::new(&record, &lookup.clock());
        match self.format {
            ReportFormat::Text => {
                let mut output = stdout();
                output.write_all(explanation.text(output.width()).as_bytes())?;
            }
            ReportFormat::Json => print_json(&explanation)?,
        }
        why_no_address(&record).iter().for_each(notice);
        if let Some(fault) = explanation.relatives_fault() {
            notice(format_args!("an address in the tree is unknown: {}", worded(fault)));
        }
        Ok(Exit::Answered)
    }
}
