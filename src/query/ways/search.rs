//! What every way has in common: a cost, and a search that goes step by step.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::math::factor::Factoriser;
use crate::math::field::Field;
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
}

/// What a search works with.
pub struct Context {
    pub factoriser: Factoriser,
    pub watch: Watch,
    pub hits: VecDeque<Hits>,
}

/// Tells every thread of a search when to give up.
pub struct Watch {
    observer: Observer,
    started: Instant,
    /// The estimated time of a search that shows nothing until its end, or else zero.
    expected: Duration,
    /// How long to go on with no match.
    patience: Duration,
    deadline: Option<Instant>,
    cancelled: AtomicBool,
}

impl Watch {
    pub fn new(observer: &Observer, expected: Duration, patience: Duration) -> Self {
        let (observer, started) = (observer.clone(), Instant::now());
        Self { observer, started, expected, patience, deadline: None, cancelled: false.into() }
    }

    /// Goes on from `now`, after so long a search since the last match.
    pub fn resume(&mut self, now: Instant, fruitless: Duration) {
        self.deadline = now.checked_add(self.patience.saturating_sub(fruitless));
    }

    pub fn check(&self) -> Result<()> {
        let now = Instant::now();
        let [done, total] = [now - self.started, self.expected].map(|time| time.as_millis() as u64);
        if (self.observer)(Progress::Working { done: done.min(total), total }).is_break() {
            self.cancelled.store(true, Relaxed);
        }
        if self.cancelled.load(Relaxed) {
            return Err(Error::cancelled());
        }
        if self.deadline.is_none_or(|deadline| now < deadline) {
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

/// Takes the first `count` values of a span, or as many as it has.
pub fn take_values(values: &mut Span, count: &num_bigint::BigUint) -> Option<Span> {
    let mut taken = Span::new(values.low.clone(), Some(&values.low + count - 1u32));
    taken.narrow(values);
    values.low += count;
    (!taken.is_empty()).then_some(taken)
}
