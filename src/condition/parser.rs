//! From tokens to a tree. What names no field or argument is worked out at once.
//!
//! ```text
//! any        = all {or all}
//! all        = negation {and negation}
//! negation   = not negation | comparison
//! comparison = sum ({relation sum} | [not] between sum and sum | [not] in list)
//! sum        = product {(+ | -) product}
//! product    = signed {(* | / | // | %) signed}
//! signed     = (+ | -) signed | atom [^ signed]
//! atom       = number | name | function list | "(" any ")"
//! ```
//!
//! This is written by hand, as most of it is the remedy for each mistake, which no parser
//! generator gives.

use super::exact::{self, Scope};
use super::names::{Call, Quantity};
use super::rounding::Rounding;
use super::tokens::{Place, Token, mistake, placed, tokens};
use super::tree::{Binary, Expr, Relation, Unary, Value};
use super::with_angle::{NOT_ARITHMETIC, NOT_EXACT, is_arithmetic};
use super::{angle, hints, some_side};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::wording::{counted, grouped, one_line, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Truth,
    Number,
}

/// What the text may name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Fields,
    Arguments(usize),
    Nothing,
}

pub fn parse(text: &str, names: Names, wanted: Wanted, clock: &Clock) -> Result<Expr> {
    if text.len() > limits::CONDITION_BYTES {
        return Err(too_long());
    }
    let tokens = tokens(text, clock)?;
    let mut parser = Parser {
        text,
        tokens,
        next: 0,
        names,
        clock,
        depth: 0,
        compared: 0,
        sides: Vec::new(),
        wanted,
        roundings: 0,
    };
    let whole = parser.any()?;
    match parser.peek() {
        Token::End if wanted == Wanted::Truth => parser.truth(whole),
        Token::End => match parser.sides.pop() {
            None => Ok(whole.expr),
            Some(Side { field, place }) => {
                Err(mistake(text, &place, &some_side::no_one_value(field, &text[place.clone()])))
            }
        },
        _ => Err(parser.unexpected("the end")),
    }
}

/// The tree that a name stands for.
pub fn meaning(quantity: Quantity) -> Expr {
    match quantity {
        Quantity::Field(field) => Expr::Field(field),
        Quantity::Defined(defined) => {
            parse(defined.text, Names::Fields, Wanted::Number, &Clock::default())
                .expect("a test parses every definition")
        }
    }
}

fn too_long() -> Error {
    let limit = grouped(limits::CONDITION_BYTES);
    ErrorKind::Limit.because(format!("the text is past the limit of {limit} bytes; shorten it"))
}

/// A tree, and what the parser knows of it.
struct Part {
    expr: Expr,
    is_truth: bool,
    place: Place,
}

/// What is compared.
enum Operand {
    Value(Part),
    Angle,
}

impl Operand {
    fn constant(&self) -> Option<&Value> {
        match self {
            Self::Value(Part { expr: Expr::Number(value), .. }) => Some(value),
            _ => None,
        }
    }
}

/// The name `leg` or `side`, where it stands.
#[derive(Clone)]
struct Side {
    field: Field,
    place: Place,
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, Place)>,
    next: usize,
    names: Names,
    clock: &'a Clock,
    depth: usize,
    /// The size of the parts compared so far. Chains within chains would double it each time.
    compared: usize,
    /// Those that are not yet within a part that is true or false.
    sides: Vec<Side>,
    wanted: Wanted,
    /// How many calls of `round` and `float` are open. Within one, the angle is a value.
    roundings: usize,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Result<Part>;

impl<'a> Parser<'a> {
    fn any(&mut self) -> Result<Part> {
        self.joined("or", Self::all, Expr::Any)
    }

    fn all(&mut self) -> Result<Part> {
        self.joined("and", Self::negation, Expr::All)
    }

    fn joined(&mut self, word: &str, rule: Rule<'a>, join: fn(Vec<Expr>) -> Expr) -> Result<Part> {
        let (start, first) = (self.start(), rule(self)?);
        if !self.is_at(word) {
            return Ok(first);
        }
        let mut parts = vec![self.truth(first)?];
        while self.take(word) {
            let part = rule(self)?;
            parts.push(self.truth(part)?);
        }
        self.finish(start, join(parts))
    }

    fn negation(&mut self) -> Result<Part> {
        let start = self.start();
        if !self.take("not") {
            return self.comparison();
        }
        let part = self.nested(Self::negation)?;
        let negated = Expr::Not(self.truth(part)?.into());
        self.finish(start, negated)
    }

