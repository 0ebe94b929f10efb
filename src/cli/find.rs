//! `plimpton find`.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use clap::{Arg, ArgAction, ArgMatches};
use num_bigint::BigUint;

use super::answer::note_catalogue_fault;
use super::exit::{Exit, Outcome, notice, say};
use super::options::{Database, LookupOptions, plain_choice, word};
use super::output;
use crate::error::{ErrorKind, Result};
use crate::formats::write::records::{Layout, RecordWriter};
use crate::math::number::parse_number;
use crate::query::field::Field;
use crate::query::matches::Matches;
use crate::query::request::Query;
use crate::query::span::Span;

const EXAMPLES: &str = "\
A filter takes a value or a range: 65, 1e6..2e6, ..1000 or 1000.. (ends included).

Examples:
  plimpton find --z 1105
  plimpton find --leg 20 --multiples
  plimpton find --perimeter ..1000 --count
  plimpton find --z 1e18.. --sort z --limit 3 --format csv
  plimpton find --l 1 --limit 5 --plan";

const TRIANGLE: &str = "Filters on the triangle (with --multiples, the scaled one)";
const PRIMITIVE: &str = "Filters on its primitive";

/// Each filter's field, flag, heading and help.
const FILTERS: [(Field, &str, &str, &str); 16] = [
    (Field::X, "x", TRIANGLE, "The leg that is odd in the primitive"),
    (Field::Y, "y", TRIANGLE, "The leg that is even in the primitive"),
    (Field::Z, "z", TRIANGLE, "The hypotenuse"),
    (Field::Leg, "leg", TRIANGLE, "Either leg"),
    (Field::Any, "any", TRIANGLE, "Any side"),
    (Field::Perimeter, "perimeter", TRIANGLE, "x + y + z"),
    (Field::Area, "area", TRIANGLE, "x·y/2"),
    (Field::Inradius, "inradius", TRIANGLE, "(x + y − z)/2"),
    (Field::T1, "t1", TRIANGLE, "z − y, the thickness of the gnomon of area x²"),
    (Field::T2, "t2", TRIANGLE, "z − x, the thickness of the gnomon of area y²"),
    (Field::GnomonSide, "gnomon-side", TRIANGLE, "L = z, the side of both gnomons"),
    (Field::Major, "major", PRIMITIVE, "N = t·l"),
    (Field::Minor, "minor", PRIMITIVE, "n, the rank of t among the splits of N"),
    (Field::S, "s", PRIMITIVE, "S = 2N, the side of the generating square"),
    (Field::T, "t", PRIMITIVE, "The factor of N that holds all its twos"),
    (Field::L, "l", PRIMITIVE, "The odd factor of N"),
];

/// A slow search shows its rows at least this often.
const FLUSH_INTERVAL: Duration = Duration::from_millis(200);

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
    #[arg(long, value_name = "K", value_parser = word)]
    limit: Option<u64>,

    /// Sort by a field, ascending; ties keep the paper's order, then go by k
    #[arg(long, value_name = "FIELD", value_parser = plain_choice::<Field>())]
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
    pub fn run(self, database: &Database) -> Outcome {
        let query = Query::new().multiples(self.multiples);
        let query = self
            .filters
            .0
            .iter()
            .fold(query, |query, (field, span)| query.spanning(*field, span.clone()));
        let query = self.sort.into_iter().fold(query, Query::sort);
        let query = self.limit.into_iter().fold(query, Query::limit);
        let lookup = self.options.lookup(database)?;
        let plan = lookup.plan(&query, self.count)?;
        if self.plan {
            say(&plan);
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
        caveat.into_iter().for_each(notice);
        note_catalogue_fault(&lookup);
        if self.limit.is_some_and(|limit| found == limit.into()) {
            notice(format_args!("stopped at --limit {found}; there may be more"));
        } else if found == BigUint::ZERO && !self.count {
            say(if self.multiples {
                "no triple matches"
            } else {
                "no primitive triple matches; --multiples would search their multiples too"
            });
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

/// The filters given. Each may be given more than once, as in `--leg 20 --leg 21`.
struct Filters(Vec<(Field, Span)>);

impl clap::Args for Filters {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(FILTERS.map(|(_, flag, heading, help)| {
            let filter = Arg::new(flag).long(flag).value_name("RANGE").value_parser(span);
            filter.action(ArgAction::Append).help(help).help_heading(heading)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Filters {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given = |(field, flag, ..): (Field, &str, _, _)| {
            matches
                .get_many::<Span>(flag)
                .into_iter()
                .flatten()
                .map(move |span| (field, span.clone()))
        };
        Ok(Self(FILTERS.into_iter().flat_map(given).collect()))
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|filters| *self = filters)
    }
}

/// `A`, `A..B`, `..B` or `A..`.
fn span(text: &str) -> Result<Span> {
    let Some((low, high)) = text.split_once("..") else {
        return parse_number(text).map(Span::only);
    };
    let end = |text: &str| (!text.is_empty()).then(|| parse_number(text)).transpose();
    if high.starts_with('.') {
        return Err(ErrorKind::Invalid.because("a range has two dots, like 10..20"));
    }
    match (end(low)?, end(high.trim_start_matches('='))?) {
        (None, None) => Err(ErrorKind::Invalid.because("a range needs an end, like 10.. or ..20")),
        (Some(low), Some(high)) if low > high => {
            Err(ErrorKind::Invalid.because("the range is backwards; put the smaller end first"))
        }
        (low, high) => Ok(Span::new(low.unwrap_or_default(), high)),
    }
}
