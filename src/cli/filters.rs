//! The filters of `find` and `plot`, as flags.

use std::sync::LazyLock;

use clap::{Arg, ArgAction, ArgMatches};

use crate::clock::Clock;
use crate::condition::names::{Call, Quantity};
use crate::condition::{angle, meaning, natural};
use crate::error::{Error, ErrorKind, Result};
use crate::math::field::Field;
use crate::math::notation::MINUS;
use crate::math::span::Span;
use crate::query::request::{Criterion, Query};
use crate::wording::{listed, quoted};

pub const TRIANGLE: &str = "Filters on the triangle (with --multiples, the scaled one)";
const PRIMITIVE: &str = "Filters on the primitive triple that it is a multiple of";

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
pub struct Filters(Vec<(Quantity, String)>);

/// What a condition may hold, for the help.
pub fn language() -> String {
    format!(
        "A condition has numbers, the operators + - * / // % ^ = != < <= > >=, and the words between, \
         in, and, or, not.\nIts names are {}; leg and side, for some leg or side; and {}, which can be compared with a number of degrees.\nIts functions are {}.",
        Vec::from_iter(Quantity::with_one_value().map(Quantity::name)).join(", "),
        angle::NAME,
        listed(Call::names())
    )
}

impl Filters {
    /// The ranges are read only now, so that a constant in one is worked out by the query's clock.
    pub fn query(&self, clock: &Clock) -> Result<Query> {
        let mut query = Query::new();
        for (quantity, text) in &self.0 {
            let span =
                span(text, clock).map_err(|error| invalid_value(quantity.name(), text, error))?;
            query = query.meeting(Criterion::Range(*quantity, span));
        }
        Ok(query)
    }
}

/// An error, as one in the value of a flag.
pub fn invalid_value(flag: &str, text: &str, error: Error) -> Error {
    error.within(format_args!("invalid value {} for --{}: ", quoted(text), flag.replace('_', "-")))
}

/// Why nothing matches, if it looks like one of the usual slips.
pub fn slip(query: &Query) -> Option<&'static str> {
    let is_repeated =
        |(index, (quantity, _))| query.ranges().take(index).any(|(earlier, _)| earlier == quantity);
    let has_wrong_parity = |(quantity, span): (Quantity, &Span)| match quantity {
        Quantity::Field(Field::X) => span.is_single() && !span.low.bit(0),
        Quantity::Field(Field::Y) => span.is_single() && span.low.bit(0),
        _ => false,
    };
    if query.ranges().enumerate().any(is_repeated) {
        Some("a filter given twice must hold both times")
    } else if query.ranges().any(has_wrong_parity) {
        Some("x is a primitive's odd leg and y its even leg, while --leg takes either")
    } else {
        (!query.multiples).then_some("--multiples would search their multiples too")
    }
}

impl clap::Args for Filters {
    fn augment_args(command: clap::Command) -> clap::Command {
        let flag = |(quantity, names): &(Quantity, Vec<&'static str>)| {
            let grows_with_k = meaning(*quantity).fields().any(|field| field.degree() > 0);
            let heading = if grows_with_k { TRIANGLE } else { PRIMITIVE };
            let help = match &quantity.names()[1..] {
                [] => quantity.about().to_owned(),
                others => {
                    let flags = others.iter().map(|name| format!("--{}", name.replace('_', "-")));
                    format!("{} (also {})", quantity.about(), listed(flags))
                }
            };
            let filter = Arg::new(names[0]).long(names[0]).aliases(&names[1..]);
            let filter = filter.value_name("RANGE");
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
            let texts = matches.get_many::<String>(names[0]).into_iter().flatten();
            filters.extend(texts.map(|text| (*quantity, text.clone())));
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
fn span(text: &str, clock: &Clock) -> Result<Span> {
    let Some((low, high)) = text.split_once("..") else {
        let has_dash =
            text.trim_start_matches(MINUS).contains(MINUS) && !text.contains(['+', '*', '(']);
        let is_range = text.contains(['<', '>', ':']) || has_dash;
        return natural(text, clock).map(Span::only).map_err(|error| {
            match is_range && error.kind() != ErrorKind::Limit {
                true => ErrorKind::Invalid.because("write a range like 10..20, ..20 or 10.."),
                false => error,
            }
        });
    };
    let end = |text: &str| (!text.is_empty()).then(|| natural(text, clock)).transpose();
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