    fn comparison(&mut self) -> Result<Part> {
        let earlier_sides = self.sides.len();
        let (start, mut left, mut links) = (self.start(), self.operand()?, Vec::new());
        let is_negated = self.take("not");
        let mut join: fn(Vec<Expr>) -> Expr = Expr::All;
        if self.take("between") {
            let low = self.operand()?;
            self.expect("and")?;
            let high = self.operand()?;
            links = self.between(start, &left, &low, &high)?;
        } else if self.take("in") {
            (links, join) = (self.membership(start, &left)?, Expr::Any);
        } else if is_negated {
            return Err(self.unexpected("in or between"));
        } else {
            while let Some(relation) = self.relation() {
                let right = self.operand()?;
                links.push(self.link(start, &left, relation, &right)?);
                left = right;
            }
            match left {
                _ if !links.is_empty() => {}
                Operand::Value(part) => return Ok(part),
                Operand::Angle if self.roundings > 0 => {
                    return Ok(Part {
                        expr: Expr::Angle,
                        is_truth: false,
                        place: start..self.end(),
                    });
                }
                Operand::Angle => {
                    return Err(mistake(self.text, &(start..self.end()), NOT_EXACT));
                }
            }
        }
        let links = links.into_iter().map(|link| Ok(self.finish(start, link)?.expr));
        let whole = join(links.collect::<Result<_>>()?);
        let whole = self.finish(start, whole)?;
        let whole = self.for_some_side(whole, earlier_sides)?;
        if is_negated { self.finish(start, Expr::Not(whole.expr.into())) } else { Ok(whole) }
    }

    /// A truth, with the meaning of any `leg` or `side` in it. So many `earlier` ones are outside it.
    fn for_some_side(&mut self, truth: Part, earlier: usize) -> Result<Part> {
        let Side { field, place } = match &self.sides.split_off(earlier)[..] {
            [] => return Ok(truth),
            [only] => only.clone(),
            [_, second, ..] => {
                return Err(mistake(self.text, &second.place, some_side::NAMED_TWICE));
            }
        };
        let expr = some_side::for_some(field, &truth.expr, &self.text[place])
            .map_err(|complaint| mistake(self.text, &truth.place, &complaint))?;
        self.count_copy(&expr)?;
        Ok(Part { expr, ..truth })
    }

    /// One side of a comparison. An angle that an operator follows is read as a value.
    fn operand(&mut self) -> Result<Operand> {
        let is_calculated = || matches!(&self.tokens[self.next + 1].0, Token::Word(next) if "+-*//%^".contains(next.as_str()));
        if self.names == Names::Fields && self.is_at(angle::NAME) && !is_calculated() {
            self.next += 1;
            return Ok(Operand::Angle);
        }
        self.sum().map(Operand::Value)
    }

    fn link(
        &mut self,
        start: usize,
        left: &Operand,
        relation: Relation,
        right: &Operand,
    ) -> Result<Expr> {
        let of_angle = match (left, right) {
            (Operand::Value(left), Operand::Value(right)) => {
                return Ok(Expr::compare(self.copy(left)?, relation, self.copy(right)?));
            }
            (Operand::Angle, Operand::Value(other)) => angle::compared(relation, &other.expr),
            (Operand::Value(other), Operand::Angle) => {
                angle::compared(relation.mirrored(), &other.expr)
            }
            (Operand::Angle, Operand::Angle) => Err(ErrorKind::Invalid.because(NOT_EXACT)),
        };
        of_angle.map_err(|error| placed(self.text, &(start..self.end()), &error))
    }

    fn between(
        &mut self,
        start: usize,
        subject: &Operand,
        low: &Operand,
        high: &Operand,
    ) -> Result<Vec<Expr>> {
        if let (Operand::Angle, Some(low), Some(high)) = (subject, low.constant(), high.constant())
        {
            let range = angle::between(Some(low), Some(high));
            return Ok(vec![
                range.map_err(|error| placed(self.text, &(start..self.end()), &error))?,
            ]);
        }
        Ok(vec![
            self.link(start, subject, Relation::AT_LEAST, low)?,
            self.link(start, subject, Relation::AT_MOST, high)?,
        ])
    }

