//! From tokens to what the grammar sees: nouns, keywords and values. A value may be a calculation, and
//! is not worked out yet.

use super::constants::surely_calculates;
use super::tokens::{Kind, Token};
use super::vocabulary::{Keyword, LONGEST_ENTRY, Meaning, Measure, Noun, meaning};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Noun(Noun),
    Keyword(Keyword),
    Value,
    /// The dash of `60-100` or `5-12`, which may make a range or a pair.
    Dash,
    Gap,
    /// A mark that has no place in a phrase.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub part: Part,
    pub text: &'a str,
    /// Whether a small word like "of", or a question mark, stood before it.
    pub follows_small_word: bool,
}

pub struct Terms<'a> {
    /// Without the small words and the unknown ones.
    pub known: Vec<Term<'a>>,
    pub unknown: Vec<&'a str>,
}

const AND: Part = Part::Keyword(Keyword::And);
const SMALL: Part = Part::Keyword(Keyword::Small);

impl<'a> Terms<'a> {
    pub fn of(text: &'a str, tokens: &[Token<'a>]) -> Self {
        let mut terms = Self { known: Vec::new(), unknown: Vec::new() };
        let letters = Letters::among(tokens);
        let (mut rest, mut follows_small_word) = (tokens, false);
        while let Some(first) = rest.first() {
            let span = |length: usize| &text[first.place.start..rest[length - 1].place.end];
            let (length, part) = match calculation_length(rest) {
                Some(length) => (length, Some(Part::Value)),
                None => terms.first_part(rest, letters),
            };
            match part {
                None => terms.unknown.push(first.text),
                Some(SMALL) => follows_small_word |= first.kind == Kind::Word || first.text == "?",
                Some(part) => {
                    let follows_small_word = std::mem::take(&mut follows_small_word);
                    terms.push(
                        Term { part, text: span(length), follows_small_word },
                        &rest[..length],
                    );
                }
            }
            rest = &rest[length..];
        }
        terms.pass_over_bounds_with_no_value();
        terms
    }

    /// Whether they could only be sides, with nothing said of them but perhaps "primitive".
    pub fn are_only_sides(&self) -> bool {
        self.known.iter().all(|term| match term.part {
            Part::Noun(noun) => noun.measure == Measure::SIDE,
            _ => term.is_numbers_or_marks() || term.part == Part::Keyword(Keyword::Primitive),
        })
    }

    /// Whether they say nothing of their numbers at all.
    pub fn are_only_numbers(&self) -> bool {
        self.known.iter().all(Term::is_numbers_or_marks)
    }

    pub fn has(&self, keyword: Keyword) -> bool {
        self.known.iter().any(|term| term.part == Part::Keyword(keyword))
    }

    /// The words that say more than which side is which, whether or not they are known.
    pub fn telling_words(&self) -> Vec<&'a str> {
        let is_telling = |term: &&Term| match term.part {
            Part::Noun(noun) => !(noun.is_letter && noun.measure.is_a_side()),
            _ => !term.is_numbers_or_marks(),
        };
        let known = self.known.iter().filter(is_telling).map(|term| term.text);
        known.chain(self.unknown.iter().copied()).collect()
    }

    /// How many tokens the next part takes, and what it is. `None` is an unknown word.
    fn first_part(&self, tokens: &[Token], letters: Letters) -> (usize, Option<Part>) {
        let (first, last) = (&tokens[0], self.known.last().map(|term| term.part));
        let next = tokens.get(1).map(|token| token.kind);
        let is_letter = |letter: &str| first.text.eq_ignore_ascii_case(letter);
        let is_label =
            next == Some(Kind::Relation) || tokens.get(1).is_some_and(|it| it.text == ":");
        let part = match first.kind {
            // As in "a 3 4 5 triangle", but not in "a 3 b 4".
            Kind::Word
                if is_letter("a") && !is_label && !(letters.has_b_or_c && is_valued(tokens)) =>
            {
                SMALL
            }
            // As in "3 x 4 x 5", but not in "y 4 x 3".
            Kind::Word
                if is_letter("x")
                    && !is_label
                    && !letters.has_y_or_z
                    && last == Some(Part::Value) =>
            {
                AND
            }
            Kind::Word => return longest_entry(tokens),
            Kind::Relation | Kind::Other => meaning(first.text).map_or(Part::Stray, Part::from),
            Kind::Comma => AND,
            Kind::Dots => Part::Keyword(Keyword::To),
            Kind::Degrees => Part::Keyword(Keyword::Degrees),
            Kind::Gap => Part::Gap,
            Kind::Open | Kind::Close | Kind::Punctuation => SMALL,
            // After a noun it subtracts, unless a number follows. Anywhere else it is punctuation.
            Kind::Operator('-')
                if next == Some(Kind::Number) || !matches!(last, Some(Part::Noun(_))) =>
            {
                SMALL
            }
            _ => Part::Stray,
        };
        (1, Some(part))
    }

    /// Adds a term. Numbers that only marks like those of `3-4-5` or `60-100` join are kept apart.
    fn push(&mut self, term: Term<'a>, tokens: &[Token<'a>]) {
        let numbers = Vec::from_iter(tokens.iter().filter(|token| token.kind == Kind::Number));
        let has_dash = tokens.iter().any(|token| token.kind == Kind::Operator('-'));
        let joint = match numbers.len() {
            _ if term.part != Part::Value || surely_calculates(term.text) => None,
            2 if has_dash => Some(Part::Dash),
            1 | 3 => Some(AND),
            _ => None,
        };
        let Some(joint) = joint else { return self.known.push(term) };
        for (index, number) in numbers.into_iter().enumerate() {
            if index > 0 {
                self.known.push(Term { part: joint, text: "-", follows_small_word: false });
            }
            self.known.push(Term { text: number.text, ..term });
        }
    }

    /// "From" in "from the book" starts no range, so it counts as unknown.
    fn pass_over_bounds_with_no_value(&mut self) {
        let all = std::mem::take(&mut self.known);
        for (index, term) in all.iter().enumerate() {
            let is_bound = matches!(
                term.part,
                Part::Keyword(Keyword::To | Keyword::Between | Keyword::Before(_) | Keyword::Near)
            );
            let has_value = all
                .get(index + 1)
                .is_some_and(|next| matches!(next.part, Part::Value | Part::Noun(_)));
            if is_bound && !has_value && term.text.starts_with(char::is_alphabetic) {
                self.unknown.push(term.text);
            } else {
                self.known.push(*term);
            }
        }
    }
}

