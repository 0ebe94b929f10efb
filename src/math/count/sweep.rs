//! Counts half of a region line by line.
//!
//! On a line, the places that pass form one run. Inclusion and exclusion over the primes of the
//! line's own number counts the coprime places in it. The lines go the way that needs fewer, so
//! a bound B on a length takes about √B of them, however long and thin its region is.
//!
//! With multiples, a line takes the small k one at a time. Few of its places pass at any larger k,
//! and it counts the k of each. That is Dirichlet's hyperbola method, in about B^(2/3) steps in all.

use num_bigint::BigUint;

use super::line::{Fixed, Line};
use super::prime_sieves::{BOUND_PER_NUMBER, Primes, Segment};
use super::region::Half;
use super::run::Run;
use super::work::{self, Pace};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;

/// The numbers sieved at once: 1.2 MB of primes.
const SEGMENT: u64 = 1 << 14;

/// The costs of starting a line, of one division, of solving for one end of a run, and of the k
/// that pass one field at one place.
const LINE: u64 = 50;
const DIVISION: u64 = 3;
const END: u64 = 20;
const SCALES: u64 = 10;

#[derive(Clone, Debug)]
pub struct Sweep {
    half: Half,
    fixed: Fixed,
    /// The k that each primitive stands for, where no condition depends on k.
    weight: u64,
    cost: f64,
}

/// The costs on lines of about one size.
#[derive(Clone, Copy)]
struct Costs {
    line: u64,
    scale: u64,
    place: u64,
}

