//! The slopes t/l that a cell allows, as its angles and its ratios of sides say.
//!
//! A slope stands at the *position* ⌊2^bits · t/(t + l)⌋, where t/(t + l) is the tangent of half the
//! angle opposite y. An irrational end is known to lie within a margin of a few positions.
//!
//! **Invariant.** Every slope that is allowed has its position in `outer`, and every slope with its
//! position in `inner` is allowed. A margin holds at most one pair of the block.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::filter::Filter;
use crate::clock::Clock;
use crate::condition::normal::cell::Cell;
use crate::condition::normal::constraint::{Constraint, Subject};
use crate::error::Result;
use crate::math::angle::Degrees;
use crate::math::block::Block;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::side::Side;
use crate::math::span::Span;
use crate::math::stern_brocot::{Cone, Pair};

/// Two pairs with t + l ≤ M are over 1/M² apart. These further bits make that many margins.
const SPARE_BITS: u64 = 10;

/// The rays along which the size of one interval is estimated.
const RAYS: u32 = 8;

#[derive(Clone, Debug)]
pub struct Wedge {
    bits: u64,
    outer: IntegerSet,
    inner: IntegerSet,
    limits: Vec<Limit>,
}

/// A constraint on the slope alone: that something has one of these signs.
#[derive(Clone, Debug)]
struct Limit {
    of: Measure,
    signs: IntegerSet,
}

#[derive(Clone, Debug)]
enum Measure {
    /// The angle less this.
    Angle(Degrees),
    /// The coefficients of t², t·l and l².
    Form([BigInt; 3]),
}

/// The first and the last pair in a range of slopes, each with its neighbour outside the range.
pub struct Stretch {
    pub start: Cone,
    pub end: Cone,
}

impl Limit {
    fn of(Constraint { subject, values }: &Constraint) -> Option<Self> {
        let of = match subject {
            Subject::Angle(degrees) => Measure::Angle(degrees.clone()),
            Subject::Polynomial(polynomial) if values.goes_by_sign() => {
                Measure::Form(match &polynomial.as_homogeneous()?.coefficients[..] {
                    // Times t + l, which is positive.
                    [p, q] => [p.clone(), p + q, q.clone()],
                    [a, b, c] => [a, b, c].map(Clone::clone),
                    _ => return None,
                })
            }
            _ => return None,
        };
        Some(Self { of, signs: values.clone() })
    }

    fn of_side(side: Side) -> Self {
        let signs =
            if side == Side::YLonger { Interval::at_least(1) } else { Interval::at_most(-1) };
        Self { of: Measure::Form([2, 0, -1].map(BigInt::from)), signs: signs.into() }
    }

    /// The bits of its constants.
    fn length(&self) -> u64 {
        match &self.of {
            Measure::Angle(degrees) => degrees.value().denom().bits(),
            Measure::Form(form) => form.iter().map(BigInt::bits).max().unwrap_or(0),
        }
    }

    fn allows(&self, Pair { t, l }: &Pair, clock: &Clock) -> Result<bool> {
        let value = match &self.of {
            Measure::Angle(degrees) => {
                let [short, long] = [Field::ShortLeg, Field::LongLeg].map(|leg| leg.at(t, l));
                if degrees.is_below(&short, &long, clock)? { 1 } else { -1 }.into()
            }
            Measure::Form([a, b, c]) => {
                let [t, l] = [t, l].map(|number| BigInt::from(number.clone()));
                (a * &t + b * &l) * &t + c * &l * &l
            }
        };
        Ok(self.signs.contains(&value))
    }

    /// The positions at which the sign may change.
    fn margins(&self, bits: u64, clock: &Clock) -> Result<IntegerSet> {
        let one = BigInt::one() << bits;
        let around =
            |low: BigInt, high: BigInt| Interval { low: Some(low - 2), high: Some(high + 2) };
        Ok(IntegerSet::of(match &self.of {
            Measure::Angle(degrees) => {
                let [low, high] = degrees.half_tangent(bits, clock)?.map(BigInt::from);
                // The other acute angle has the half tangent (1 − u)/(1 + u).
                let [other_low, other_high] = [&high, &low].map(|u| &one * (&one - u) / (&one + u));
                vec![around(low, high), around(other_low, other_high)]
            }
            Measure::Form([a, b, c]) => {
                // With t = u and l = 1 − u, the form is p·u² + q·u + c.
                let (p, q): (BigInt, BigInt) = (a - b + c, b - c * 2);
                let discriminant: BigInt = b * b - a * c * 4;
                let roots = if p.is_zero() && !q.is_zero() {
                    vec![-c * &one / &q]
                } else if p.is_zero() || discriminant.is_negative() {
                    Vec::new()
                } else {
                    let root = (discriminant << (2 * bits)).sqrt();
                    [-&root, root].map(|root| (root - &q * &one).div_floor(&(&p * 2))).into()
                };
                roots.into_iter().map(|root| around(root.clone(), root)).collect()
            }
        }))
    }

