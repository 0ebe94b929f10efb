//! A program's steps on one block. Each is a plain loop over columns, which the compiler turns into
//! vector instructions.

use std::cmp::Ordering::*;

use super::step::{LANES, Operand, Rows, Step};
use super::word::Word;
use crate::condition::functions::{Function, FunctionOfTwo};
use crate::condition::tree::{Binary, Unary};
use crate::error::Result;
use crate::math::field::Field;

/// So many edges of a set are compared one by one, in vector instructions.
pub const FEW_EDGES: usize = 8;

/// A word that a function can be called on.
pub trait Lane: Word {
    fn calculation(function: &Function) -> fn(&[Self], &mut [Self]);
    fn calculation_of_two(function: &FunctionOfTwo) -> fn(&[Self], &[Self], &mut [Self]);
}

impl Lane for i64 {
    fn calculation(function: &Function) -> fn(&[Self], &mut [Self]) {
        function.on_words.single
    }

    fn calculation_of_two(function: &FunctionOfTwo) -> fn(&[Self], &[Self], &mut [Self]) {
        function.on_words.single
    }
}

impl Lane for i128 {
    fn calculation(function: &Function) -> fn(&[Self], &mut [Self]) {
        function.on_words.double
    }

    fn calculation_of_two(function: &FunctionOfTwo) -> fn(&[Self], &[Self], &mut [Self]) {
        function.on_words.double
    }
}

/// [`calculate`], compiled also for the processors that multiply several such words at once.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512dq+avx512vl+avx512bw+bmi1+bmi2",
    "x86_64+avx2+bmi1+bmi2"
))]
pub fn on_single_words(
    steps: &[Step],
    columns: &mut Vec<[i64; LANES]>,
    rows: &Rows,
    alive: &[u16],
) -> Vec<usize> {
    calculate(steps, columns, rows, alive)
}

/// Fills a column for each step, and gives the places in `alive` where some step has no value.
#[inline(always)]
pub fn calculate<W: Lane>(
    steps: &[Step],
    columns: &mut Vec<[W; LANES]>,
    rows: &Rows,
    alive: &[u16],
) -> Vec<usize> {
    columns.resize_with(columns.len().max(steps.len()), || [W::zero(); LANES]);
    let mut faults = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let (earlier, later) = columns.split_at_mut(index);
        run(step, earlier, &mut later[0][..alive.len()], rows, alive, &mut faults);
    }
    faults.sort_unstable();
    faults.dedup();
    faults
}

/// Keeps the lanes of `alive` that are true. `judge` decides for those that met a fault.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512dq+avx512vl+avx512bw+bmi1+bmi2",
    "x86_64+avx2+bmi1+bmi2"
))]
pub fn keep<W: Word>(
    truths: &mut [W; LANES],
    faults: Vec<usize>,
    alive: &mut Vec<u16>,
    judge: &mut dyn FnMut(u16) -> Result<bool>,
) -> Result<()> {
    truths[alive.len()..alive.len().next_multiple_of(64)].fill(W::zero());
    for place in faults {
        truths[place] = W::truth(judge(alive[place])?);
    }
    // The truths are gathered as bits, so that only a row that passes costs a step.
    let mut kept = 0;
    for (index, group) in truths.as_chunks::<64>().0[..alive.len().div_ceil(64)].iter().enumerate()
    {
        let mut bits = 0u64;
        for (bit, truth) in group.iter().enumerate() {
            bits |= ((*truth).into() as u64 & 1) << bit;
        }
        while bits != 0 {
            alive[kept] = alive[64 * index + bits.trailing_zeros() as usize];
            (kept, bits) = (kept + 1, bits & (bits - 1));
        }
    }
    alive.truncate(kept);
    Ok(())
}

