//! A condition put to many rows, a block at a time.
//!
//! Each part of an `and` or an `or` sees only the rows that are still undecided. So it is spared
//! the others, and meets a division by zero only where the exact evaluation would.

use num_bigint::BigUint;
use num_traits::Zero;

use super::exact::{self, Scope};
use super::tree::{Binary, Expr, Relation, Unary, Value};
use super::words::{LANES, Program, Rows, Scratch};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::math::int::Int;
use crate::math::triple::Triple;
use crate::wording::brief;

/// About the nanoseconds that the exact evaluation takes for one node.
const EXACT_COST: f64 = 100.0;

/// The same for the angle's arctangent, and the intervals that follow from it.
const ANGLE_COST: f64 = 1e4;

/// What each lane holds to begin with.
const FIRST_ROW: [u64; 4] = [1, 1, 1, 0];

/// The nanoseconds of testing between two reports.
const REPORT_EVERY: f64 = 2e4;

#[derive(Clone, Debug)]
pub enum Test {
    /// A comparison or the like, its program if it has one, and the cost of doing without.
    Leaf(Expr, Option<Program>, f64),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Test {
    pub fn new(expr: &Expr, multiples: bool) -> Self {
        let each = |parts: &[Expr]| parts.iter().map(|part| Self::new(part, multiples)).collect();
        match expr {
            Expr::Not(part) => return Self::Not(Self::new(part, multiples).into()),
            Expr::All(parts) => return Self::All(each(parts)),
            Expr::Any(parts) => return Self::Any(each(parts)),
            // No fraction is a square or a prime, and most quotients are fractions.
            Expr::Unary(unary, part) => {
                if let Expr::Fold(first, rest) = &**part
                    && let Some(((Binary::Divide, divisor), before)) = rest.split_last()
                {
                    let last = |binary| [before, &[(binary, divisor.clone())]].concat();
                    let by = |binary| Expr::Fold(first.clone(), last(binary));
                    let zero = Expr::Number(Value::zero());
                    let is_whole = Expr::compare(by(Binary::Remainder), Relation::EQUAL, zero);
                    let of_whole = Expr::Unary(*unary, by(Binary::Quotient).into());
                    return Self::All(each(&[is_whole, of_whole]));
                }
            }
            _ => {}
        }
        let cost = |node: &Expr| match node {
            Expr::Unary(Unary::Call(function), _) => function.exact_cost,
            Expr::Angle => ANGLE_COST,
            _ => EXACT_COST,
        };
        Self::Leaf(expr.clone(), Program::new(expr, multiples), expr.nodes().map(cost).sum())
    }

    /// About the nanoseconds for a row near this t, l, k and n.
    pub fn cost(&self, row: [u64; 4]) -> f64 {
        match self {
            Self::Leaf(_, program, exact_cost) => {
                let on_words = |program: &Program| {
                    Some(program.cost(program.width(row, &mut Scratch::default())?))
                };
                program.as_ref().and_then(on_words).unwrap_or(*exact_cost)
            }
            Self::Not(part) => part.cost(row),
            Self::Any(parts) => parts.iter().map(|part| part.cost(row)).sum(),
            Self::All(parts) => parts.iter().rfold(0.0, |later, part| part.cost(row) + later / 2.0),
        }
    }
}

/// The coordinate that grows along a line of rows: t by 1, l by 2, or k by 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Along {
    T,
    L,
    K,
}

/// Gathers rows into blocks, and keeps those that pass, in order. The gcd of t and l comes last, as
/// most tests cost far less.
pub struct Tester<'a, I> {
    test: &'a Test,
    block: Block,
    filled: usize,
    varies: [bool; 4],
    /// The rows added since the last report, and the effort at that time.
    unreported: (u64, f64),
    /// The t, l, k and n of each triple that has passed.
    pub passed: Vec<[I; 4]>,
}

/// A block of rows, and what testing it needs.
struct Block {
    rows: Rows,
    scratch: Scratch,
    clock: Clock,
    /// About the nanoseconds spent so far, counted the same on any machine.
    effort: f64,
}

impl<'a, I: Int> Tester<'a, I> {
    pub fn new(test: &'a Test, clock: &Clock) -> Self {
        let rows =
            Rows { columns: Box::new(FIRST_ROW.map(|value| [value; LANES])), largest: [0; 4] };
        let block = Block { rows, scratch: Scratch::default(), clock: clock.clone(), effort: 0.0 };
        Self {
            test,
            block,
            filled: 0,
            varies: [false; 4],
            unreported: (0, 0.0),
            passed: Vec::new(),
        }
    }

    pub fn effort(&self) -> f64 {
        self.block.effort
    }

    /// The rows added since the last report, once it is time to look at the clock.
    #[inline]
    pub fn report(&mut self) -> Option<u64> {
        let is_due = self.block.effort > self.unreported.1 + REPORT_EVERY;
        is_due.then(|| std::mem::replace(&mut self.unreported, (0, self.block.effort)).0)
    }

    /// Adds from 1 to `most` rows of a line, moves `row` past them, and tells how many.
    #[inline]
    pub fn add(&mut self, row: &mut [I; 4], along: Along, most: u64) -> Result<u64> {
        let (moving, step) = (along as usize, if along == Along::L { 2 } else { 1 });
        let count = match row.each_ref().map(|n| n.to_word().filter(|word| *word < 1 << 62)) {
            [Some(t), Some(l), Some(k), Some(minor)] => {
                let count = most.min((LANES - self.filled) as u64);
                self.add_words([t, l, k, minor], moving, step, count as usize).map(|()| count)?
            }
            _ => self.add_large(row).map(|()| 1)?,
        };
        row[moving] = row[moving].plus(&(step * count).into());
        self.unreported.0 += count;
        Ok(count)
    }