impl Term<'_> {
    fn is_numbers_or_marks(&self) -> bool {
        match self.part {
            Part::Value | Part::Dash | Part::Stray => true,
            Part::Keyword(Keyword::And | Keyword::Is | Keyword::As) => true,
            // Marks alone, as in <3, 4, 5>, make no range.
            Part::Keyword(Keyword::Before(_)) => !self.text.starts_with(char::is_alphabetic),
            _ => false,
        }
    }
}

impl From<Meaning> for Part {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Noun(noun) => Self::Noun(noun),
            Meaning::Keyword(keyword) => Self::Keyword(keyword),
        }
    }
}

/// The letters whose company shows that `a` and `x` are names.
#[derive(Clone, Copy)]
struct Letters {
    has_b_or_c: bool,
    has_y_or_z: bool,
}

impl Letters {
    fn among(tokens: &[Token]) -> Self {
        let has = |letters: [&str; 4]| tokens.iter().any(|token| letters.contains(&token.text));
        Self { has_b_or_c: has(["b", "c", "B", "C"]), has_y_or_z: has(["y", "z", "Y", "Z"]) }
    }
}

/// Whether the first token has a number or "is" after it.
fn is_valued(tokens: &[Token]) -> bool {
    tokens
        .get(1)
        .is_some_and(|next| next.kind == Kind::Number || next.text.eq_ignore_ascii_case("is"))
}

/// The entry of the vocabulary that takes the most of the words that start `tokens`.
fn longest_entry(tokens: &[Token]) -> (usize, Option<Part>) {
    let words = tokens.iter().take(LONGEST_ENTRY).take_while(|token| token.kind == Kind::Word);
    let words = Vec::from_iter(words.map(|token| token.text));
    let entry = |length: usize| Some((length, meaning(&words[..length].join(" "))?));
    match (1..=words.len()).rev().find_map(entry) {
        Some((length, meaning)) => (length, Some(meaning.into())),
        None => (1, None),
    }
}

/// The most of the first tokens that make a number or a calculation. A bracket around a list makes none.
fn calculation_length(tokens: &[Token]) -> Option<usize> {
    // For each open bracket, whether it is a function's.
    let (mut brackets, mut needs_operand, mut longest) = (Vec::new(), true, None);
    for (index, token) in tokens.iter().enumerate() {
        match (needs_operand, token.kind) {
            (true, Kind::Number) => needs_operand = false,
            (true, Kind::Function) | (false, Kind::Exponent) => {}
            (true, Kind::Open) if brackets.len() <= limits::CONDITION_DEPTH => {
                brackets.push(index > 0 && tokens[index - 1].kind == Kind::Function);
            }
            (false, Kind::Operator(_)) => needs_operand = true,
            (false, Kind::Comma) if brackets.last() == Some(&true) => needs_operand = true,
            (false, Kind::Close) if brackets.pop().is_some() => {}
            _ => break,
        }
        if !needs_operand && brackets.is_empty() {
            longest = Some(index + 1);
        }
    }
    longest
}
