//! `plimpton plot`.

use num_bigint::BigUint;

use super::database::Database;
use super::exit::Outcome;
use super::options::SearchOptions;
use super::picture::Picture;
use super::progress::Bar;
use super::search::{Question, observer};
use crate::error::{Error, ErrorKind, Result};
use crate::figure::page::Page;
use crate::figure::plot::Plot;
use crate::figure::plot::cloud::{Cloud, MOST_DOTS, MOST_LABELS, View};
use crate::formats::write::records;
use crate::limits;
use crate::math::field::Field;
use crate::math::rank::minor_of;
use crate::math::span::Span;
use crate::parallel;
use crate::query::found::Batch;
use crate::query::lookup::Lookup;
use crate::query::plan::Goal;
use crate::query::records::matches::Matches;
use crate::remedy::Remedy;
use crate::wording::{counted, grouped, one_line, shortened};

const EXAMPLES: &str = "\
The condition and the filters are those of find. A filter takes a value or a range: 65, 1e6..2e6, ..1000 or 1000..

Examples:
  plimpton plot --x ..4500 --y ..4500 --multiples -o legs.png
  plimpton plot \"z <= 10^5 and is_square(x + y)\" -o squares.svg
  plimpton plot --major ..15 --view splits -o splits.svg
  plimpton plot --z ..200 --view circle -o circle.png --size 2000";

/// The characters of a condition that a title shows.
const LONGEST_CONDITION: usize = 120;

/// Plot the triples that pass every filter, as SVG or PNG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// Which plot
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    view: View,

    #[command(flatten)]
    picture: Picture,

    #[command(flatten)]
    options: SearchOptions,

    #[command(flatten)]
    question: Question,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        self.picture.check()?;
        let (lookup, question) = (self.options.lookup(database)?, &self.question);
        let (plan, means) = question.plan(&question.query()?, &lookup, Goal::List)?;
        let expected = self.expected(&lookup, plan.expected_rows)?;
        let search = || lookup.start(&plan, means, observer(&plan, Goal::List));

        let mut cloud = Cloud::new(self.view);
        drain(search()?, Bar::new("finding the points"), expected, |batch| cloud.add(batch))?;
        let count = cloud.count;
        if count > 0 {
            let plot = Plot::new(cloud, &self.title(count));
            let note =
                plan.caveat.as_ref().map(|caveat| format!("Incomplete: {}.", caveat.cause()));
            self.picture.write(page(plot, &lookup, search, note.as_deref())?, database)?;
        }
        Ok(question.conclude(&lookup, &plan, Goal::List, &count.into()))
    }

    /// About how many triples there will be, unless they are past the limit.
    fn expected(&self, lookup: &Lookup, estimate: f64) -> Result<u64> {
        let (most, Question { limit, condition, .. }) = (limits::PLOTTED, &self.question);
        if estimate < most as f64 / 10.0 || limit.is_some_and(|limit| limit <= most) {
            return Ok(estimate as u64);
        }
        // Only the search itself can tell how many pass a condition.
        if condition.is_some() {
            return Ok(0);
        }
        // No estimate is a thousandfold too high, and a count of the whole settles the rest.
        let count =
            (estimate < most as f64 * 1000.0).then(|| lookup.count(&self.question.whole()?));
        let count =
            count.and_then(Result::ok).filter(|count| count.caveat.is_none() || limit.is_none());
        let total = count.and_then(|count| count.total.try_into().ok());
        total.filter(|&total| total <= most).ok_or_else(too_many)
    }

    /// The count and the filters, as `16 primitive triples with z ≤ 100`.
    fn title(&self, count: u64) -> String {
        let Question { condition: text, multiples, limit, sort, reverse, filters, .. } =
            &self.question;
        let mut title = counted(count, if *multiples { "triple" } else { "primitive triple" });
        let typed = text.iter().map(|text| one_line(text, LONGEST_CONDITION));
        let conditions: Vec<_> = filters.0.iter().map(condition).chain(typed).collect();
        if !conditions.is_empty() {
            title += &format!(" with {}", conditions.join(", "));
        }
        let end = if *reverse { "last" } else { "first" };
        match sort {
            _ if *limit != Some(count) => title,
            Some(field) => format!("The {end} {title}, by {}", symbol(*field)),
            None => format!("The {end} {title}"),
        }
    }
}

fn too_many() -> Error {
    let cause = format!("that is past the limit of {} triples in a plot", grouped(limits::PLOTTED));
    ErrorKind::Limit.because(cause).remedied_by(Remedy::Narrow)
}

/// The finished page. It searches again if the first pass could not keep its rows.
fn page<'a>(
    plot: Plot,
    lookup: &Lookup,
    search: impl Fn() -> Result<Matches<'a>>,
    note: Option<&str>,
) -> Outcome<Page> {
    let cloud = plot.cloud();
    if let Some(kept) = cloud.kept().filter(|_| cloud.count <= MOST_DOTS) {
        let mut rows: Vec<_> = kept.iter().cloned().flat_map(Batch::into_big).collect();
        if cloud.count <= MOST_LABELS {
            // The labels share one timeout, and an n that it does not reach shows as "?".
            let mut factoriser = lookup.factoriser();
            for row in rows.iter_mut().filter(|row| row.minor == BigUint::ZERO) {
                row.minor = minor_of(&row.t, &row.l, &mut factoriser).unwrap_or_default();
            }
        }
        return Ok(plot.with_dots(&rows, note));
    }
    let mut density = plot.density();
    let mut shade = |batch: &Batch| cloud.view.each_point(batch, |point| density.add(point));
    match cloud.kept() {
        Some(kept) => kept.iter().for_each(shade),
        None => drain(search()?, Bar::new("shading"), cloud.count, |batch| shade(&batch))?,
    }
    Ok(plot.with_density(density, note)?)
}

/// Passes every batch to `take`, on another thread, while the search goes on.
fn drain(
    mut matches: Matches,
    bar: Bar,
    expected: u64,
    mut take: impl FnMut(Batch) + Send,
) -> Result<()> {
    let (batches, mut done) = (std::iter::from_fn(|| matches.next_unranked().transpose()), 0);
    parallel::pipe(batches, std::convert::identity, |batch| {
        done += batch.len() as u64;
        if batch.len() > 0 && expected > 0 {
            bar.show(done, expected.max(done));
        }
        take(batch);
        if done > limits::PLOTTED { Err(too_many()) } else { Ok(()) }
    })
}

/// A filter in symbols. No-break spaces keep it on one line.
fn condition((field, span): &(Field, Span)) -> String {
    let shown = |number: &BigUint| {
        if number.bits() < 60 { grouped(number) } else { shortened(number, 20) }
    };
    let (name, low) = (symbol(*field), shown(&span.low));
    let words = match span.high.as_ref().map(shown) {
        _ if span.is_single() => format!("{name} = {low}"),
        Some(high) if span.low == BigUint::ONE => format!("{name} ≤ {high}"),
        Some(high) => return format!("{low} ≤\u{A0}{name}\u{A0}≤ {high}"),
        None => format!("{name} ≥ {low}"),
    };
    words.replace(' ', "\u{A0}")
}

fn symbol(field: Field) -> String {
    match field {
        Field::Major => "N".into(),
        Field::Minor => "n".into(),
        Field::Leg => "a leg".into(),
        Field::Any => "a side".into(),
        Field::LegDifference => "|x − y|".into(),
        _ => records::symbol(field),
    }
}
