//! The filters of `find` and `plot`, as flags.

use std::sync::LazyLock;

use clap::{Arg, ArgAction, ArgMatches};

use super::options::natural;
use crate::condition::names::{Call, Quantity};
use crate::condition::within;
use crate::error::{ErrorKind, Result};
use crate::math::field::Field;
use crate::math::notation::MINUS;
use crate::math::span::Span;
use crate::query::request::Query;
use crate::wording::listed;

const TRIANGLE: &str = "Filters on the triangle (with --multiples, the scaled one)";
const PRIMITIVE: &str = "Filters on its primitive";

/// Each quantity with the names of its flag, the usual one first. clap takes only lasting text.
static FLAGS: LazyLock<Vec<(Quantity, Vec<&str>)>> = LazyLock::new(|| {
    let spellings = |quantity: Quantity| {
        let mut spellings: Vec<&str> = Vec::new();
        for &name in quantity.names() {
            if name.contains('_') {
                spellings.push(name.replace('_', "-").leak());
            }
            spellings.push(name);
        }
        (quantity, spellings)
    };
    Quantity::all().map(spellings).collect()
});

/// The filters given. Each may be given more than once, as in `--leg 20 --leg 21`.
pub struct Filters(pub Vec<(Quantity, Span)>);

/// The fields to sort by, with their names.
pub fn sort_fields() -> impl Iterator<Item = (&'static [&'static str], Field)> {
    FLAGS.iter().filter_map(|(quantity, names)| match quantity {
        Quantity::Field(field) => Some((&names[..], *field)),
        Quantity::Defined(_) => None,
    })
}

/// What a condition may hold, for the help.
pub fn language() -> String {
    format!(
        "A condition has numbers, the operators + - * / // % ^ = != < <= > >=, and the words between, \
         in, and, or, not.\nIts names are {}.\nIts functions are {}.",
        listed(Quantity::with_one_value().map(Quantity::name)),
        listed(Call::names())
    )
}

impl Filters {
    pub fn query(&self) -> Query {
        self.0.iter().fold(Query::new(), |query, (quantity, span)| match quantity {
            Quantity::Field(field) => query.spanning(*field, span.clone()),
            Quantity::Defined(_) => query.satisfying(within(*quantity, span).into()),
        })
    }

    /// Why nothing matches, if it looks like one of the usual slips.
    pub fn slip(&self, multiples: bool) -> Option<&'static str> {
        let is_repeated = |(index, (field, _)): (usize, &(Quantity, Span))| {
            self.0[..index].iter().any(|(earlier, _)| earlier == field)
        };
        let has_wrong_parity = |(field, span): &(Quantity, Span)| match field {
            Quantity::Field(Field::X) => span.is_single() && !span.low.bit(0),
            Quantity::Field(Field::Y) => span.is_single() && span.low.bit(0),
            _ => false,
        };
        if self.0.iter().enumerate().any(is_repeated) {
            Some("a filter given twice must hold both times")
        } else if self.0.iter().any(has_wrong_parity) {
            Some("x is a primitive's odd leg and y its even leg, while --leg takes either")
        } else {
            (!multiples).then_some("--multiples would search their multiples too")
        }
    }
}

impl clap::Args for Filters {
    fn augment_args(command: clap::Command) -> clap::Command {
        let flag = |(quantity, names): &(Quantity, Vec<&'static str>)| {
            let heading = match quantity {
                Quantity::Field(field) if field.degree() == 0 => PRIMITIVE,
                _ => TRIANGLE,
            };
            let help = match &quantity.names()[1..] {
                [] => quantity.about().to_owned(),
                others => {
                    let flags = others.iter().map(|name| format!("--{}", name.replace('_', "-")));
                    format!("{} (also {})", quantity.about(), listed(flags))
                }
            };
            let filter = Arg::new(names[0]).long(names[0]).aliases(&names[1..]);
            let filter = filter.value_name("RANGE").value_parser(span);
            filter.action(ArgAction::Append).help(help).help_heading(heading)
        };
        let mut flags = Vec::from_iter(FLAGS.iter().map(flag));
        flags.sort_by_key(|flag| flag.get_help_heading() == Some(PRIMITIVE));
        command.args(flags)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Filters {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let mut filters = Vec::new();
        for (quantity, names) in FLAGS.iter() {
            let spans = matches.get_many::<Span>(names[0]).into_iter().flatten();
            filters.extend(spans.map(|span| (*quantity, span.clone())));
        }
        Ok(Self(filters))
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
        let has_dash =
            text.trim_start_matches(MINUS).contains(MINUS) && !text.contains(['+', '*', '(']);
        let is_range = text.contains(['<', '>', ':']) || has_dash;
        return natural(text).map(Span::only).map_err(|error| {
            match is_range && error.kind() != ErrorKind::Limit {
                true => ErrorKind::Invalid.because("write a range like 10..20, ..20 or 10.."),
                false => error,
            }
        });
    };
    let end = |text: &str| (!text.is_empty()).then(|| natural(text)).transpose();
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
