//! The value of an expression for many rows, on machine words where those hold it.

use num_bigint::BigUint;
use num_traits::Signed;

use super::exact::{self, Scope};
use super::meaning;
use super::names::Quantity;
use super::rounding::Rounding;
use super::tree::{Binary, Expr, Unary, Value, fraction};
pub use super::words::LANES;
use super::words::{Fractions, NumberProgram, Rows, Scratch, Values};
use crate::clock::Clock;
use crate::error::{ErrorKind, Result};
use crate::math::triple::Triple;
use crate::wording::brief;

#[derive(Clone, Debug)]
pub struct Evaluator {
    expr: Expr,
    program: Option<NumberProgram>,
}

/// Up to [`LANES`] rows, and the room to work on them.
pub struct Block {
    rows: Rows,
    lanes: Vec<u16>,
    scratch: Scratch,
    narrowed: Vec<i64>,
}

/// The values of a block's rows, in order.
pub enum Numbers<'a> {
    Words(&'a [i64]),
    Exact(Vec<Value>),
}

impl Default for Block {
    fn default() -> Self {
        let rows = Rows { columns: Box::new([[0; LANES]; 4]), largest: [0; 4] };
        Self { rows, lanes: Vec::new(), scratch: Scratch::default(), narrowed: Vec::new() }
    }
}

impl Block {
    /// Takes the t, l, k and n of its next rows.
    pub fn load(&mut self, rows: impl ExactSizeIterator<Item = [u64; 4]>) {
        self.lanes.clear();
        self.lanes.extend(0..rows.len() as u16);
        let mut largest = [0; 4];
        for (lane, row) in (0..LANES).zip(rows) {
            for (index, value) in row.into_iter().enumerate() {
                self.rows.columns[index][lane] = value;
                largest[index] = largest[index].max(value);
            }
        }
        self.rows.largest = largest;
    }
}

impl Evaluator {
    pub fn new(expr: Expr) -> Self {
        Self { program: NumberProgram::new(&expr), expr }
    }

    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// The value for one t, l, k and n of any size. An error names the triple.
    pub fn value(&self, row: &[BigUint; 4], clock: &Clock) -> Result<Value> {
        clock.start_row();
        exact::value(&self.expr, &Scope { row: Some(row), arguments: &[] }, clock).map_err(
            |error| {
                if error.kind() == ErrorKind::Cancelled {
                    return error;
                }
                let [t, l, k, _] = row.clone();
                let triple = Triple { t, l, k };
                let sides = [triple.x(), triple.y(), triple.z()].map(brief);
                error.within(format_args!("at the triple ({}): ", sides.join(", ")))
            },
        )
    }

    pub fn values<'a>(&self, block: &'a mut Block, clock: &Clock) -> Result<Numbers<'a>> {
        /// Rows that are worked out exactly between two looks at the clock.
        const CHECK_EVERY: usize = 16;
        let Block { rows, lanes, scratch, narrowed } = block;
        let exactly = |lane: usize| {
            if lane.is_multiple_of(CHECK_EVERY) {
                clock.check()?;
            }
            self.value(&rows.columns.each_ref().map(|column| column[lane].into()), clock)
        };
        let values = self.program.as_ref().and_then(|program| program.values(rows, lanes, scratch));
        match values {
            Some(Values::Single(Fractions { over, under: None, faults })) if faults.is_empty() => {
                Ok(Numbers::Words(over))
            }
            Some(Values::Double(Fractions { over, under: None, faults }))
                if faults.is_empty() && over.iter().all(|value| i64::try_from(*value).is_ok()) =>
            {
                narrowed.clear();
                narrowed.extend(over.iter().map(|value| *value as i64));
                Ok(Numbers::Words(narrowed))
            }
            Some(Values::Single(fractions)) => reduced(&fractions, exactly),
            Some(Values::Double(fractions)) => reduced(&fractions, exactly),
            None => (0..lanes.len()).map(exactly).collect::<Result<_>>().map(Numbers::Exact),
        }
    }
}

/// In lowest terms. A row that met a fault is worked out `exactly`.
fn reduced<W: Copy + Into<i128>>(
    fractions: &Fractions<W>,
    exactly: impl Fn(usize) -> Result<Value>,
) -> Result<Numbers<'static>> {
    let value = |lane: usize| {
        if fractions.faults.binary_search(&lane).is_ok() {
            return exactly(lane);
        }
        let over: i128 = fractions.over[lane].into();
        let under: i128 = fractions.under.map_or(1, |under| under[lane].into());
        Ok(fraction(over.into(), under.into()))
    };
    (0..fractions.over.len()).map(value).collect::<Result<_>>().map(Numbers::Exact)
}

/// Whether its form alone shows that it is whole for every triple.
pub fn is_always_whole(expr: &Expr) -> bool {
    let is_defined =
        |quantity| matches!(quantity, Quantity::Defined(_)) && meaning(quantity) == *expr;
    match expr {
        Expr::Number(number) => number.is_integer(),
        Expr::Argument(_) | Expr::Angle | Expr::Rounded(_, Rounding::Float) => false,
        Expr::Rounded(_, Rounding::Places(places)) => *places <= 0,
        Expr::Unary(Unary::Negate | Unary::Abs, part) => is_always_whole(part),
        Expr::Fold(first, rest) => {
            let mut is_whole = is_always_whole(first);
            for (operation, operand) in rest {
                is_whole = match operation {
                    Binary::Quotient | Binary::Call(_) => true,
                    Binary::Divide => false,
                    Binary::Power => is_whole && is_never_negative(operand),
                    Binary::Add
                    | Binary::Subtract
                    | Binary::Multiply
                    | Binary::Remainder
                    | Binary::Min
                    | Binary::Max => is_whole && is_always_whole(operand),
                };
            }
            is_whole || Quantity::all().any(is_defined)
        }
        Expr::Field(_) | Expr::Unary(Unary::Call(_), _) => true,
        Expr::Compare(..)
        | Expr::Within(..)
        | Expr::AngleAbove(_)
        | Expr::Not(_)
        | Expr::All(_)
        | Expr::Any(_) => true,
    }
}

fn is_never_negative(expr: &Expr) -> bool {
    expr.nodes().all(|node| match node {
        Expr::Number(number) => !number.is_negative(),
        Expr::Fold(_, rest) => rest.iter().all(|(operation, _)| *operation != Binary::Subtract),
        Expr::Unary(Unary::Negate, _) | Expr::Argument(_) => false,
        _ => true,
    })
}
