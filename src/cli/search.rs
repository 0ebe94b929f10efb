//! What `find` and `plot` share: the question, and what is said before and after its answer.

use num_bigint::BigUint;

use super::answer::note_catalogue_fault;
use super::exit::Exit;
use super::filters::{Filters, sort_fields};
use super::options::{choice, exact_word};
use super::remedy::worded;
use super::terminal::{notice, say};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::query::lookup::Lookup;
use crate::query::plan::{Goal, Plan, Sources};
use crate::query::request::Query;

#[derive(clap::Args)]
pub struct Question {
    /// What else must hold, like "z <= 10^6 and is_square(x + y)"
    pub condition: Option<String>,

    /// Include the multiples of primitive triples
    #[arg(long)]
    pub multiples: bool,

    /// Stop after K triples
    #[arg(long, value_name = "K", value_parser = exact_word)]
    pub limit: Option<u64>,

    /// Sort by a field, ascending; ties keep the paper's order, then go by k
    #[arg(long, value_name = "FIELD", value_parser = choice(sort_fields()))]
    pub sort: Option<Field>,

    /// Give exactly the opposite order, so that --limit takes from the other end
    #[arg(long)]
    pub reverse: bool,

    /// Also say, on standard error, which way the answer is found and why
    #[arg(long)]
    plan: bool,

    #[command(flatten)]
    pub filters: Filters,
}

impl Question {
    /// Every match, in no order.
    pub fn whole(&self, clock: &Clock) -> Result<Query> {
        let query = self.filters.query().multiples(self.multiples);
        self.condition.iter().try_fold(query, |query, text| query.condition_by(text.trim(), clock))
    }

    /// The whole query with the order and the limit that were asked for.
    pub fn ordered(&self, whole: Query) -> Query {
        let query = self.sort.into_iter().fold(whole, Query::sort).reverse(self.reverse);
        self.limit.into_iter().fold(query, Query::limit)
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

    /// Says what may be missing from an answer of so many triples, or why it is empty.
    pub fn conclude(&self, lookup: &Lookup, plan: &Plan, goal: Goal, found: &BigUint) -> Exit {
        plan.caveat.iter().map(worded).for_each(notice);
        note_catalogue_fault(lookup);
        if self.limit.is_some_and(|limit| *found == limit.into()) {
            notice(format_args!("stopped at --limit {found}; there may be more"));
        } else if *found == BigUint::ZERO && goal != Goal::Count {
            let subject = if self.multiples { "triple" } else { "primitive triple" };
            match (&plan.caveat, self.filters.slip(self.multiples)) {
                (Some(_), _) => say(format_args!("no {subject} in that range of N matches")),
                (None, Some(slip)) => say(format_args!("no {subject} matches; {slip}")),
                (None, None) => say(format_args!("no {subject} matches")),
            }
            return Exit::Negative;
        }
        Exit::Answered
    }
}
