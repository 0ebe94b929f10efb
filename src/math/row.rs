//! The table's columns and rows, in machine integers.

use std::fmt;
use std::ops::RangeInclusive;

use num_integer::Integer;

use super::form::Form;
use super::rank::minor_of_words;
use super::split_sieve::{Split, SplitSieve};
use super::triple::Triple;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::remedy::Remedy;
use crate::wording::grouped;

/// A column of the `triples` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Column {
    /// The paper's N.
    Major,
    /// The paper's n.
    Minor,
    /// The side of the generating square.
    S,
    /// The factor of N that holds all its twos.
    T,
    /// The odd factor of N.
    L,
    /// The odd leg.
    X,
    /// The even leg.
    Y,
    /// The hypotenuse.
    Z,
    /// The thickness of the gnomon of area x².
    T1,
    /// The thickness of the gnomon of area y².
    T2,
    /// The paper's L, the side of both gnomons.
    GnomonSide,
}

/// The number of columns.
pub const WIDTH: usize = 11;

/// A row's values in the order of [`Column::ALL`].
pub type Cells = [u64; WIDTH];

impl Column {
    /// Every column, in the table's order.
    pub(crate) const ALL: [Self; WIDTH] = {
        use Column::*;
        [Major, Minor, S, T, L, X, Y, Z, T1, T2, GnomonSide]
    };

    /// The column's name in SQL and in exports.
    pub fn name(self) -> &'static str {
        const NAMES: [&str; WIDTH] =
            ["major", "minor", "s", "t", "l", "x", "y", "z", "t1", "t2", "gnomon_side"];
        NAMES[self as usize]
    }

    /// The column with this name, in any case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|column| column.name().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A row of the table: a primitive triple with N ≤ 10^9, whose values all fit a `u64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row(pub(crate) Split);

impl Row {
    /// The value in one column.
    #[inline]
    pub fn get(&self, column: Column) -> u64 {
        self.cells()[column as usize]
    }

    /// The row's triple.
    pub fn triple(&self) -> Triple {
        Triple::of_split(self.0.t.into(), self.0.l.into())
    }

    /// The row of the split (t, l), if it is one and its N can be stored.
    pub(crate) fn of_split(t: u64, l: u64) -> Option<Self> {
        let major = t.checked_mul(l).filter(|major| (1..=limits::STORED_MAJOR).contains(major))?;
        let is_split = l.is_odd() && t.gcd(&l) == 1;
        is_split.then(|| Self(Split { major, minor: minor_of_words(t, l), t, l }))
    }

    /// The row with exactly these cells, if there is one.
    pub(crate) fn from_cells(cells: &Cells) -> Option<Self> {
        let row = Self::of_split(cells[Column::T as usize], cells[Column::L as usize])?;
        (row.cells() == *cells).then_some(row)
    }

    #[inline]
    pub(crate) fn cells(&self) -> Cells {
        let Split { major, minor, t, l } = self.0;
        let at = |form: Form| form.at(t, l);
        let z = at(Form::Z);
        [
            major,
            minor,
            at(Form::S),
            t,
            l,
            at(Form::X),
            at(Form::Y),
            z,
            at(Form::T1),
            at(Form::T2),
            z,
        ]
    }
}

/// The rows of a range of N in the paper's order, from a sieve in constant memory.
///
/// ```
/// use plimpton::{Column, Rows};
///
/// let hypotenuses: Vec<u64> = Rows::new(1..=3)?.map(|row| row.get(Column::Z)).collect();
/// assert_eq!(hypotenuses, [5, 13, 17, 25]);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rows(SplitSieve);

impl Rows {
    /// The rows whose N lies in `majors`, a range within 1 to 10^9.
    pub fn new(majors: RangeInclusive<u64>) -> Result<Self> {
        check_range(&majors)?;
        Ok(Self(SplitSieve::new(majors)))
    }
}

impl Iterator for Rows {
    type Item = Row;

    #[inline]
    fn next(&mut self) -> Option<Row> {
        self.0.next().map(Row)
    }
}

/// Refuses a range of N that cannot be stored or exported.
pub fn check_range(majors: &RangeInclusive<u64>) -> Result<()> {
    let (from, to) = (*majors.start(), *majors.end());
    if from == 0 || to == 0 {
        return Err(ErrorKind::Invalid.because("N counts from 1").remedied_by(Remedy::GiveRange));
    }
    if from.max(to) > limits::STORED_MAJOR {
        return Err(ErrorKind::Limit
            .because(format!(
                "the range goes past the limit of N = {} for stored and exported rows",
                grouped(limits::STORED_MAJOR)
            ))
            .remedied_by(Remedy::LookUpInstead));
    }
    if from > to {
        return Err(ErrorKind::Invalid
            .because(format!("the range is backwards, from N = {from} down to {to}"))
            .remedied_by(Remedy::GiveRange));
    }
    Ok(())
}