    /// The positions that are surely allowed, and those that may be.
    fn positions(&self, bits: u64, clock: &Clock) -> Result<[IntegerSet; 2]> {
        let (all, margins) = (all_positions(bits), self.margins(bits, clock)?);
        let mut allowed = Vec::new();
        for between in all.and(&margins.clone().complement()).intervals() {
            if self.allows(&middle(&between, 1, 2, bits), clock)? {
                allowed.push(between);
            }
        }
        let outer = IntegerSet::of(allowed.iter().cloned().chain(margins.intervals()));
        Ok([IntegerSet::of(allowed), outer.and(&all)])
    }
}

fn all_positions(bits: u64) -> IntegerSet {
    Interval { low: Some(BigInt::ZERO), high: Some((BigInt::one() << bits) - 1) }.into()
}

/// A pair whose slope is so many parts of the way through some positions.
fn middle(positions: &Interval, part: u32, parts: u32, bits: u64) -> Pair {
    let (low, high) = positions.ends().unwrap_or((&BigInt::ZERO, &BigInt::ZERO));
    let t = (low * parts + (high + 1u8 - low) * part).into_parts().1;
    Pair { l: (BigUint::from(parts) << bits) - &t, t }
}

impl Wedge {
    /// Whether a constraint is on the slope alone.
    pub fn follows(constraint: &Constraint) -> bool {
        Limit::of(constraint).is_some()
    }

    /// The wedge of a cell within a block, if one of its constraints is on the slope.
    pub fn of(cell: &Cell, block: &Block, clock: &Clock) -> Result<Option<Self>> {
        let mut limits: Vec<_> = cell.constraints().iter().filter_map(Limit::of).collect();
        if limits.is_empty() {
            return Ok(None);
        }
        limits.extend(cell.side().map(Limit::of_side));
        let longest = limits.iter().map(Limit::length).max().unwrap_or(0);
        let whole = Self::with_bits(bits_for(block).max(2 * longest + 64));
        limits.into_iter().try_fold(whole, |wedge, limit| wedge.and(limit, clock)).map(Some)
    }

    /// Every slope.
    pub fn whole(block: &Block) -> Self {
        Self::with_bits(bits_for(block))
    }

    fn with_bits(bits: u64) -> Self {
        Self { bits, outer: all_positions(bits), inner: all_positions(bits), limits: Vec::new() }
    }

    fn and(mut self, limit: Limit, clock: &Clock) -> Result<Self> {
        let [inner, outer] = limit.positions(self.bits, clock)?;
        (self.inner, self.outer) = (self.inner.and(&inner), self.outer.and(&outer));
        self.limits.push(limit);
        Ok(self)
    }

    pub fn on_side(&self, side: Side, clock: &Clock) -> Result<Self> {
        self.clone().and(Limit::of_side(side), clock)
    }

    pub fn is_empty(&self) -> bool {
        self.outer.is_empty()
    }

    /// Ranges of t and l that follow from a block's, as each is within some multiple of the other.
    pub fn t_and_l_within(&self, block: &Block) -> [(Field, Span); 2] {
        let (hull, one) = (self.outer.hull(), BigUint::ONE << self.bits);
        let [least, most] = [hull.low.unwrap_or_default(), hull.high.unwrap_or_default() + 1]
            .map(|end| end.into_parts().1);
        let times = |end: &BigUint, [over, under]: [&BigUint; 2]| {
            (!under.is_zero()).then(|| end * over / under)
        };
        let scaled = |side: &Span, least, most| {
            let high = side.high.as_ref().and_then(|high| times(high, most));
            Span::new(times(&side.low, least).unwrap_or_default(), high)
        };
        // t/l is u/(1 − u), at the position u.
        let (rest_of_least, rest_of_most) = (&one - &least, &one - &most);
        [
            (Field::T, scaled(&block.l, [&least, &rest_of_least], [&most, &rest_of_most])),
            (Field::L, scaled(&block.t, [&rest_of_most, &most], [&rest_of_least, &least])),
        ]
    }

    /// Whether a pair's position is before `edge`.
    fn is_before(&self, Pair { t, l }: &Pair, edge: &BigInt) -> bool {
        BigInt::from(t << self.bits) < edge * BigInt::from(t + l)
    }

    /// The ranges of positions that may be allowed.
    pub fn ranges(&self) -> Vec<Interval> {
        self.outer.intervals().collect()
    }