    #[inline]
    fn add_words(&mut self, row: [u64; 4], moving: usize, step: u64, count: usize) -> Result<()> {
        let Rows { columns, largest } = &mut self.block.rows;
        for (index, column) in columns.iter_mut().enumerate() {
            let (mut value, step) = (row[index], if index == moving { step } else { 0 });
            // k and n mostly keep their first values, and then need no writing.
            self.varies[index] |= step > 0 || value != FIRST_ROW[index];
            let lanes = if self.varies[index] { self.filled..self.filled + count } else { 0..0 };
            for lane in &mut column[lanes] {
                (*lane, value) = (value, value + step);
            }
            largest[index] = largest[index].max(value);
        }
        self.filled += count;
        if self.filled == LANES { self.flush() } else { Ok(()) }
    }

    #[cold]
    fn add_large(&mut self, row: &[I; 4]) -> Result<()> {
        self.flush()?;
        if is_split(&row[0], &row[1])
            && self.block.holds(self.test, &row.each_ref().map(I::to_big))?
        {
            self.passed.push(row.clone());
        }
        Ok(())
    }

    /// Tests the rows that wait.
    pub fn flush(&mut self) -> Result<()> {
        let mut alive = Vec::from_iter(0..std::mem::take(&mut self.filled) as u16);
        self.block.keep(self.test, &mut alive)?;
        self.block.effort += 30.0 * alive.len() as f64;
        let Rows { columns, largest } = &mut self.block.rows;
        let rows =
            alive.into_iter().map(|lane| columns.each_ref().map(|all| all[usize::from(lane)]));
        self.passed.extend(rows.filter(|[t, l, ..]| is_split(t, l)).map(|row| row.map(I::from)));
        *largest = [0; 4];
        Ok(())
    }
}

#[inline]
fn is_split<I: Int>(t: &I, l: &I) -> bool {
    t.common_divisor(l) == I::ONE
}

impl Block {
    /// Keeps the lanes that pass.
    fn keep(&mut self, test: &Test, alive: &mut Vec<u16>) -> Result<()> {
        match test {
            _ if alive.is_empty() => Ok(()),
            Test::All(parts) => parts.iter().try_for_each(|part| self.keep(part, alive)),
            Test::Not(part) => self.drop_passing(part, alive),
            Test::Any(parts) => {
                let mut failing = alive.clone();
                parts.iter().try_for_each(|part| self.drop_passing(part, &mut failing))?;
                take_out(&failing, alive);
                Ok(())
            }
            Test::Leaf(expr, program, exact_cost) => {
                let Self { rows, scratch, clock, effort } = self;
                let mut judge = |lane: u16| {
                    let row = rows.columns.each_ref().map(|all| all[usize::from(lane)].into());
                    judge(expr, &row, clock)
                };
                if let Some(program) = program
                    && let Some(width) = program.width(rows.largest, scratch)
                {
                    *effort += program.cost(width) * alive.len() as f64;
                    return program.keep(width, rows, alive, scratch, &mut judge);
                }
                *effort += exact_cost * alive.len() as f64;
                let passing = alive.iter().map(|&lane| Ok(judge(lane)?.then_some(lane)));
                *alive = passing.filter_map(Result::transpose).collect::<Result<_>>()?;
                Ok(())
            }
        }
    }

    fn drop_passing(&mut self, test: &Test, alive: &mut Vec<u16>) -> Result<()> {
        let mut passing = alive.clone();
        self.keep(test, &mut passing).map(|()| take_out(&passing, alive))
    }

    /// Whether one row of any size passes.
    fn holds(&mut self, test: &Test, row: &[BigUint; 4]) -> Result<bool> {
        match test {
            Test::Leaf(expr, _, cost) => {
                self.effort += cost;
                judge(expr, row, &self.clock)
            }
            Test::Not(part) => self.holds(part, row).map(|holds| !holds),
            Test::All(parts) | Test::Any(parts) => {
                let deciding = matches!(test, Test::Any(_));
                let mut outcomes = parts.iter().map(|part| self.holds(part, row));
                outcomes.find(|outcome| *outcome != Ok(!deciding)).unwrap_or(Ok(!deciding))
            }
        }
    }
}

/// The exact truth for one row. A pair that is no split is no triple, and so can have no fault.
fn judge(expr: &Expr, row: &[BigUint; 4], clock: &Clock) -> Result<bool> {
    let [t, l, k, _] = row;
    clock.start_row();
    match exact::value(expr, &Scope { row: Some(row), arguments: &[] }, clock) {
        Ok(truth) => Ok(!truth.is_zero()),
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        Err(_) if !is_split(t, l) => Ok(false),
        Err(error) => {
            let triple = Triple { t: t.clone(), l: l.clone(), k: k.clone() };
            let sides = [triple.x(), triple.y(), triple.z()].map(brief);
            Err(error.within(format_args!("at the triple ({}): ", sides.join(", "))))
        }
    }
}

/// Takes `some` of the lanes out of `all`.
fn take_out(some: &[u16], all: &mut Vec<u16>) {
    let (mut is_out, mut kept) = ([false; LANES], 0);
    some.iter().for_each(|&lane| is_out[usize::from(lane)] = true);
    for place in 0..all.len() {
        all[kept] = all[place];
        kept += usize::from(!is_out[usize::from(all[place])]);
    }
    all.truncate(kept);
}
