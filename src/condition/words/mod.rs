//! A tree as a straight program on whole numbers, each step of which runs over a block of rows.
//!
//! The largest t, l, k and n of a block bound every step. So it is known beforehand whether 64 bits
//! hold them all, or 128, or neither. A fraction is a pair of steps, and is never reduced.

mod compile;
mod word;

use std::cmp::Ordering::*;

use self::word::Word;
use super::tree::{Binary, Expr, Relation, Unary};
use crate::math::field::Field;
use crate::math::int::Int;

/// Rows in a block. A few columns of them stay in a core's first cache.
pub const LANES: usize = 1024;

/// The t, l, k and n of some rows, and a bound on each.
pub struct Rows {
    pub columns: Box<[[u64; LANES]; 4]>,
    pub largest: [u64; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operand {
    /// The result of the step of this index.
    Step(usize),
    Constant(i128),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Step {
    Constant(i128),
    /// A field of the primitive, or k.
    Field(Field),
    Unary(Unary, usize),
    /// 1 or −1. A zero is left to the exact evaluation, like any other fault.
    Sign(usize),
    /// Neither an exact division nor a power.
    Binary(Binary, usize, Operand),
    Compare(usize, Relation, Operand),
    /// Whether a positive constant divides it.
    IsMultiple(usize, i128),
    Among(usize, Vec<i128>),
}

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
    single: Vec<Vec<i64>>,
    double: Vec<Vec<i128>>,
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
            let size = match step {
                Step::Constant(_) | Step::Binary(Binary::Remainder, ..) => b,
                Step::Field(Field::K) => k as f64,
                Step::Field(Field::Minor) => minor as f64,
                Step::Field(Field::ShortLeg | Field::LegDifference) => {
                    Field::Z.at::<u128>(&t.into(), &l.into()).rough()
                }
                Step::Field(field) => field.at::<u128>(&t.into(), &l.into()).rough(),
                Step::Unary(Unary::Negate | Unary::Abs, a)
                | Step::Binary(Binary::Quotient, a, _) => sizes[*a],
                Step::Unary(Unary::Isqrt, a) => sizes[*a].sqrt(),
                Step::Binary(Binary::Add | Binary::Subtract, a, _) => sizes[*a] + b,
                Step::Binary(Binary::Multiply, a, _) => sizes[*a] * b,
                Step::Binary(_, a, _) => sizes[*a].max(b),
                _ => 1.0,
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
            Step::Unary(Unary::IsPrime, _) => 50.0,
            Step::Binary(Binary::Gcd, ..) => 40.0,
            Step::Among(..) => 8.0,
            Step::Unary(Unary::Isqrt | Unary::IsSquare, _) => 2.5,
            Step::Binary(Binary::Quotient | Binary::Remainder, ..) => 2.0,
            _ => 0.6,
        };
        self.0.iter().map(cost).sum::<f64>() * if width == Width::Single { 1.0 } else { 4.0 }
    }

    /// Keeps the rows of `alive` that pass. One that meets a fault, like a division by zero, is
    /// put to `judge` instead.
    pub fn keep<E>(
        &self,
        width: Width,
        rows: &Rows,
        alive: &mut Vec<u16>,
        scratch: &mut Scratch,
        judge: impl FnMut(u16) -> Result<bool, E>,
    ) -> Result<(), E> {
        match width {
            Width::Single => self.keep_on(&mut scratch.single, rows, alive, judge),
            Width::Double => self.keep_on(&mut scratch.double, rows, alive, judge),
        }
    }

    fn keep_on<W: Word, E>(
        &self,
        columns: &mut Vec<Vec<W>>,
        rows: &Rows,
        alive: &mut Vec<u16>,
        mut judge: impl FnMut(u16) -> Result<bool, E>,
    ) -> Result<(), E> {
        columns.resize(columns.len().max(self.0.len()), Vec::new());
        let mut faults = Vec::new();
        for (index, step) in self.0.iter().enumerate() {
            let (earlier, later) = columns.split_at_mut(index);
            later[0].clear();
            run(step, earlier, &mut later[0], rows, alive, &mut faults);
        }
        let truths = &mut columns[self.0.len() - 1];
        faults.sort_unstable();
        faults.dedup();
        for place in faults {
            truths[place] = W::truth(judge(alive[place])?);
        }
        // Each row is written, and kept by moving on, so that no branch depends on the data.
        let (mut passing, mut kept) = ([0; LANES], 0);
        for (lane, truth) in alive.iter().zip(truths) {
            passing[kept % LANES] = *lane;
            kept += usize::from(!truth.is_zero());
        }
        alive[..kept].copy_from_slice(&passing[..kept]);
        alive.truncate(kept);
        Ok(())
    }
}

/// One step for all the rows alive. The places where it has no value go to `faults`.
#[inline(never)]
fn run<W: Word>(
    step: &Step,
    earlier: &[Vec<W>],
    out: &mut Vec<W>,
    rows: &Rows,
    alive: &[u16],
    faults: &mut Vec<usize>,
) {
    macro_rules! each {
        ($a:expr, $work:expr) => {
            out.extend(earlier[*$a].iter().copied().map($work))
        };
        ($a:expr, $b:expr, $work:expr) => {
            match *$b {
                Operand::Step(b) => {
                    out.extend(earlier[*$a].iter().zip(&earlier[b]).map(|(&a, &b)| $work(a, b)))
                }
                Operand::Constant(b) => each!($a, |a| $work(a, W::narrowed(b))),
            }
        };
    }
    let mut note_faults = |column: usize, is_fault: fn(&W) -> bool| {
        faults.extend((0..alive.len()).filter(|&place| is_fault(&earlier[column][place])));
    };
    match step {
        Step::Constant(constant) => out.resize(alive.len(), W::narrowed(*constant)),
        Step::Field(field) => fill(*field, out, rows, alive),
        Step::Unary(Unary::Negate, a) => each!(a, W::neg),
        Step::Unary(Unary::Abs, a) => each!(a, |a| a.abs()),
        Step::Unary(Unary::Isqrt, a) => {
            note_faults(*a, W::is_negative);
            each!(a, |a| a.abs().root())
        }
        Step::Unary(Unary::IsSquare, a) => each!(a, |a| W::truth(a.is_square())),
        Step::Unary(Unary::IsPrime, a) => each!(a, |a| W::truth(a.is_prime())),
        Step::Sign(a) => {
            note_faults(*a, W::is_zero);
            each!(a, |a| a.signum())
        }
        Step::Binary(Binary::Add, a, b) => each!(a, b, W::add),
        Step::Binary(Binary::Subtract, a, b) => each!(a, b, W::sub),
        Step::Binary(Binary::Multiply, a, b) => each!(a, b, W::mul),
        Step::Binary(Binary::Min, a, b) => each!(a, b, W::min),
        Step::Binary(Binary::Max, a, b) => each!(a, b, W::max),
        Step::Binary(Binary::Gcd, a, b) => each!(a, b, W::common_divisor),
        Step::Binary(binary, a, Operand::Constant(divisor @ 1..)) => {
            let (quotient, divisor) =
                (W::dividing_by(W::narrowed(*divisor)), W::narrowed(*divisor));
            match binary {
                Binary::Quotient => each!(a, quotient),
                _ => each!(a, |a| a - quotient(a) * divisor),
            }
        }
        Step::Binary(binary, a, b) => {
            if let Operand::Step(b) = b {
                note_faults(*b, W::is_zero);
            }
            let safe = |b: W| if b.is_zero() { W::one() } else { b };
            match binary {
                Binary::Quotient => each!(a, b, |a: W, b| a.div_floor(&safe(b))),
                _ => each!(a, b, |a: W, b| a.mod_floor(&safe(b))),
            }
        }
        Step::Compare(a, relation, b) => match [Less, Equal, Greater].map(|o| relation.holds(o)) {
            [false, is_equal, false] => each!(a, b, |a, b| W::truth(is_equal & (a == b))),
            _ => each!(a, b, |a: W, b| W::truth(relation.holds(a.cmp(&b)))),
        },
        Step::IsMultiple(a, divisor) => {
            let is_multiple = W::multiples_of(W::narrowed(*divisor));
            each!(a, |a| W::truth(is_multiple(a)))
        }
        Step::Among(a, values) => each!(a, |a| W::truth(values.binary_search(&a.into()).is_ok())),
    }
}

/// A field of each row. The usual fields each get a loop of their own, with the formula inside.
fn fill<W: Word>(field: Field, out: &mut Vec<W>, rows: &Rows, alive: &[u16]) {
    let [t, l, k, minor] = &*rows.columns;
    let lanes = alive.iter().map(|&lane| usize::from(lane) % LANES);
    macro_rules! formulas {
        ($($field:ident)*) => {
            match field {
                Field::K => out.extend(lanes.map(|lane| W::narrowed(k[lane].into()))),
                Field::Minor => out.extend(lanes.map(|lane| W::narrowed(minor[lane].into()))),
                $(Field::$field => out.extend(lanes.map(|i| W::field(Field::$field, t[i], l[i]))),)*
                _ => out.extend(lanes.map(|i| W::field(field, t[i], l[i]))),
            }
        };
    }
    formulas!(T L X Y Z Area ShortLeg)
}