    /// Whether a pair is below, in or above one of the [`ranges`](Self::ranges). A pair that is in one
    /// has others of the range on both sides of it.
    pub fn locate(&self, pair: &Pair, Interval { low, high }: &Interval) -> Ordering {
        let low = low.clone().unwrap_or_default() - 1;
        if BigInt::from(&pair.t << self.bits) <= low * BigInt::from(&pair.t + &pair.l) {
            Ordering::Less
        } else if self.is_before(pair, &(high.clone().unwrap_or_default() + 1)) {
            Ordering::Equal
        } else {
            Ordering::Greater
        }
    }

    /// The pairs that fit and may be allowed, by rising slope. Only finitely many may fit.
    pub fn stretches(&self, fits: &impl Fn(&Pair) -> bool, clock: &Clock) -> Result<Vec<Stretch>> {
        self.stretches_of(&self.outer, fits, clock)
    }

    /// Just those that are allowed: the one pair in a margin is put to the exact test.
    pub fn exact_stretches(
        &self,
        fits: &impl Fn(&Pair) -> bool,
        clock: &Clock,
    ) -> Result<Vec<Stretch>> {
        let mut allowed: Vec<_> = self.inner.intervals().collect();
        for margin in self.outer.and(&self.inner.clone().complement()).intervals() {
            let mut is_allowed = true;
            for stretch in self.stretches_of(&margin.clone().into(), fits, clock)? {
                for limit in &self.limits {
                    is_allowed &= limit.allows(&stretch.start.right, clock)?;
                }
            }
            allowed.extend(is_allowed.then_some(margin));
        }
        self.stretches_of(&IntegerSet::of(allowed), fits, clock)
    }

    fn stretches_of(
        &self,
        positions: &IntegerSet,
        fits: &impl Fn(&Pair) -> bool,
        clock: &Clock,
    ) -> Result<Vec<Stretch>> {
        let around = |edge: &BigInt| {
            let locate = |pair: &Pair| {
                if self.is_before(pair, edge) { Ordering::Less } else { Ordering::Greater }
            };
            Cone::WHOLE.narrowed(locate, fits, clock)
        };
        let mut stretches = Vec::new();
        for [first, beyond] in positions.edges().as_chunks().0 {
            let (start, end) = (around(first)?, around(beyond)?);
            if start.right.compare_slope(&end.left).is_le() {
                stretches.push(Stretch { start, end });
            }
        }
        Ok(stretches)
    }

    /// About the logarithm to base 2 of the number of coprime pairs in the wedge that keep every one
    /// of these fields within its bound.
    pub fn log_pairs(&self, upper_bounds: &[(Field, BigUint)]) -> f64 {
        // Along a ray, the pairs reach t + l = m. They then number 3/π²·m² for each unit of tangent.
        let log_reach = |ray: &Pair| {
            let by_field = |(field, bound): &(Field, BigUint)| {
                let degree = (field.at::<u64>(&2, &2) / field.at::<u64>(&1, &1)).ilog2();
                (log(bound) - log(&field.at(&ray.t, &ray.l))) / f64::from(degree)
            };
            upper_bounds.iter().map(by_field).fold(f64::INFINITY, f64::min)
                + log(&(&ray.t + &ray.l))
        };
        let mut logs = Vec::new();
        for positions in self.outer.intervals() {
            let width = log(&positions
                .ends()
                .map(|(low, high)| (high + 1u8 - low).into_parts().1)
                .unwrap_or_default())
                - self.bits as f64
                - f64::from(RAYS).log2();
            let ray = |index| middle(&positions, 2 * index + 1, 2 * RAYS, self.bits);
            logs.extend(
                (0..RAYS).map(|index| 2.0 * log_reach(&ray(index)) + width + 0.3f64.log2()),
            );
        }
        let most = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if most.is_finite() {
            most + logs.iter().map(|log| (log - most).exp2()).sum::<f64>().log2()
        } else {
            most
        }
    }

    /// About the share of a filter's pairs that lie in the wedge.
    pub fn share(&self, filter: &Filter, block: &Block) -> f64 {
        let mut upper_bounds = filter.upper_bounds(block);
        if !block.is_bounded() {
            upper_bounds.push((Field::Z, BigUint::ONE << self.bits));
        }
        let whole = Self::with_bits(self.bits);
        (self.log_pairs(&upper_bounds) - whole.log_pairs(&upper_bounds)).exp2().clamp(1e-140, 1.0)
    }
}

fn bits_for(block: &Block) -> u64 {
    let longest = [&block.t, &block.l]
        .map(|side| side.high.as_ref().map_or(0, BigUint::bits))
        .into_iter()
        .max();
    2 * (longest.unwrap_or(0) + 1) + SPARE_BITS
}

fn log(number: &BigUint) -> f64 {
    let shift = number.bits().saturating_sub(64);
    (number >> shift).rough().log2() + shift as f64
}
