//! `plimpton find`.

use std::io::Write;

use super::database::Database;
use super::exit::{Failure, Outcome};
use super::options::LookupOptions;
use super::search::{Question, observer};
use super::terminal::stdout;
use crate::formats::write::records::{Layout, RecordFormat};
use crate::formats::write::sink::Sink;
use crate::math::field::Field;
use crate::parallel;
use crate::query::asked::Query;
use crate::query::plan::Goal;
use crate::query::records::matches::Matches;

const EXAMPLES: &str = "\
A filter takes a value or a range: 65, 1e6..2e6, ..1000 or 1000.. (ends included).

A condition has numbers, the names major, minor, s, t, l, x, y, z, t1, t2, gnomon_side, perimeter,
area, inradius, short_leg, long_leg, leg_difference and k, the signs + - * / // % ^ = != < <= > >=,
the words between, in, and, or, not, and abs, min, max, gcd, isqrt, is_square and is_prime.

Examples:
  plimpton find --z 1105
  plimpton find --leg 20 --multiples
  plimpton find --perimeter ..1000 --count
  plimpton find --z 1e18.. --sort z --limit 3 --format csv
  plimpton find --z ..1e12 --sort z --reverse --limit 3
  plimpton find \"z <= 10^6 and is_square(x + y) and is_square(x - y)\" --count
  plimpton find \"abs(z - 2*short_leg) = 1\" --sort z --limit 10
  plimpton find \"x + y + z = 1000\" --multiples
  plimpton find --leg-difference 1 --limit 5
  plimpton find --l 1 --limit 5 --plan";

/// List or count the triples that pass a condition and every filter, completely and at any size
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// Print only how many there are
    #[arg(long)]
    count: bool,

    #[command(flatten)]
    options: LookupOptions,

    #[command(flatten)]
    question: Question,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let (lookup, question) = (self.options.lookup(database)?, &self.question);
        let goal = if self.count { Goal::Count } else { Goal::List };
        let query = question.query()?;
        let (plan, means) = question.plan(&query, &lookup, goal)?;
        let matches = lookup.start(&plan, means, observer(&plan, goal))?;
        let found = if self.count {
            let total = matches.total()?.total;
            writeln!(stdout(), "{total}")?;
            total
        } else {
            list(
                matches,
                &self.layout(&query, lookup.stored.opened()?.is_some()),
                self.options.format,
            )?
            .into()
        };
        Ok(question.conclude(&lookup, &plan, goal, &found))
    }

    /// The table for people also shows the fields that were asked about.
    fn layout(&self, query: &Query, has_catalogue: bool) -> Layout {
        use Field::*;
        let multiples = self.question.multiples;
        let extras = query
            .fields()
            .filter(|field| matches!(field, T1 | T2 | Perimeter | Area | Inradius | LegDifference));
        Layout {
            tag: None,
            text_fields: multiples.then_some(K).into_iter().chain(extras).collect(),
            has_catalogue,
        }
    }
}

/// Prints the matches, and counts them.
fn list(mut matches: Matches, layout: &Layout, format: RecordFormat) -> Outcome<u64> {
    let table = format.table(layout);
    let mut sink = Sink::new(stdout(), &table.syntax);
    let batches = std::iter::from_fn(|| matches.next_batch().map_err(Failure::from).transpose());
    let written =
        parallel::pipe(batches, |batch| table.batch(batch, &[]), |piece| Ok(sink.write(&piece)?));
    sink.finish(written)
}
