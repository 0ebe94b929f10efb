//! The grammar of a phrase. It is small and fixed, since the asker is told what was understood.
//!
//! ```text
//! phrase = {noun [range | values] | values [[as] noun] | range | near value | "primitive"}
//! range  = between value and value | [bound] value [to value] | bound value | value "or more"
//! values = value {[and] value} [or value]
//! ```
//!
//! A value with no noun is a side. A range with none goes with the noun before it, or else with the
//! hypotenuse.

use super::clause::{Clause, End, Number, Test};
use super::terms::{Part, Term, Terms};
use super::vocabulary::{Bound, Keyword, Measure, Noun};
use crate::clock::Clock;
use crate::condition::tree::order;
use crate::error::{Error, ErrorKind, Result};
use crate::wording::quoted;

#[derive(Default)]
pub struct Phrase {
    pub clauses: Vec<Clause>,
    /// The nouns that have no value, as "area" has none in "the area of 3 4 5".
    pub wanted: Vec<Noun>,
    /// The degrees of "angle 30". No triple has exactly that angle, so it asks for the nearest.
    pub near_angle: Option<Number>,
    /// False if it says "primitive", and true if it says "with multiples".
    pub multiples: Option<bool>,
}

const SIDE: Noun = Noun::singular(Measure::SIDE);
const LEG: Noun = Noun::singular(Measure::LEG);
const HYPOTENUSE: Noun = Noun::singular(Measure::HYPOTENUSE);
const ANGLE: Noun = Noun::singular(Measure::Angle);

pub fn parse(terms: &Terms, clock: &Clock) -> Result<Phrase> {
    let mut parser = Parser { terms, next: 0, clock, phrase: Phrase::default(), unnamed: 0 };
    if !parser.fill_gaps()? && !parser.pair_in_order()? {
        while parser.next < terms.known.len() {
            parser.item()?;
        }
    }
    let is_degrees = |term: &&Term| term.part == Part::Keyword(Keyword::Degrees);
    let has_angle = parser.phrase.near_angle.is_some()
        || parser.phrase.clauses.iter().any(|clause| clause.noun.measure == Measure::Angle);
    if let Some(term) = terms.known.iter().find(is_degrees).filter(|_| !has_angle) {
        return Err(misplaced(*term));
    }
    // As in "the hypotenuse of 5 and 12".
    let wants_hypotenuse = parser.phrase.wanted.iter().any(|it| it.measure == Measure::HYPOTENUSE);
    if wants_hypotenuse && parser.unnamed == 2 && parser.phrase.clauses.len() == 2 {
        parser.name_last(2, LEG);
    }
    Ok(parser.phrase)
}

struct Parser<'a> {
    terms: &'a Terms<'a>,
    next: usize,
    clock: &'a Clock,
    phrase: Phrase,
    /// How many of the last clauses are values that had no noun.
    unnamed: usize,
}

/// What a dash between two numbers makes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dash {
    /// As in "legs 5-12".
    Pair,
    /// As in "hypotenuse 60-100".
    Range,
}

/// The values that stand together.
struct Values<'a> {
    texts: Vec<&'a str>,
    /// Where each one ends.
    ends: Vec<usize>,
    /// Whether "or" is among them.
    are_choices: bool,
}

