//! The functions. Each is exact, and gives NULL for a NULL.

use std::cell::RefCell;
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::Zero;
use rusqlite::types::ValueRef;

use super::value::{Answer, exactly, text_of};
use crate::clock::Clock;
use crate::condition::exact::{call, call_of_two, check_if_long, check_size};
use crate::condition::rounding::nearest_float;
use crate::condition::shown::{Shown, decimal};
use crate::condition::tree::{Value, fraction};
use crate::condition::{Calculation, functions, parse_condition};
use crate::error::{Error, ErrorKind, Result};
use crate::math::address::Address;
use crate::math::angle::rounded::{ShownAngle, shown_angle};
use crate::math::rank::minor_of;
use crate::math::triple::Triple;
use crate::query::plan::{Goal, Sources};
use crate::query::prepare;
use crate::query::request::Query;
use crate::query::run;

#[derive(Clone, Copy)]
pub struct Function {
    pub name: &'static str,
    /// How many arguments it may have. −1 is any number.
    pub arguments: &'static [i8],
    body: Body,
}

#[derive(Clone, Copy)]
enum Body {
    Own(fn(&[ValueRef], &Clock) -> Result<Answer>),
    OfOne(&'static functions::Function),
    OfTwo(&'static functions::FunctionOfTwo),
}

const OWN: [Function; 7] = [
    Function { name: "triple_address", arguments: &[3], body: Body::Own(triple_address) },
    Function { name: "triple_ordinal", arguments: &[3], body: Body::Own(triple_ordinal) },
    Function { name: "triple_path", arguments: &[3], body: Body::Own(triple_path) },
    Function { name: "triple_depth", arguments: &[3], body: Body::Own(triple_depth) },
    Function { name: "triple_angle", arguments: &[3], body: Body::Own(triple_angle) },
    Function { name: "triple_count", arguments: &[1, 2], body: Body::Own(triple_count) },
    Function { name: "exact", arguments: &[-1], body: Body::Own(exact) },
];

const FIRST_OF_ONE: usize = OWN.len() + functions::FUNCTIONS_OF_TWO.len();

/// SQL's own functions, and then those of a condition.
pub static FUNCTIONS: [Function; FIRST_OF_ONE + functions::FUNCTIONS.len()] = {
    let mut all = [OWN[0]; _];
    let mut index = 0;
    while index < all.len() {
        all[index] = if index < OWN.len() {
            OWN[index]
        } else if index < FIRST_OF_ONE {
            let shared = &functions::FUNCTIONS_OF_TWO[index - OWN.len()];
            Function { name: shared.name, arguments: &[2], body: Body::OfTwo(shared) }
        } else {
            let shared = &functions::FUNCTIONS[index - FIRST_OF_ONE];
            Function { name: shared.name, arguments: &[1], body: Body::OfOne(shared) }
        };
        index += 1;
    }
    all
};

/// The name of the one aggregate.
pub const SUM: &str = "exact_sum";

fn named(name: &str) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("{name}: "))
}

impl Function {
    pub fn call(&self, values: &[ValueRef], clock: &Clock) -> Result<Answer> {
        if values.contains(&ValueRef::Null) {
            return Ok(Answer::Null);
        }
        let argument = |index: usize| exactly(values[index]).map_err(named(self.name));
        match self.body {
            Body::Own(body) => body(values, clock).map_err(named(self.name)),
            Body::OfOne(function) => Ok((&call(function, &argument(0)?, clock)?).into()),
            Body::OfTwo(function) => {
                let (u, v) = (argument(0)?, argument(1)?);
                check_if_long(u.numer().bits().max(v.numer().bits()), clock)?;
                Ok((&call_of_two(function, &u, &v, clock)?).into())
            }
        }
    }
}

/// A sum so far, and how many numbers are in it.
#[derive(Default)]
pub struct Sum(Value, u64);

impl Sum {
    /// Adds a value, or takes back one that has left a window.
    pub fn add(&mut self, value: ValueRef, is_leaving: bool) -> Result<()> {
        if value != ValueRef::Null {
            let (sum, term) = (&self.0, exactly(value).map_err(named(SUM))?);
            let over = term.numer() * sum.denom() * if is_leaving { -1 } else { 1 };
            self.0 = fraction(sum.numer() * term.denom() + over, sum.denom() * term.denom());
            self.1 = if is_leaving { self.1 - 1 } else { self.1 + 1 };
        }
        check_size(&self.0).map_err(named(SUM))
    }

