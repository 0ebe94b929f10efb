//! A triple's ordinal is its position in the paper's order: the rows before its N, plus n.

use std::f64::consts::PI;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::address::Address;
use super::count::primitives_up_to;
use super::factor::factor_word;
use super::form::Form;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// The rows with N from `from` to `to`.
pub fn rows_between(from: u64, to: u64) -> u64 {
    // Factoring a few N beats two counts of √N steps.
    if (to + 1 - from).saturating_pow(2) < to / 100 {
        return (from..=to).map(splits).sum();
    }
    primitives_up_to(Form::MAJOR, to) - primitives_up_to(Form::MAJOR, from - 1)
}

/// The rows from one address (N, n) up to a later one, which is not counted.
pub fn rows_until(first: (u64, u64), end: (u64, u64)) -> u64 {
    rows_between(first.0, end.0 - 1) + end.1 - first.1
}

/// Counts the rows before one N after another, each from the last if that is near.
#[derive(Default)]
pub struct Ordinals {
    /// The last N asked about, less one, and the rows up to there.
    known: (u64, u64),
}

impl Ordinals {
    /// The rows before an N, unless that is past the limit.
    pub fn before(&mut self, major: u64) -> Option<u64> {
        let ((known, rows), last) =
            (self.known, (major <= limits::ORDINAL_MAJOR).then_some(major - 1)?);
        let rows = match known.abs_diff(last) {
            0 => rows,
            gap if gap > last.isqrt() / 10 => rows_between(1, last),
            _ if known < last => rows + rows_between(known + 1, last),
            _ => rows - rows_between(last + 1, known),
        };
        self.known = (last, rows);
        Some(rows)
    }
}

impl Address {
    /// The position in the paper's order, counting from 1. N must be at most 10^14.
    ///
    /// ```
    /// use plimpton::Address;
    ///
    /// let address: Address = "1640.2".parse()?;
    /// assert_eq!(address.ordinal()?, 5937);
    /// assert_eq!(Address::from_ordinal(5937)?, address);
    /// # Ok::<(), plimpton::Error>(())
    /// ```
    pub fn ordinal(&self) -> Result<u64> {
        let major = self.major.to_u64().filter(|&major| major <= limits::ORDINAL_MAJOR);
        let major = major.ok_or_else(past_limit)?;
        match self.minor.to_u64().filter(|&minor| minor <= splits(major)) {
            Some(minor) => Ok(rows_between(1, major - 1) + minor),
            None => Err(super::rank::no_such_address(self, &splits(major).into())),
        }
    }

    /// The address at a position in the paper's order. Costs one count, about √N steps.
    pub fn from_ordinal(ordinal: u64) -> Result<Self> {
        if ordinal == 0 {
            return Err(ErrorKind::Invalid.because("ordinals count from 1; give 1 or more"));
        }
        let mut major = estimate_major(ordinal);
        // The estimate is off by far less than this margin.
        if major > limits::ORDINAL_MAJOR + 1_000_000 {
            return Err(past_limit());
        }
        let mut before = rows_between(1, major - 1);
        while before >= ordinal {
            major -= 1;
            before -= splits(major);
        }
        while before + splits(major) < ordinal {
            before += splits(major);
            major += 1;
        }
        if major > limits::ORDINAL_MAJOR {
            return Err(past_limit());
        }
        Ok(Self { major: major.into(), minor: BigUint::from(ordinal - before) })
    }
}

/// 2^j, for the j odd primes of N.
pub fn splits(major: u64) -> u64 {
    1 << factor_word(major).filter(|&(prime, _)| prime != 2).count()
}

/// Where the exact search starts: N has about (4/π²)·N·(ln N + c) rows up to it.
fn estimate_major(ordinal: u64) -> u64 {
    /// c = 2γ − 1 − 2ζ′(2)/ζ(2) + (ln 2)/3.
    const C: f64 = 1.525_402_376_178_779_7;
    let scaled = ordinal as f64 * PI * PI / 4.0;
    (0..40).fold(scaled, |major, _| scaled / (major.ln() + C)).max(1.0) as u64
}

fn past_limit() -> Error {
    let exponent = limits::ORDINAL_MAJOR.ilog10();
    ErrorKind::Limit
        .because(format!("ordinals are counted only up to the limit of N = 10^{exponent}"))
}