impl<'a> Parser<'a> {
    /// Reads three places with gaps among them, like `3 ? 5`, and says whether the phrase is that.
    /// The last place is the hypotenuse's.
    fn fill_gaps(&mut self) -> Result<bool> {
        let is_place = |term: &&Term| {
            !matches!(term.part, Part::Keyword(Keyword::And | Keyword::Is | Keyword::Primitive))
        };
        let places = Vec::from_iter(self.terms.known.iter().filter(is_place));
        let is_gap = |term: &Term| term.part == Part::Gap;
        let is_letter = |term: &Term| matches!(term.part, Part::Noun(noun) if noun.is_letter && noun.measure.is_a_leg());
        let is_value = |term: &Term| term.part == Part::Value;
        let has_gaps = match places[..] {
            // As in 3 b 5, but not in 3 b=4.
            [a, b, c] if is_letter(b) => is_value(a) && is_value(c) && !self.terms.has(Keyword::Is),
            [_, _, _] => {
                let values = places.iter().filter(|term| is_value(term)).count();
                (1..=2).contains(&values)
                    && places.iter().all(|term| is_value(term) || is_gap(term))
            }
            _ => false,
        };
        if !has_gaps {
            return Ok(false);
        }
        let given = places.iter().filter(|term| term.part == Part::Value);
        let mut numbers =
            given.map(|term| Number::new(term.text, self.clock)).collect::<Result<Vec<_>>>()?;
        let has_hypotenuse = places[2].part == Part::Value;
        if has_hypotenuse {
            // So that 5 ? 3, with the hypotenuse first, is read too.
            numbers.sort_by(|a, b| order(&a.value, &b.value));
        }
        numbers.into_iter().for_each(|number| self.push(LEG, Test::Equal(number)));
        if has_hypotenuse {
            self.name_last(1, HYPOTENUSE);
        }
        if self.terms.has(Keyword::Primitive) {
            self.phrase.multiples = Some(false);
        }
        Ok(true)
    }

    /// Reads as many single sides as values, like "13 hypotenuse, 5 leg" or "leg and hypotenuse 5 and
    /// 13", and says whether the phrase is that. They go together in order, whichever comes first.
    fn pair_in_order(&mut self) -> Result<bool> {
        let (mut nouns, mut values) = (Vec::new(), Vec::new());
        for term in &self.terms.known {
            match term.part {
                Part::Noun(noun)
                    if noun.measure.is_a_side() && !noun.is_plural && !noun.is_letter =>
                {
                    nouns.push(noun)
                }
                Part::Value => values.push(term.text),
                Part::Keyword(Keyword::And | Keyword::Is | Keyword::As) => {}
                _ => return Ok(false),
            }
        }
        if nouns.len() != values.len() {
            return Ok(false);
        }
        nouns.into_iter().zip(values).try_for_each(|(noun, text)| self.add_value(noun, text))?;
        Ok(true)
    }

    fn item(&mut self) -> Result<()> {
        let term = self.terms.known[self.next];
        let before = self.next.checked_sub(1).and_then(|index| self.part(index));
        if let Some(test) = self.range(Dash::Pair)? {
            return self.add_range_with_no_noun(term, test);
        }
        if term.part == Part::Value {
            return self.values_with_no_noun();
        }
        self.next += 1;
        match term.part {
            Part::Noun(noun) if before == Some(Part::Keyword(Keyword::As)) && self.unnamed > 0 => {
                self.name_last(if noun.is_plural { self.unnamed } else { 1 }, noun);
            }
            Part::Noun(noun) => self.named(noun)?,
            Part::Keyword(Keyword::Near) if !matches!(before, Some(Part::Noun(_))) => {
                self.take(Part::Noun(ANGLE));
                self.named(ANGLE)?;
            }
            Part::Keyword(keyword @ (Keyword::Primitive | Keyword::Multiples)) => {
                let multiples = keyword == Keyword::Multiples;
                if self.phrase.multiples.replace(multiples) == Some(!multiples) {
                    return Err(invalid(
                        "a primitive triple is no multiple; ask for one or the other",
                    ));
                }
            }
            Part::Keyword(Keyword::And | Keyword::Is | Keyword::As) | Part::Dash | Part::Gap => {}
            _ => return Err(misplaced(term)),
        }
        Ok(())
    }

