//! A phrase that gives two sides or three. At most one triangle has them, so nothing is searched for:
//! the rest of the phrase is tried on that one.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::clause::{self, Clause, Number};
use super::phrase::Phrase;
use super::reading::{Asked, Paraphrase, Reading, Search, SearchOrder};
use super::sides::{Length, Shape};
use super::vocabulary::Measure;
use crate::clock::Clock;
use crate::condition::exact::{self, Scope};
use crate::condition::tree::{Expr, Value};
use crate::condition::{meaning, parse_condition};
use crate::error::{Error, ErrorKind, Result};
use crate::math::angle::rounded::{ShownAngle, shown_angle};
use crate::math::arithmetic::exact_sqrt;
use crate::math::field::Field;
use crate::math::rank::minor_of;
use crate::math::triple::Triple;
use crate::wording::brief;

/// The reading, unless the phrase leaves the triangle open.
pub fn read(phrase: &Phrase, clock: &Clock) -> Result<Option<Reading>> {
    let clauses = Vec::from_iter(phrase.clauses.iter().map(with_any_leg));
    let sides = Vec::from_iter(clauses.iter().filter_map(Side::of));
    let shape = match &sides[..] {
        [] | [_] => return Ok(None),
        [a, b] if a.measure == Measure::HYPOTENUSE && b.measure == a.measure => return Ok(None),
        [a, b] => with_two(a, b).map_err(|why| no_triple(&clauses, &why)),
        [a, b, c] => Shape::of_three([a, b, c].map(|side| side.length.clone())),
        _ => {
            let cause = format!("that is {} sides, and a triangle has three", sides.len());
            return Err(ErrorKind::Invalid.because(cause));
        }
    };
    let has_all_sides = sides.len() == 3;
    let mut reading: Reading = match shape {
        Ok(shape) => tried(shape, phrase, &clauses, has_all_sides, clock)?,
        Err(reason) => Asked::NoTriple(reason).into(),
    };
    // Three sides speak for themselves, and so do letters, as in a = 6 and c = 10, if they fit.
    let are_letters = phrase.clauses.iter().all(|clause| clause.noun.is_letter);
    let is_plain = has_all_sides || are_letters && matches!(reading.asked, Asked::Triple(_));
    if !is_plain {
        reading.paraphrase = Some(paraphrase(phrase, &clauses, &sides));
    }
    Ok(Some(reading))
}

/// Books use a, b, x and y for either leg, so `a=4 b=3` is no mistake.
fn with_any_leg(clause: &Clause) -> Clause {
    let mut clause = clause.clone();
    if clause.side().is_some() && clause.noun.is_letter && clause.noun.measure.is_a_leg() {
        clause.noun.measure = Measure::LEG;
    }
    clause
}

struct Side {
    measure: Measure,
    length: Length,
}

impl Side {
    fn of(clause: &Clause) -> Option<Self> {
        Some(Self { measure: clause.noun.measure, length: length(clause.side()?) })
    }
}

fn length(number: &Number) -> Length {
    let value = &number.value;
    Length::new_raw(value.numer().magnitude().clone(), value.denom().magnitude().clone())
}

/// The triangle with these two sides, or why it is no triple.
fn with_two(a: &Side, b: &Side) -> std::result::Result<Shape, String> {
    let (short, long) = if a.length <= b.length { (a, b) } else { (b, a) };
    if short.length.is_zero() {
        return Err("a side cannot be zero".into());
    }
    if short.measure == Measure::HYPOTENUSE
        || long.measure == Measure::HYPOTENUSE && short.length == long.length
    {
        return Err("the hypotenuse is longer than either leg".into());
    }
    let [low, high] = [short, long].map(|side| &side.length * &side.length);
    let mut thirds = Vec::new();
    if long.measure != Measure::HYPOTENUSE {
        thirds.push(("the hypotenuse", &high + &low));
    }
    if !long.measure.is_a_leg() && high > low {
        thirds.push(("the other leg", &high - &low));
    }
    for (_, square) in &thirds {
        if let (Some(over), Some(under)) = (exact_sqrt(square.numer()), exact_sqrt(square.denom()))
        {
            let lengths = [short.length.clone(), long.length.clone(), Length::new_raw(over, under)];
            return Shape::of_three(lengths).map_err(|error| error.to_string());
        }
    }
    let root = |square: &Length| match square.denom().is_one() {
        true => format!("√{}", brief(square.numer())),
        false => format!("√({}/{})", brief(square.numer()), brief(square.denom())),
    };
    Err(match &thirds[..] {
        [(name, square)] => format!("{name} would be {}", root(square)),
        _ => {
            let roots = thirds.iter().map(|(_, square)| root(square)).collect();
            format!("the third side would be {}", clause::in_a_list(roots, "or"))
        }
    })
}

