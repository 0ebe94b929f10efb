//! A set of integers that is made of finitely many intervals.
//!
//! The crates for sets of ranges need a least and a greatest number, which these do not have.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::interval::Interval;

/// Equal sets have equal fields.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct IntegerSet {
    /// Whether it holds the integers before the first edge.
    holds_first: bool,
    /// In ascending order, each n such that just one of n − 1 and n is in the set.
    edges: Vec<BigInt>,
}

impl IntegerSet {
    pub const EMPTY: Self = Self { holds_first: false, edges: Vec::new() };
    pub const ALL: Self = Self { holds_first: true, edges: Vec::new() };

    /// The union of any intervals.
    pub fn of(intervals: impl IntoIterator<Item = Interval>) -> Self {
        let mut intervals = Vec::from_iter(intervals.into_iter().filter(|one| !one.is_empty()));
        intervals.sort_by(|a, b| a.low.cmp(&b.low));
        let mut set = Self::EMPTY;
        for Interval { low, high } in intervals {
            let mut end: Option<BigInt> = high.map(|high| high + 1);
            let touches = set.edges.last().is_some_and(|edge| low.as_ref() <= Some(edge));
            match low {
                _ if touches => end = end.zip(set.edges.pop()).map(|(a, b)| a.max(b)),
                Some(low) => set.edges.push(low),
                None => set.holds_first = true,
            }
            let Some(end) = end else { break };
            set.edges.push(end);
        }
        set
    }

    /// The integers that are in every set.
    pub fn intersection(sets: impl IntoIterator<Item = Self>) -> Self {
        let gaps = sets.into_iter().flat_map(|set| Vec::from_iter(set.complement().intervals()));
        Self::of(gaps).complement()
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::intersection([self.clone(), other.clone()])
    }

    pub fn complement(self) -> Self {
        Self { holds_first: !self.holds_first, ..self }
    }

    pub fn negated(&self) -> Self {
        let edges = self.edges.iter().rev().map(|edge| 1 - edge).collect();
        Self { holds_first: self.holds_last(), edges }
    }

    pub fn at_least(mut self, least: &BigInt) -> Self {
        let holds_least = self.contains(least);
        let passed = self.edges.partition_point(|edge| edge <= least);
        self.edges.splice(..passed, holds_least.then(|| least.clone()));
        Self { holds_first: false, ..self }
    }

    /// The integers v for which f(v) is in the set, where f never falls and has no bound either way.
    /// `first` gives the least v with f(v) at least some number.
    pub fn solving(&self, first: impl Fn(&BigInt) -> BigInt) -> Self {
        let mut edges = Vec::with_capacity(self.edges.len());
        for edge in self.edges.iter().map(first) {
            // Two edges that meet leave no integer between them.
            if edges.pop_if(|last| *last == edge).is_none() {
                edges.push(edge);
            }
        }
        Self { holds_first: self.holds_first, edges }
    }

    /// The integers v for which factor·v + constant is in the set. The factor is not zero.
    pub fn solving_linear(&self, factor: &BigInt, constant: &BigInt) -> Self {
        let size = factor.abs();
        let solved = self.solving(|edge| Integer::div_ceil(&(edge - constant), &size));
        if factor.is_negative() { solved.negated() } else { solved }
    }

    /// The integers v for which v^exponent is in the set.
    pub fn solving_power(&self, exponent: u32) -> Self {
        // This solves for a power that keeps the sign of v, as an odd one does.
        let signed = self.solving(|edge| match edge.is_positive() {
            true => (edge - 1u8).nth_root(exponent) + 1,
            false => -(-edge).nth_root(exponent),
        });
        if exponent.is_odd() {
            return signed;
        }
        let sizes = signed.at_least(&BigInt::ZERO);
        Self::of(sizes.intervals().chain(sizes.negated().intervals()))
    }

    /// Each interval with its ends multiplied by a positive factor.
    pub fn stretched(&self, factor: &BigInt) -> Self {
        let times = |end: Option<BigInt>| Some(end? * factor);
        Self::of(
            self.intervals()
                .map(|Interval { low, high }| Interval { low: times(low), high: times(high) }),
        )
    }

    /// Whether the sign of a number alone says if it is in the set.
    pub fn goes_by_sign(&self) -> bool {
        self.edges.iter().all(|edge| edge.is_zero() || edge.is_one())
    }

    /// The members from `least` on, in ascending order.
    pub fn members_from(&self, least: BigInt) -> impl Iterator<Item = BigInt> {
        let first_from = |value: BigInt| {
            let passed = self.edges.partition_point(|edge| *edge <= value);
            let is_member = self.holds_first == passed.is_multiple_of(2);
            if is_member { Some(value) } else { self.edges.get(passed).cloned() }
        };
        std::iter::successors(first_from(least), move |last| first_from(last + 1))
    }

