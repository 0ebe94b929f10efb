//! What `find` and `plot` share: the question, and what is said before and after its answer.

use num_bigint::BigUint;

use super::answer::note_catalogue_fault;
use super::exit::Exit;
use super::filters::{Filters, TRIANGLE, invalid_value, slip};
use super::options::{exact_word, natural, word};
use super::remedy::worded;
use super::terminal::{notice, say};
use crate::clock::Clock;
use crate::error::Result;
use crate::query::lookup::Lookup;
use crate::query::plan::{Goal, Plan, Sources};
use crate::query::request::{Query, Sample, Slice};
use crate::question::with_hint_for_phrase;
use crate::wording::counted;

/// The flags that make a [`Query`].
#[derive(clap::Args)]
pub struct Question {
    /// What must be true, like "z <= 10^6 and is_square(x + y)"
    condition: Option<String>,

    /// Include the multiples of primitive triples
    #[arg(long)]
    multiples: bool,

    /// Sort by a name or a calculation, like z or "x*y", or by several, like "z, y"
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    sort: Option<String>,

    /// The smaller acute angle, in degrees, like 29.9..30.1
    #[arg(long, value_name = "RANGE", action = clap::ArgAction::Append, help_heading = TRIANGLE)]
    angle: Vec<String>,

    /// Put the triples nearest to this angle first
    #[arg(long, value_name = "DEGREES", conflicts_with = "sort")]
    near_angle: Option<String>,

    /// Give exactly the opposite order, so that --limit takes from the other end
    #[arg(long)]
    reverse: bool,

    /// Stop after K triples
    #[arg(long, value_name = "K", value_parser = natural)]
    limit: Option<BigUint>,

    /// Skip the first K triples
    #[arg(long, value_name = "K", value_parser = natural)]
    offset: Option<BigUint>,

    /// Give K of the triples, picked at random
    #[arg(long, value_name = "K", value_parser = word)]
    sample: Option<u64>,

    /// Pick the same sample each time that this number is given
    #[arg(long, value_name = "NUMBER", value_parser = exact_word, requires = "sample")]
    seed: Option<u64>,

    /// Also say, on standard error, how the question is understood and answered
    #[arg(long)]
    plan: bool,

    #[command(flatten)]
    filters: Filters,
}

impl Question {
    pub fn query(&self, clock: &Clock) -> Result<Query> {
        let mut query = self.filters.query(clock)?.multiples(self.multiples).reverse(self.reverse);
        if let Some(text) = &self.condition {
            let hinted = |error| with_hint_for_phrase(error, text, "`plimpton where`", clock);
            query = query.condition_by(text.trim(), clock).map_err(hinted)?;
        }
        if let Some(text) = &self.sort {
            query = query.sort_by_with(text, clock).map_err(|error| error.within("--sort: "))?;
        }
        for text in &self.angle {
            let (low, high) = text.split_once("..").unwrap_or((text, text));
            let [low, high] = [low, high].map(|end| Some(end).filter(|end| !end.is_empty()));
            query = query
                .angle_between(low, high, clock)
                .map_err(|error| invalid_value("angle", text, error))?;
        }
        if let Some(text) = &self.near_angle {
            query = query
                .near_angle_with(text, clock)
                .map_err(|error| invalid_value("near-angle", text, error))?;
        }
        if let Some(size) = self.sample {
            query = query.sample(size, self.seed.unwrap_or_else(|| fastrand::u64(..)));
        }
        Ok(query.offset(self.offset.clone().unwrap_or_default()).limited_to(self.limit.clone()))
    }

    pub fn plan<'a>(
        &self,
        query: &Query,
        lookup: &'a Lookup,
        goal: Goal,
    ) -> Result<(Plan, Sources<'a>)> {
        let (plan, sources) = lookup.plan(query, goal)?;
        if self.plan {
            say(plan.explained(sources));
        }
        Ok((plan, sources))
    }
}

/// Says what may be missing from an answer of so many triples, or why it is empty.
pub fn conclude(query: &Query, lookup: &Lookup, plan: &Plan, goal: Goal, found: &BigUint) -> Exit {
    plan.caveat.iter().map(worded).for_each(notice);
    note_catalogue_fault(lookup);
    let Slice { offset, limit, sample } = &query.slice;
    let subject = if query.multiples { "triple" } else { "primitive triple" };
    if let Some(Sample { size, .. }) = sample
        && *found > BigUint::ZERO
    {
        if *found < (*size).into() {
            notice(format_args!(
                "there are only {}, so the sample is all of them",
                counted(found, subject)
            ));
        }
    } else if limit.as_ref() == Some(found) {
        notice(format_args!("stopped at --limit {found}; there may be more"));
    } else if *found == BigUint::ZERO
        && goal != Goal::Count
        && sample.is_none_or(|sample| sample.size > 0)
    {
        match (&plan.caveat, slip(query)) {
            (Some(_), _) => say(format_args!("no {subject} in that range of N matches")),
            _ if *offset > BigUint::ZERO && !plan.is_empty() => {
                say(format_args!(
                    "no {subject} is left after --offset {offset}; --count says how many match"
                ));
            }
            (None, Some(slip)) => say(format_args!("no {subject} matches; {slip}")),
            (None, None) => say(format_args!("no {subject} matches")),
        }
        return Exit::Negative;
    }
    Exit::Answered
}
