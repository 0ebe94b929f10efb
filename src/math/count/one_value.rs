//! How many triples have one value of a field, from its factors and without listing them.
//!
//! Each field is k·a·b with coprime a and b, as in [`inverse`](crate::math::inverse). A prime's
//! power goes to a or to b, and with multiples any part of it to k. So a triple is a choice of one
//! exponent of each prime in the ratio b/a, and the field says which ratios count.

use num_bigint::BigUint;

use super::ratios::{Choices, count_below};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::factor::{Factors, factor};
use crate::math::field::Field;
use crate::math::inverse::{Element, triples_with};
use crate::math::ranges::Ranges;
use crate::math::side::Side;

#[derive(Clone, Debug)]
pub struct OneValue {
    pub field: Field,
    pub value: BigUint,
    side: Option<Side>,
    /// Whether the value is that of any multiple.
    is_scaled: bool,
}

impl OneValue {
    /// The count, if the ranges are just one value that its factors can solve.
    pub fn new(Ranges { each, side, multiples }: &Ranges) -> Option<Self> {
        let [(field, span)] = &each[..] else { return None };
        let is_solved =
            span.is_single() && field.has_inverse() && (!multiples || field.degree() > 0);
        // Only a leg's factors tell which leg is the longer.
        let suits_side = side.is_none() || matches!(field, Field::X | Field::Y);
        let (field, value) = (*field, span.low.clone());
        (is_solved && suits_side).then_some(Self {
            field,
            value,
            side: *side,
            is_scaled: *multiples,
        })
    }

    pub fn count(&self, clock: &Clock) -> Result<BigUint> {
        let &Self { field, ref value, is_scaled, .. } = self;
        let elements = field.sides().iter().filter_map(|side| side.element());
        if field == Field::Area {
            return Ok(triples_with(elements, value, is_scaled, clock)?.len().into());
        }
        let elements: Vec<_> =
            elements.filter(|element| element.may_be(value, is_scaled)).collect();
        let factors = if elements.is_empty() { Vec::new() } else { factor(value, clock)? };
        let of_element =
            |element| self.count_choices(element, &choices(element, &factors, is_scaled), clock);
        elements.into_iter().map(of_element).sum()
    }

    fn count_choices(&self, element: Element, choices: &Choices, clock: &Clock) -> Result<BigUint> {
        let all: BigUint = choices.iter().map(|(_, exponents)| exponents.len()).product();
        let field = match self.side {
            Some(side) if side.resolve(Field::LongLeg) == self.field => Field::LongLeg,
            Some(_) => Field::ShortLeg,
            None => self.field,
        };
        Ok(match (field, element) {
            (_, Element::Inradius) => all,
            // a = t + l and b = 2t + l.
            (_, Element::Perimeter) => {
                let below_two = count_below(choices, 2.0, |b, a| *b < a * 2u8, clock)?;
                (below_two - count_below(choices, 1.0, |b, a| b <= a, clock)?).into()
            }
            // Either leg is the longer just if 1 < b/a < 1 + √2.
            (Field::ShortLeg | Field::LongLeg, _) => {
                let is_below = |b: &BigUint, a: &BigUint| b * b < a * a + a * b * 2u8;
                let short = &all - count_below(choices, 1.0 + 2f64.sqrt(), is_below, clock)?;
                if field == Field::ShortLeg { short } else { all / 2u8 - short }
            }
            // A ratio and its inverse are one triple, and the ratio 1 is none.
            _ => all / 2u8,
        })
    }
}

fn choices(element: Element, factors: &Factors, is_scaled: bool) -> Choices {
    let either_way = |most: i32| -> Vec<i32> {
        (-most..=most).filter(|exponent| is_scaled || exponent.abs() == most).collect()
    };
    let twos = factors.iter().find(|(prime, _)| !prime.bit(0)).map_or(0, |(_, e)| *e as i32);
    let mut of_two =
        either_way(twos - i32::from(matches!(element, Element::Y | Element::Perimeter)));
    of_two.retain(|exponent| match element {
        // One of t and t + l is even, and l and 2t + l are odd.
        Element::Y => *exponent != 0,
        Element::Inradius | Element::Perimeter => *exponent <= 0,
        _ => *exponent == 0,
    });
    let of_odd = |(prime, exponent): &(BigUint, u32)| {
        let mut exponents = either_way(*exponent as i32);
        exponents.retain(|exponent| *exponent == 0 || element.can_hold(prime));
        (prime.clone(), exponents)
    };
    let odd = factors.iter().filter(|(prime, _)| prime.bit(0)).map(of_odd);
    odd.chain([(2u8.into(), of_two)]).collect()
}
