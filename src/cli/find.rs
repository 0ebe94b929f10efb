//! `plimpton find`.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::answer::note_catalogue_fault;
use super::exit::{Exit, Outcome, notice, say};
use super::filters::{Filters, sort_fields};
use super::options::{Database, LookupOptions, choice, exact_word};
use super::output;
use crate::formats::write::records::{Layout, RecordWriter};
use crate::math::field::Field;
use crate::query::asked::Query;
use crate::query::records::matches::Matches;

const EXAMPLES: &str = "\
A filter takes a value or a range: 65, 1e6..2e6, ..1000 or 1000.. (ends included).

Examples:
  plimpton find --z 1105
  plimpton find --leg 20 --multiples
  plimpton find --perimeter ..1000 --count
  plimpton find --z 1e18.. --sort z --limit 3 --format csv
  plimpton find --l 1 --limit 5 --plan";

/// A slow search shows its rows at least this often.
const FLUSH_INTERVAL: Duration = Duration::from_millis(200);

/// A longer wait for the first output is announced.
const LONG_WAIT: Duration = Duration::from_secs(10);

/// List or count the triples that pass every filter, completely and at any size
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// Include the multiples of primitive triples
    #[arg(long)]
    multiples: bool,

    /// Print only how many there are
    #[arg(long)]
    count: bool,

    /// Stop after K triples
    #[arg(long, value_name = "K", value_parser = exact_word)]
    limit: Option<u64>,

    /// Sort by a field, ascending; ties keep the paper's order, then go by k
    #[arg(long, value_name = "FIELD", value_parser = choice(sort_fields()))]
    sort: Option<Field>,

    /// Also say, on standard error, which way the answer is found and why
    #[arg(long)]
    plan: bool,

    #[command(flatten)]
    options: LookupOptions,

    #[command(flatten)]
    filters: Filters,
}

impl Arguments {
    fn query(&self) -> Query {
        let mut query = Query::new().multiples(self.multiples);
        for (field, span) in &self.filters.0 {
            query = query.spanning(*field, span.clone());
        }
        if let Some(field) = self.sort {
            query = query.sort(field);
        }
        if let Some(limit) = self.limit {
            query = query.limit(limit);
        }
        query
    }

    pub fn run(self, database: &Database) -> Outcome {
        let lookup = self.options.lookup(database)?;
        let plan = lookup.plan(&self.query(), self.count)?;
        if self.plan {
            say(&plan);
        }
        if let Some(wait) = plan.silence.filter(|wait| *wait > LONG_WAIT) {
            notice(format_args!(
                "this has to visit every candidate first, which may take about {} s",
                wait.as_secs()
            ));
        }
        let matches = Matches::new(&lookup, plan)?;
        let caveat = matches.caveat().map(str::to_owned);
        let found = if self.count {
            let total = matches.total()?.total;
            writeln!(io::stdout(), "{total}")?;
            total
        } else {
            self.list(matches, lookup.opened()?.is_some())?.into()
        };
        caveat.iter().for_each(notice);
        note_catalogue_fault(&lookup);
        if self.limit.is_some_and(|limit| found == limit.into()) {
            notice(format_args!("stopped at --limit {found}; there may be more"));
        } else if found == BigUint::ZERO && !self.count {
            let subject = if self.multiples { "triple" } else { "primitive triple" };
            match (caveat, self.filters.slip(self.multiples)) {
                (Some(_), _) => say(format_args!("no {subject} in that range of N matches")),
                (None, Some(slip)) => say(format_args!("no {subject} matches; {slip}")),
                (None, None) => say(format_args!("no {subject} matches")),
            }
            return Ok(Exit::Negative);
        }
        Ok(Exit::Answered)
    }

    fn list(&self, matches: Matches, has_catalogue: bool) -> Outcome<u64> {
        let asked = self.filters.0.iter().map(|(field, _)| *field).chain(self.sort);
        let is_extra = |field: &Field| {
            matches!(
                field,
                Field::T1 | Field::T2 | Field::Perimeter | Field::Area | Field::Inradius
            )
        };
        let text_fields =
            self.multiples.then_some(Field::K).into_iter().chain(asked.filter(is_extra)).collect();
        let layout = Layout { tag: None, text_fields, has_catalogue };
        let mut writer = RecordWriter::new(output::stdout(), self.options.format, layout);
        let mut flushed = Instant::now();
        for record in matches {
            if record.is_err() || flushed.elapsed() > FLUSH_INTERVAL {
                writer.flush()?;
                flushed = Instant::now();
            }
            writer.write(&record?, None)?;
        }
        let written = writer.written();
        writer.finish()?;
        Ok(written)
    }
}
