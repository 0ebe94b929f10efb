//! The way that needs no factoring: the (t, l) plane, one window of the order's key at a time.
//!
//! A window is one more condition. Its matches are gathered in any order ([`window`]) and sorted,
//! so windows can be worked on at once, and memory holds only a few. The width of the next window
//! follows from the last. A gap is crossed by looking for the [`first`] key beyond it.

mod first;
mod lines;
mod window;

use num_bigint::BigUint;

use self::window::{EFFORT_PER_HIT, MOST_HITS, Seeds, Window, WindowScan, seeded};
use super::search::{Context, Cost, Frontier, Search, Unseen};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::inverse::square_divisor_roots;
use crate::math::span::Span;
use crate::parallel;
use crate::query::region::Region;
use crate::query::region::block::Axis;
use crate::query::region::extent::rough;
use crate::query::region::filter::Filter;

/// The hits wanted in the first window, and in the later ones. Those sort within a core's cache.
const FIRST_TARGET: usize = 64;
const USUAL_TARGET: usize = 1 << 15;

/// Each window crosses the region's lines anew, so where those are many it takes up to this many.
const LARGEST_TARGET: usize = MOST_HITS / 2;

pub fn cost(region: &Region, order: Field) -> Cost {
    let Region { filter, extent, .. } = region;
    let testing = extent.rows * region.test_cost();
    // A test leaves few hits, and its own work fills the windows instead.
    let hits = match filter.early_test() {
        Some(_) => 2.0 * testing / EFFORT_PER_HIT,
        None if filter.scales(order) => extent.rows,
        None => extent.primitives,
    };
    let crossings = if order.depends_on_t_and_l() {
        extent.lines * (1.0 + (hits / LARGEST_TARGET as f64).min(1e100))
    } else {
        extent.lines
    };
    // With a lower bound on its key, the first window crosses every line that starts below that.
    // A key that grows with k is at least N.
    let floor = if filter.scales(order) { extent.majors.low.rough() } else { 1.0 };
    let first_key = match region.descending {
        true => rough(filter.span(order).high.as_ref().or(extent.majors.high.as_ref())),
        false => filter.span(order).low.rough().max(floor),
    };
    let rows = crossings * 25.0 + hits * 60.0 + testing;
    Cost { start: 5e4 + extent.lines.min(first_key.sqrt()) * 100.0, rows, in_order: true }
}

pub struct Sweep {
    filter: Filter,
    order: Field,
    seeds: Option<Seeds>,
    /// The keys not yet swept.
    keys: Unseen,
    /// The keys in the next window, or zero before the first.
    width: BigUint,
    target: usize,
    /// Whether the last windows were empty.
    in_gap: bool,
    /// A key with a match, while no match before it has been found.
    ceiling: Option<BigUint>,
    /// One key that has too many matches to hold, and those in the order of ties.
    crowded: Option<(BigUint, Box<Sweep>)>,
}

impl Sweep {
    pub fn new(filter: &Filter, order: Field, context: &mut Context) -> Result<Self> {
        // One value of T1 = k·l² or T2 = 2k·t² leaves only a few lines.
        let half_t2 = filter.span(Field::T2).divided_by(&2u32.into());
        let squares = [(Axis::L, filter.span(Field::T1)), (Axis::T, &half_t2)];
        let seeds = match squares.into_iter().find(|(_, square)| square.is_single()) {
            Some((axis, square)) => {
                Some((axis, square_divisor_roots(&square.low, &context.clock)?))
            }
            None => None,
        };
        Ok(Self {
            filter: filter.clone(),
            order,
            seeds,
            keys: Unseen::new(filter.span(order).clone(), context.descending),
            width: BigUint::ZERO,
            target: FIRST_TARGET,
            in_gap: true,
            ceiling: None,
            crowded: None,
        })
    }

    /// Moves up to the next match, or near it, and tells whether there may be one.
    fn cross_gap(&mut self, clock: &Clock) -> Result<bool> {
        let rest = self.filter.and(self.order, &self.keys.span);
        let blocks =
            rest.bounds().map(|bounds| seeded(bounds, self.seeds.as_ref())).unwrap_or_default();
        let first = first::first_key(&rest, self.order, self.keys.descending, blocks, clock)?;
        let Some((key, is_met)) = first else { return Ok(false) };
        self.width = match self.width == BigUint::ZERO {
            true if is_met => BigUint::ONE,
            // Too wide a window is given up at once, but too narrow a one costs all its lines.
            true => (&key >> 2u8) + 1u32,
            false => self.width.clone().max(self.keys.before(&key) << 2u8),
        };
        self.keys.skip_to(key);
        if let Some(ceiling) = &self.ceiling {
            self.width = self.width.clone().min((self.keys.before(ceiling) >> 1u8) + 1u32);
        }
        Ok(true)
    }

