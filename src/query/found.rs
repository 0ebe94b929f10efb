//! Triples in bulk, as they pass from an access path to the run, and from the run to its reader.

use std::collections::VecDeque;

use num_bigint::BigUint;

use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::minor_of_words;
use crate::math::span::{Direction, Span};
use crate::math::split_sieve::Split;
use crate::math::triple::Triple;

/// Rows in a batch, whose text then stays in a core's own cache.
pub const BATCH_ROWS: u64 = 4096;

/// A split, and a run of k for which it passes every condition that its path has looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hit<I> {
    pub t: I,
    pub l: I,
    /// n, or zero until it is known.
    pub minor: I,
    pub k: I,
    /// The last k, or zero, which is no k, if the run has no end. A [`Span`] would take more room.
    last_k: I,
}

impl<I: Int> Hit<I> {
    #[inline]
    pub fn new(t: I, l: I, minor: I, scales: Span<I>) -> Self {
        Self { t, l, minor, k: scales.low, last_k: scales.high.unwrap_or(I::ZERO) }
    }

    #[inline]
    pub fn scales(&self) -> Span<I> {
        Span { low: self.k.clone(), high: (self.last_k != I::ZERO).then(|| self.last_k.clone()) }
    }

    /// The row of its least k, or of its greatest.
    #[inline]
    pub fn first_row(&self, direction: Direction) -> Found<I> {
        let k = if direction.is_descending() { &self.last_k } else { &self.k }.clone();
        Found { t: self.t.clone(), l: self.l.clone(), k, minor: self.minor.clone(), stored: false }
    }

    /// The rows of a hit that has been cut to the size of a piece of work.
    #[inline]
    pub fn row_count(&self) -> u64 {
        self.scales().width().and_then(|rows| rows.to_word()).unwrap_or(0)
    }

    /// Whether it stands for more than so many rows.
    #[inline]
    pub fn has_more_than(&self, rows: &I) -> bool {
        self.last_k == I::ZERO || self.last_k.minus(&self.k) >= *rows
    }

    /// Drops so many rows from one end. It has more than those.
    #[inline]
    pub fn skip(&mut self, rows: &I, direction: Direction) {
        match direction.is_descending() {
            true => self.last_k = self.last_k.minus(rows),
            false => self.k = self.k.plus(rows),
        }
    }

    /// Takes so many rows from one end, as a hit of their own. It has more than those.
    pub fn take(&mut self, rows: &I, direction: Direction) -> Self {
        let mut taken = self.clone();
        self.skip(rows, direction);
        match direction.is_descending() {
            true => taken.k = self.last_k.next(),
            false => taken.last_k = self.k.previous(),
        }
        taken
    }

    /// The same on words. A run with no end has to leave more room than anyone can step through.
    #[inline]
    fn to_words(&self) -> Option<Hit<u64>> {
        let (t, l, minor) = (self.t.to_word()?, self.l.to_word()?, self.minor.to_word()?);
        let (k, last_k) = (self.k.to_word()?, self.last_k.to_word()?);
        (last_k > 0 || k < 1 << 63).then_some(Hit { t, l, minor, k, last_k })
    }

    pub fn to_big(&self) -> Hit<BigUint> {
        let (t, l, minor) = (self.t.to_big(), self.l.to_big(), self.minor.to_big());
        Hit { t, l, minor, k: self.k.to_big(), last_k: self.last_k.to_big() }
    }
}

#[derive(Clone, Debug)]
pub enum Hits {
    Words(VecDeque<Hit<u64>>),
    Big(VecDeque<Hit<BigUint>>),
}

impl Hits {
    pub const NONE: Self = Self::Words(VecDeque::new());

    /// The hits as words, if all of them fit.
    pub fn new<I: Int>(hits: Vec<Hit<I>>) -> Self {
        if !hits.iter().all(|hit| hit.to_words().is_some()) {
            return Self::Big(hits.iter().map(Hit::to_big).collect());
        }
        Self::Words(hits.into_iter().filter_map(|hit| hit.to_words()).collect::<Vec<_>>().into())
    }

    /// Takes up to so many rows from one end. Large ones go one at a time.
    pub fn take_rows(&mut self, most: u64, direction: Direction) -> Batch {
        match self {
            Self::Words(hits) => Batch::Words(take_rows(hits, most, direction)),
            Self::Big(hits) => take_rows(hits, 1, direction).pop().map_or(Batch::EMPTY, Batch::of),
        }
    }

    /// Drops up to so many rows from one end, or all of finitely many, and tells how many.
    pub fn skip_rows(&mut self, most: Option<&BigUint>, direction: Direction) -> BigUint {
        // Each hit is one row at least, so a short skip need not add them all up.
        if most.is_none_or(|most| *most >= self.len().into())
            && let Some(all) = self.rows().filter(|all| most.is_none_or(|most| all <= most))
        {
            *self = Self::NONE;
            return all;
        }
        let Some(most) = most else { return BigUint::ZERO };
        // What is left of a run with no end may start past the largest word.
        match (&mut *self, u32::try_from(most)) {
            (Self::Words(hits), Ok(few)) => skip_rows(hits, few.into(), direction).into(),
            (Self::Words(hits), Err(_)) => {
                let mut hits = hits.iter().map(Hit::to_big).collect();
                let skipped = skip_rows(&mut hits, most.clone(), direction);
                *self = Self::new(hits.into());
                skipped
            }
            (Self::Big(hits), _) => skip_rows(hits, most.clone(), direction),
        }
    }

