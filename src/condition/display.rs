//! A tree as text, for `--plan`.

use std::fmt::{self, Display, Formatter};

use num_traits::Signed;

use super::rounding::Rounding;
use super::tree::{Binary, Expr, Relation, Unary};
use crate::math::interval::Interval;
use crate::wording::listed;

/// How tightly an operator binds. A part that binds less tightly than its place needs brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// A part, in a place that needs this binding.
struct Placed<'a>(&'a Expr, Binding);

impl Display for Placed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(expr, needed) = self;
        if expr.binding() < *needed { write!(f, "({expr})") } else { expr.fmt(f) }
    }
}

impl Binary {
    /// Its operator, or its name if it is a function, and how that binds.
    fn spelling(self) -> (&'static str, Binding) {
        match self {
            Self::Add => (" + ", Binding::Sum),
            Self::Subtract => (" - ", Binding::Sum),
            Self::Multiply => ("*", Binding::Product),
            Self::Divide => ("/", Binding::Product),
            Self::Quotient => (" // ", Binding::Product),
            Self::Remainder => (" % ", Binding::Product),
            Self::Power => ("^", Binding::Power),
            Self::Min => ("min", Binding::Atom),
            Self::Max => ("max", Binding::Atom),
            Self::Call(function) => (function.name, Binding::Atom),
        }
    }
}

impl Expr {
    fn binding(&self) -> Binding {
        match self {
            Self::Number(number) if !number.is_integer() => Binding::Product,
            Self::Number(number) if number.is_negative() => Binding::Sign,
            Self::Unary(Unary::Negate, _) => Binding::Sign,
            Self::Fold(first, rest) => {
                rest.first().map_or(first.binding(), |(binary, _)| binary.spelling().1)
            }
            Self::Compare(..) | Self::Within(..) | Self::AngleAbove(_) => Binding::Comparison,
            Self::Not(_) => Binding::Not,
            Self::All(_) => Binding::And,
            Self::Any(_) => Binding::Or,
            _ => Binding::Atom,
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], word: &str, needed| {
            Vec::from_iter(parts.iter().map(|part| Placed(part, needed).to_string())).join(word)
        };
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Field(field) => f.write_str(field.name()),
            Self::Argument(index) => write!(f, "?{}", index + 1),
            Self::Unary(Unary::Negate, part) => write!(f, "-{}", Placed(part, Binding::Sign)),
            Self::Unary(Unary::Abs, part) => write!(f, "abs({part})"),
            Self::Unary(Unary::Call(function), part) => write!(f, "{}({part})", function.name),
            Self::Angle => f.write_str("angle"),
            Self::Rounded(part, Rounding::Places(0)) => write!(f, "round({part})"),
            Self::Rounded(part, Rounding::Places(places)) => write!(f, "round({part}, {places})"),
            Self::Rounded(part, Rounding::Float) => write!(f, "float({part})"),
            Self::Fold(first, rest) => write_fold(f, first, rest),
            Self::Compare(left, relation, right) => {
                write!(
                    f,
                    "{} {relation} {}",
                    Placed(left, Binding::Sum),
                    Placed(right, Binding::Sum)
                )
            }
            Self::Within(subject, values) => {
                let subject = Placed(subject, Binding::Sum);
                if values.size() <= 4.0 * values.interval_count() as f64 + 100.0 {
                    let least = values.hull().low.unwrap_or_default();
                    return write!(f, "{subject} in ({})", listed(values.members_from(least)));
                }
                let range = |Interval { low, high }| {
                    let low = low.map(|low| format!("{low} <= ")).unwrap_or_default();
                    let high = high.map(|high| format!(" <= {high}")).unwrap_or_default();
                    format!("{low}{subject}{high}")
                };
                write!(f, "({})", Vec::from_iter(values.intervals().map(range)).join(" or "))
            }
            Self::AngleAbove(degrees) => write!(f, "angle > {degrees}"),
            Self::Not(part) => write!(f, "not {}", Placed(part, Binding::Not)),
            Self::All(parts) => f.write_str(&joined(parts, " and ", Binding::Not)),
            Self::Any(parts) => f.write_str(&joined(parts, " or ", Binding::And)),
        }
    }
}

/// The operators of one fold all bind alike.
fn write_fold(f: &mut Formatter, first: &Expr, rest: &[(Binary, Expr)]) -> fmt::Result {
    let Some((name, binding)) = rest.first().map(|(binary, _)| binary.spelling()) else {
        return first.fmt(f);
    };
    let (left, right) = match binding {
        Binding::Atom => {
            return write!(f, "{name}({first}, {})", listed(rest.iter().map(|(_, part)| part)));
        }
        Binding::Power => (Binding::Atom, Binding::Sign),
        Binding::Product => (Binding::Product, Binding::Sign),
        _ => (Binding::Sum, Binding::Product),
    };
    Placed(first, left).fmt(f)?;
    rest.iter()
        .try_for_each(|(binary, part)| write!(f, "{}{}", binary.spelling().0, Placed(part, right)))
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.less, self.equal, self.greater) {
            (true, false, false) => "<",
            (true, true, false) => "<=",
            (false, false, true) => ">",
            (false, true, true) => ">=",
            (true, _, true) => "!=",
            (false, _, false) => "=",
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::clock::Clock;
    use crate::condition::parse_condition;

    #[test]
    fn a_tree_is_written_with_just_the_brackets_that_it_needs() {
        for text in [
            "is_square(area/23) and (z % 4 != 1 or not x - (y - z) > -3)",
            "gcd(x + 1, y, 6)*(-z)^2 // (t*l) in (1, 2, 7)",
            "-(x + y)^k <= z^-2/(3/4)",
            "round(90 - angle, 2) < round(x/y) + float(1/z)",
            "(x < y) + is_prime(z) = 1",
        ] {
            assert_eq!(parse_condition(text, &Clock::default()).unwrap().to_string(), text);
        }
    }
}
