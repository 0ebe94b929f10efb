//! `plimpton where`.

use std::io::Write;
use std::path::{Path, PathBuf};

use num_bigint::BigUint;

use super::answer::print_one;
use super::constants::worked_out;
use super::database::Database;
use super::exit::Outcome;
use super::input::Input;
use super::options::LookupOptions;
use super::terminal::{notice, stdout};
use super::where_file::place_all;
use crate::error::{ErrorKind, Result};
use crate::formats::read::choose::columns::Selection;
use crate::formats::read::choose::typed::{self, Typed};
use crate::formats::write::records::RecordFormat;
use crate::math::address::Address;
use crate::math::arithmetic::exact_sqrt;
use crate::math::triple::Triple;
use crate::query::lookup::Lookup;
use crate::wording::brief;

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
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Three sides in any order, or two of them. A multiple gives its k and its primitive's place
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
        let format = self.options.format;
        if let Some(path) = self.file {
            let (input, lookup) =
                (Input { path, sheet: self.sheet }, self.options.lookup(database)?);
            return place_all(input, self.columns, &lookup, format);
        }
        if let [word] = &self.sides[..] {
            refuse_another_commands_argument(word)?;
        }
        let typed = typed::sides(&worked_out(&self.sides)?)?;
        let lookup = self.options.lookup(database)?;
        match typed {
            Typed::Triple(triple) => print_one(&lookup.locate(&triple)?, None, &lookup, format),
            Typed::Shape(primitive, (over, under)) => {
                let exit = print_one(&lookup.locate(&primitive)?, None, &lookup, format)?;
                match format {
                    RecordFormat::Text => writeln!(
                        stdout(),
                        "  scale     {over}/{under}: the sides given are {over}/{under} × {primitive}"
                    )?,
                    _ => notice(format_args!("the sides given are {over}/{under} × {primitive}")),
                }
                Ok(exit)
            }
            Typed::Pair(pair) => place_pair(pair, &lookup, format),
            Typed::One(side) => {
                let hint = format!(
                    "that is one side, not a triple; try `plimpton find --any {side} --multiples`"
                );
                Err(ErrorKind::Invalid.because(hint).into())
            }
        }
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

/// Prints the triple that has both as sides. By Fermat's theorem on right triangles, b² − a² and
/// b² + a² are never both squares, so there is at most one.
fn place_pair(mut pair: [BigUint; 2], lookup: &Lookup, format: RecordFormat) -> Outcome {
    pair.sort();
    let [a, b] = &pair;
    let mut thirds =
        [b * b - a * a, b * b + a * a].into_iter().filter_map(|square| exact_sqrt(&square));
    match thirds.find_map(|third| Triple::from_sides(a.clone(), b.clone(), third).ok()) {
        Some(triple) => print_one(&lookup.locate(&triple)?, None, lookup, format),
        None => {
            let cause = format!("no triple has both {} and {} as sides", brief(a), brief(b));
            Err(ErrorKind::NotATriple.because(cause).into())
        }
    }
}