    /// How many rows they stand for, if finitely many.
    fn rows(&self) -> Option<BigUint> {
        match self {
            Self::Words(hits) => {
                let widths = hits.iter().map(|hit| hit.scales().width().map(u128::from));
                widths.sum::<Option<u128>>().map(BigUint::from)
            }
            Self::Big(hits) => hits.iter().map(|hit| hit.scales().width()).sum(),
        }
    }

    /// The row at one end or the other.
    pub fn first_row(&self, direction: Direction) -> Option<Found<BigUint>> {
        let index = if direction.is_descending() { self.len().checked_sub(1)? } else { 0 };
        match self {
            Self::Words(hits) => Some(hits.get(index)?.to_big().first_row(direction)),
            Self::Big(hits) => Some(hits.get(index)?.first_row(direction)),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Words(hits) => hits.len(),
            Self::Big(hits) => hits.len(),
        }
    }
}

#[inline]
pub fn first_of<T>(items: &mut VecDeque<T>, direction: Direction) -> Option<&mut T> {
    if direction.is_descending() { items.back_mut() } else { items.front_mut() }
}

#[inline]
pub fn pop_first<T>(items: &mut VecDeque<T>, direction: Direction) -> Option<T> {
    if direction.is_descending() { items.pop_back() } else { items.pop_front() }
}

fn skip_rows<I: Int>(hits: &mut VecDeque<Hit<I>>, most: I, direction: Direction) -> I {
    let mut remaining = most.clone();
    while let Some(first) = first_of(hits, direction) {
        if first.has_more_than(&remaining) {
            first.skip(&remaining, direction);
            return most;
        }
        remaining = remaining.minus(&first.scales().width().unwrap_or(I::ZERO));
        pop_first(hits, direction);
    }
    most.minus(&remaining)
}

fn take_rows<I: Int>(
    hits: &mut VecDeque<Hit<I>>,
    most: u64,
    direction: Direction,
) -> Vec<Found<I>> {
    let mut rows = Vec::with_capacity(most as usize);
    while (rows.len() as u64) < most
        && let Some(hit) = first_of(hits, direction)
    {
        rows.push(hit.first_row(direction));
        if hit.has_more_than(&I::ONE) {
            hit.skip(&I::ONE, direction);
        } else {
            pop_first(hits, direction);
        }
    }
    rows
}

/// One row of an answer: k times the primitive (t, l).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found<I> {
    pub t: I,
    pub l: I,
    pub k: I,
    /// n, or zero until it is known.
    pub minor: I,
    pub stored: bool,
}

impl<I: Int> Found<I> {
    /// The field's value, which may saturate.
    #[inline(always)]
    pub fn get(&self, field: Field) -> I {
        match field {
            Field::Minor => self.minor.clone(),
            _ => field.scaled_at(&self.t, &self.l, &self.k),
        }
    }

    pub fn converted<J>(&self, convert: impl Fn(&I) -> J) -> Found<J> {
        let [t, l, k, minor] = [&self.t, &self.l, &self.k, &self.minor].map(convert);
        Found { t, l, k, minor, stored: self.stored }
    }

    pub fn triple(&self) -> Triple {
        Triple { t: self.t.to_big(), l: self.l.to_big(), k: self.k.to_big() }
    }
}

impl From<Split> for Found<u64> {
    #[inline]
    fn from(Split { t, l, minor, .. }: Split) -> Self {
        Self { t, l, k: 1, minor, stored: false }
    }
}

impl Found<BigUint> {
    pub fn to_words(&self) -> Option<Found<u64>> {
        let [t, l, k, minor] = [&self.t, &self.l, &self.k, &self.minor].map(Int::to_word);
        Some(Found { t: t?, l: l?, k: k?, minor: minor?, stored: self.stored })
    }

    /// A triple of which nothing else is known yet.
    pub fn of(Triple { t, l, k }: Triple) -> Self {
        Self { t, l, k, minor: BigUint::ZERO, stored: false }
    }
}

/// Consecutive rows of an answer. An empty batch says only that the search goes on.
#[derive(Clone, Debug)]
pub enum Batch {
    Words(Vec<Found<u64>>),
    /// One at a time, as each n may take seconds.
    Big(Box<Found<BigUint>>),
}

impl Batch {
    pub const EMPTY: Self = Self::Words(Vec::new());

    /// One row, as words if it fits them.
    pub fn of(row: Found<BigUint>) -> Self {
        match row.to_words() {
            Some(words) => Self::Words(vec![words]),
            None => Self::Big(Box::new(row)),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Words(rows) => rows.len(),
            Self::Big(_) => 1,
        }
    }

    /// Keeps at most so many rows.
    pub fn truncate(&mut self, most: u64) {
        match self {
            Self::Words(rows) => rows.truncate(most.try_into().unwrap_or(usize::MAX)),
            Self::Big(_) if most == 0 => *self = Self::EMPTY,
            Self::Big(_) => {}
        }
    }

    pub fn into_big(self) -> Vec<Found<BigUint>> {
        match self {
            Self::Words(rows) => rows.iter().map(|row| row.converted(Int::to_big)).collect(),
            Self::Big(row) => vec![*row],
        }
    }
}

/// Fills in each unknown n. Multiples of one split share the work.
pub fn rank(rows: &mut [Found<u64>]) {
    let mut last = (0, 0, 0);
    for row in rows.iter_mut().filter(|row| row.minor == 0) {
        if (row.t, row.l) != (last.0, last.1) {
            last = (row.t, row.l, minor_of_words(row.t, row.l));
        }
        row.minor = last.2;
    }
}
