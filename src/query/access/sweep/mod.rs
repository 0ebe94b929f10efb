//! The path that needs no factoring: the (t, l) plane, one window of the order's key at a time.
//!
//! A window is one more range. Its matches are gathered in any order and sorted ([`window`]), so
//! windows can be worked on at once, and memory holds only a few. The width of the next follows from
//! the last. A gap is crossed by looking for the [`first`] key beyond it.
//!
//! **Invariant.** Every match with a key that is no longer unseen has been given, in order, but for
//! those of a crowded key, which its own sweep is giving.

mod first;
mod window;

use num_bigint::BigUint;

use self::first::FirstKey;
use self::window::{EFFORT_PER_HIT, Load, MOST_HITS, Seeds, Window, WindowScan, seeded};
use super::cost::Cost;
use super::search::{Context, Frontier, Search};
use super::unseen::Unseen;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::block::Axis;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::inverse::square_divisor_roots;
use crate::math::span::Span;
use crate::parallel;
use crate::query::region::Region;
use crate::query::region::extent::rough;
use crate::query::region::filter::Filter;

/// The hits wanted in the first window, and in the later ones. Those sort within a core's cache.
const FIRST_TARGET: usize = 64;
const USUAL_TARGET: usize = 1 << 15;

/// Each window crosses the region's lines anew, so where those are many it takes up to this many.
const LARGEST_TARGET: usize = MOST_HITS / 2;

/// The nanoseconds for crossing a line, and for a hit.
pub const LINE_COST: f64 = 25.0;
const HIT_COST: f64 = 60.0;

pub fn cost(region: &Region, order: Field) -> Cost {
    let Region { filter, extent, .. } = region;
    let testing = region.test_cost();
    let candidates = if filter.grows_with_k(order) { extent.rows } else { extent.primitives };
    // A test of each row leaves few hits, and its own work fills the windows instead.
    let hits = match &filter.tests {
        Some(tests)
            if tests.together.is_some()
                && (!filter.ranges.multiples || tests.per_multiple.is_some()) =>
        {
            2.0 * testing / EFFORT_PER_HIT
        }
        _ => candidates,
    };
    let crossings = if order.depends_on_t_and_l() {
        extent.lines * (1.0 + (hits / LARGEST_TARGET as f64).min(1e100))
    } else {
        extent.lines
    };
    // With a lower bound on its key, the first window crosses every line that starts below that.
    // A key that grows with k is at least N.
    let floor = if filter.grows_with_k(order) { extent.majors().low.rough() } else { 1.0 };
    let first_key = match region.direction.is_descending() {
        true => rough(filter.span(order).high.as_ref().or(extent.majors().high.as_ref())),
        false => filter.span(order).low.rough().max(floor),
    };
    let rest = crossings * LINE_COST + hits * HIT_COST + testing;
    // One k lies all over the region.
    let first_lines =
        if order == Field::K { extent.lines } else { extent.lines.min(first_key.sqrt()) };
    Cost { start: 5e4 + first_lines * 100.0, rest, in_order: true }
}

pub struct Sweep {
    filter: Filter,
    order: Field,
    seeds: Option<Seeds>,
    /// The keys not yet swept.
    keys: Unseen,
    /// The keys in the next window, or zero before the first.
    width: BigUint,
    /// The load wanted in the next window.
    target: usize,
    /// A key with a match, while no match before it has been found.
    ceiling: Option<BigUint>,
    state: State,
}

enum State {
    /// The last windows were empty, or there has been none.
    InGap,
    AmongMatches,
    /// One key has too many matches to hold. They are swept in the order of ties.
    Crowded {
        key: BigUint,
        ties: Box<Sweep>,
    },
}

impl Sweep {
    pub fn new(filter: &Filter, order: Field, context: &Context) -> Result<Self> {
        // One value of T1 = k·l² or T2 = 2k·t² leaves only a few lines.
        let half_t2 = filter.span(Field::T2).divided_by(&2u32.into());
        let squares = [(Axis::L, filter.span(Field::T1)), (Axis::T, &half_t2)];
        let seeds = match squares.into_iter().find(|(_, square)| square.is_single()) {
            Some((axis, square)) => {
                Some(Seeds { axis, values: square_divisor_roots(&square.low, &context.clock)? })
            }
            None => None,
        };
        Ok(Self {
            filter: filter.clone(),
            order,
            seeds,
            keys: Unseen::new(filter.span(order).clone(), context.direction),
            width: BigUint::ZERO,
            target: FIRST_TARGET,
            ceiling: None,
            state: State::InGap,
        })
    }

    /// The key of the next match, or one near it, unless there is none.
    fn next_key(&self, clock: &Clock) -> Result<Option<FirstKey>> {
        let rest = self.filter.and(self.order, &self.keys.span);
        let blocks =
            rest.block().map(|block| seeded(block, self.seeds.as_ref())).unwrap_or_default();
        first::first_key(&rest, self.order, self.keys.direction, blocks, clock)
    }

