//! A tree as a straight program on whole numbers, each step of which runs over a block of rows.
//!
//! The largest t, l, k and n of a block bound every step. So it is known beforehand whether 64 bits
//! hold them all, or 128, or neither. A fraction is a pair of steps, and is never reduced.

mod compile;
mod run;
mod step;
pub mod word;

pub use self::step::{LANES, Rows};
use self::step::{Operand, Step};
use super::tree::{Binary, Expr, Unary};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;

/// The last step gives the truth.
#[derive(Clone, Debug)]
pub struct Program(Vec<Step>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Single,
    Double,
}

/// The columns that the steps write, kept from block to block.
#[derive(Default)]
pub struct Scratch {
    single: Vec<[i64; LANES]>,
    double: Vec<[i128; LANES]>,
    sizes: Vec<f64>,
}

impl Program {
    /// The program, unless a constant is too large or an exponent varies.
    pub fn new(expr: &Expr, multiples: bool) -> Option<Self> {
        compile::steps(expr, multiples).map(Self)
    }

    /// The narrowest words that hold every step. The bounds are floats, and the spare bit is far
    /// more than their rounding can lose.
    pub fn width(&self, [t, l, k, minor]: [u64; 4], scratch: &mut Scratch) -> Option<Width> {
        let (sizes, mut largest) = (&mut scratch.sizes, 0f64);
        sizes.clear();
        for step in &self.0 {
            // The size of the step's constant or second operand.
            let b = match step {
                Step::Binary(.., Operand::Step(b)) => sizes[*b],
                Step::Binary(.., Operand::Constant(b))
                | Step::Compare(.., Operand::Constant(b))
                | Step::IsMultiple(_, b)
                | Step::Constant(b) => b.unsigned_abs() as f64,
                _ => 0.0,
            };
            // Every kind of step is named, so that a new one cannot go without its bound.
            let size = match step {
                Step::Constant(_) | Step::Binary(Binary::Remainder, ..) => b,
                Step::Field(Field::K) => k as f64,
                Step::Field(Field::Minor) => minor as f64,
                Step::Field(field) => {
                    field.formula().bound().at::<u128>(&t.into(), &l.into()).rough()
                }
                Step::Unary(Unary::Negate | Unary::Abs, a)
                | Step::Binary(Binary::Quotient, a, _) => sizes[*a],
                Step::Unary(Unary::Call(function), a) => function.bound(sizes[*a]),
                Step::Binary(Binary::Add | Binary::Subtract, a, _) => sizes[*a] + b,
                Step::Binary(Binary::Multiply, a, _) => sizes[*a] * b,
                Step::Binary(Binary::Min | Binary::Max, a, _) => sizes[*a].max(b),
                Step::Call(function, a, b) => (function.bound)(sizes[*a], sizes[*b]),
                Step::Binary(Binary::Divide | Binary::Power | Binary::Call(_), ..) => f64::INFINITY,
                Step::Sign(_) | Step::Compare(..) | Step::IsMultiple(..) | Step::Within(..) => 1.0,
            };
            largest = largest.max(size).max(b);
            sizes.push(size);
        }
        let widths = [(Width::Single, 62f64), (Width::Double, 126f64)];
        widths.into_iter().find(|(_, bits)| largest < bits.exp2()).map(|(width, _)| width)
    }

    /// About the nanoseconds for one row.
    pub fn cost(&self, width: Width) -> f64 {
        let cost = |step: &Step| match step {
            Step::Unary(Unary::Call(function), _) => function.word_cost,
            Step::Call(function, ..) => function.word_cost,
            Step::Within(.., edges) if edges.len() > run::FEW_EDGES => 8.0,
            Step::Binary(Binary::Quotient | Binary::Remainder, ..) => 2.0,
            _ => 0.3,
        };
        self.0.iter().map(cost).sum::<f64>() * if width == Width::Single { 1.0 } else { 4.0 }
    }

    /// Keeps the rows of `alive` that pass. One that meets a fault, like a division by zero, is
    /// put to `judge` instead.
    pub fn keep(
        &self,
        width: Width,
        rows: &Rows,
        alive: &mut Vec<u16>,
        scratch: &mut Scratch,
        judge: &mut dyn FnMut(u16) -> Result<bool>,
    ) -> Result<()> {
        let last = self.0.len() - 1;
        match width {
            Width::Single => {
                let faults = run::on_single_words(&self.0, &mut scratch.single, rows, alive);
                run::keep(&mut scratch.single[last], faults, alive, judge)
            }
            Width::Double => {
                let faults = run::calculate(&self.0, &mut scratch.double, rows, alive);
                run::keep(&mut scratch.double[last], faults, alive, judge)
            }
        }
    }
}

/// A program for a number, with the steps that give its numerator and its denominator.
#[derive(Clone, Debug)]
pub struct NumberProgram {
    program: Program,
    over: usize,
    /// `None` if the number is whole.
    under: Option<usize>,
}

/// The values of some rows. A denominator is positive, and is not in lowest terms.
pub struct Fractions<'a, W> {
    pub over: &'a [W],
    pub under: Option<&'a [W]>,
    /// In ascending order, the rows that met a fault, whose values here mean nothing.
    pub faults: Vec<usize>,
}

pub enum Values<'a> {
    Single(Fractions<'a, i64>),
    Double(Fractions<'a, i128>),
}

impl NumberProgram {
    /// The program, unless a constant is too large or an exponent varies.
    pub fn new(expr: &Expr) -> Option<Self> {
        let compile::Number { steps, over, under } = compile::number(expr)?;
        Some(Self { program: Program(steps), over, under })
    }

    /// The values of the lanes in `alive`, unless no words would hold them.
    pub fn values<'a>(
        &self,
        rows: &Rows,
        alive: &[u16],
        scratch: &'a mut Scratch,
    ) -> Option<Values<'a>> {
        let steps = &self.program.0;
        Some(match self.program.width(rows.largest, scratch)? {
            Width::Single => {
                let faults = run::on_single_words(steps, &mut scratch.single, rows, alive);
                Values::Single(self.results(&scratch.single, alive.len(), faults))
            }
            Width::Double => {
                let faults = run::calculate(steps, &mut scratch.double, rows, alive);
                Values::Double(self.results(&scratch.double, alive.len(), faults))
            }
        })
    }

    fn results<'a, W>(
        &self,
        columns: &'a [[W; LANES]],
        count: usize,
        faults: Vec<usize>,
    ) -> Fractions<'a, W> {
        let column = |step: usize| &columns[step][..count];
        Fractions { over: column(self.over), under: self.under.map(column), faults }
    }
}
