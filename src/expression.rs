//! A calculation on a triple, for Rust programs.

use std::str::FromStr;

use num_rational::BigRational;

use crate::clock::Clock;
use crate::condition::evaluator::Evaluator;
use crate::condition::parse_expression;
use crate::condition::tree::Expr;
use crate::error::{Error, Result};
use crate::math::field::Field;
use crate::query::records::record::Record;

/// A number that each triple has, in the language of [`Query::condition`](crate::Query::condition).
///
/// ```
/// use plimpton::{Expression, Lookup};
///
/// let record = Lookup::new().at(&"1.1".parse()?)?;
/// let ratio: Expression = "z / y".parse()?;
/// assert_eq!(ratio.value(&record)?.to_string(), "5/4");
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expression(Evaluator);

impl Expression {
    pub(crate) fn new(expr: Expr) -> Self {
        Self(Evaluator::new(expr))
    }

    /// The exact value, in lowest terms. A truth is 1 or 0.
    ///
    /// A division by zero is an error. So is `minor` if the record has no address, and arithmetic
    /// that takes more than five seconds.
    pub fn value(&self, record: &Record) -> Result<BigRational> {
        if self.0.expr().fields().any(|field| field == Field::Minor) {
            record.address()?;
        }
        let row = record.row();
        self.0.value(&[row.t, row.l, row.k, row.minor], &Clock::default())
    }
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_expression(text, &Clock::default()).map(Self::new)
    }
}
