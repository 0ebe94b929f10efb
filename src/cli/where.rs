//! `plimpton where`.

use std::path::{Path, PathBuf};

use super::answer::{LookupOptions, fields_help};
use super::database::Database;
use super::exit::Outcome;
use super::input::Input;
use super::where_file::place_all;
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::columns::Selection;
use crate::formats::read::choose::typed::{self, Typed};
use crate::formats::write::cell::Cell;
use crate::math::address::Address;
use crate::math::triple::Triple;
use crate::question::constants::worked_out;

const EXAMPLES: &str = "\
Examples:
  plimpton where 4961 6480 8161
  plimpton where \"(75, 45, 60)\" --format json
  plimpton where 5 13                      the triple with both as sides
  plimpton where 3/2 20/3 41/6             the primitive triple of that shape
  plimpton where --file data/plimpton322.csv
  plimpton where --file data/plimpton322.csv --columns 2,3,4 --format csv";

/// Give the address N.n of a triple, or of each triple in a file
#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{EXAMPLES}", fields_help()))]
pub struct Arguments {
    /// Three sides in any order, or two of them. For a multiple, the address is that of its primitive triple
    #[arg(value_name = "SIDES", allow_negative_numbers = true, required_unless_present = "file", conflicts_with_all = ["file", "columns", "sheet"])]
    sides: Vec<String>,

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
        if let [word] = &self.sides[..] {
            refuse_another_commands_argument(word)?;
        }
        let typed = typed::sides(&worked_out(&self.sides, &self.options.clock())?)?;
        let answerer = self.options.open(database, Some(Cell::Ordinal))?;
        let (triple, scale) = match typed {
            Typed::Triple(triple) => (triple, None),
            Typed::Shape(primitive, (over, under)) => {
                let remark = format!("the sides given are {over}/{under} × {primitive}");
                (primitive, Some([format!("  scale     {over}/{under}: {remark}"), remark]))
            }
            Typed::Pair(pair) => (Triple::with_two_sides(pair)?, None),
            Typed::One(side) => {
                let hint = format!(
                    "that is one side, not a triple; try `plimpton find --any {side} --multiples`"
                );
                return Err(ErrorKind::Invalid.because(hint).into());
            }
        };
        answerer.print_one(answerer.locate(&triple)?, None, scale)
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
