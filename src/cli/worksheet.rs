//! `plimpton worksheet`.

use std::path::PathBuf;

use super::database::Database;
use super::document::write_document;
use super::exit::{Exit, Outcome};
use super::options::{Timeout, exact_word, named, word};
use super::output::has_ending;
use super::remedy::worded;
use super::terminal::{notice, say};
use crate::error::ErrorKind;
use crate::query::lookup::Lookup;
use crate::question;
use crate::question::reading::{Asker, Setting};
use crate::wording::counted;
use crate::worksheet::{Options, Sought, USUAL_PROBLEMS, USUAL_QUESTION, Worksheet};

const EXAMPLES: &str = "\
Examples:
  plimpton worksheet \"c <= 100\" --problems 12 --seed 1 -o sheet.html
  plimpton worksheet \"sides up to 60\" --multiples --find hypotenuse -o easy.html
  plimpton worksheet \"c between 100 and 500\" --find leg --problems 24 -o hard.html";

/// A seed that is not given is below this, so that it is easy to copy from the sheet.
const SEEDS: u64 = 1_000_000;

/// Make a sheet of right triangles to print, each with a side to find, and its answer key
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The triples to pick from: a condition, or words like "hypotenuse up to 100"
    #[arg(default_value = USUAL_QUESTION)]
    question: Vec<String>,

    /// How many problems
    #[arg(long, value_name = "COUNT", value_parser = word, default_value_t = USUAL_PROBLEMS)]
    problems: u64,

    /// The side that pupils work out
    #[arg(long, value_name = "SIDE", value_parser = named::<Sought>(), default_value = "mix")]
    find: Sought,

    /// Allow multiples, like (6, 8, 10)
    #[arg(long)]
    multiples: bool,

    /// Make the same sheet each time that this number is given [default: a new one, shown on the sheet]
    #[arg(long, value_name = "NUMBER", value_parser = exact_word)]
    seed: Option<u64>,

    /// Write to this file, ending in .html [default: a new file on a terminal, else standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    timeout: Timeout,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let output = self.output.as_deref();
        if has_ending(output, &["pdf", "doc", "docx", "odt", "svg", "png", "tex", "md", "csv"]) {
            let cause = "a worksheet is a web page; end the name in .html, and print it or save \
                         it as a PDF from your browser";
            return Err(ErrorKind::Invalid.because(cause).into());
        }
        database.check_if_named()?;
        let lookup = Lookup::new().timed_by(self.timeout.clock());
        let setting = Setting::Worksheet { multiples: self.multiples };
        let asker = Asker { setting, may_calculate: true };
        let reading = question::read(&self.question, asker, &lookup.clock())?;
        reading.notices.iter().for_each(notice);
        let seed = self.seed.unwrap_or_else(|| fastrand::u64(1..SEEDS));
        let options = Options { problems: self.problems, sought: self.find, seed };
        let sheet = Worksheet::new(&reading, options, &lookup)?;

        write_document(output, "worksheet", "html", sheet.document().as_bytes(), database)?;
        let problems = counted(sheet.problems.len(), "problem");
        say(format_args!("The sheet has {problems} from {}. Its seed is {seed}.", sheet.words));
        sheet.shortage.iter().map(worded).for_each(notice);
        Ok(Exit::Answered)
    }
}
