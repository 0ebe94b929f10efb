//! The order in which the readings of a question are tried, and what becomes of a word that none knows.

use super::clause::{self, Clause, End, Number, Test, in_a_list, on_one_line};
use super::phrase::{self, EXAMPLES, Phrase};
use super::place::Place;
use super::reading::{Asked, Asker, Reading, Search, SearchOrder, Setting};
use super::sides::{self, Shape, Sides};
use super::terms::Terms;
use super::tokens::{Kind, Token, are_joined_sides, are_plain, tokens};
use super::triangle;
use super::vocabulary::{
    Bound, Keyword, Measure, Nearest, Noun, meaning, nearest, remedy_beyond_a_phrase,
};
use crate::clock::Clock;
use crate::condition::{natural, parse_condition};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::wording::{brief, grouped, one_line, quoted};

/// Ever larger triples come ever nearer to an angle, so one that is asked for alone gets this bound on
/// the hypotenuse.
const NEAR_ANGLE_BOUND: &str = "1000";

/// The most words that a notice names.
const MOST_NAMED: usize = 10;

/// Reads a question. In a shell it may come as several arguments.
///
/// An error is a mistake in the question. One of the kind `Refused` means that the asker may not ask it.
pub fn read(arguments: &[String], asker: Asker, clock: &Clock) -> Result<Reading> {
    let text = arguments.join(" ");
    let text = text.trim();
    if text.len() > limits::CONDITION_BYTES {
        let limit = grouped(limits::CONDITION_BYTES);
        return Err(ErrorKind::Limit
            .because(format!("the text is past the limit of {limit} bytes; shorten it")));
    }
    let check_plain = |tokens: &[Token]| match asker.may_calculate || are_plain(tokens) {
        true => Ok(()),
        false => Err(not_allowed()),
    };
    let as_no_place = || {
        let tokens = &tokens(text);
        check_plain(tokens)?;
        Reader { arguments, text, tokens, terms: Terms::of(text, tokens), asker, clock }.read()
    };
    let Some(place) = Place::of(text) else { return as_no_place() };
    check_plain(&tokens(place.numbers()))?;
    match place.read(clock) {
        // As in "ordinal of 3 4 5".
        Err(error) if error.kind() == ErrorKind::Invalid => as_no_place()
            .ok()
            .filter(|reading| matches!(reading.asked, Asked::Triple(_)))
            .ok_or(error),
        asked => asked.map(Reading::from),
    }
}

/// Whether a phrase may hold this word.
pub fn is_known_word(word: &str) -> bool {
    meaning(word).is_some()
        || Place::of(word).is_some()
        || Place::of(&format!("{word} 1")).is_some()
}

/// The error of text that was given as a condition. If that text is a phrase, a last line gives its
/// condition, and the way to `ask` it as it is.
pub fn with_hint_for_phrase(error: Error, text: &str, ask: &str, clock: &Clock) -> Error {
    if error.kind() != ErrorKind::Invalid
        || tokens(text).iter().any(|token| token.kind == Kind::Relation)
    {
        return error;
    }
    let reading = read(&[text.to_owned()], Asker::LOOKUP, clock).ok();
    let search = reading.filter(|it| it.notices.is_empty()).and_then(|it| it.paraphrase?.search);
    match search.and_then(|search| search.condition) {
        Some(condition) => error.kind().because(format!(
            "{error}\nAs a condition, that is \"{condition}\". For a question in words, use {ask}."
        )),
        None => error,
    }
}

struct Reader<'a> {
    arguments: &'a [String],
    text: &'a str,
    tokens: &'a [Token<'a>],
    terms: Terms<'a>,
    asker: Asker,
    clock: &'a Clock,
}

