//! Counts for one range of one quadratic form.
//!
//! A pair (t, l) with l odd is d times a split for one odd d, and a form scales by d². So, by
//! Möbius inversion, the splits with a value up to B number Σ μ(d)·pairs(B/d²), over odd d. Past
//! ∛B many d share one quotient, and their μ are added first.
//!
//! | steps | z or the perimeter | N, x or y |
//! |---|---|---|
//! | primitives | B^(4/9), and a sieve to √B | √B·log B |
//! | multiples | B^(3/5) | B^(2/3) |

use std::fmt;

use num_integer::Roots;

use super::prime_sieves::{Primes, Segment};
use super::run::Run;
use super::work::{self, Pace};
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::form::Form;
use crate::math::hull::pairs_under_hull;
use crate::math::span::Span;

/// Below this bound, taking every column is faster than following the hull.
const HULL_FROM: u128 = 10_000;

/// The d sieved at once. The odd ones take 256 kB, which stays in a core's own cache.
const SEGMENT: u64 = 1 << 19;

/// The costs of an edge of the hull, of a division, of a square root, and of sieving one d.
const EDGE: u64 = 40;
const DIVISION: u64 = 2;
const ROOT: u64 = 6;
const SIEVING: u64 = 1;

#[derive(Clone, Debug)]
pub struct Formula {
    field: Field,
    values: Span<u128>,
    /// The sums up to the last value, and up to the one before the first.
    sums: [Sum; 2],
}

impl Formula {
    pub fn new(field: Field, values: &Span, multiples: bool) -> Option<Self> {
        let form = field.form().filter(|_| field.depends_on_t_and_l())?;
        let values = values.cast::<u128>().filter(|values| !values.is_empty())?;
        // The most for which no sum overflows. Each takes far longer than anyone will wait.
        let bits = match (form.has_both_squares(), multiples) {
            (true, false) => 96,
            (true, true) => 64,
            (false, _) => 58,
        };
        let bound = values.high.filter(|high| high >> bits == 0)?;
        let sums = [bound, values.low - 1].map(|bound| Sum { form, bound, multiples });
        (!multiples || field.degree() == 1).then_some(Self { field, values, sums })
    }

    pub fn cost(&self) -> f64 {
        self.sums.iter().map(Sum::cost).sum()
    }

    pub fn count(&self, clock: &Clock) -> Result<u128> {
        Ok(self.sums[0].total(clock)? - self.sums[1].total(clock)?)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.field, self.values)
    }
}

/// The primitive triples whose `form` is at most `bound`, which is below 2^58.
pub fn primitives_up_to(form: Form, bound: u64) -> u64 {
    let sum = Sum { form, bound: bound.into(), multiples: false };
    sum.total(&Clock::default()).expect("only a listener cancels") as u64
}

/// The triples whose form is at most a bound.
#[derive(Clone, Copy, Debug)]
struct Sum {
    form: Form,
    bound: u128,
    multiples: bool,
}

/// One of `of` equal parts of the work for one d.
#[derive(Clone, Copy)]
struct Share {
    number: usize,
    of: usize,
}

impl Sum {
    fn total(&self, clock: &Clock) -> Result<u128> {
        let (all, threads) = (self.divisors(), work::threads(self.cost()));
        let primes = Primes::up_to(all.last.isqrt());
        // With multiples the first few d are most of the work, so the threads share each.
        let shares = move |piece: Run| {
            let of = if self.multiples && piece.first < 1000 { threads } else { 1 };
            (0..of).map(move |number| (Segment::new(piece, 2), Share { number, of }))
        };
        let jobs = all.pieces(SEGMENT).flat_map(shares);
        let total = work::sum_jobs(jobs, threads, clock, |(segment, share), pace| {
            self.terms(segment, &primes.moebius(segment), share, pace)
        });
        total.map(i128::cast_unsigned)
    }

    /// The d that leave room for a pair.
    fn divisors(&self) -> Run {
        Run { first: 1, last: (self.bound / u128::from(self.form.at(1, 1))).isqrt() as u64 }
    }

    fn quotient(&self, d: u64) -> u128 {
        self.bound / u128::from(d).pow(2)
    }

