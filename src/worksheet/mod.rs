//! A sheet of right triangles to print, each with one side to find, and its answer key.
//!
//! **Invariant.** A question, its options and a seed give the same problems in every release, and on
//! every machine.

mod diagram;
mod problem;
mod shapes;

use askama::Template;

use self::problem::Problem;
pub use self::problem::Sought;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::random::Random;
use crate::named::Named;
use crate::query::lookup::Lookup;
use crate::question::reading::{Asked, Reading, Search, SearchOrder};

pub const USUAL_QUESTION: &str = "c <= 100";

/// They fill one printed page.
pub const USUAL_PROBLEMS: u64 = 12;

#[derive(Clone, Copy)]
pub struct Options {
    pub problems: u64,
    pub sought: Sought,
    pub seed: u64,
}

/// As a template, it is the problems and the key, for the body of a page.
#[derive(Template)]
#[template(path = "worksheet/sheets.html")]
pub struct Worksheet {
    pub problems: Vec<Problem>,
    /// What they are drawn from, like "the primitive triples for which c <= 100".
    pub words: String,
    /// What is amiss, if too few triples match.
    pub shortage: Option<Error>,
    seed: u64,
    /// The command that makes it again.
    command: String,
}

#[derive(Template)]
#[template(path = "worksheet/document.html")]
struct Document<'a> {
    sheet: &'a Worksheet,
}

impl Worksheet {
    pub fn new(reading: &Reading, options: Options, lookup: &Lookup) -> Result<Self> {
        if !(1..=limits::PROBLEMS).contains(&options.problems) {
            let cause = format!("a worksheet has from 1 to {} problems", limits::PROBLEMS);
            return Err(ErrorKind::Limit.because(cause));
        }
        let (search, words) = match (&reading.asked, &reading.paraphrase) {
            (Asked::Search(search), Some(paraphrase)) => (search, paraphrase.words.clone()),
            (Asked::NoTriple(reason), _) => return Err(reason.clone()),
            _ => {
                return Err(ErrorKind::Invalid.because(format!(
                    "that is one triple, and a worksheet needs many; try \"{USUAL_QUESTION}\""
                )));
            }
        };
        // The sample has the seed's own stream, so this is another.
        let mut random = Random::new(!options.seed);
        let chosen = shapes::choose(search, options, &mut random, lookup)?;
        Ok(Self {
            problems: problem::pose(&chosen.triples, options.sought, &mut random)?,
            words,
            shortage: chosen.shortage,
            seed: options.seed,
            command: command(search, options),
        })
    }

    /// A whole page of HTML, which needs no other file.
    pub fn document(&self) -> String {
        format!("{}\n", Document { sheet: self })
    }
}

fn command(search: &Search, Options { problems, sought, seed }: Options) -> String {
    let condition = search.condition.as_deref().unwrap_or_default();
    let question = match &search.order {
        SearchOrder::NearAngle(degrees) => &format!("angle {degrees} with {condition}"),
        _ => condition,
    };
    let multiples = if search.multiples { " --multiples" } else { "" };
    let sought = sought.name();
    format!(
        "plimpton worksheet \"{question}\"{multiples} --problems {problems} --find {sought} --seed {seed}"
    )
}