fn no_triple(clauses: &[Clause], why: &str) -> Error {
    ErrorKind::NotATriple.because(format!("no triple has {}: {why}", clause::words(clauses)))
}

/// The triple, if all else that the phrase says is true of it. Three sides settle the matter in spite of
/// any letter, which may mean something else in the asker's book, and they may be asked about, as in
/// "is 6 8 10 primitive?". So there a notice tells what is untrue.
fn tried(
    shape: Shape,
    phrase: &Phrase,
    clauses: &[Clause],
    has_all_sides: bool,
    clock: &Clock,
) -> Result<Reading> {
    let (triple, mut notices) = (&shape.triple, Vec::new());
    // The answer shows the sides. Whatever else was asked about goes in a notice.
    let mut others = Vec::from_iter(phrase.wanted.iter().map(|noun| noun.measure));
    others.retain(|measure| !measure.is_a_side());
    others.extend(phrase.near_angle.as_ref().map(|_| Measure::Angle));
    if shape.scale.is_some() && (!others.is_empty() || clauses.iter().any(|it| it.side().is_none()))
    {
        let cause = "sides that are not whole give only the shape of a triple; give just the sides";
        return Err(ErrorKind::Invalid.because(cause));
    }
    for clause in clauses {
        if holds(clause, &shape, clock)? {
            continue;
        }
        let why = match clause.noun.measure.count() {
            1 if shape.scale.is_none() => fact(clause.noun.measure, triple, clock)?,
            _ => format!("{} does not have {}", shape.sides(), clause.words()),
        };
        if !(has_all_sides && clause.noun.is_letter) {
            return Ok(Asked::NoTriple(no_triple(clauses, &why)).into());
        }
        notices.push(format!("the sides alone were used, since {why}"));
    }
    if phrase.multiples == Some(false) && !triple.is_primitive() {
        let why = not_primitive(triple);
        if !has_all_sides {
            let cause = format!("no primitive triple has {}: {why}", clause::words(clauses));
            return Ok(Asked::NoTriple(ErrorKind::NotATriple.because(cause)).into());
        }
        notices.push(why);
    }
    for measure in others {
        notices.push(fact(measure, triple, clock)?);
    }
    Ok(Reading { notices, ..Asked::Triple(shape).into() })
}

pub fn not_primitive(triple: &Triple) -> String {
    format!("{triple} is not primitive, as its sides share the factor {}", brief(triple.k()))
}

fn holds(clause: &Clause, shape: &Shape, clock: &Clock) -> Result<bool> {
    match (clause.side(), clause.noun.measure.field()) {
        (Some(number), Some(field)) => {
            Ok(field.alternatives().iter().any(|&side| shape.length(side) == length(number)))
        }
        _ => {
            Ok(!value(&parse_condition(&clause.condition(), clock)?, &shape.triple, clock)?
                .is_zero())
        }
    }
}

/// Like "the area of (3, 4, 5) is 6".
fn fact(measure: Measure, triple: &Triple, clock: &Clock) -> Result<String> {
    let value = match measure {
        Measure::Quantity(quantity) => value(&meaning(quantity), triple, clock)?.to_string(),
        Measure::Angle => match shown_angle(triple, clock)? {
            ShownAngle::Float(degrees) => format!("about {degrees}°"),
            ShownAngle::Digits(degrees) => format!("about {degrees}°"),
        },
    };
    Ok(format!("the {} of {triple} is {value}", measure.words()))
}

fn value(expr: &Expr, Triple { t, l, k }: &Triple, clock: &Clock) -> Result<Value> {
    let needs_minor = expr.fields().any(|field| field == Field::Minor);
    let minor = if needs_minor { minor_of(t, l, clock)? } else { BigUint::ZERO };
    let row = [t.clone(), l.clone(), k.clone(), minor];
    exact::value(expr, &Scope { row: Some(&row), ..Scope::default() }, clock)
}

fn paraphrase(phrase: &Phrase, clauses: &[Clause], sides: &[Side]) -> Paraphrase {
    let multiples = phrase.multiples.unwrap_or(true);
    let are_whole = sides.iter().all(|side| side.length.is_integer());
    let subject = match (are_whole, multiples) {
        (false, _) => "the triple in the shape of a triangle",
        (true, true) => "the triple",
        (true, false) => "the primitive triple",
    };
    // In a condition, one leg could stand for both of two that are equal.
    let search = (are_whole && sides[0].length != sides[1].length).then(|| Search {
        condition: clause::condition(clauses),
        multiples,
        order: SearchOrder::Papers,
    });
    Paraphrase { words: format!("{subject} with {}", clause::words(clauses)), search }
}