/// One step for all the rows alive. The places where it has no value go to `faults`.
#[inline(always)]
fn run<W: Lane>(
    step: &Step,
    earlier: &[[W; LANES]],
    out: &mut [W],
    rows: &Rows,
    alive: &[u16],
    faults: &mut Vec<usize>,
) {
    macro_rules! each {
        ($a:expr, $work:expr) => {{
            let work = $work;
            for (out, a) in out.iter_mut().zip(&earlier[*$a]) {
                *out = work(*a);
            }
        }};
        ($a:expr, $b:expr, $work:expr) => {{
            let work = $work;
            match *$b {
                Operand::Constant(b) => each!($a, |a| work(a, W::narrowed(b))),
                Operand::Step(b) => {
                    for ((out, a), b) in out.iter_mut().zip(&earlier[*$a]).zip(&earlier[b]) {
                        *out = work(*a, *b);
                    }
                }
            }
        }};
    }
    let mut note_faults = |column: usize, is_fault: fn(&W) -> bool| {
        faults.extend((0..alive.len()).filter(|&place| is_fault(&earlier[column][place])));
    };
    match step {
        Step::Constant(constant) => out.fill(W::narrowed(*constant)),
        Step::Field(field) => fill(*field, out, rows, alive),
        Step::Unary(Unary::Negate, a) => each!(a, W::neg),
        Step::Unary(Unary::Abs, a) => each!(a, |a: W| a.abs()),
        Step::Unary(Unary::Call(function), a) => {
            if !function.gives_truth() {
                note_faults(*a, W::is_negative);
            }
            W::calculation(function)(&earlier[*a][..alive.len()], out);
        }
        Step::Sign(a) => {
            note_faults(*a, W::is_zero);
            each!(a, |a: W| a.signum())
        }
        Step::Binary(Binary::Add, a, b) => each!(a, b, W::add),
        Step::Binary(Binary::Subtract, a, b) => each!(a, b, W::sub),
        Step::Binary(Binary::Multiply, a, b) => each!(a, b, W::mul),
        Step::Binary(Binary::Min, a, b) => each!(a, b, W::min),
        Step::Binary(Binary::Max, a, b) => each!(a, b, W::max),
        Step::Call(function, a, b) => {
            W::calculation_of_two(function)(&earlier[*a], &earlier[*b], out)
        }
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
        Step::Compare(a, relation, b) => {
            let [less, equal, greater] = [Less, Equal, Greater].map(|order| relation.holds(order));
            each!(a, b, |a: W, b| W::truth(less & (a < b) | equal & (a == b) | greater & (a > b)))
        }
        Step::IsMultiple(a, divisor) => {
            let is_multiple = W::multiples_of(W::narrowed(*divisor));
            each!(a, |a| W::truth(is_multiple(a)))
        }
        Step::Within(a, holds_first, edges) if edges.len() <= FEW_EDGES => {
            out.fill(W::truth(*holds_first));
            for edge in edges {
                let edge = W::narrowed((*edge).clamp(-W::BEYOND, W::BEYOND));
                for (out, a) in out.iter_mut().zip(&earlier[*a]) {
                    *out = W::truth(out.is_zero() == (*a >= edge));
                }
            }
        }
        Step::Within(a, holds_first, edges) => each!(a, |a: W| {
            let passed = edges.partition_point(|edge| *edge <= a.into());
            W::truth(*holds_first == passed.is_multiple_of(2))
        }),
    }
}

/// A field of each row. The usual ones each get a loop of their own, with the formula inside.
#[inline(always)]
fn fill<W: Word>(field: Field, out: &mut [W], rows: &Rows, alive: &[u16]) {
    let [t, l, k, minor] = &*rows.columns;
    let (t, field) = match field {
        Field::K => (k, Field::T),
        Field::Minor => (minor, Field::T),
        _ => (t, field),
    };
    // The lanes are ascending, so the last tells whether any is missing.
    let is_whole = alive.last().is_some_and(|last| usize::from(*last) + 1 == alive.len());
    macro_rules! formula {
        ($field:expr) => {
            if is_whole {
                for ((out, t), l) in out.iter_mut().zip(t).zip(l) {
                    *out = W::field($field, *t, *l);
                }
            } else {
                for (out, lane) in out.iter_mut().zip(alive) {
                    let lane = usize::from(*lane) % LANES;
                    *out = W::field($field, t[lane], l[lane]);
                }
            }
        };
    }
    match field {
        Field::T => formula!(Field::T),
        Field::X => formula!(Field::X),
        Field::Y => formula!(Field::Y),
        Field::Z | Field::GnomonSide => formula!(Field::Z),
        Field::Major | Field::Inradius => formula!(Field::Major),
        Field::S => formula!(Field::S),
        Field::T1 => formula!(Field::T1),
        Field::T2 => formula!(Field::T2),
        Field::Area => formula!(Field::Area),
        Field::L => formula!(Field::L),
        Field::Perimeter => formula!(Field::Perimeter),
        Field::ShortLeg => formula!(Field::ShortLeg),
        Field::LongLeg => formula!(Field::LongLeg),
        _ => formula!(field),
    }
}
