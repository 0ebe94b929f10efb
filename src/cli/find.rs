//! `plimpton find`.

use num_bigint::BigUint;

use super::answer::{Answerer, LookupOptions, fields_help};
use super::database::Database;
use super::exit::{Failure, Outcome};
use super::filters::language;
use super::help::FIND_TEMPLATE;
use super::remedy::worded;
use super::search::{Question, conclude};
use super::terminal::notice;
use crate::formats::write::heading::Heading;
use crate::formats::write::piece::Piece;
use crate::formats::write::records::asked_about;
use crate::formats::write::sink::Sink;
use crate::formats::write::syntax::Syntax;
use crate::formats::write::values::Value;
use crate::parallel;
use crate::query::plan::{Goal, Plan, Sources};
use crate::query::request::Query;

const START: &str = "\
Ask with options, with a condition in quotes, or with both:
  plimpton find --z 65                       hypotenuse 65
  plimpton find --z ..100 --sample 5         five at random, with z up to 100
  plimpton find \"x + y < 50\" --multiples     (6, 8, 10) and the like too
x and y are the legs, z the hypotenuse. `plimpton help glossary` has the rest.";

const RANGES: &str =
    "A RANGE is one value, like 65, or has its ends included: 10..20, ..20 or 10..";

const EXAMPLES: &str = "\
Examples:
  plimpton find --z 1105
  plimpton find --leg 20 --multiples
  plimpton find --perimeter ..1000 --count
  plimpton find --z 1e18.. --sort z --limit 3 --format csv
  plimpton find --z ..1e12 --sort z --reverse --limit 3
  plimpton find \"z <= 10^6 and is_square(x + y) and is_square(x - y)\" --count
  plimpton find \"abs(z - 2*short_leg) = 1\" --sort z --limit 10
  plimpton find \"x + y + z = 1000\" --multiples
  plimpton find --z ..1000 --fields short_leg,long_leg,z -o sides.csv
  plimpton find --z ..100 --fields \"a, b, c, angle, a*b/2 as half\"
  plimpton find --angle 29..31 --z ..1000 --sort angle
  plimpton find \"angle >= 44 and z < 1000\"
  plimpton find --near-angle 30 --z ..1e6 --limit 5
  plimpton find --multiples --sort \"x*y*z\" --limit 12
  plimpton find --sort z --offset 999999 --limit 1
  plimpton find --z ..100 --multiples --sample 5 --seed 1
  plimpton find --leg-difference 1 --limit 5
  plimpton find --l 1 --limit 5 --plan";

/// List or count the primitive triples that meet a condition
#[derive(clap::Args)]
#[command(help_template = FIND_TEMPLATE, before_help = START)]
#[command(after_help = format!("{RANGES}\n\n{}\n\n{}\n\n{EXAMPLES}", language(), fields_help()), allow_negative_numbers = true)]
pub struct Arguments {
    /// Print only how many there are
    #[arg(long, conflicts_with = "fields")]
    count: bool,

    #[command(flatten)]
    options: LookupOptions,

    #[command(flatten)]
    question: Question,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let (question, query) = (&self.question, self.question.query(&self.options.clock())?);
        let answerer = self.options.open(database, None)?;
        let (lookup, goal) = (&answerer.lookup, if self.count { Goal::Count } else { Goal::List });
        let (plan, sources) = question.plan(&query, lookup, goal)?;
        if self.count {
            let total = lookup.total(&plan, sources)?;
            print_count(&answerer, &total)?;
            return Ok(conclude(&query, lookup, &plan, goal, &total));
        }
        list(&query, &answerer, &plan, sources)
    }
}

/// Prints the triples of a plan.
pub fn list(query: &Query, answerer: &Answerer, plan: &Plan, sources: Sources) -> Outcome {
    let lookup = &answerer.lookup;
    let table = answerer.table(asked_about(query));
    let mut matches = lookup.start(plan, sources)?;
    let found = answerer.write_table(&table, |sink| {
        let next = || table.columns.next_batch(&mut matches).map_err(Failure::from).transpose();
        let rows = |batch| table.batch(batch, &[]);
        parallel::pipe(std::iter::from_fn(next), rows, |piece| Ok(sink.write(piece?)?))
    });
    matches.missing_addresses().iter().map(worded).for_each(notice);
    Ok(conclude(query, lookup, plan, Goal::List, &found?.into()))
}

/// One integer, as a table only in the formats that can hold nothing else.
fn print_count(answerer: &Answerer, total: &BigUint) -> Outcome<u64> {
    answerer.write(|output| {
        if !answerer.format.is_one_table {
            return Ok(writeln!(output, "{total}").map(|()| 1)?);
        }
        let syntax = Syntax::new(answerer.format, vec![Heading::untyped("count")], false);
        let (mut piece, mut sink) = (Piece::default(), Sink::new(output, &syntax, None));
        syntax.put_row(&mut piece, [Value::natural(total)].into_iter());
        let written = sink.write(piece);
        Ok(sink.finish(written)?)
    })
}
