//! Counts a region that lies on a few lines of fixed t or l, with numbers of any size.
//!
//! On a line, the pairs that pass form a few segments. Inclusion and exclusion over the primes of the
//! line's own number counts the coprime pairs in each. It is [`sweep`](super::sweep)'s method, without
//! the floats and words that make that one a thousand times quicker for each line.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::clock::Clock;
use crate::error::Result;
use crate::math::block::{Axis, Block};
use crate::math::factor::factor;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::inverse::check_ways;
use crate::math::ranges::Ranges;
use crate::math::segments::{Segment, segments};
use crate::math::span::Span;
use crate::math::stern_brocot::Pair;

/// The end of a segment is found bit by bit, with no look at the clock. So many take a tenth of a second.
const MOST_BITS: u64 = 4096;

/// The cost of a line, for each bit of its length.
const COST_PER_BIT: f64 = 3000.0;

#[derive(Clone, Debug)]
pub struct FewLines {
    ranges: Ranges,
    block: Block,
    along: Axis,
    /// The k that are taken in turn, and how many k each of those stands for.
    scales: Span,
    weight: BigUint,
    /// The first and the last pair of each range of slopes that is allowed, unless all are.
    slopes: Option<Vec<[Pair; 2]>>,
}

impl FewLines {
    /// The count within a block that holds every match, if the block and k are bounded.
    pub fn new(ranges: &Ranges, block: &Block, slopes: Option<Vec<[Pair; 2]>>) -> Option<Self> {
        let (t, l) = (block.length(Axis::T)?, block.length(Axis::L)?);
        let along = if t < l { Axis::L } else { Axis::T };
        let mut scales = ranges.scales(block)?;
        let mut weight = scales.width()?;
        if ranges.fields().any(|field| field != Field::K && field.degree() > 0) {
            weight = BigUint::ONE;
        } else {
            scales = Span::only(scales.low);
        }
        let is_a_box = ranges.fields().all(|field| !field.depends_on_t_and_l());
        let is_short = t.max(l).bits() <= MOST_BITS || is_a_box && ranges.side.is_none();
        let (ranges, block) = (ranges.clone(), block.clone());
        is_short.then_some(Self { ranges, block, along, scales, weight, slopes })
    }

    pub fn line_count(&self) -> BigUint {
        self.block.length(self.along.other()).unwrap_or_default()
    }

    pub fn cost(&self) -> f64 {
        self.line_count().rough()
            * self.scales.width().unwrap_or_default().rough()
            * self.cost_each()
    }

    fn cost_each(&self) -> f64 {
        COST_PER_BIT * self.block.length(self.along).map_or(0, |length| length.bits()) as f64
    }

    pub fn count(&self, clock: &Clock) -> Result<BigUint> {
        let across = self.along.other();
        let (numbers, mut total) = (self.block.side(across), BigInt::ZERO);
        let mut number = numbers.low.clone();
        while numbers.reaches(&number) {
            clock.start_row();
            total += self.count_line(&number, clock)?;
            number += across.step::<BigUint>();
        }
        Ok(total.into_parts().1 * &self.weight)
    }

    fn count_line(&self, number: &BigUint, clock: &Clock) -> Result<BigInt> {
        let line = self.block.with_side(self.along.other(), Span::only(number.clone()));
        let Some(line) = line else { return Ok(BigInt::ZERO) };
        let (divisors, mut total) = (self.signed_divisors(number, clock)?, BigInt::ZERO);
        let mut k = self.scales.low.clone();
        while self.scales.reaches(&k) {
            clock.advance(self.cost_each() as u64)?;
            let ranges = self.ranges.on_primitives(&Span::only(k.clone()));
            for Segment { first: (t, l), count } in segments(&ranges, &line, self.along) {
                let first = if self.along == Axis::T { t } else { l };
                let last = &first + count.previous() * self.along.step::<BigUint>();
                for places in self.within_slopes(number, Span::new(first, Some(last))) {
                    total += coprimes(&places, &divisors);
                }
            }
            k += 1u32;
        }
        Ok(total)
    }

    /// The parts that are allowed of some places on a line. A place is the other coordinate.
    fn within_slopes(&self, number: &BigUint, places: Span) -> Vec<Span> {
        let Some(slopes) = &self.slopes else { return vec![places] };
        let mut within = Vec::new();
        for [least, greatest] in slopes {
            // Each end as a place and a line, in the order that the line crosses them.
            let [first, last] = match self.along {
                Axis::T => [[&least.t, &least.l], [&greatest.t, &greatest.l]],
                Axis::L => [[&greatest.l, &greatest.t], [&least.l, &least.t]],
            };
            let low = (first[0] * number).div_ceil(first[1]);
            let mut part = Span::new(low, Some(last[0] * number / last[1]));
            part.narrow(&places);
            within.extend((!part.is_empty()).then_some(part));
        }
        within
    }

    /// The products d of some of the primes that a place must avoid, each times μ(d). An l avoids 2.
    fn signed_divisors(&self, number: &BigUint, clock: &Clock) -> Result<Vec<BigInt>> {
        let avoided = if self.along == Axis::L { number * 2u32 } else { number.clone() };
        let factors = factor(&avoided, clock)?;
        check_ways(number, factors.len(), factors.iter().map(|_| 2))?;
        let mut divisors = vec![BigInt::ONE];
        for (prime, _) in factors {
            let negated = -BigInt::from(prime);
            divisors.extend(Vec::from_iter(divisors.iter().map(|divisor| divisor * &negated)));
        }
        Ok(divisors)
    }
}

fn coprimes(places: &Span, divisors: &[BigInt]) -> BigInt {
    let before = BigInt::from(places.low.previous());
    let last = BigInt::from(places.high.clone().unwrap_or_default());
    divisors.iter().map(|divisor| &last / divisor - &before / divisor).sum()
}
