//! What follows from a cell's constraints, as they narrow each other.
//!
//! Each side of x = y is taken alone, since there every subject but n and the angle is a polynomial.
//!
//! | rule | example | in |
//! |---|---|---|
//! | each term is bounded by the rest | l < t and t ≤ 10 give l ≤ 9 | [`terms`] |
//! | a quadratic form is near a multiple of z | x + y < 100 gives z < 100 | [`cones`] |
//! | one polynomial is always the larger | x ≤ 100 and x > y give y ≤ 99 | here |
//! | k divides a value that is not zero | z − 2x = 3 gives k ≤ 3 | here |
//! | a factor is no larger than its product | b² − a² = 7 gives a + b ≤ 7 | [`products`] |
//! | the positive terms outgrow the negative | area < 12·z gives k·t·l < 12 | [`ratios`] |
//!
//! The last two serve only [`Bounds::for_a_search`]. They never simplify the normal form, since what a
//! seed draws depends on that.
//!
//! **Invariant.** Every triple of the cell is within the bounds. They need not be the tightest.

mod cones;
mod known;
mod products;
mod ratios;
mod terms;

use num_bigint::{BigInt, BigUint};

use self::cones::Cones;
use self::known::Known;
use self::terms::Variables;
use super::cell::Cell;
use super::constraint::{Constraint, Subject};
use super::named::{NamedPolynomial, formulas};
use super::polynomial::Polynomial;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::side::Side;
use crate::math::span::Span;

/// Narrowing may go on by ever smaller steps. The useful ones come in the first few rounds.
const ROUNDS: usize = 6;

/// Further constraints would add little, and each is compared with all the others.
const MOST_CONSTRAINTS: usize = 12;

pub struct Bounds<'a> {
    cell: &'a Cell,
    /// The one or two sides that may hold a triple.
    halves: Vec<Half>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    OfTheNormalForm,
    All,
}

struct Half {
    side: Side,
    multiples: bool,
    known: Vec<Known>,
    variables: Variables,
    cones: Cones,
    z: Interval,
}

impl<'a> Bounds<'a> {
    /// The bounds, unless they show that the cell is empty.
    pub fn of(cell: &'a Cell, clock: &Clock) -> Result<Option<Self>> {
        Self::by(Rules::OfTheNormalForm, cell, clock)
    }

    /// The same by every rule.
    pub fn for_a_search(cell: &'a Cell, clock: &Clock) -> Result<Option<Self>> {
        Self::by(Rules::All, cell, clock)
    }

    fn by(rules: Rules, cell: &'a Cell, clock: &Clock) -> Result<Option<Self>> {
        let mut halves = Vec::new();
        for side in Side::within(cell.side()) {
            halves.extend(Half::of(cell, side, rules, clock)?);
        }
        Ok((!halves.is_empty()).then_some(Self { cell, halves }))
    }

    /// The side that holds all of the cell, if one does.
    pub fn side(&self) -> Option<Side> {
        match &self.halves[..] {
            [only] => Some(only.side),
            _ => None,
        }
    }

    /// Whether they leave only finitely many triples.
    pub fn are_finite(&self) -> bool {
        self.halves.iter().all(|half| half.z.high.is_some())
    }

    pub fn range(&self, subject: &Subject) -> Interval {
        let on_half = |half: &Half| match subject.polynomial(half.side, half.multiples) {
            Some(polynomial) => half.range(&polynomial),
            None => Interval::ALL,
        };
        self.halves.iter().map(on_half).reduce(|a, b| a.hull(&b)).unwrap_or(Interval::ALL)
    }

    /// Whether every triple of the cell is seen to meet a constraint.
    pub fn prove(&self, Constraint { subject, values }: &Constraint) -> bool {
        let own = self.cell.values_of(subject).unwrap_or(&IntegerSet::ALL).clone();
        let possible = own.and(&self.range(subject).into());
        values.holds(&subject.tidied(possible, self.cell.multiples))
    }

    /// The ranges that are of use to a search of a cell with polynomials, which it cannot follow.
    pub fn field_ranges(&self) -> Vec<(Field, Span)> {
        let fields = [Field::Z, Field::T, Field::L, Field::K];
        let fields = fields.into_iter().filter(|field| self.cell.multiples || *field != Field::K);
        let ranges = fields.map(|field| (field, self.range(&Subject::Field(field)).span()));
        let upper_bounds = self.cell.constraints().iter().filter_map(|constraint| {
            let Subject::Polynomial(polynomial) = &constraint.subject else { return None };
            bounded_field(polynomial, &constraint.values.hull().high?, self.cell.multiples)
        });
        let is_of_use = |(field, span): &(Field, Span)| {
            span.high.is_some() || span.low > field.at::<u64>(&1, &1).into()
        };
        ranges.chain(upper_bounds).chain(self.far_below_z()).filter(is_of_use).collect()
    }