    fn terms(&self, segment: Segment, mu: &[i8], share: Share, pace: &mut Pace) -> Result<i128> {
        let (mut sum, mut place) = (0, 0);
        while let Some(zeros) = mu[place..].iter().position(|&mu| mu != 0) {
            place += zeros;
            let quotient = self.quotient(segment.number(place));
            let last_d = (self.bound / quotient).isqrt() as u64;
            let end = ((last_d - segment.first) / 2 + 1).min(mu.len() as u64) as usize;
            let weight: i32 = mu[place..end].iter().map(|&mu| i32::from(mu)).sum();
            if weight != 0 {
                let pairs = match self.multiples {
                    true => self.scaled_pairs(quotient as u64, share, pace)?,
                    false => self.pairs(quotient, pace)?,
                };
                sum += i128::from(weight) * pairs.cast_signed();
            }
            place = end;
        }
        pace.spend(2 * SIEVING * mu.len() as u64)?;
        Ok(sum)
    }

    /// The pairs with l odd and a value up to `bound`: by their hull, or by Dirichlet's hyperbola
    /// method.
    fn pairs(&self, bound: u128, pace: &mut Pace) -> Result<u128> {
        let (form, transposed) = (self.form, self.form.transposed());
        if form.has_both_squares() && bound >= HULL_FROM {
            return pairs_under_hull(form, bound, || pace.spend(EDGE));
        }
        // A pair within the bound has t or l at most `corner`.
        let bound = bound as u64;
        let corner = (bound / form.at(1, 1)).isqrt();
        let odd_up_to = |n: u64| n.div_ceil(2);
        let cost = self.column_cost();
        let small_l = pace.sum(0..odd_up_to(corner), cost, |i| form.largest_t(2 * i + 1, bound))?;
        let small_t =
            pace.sum(1..corner + 1, cost, |t| odd_up_to(transposed.largest_t(t, bound)))?;
        Ok(small_l + small_t - u128::from(corner * odd_up_to(corner)))
    }

    /// The (k, t, l) with l odd and k·form(t, l) ≤ bound: small k by [`Self::pairs`], and the rest
    /// pair by pair.
    fn scaled_pairs(&self, bound: u64, share: Share, pace: &mut Pace) -> Result<u128> {
        let (form, small_k, mut count) = (self.form, self.small_k(bound), 0);
        for k in (1..=small_k).skip(share.number).step_by(share.of) {
            count += self.pairs((bound / k).into(), pace)?;
        }
        let largest_value = bound / (small_k + 1);
        let columns = (1 + 2 * share.number as u64..).step_by(2 * share.of);
        for l in columns.take_while(|&l| form.at(1, l) <= largest_value) {
            let each_t = 1..form.largest_t(l, largest_value) + 1;
            count += pace.sum(each_t, DIVISION, |t| bound / form.at(t, l) - small_k)?;
        }
        Ok(count)
    }

    /// Balances the bound/k steps for large k against those for small k: ∛(bound·k²) by the hull,
    /// or else √(bound·k).
    fn small_k(&self, bound: u64) -> u64 {
        if self.form.has_both_squares() { bound.nth_root(5).pow(2) / 8 } else { bound.cbrt() }
    }

    fn column_cost(&self) -> u64 {
        if self.form == Form::MAJOR || self.form == Form::S { DIVISION } else { ROOT }
    }

    /// The cost of the whole sum, from one d in each of a few dozen pieces.
    fn cost(&self) -> f64 {
        let cost = |piece: Run| {
            let quotients = self.quotient(piece.first) - self.quotient(piece.last) + 1;
            // 4/π² of all numbers are odd and squarefree.
            let terms = (0.41 * piece.width() as f64).min(quotients as f64);
            terms * self.term_cost(self.quotient(piece.middle())) + (SIEVING * piece.width()) as f64
        };
        self.divisors().pieces(u64::MAX).map(cost).sum()
    }

    fn term_cost(&self, bound: u128) -> f64 {
        let size = bound as f64 / self.form.at(1, 1) as f64;
        // The cost of `pairs` is `first` at this bound, and grows as this power of the bound.
        let (first, power) = match self.form.has_both_squares() {
            true => (EDGE as f64 * size.cbrt(), 1.0 / 3.0),
            false => (1.5 * self.column_cost() as f64 * size.sqrt(), 0.5),
        };
        if !self.multiples {
            return first;
        }
        let small_k = self.small_k(bound as u64) as f64 + 1.0;
        let size = (size / small_k).max(1.0);
        // An ellipse holds about as many pairs as its size, and a hyperbola a logarithm more.
        let pairs =
            if self.form.has_both_squares() { size } else { size * (1.0 + size.ln() / 2.0) };
        first * small_k.powf(1.0 - power) / (1.0 - power) + DIVISION as f64 * pairs
    }
}
