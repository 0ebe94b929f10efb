//! `plimpton where`.

use std::path::{Path, PathBuf};

use super::answer::{LookupOptions, fields_help};
use super::asking::tell;
use super::database::Database;
use super::exit::Outcome;
use super::find::list;
use super::input::Input;
use super::where_file::place_all;
use crate::error::ErrorKind;
use crate::formats::read::choose::columns::Selection;
use crate::formats::write::cell::Cell;
use crate::query::plan::Goal;
use crate::question;
use crate::question::reading::{Asked, Asker, Reading, Search};

const EXAMPLES: &str = "\
Examples:
  plimpton where 4961 6480 8161
  plimpton where \"(75, 45, 60)\" --format json
  plimpton where 5 13                      the triple with both as sides
  plimpton where \"3 ? 5\"                   the side that is missing
  plimpton where \"hypotenuse 65\"           every such triple, multiples too
  plimpton where \"primitive, perimeter 1716\"
  plimpton where \"area from 100 to 200\" --fields a,b,c,area
  plimpton where 3/2 20/3 41/6             the primitive triple of that shape
  plimpton where --file data/plimpton322.csv
  plimpton where --file data/plimpton322.csv --columns 2,3,4 --format csv";

/// The triples that are given of an answer that may have no end. They fit one screen.
const FIRST_ROWS: u64 = 15;

/// Answer a question in words, or give the address N.n of a triple or of each in a file
#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{EXAMPLES}", fields_help()))]
pub struct Arguments {
    /// Three sides in any order, two of them, or words like "hypotenuse 65". For a multiple, the address is that of its primitive triple
    #[arg(value_name = "QUESTION", allow_negative_numbers = true, required_unless_present = "file", conflicts_with_all = ["file", "columns", "sheet"])]
    question: Vec<String>,

    /// Read triples from a list or table: text, CSV, JSON, LaTeX, HTML or a workbook; - is standard input
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,

    /// The file's three columns that hold the sides, by name or by position from 1
    #[arg(long, value_name = "A,B,C", requires = "file")]
    columns: Option<Selection>,

    /// The sheet of a workbook, by name or by position from 1 [default: the first with numbers]
    #[arg(long, value_name = "SHEET", requires = "file")]
    sheet: Option<String>,

    #[command(flatten)]
    options: LookupOptions,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        if let Some(path) = self.file {
            let answerer = self.options.open(database, Some(Cell::Line))?;
            return place_all(Input { path, sheet: self.sheet }, self.columns, &answerer);
        }
        if let [word] = &self.question[..]
            && Path::new(word).is_file()
        {
            let cause = format!("{word} is a file, not a triple; put --file before it");
            return Err(ErrorKind::Invalid.because(cause).into());
        }
        let reading = question::read(&self.question, Asker::LOOKUP, &self.options.clock())?;
        let open = || {
            tell(&reading, "");
            self.options.open(database, Some(Cell::Ordinal))
        };
        match &reading.asked {
            Asked::Triple(shape) => {
                let answerer = open()?;
                let scale = shape.scale.as_ref().zip(shape.remark());
                let scale =
                    scale.map(|(scale, remark)| [format!("  scale     {scale}: {remark}"), remark]);
                answerer.print_one(answerer.locate(&shape.triple)?, None, scale)
            }
            Asked::Address(address) => {
                let answerer = open()?;
                answerer.print_one(answerer.lookup.at(address)?, None, None)
            }
            Asked::Search(search) => self.search(&reading, search, database),
            Asked::NoTriple(reason) => {
                tell(&reading, "");
                Err(reason.clone().into())
            }
        }
    }

    /// Prints just what the `find` command of the reading does.
    fn search(&self, reading: &Reading, search: &Search, database: &Database) -> Outcome {
        let answerer = self.options.open(database, None)?;
        let mut query = search.query(&self.options.clock())?;
        let mut planned = answerer.lookup.plan(&query, Goal::List);
        if planned.as_ref().is_err_and(|error| error.kind() == ErrorKind::Infinite) {
            tell(reading, &format!(" --limit {FIRST_ROWS}"));
            query = query.limit(FIRST_ROWS);
            planned = answerer.lookup.plan(&query, Goal::List);
        } else {
            tell(reading, "");
        }
        let (plan, sources) = planned?;
        list(&query, &answerer, &plan, sources)
    }
}