    /// Bounds on the inradius and the legs' difference, where they say much more than z's does.
    fn far_below_z(&self) -> impl Iterator<Item = (Field, Span)> {
        let most = |field| self.range(&Subject::Field(field)).span().high;
        let inradius = if self.cell.multiples { Field::Inradius } else { Field::Major };
        let most_z = most(Field::Z);
        [inradius, Field::LegDifference].into_iter().filter_map(move |field| {
            let own = most(field).filter(|own| most_z.as_ref().is_none_or(|z| own * 8u32 < *z))?;
            Some((field, Span::up_to(own)))
        })
    }
}

/// The first field of which a positive polynomial holds a power, as x·z holds the area, and the
/// bound that it gets from the polynomial's.
fn bounded_field(polynomial: &Polynomial, high: &BigInt, multiples: bool) -> Option<(Field, Span)> {
    if !polynomial.is_positive() {
        return None;
    }
    for NamedPolynomial { field, factor, polynomial: formula } in formulas(multiples) {
        for exponent in 1..=polynomial.degree() / formula.degree() {
            let Some(share) = polynomial.multiple_of(&formula.power(exponent)?) else { continue };
            let most = (high * share.denom() / share.numer()).to_biguint().unwrap_or(BigUint::ZERO);
            return Some((*field, Span::up_to(most.nth_root(exponent) * factor.magnitude())));
        }
    }
    None
}

impl Half {
    fn of(cell: &Cell, side: Side, rules: Rules, clock: &Clock) -> Result<Option<Self>> {
        let multiples = cell.multiples;
        let difference = Constraint {
            subject: Subject::Field(Field::LegDifference),
            values: Interval::at_least(1).into(),
        };
        let mut constraints = Vec::new();
        for constraint in cell.constraints().iter().take(MOST_CONSTRAINTS).chain([&difference]) {
            let polynomial = constraint.subject.polynomial(side, multiples);
            constraints.extend(polynomial.map(|polynomial| (polynomial, &constraint.values)));
        }

        let constant_bits = |(polynomial, values): &(Polynomial, &IntegerSet)| {
            let coefficients = polynomial.terms().map(|(_, coefficient)| coefficient);
            coefficients.chain(values.edges()).map(BigInt::bits).max()
        };
        let longest = constraints.iter().filter_map(constant_bits).max().unwrap_or(0);
        let (mut known, mut variables) = (Vec::new(), Variables::new(longest));
        for (polynomial, values) in &constraints {
            variables.narrow_k_as_a_divisor(polynomial, values);
            known.push(Known { polynomial: polynomial.clone(), values: values.hull() });
        }
        if rules == Rules::All {
            for (polynomial, values) in constraints.iter().filter(|(own, _)| !own.is_positive()) {
                clock.check()?;
                known.extend(products::of_factors(polynomial, values, side));
            }
            for index in 0..known.len() {
                clock.check()?;
                known.extend(ratios::of_products(&known[index]));
            }
        }
        let Some(cones) = Cones::open_to(&known) else { return Ok(None) };
        let z_formula = Polynomial::of_field(Field::Z, multiples).unwrap_or_default();
        let mut z = Interval::at_least(5);
        for each in &known {
            z.narrow(&cones.z_given(each, multiples));
        }
        known.push(Known { polynomial: z_formula.clone(), values: z.clone() });
        known.extend(cones.edges());

        for _ in 0..ROUNDS {
            let before = variables.clone();
            for each in &known {
                clock.check()?;
                if variables.narrow(&each.polynomial, &each.values).is_none() {
                    return Ok(None);
                }
            }
            if variables == before {
                break;
            }
        }
        z.narrow(&variables.range(&z_formula));

        let half = Self { side, multiples, known, variables, cones, z };
        let is_met = |(polynomial, values): &(Polynomial, &IntegerSet)| {
            !values.and(&half.range(polynomial).into()).is_empty()
        };
        Ok((!half.z.is_empty() && constraints.iter().all(is_met)).then_some(half))
    }

    fn range(&self, polynomial: &Polynomial) -> Interval {
        let mut range = self.variables.range(polynomial);
        range.narrow(&self.cones.range(polynomial, &self.z, self.multiples));
        for Known { polynomial: other, values } in &self.known {
            range.narrow(&(values + &self.excess(polynomial, other)));
        }
        range
    }

    /// What is plain of one polynomial less another: that it is zero, or its sign.
    fn excess(&self, polynomial: &Polynomial, other: &Polynomial) -> Interval {
        let excess = polynomial.plus(&other.negated());
        let difference = Subject::Field(Field::LegDifference).polynomial(self.side, self.multiples);
        let is_positive =
            |excess: &Polynomial| excess.is_positive() || Some(excess) == difference.as_ref();
        if excess.is_zero() {
            Interval::only(0)
        } else if is_positive(&excess) {
            Interval::at_least(1)
        } else if is_positive(&excess.negated()) {
            Interval::at_most(-1)
        } else {
            Interval::ALL
        }
    }
}
