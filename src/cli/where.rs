//! `plimpton where`.

use std::path::{Path, PathBuf};

use super::exit::{Exit, Outcome};
use super::options::{Database, LookupOptions};
use super::remedy::worded;
use super::terminal::{notice, say, stdout};
use super::{answer, input};
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::alone as sides;
use crate::formats::read::choose::columns::Selection;
use crate::formats::read::choose::{self as triples, Finding};
use crate::formats::write::records::{Layout, RecordFormat};
use crate::formats::write::sink::Sink;
use crate::math::address::Address;
use crate::math::field::Field;
use crate::query::lookup::Lookup;
use crate::wording::counted;

const EXAMPLES: &str = "\
Examples:
  plimpton where 4961 6480 8161
  plimpton where \"(75, 45, 60)\" --format json
  plimpton where --file data/plimpton322.csv
  plimpton where --file data/plimpton322.csv --columns 2,3,4 --format csv";

/// Give the address N.n of a triple, or of each triple in a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Three sides in any order. A multiple gives its k and its primitive's place
    #[arg(value_name = "SIDES", allow_negative_numbers = true, required_unless_present = "file", conflicts_with_all = ["file", "columns"])]
    sides: Vec<String>,

    /// Read triples from a list, CSV, Markdown or JSON file; - is standard input
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,

    /// The file's three columns that hold the sides, by name or by position from 1
    #[arg(long, value_name = "A,B,C", requires = "file")]
    columns: Option<Selection>,

    #[command(flatten)]
    options: LookupOptions,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let format = self.options.format;
        if let Some(path) = &self.file {
            return place_all(path, self.columns.as_ref(), &self.options.lookup(database)?, format);
        }
        if let [word] = &self.sides[..] {
            refuse_another_commands_argument(word)?;
        }
        let triple = sides::from_arguments(&self.sides)?;
        let lookup = self.options.lookup(database)?;
        answer::print_one(&lookup.locate(&triple)?, None, &lookup, format)
    }
}

fn refuse_another_commands_argument(word: &str) -> Result<()> {
    let complaint = if word.parse::<Address>().is_ok() {
        format!("{word} is an address, not a triple; try `plimpton at {word}`")
    } else if Path::new(word).is_file() {
        format!("{word} is a file, not a triple; put --file before it")
    } else {
        return Ok(());
    };
    Err(ErrorKind::Invalid.because(complaint))
}

fn place_all(
    path: &Path,
    columns: Option<&Selection>,
    lookup: &Lookup,
    format: RecordFormat,
) -> Outcome {
    let has_catalogue = lookup.stored.opened()?.is_some();
    let layout = Layout { tag: Some("line"), text_fields: vec![Field::K], has_catalogue };
    let table = format.table(&layout);
    let mut writer = Sink::new(stdout(), &table.syntax);
    let mut faults = 0u64;
    let read = triples::read(input::open(path)?, columns, |line, finding| {
        let located = match finding {
            Finding::Triple(triple) => lookup.locate(&triple),
            Finding::Fault(fault) => Err(fault),
            Finding::Skipped(what) => {
                notice(format_args!("line {line} has numbers, but was skipped as a {what}"));
                return Ok(());
            }
            Finding::Aside(triple) => {
                notice(format_args!(
                    "line {line} also holds {triple}, which was passed over; \
                     give it a line of its own, or choose with --columns"
                ));
                return Ok(());
            }
            Finding::Pause => return Ok(writer.flush()?),
        };
        match located {
            Ok(record) => {
                answer::note_missing_address(Some(line), &record);
                writer.write(&table.piece([(record.row(), Some(line))].into_iter()))?;
            }
            Err(error) if matches!(error.kind(), ErrorKind::Busy | ErrorKind::Io) => {
                return Err(error.into());
            }
            Err(fault) => {
                faults += 1;
                say(format_args!("line {line}: {}", worded(&fault)));
            }
        }
        Ok(())
    });
    let answered = writer.finish(read.map_err(|stop| input::stopped(path, stop)))?;
    answer::note_catalogue_fault(lookup);
    match (answered, faults) {
        (0, 0) => say(format_args!("{} holds no triples", input::name(path))),
        (_, 0) => {}
        _ => say(format_args!(
            "{} answered, {} not",
            counted(answered, "triple"),
            counted(faults, "line")
        )),
    }
    Ok(Exit::answered_if(faults == 0 && answered > 0))
}
