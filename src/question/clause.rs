//! One thing that a phrase says of a triple, and how that is written as a condition and in words.

use num_traits::Signed;

use super::vocabulary::{Bound, Measure, Noun};
use crate::clock::Clock;
use crate::condition::constant;
use crate::condition::tree::Value;
use crate::error::{ErrorKind, Result};
use crate::math::number::{has_too_many_digits, too_long};
use crate::wording::{one_line, quoted};

/// A number that is not negative.
#[derive(Clone, Debug)]
pub struct Number {
    pub value: Value,
    /// As it was typed, but fit to stand anywhere in a condition.
    pub text: String,
}

impl Number {
    pub fn new(typed: &str, clock: &Clock) -> Result<Self> {
        clock.check()?;
        let value = constant(typed, clock)?;
        if value.is_negative() {
            let cause = format!("{} is negative; give a positive number", quoted(typed));
            return Err(ErrorKind::Invalid.because(cause));
        }
        if has_too_many_digits(value.numer().magnitude())
            || has_too_many_digits(value.denom().magnitude())
        {
            return Err(too_long(typed));
        }
        // In a list, a comma would part the items. Only a function's brackets can hold any other.
        let text = if typed.contains('(') { typed.to_owned() } else { typed.replace(',', "") };
        Ok(Self { value, text: on_one_line(&text) })
    }

    /// Short enough for a sentence.
    pub fn shown(&self) -> String {
        one_line(&self.text, 50)
    }
}

/// The text with one space for each run of white space.
pub fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// One end of a range.
#[derive(Clone, Debug)]
pub struct End {
    pub bound: Bound,
    pub number: Number,
}

impl End {
    pub fn is_low(&self) -> bool {
        matches!(self.bound, Bound::AtLeast | Bound::Over)
    }

    /// The operator with the noun on its left.
    fn operator(&self) -> &'static str {
        match self.bound {
            Bound::AtLeast => ">=",
            Bound::Over => ">",
            Bound::AtMost => "<=",
            Bound::Under => "<",
        }
    }

    fn words(&self) -> String {
        let bound = match self.bound {
            Bound::AtLeast => "at least",
            Bound::Over => "over",
            Bound::AtMost => "up to",
            Bound::Under => "under",
        };
        format!("{bound} {}", self.number.shown())
    }
}

#[derive(Clone, Debug)]
pub enum Test {
    Equal(Number),
    OneOf(Vec<Number>),
    Bounded(End),
    Within { low: End, high: End },
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub noun: Noun,
    pub test: Test,
}

impl Clause {
    /// The length, if it gives that of a side.
    pub fn side(&self) -> Option<&Number> {
        match &self.test {
            Test::Equal(number) if self.noun.measure.is_a_side() => Some(number),
            _ => None,
        }
    }

    /// Whether it is said of all the legs or sides, as "sides up to 100" is.
    fn is_of_each(&self) -> bool {
        let is_range = matches!(self.test, Test::Bounded(_) | Test::Within { .. });
        is_range && self.noun.is_plural && self.noun.measure.count() > 1
    }

    pub fn condition(&self) -> String {
        match self.noun.measure.field().filter(|_| self.is_of_each()) {
            Some(field) => {
                let each = field.alternatives().iter().map(|side| self.condition_on(side.name()));
                Vec::from_iter(each).join(" and ")
            }
            None => self.condition_on(self.noun.measure.name()),
        }
    }

    fn condition_on(&self, name: &str) -> String {
        match &self.test {
            Test::Equal(number) => format!("{name} = {}", number.text),
            Test::OneOf(numbers) => {
                let texts = Vec::from_iter(numbers.iter().map(|number| number.text.as_str()));
                format!("{name} in ({})", texts.join(", "))
            }
            Test::Bounded(end) => format!("{name} {} {}", end.operator(), end.number.text),
            Test::Within { low, high } => match (low.bound, high.bound) {
                (Bound::AtLeast, Bound::AtMost) => {
                    format!("{name} between {} and {}", low.number.text, high.number.text)
                }
                _ => {
                    let [below, above] = [low, high].map(|end| end.operator().replace('>', "<"));
                    format!("{} {below} {name} {above} {}", low.number.text, high.number.text)
                }
            },
        }
    }

    /// Like "a leg from 10 to 20".
    pub fn words(&self) -> String {
        let measure = self.noun.measure;
        let article = match measure.count() {
            1 => "",
            _ if self.is_of_each() => "each ",
            _ => "a ",
        };
        let test = match &self.test {
            Test::Equal(number) => number.shown(),
            Test::OneOf(numbers) => in_a_list(numbers.iter().map(Number::shown).collect(), "or"),
            Test::Bounded(end) => end.words(),
            Test::Within { low, high } => match (low.bound, high.bound) {
                (Bound::AtLeast, Bound::AtMost) => {
                    format!("from {} to {}", low.number.shown(), high.number.shown())
                }
                _ => format!("{} but {}", low.words(), high.words()),
            },
        };
        let unit = if measure == Measure::Angle { "°" } else { "" };
        format!("{article}{} {test}{unit}", measure.words())
    }
}

/// The condition that all the clauses hold, if there are any.
pub fn condition(clauses: &[Clause]) -> Option<String> {
    clauses.iter().map(Clause::condition).reduce(|all, next| all + " and " + &next)
}

/// Like "legs 5 and 12, and area 30".
pub fn words(clauses: &[Clause]) -> String {
    let are_alike = |a: &Clause, b: &Clause| {
        let is_one_of_several = |it: &Clause| it.side().is_some() && it.noun.measure.count() > 1;
        is_one_of_several(a) && is_one_of_several(b) && a.noun.measure == b.noun.measure
    };
    let of_group = |group: &[Clause]| match group {
        [only] => only.words(),
        _ => {
            let lengths = group.iter().filter_map(Clause::side).map(Number::shown).collect();
            format!("{}s {}", group[0].noun.measure.words(), in_a_list(lengths, "and"))
        }
    };
    in_a_list(clauses.chunk_by(are_alike).map(of_group).collect(), "and")
}

/// Like "3, 4 and 5".
pub fn in_a_list(mut items: Vec<String>, conjunction: &str) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
