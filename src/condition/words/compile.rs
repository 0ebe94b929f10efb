//! From a tree to steps on whole numbers.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::step::Operand::{self, Constant};
use super::step::Step;
use crate::clock::Clock;
use crate::condition::functions::{Fractions, Gives};
use crate::condition::rounding::Rounding;
use crate::condition::tree::Binary::{self, *};
use crate::condition::tree::{Expr, Relation, Unary, Value};
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;

/// Each step has a column, so this many take 8 MB.
const MOST_STEPS: usize = 500;

const ONE: Operand = Constant(1);

/// A numerator, and a positive denominator.
type Fraction = (Operand, Operand);

pub fn steps(expr: &Expr, multiples: bool) -> Option<Vec<Step>> {
    let mut compiler = Compiler { steps: Vec::new(), multiples };
    let (truth, _) = compiler.fraction(expr)?;
    let last = compiler.column(truth)?;
    // An earlier step may be the truth. The later ones still have to show their faults.
    if last + 1 < compiler.steps.len() {
        compiler.steps.push(Step::Unary(Unary::Abs, last));
    }
    Some(compiler.steps)
}

/// Steps, and those of them that give a numerator and, unless it is 1, a denominator.
pub struct Number {
    pub steps: Vec<Step>,
    pub over: usize,
    pub under: Option<usize>,
}

pub fn number(expr: &Expr) -> Option<Number> {
    let mut compiler = Compiler { steps: Vec::new(), multiples: true };
    let (over, under) = compiler.fraction(expr)?;
    let over = compiler.column(over)?;
    let under = if under == ONE { None } else { Some(compiler.column(under)?) };
    Some(Number { steps: compiler.steps, over, under })
}

struct Compiler {
    steps: Vec<Step>,
    multiples: bool,
}

impl Compiler {
    fn fraction(&mut self, expr: &Expr) -> Option<Fraction> {
        let whole = match expr {
            Expr::Number(number) => {
                let [over, under] = [number.numer(), number.denom()].map(ToPrimitive::to_i128);
                return Some((Constant(over?), Constant(under?)));
            }
            Expr::Unary(unary, part) => return self.unary(*unary, part),
            Expr::Fold(first, rest) => return self.fold(first, rest),
            Expr::Rounded(part, Rounding::Places(places)) => return self.rounded(part, *places),
            Expr::Argument(_) | Expr::Angle | Expr::Rounded(_, Rounding::Float) => return None,
            Expr::Field(Field::K) => self.push(Step::Field(Field::K))?,
            Expr::Field(field) => {
                let mut value = self.push(Step::Field(*field))?;
                for _ in 0..if self.multiples { field.degree() } else { 0 } {
                    let k = self.push(Step::Field(Field::K))?;
                    value = self.times(value, k)?;
                }
                value
            }
            Expr::Compare(left, relation, right) => self.compare(left, *relation, right)?,
            Expr::Within(subject, set) => self.within(subject, set)?,
            Expr::AngleAbove(degrees) => self.angle_above(degrees)?,
            Expr::Not(part) => {
                let (truth, _) = self.fraction(part)?;
                self.binary(Subtract, ONE, truth)?
            }
            Expr::All(parts) | Expr::Any(parts) => {
                let (join, start) = if matches!(expr, Expr::All(_)) { (Min, 1) } else { (Max, 0) };
                parts.iter().try_fold(Constant(start), |so_far, part| {
                    let (truth, _) = self.fraction(part)?;
                    self.binary(join, truth, so_far)
                })?
            }
        };
        Some((whole, ONE))
    }