    pub fn answer(&self) -> Answer {
        if self.1 == 0 { Answer::Null } else { (&self.0).into() }
    }
}

fn natural(value: ValueRef) -> Result<Option<BigUint>> {
    Ok(Some(exactly(value)?).filter(Value::is_integer).and_then(|whole| whole.numer().to_biguint()))
}

/// Answers about a triple, or gives NULL if these are the sides of none.
fn about(sides: &[ValueRef], answer: impl FnOnce(Triple) -> Result<Answer>) -> Result<Answer> {
    let (a, b, c) = (natural(sides[0])?, natural(sides[1])?, natural(sides[2])?);
    let triple = || Triple::from_sides(a?, b?, c?).ok();
    triple().map_or(Ok(Answer::Null), answer)
}

fn address(triple: &Triple, clock: &Clock) -> Result<Address> {
    let minor = minor_of(&triple.t, &triple.l, clock)?;
    Ok(Address { major: triple.major(), minor })
}

fn triple_address(sides: &[ValueRef], clock: &Clock) -> Result<Answer> {
    about(sides, |triple| Ok(Answer::Text(address(&triple, clock)?.to_string())))
}

fn triple_ordinal(sides: &[ValueRef], clock: &Clock) -> Result<Answer> {
    about(sides, |triple| Ok(BigUint::from(address(&triple, clock)?.ordinal()?).into()))
}

fn triple_path(sides: &[ValueRef], _: &Clock) -> Result<Answer> {
    about(sides, |triple| Ok(Answer::Text(triple.tree_path().to_string())))
}

fn triple_depth(sides: &[ValueRef], _: &Clock) -> Result<Answer> {
    about(sides, |triple| Ok(triple.tree_path().depth().into()))
}

fn triple_angle(sides: &[ValueRef], clock: &Clock) -> Result<Answer> {
    about(sides, |triple| {
        Ok(match shown_angle(&triple, clock)? {
            ShownAngle::Float(angle) => Answer::Real(angle),
            ShownAngle::Digits(digits) => Answer::Text(digits),
        })
    })
}

fn triple_count(values: &[ValueRef], clock: &Clock) -> Result<Answer> {
    let multiples = values.get(1).map(|value| exactly(*value)).transpose()?;
    let query = Query::new()
        .multiples(multiples.is_some_and(|multiples| !multiples.is_zero()))
        .satisfying(parse_condition(&text_of(values[0])?, clock)?.into());
    let plan = prepare(&query, Goal::Count, Sources::FORMULAS, clock)?;
    Ok(run::count(&plan, Sources::FORMULAS, clock)?.into())
}

fn exact(values: &[ValueRef], clock: &Clock) -> Result<Answer> {
    /// A statement has a few texts, and calls each for every row.
    const TEXTS_KEPT: usize = 8;
    thread_local! {
        static PARSED: RefCell<Vec<(String, usize, Rc<Calculation>)>> = RefCell::default();
    }
    let missing =
        || ErrorKind::Invalid.because("give what to work out, as in exact('?1 % 84', area)");
    let (text, arguments) = values.split_first().ok_or_else(missing)?;
    let (text, count) = (text_of(*text)?, arguments.len());
    let kept = PARSED.with_borrow(|parsed| {
        parsed.iter().find(|kept| kept.0 == text && kept.1 == count).map(|kept| Rc::clone(&kept.2))
    });
    let calculation = match kept {
        Some(calculation) => calculation,
        None => {
            let calculation = Rc::new(Calculation::parse(&text, count, clock)?);
            PARSED.with_borrow_mut(|parsed| {
                parsed.truncate(TEXTS_KEPT - 1);
                parsed.insert(0, (text.into_owned(), count, Rc::clone(&calculation)));
            });
            calculation
        }
    };
    let arguments = arguments.iter().map(|value| exactly(*value)).collect::<Result<Vec<_>>>()?;
    let value = calculation.value(&arguments, clock)?;
    Ok(match calculation.shown {
        Shown::Whole | Shown::Fraction => (&value).into(),
        Shown::Decimal(places) => Answer::Digits(decimal(&value, places)),
        Shown::Float => Answer::Real(nearest_float(&value)?),
    })
}