    /// The field that orders the ties of one key, unless they are sure to be few. The splits of one
    /// N are, but where a test has to take their multiples one by one.
    fn tie_breaker(&self) -> Option<Field> {
        let has_many_each = self.filter.ranges.multiples && self.filter.early_test().is_some();
        let fields = [Field::Major, Field::T, Field::K];
        let mut fields = fields.into_iter().take(if has_many_each { 3 } else { 1 });
        fields.find(|&field| field != self.order && !self.filter.span(field).is_single())
    }

    fn scan(&self, window: &Span, context: &Context) -> Result<Window> {
        let filter = self.filter.and(self.order, window);
        match filter.bounds() {
            None => Ok(Window::EMPTY),
            Some(bounds) if !bounds.is_bounded() => {
                Ok(Window::TooMany { early_key: window.low.clone() })
            }
            Some(bounds) => {
                let is_last_resort = window.is_single() && self.tie_breaker().is_none();
                let scan = WindowScan {
                    order: self.order,
                    target: (!is_last_resort).then_some(self.target),
                    seeds: self.seeds.as_ref(),
                    test: self.filter.early_test(),
                    context,
                };
                filter.ranges.on_narrowest(&bounds, scan)
            }
        }
    }

    /// Sets the next target and width, after a window with such a load on so many lines.
    fn adapt(&mut self, load: usize, lines: usize) {
        self.target = (4 * self.target).min(USUAL_TARGET).max(lines.min(LARGEST_TARGET));
        let sixteenths = (16 * self.target / load.max(1)).clamp(4, 256);
        self.width = ((&self.width * sixteenths) >> 4u8).max(BigUint::ONE);
    }
}

impl Search for Sweep {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        if let Some((_, crowded)) = &mut self.crowded {
            if !crowded.step(context)? {
                self.crowded = None;
            }
            return Ok(true);
        }
        if self.keys.is_empty() || self.in_gap && !self.cross_gap(&context.clock)? {
            return Ok(false);
        }
        let is_steady = self.target >= USUAL_TARGET && !self.in_gap && self.ceiling.is_none();
        let (mut keys, count) = (self.keys.clone(), if is_steady { parallel::lanes() } else { 1 });
        let windows = (0..count).filter_map(|_| keys.take(&self.width)).collect();
        let work = |keys| (self.scan(&keys, context), keys);
        let (mut last, mut found) = ((0, 0), 0);
        for (window, keys) in parallel::map_on(&context.clock, windows, work) {
            match (window?, self.tie_breaker()) {
                (Window::Whole { hits, load, lines }, _) => {
                    (last, found) = ((load, lines), found + load);
                    self.keys.take(&self.width);
                    context.hits.push_back(hits);
                }
                (Window::TooMany { .. }, Some(tie_breaker)) if keys.is_single() => {
                    let one_key = self.filter.and(self.order, &keys);
                    self.crowded =
                        Some((keys.low, Self::new(&one_key, tie_breaker, context)?.into()));
                    self.width = BigUint::ONE;
                    self.keys.take(&self.width);
                    (self.in_gap, self.ceiling, self.target) = (false, None, USUAL_TARGET);
                    return Ok(true);
                }
                (Window::TooMany { early_key }, _) => {
                    let width = keys.width().unwrap_or_default() >> 2u8;
                    self.width = width.min(self.keys.before(&early_key)).max(BigUint::ONE);
                    (self.in_gap, self.ceiling) = (false, Some(early_key));
                    return Ok(true);
                }
            }
        }
        self.adapt(last.0, last.1);
        self.in_gap = found == 0;
        self.ceiling.take_if(|ceiling| found > 0 || self.keys.has_passed(ceiling));
        Ok(true)
    }

    fn frontier(&self) -> Frontier {
        match &self.crowded {
            Some((key, ties)) => [vec![(self.order, key.clone())], ties.frontier()].concat(),
            None => vec![(self.order, self.keys.front().clone())],
        }
    }
}