    fn compare(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Option<Operand> {
        // A test for a multiple needs no remainder.
        if let (Expr::Fold(first, rest), Expr::Number(zero)) = (left, right)
            && let Some(((Remainder, Expr::Number(divisor)), before)) = rest.split_last()
            && (zero.is_zero() && divisor.is_integer() && relation.less == relation.greater)
            && let Some(divisor @ 1..) = divisor.numer().to_i128()
            && let (dividend, ONE) = self.fold(first, before)?
        {
            let dividend = self.column(dividend)?;
            let is_multiple = self.push(Step::IsMultiple(dividend, divisor))?;
            return match relation.equal {
                true => Some(is_multiple),
                false => self.binary(Subtract, ONE, is_multiple),
            };
        }
        let (left, right) = (self.fraction(left)?, self.fraction(right)?);
        let (left, right, _) = self.over_one_denominator(left, right)?;
        let left = self.column(left)?;
        self.push(Step::Compare(left, relation, right))
    }

    /// The tangent of half the angle is a/(b + c). It is compared with a fraction on each side of the
    /// constant's, and a row between those two is left to the exact evaluation.
    fn angle_above(&mut self, degrees: &Degrees) -> Option<Operand> {
        const BITS: u64 = 26;
        let [short, long, z] =
            [Field::ShortLeg, Field::LongLeg, Field::Z].map(|side| self.push(Step::Field(side)));
        let scaled = self.times(short?, Constant(1 << BITS))?;
        let (scaled, under) = (self.column(scaled)?, self.binary(Add, long?, z?)?);
        let mut passed = Constant(-1);
        for bound in degrees.half_tangent(BITS, &Clock::default()).ok()? {
            let bound = self.times(under, Constant(bound.to_i128()?))?;
            let is_past = self.push(Step::Compare(scaled, Relation::AT_LEAST, bound))?;
            passed = self.binary(Add, is_past, passed)?;
        }
        let passed = self.column(passed)?;
        let sign = self.push(Step::Sign(passed))?;
        let sign = self.column(sign)?;
        self.push(Step::Compare(sign, Relation::AT_LEAST, ONE))
    }

    fn within(&mut self, subject: &Expr, set: &IntegerSet) -> Option<Operand> {
        let subject = self.fraction(subject)?;
        let floor = self.floor(subject)?;
        // No value on words comes near these ends.
        let clamped = |edge: &BigInt| {
            edge.to_i128().unwrap_or(if edge.is_negative() { i128::MIN } else { i128::MAX })
        };
        let edges = set.edges().iter().map(clamped).collect();
        let is_within = self.push(Step::Within(floor, set.holds_first(), edges))?;
        let is_whole = self.is_whole(subject)?;
        self.times(is_within, is_whole)
    }

    fn unary(&mut self, unary: Unary, part: &Expr) -> Option<Fraction> {
        let argument = self.fraction(part)?;
        let Unary::Call(function) = unary else {
            let over = self.column(argument.0)?;
            return Some((self.push(Step::Unary(unary, over))?, argument.1));
        };
        let floor = self.floor(argument)?;
        let value = self.push(Step::Unary(unary, floor))?;
        let factor = match function.gives {
            Gives::Truth => self.is_whole(argument)?,
            Gives::Number { fractions: Fractions::RoundedDown, .. } => ONE,
            Gives::Number { fractions: Fractions::Refused, .. } => match self.is_whole(argument)? {
                // The sign of zero is a fault.
                Operand::Step(is_whole) => self.push(Step::Sign(is_whole))?,
                always => always,
            },
        };
        Some((self.times(value, factor)?, ONE))
    }

    /// The integer nearest to a/b has the sign of a, and the size ⌊(2|a| + b) / 2b⌋.
    fn rounded(&mut self, part: &Expr, places: i32) -> Option<Fraction> {
        let power = Constant(10i128.checked_pow(places.unsigned_abs())?);
        let unit = if places < 0 { (power, ONE) } else { (ONE, power) };
        let value = self.fraction(part)?;
        let (over, under) = self.combine(Divide, value, unit)?;
        let at_most_one = self.binary(Min, over, ONE)?;
        let sign = self.binary(Max, at_most_one, Constant(-1))?;
        let size = self.times(over, sign)?;
        let (twice_size, twice_under) =
            (self.times(size, Constant(2))?, self.times(under, Constant(2))?);
        let raised = self.binary(Add, twice_size, under)?;
        let nearest = self.binary(Quotient, raised, twice_under)?;
        let units = self.times(nearest, sign)?;
        self.combine(Multiply, (units, ONE), unit)
    }

    /// The index of a step that gives the fraction rounded down.
    fn floor(&mut self, (over, under): Fraction) -> Option<usize> {
        let floor = self.binary(Quotient, over, under)?;
        self.column(floor)
    }

    fn is_whole(&mut self, (over, under): Fraction) -> Option<Operand> {
        if under == ONE {
            return Some(ONE);
        }
        let remainder = self.binary(Remainder, over, under)?;
        let remainder = self.column(remainder)?;
        self.push(Step::Compare(remainder, Relation::EQUAL, Constant(0)))
    }

    fn fold(&mut self, first: &Expr, rest: &[(Binary, Expr)]) -> Option<Fraction> {
        rest.iter().try_fold(self.fraction(first)?, |left, (binary, right)| match (binary, right) {
            (Power, Expr::Number(exponent)) => self.power(left, exponent),
            _ => {
                let right = self.fraction(right)?;
                self.combine(*binary, left, right)
            }
        })
    }

    fn combine(&mut self, binary: Binary, left: Fraction, right: Fraction) -> Option<Fraction> {
        match (binary, right) {
            (Power, _) | (Divide | Quotient | Remainder, (Constant(0), _)) => None,
            (Call(_), _) if (left.1, right.1) != (ONE, ONE) => None,
            (Call(function), _) => {
                let step = Step::Call(function, self.column(left.0)?, self.column(right.0)?);
                Some((self.push(step)?, ONE))
            }
            (Multiply, _) => Some((self.times(left.0, right.0)?, self.times(left.1, right.1)?)),
            (Divide, (over, under)) => {
                let sign = match over {
                    Constant(over) => Constant(over.signum()),
                    Operand::Step(over) => self.push(Step::Sign(over))?,
                };
                let inverse = (self.times(under, sign)?, self.times(over, sign)?);
                self.combine(Multiply, left, inverse)
            }
            _ => {
                let (left, right, under) = self.over_one_denominator(left, right)?;
                let under = if binary == Quotient { ONE } else { under };
                Some((self.binary(binary, left, right)?, under))
            }
        }
    }

    fn power(&mut self, base: Fraction, exponent: &Value) -> Option<Fraction> {
        let exponent = exponent.numer().to_i8().filter(|_| exponent.is_integer())?;
        let raised = (0..exponent.unsigned_abs())
            .try_fold((ONE, ONE), |power, _| self.combine(Multiply, power, base))?;
        if exponent < 0 { self.combine(Divide, (ONE, ONE), raised) } else { Some(raised) }
    }

    /// Both numerators, and their denominator.
    fn over_one_denominator(
        &mut self,
        (a, b): Fraction,
        (c, d): Fraction,
    ) -> Option<(Operand, Operand, Operand)> {
        if b == d {
            return Some((a, c, b));
        }
        Some((self.times(a, d)?, self.times(c, b)?, self.times(b, d)?))
    }

    fn times(&mut self, a: Operand, b: Operand) -> Option<Operand> {
        match (a, b) {
            (Constant(a), Constant(b)) => a.checked_mul(b).map(Constant),
            (ONE, other) | (other, ONE) => Some(other),
            (Constant(_), _) => self.binary(Multiply, b, a),
            _ => self.binary(Multiply, a, b),
        }
    }

    fn binary(&mut self, binary: Binary, a: Operand, b: Operand) -> Option<Operand> {
        if (binary, b) == (Quotient, ONE) {
            return Some(a);
        }
        let a = self.column(a)?;
        self.push(Step::Binary(binary, a, b))
    }

    /// The index of a step that gives the operand.
    fn column(&mut self, operand: Operand) -> Option<usize> {
        match operand {
            Operand::Step(index) => Some(index),
            Constant(constant) => {
                let step = self.push(Step::Constant(constant))?;
                self.column(step)
            }
        }
    }

    /// Adds a step, unless an earlier one is the same.
    fn push(&mut self, step: Step) -> Option<Operand> {
        let index = self.steps.iter().position(|known| *known == step).unwrap_or_else(|| {
            self.steps.push(step);
            self.steps.len() - 1
        });
        (index < MOST_STEPS).then_some(Operand::Step(index))
    }
}