    fn relation(&mut self) -> Option<Relation> {
        let operators = ["=", "!=", "<", "<=", ">", ">="];
        let operator = operators.into_iter().find(|operator| self.take(operator))?;
        let [less, equal, greater] = ['<', '=', '>'].map(|mark| operator.contains(mark));
        Some(if operator == "!=" {
            Relation::EQUAL.negated()
        } else {
            Relation { less, equal, greater }
        })
    }

    /// The conditions of which one puts the subject in the list that follows.
    fn membership(&mut self, start: usize, subject: &Operand) -> Result<Vec<Expr>> {
        let (items, mut numbers, mut others) = (self.list()?, Vec::new(), Vec::new());
        let Operand::Value(subject) = subject else {
            let equal = |item| angle::compared(Relation::EQUAL, item);
            let links: Result<_> = items.iter().map(equal).collect();
            return links.map_err(|error| placed(self.text, &(start..self.end()), &error));
        };
        for item in items {
            match item {
                Expr::Number(number) if number.is_integer() => numbers.push(number.into_raw().0),
                other => others.push(Expr::compare(self.copy(subject)?, Relation::EQUAL, other)),
            }
        }
        if !numbers.is_empty() {
            others.insert(0, Expr::among(subject.expr.clone(), numbers));
        }
        Ok(others)
    }