    /// Moves over a gap, and sizes the window after it.
    fn skip_to(&mut self, FirstKey { key, is_met }: FirstKey) {
        self.width = if self.width != BigUint::ZERO {
            self.width.clone().max(self.keys.before(&key) << 2u8)
        } else if is_met {
            BigUint::ONE
        } else {
            // Too wide a window is given up at once, but too narrow a one costs all its lines.
            (&key >> 2u8) + 1u32
        };
        self.keys.skip_to(key);
        if let Some(ceiling) = &self.ceiling {
            self.width = self.width.clone().min((self.keys.before(ceiling) >> 1u8) + 1u32);
        }
    }

    /// The field that orders the ties of one key, unless they are sure to be few. The splits of one
    /// N are, but where a test has to take their multiples one by one.
    fn tie_breaker(&self) -> Option<Field> {
        let tests = self.filter.tests.as_ref();
        let has_many_each = tests.is_some_and(|tests| tests.per_multiple_before_minor().is_some());
        let fields: &[Field] =
            if has_many_each { &[Field::Major, Field::T, Field::K] } else { &[Field::Major] };
        fields
            .iter()
            .copied()
            .find(|&field| field != self.order && !self.filter.span(field).is_single())
    }

    fn scan(&self, keys: &Span, context: &Context) -> Result<Window> {
        let filter = self.filter.and(self.order, keys);
        match filter.block() {
            None => Ok(Window::EMPTY),
            Some(block) if !block.is_bounded() => {
                Ok(Window::TooMany { early_key: keys.low.clone() })
            }
            Some(block) => {
                let is_last_resort = keys.is_single() && self.tie_breaker().is_none();
                let scan = WindowScan {
                    order: self.order,
                    target: (!is_last_resort).then_some(self.target),
                    seeds: self.seeds.as_ref(),
                    tests: self.filter.tests.as_deref(),
                    context,
                };
                filter.ranges.on_narrowest(&block, scan)
            }
        }
    }

    /// Scans one window, or once their width has settled one for each core.
    fn scan_next_windows(&mut self, context: &mut Context) -> Result<()> {
        let has_settled = self.target >= USUAL_TARGET
            && matches!(self.state, State::AmongMatches)
            && self.ceiling.is_none();
        let (mut unseen, count) =
            (self.keys.clone(), if has_settled { parallel::lanes() } else { 1 });
        let next_keys = (0..count).filter_map(|_| unseen.take(&self.width)).collect();
        let scanned =
            parallel::map_on(&context.clock, next_keys, |keys| (self.scan(&keys, context), keys));

        let (mut last_load, mut has_found) = (Load::default(), false);
        for (window, keys) in scanned {
            match window? {
                Window::Whole { hits, load } => {
                    self.keys.take(&self.width);
                    context.hits.push_back(hits);
                    (last_load, has_found) = (load, has_found || load.hits > 0);
                }
                Window::TooMany { early_key } => return self.retry(keys, early_key, context),
            }
        }
        self.adapt(last_load);
        self.state = if has_found { State::AmongMatches } else { State::InGap };
        self.ceiling.take_if(|ceiling| has_found || self.keys.has_passed(ceiling));
        Ok(())
    }

    /// After a window with too many matches: takes a narrower one, or else its one key's ties in turn.
    fn retry(&mut self, keys: Span, early_key: BigUint, context: &Context) -> Result<()> {
        match self.tie_breaker() {
            Some(tie_breaker) if keys.is_single() => {
                let ties = Self::new(&self.filter.and(self.order, &keys), tie_breaker, context)?;
                self.state = State::Crowded { key: keys.low, ties: ties.into() };
                (self.width, self.target, self.ceiling) = (BigUint::ONE, USUAL_TARGET, None);
                self.keys.take(&BigUint::ONE);
            }
            _ => {
                let quarter = keys.width().unwrap_or_default() >> 2u8;
                self.width = quarter.min(self.keys.before(&early_key)).max(BigUint::ONE);
                self.state = State::AmongMatches;
                self.ceiling = Some(early_key);
            }
        }
        Ok(())
    }

    /// Sets the next target and width, after a window with such a load.
    fn adapt(&mut self, Load { hits, lines }: Load) {
        self.target = (4 * self.target).min(USUAL_TARGET).max(lines.min(LARGEST_TARGET));
        let sixteenths = (16 * self.target / hits.max(1)).clamp(4, 256);
        self.width = ((&self.width * sixteenths) >> 4u8).max(BigUint::ONE);
    }
}

impl Search for Sweep {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        match &mut self.state {
            State::Crowded { ties, .. } => {
                if !ties.step(context)? {
                    self.state = State::AmongMatches;
                }
                return Ok(true);
            }
            _ if self.keys.is_empty() => return Ok(false),
            State::InGap => match self.next_key(&context.clock)? {
                Some(first) => self.skip_to(first),
                None => return Ok(false),
            },
            State::AmongMatches => {}
        }
        self.scan_next_windows(context).map(|()| true)
    }

    fn frontier(&self) -> Frontier {
        match &self.state {
            State::Crowded { key, ties } => {
                [vec![(self.order, key.clone())], ties.frontier()].concat()
            }
            _ => vec![(self.order, self.keys.front().clone())],
        }
    }
}
