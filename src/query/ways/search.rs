//! What every way has in common: a cost, and a search that goes step by step.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use crate::error::{Error, ErrorKind, Result};
use crate::math::factor::Factoriser;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;
use crate::progress::{Observer, Progress};
use crate::query::found::Hits;
use crate::remedy::Remedy;

/// Nanoseconds before the first row, and for all the rows, on the machine of docs/performance.md.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub start: f64,
    pub rows: f64,
    /// Whether the rows come in the order asked for, and so need no sort.
    pub in_order: bool,
}

/// Whether stepping through the `values` of a field gives this order. One value's triples come in
/// the paper's order, and a count needs none.
pub fn steps_give(order: Option<Field>, field: Field, values: &Span) -> bool {
    order.is_none_or(|order| order == field || order == Field::Major && values.is_single())
}

/// A way under way.
pub trait Search {
    /// Does a short piece of work, adding any hits. Returns whether there is more to do.
    fn step(&mut self, context: &mut Context) -> Result<bool>;

    /// Where it would go on, if its order tells.
    fn frontier(&self) -> Frontier {
        Vec::new()
    }
}

/// A place in an order, as the value of its key and then of each key for ties. Every match before
/// it has been found.
pub type Frontier = Vec<(Field, BigUint)>;

/// What a search works with.
pub struct Context {
    pub factoriser: Factoriser,
    pub watch: Watch,
    /// Whether to go from the greatest key down. Each piece of hits is still ascending within.
    pub descending: bool,
    pub hits: VecDeque<Hits>,
}

/// Tells every thread of a search when to give up.
pub struct Watch {
    observer: Observer,
    started: Instant,
    /// The estimated time of a search that shows nothing until its end, or else zero.
    expected: Duration,
    /// About how many rows a condition has to test, if they end, and how many it has.
    candidates: u64,
    tested: AtomicU64,
    /// How long to go on with no match.
    patience: Duration,
    deadline: Option<Instant>,
    cancelled: AtomicBool,
}

impl Watch {
    pub fn new(
        observer: &Observer,
        expected: Duration,
        candidates: u64,
        patience: Duration,
    ) -> Self {
        let (observer, started, tested) = (observer.clone(), Instant::now(), 0.into());
        let (deadline, cancelled) = (None, false.into());
        Self { observer, started, expected, candidates, tested, patience, deadline, cancelled }
    }

    /// A [`check`](Self::check), once so many more rows have been tested.
    pub fn after_testing(&self, rows: u64) -> Result<()> {
        self.tested.fetch_add(rows, Relaxed);
        self.check()
    }

    /// Goes on from `now`, after so long a search since the last match.
    pub fn resume(&mut self, now: Instant, fruitless: Duration) {
        self.deadline = now.checked_add(self.patience.saturating_sub(fruitless));
    }

    /// Reports progress, and fails if the observer has ever said to stop.
    pub fn check_cancelled(&self) -> Result<()> {
        let [spent, expected] =
            [self.started.elapsed(), self.expected].map(|time| time.as_millis() as u64);
        let (done, total) = match (self.tested.load(Relaxed), self.candidates) {
            (0, _) => (spent.min(expected), expected),
            (tested, 0) => (tested, 0),
            (tested, candidates) => (tested.min(candidates), candidates),
        };
        if (self.observer)(Progress::Working { done, total }).is_break() {
            self.cancelled.store(true, Relaxed);
        }
        if self.cancelled.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// The same, and fails if the search has gone on too long with no match.
    pub fn check(&self) -> Result<()> {
        self.check_cancelled()?;
        if self.deadline.is_none_or(|deadline| Instant::now() < deadline) {
            return Ok(());
        }
        let cause = format!(
            "the search is too wide to finish, and met no further match in {:.0} s, so the answer \
             is incomplete",
            self.patience.as_secs_f64()
        );
        Err(ErrorKind::Timeout.because(cause).remedied_by(Remedy::NarrowOrWait))
    }
}

/// The size of each next piece of work: small at first, so that the first rows come at once.
pub struct Ramp {
    next: u64,
    most: u64,
}

impl Ramp {
    pub fn new(first: u64, most: u64) -> Self {
        Self { next: first, most }
    }

    pub fn take(&mut self) -> u64 {
        let size = self.next;
        self.next = self.most.min(4 * size);
        size
    }

    /// The sizes of the next pieces: one for each core once they are large enough to repay threads.
    pub fn round(&mut self) -> impl Iterator<Item = u64> + use<> {
        let size = self.take();
        std::iter::repeat_n(size, if size == self.most { crate::parallel::lanes() } else { 1 })
    }
}

/// The values that a search has yet to take, from one end or the other.
#[derive(Clone)]
pub struct Unseen {
    pub span: Span,
    pub descending: bool,
}

impl Unseen {
    pub fn new(span: Span, descending: bool) -> Self {
        Self { span, descending }
    }

    pub fn is_empty(&self) -> bool {
        self.span.is_empty()
    }

    pub fn front(&self) -> &BigUint {
        self.span.high.as_ref().filter(|_| self.descending).unwrap_or(&self.span.low)
    }

    /// How many values come before this one.
    pub fn before(&self, value: &BigUint) -> BigUint {
        if self.descending { self.front().minus(value) } else { value.minus(self.front()) }
    }

    pub fn has_passed(&self, value: &BigUint) -> bool {
        if self.descending { value > self.front() } else { value < self.front() }
    }

    pub fn skip_to(&mut self, value: BigUint) {
        if self.descending { self.span.high = Some(value) } else { self.span.low = value }
    }

    /// Takes the next `count` values, or as many as there are.
    pub fn take(&mut self, count: &BigUint) -> Option<Span> {
        let front = self.front().clone();
        let (mut taken, next) = match self.descending {
            true => (Span::new(front.minus(count).next(), Some(front.clone())), front.minus(count)),
            false => (Span::new(front.clone(), Some(&front + count - 1u32)), front + count),
        };
        taken.narrow(&self.span);
        self.skip_to(next);
        (!taken.is_empty()).then_some(taken)
    }
}
