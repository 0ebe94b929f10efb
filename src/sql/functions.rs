//! The scalar functions. Each is exact, and gives NULL for a NULL.

use num_bigint::{BigInt, BigUint};
use rusqlite::types::ValueRef;

use super::value::{Answer, Number, inexact};
use crate::error::{ErrorKind, Result};
use crate::math::address::Address;
use crate::math::arithmetic::{self, exact_sqrt};
use crate::math::factor::Factoriser;
use crate::math::rank::minor_of;
use crate::math::triple::Triple;
use crate::wording::quoted;

/// The arguments of a call. One that is a fraction is `None`.
type Wholes = [Option<BigInt>];

pub struct Function {
    pub name: &'static str,
    pub arguments: u8,
    body: fn(&Wholes, &mut Factoriser) -> Result<Answer>,
}

pub static FUNCTIONS: [Function; 5] = [
    Function { name: "triple_address", arguments: 3, body: triple_address },
    Function { name: "triple_ordinal", arguments: 3, body: triple_ordinal },
    Function { name: "is_prime", arguments: 1, body: is_prime },
    Function { name: "is_square", arguments: 1, body: is_square },
    Function { name: "gcd", arguments: 2, body: gcd },
];

impl Function {
    pub fn call(&self, values: &[ValueRef], factoriser: &mut Factoriser) -> Result<Answer> {
        if values.contains(&ValueRef::Null) {
            return Ok(Answer::Null);
        }
        let wholes = values.iter().map(|value| whole(*value)).collect::<Result<Vec<_>>>();
        let answer = wholes.and_then(|wholes| (self.body)(&wholes, factoriser));
        answer.map_err(|error| error.within(format_args!("{}: ", self.name)))
    }
}

fn whole(value: ValueRef) -> Result<Option<BigInt>> {
    match Number::of(value)? {
        Number::Whole(whole) => Ok(Some(whole)),
        Number::After(_) | Number::Null => Ok(None),
        Number::Rounded(real) => Err(inexact(real)),
        Number::Other => {
            let shown = value.as_str().map_or("a blob".to_owned(), quoted);
            let cause = format!("{shown} is not a number; give an integer, or its digits as text");
            Err(ErrorKind::Invalid.because(cause))
        }
    }
}

fn natural(whole: &Option<BigInt>) -> Option<BigUint> {
    whole.as_ref()?.to_biguint()
}

/// The address of the primitive, if these are the sides of a triple.
fn address(sides: &Wholes, factoriser: &mut Factoriser) -> Result<Option<Address>> {
    let side = |index: usize| natural(&sides[index]);
    let triple = || Triple::from_sides(side(0)?, side(1)?, side(2)?).ok();
    let Some(triple) = triple() else { return Ok(None) };
    Ok(Some(Address { major: triple.major(), minor: minor_of(&triple.t, &triple.l, factoriser)? }))
}

fn triple_address(sides: &Wholes, factoriser: &mut Factoriser) -> Result<Answer> {
    Ok(address(sides, factoriser)?.map_or(Answer::Null, |at| Answer::Text(at.to_string())))
}

fn triple_ordinal(sides: &Wholes, factoriser: &mut Factoriser) -> Result<Answer> {
    let ordinal = address(sides, factoriser)?.map(|address| address.ordinal()).transpose()?;
    Ok(ordinal.map_or(Answer::Null, |ordinal| BigUint::from(ordinal).into()))
}

fn is_prime(n: &Wholes, factoriser: &mut Factoriser) -> Result<Answer> {
    Ok(natural(&n[0]).map_or(Ok(false), |n| factoriser.is_prime(&n))?.into())
}

fn is_square(n: &Wholes, _: &mut Factoriser) -> Result<Answer> {
    Ok(natural(&n[0]).is_some_and(|n| exact_sqrt(&n).is_some()).into())
}

fn gcd(pair: &Wholes, _: &mut Factoriser) -> Result<Answer> {
    match pair {
        [Some(a), Some(b)] => Ok(arithmetic::gcd(a.magnitude(), b.magnitude()).into()),
        _ => Err(ErrorKind::Invalid.because("one number is a fraction; give two integers")),
    }
}
