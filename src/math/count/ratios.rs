//! How many products of prime powers lie below a bound, by meeting in the middle.
//!
//! Two groups of the primes each give a sorted list of logarithms, and one pass over both counts the
//! sums below the bound. What primes remain are tried in every way. A sum too near the bound for
//! the logarithms to tell is settled on the integers, so the count is exact.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::clock::{Activity, Clock, Report};
use crate::error::{ErrorKind, Result};
use crate::parallel;
use crate::wording::counted;

/// Each prime, and the exponents that it may have.
pub type Choices = Vec<(BigUint, Vec<i32>)>;

/// The entries of one list: 3^14 and a little, which take 60 MB.
const LONGEST_LIST: usize = 5_000_000;

/// Steps through the lists, which take about five minutes.
const MOST_STEPS: f64 = 2e11;

/// A bound on the relative error of a logarithm: thirty times that of a float.
const ERROR: f64 = 1.0 / (1u64 << 48) as f64;

/// Some of the primes. Each way to choose their exponents has a number, in mixed radix.
#[derive(Default)]
struct Group<'a>(Vec<(&'a BigUint, &'a [i32], i64)>);

impl Group<'_> {
    fn ways(&self) -> usize {
        self.0.iter().fold(1, |ways, (_, exponents, _)| ways.saturating_mul(exponents.len()))
    }

    fn exponents(&self, mut way: usize) -> impl Iterator<Item = (&BigUint, i32, i64)> {
        self.0.iter().map(move |&(prime, exponents, log)| {
            let digit = way % exponents.len();
            way /= exponents.len();
            (prime, exponents[digit], log)
        })
    }

    /// The logarithms in ascending order, and the number of each.
    fn sorted(&self) -> (Vec<i64>, Vec<u32>) {
        let mut logs = vec![0];
        for &(_, exponents, log) in &self.0 {
            let with =
                |&exponent: &i32| logs.iter().map(move |sum| sum + i64::from(exponent) * log);
            logs = exponents.iter().flat_map(with).collect();
        }
        let mut numbered: Vec<(i64, u32)> = logs.into_iter().zip(0..).collect();
        numbered.sort_unstable_by_key(|(log, _)| *log);
        numbered.into_iter().unzip()
    }
}

fn ln(number: &BigUint) -> f64 {
    let shift = number.bits().saturating_sub(64);
    (number >> shift).to_f64().unwrap_or(1.0).ln() + shift as f64 * std::f64::consts::LN_2
}

/// The choices whose product b/a is below `bound`, as `is_below(b, a)` tells exactly.
pub fn count_below(
    choices: &Choices,
    bound: f64,
    is_below: fn(&BigUint, &BigUint) -> bool,
    clock: &Clock,
) -> Result<u128> {
    let reach = |exponents: &[i32]| f64::from(exponents.iter().map(|e| e.abs()).max().unwrap_or(0));
    let range: f64 =
        1.0 + choices.iter().map(|(p, exponents)| ln(p) * reach(exponents)).sum::<f64>();
    // Logarithms are whole multiples of a unit, so that their sums add no further error.
    let scale = (1u64 << 60) as f64 / range;
    let roundings: f64 = 2.0 + choices.iter().map(|(_, exponents)| reach(exponents)).sum::<f64>();
    let margin = (range * scale * ERROR + roundings) as i64;

    let mut groups: [Group; 3] = Default::default();
    for (prime, exponents) in choices {
        let shorter = usize::from(groups[1].ways() < groups[0].ways());
        let fits = groups[shorter].ways() * exponents.len() <= LONGEST_LIST;
        groups[if fits { shorter } else { 2 }].0.push((
            prime,
            exponents,
            (ln(prime) * scale) as i64,
        ));
    }
    let (passes, steps) = (groups[2].ways(), groups[0].ways() + groups[1].ways());
    if passes as f64 * steps as f64 > MOST_STEPS {
        let primes = counted(choices.len(), "distinct prime");
        return Err(ErrorKind::Limit.because(format!(
            "the value has {primes}, and its count would take longer than the limit of 5 minutes; \
             choose one with fewer"
        )));
    }
    let lists = parallel::map(
        vec![&groups[0], &groups[1]],
        if steps > 4096 { 2 } else { 1 },
        Group::sorted,
    );
    let ((left, left_ways), (right, right_ways)) = (&lists[0], &lists[1]);
    let is_exactly_below = |ways: [usize; 3]| {
        let mut terms = [BigUint::ONE, BigUint::ONE];
        for (prime, exponent, _) in
            groups.iter().zip(ways).flat_map(|(all, way)| all.exponents(way))
        {
            terms[usize::from(exponent < 0)] *= prime.pow(exponent.unsigned_abs());
        }
        is_below(&terms[0], &terms[1])
    };
    let pass = |way: usize| -> Result<u128> {
        clock.report(Report {
            activity: Activity::Counting,
            done: way as u64,
            total: passes as u64,
        })?;
        let rest: i64 = groups[2].exponents(way).map(|(_, e, log)| i64::from(e) * log).sum();
        let (target, mut count, mut fitting) =
            ((bound.ln() * scale) as i64 - rest, 0u64, &right[..]);
        for (log, left_way) in left.iter().zip(left_ways) {
            let most = target + margin - log;
            while let Some((rest, [first, ..])) = fitting.split_last_chunk::<8>()
                && *first > most
            {
                fitting = rest;
            }
            // Counting the few others that drop out needs no branch.
            let above = |logs: &[i64]| logs.iter().filter(|log| **log > most).count();
            let dropped =
                fitting.last_chunk::<8>().map_or_else(|| above(fitting), |last| above(last));
            fitting = &fitting[..fitting.len() - dropped];
            count += fitting.len() as u64;
            for near in (0..fitting.len()).rev().take_while(|&at| fitting[at] >= most - 2 * margin)
            {
                count -= u64::from(!is_exactly_below([
                    *left_way as usize,
                    right_ways[near] as usize,
                    way,
                ]));
            }
        }
        Ok(count.into())
    };
    parallel::map_on(clock, (0..passes).collect(), pass).into_iter().sum()
}
