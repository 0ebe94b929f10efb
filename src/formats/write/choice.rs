//! The columns that a user chooses, as in `x, y, x*y*z as product`.

use super::cell::Cell;
use super::heading::Heading;
use crate::clock::Clock;
use crate::condition::names::Quantity;
use crate::condition::split_at_comma;
use crate::condition::{hints, parse_sort};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::number::is_digits;
use crate::wording::{grouped, listed, quoted};

/// What a column shows, and under which heading.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub cell: Cell,
    pub name: String,
}

impl Choice {
    pub fn heading(&self) -> Heading {
        Heading { name: self.name.clone(), ..self.cell.heading() }
    }
}

/// The columns of several lists, in order.
pub fn parse_choices(lists: &[String], clock: &Clock) -> Result<Vec<Choice>> {
    let mut choices = Vec::new();
    for list in lists {
        let mut rest = Some(list.as_str());
        while let Some(text) = rest {
            clock.check()?;
            if choices.len() == limits::COLUMNS {
                let limit = grouped(limits::COLUMNS);
                return Err(
                    ErrorKind::Limit.because(format!("that is past the limit of {limit} columns"))
                );
            }
            let item = Item::first_of(text)?;
            choices.push(item.choice(clock)?);
            rest = item.rest;
        }
    }
    Ok(choices)
}

/// Refuses a heading that two columns have, since JSON and a DataFrame would keep only one.
pub fn check_distinct(choices: &[Choice]) -> Result<()> {
    for (index, choice) in choices.iter().enumerate() {
        if choices[..index].iter().any(|earlier| earlier.name == choice.name) {
            let name = quoted(&choice.name);
            return Err(invalid(format!(
                "the heading {name} comes twice; give each column once, or another heading with as"
            )));
        }
    }
    Ok(())
}

/// One column as it was typed.
struct Item<'a> {
    value: &'a str,
    heading: Option<String>,
    /// What follows its comma, if it has one.
    rest: Option<&'a str>,
}

impl<'a> Item<'a> {
    fn first_of(list: &'a str) -> Result<Self> {
        let (item, rest) = split_at_comma(list);
        let Some(at) = place_of_as(item) else {
            if rest.is_some_and(|rest| may_part_thousands(item, rest)) {
                return Err(invalid(
                    "a comma ends a column; write thousands like 1_000, or put a space after the comma",
                ));
            }
            return Ok(Self { value: item.trim(), heading: None, rest });
        };
        let (heading, rest) = heading(list[at + "as".len()..].trim_start())?;
        if heading.is_empty() || heading.contains('\0') {
            return Err(invalid("as needs a heading after it, as in x*y*z as product"));
        }
        Ok(Self { value: item[..at].trim(), heading: Some(heading), rest })
    }

    fn choice(&self, clock: &Clock) -> Result<Choice> {
        let (value, mut usual_name) = (self.value, self.value.to_owned());
        let is_word = value.starts_with(char::is_alphabetic) && value.chars().all(is_in_word);
        let cell = if let Some(cell) =
            Cell::named().find(|cell| value.eq_ignore_ascii_case(cell.name()))
        {
            cell
        } else if Quantity::named(value).is_some() {
            usual_name = value.replace('-', "_");
            Cell::Number(parse_sort(value, clock)?)
        } else if value.is_empty() {
            return Err(invalid("a column is missing; list them like x, y, z"));
        } else if is_word && hints::for_word(value).is_none() {
            let quantities = Quantity::with_one_value().map(Quantity::name);
            let names = listed(quantities.chain(Cell::named().map(|cell| cell.name())));
            let value = quoted(value);
            return Err(invalid(format!(
                "{value} is no column; choose among {names}, or give a calculation like x*y"
            )));
        } else {
            Cell::Number(parse_sort(value, clock)?)
        };
        Ok(Choice { cell, name: self.heading.clone().unwrap_or(usual_name) })
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || character == '_'
}

/// Where the word `as` first stands. No expression has that word.
fn place_of_as(item: &str) -> Option<usize> {
    let is_whole_word =
        |at: usize| !item[..at].ends_with(is_in_word) && !item[at + 2..].starts_with(is_in_word);
    item.to_ascii_lowercase().match_indices("as").map(|(at, _)| at).find(|at| is_whole_word(*at))
}

/// Whether the comma between these might be that of `1,000`.
fn may_part_thousands(before: &str, after: &str) -> bool {
    let last_word = before.rsplit(|character| !is_in_word(character)).next();
    let next_word = after.split(|character| !is_in_word(character)).next();
    last_word.is_some_and(is_digits)
        && next_word.is_some_and(|word| word.len() == 3 && is_digits(word))
}

/// The heading that the text starts with, and what follows its comma. Within quotes it may hold
/// anything, and a doubled quote is one, as in SQL.
fn heading(text: &str) -> Result<(String, Option<&str>)> {
    let Some(quote) = text.chars().next().filter(|first| ['"', '\''].contains(first)) else {
        let (heading, rest) = split_at_comma(text);
        return Ok((heading.trim_end().to_owned(), rest));
    };
    let (mut parts, mut rest) = (Vec::new(), text);
    while let Some(opened) = rest.strip_prefix(quote) {
        let unclosed = || invalid(format!("a heading starts with {quote}; end it with one too"));
        let (part, after) = opened.split_once(quote).ok_or_else(unclosed)?;
        parts.push(part);
        rest = after;
    }
    match split_at_comma(rest) {
        (stray, rest) if stray.trim().is_empty() => Ok((parts.join(&quote.to_string()), rest)),
        (stray, _) => Err(invalid(format!(
            "{} follows a heading; put a comma before it",
            quoted(stray.trim())
        ))),
    }
}

fn invalid(cause: impl Into<String>) -> Error {
    ErrorKind::Invalid.because(cause.into())
}