    /// Reads what is said of a noun.
    fn named(&mut self, noun: Noun) -> Result<()> {
        let mut is_linked = false;
        while self.take_keyword(Keyword::Is) || noun == ANGLE && self.take_keyword(Keyword::Near) {
            is_linked = true;
        }
        let several = noun.measure.count();
        let dash = if noun.is_plural && several > 1 { Dash::Pair } else { Dash::Range };
        if let Some(test) = self.range(dash)? {
            self.push(noun, test);
            return Ok(());
        }
        let follows_small_word =
            self.terms.known.get(self.next).is_some_and(|it| it.follows_small_word);
        let values = self.values();
        let count = values.texts.len();
        // As in "areas 6 and 30". The angles of a triple can only be asked for.
        let is_list = noun.is_plural && several == 1 && noun.measure != Measure::Angle;
        if count > 1 && (values.are_choices || is_list) {
            return self.add_choices(noun, &values);
        }
        let taken = match count {
            _ if noun.is_plural && several > 1 => count.min(several),
            // As in "the area of 3 4 5" and "the hypotenuse of 5 and 12".
            3 if !is_linked => 0,
            2 if !is_linked && follows_small_word && several == 1 => 0,
            _ => count.min(1),
        };
        match values.texts[..taken] {
            [] => self.add_noun_with_no_value(noun),
            // In "legs 119,120" the comma parts no thousands.
            [only] if noun.is_plural && only.split(',').count() == several => {
                only.split(',').try_for_each(|text| self.add_value(noun, text))?;
            }
            ref texts => texts.iter().try_for_each(|text| self.add_value(noun, text))?,
        }
        if let Some(end) = values.ends[..taken].last() {
            self.next = *end;
        }
        Ok(())
    }

    fn values_with_no_noun(&mut self) -> Result<()> {
        let values = self.values();
        if values.are_choices {
            return Err(invalid(format!("'or' has no meaning there; {EXAMPLES}")));
        }
        for (text, end) in values.texts.into_iter().zip(values.ends) {
            let (is_angle, unnamed) = (self.terms.known[end - 1].part != Part::Value, self.unnamed);
            self.add_value(if is_angle { ANGLE } else { SIDE }, text)?;
            (self.next, self.unnamed) = (end, unnamed + usize::from(!is_angle));
        }
        Ok(())
    }

    /// It names the values before it if their number suits it, as in "5 and 12 are the legs".
    fn add_noun_with_no_value(&mut self, noun: Noun) {
        let suited = if noun.is_plural { noun.measure.count() } else { 1 };
        if self.unnamed == suited && !noun.is_letter && noun.measure != Measure::Angle {
            self.name_last(suited, noun);
        } else {
            self.phrase.wanted.push(noun);
        }
    }

    fn add_value(&mut self, noun: Noun, text: &str) -> Result<()> {
        let number = Number::new(text, self.clock)?;
        if noun.measure != Measure::Angle {
            self.push(noun, Test::Equal(number));
        } else if self.phrase.near_angle.replace(number).is_some() {
            return Err(invalid("give one angle, or a range like \"angle from 20 to 30\""));
        }
        Ok(())
    }

    fn add_choices(&mut self, noun: Noun, values: &Values) -> Result<()> {
        let numbers = values.texts.iter().map(|text| Number::new(text, self.clock));
        self.push(noun, Test::OneOf(numbers.collect::<Result<_>>()?));
        self.next = values.ends.last().copied().unwrap_or(self.next);
        Ok(())
    }

    /// It is the other end of the range before it, as in "area over 10 and under 99", or else all
    /// that the phrase says, as in "primitive triples up to 100".
    fn add_range_with_no_noun(&mut self, first: Term, test: Test) -> Result<()> {
        // An unknown word may have been its noun.
        if self.terms.unknown.is_empty() && self.phrase.wanted.is_empty() {
            match (self.phrase.clauses.pop(), test) {
                (None, test) => {
                    let is_angle =
                        self.terms.known[self.next - 1].part == Part::Keyword(Keyword::Degrees);
                    self.push(if is_angle { ANGLE } else { HYPOTENUSE }, test);
                    return Ok(());
                }
                (Some(Clause { noun, test: Test::Bounded(one) }), Test::Bounded(other))
                    if one.is_low() != other.is_low() =>
                {
                    let (low, high) = if one.is_low() { (one, other) } else { (other, one) };
                    self.push(noun, within(low, high)?);
                    return Ok(());
                }
                _ => {}
            }
        }
        let cause = format!("it is not clear what {} is said of", quoted(first.text));
        Err(invalid(format!("{cause}; name that first, as in \"hypotenuse up to 100\"")))
    }