impl Sweep {
    pub fn new(mut half: Half) -> Self {
        let mut weight = 1;
        if half.conditions.iter().all(|condition| condition.field.degree() == 0) {
            weight = std::mem::replace(&mut half.sides[2], Run::only(1)).width();
        }
        let [by_t, by_l] = [Fixed::T, Fixed::L].map(|fixed| {
            let sweep = Self { half: half.clone(), fixed, weight, cost: 0.0 };
            Self { cost: sweep.sampled_cost(), ..sweep }
        });
        if by_t.cost <= by_l.cost { by_t } else { by_l }
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    pub fn line_count(&self) -> u64 {
        odd_or_all(self.numbers(), self.steps().0)
    }

    pub fn count(&self, clock: &Clock) -> Result<BigUint> {
        let (numbers, threads) = (self.numbers(), work::threads(self.cost));
        let longest = (numbers.width() / (4 * threads as u64)).clamp(1, SEGMENT);
        let root = (numbers.last + 1).isqrt();
        let primes = Primes::up_to(if self.sieves(root) { root } else { 0 });
        let count_piece = |piece: Run, pace: &mut Pace| {
            let (costs, mut total) = (self.costs(piece.last), BigUint::ZERO);
            let mut divisors = Vec::new();
            primes.factor_each(Segment::new(piece, self.steps().0), |number, primes| {
                let line = Line::new(&self.half, self.fixed, number);
                signed_divisors(primes, &mut divisors);
                let (small, large) = self.split(&line, costs);
                let mut count = 0u128;
                for k in small.first..small.last + 1 {
                    let places = line.passing_places(Run::only(k));
                    if !places.is_empty() {
                        count += u128::from(self.coprimes(places, &divisors));
                    }
                    pace.spend(costs.scale)?;
                }
                let places = if large.is_empty() { Run::EMPTY } else { line.passing_places(large) };
                if !places.is_empty() {
                    let step = self.steps().1;
                    let places = places.starting_on(step);
                    count += pace.sum(0..places.width().div_ceil(step), costs.place, |i| {
                        let place = places.first + step * i;
                        let is_coprime = primes.iter().all(|&prime| !place.is_multiple_of(prime));
                        if is_coprime { line.passing_scales(place, large) } else { 0 }
                    })?;
                }
                total += count;
                pace.spend(costs.line)
            })?;
            Ok(total)
        };
        Ok(work::sum_jobs(numbers.pieces(longest), threads, clock, count_piece)? * self.weight)
    }

    /// The numbers of the lines.
    fn numbers(&self) -> Run {
        self.half.sides[usize::from(self.fixed == Fixed::L)]
    }

    /// The steps from line to line and from place to place. Only odd l count.
    fn steps(&self) -> (u64, u64) {
        if self.fixed == Fixed::T { (1, 2) } else { (2, 1) }
    }

    /// Whether there are lines enough to repay a sieve with the primes up to `root`, in 10 MB.
    fn sieves(&self, root: u64) -> bool {
        root <= (self.line_count() / 8).saturating_mul(BOUND_PER_NUMBER).min(1 << 24)
    }

    /// The places in a run that make a split with the line's number.
    #[inline]
    fn coprimes(&self, run: Run, divisors: &[i64]) -> u64 {
        let (before, last) = (run.first as i64 - 1, run.last as i64);
        let evens = i64::from(self.fixed == Fixed::T);
        let up_to = |end: i64, divisor: i64| end / divisor - end / divisor / 2 * evens;
        let terms = divisors.iter().map(|&divisor| up_to(last, divisor) - up_to(before, divisor));
        terms.fold(0, i64::wrapping_add) as u64
    }

    /// The k that a line takes one at a time, and those that it takes place by place.
    #[inline]
    fn split(&self, line: &Line, costs: Costs) -> (Run, Run) {
        let scales = self.half.sides[2];
        let mut taken = u64::from(scales.width() == 1);
        while taken < scales.width() {
            let large = Run { first: scales.first + taken, ..scales };
            // The places fall about as 1/√k, so the sum of both costs is least near this ratio.
            let afford = (taken + 1).saturating_mul(2 * costs.scale);
            if self.places(line, large) <= afford / costs.place {
                return (Run { last: large.first - 1, ..scales }, large);
            }
            taken += taken / 2 + 1;
        }
        (scales, Run::EMPTY)
    }

    fn places(&self, line: &Line, scales: Run) -> u64 {
        let places = line.passing_places(scales);
        if places.is_empty() { 0 } else { odd_or_all(places, self.steps().1) }
    }

    fn costs(&self, number: u64) -> Costs {
        let (mut ends, mut fields) = (0, 0);
        for condition in &self.half.conditions {
            let weight = match condition.field {
                Field::Area | Field::LegDifference => 3,
                _ => 1,
            };
            let span = &condition.span;
            ends += weight * (u64::from(span.low > 1) + u64::from(span.high.is_some()));
            fields += weight;
        }
        // The odd part of n has 4/π²·ln n squarefree divisors on average.
        let divisors = 1 + u64::from(number.ilog2()) * 2 / 7;
        let root = number.isqrt();
        let factoring = if self.sieves(root) { root / SEGMENT } else { 500 + root.isqrt() / 2 };
        Costs {
            line: LINE + factoring,
            scale: END * ends + 2 * DIVISION * divisors,
            place: DIVISION + SCALES * fields,
        }
    }

    /// The cost of all lines, from one line in each of a few dozen pieces.
    fn sampled_cost(&self) -> f64 {
        let numbers = self.numbers();
        let cost = |piece: Run| {
            let (line, costs) =
                (Line::new(&self.half, self.fixed, piece.middle()), self.costs(piece.last));
            let (small, large) = self.split(&line, costs);
            let places = if large.is_empty() { 0 } else { self.places(&line, large) };
            let each = costs.line as f64
                + small.width() as f64 * costs.scale as f64
                + places as f64 * costs.place as f64;
            each * odd_or_all(piece, self.steps().0) as f64
        };
        numbers.pieces(numbers.width() / 8).map(cost).sum()
    }
}

/// The numbers in a run for step 1, and the odd ones for step 2.
fn odd_or_all(run: Run, step: u64) -> u64 {
    run.last.div_ceil(step) - (run.first - 1).div_ceil(step)
}

/// Makes `divisors` the products d of some of the primes, each times μ(d).
#[inline]
fn signed_divisors(primes: &[u64], divisors: &mut Vec<i64>) {
    divisors.clear();
    divisors.push(1);
    for &prime in primes {
        for i in 0..divisors.len() {
            divisors.push(-divisors[i] * prime as i64);
        }
    }
}