    fn holds_last(&self) -> bool {
        self.holds_first == self.edges.len().is_multiple_of(2)
    }

    pub fn holds_first(&self) -> bool {
        self.holds_first
    }

    pub fn edges(&self) -> &[BigInt] {
        &self.edges
    }

    pub fn is_empty(&self) -> bool {
        !self.holds_first && self.edges.is_empty()
    }

    pub fn contains(&self, value: &BigInt) -> bool {
        self.holds_first == self.edges.partition_point(|edge| edge <= value).is_multiple_of(2)
    }

    /// Whether it holds all of `other`.
    pub fn holds(&self, other: &Self) -> bool {
        self.and(other) == *other
    }

    /// In ascending order, with a gap between any two.
    pub fn intervals(&self) -> impl Iterator<Item = Interval> {
        let first = usize::from(!self.holds_first);
        (first..=self.edges.len()).step_by(2).map(|index| Interval {
            low: index.checked_sub(1).map(|before| self.edges[before].clone()),
            high: self.edges.get(index).map(|edge| edge - 1),
        })
    }

    pub fn interval_count(&self) -> usize {
        (self.edges.len() + 1 + usize::from(self.holds_first)) / 2
    }

    /// The least interval that holds it. It must not be empty.
    pub fn hull(&self) -> Interval {
        let low = if self.holds_first { None } else { self.edges.first().cloned() };
        let high = if self.holds_last() { None } else { self.edges.last().map(|edge| edge - 1) };
        Interval { low, high }
    }

    /// About how many integers it holds.
    pub fn size(&self) -> f64 {
        self.intervals().map(|interval| interval.width()).sum()
    }
}

impl From<Interval> for IntegerSet {
    fn from(interval: Interval) -> Self {
        if interval.is_empty() {
            return Self::EMPTY;
        }
        let Interval { low, high } = interval;
        let holds_first = low.is_none();
        Self { holds_first, edges: low.into_iter().chain(high.map(|high| high + 1)).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A set with its edges within ±10, and whether it holds each of −12 to 12.
    fn random_set(random: &mut fastrand::Rng) -> (IntegerSet, Vec<bool>) {
        let count = random.usize(..5);
        let mut end = || (random.u8(..6) > 0).then(|| random.i32(-9..=9));
        let ends: Vec<_> = (0..count).map(|_| (end(), end())).collect();
        let holds = |n| ends.iter().any(|(a, b)| a.unwrap_or(n) <= n && n <= b.unwrap_or(n));
        let interval = |(a, b): &(Option<i32>, Option<i32>)| Interval {
            low: a.map(Into::into),
            high: b.map(Into::into),
        };
        (IntegerSet::of(ends.iter().map(interval)), (-12..=12).map(holds).collect())
    }

    fn members(set: &IntegerSet) -> Vec<bool> {
        assert!(set.edges.is_sorted_by(|a, b| a < b), "{set:?}");
        (-12..=12).map(|n| set.contains(&n.into())).collect()
    }

    #[test]
    fn each_operation_agrees_with_a_list_of_members() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let ((a, in_a), (b, in_b)) = (random_set(random), random_set(random));
            assert_eq!(members(&a), in_a);
            let in_both = Vec::from_iter(in_a.iter().zip(&in_b).map(|(a, b)| a & b));
            assert_eq!(members(&a.and(&b)), in_both);
            assert_eq!(a.holds(&b), in_both == in_b);
            assert_eq!(members(&a.negated()), Vec::from_iter(in_a.iter().rev().copied()));
            assert_eq!(IntegerSet::of(a.intervals()), a);
            let such_that = |holds: &dyn Fn(i32) -> bool| Vec::from_iter((-12..=12).map(holds));
            let (factor, constant) = (random.choice([-3, -1, 1, 2, 5]).unwrap(), random.i32(-4..4));
            let solved = a.solving_linear(&factor.into(), &constant.into());
            assert_eq!(
                members(&solved),
                such_that(&|n| a.contains(&(factor * n + constant).into()))
            );
            let exponent = random.u32(2..5);
            let solved = a.solving_power(exponent);
            assert_eq!(members(&solved), such_that(&|n| a.contains(&n.pow(exponent).into())));
            let later = such_that(&|n| n >= constant && a.contains(&n.into()));
            assert_eq!(members(&a.clone().at_least(&constant.into())), later);
            let listed = a.members_from(constant.into()).take_while(|n| *n <= 12.into());
            assert_eq!(Vec::from_iter(listed).len(), later.iter().filter(|is_in| **is_in).count());
            assert_eq!(a.intervals().count(), a.interval_count());
            assert!(a.is_empty() || IntegerSet::from(a.hull()).holds(&a));
        }
    }
}