    /// Reads a range, if one starts here.
    fn range(&mut self, dash: Dash) -> Result<Option<Test>> {
        let Some(part) = self.part(self.next) else { return Ok(None) };
        let first = match part {
            Part::Keyword(Keyword::Between) => {
                self.next += 1;
                let low = self.end(Bound::AtLeast)?;
                if let Some(Part::Keyword(Keyword::And | Keyword::To) | Part::Dash) =
                    self.part(self.next)
                {
                    self.next += 1;
                }
                return within(low, self.end(Bound::AtMost)?).map(Some);
            }
            Part::Keyword(Keyword::Before(bound)) => {
                self.next += 1;
                self.end(bound)?
            }
            Part::Keyword(Keyword::To) => {
                self.next += 1;
                self.end(Bound::AtMost)?
            }
            Part::Value => match self.part(self.end_of_value(self.next)) {
                Some(Part::Keyword(Keyword::After(bound))) => {
                    let end = self.end(bound)?;
                    self.next += 1;
                    return Ok(Some(Test::Bounded(end)));
                }
                Some(Part::Keyword(Keyword::To)) => self.end(Bound::AtLeast)?,
                Some(Part::Dash) if dash == Dash::Range => self.end(Bound::AtLeast)?,
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let goes_on = first.is_low() && (self.take_keyword(Keyword::To) || self.take(Part::Dash));
        if goes_on && self.part(self.next) == Some(Part::Value) {
            return within(first, self.end(Bound::AtMost)?).map(Some);
        }
        Ok(Some(Test::Bounded(first)))
    }

    /// Reads the value that must come here.
    fn end(&mut self, bound: Bound) -> Result<End> {
        let Some(term) = self.terms.known.get(self.next).filter(|term| term.part == Part::Value)
        else {
            let before = quoted(self.terms.known[self.next - 1].text);
            return Err(invalid(format!("a number is missing after {before}; {EXAMPLES}")));
        };
        self.next = self.end_of_value(self.next);
        Ok(End { bound, number: Number::new(term.text, self.clock)? })
    }

    /// The values that start here, which are not read yet.
    fn values(&self) -> Values<'a> {
        let mut values = Values { texts: Vec::new(), ends: Vec::new(), are_choices: false };
        let (mut at, mut has_or) = (self.next, false);
        while self.part(at) == Some(Part::Value) {
            values.texts.push(self.terms.known[at].text);
            values.are_choices |= has_or;
            at = self.end_of_value(at);
            values.ends.push(at);
            while let Some(Part::Keyword(Keyword::And | Keyword::Or) | Part::Dash) = self.part(at) {
                has_or |= self.part(at) == Some(Part::Keyword(Keyword::Or));
                at += 1;
            }
        }
        values
    }

    /// Where the value at this place ends, with any "degrees" after it.
    fn end_of_value(&self, at: usize) -> usize {
        at + 1 + usize::from(self.part(at + 1) == Some(Part::Keyword(Keyword::Degrees)))
    }

    fn push(&mut self, noun: Noun, test: Test) {
        self.phrase.clauses.push(Clause { noun, test });
        self.unnamed = 0;
    }

    fn name_last(&mut self, count: usize, noun: Noun) {
        self.phrase.clauses.iter_mut().rev().take(count).for_each(|clause| clause.noun = noun);
        self.unnamed = 0;
    }

    fn part(&self, index: usize) -> Option<Part> {
        self.terms.known.get(index).map(|term| term.part)
    }

    fn take(&mut self, part: Part) -> bool {
        let is_there = self.part(self.next) == Some(part);
        self.next += usize::from(is_there);
        is_there
    }

    fn take_keyword(&mut self, keyword: Keyword) -> bool {
        self.take(Part::Keyword(keyword))
    }
}

pub const EXAMPLES: &str =
    "a question is like \"legs 5 and 12\", \"area 30\" or \"hypotenuse from 60 to 100\"";

fn within(low: End, high: End) -> Result<Test> {
    if order(&low.number.value, &high.number.value).is_gt() {
        return Err(invalid("the range is backwards; put the smaller end first"));
    }
    Ok(Test::Within { low, high })
}

fn misplaced(term: Term) -> Error {
    invalid(format!("{} has no meaning there; {EXAMPLES}", quoted(term.text)))
}

fn invalid(cause: impl Into<String>) -> Error {
    ErrorKind::Invalid.because(cause)
}