impl Reader<'_> {
    fn read(&self) -> Result<Reading> {
        if let Some(reading) = self.as_major() {
            return Ok(reading);
        }
        let condition = match self.as_condition() {
            Some(Ok(reading)) if self.asker.setting != Setting::Lookup => {
                return self.allowed(reading);
            }
            Some(Err(error)) if !is_misreading(&error) => return Err(error),
            condition => condition,
        };
        if self.terms.are_only_sides() {
            match sides::read(self.arguments, self.clock) {
                Ok(Sides::Three(shape)) => return Ok(self.of_three_sides(shape)),
                sides if self.terms.are_only_numbers() && condition.is_none() => {
                    return self.of_numbers(sides);
                }
                _ => {}
            }
        }
        let phrase = match phrase::parse(&self.terms, self.clock) {
            Err(error) if !is_misreading(&error) => return Err(error),
            phrase => phrase,
        };
        let is_whole = |phrase: &Phrase| self.terms.unknown.is_empty() && phrase.wanted.is_empty();
        let condition_fault = match condition {
            Some(Ok(reading)) if !phrase.as_ref().is_ok_and(is_whole) => {
                return self.allowed(reading);
            }
            condition => condition.and_then(Result::err),
        };
        match phrase.and_then(|phrase| self.of_phrase(phrase)) {
            Ok(reading) if self.terms.unknown.is_empty() => Ok(reading),
            Err(error) if !is_misreading(&error) => Err(error),
            in_part => self.despite_words(in_part, condition_fault),
        }
    }

    /// In a search box, one number is N. `3,4,5` and `3-4-5` are no numbers.
    fn as_major(&self) -> Option<Reading> {
        let Setting::SearchBox { multiples } = self.asker.setting else { return None };
        if self.text.contains('.') || are_joined_sides(self.tokens) {
            return None;
        }
        let major = natural(self.text, self.clock).ok()?;
        let search = Search {
            condition: Some(format!("N = {major}")),
            multiples,
            order: SearchOrder::Papers,
        };
        Some(search.reading(Some(format!("with N = {}", brief(major)))))
    }

    /// The text as a condition, perhaps after an angle and "with", if it looks like one. An equation
    /// with no names, like `3² + 4² = 5²`, does not.
    fn as_condition(&self) -> Option<Result<Reading>> {
        let has_words = self.tokens.iter().any(|it| matches!(it.kind, Kind::Word | Kind::Function));
        let is_sign = |token: &Token| match token.kind {
            Kind::Relation => has_words || token.text != "=",
            Kind::Function => token.text.to_lowercase().starts_with("is_"),
            _ => is_one_of(token, &["between", "in"]),
        };
        if !self.tokens.iter().any(is_sign) {
            return None;
        }
        let (order, multiples) = match self.asker.setting {
            Setting::Lookup => (SearchOrder::Hypotenuse, true),
            Setting::SearchBox { multiples } | Setting::Worksheet { multiples } => {
                (SearchOrder::Papers, multiples)
            }
        };
        let (order, text) = match self.angle_and_rest() {
            Some((degrees, rest)) => (SearchOrder::NearAngle(degrees.text), rest),
            None => (order, self.text),
        };
        Some(parse_condition(text, self.clock).map(|_| {
            let condition = on_one_line(text);
            let described = format!("for which {}", one_line(&condition, 200));
            Search { condition: Some(condition), multiples, order }.reading(Some(described))
        }))
    }

    /// The two parts of text like `angle 30 with z <= 10^6`.
    fn angle_and_rest(&self) -> Option<(Number, &str)> {
        let link =
            self.tokens.iter().position(|token| is_one_of(token, &["with", "where", "and"]))?;
        let terms = Terms::of(self.text, &self.tokens[..link]);
        let phrase = phrase::parse(&terms, self.clock).ok()?;
        let is_only_an_angle = terms.unknown.is_empty()
            && phrase.clauses.is_empty()
            && phrase.wanted.is_empty()
            && phrase.multiples.is_none();
        let rest = self.text[self.tokens[link].place.end..].trim_start();
        phrase.near_angle.filter(|_| is_only_an_angle).map(|degrees| (degrees, rest))
    }

    fn allowed(&self, search: Reading) -> Result<Reading> {
        if self.asker.may_calculate { Ok(search) } else { Err(not_allowed()) }
    }

    fn of_three_sides(&self, shape: Shape) -> Reading {
        let mut notices = Vec::from_iter(passed_over(&self.terms.unknown));
        if self.terms.has(Keyword::Primitive) && !shape.triple.is_primitive() {
            notices.push(triangle::not_primitive(&shape.triple));
        }
        Reading { notices, ..Asked::Triple(shape).into() }
    }

    /// Numbers of which no known word says anything, and which are not the three sides of a triple.
    fn of_numbers(&self, sides: Result<Sides>) -> Result<Reading> {
        if !self.terms.unknown.is_empty() && !self.is_clear_enough(&sides) {
            return Err(sides
                .err()
                .filter(|it| !is_misreading(it))
                .unwrap_or_else(|| self.unknown_word()));
        }
        let shape = sides.and_then(|sides| match sides {
            Sides::Three(shape) => Ok(shape),
            Sides::Two(pair) => Shape::of_two(pair),
            Sides::One(side) => Err(ErrorKind::Invalid.because(format!(
                "one number is not a triple; say what it is, as in \"side {0}\" or \"hypotenuse {0}\"",
                brief(side)
            ))),
        });
        let asked = match shape {
            Ok(shape) => Asked::Triple(shape),
            Err(reason) if reason.kind() == ErrorKind::NotATriple => Asked::NoTriple(reason),
            Err(error) => return Err(error),
        };
        Ok(Reading { notices: Vec::from_iter(passed_over(&self.terms.unknown)), ..asked.into() })
    }

    fn of_phrase(&self, mut phrase: Phrase) -> Result<Reading> {
        if let Some(reading) = triangle::read(&phrase, self.clock)? {
            return Ok(reading);
        }
        // The answer shows every side, so those may be asked for.
        let is_about_something = !phrase.clauses.is_empty() || phrase.near_angle.is_some();
        if let Some(noun) =
            phrase.wanted.iter().find(|it| !is_about_something || !it.measure.is_a_side())
        {
            let noun = noun.measure.words();
            let cause = format!("'{noun}' has no number; give one, as in \"{noun} 30\"");
            return Err(ErrorKind::Invalid.because(cause));
        }
        if !phrase.clauses.is_empty() && !self.asker.may_calculate {
            return Err(not_allowed());
        }
        let (mut multiples, mut notices) = (true, Vec::new());
        if let Some(degrees) = phrase.near_angle.as_ref().filter(|_| phrase.clauses.is_empty()) {
            // A multiple has the angle of its primitive.
            multiples = self.asker.setting == Setting::SearchBox { multiples: true };
            let end =
                End { bound: Bound::AtMost, number: Number::new(NEAR_ANGLE_BOUND, self.clock)? };
            phrase.clauses.push(Clause {
                noun: Noun::singular(Measure::HYPOTENUSE),
                test: Test::Bounded(end),
            });
            notices.push(format!(
                "these have a hypotenuse up to {NEAR_ANGLE_BOUND}. Larger ones come nearer: \
                 try \"angle {}, hypotenuse up to 10^6\"",
                degrees.shown()
            ));
        }
        if let Setting::Worksheet { multiples: chosen } = self.asker.setting {
            multiples = chosen;
        }
        let search = Search {
            condition: clause::condition(&phrase.clauses),
            multiples: phrase.multiples.unwrap_or(multiples),
            order: phrase
                .near_angle
                .map_or(SearchOrder::Hypotenuse, |it| SearchOrder::NearAngle(it.text)),
        };
        let described =
            search.condition.as_ref().map(|_| format!("with {}", clause::words(&phrase.clauses)));
        Ok(Reading { notices, ..search.reading(described) })
    }

    /// Some words are unknown, or make no phrase. There is still an answer if the numbers alone give a
    /// triple, and a notice then names the words that had no part in it.
    fn despite_words(
        &self,
        in_part: Result<Reading>,
        condition_fault: Option<Error>,
    ) -> Result<Reading> {
        let sides = sides::read(self.arguments, self.clock);
        // A condition with a slip in it is better mended than guessed at.
        let is_condition = condition_fault.is_some() && !are_plain(self.tokens);
        match (in_part, sides) {
            (Ok(mut reading), sides) if !is_condition && self.is_clear_enough(&sides) => {
                reading.notices.extend(passed_over(&self.terms.unknown));
                Ok(reading)
            }
            (_, Ok(Sides::Three(shape))) => {
                let words = named(&self.terms.telling_words());
                let notices = Vec::from_iter((!words.is_empty()).then(|| {
                    format!(
                        "only the sides {} were read, and not {}",
                        shape.sides(),
                        in_a_list(words, "and")
                    )
                }));
                Ok(Reading { notices, ..Asked::Triple(shape).into() })
            }
            (in_part, _) => Err(match condition_fault {
                Some(fault) if is_condition || self.terms.unknown.is_empty() => fault,
                _ => in_part
                    .err()
                    .filter(|_| self.terms.unknown.is_empty())
                    .unwrap_or_else(|| self.unknown_word()),
            }),
        }
    }

    /// Whether the numbers make the question clear in spite of its unknown words: they give a triple, or
    /// they are three sides that do not, and no word looks like a slip.
    fn is_clear_enough(&self, sides: &Result<Sides>) -> bool {
        match sides {
            Ok(Sides::Three(_)) => true,
            Ok(Sides::Two(pair)) => Shape::of_two(pair.clone()).is_ok(),
            Ok(Sides::One(_)) => false,
            Err(error) => {
                let mut words = self.terms.unknown.iter().take(MOST_NAMED);
                error.kind() == ErrorKind::NotATriple && !words.any(|word| nearest(word).is_likely)
            }
        }
    }

    /// The mistake of the unknown word for which there is the best remedy.
    fn unknown_word(&self) -> Error {
        let words = || self.terms.unknown.iter().take(MOST_NAMED);
        let mistake = |word: &str, remedy: &str| {
            let cause = format!("the word {} is not understood here; {remedy}", quoted(word));
            ErrorKind::Invalid.because(cause)
        };
        if let Some((word, remedy)) = words().find_map(|it| Some((it, remedy_beyond_a_phrase(it)?)))
        {
            return mistake(word, remedy);
        }
        match words().map(|word| (word, nearest(word))).min_by_key(|(_, it)| !it.is_likely) {
            Some((word, Nearest { word: meant, is_likely: true })) => {
                mistake(word, &format!("did you mean '{meant}'?"))
            }
            Some((word, Nearest { word: known, .. })) => {
                mistake(word, &format!("the nearest that is known is '{known}', and {EXAMPLES}"))
            }
            None => ErrorKind::Invalid.because(EXAMPLES),
        }
    }
}

fn is_one_of(token: &Token, words: &[&str]) -> bool {
    words.iter().any(|word| token.text.eq_ignore_ascii_case(word))
}

/// Whether another reading may do better. None can if the time ran out, or a number is too long.
fn is_misreading(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotATriple)
}

fn not_allowed() -> Error {
    ErrorKind::Refused.because("searches by a condition, and arithmetic, are not allowed here")
}

/// The notice that names the unknown words, if there are any.
fn passed_over(words: &[&str]) -> Option<String> {
    let notice = match &named(words)[..] {
        [] => return None,
        [word] => format!("the word {word} is not understood, and was passed over"),
        names => {
            let names = in_a_list(names.to_vec(), "and");
            format!("the words {names} are not understood, and were passed over")
        }
    };
    Some(match words.iter().take(MOST_NAMED).map(|word| nearest(word)).find(|it| it.is_likely) {
        Some(nearest) => format!("{notice}; perhaps '{}' was meant", nearest.word),
        None => notice,
    })
}

/// Each word once, in quotes.
fn named(words: &[&str]) -> Vec<String> {
    let mut names = Vec::new();
    for name in words.iter().map(|word| quoted(word)) {
        if names.len() == MOST_NAMED {
            names.push("others".to_owned());
            break;
        }
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
