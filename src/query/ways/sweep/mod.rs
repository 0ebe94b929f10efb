//! The way that needs no factoring: the (t, l) plane, one band of the order's key at a time.
//!
//! A band is one more condition. Its matches are gathered in any order ([`harvest`]) and sorted,
//! so bands can be worked on at once, and memory holds only a few. The width of the next band
//! follows from the last. A gap is crossed by looking for the [`first`] key beyond it.

mod first;
mod harvest;
mod lines;

use num_bigint::BigUint;

use self::harvest::{Crop, Harvest, MOST_HITS, Seeds, seeded};
use super::search::{Context, Cost, Search, Watch, take_values};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::inverse::square_divisor_roots;
use crate::math::span::Span;
use crate::parallel;
use crate::query::region::Region;
use crate::query::region::block::Axis;
use crate::query::region::filter::Filter;

/// The hits wanted in the first band, and in the later ones. Those sort within a core's cache.
const FIRST_TARGET: usize = 64;
const USUAL_TARGET: usize = 1 << 15;

/// Each band crosses the region's lines anew, so where those are many it takes up to this many.
const LARGEST_TARGET: usize = MOST_HITS / 2;

pub fn cost(Region { filter, extent, .. }: &Region, order: Field) -> Cost {
    let hits = if filter.scales(order) { extent.rows } else { extent.primitives };
    let crossings = if order.depends_on_t_and_l() {
        extent.lines * (1.0 + (hits / LARGEST_TARGET as f64).min(1e100))
    } else {
        extent.lines
    };
    // With a lower bound on its key, the first band crosses every line that starts below that.
    // A key that grows with k is at least N.
    let floor = if filter.scales(order) { extent.majors.low.rough() } else { 1.0 };
    let first_lines = extent.lines.min(filter.span(order).low.rough().max(floor).sqrt());
    Cost { start: 5e4 + first_lines * 100.0, rows: crossings * 25.0 + hits * 60.0, in_order: true }
}

pub struct Sweep {
    filter: Filter,
    order: Field,
    seeds: Option<Seeds>,
    /// The keys not yet swept.
    keys: Span,
    /// The keys in the next band, or zero before the first.
    width: BigUint,
    target: usize,
    /// Whether the last bands were empty.
    in_gap: bool,
    /// A key with a match, while no match before it has been found.
    ceiling: Option<BigUint>,
    /// The matches of one key that has too many to hold, in the paper's order.
    crowded: Option<Box<Sweep>>,
}

impl Sweep {
    pub fn new(filter: &Filter, order: Field, context: &mut Context) -> Result<Self> {
        // One value of T1 = k·l² or T2 = 2k·t² leaves only a few lines.
        let half_t2 = filter.span(Field::T2).divided_by(&2u32.into());
        let squares = [(Axis::L, filter.span(Field::T1)), (Axis::T, &half_t2)];
        let seeds = match squares.into_iter().find(|(_, square)| square.is_single()) {
            Some((axis, square)) => {
                Some((axis, square_divisor_roots(&square.low, &mut context.factoriser)?))
            }
            None => None,
        };
        Ok(Self {
            filter: filter.clone(),
            order,
            seeds,
            keys: filter.span(order).clone(),
            width: BigUint::ZERO,
            target: FIRST_TARGET,
            in_gap: true,
            ceiling: None,
            crowded: None,
        })
    }

    /// Moves up to the next match, or near it, and tells whether there may be one.
    fn cross_gap(&mut self, watch: &Watch) -> Result<bool> {
        let rest = self.filter.and(self.order, &self.keys);
        let blocks =
            rest.bounds().map(|bounds| seeded(bounds, self.seeds.as_ref())).unwrap_or_default();
        let Some((key, is_met)) = first::least_key(&rest, self.order, blocks, watch)? else {
            return Ok(false);
        };
        self.width = match self.width == BigUint::ZERO {
            true if is_met => BigUint::ONE,
            // Too wide a band is given up at once, but too narrow a one costs all its lines.
            true => (&key >> 2u8) + 1u32,
            false => self.width.clone().max((&key - &self.keys.low) << 2u8),
        };
        self.keys.low = key;
        if let Some(ceiling) = &self.ceiling {
            self.width = self.width.clone().min((ceiling.minus(&self.keys.low) >> 1u8) + 1u32);
        }
        Ok(true)
    }

    fn harvest(&self, band: &Span, watch: &Watch) -> Result<Crop> {
        let filter = self.filter.and(self.order, band);
        match filter.bounds() {
            None => Ok(Crop::EMPTY),
            Some(bounds) if !bounds.is_bounded() => {
                Ok(Crop::TooMany { early_key: band.low.clone() })
            }
            Some(bounds) => {
                // The splits of one N are few enough, and have no finer order to fall back on.
                let is_last_resort = self.order == Field::Major && band.is_single();
                let target = (!is_last_resort).then_some(self.target);
                let harvest =
                    Harvest { order: self.order, target, seeds: self.seeds.as_ref(), watch };
                filter.conditions.on_narrowest(&bounds, harvest)
            }
        }
    }

    /// Sets the next target and width, after a band with so many hits on so many lines.
    fn adapt(&mut self, hits: usize, lines: usize) {
        self.target = (4 * self.target).min(USUAL_TARGET).max(lines.min(LARGEST_TARGET));
        let sixteenths = (16 * self.target / hits.max(1)).clamp(4, 256);
        self.width = ((&self.width * sixteenths) >> 4u8).max(BigUint::ONE);
    }
}

impl Search for Sweep {
    fn step(&mut self, context: &mut Context) -> Result<bool> {
        if let Some(crowded) = &mut self.crowded {
            if !crowded.step(context)? {
                self.crowded = None;
            }
            return Ok(true);
        }
        if self.keys.is_empty() || self.in_gap && !self.cross_gap(&context.watch)? {
            return Ok(false);
        }
        let is_steady = self.target >= USUAL_TARGET && !self.in_gap && self.ceiling.is_none();
        let (mut keys, count) = (self.keys.clone(), if is_steady { parallel::lanes() } else { 1 });
        let bands = (0..count).filter_map(|_| take_values(&mut keys, &self.width)).collect();
        let work = |band| (self.harvest(&band, &context.watch), band);
        let (mut last, mut found) = ((0, 0), 0);
        for (crop, band) in parallel::map(bands, parallel::cores(), work) {
            match crop? {
                Crop::Whole { hits, lines } => {
                    (last, found) = ((hits.len(), lines), found + hits.len());
                    self.keys.low += &self.width;
                    context.hits.push_back(hits);
                }
                Crop::TooMany { .. } if band.is_single() => {
                    let one_key = self.filter.and(self.order, &band);
                    self.crowded = Some(Box::new(Self::new(&one_key, Field::Major, context)?));
                    (self.keys.low, self.width) = (band.low + 1u32, BigUint::ONE);
                    (self.in_gap, self.ceiling, self.target) = (false, None, USUAL_TARGET);
                    return Ok(true);
                }
                Crop::TooMany { early_key } => {
                    let width = band.width().unwrap_or_default() >> 2u8;
                    self.width = width.min(&early_key - &band.low).max(BigUint::ONE);
                    (self.in_gap, self.ceiling) = (false, Some(early_key));
                    return Ok(true);
                }
            }
        }
        self.adapt(last.0, last.1);
        self.in_gap = found == 0;
        self.ceiling.take_if(|ceiling| found > 0 || *ceiling < self.keys.low);
        Ok(true)
    }
}