    fn sum(&mut self) -> Result<Part> {
        self.folded(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Part> {
        use Binary::*;
        let operators = [("*", Multiply), ("/", Divide), ("//", Quotient), ("%", Remainder)];
        self.folded(&operators, Self::signed)
    }

    fn folded(&mut self, operators: &[(&str, Binary)], rule: Rule<'a>) -> Result<Part> {
        let (start, first, mut rest) = (self.start(), rule(self)?, Vec::new());
        while let Some((_, operation)) = operators.iter().find(|(text, _)| self.take(text)) {
            rest.push((*operation, rule(self)?.expr));
        }
        if rest.is_empty() {
            Ok(first)
        } else {
            self.finish(start, Expr::Fold(first.expr.into(), rest))
        }
    }

    fn signed(&mut self) -> Result<Part> {
        let start = self.start();
        if self.take("+") {
            return self.nested(Self::signed);
        }
        if self.take("-") {
            let negated = Expr::Unary(Unary::Negate, self.nested(Self::signed)?.expr.into());
            return self.finish(start, negated);
        }
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?.expr;
        self.finish(start, Expr::Fold(base.expr.into(), vec![(Binary::Power, exponent)]))
    }

    fn atom(&mut self) -> Result<Part> {
        let (token, place) = self.tokens[self.next].clone();
        let expr = match (token, self.names) {
            (Token::Number(number), _) => Expr::Number(number),
            (Token::Argument(index), Names::Arguments(count)) if index < count => {
                Expr::Argument(index)
            }
            (Token::Argument(_), Names::Arguments(count)) => {
                let given = counted(count, "argument");
                return Err(self.wrong(&format!("the text is followed by {given}; add this one")));
            }
            (Token::Argument(_), _) => {
                return Err(self.wrong("there are no arguments here; write the number itself"));
            }
            (Token::Word(word), _) if word == "(" => {
                self.next += 1;
                let inner = self.nested(Self::any)?;
                self.expect(")")?;
                return Ok(Part { place: place.start..self.end(), ..inner });
            }
            (Token::Word(word), _) if is_name(&word) => {
                return match Call::named(&word) {
                    Some(call) => self.call(&word, call),
                    None => self.quantity(),
                };
            }
            _ => return Err(self.missing_value()),
        };
        self.next += 1;
        Ok(Part { expr, is_truth: false, place })
    }

    fn quantity(&mut self) -> Result<Part> {
        if self.names == Names::Fields && self.is_at(angle::NAME) {
            if self.roundings == 0 {
                return Err(self.wrong(NOT_EXACT));
            }
            let place = self.tokens[self.next].1.clone();
            self.next += 1;
            return Ok(Part { expr: Expr::Angle, is_truth: false, place });
        }
        // `short-leg` is one name. A subtraction would need spaces, as in `short - leg`.
        let start = self.start();
        let up_to =
            |tokens: usize| Some(&self.text[start..self.tokens.get(self.next + tokens - 1)?.1.end]);
        let named = |tokens| Some((tokens, Quantity::named(up_to(tokens)?)?));
        let found = named(3).or_else(|| named(1));
        let typed = self.typed(self.next);
        let is_called = self.tokens[self.next + 1].0 == Token::Word("(".into());
        let remedy = match (self.names, found) {
            (Names::Fields, Some((tokens, quantity))) => {
                self.next += tokens;
                let (expr, place) = (meaning(quantity), start..self.end());
                if let (Expr::Field(field), false) = (&expr, quantity.has_one_value()) {
                    self.sides.push(Side { field: *field, place: place.clone() });
                }
                return Ok(Part { expr, is_truth: false, place });
            }
            (Names::Nothing, Some(_)) => "give a number".to_owned(),
            (Names::Arguments(_), Some((_, quantity))) => {
                format!("write ?1, and pass {} after the text", quantity.name())
            }
            (_, None) => match hints::for_word(typed) {
                Some(hint) => hint,
                None if self.names == Names::Fields && !is_called => hints::all_names(),
                None => hints::all_functions(),
            },
        };
        Err(self.wrong(&format!("{} is unknown here; {remedy}", quoted(typed))))
    }

    fn call(&mut self, name: &str, call: Call) -> Result<Part> {
        let (start, earlier_sides) = (self.start(), self.sides.len());
        self.next += 1;
        let opened = usize::from(matches!(call, Call::Round | Call::Float));
        self.roundings += opened;
        let mut rest = self.list()?;
        self.roundings -= opened;
        let first = rest.remove(0).into();
        let complaint = match (call, rest.len()) {
            (Call::Float, 0) => return self.finish(start, Expr::Rounded(first, Rounding::Float)),
            (Call::Round, _) => match places(&rest) {
                Some(places) => {
                    return self.finish(start, Expr::Rounded(first, Rounding::Places(places)));
                }
                None => format!(
                    "round takes a value, and then perhaps a fixed number of decimal places up to {}, \
                     as in round(a/c) or round(a/c, 2)",
                    grouped(limits::DIGITS)
                ),
            },
            (Call::OfOne(unary), 0) => {
                let part = self.finish(start, Expr::Unary(unary, first))?;
                return if part.is_truth {
                    self.for_some_side(part, earlier_sides)
                } else {
                    Ok(part)
                };
            }
            (Call::OfTwo(binary), 1) | (Call::OfMany(binary), 1..) => {
                let rest = rest.into_iter().map(|part| (binary, part)).collect();
                return self.finish(start, Expr::Fold(first, rest));
            }
            (Call::OfOne(_) | Call::Float, _) => {
                format!("{name} takes one number, as in {name}(z)")
            }
            (Call::OfTwo(_), _) => format!("{name} takes two numbers, as in {name}(x, y)"),
            (Call::OfMany(_), _) => format!("{name} takes two or more, as in {name}(x, y)"),
        };
        Err(mistake(self.text, &(start..self.end()), &complaint))
    }

    /// One or more values in brackets.
    fn list(&mut self) -> Result<Vec<Expr>> {
        if !self.take("(") {
            return Err(self.wrong("a list in brackets is missing here, like (z) or (x, y)"));
        }
        let mut items = vec![self.nested(Self::any)?.expr];
        while self.take(",") {
            items.push(self.nested(Self::any)?.expr);
        }
        self.expect(")").map(|()| items)
    }

    fn nested(&mut self, rule: Rule<'a>) -> Result<Part> {
        if self.depth == limits::CONDITION_DEPTH {
            let cause =
                format!("this is nested past the limit of {} levels; simplify it", self.depth);
            let place = &self.tokens[self.next - 1].1;
            return Err(placed(self.text, place, &ErrorKind::Limit.because(cause)));
        }
        self.depth += 1;
        let part = rule(self);
        self.depth -= 1;
        part
    }

    /// The part that has been read from `start` on, as a number if it is constant.
    fn finish(&mut self, start: usize, mut expr: Expr) -> Result<Part> {
        let is_truth = expr.is_truth();
        let place = start..self.end();
        if self.roundings > 0 && !is_arithmetic(&expr) && expr.is_irrational() {
            return Err(mistake(self.text, &place, NOT_ARITHMETIC));
        }
        // A rounding stays where it tells how a number is to be shown.
        let is_shown = self.wanted == Wanted::Number && matches!(expr, Expr::Rounded(..));
        if !is_shown && expr.parts().iter().all(|part| matches!(part, Expr::Number(_))) {
            let value = exact::value(&expr, &Scope::default(), self.clock);
            expr = Expr::Number(value.map_err(|error| match error.remedy() {
                None => placed(self.text, &place, &error),
                Some(_) => error,
            })?);
        }
        if let Expr::All(parts) | Expr::Any(parts) = &mut expr
            && parts.len() == 1
        {
            expr = parts.remove(0);
        }
        Ok(Part { expr, is_truth, place })
    }

    fn truth(&self, part: Part) -> Result<Expr> {
        let complaint = "this is a number, not a condition; compare it, as in z = 65 or z % 5 != 0";
        let is_whole =
            *self.peek() == Token::End || ["and", "or", ")", ","].iter().any(|end| self.is_at(end));
        match (part.is_truth, is_whole) {
            (true, _) => Ok(part.expr),
            (false, true) => Err(mistake(self.text, &part.place, complaint)),
            (false, false) => Err(self.unexpected("a comparison")),
        }
    }

    fn copy(&mut self, part: &Part) -> Result<Expr> {
        self.count_copy(&part.expr).map(|()| part.expr.clone())
    }

    fn count_copy(&mut self, expr: &Expr) -> Result<()> {
        self.compared += expr.nodes().count();
        if self.compared > 2 * limits::CONDITION_BYTES { Err(too_long()) } else { Ok(()) }
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn start(&self) -> usize {
        self.tokens[self.next].1.start
    }

    fn end(&self) -> usize {
        self.tokens[self.next - 1].1.end
    }

    fn is_at(&self, word: &str) -> bool {
        matches!(self.peek(), Token::Word(next) if next == word)
    }

    fn take(&mut self, word: &str) -> bool {
        let is_there = self.is_at(word);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.take(word) { Ok(()) } else { Err(self.unexpected(&quoted(word))) }
    }

    /// The mistake of a token that follows a whole value, where `wanted` should.
    fn unexpected(&self, wanted: &str) -> Error {
        let words = self.tokens[self.next..].iter().take(4).map_while(|(token, _)| match token {
            Token::Word(word) => Some(word.as_str()),
            _ => None,
        });
        if let Some(hint) = hints::after_value(&self.subject(), &Vec::from_iter(words)) {
            return self.wrong(&hint);
        }
        self.wrong(&match self.peek() {
            Token::Word(word) if word == ")" && self.depth == 0 => {
                "no bracket is open here; take this one out".to_owned()
            }
            Token::Word(word) if word == "," => "a comma joins nothing here; write and".to_owned(),
            Token::End => format!("{wanted} is missing here; add it"),
            Token::Word(word) if word != "(" && !is_name(word) => {
                format!("{wanted} should come here; add it, or use brackets")
            }
            _ => "an operator or a word is missing before this, as in 2*x, or x < 9 and y < 9"
                .to_owned(),
        })
    }

    /// The last value as a hint may show it: itself if it is a single name or number, else x.
    fn subject(&self) -> String {
        let is_alone = match self.next.checked_sub(2).map(|index| &self.tokens[index].0) {
            None => true,
            Some(Token::Word(word)) => ["and", "or", "not", "("].contains(&word.as_str()),
            Some(_) => false,
        };
        if is_alone { one_line(self.typed(self.next - 1), 30) } else { "x".to_owned() }
    }

    fn missing_value(&self) -> Error {
        if let Some(before) = self.next.checked_sub(1)
            && let Some(hint) = hints::for_operators(self.typed(before), self.typed(self.next))
        {
            let place = self.tokens[before].1.start..self.tokens[self.next].1.end;
            return mistake(self.text, &place, &hint);
        }
        let example = if self.names == Names::Fields { "z <= 100" } else { "2^64 + 1" };
        self.wrong(&format!("a value is missing here, as in {example}"))
    }

    /// A token as it was typed.
    fn typed(&self, index: usize) -> &str {
        &self.text[self.tokens[index].1.clone()]
    }

    fn wrong(&self, complaint: &str) -> Error {
        mistake(self.text, &self.tokens[self.next].1, complaint)
    }
}

/// The decimal places that the further arguments of `round` ask for.
fn places(arguments: &[Expr]) -> Option<i32> {
    match arguments {
        [] => Some(0),
        [Expr::Number(places)] if places.is_integer() => {
            let places = i32::try_from(places.numer()).ok()?;
            (places.unsigned_abs() as usize <= limits::DIGITS).then_some(places)
        }
        _ => None,
    }
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !["and", "or", "not", "in", "between"].contains(&word)
}
