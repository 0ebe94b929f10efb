//! The filters of `find` and `plot`, as flags.

use clap::{Arg, ArgAction, ArgMatches};

use super::options::natural;
use crate::error::{ErrorKind, Result};
use crate::math::field::Field;
use crate::math::notation::MINUS;
use crate::math::span::Span;
use crate::query::request::Query;

const TRIANGLE: &str = "Filters on the triangle (with --multiples, the scaled one)";
const PRIMITIVE: &str = "Filters on its primitive";

/// Each filter's field, flag and its aliases, heading and help.
const FILTERS: [(Field, &[&str], &str, &str); 17] = [
    (Field::X, &["x"], TRIANGLE, "The leg that is odd in the primitive"),
    (Field::Y, &["y"], TRIANGLE, "The leg that is even in the primitive"),
    (Field::Z, &["z", "hypotenuse"], TRIANGLE, "The hypotenuse"),
    (Field::Leg, &["leg"], TRIANGLE, "Either leg"),
    (Field::Any, &["any"], TRIANGLE, "Any side"),
    (Field::Perimeter, &["perimeter"], TRIANGLE, "x + y + z"),
    (Field::Area, &["area"], TRIANGLE, "x·y/2"),
    (Field::Inradius, &["inradius"], TRIANGLE, "(x + y − z)/2"),
    (Field::LegDifference, &["leg-difference", "leg_difference"], TRIANGLE, "|x − y|"),
    (Field::T1, &["t1"], TRIANGLE, "z − y, the thickness of the gnomon of area x²"),
    (Field::T2, &["t2"], TRIANGLE, "z − x, the thickness of the gnomon of area y²"),
    (
        Field::GnomonSide,
        &["gnomon-side", "gnomon_side"],
        TRIANGLE,
        "L = z, the side of both gnomons",
    ),
    (Field::Major, &["major"], PRIMITIVE, "N = t·l"),
    (Field::Minor, &["minor"], PRIMITIVE, "n, the rank of t among the splits of N"),
    (Field::S, &["s"], PRIMITIVE, "S = 2N, the side of the generating square"),
    (Field::T, &["t"], PRIMITIVE, "The factor of N that holds all its twos"),
    (Field::L, &["l"], PRIMITIVE, "The odd factor of N"),
];

/// The filters given. Each may be given more than once, as in `--leg 20 --leg 21`.
pub struct Filters(pub Vec<(Field, Span)>);

/// The fields to sort by, with their names.
pub fn sort_fields() -> impl Iterator<Item = (&'static [&'static str], Field)> {
    let others: [(&[&str], _); 3] = [
        (&["k"], Field::K),
        (&["short-leg", "shorter-leg", "short"], Field::ShortLeg),
        (&["long-leg", "longer-leg", "long"], Field::LongLeg),
    ];
    FILTERS.into_iter().map(|(field, names, ..)| (names, field)).chain(others)
}

impl Filters {
    pub fn query(&self) -> Query {
        self.0
            .iter()
            .fold(Query::new(), |query, (field, span)| query.spanning(*field, span.clone()))
    }

    /// Why nothing matches, if it looks like one of the usual slips.
    pub fn slip(&self, multiples: bool) -> Option<&'static str> {
        let is_repeated = |(index, (field, _)): (usize, &(Field, Span))| {
            self.0[..index].iter().any(|(earlier, _)| earlier == field)
        };
        let has_wrong_parity = |(field, span): &(Field, Span)| match field {
            Field::X => span.is_single() && !span.low.bit(0),
            Field::Y => span.is_single() && span.low.bit(0),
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
        command.args(FILTERS.map(|(_, names, heading, help)| {
            let filter = Arg::new(names[0]).long(names[0]).aliases(&names[1..]);
            let filter = filter.value_name("RANGE").value_parser(span);
            filter.action(ArgAction::Append).help(help).help_heading(heading)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Filters {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given = |(field, names, ..): (Field, &[&str], _, _)| {
            matches
                .get_many::<Span>(names[0])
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
