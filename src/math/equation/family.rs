//! The solutions of an equation, gathered so that a search can take them in any order.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::math::arithmetic::gcd;
use crate::math::span::Span;

/// A pair (t, l).
pub type Point = [BigInt; 2];

pub type Matrix = [[BigInt; 2]; 2];

/// The coefficients of t², t·l and l².
pub type Coefficients = [BigInt; 3];

pub fn value_at([a, b, c]: &Coefficients, [t, l]: &Point) -> BigInt {
    (a * t + b * l) * t + c * l * l
}

/// Points with positive t and l, from a first one on. Only those of [`Step::None`] are sure to be
/// splits.
#[derive(Clone, Debug)]
pub struct Family {
    pub first: Point,
    step: Step,
}

#[derive(Clone, Debug)]
enum Step {
    None,
    /// Each is this matrix times the one before, and is larger in both t and l.
    Times(Arc<Matrix>),
    /// Each is the one before plus this. There are so many, or no end of them.
    Plus(Arc<Point>, Option<BigInt>),
}

/// What a quadratic form does along a family. A constant one does neither.
pub struct Trend {
    pub first: BigInt,
    pub may_fall: bool,
    pub may_rise: bool,
}

fn times(matrix: &Matrix, [t, l]: &Point) -> Point {
    matrix.each_ref().map(|[a, b]| a * t + b * l)
}

/// The point or its opposite, if that has positive t and l.
fn in_quadrant(point: Point) -> Option<Point> {
    (point[0].sign() == point[1].sign() && !point[0].is_zero()).then(|| point.map(|n| n.abs()))
}

impl Family {
    /// The point or its opposite, if that is a split.
    pub fn only(point: Point) -> Option<Self> {
        Self::of_coprime(point)
            .filter(|Self { first: [t, l], .. }| gcd(t.magnitude(), l.magnitude()).is_one())
    }

    /// The same for a point that is known to be coprime, as those of an orbit are.
    pub fn of_coprime(point: Point) -> Option<Self> {
        let first = in_quadrant(point).filter(|[_, l]| l.is_odd())?;
        Some(Self { first, step: Step::None })
    }

    /// The points with p·t + q·l = d and an odd l, where p and q are coprime.
    pub fn on_line([p, q]: &[BigInt; 2], d: &BigInt) -> Option<Self> {
        if d.is_zero() {
            return Self::only([q.clone(), -p]);
        }
        let bezout = p.extended_gcd(q);
        let mut first = [bezout.x, bezout.y].map(|n| n * d * bezout.gcd.signum());
        let is_backwards = q.is_negative() || q.is_zero() && p.is_positive();
        let mut step = if is_backwards { [-q, p.clone()] } else { [q.clone(), -p] };
        if first[1].is_even() {
            first = [&first[0] + &step[0], &first[1] + &step[1]];
        }
        if step[1].is_odd() {
            step = step.map(|n| n * 2);
        }
        // The numbers of steps at which a coordinate is positive have one end.
        let (mut least, mut most) = (None, None);
        for (start, stride) in first.iter().zip(&step) {
            if stride.is_positive() {
                least = least.max(Some((1i8 - start).div_ceil(stride)));
            } else if stride.is_negative() {
                most = Some((1i8 - start).div_floor(stride));
            }
        }
        let least = least?;
        let first = [0, 1].map(|i| &first[i] + &step[i] * &least);
        let count = most.map(|most| most - least + 1);
        let is_there = first.iter().all(BigInt::is_positive) && first[1].is_odd();
        is_there.then(|| Self { first, step: Step::Plus(step.into(), count) })
    }

    /// The points that an automorph and its inverse make of one.
    ///
    /// With a trace T ≥ 3, each coordinate follows u′′ = T·u′ − u. So once it has not shrunk, it
    /// keeps its sign and grows. With a smaller trace, the orbit closes within six steps.
    pub fn of_orbit(point: Point, automorph: &Arc<Matrix>) -> Vec<Self> {
        let [[a, b], [c, d]] = &**automorph;
        if a + d < 3.into() {
            let orbit = std::iter::successors(Some(point), |point| Some(times(automorph, point)));
            return orbit.take(6).filter_map(Self::of_coprime).collect();
        }
        let inverse = Arc::new([[d.clone(), -b], [-c, a.clone()]]);
        let mut families = Vec::from_iter(Self::of_coprime(point.clone()));
        for matrix in [automorph, &inverse] {
            let (mut last, mut next) = (point.clone(), times(matrix, &point));
            while (0..2).any(|i| next[i].magnitude() < last[i].magnitude()) {
                families.extend(Self::of_coprime(next.clone()));
                last = next;
                next = times(matrix, &last);
            }
            // The parity of l repeats within three steps.
            let has_odd_l = last[1].is_odd() || next[1].is_odd();
            let step = Step::Times(Arc::clone(matrix));
            families
                .extend(in_quadrant(next).filter(|_| has_odd_l).map(|first| Self { first, step }));
        }
        families
    }

    pub fn is_single(&self) -> bool {
        matches!(self.step, Step::None)
    }

    pub fn is_endless(&self) -> bool {
        matches!(self.step, Step::Times(_) | Step::Plus(_, None))
    }

    /// Ranges that hold every t and every l.
    pub fn ranges(&self) -> [Span; 2] {
        [0, 1].map(|i| {
            let first = &self.first[i];
            let last = match &self.step {
                Step::None => Some(first.clone()),
                Step::Plus(step, Some(count)) => Some(first + &step[i] * (count - 1)),
                Step::Plus(step, None) if step[i].is_zero() => Some(first.clone()),
                _ => None,
            };
            let low = last.as_ref().map_or(first, |last| last.min(first)).magnitude().clone();
            Span::new(low, last.map(|last| last.max(first.clone()).into_parts().1))
        })
    }

    /// Two smaller families that hold all the splits of this one. Either may be missing.
    pub fn parts(self) -> [Option<Self>; 2] {
        let Self { first, step } = self;
        match step {
            Step::None => [None, None],
            Step::Times(ref matrix) => {
                let rest = Self { first: times(matrix, &first), step: step.clone() };
                [Self::of_coprime(first), Some(rest)]
            }
            Step::Plus(stride, count) => {
                // An endless line is cut where it has doubled, so a far part is soon reached.
                let doubling = || (&first[0] + &first[1]) / (&stride[0] + &stride[1]) + 1;
                let near: BigInt = count.as_ref().map_or_else(doubling, |count| (count + 1) / 2);
                let part = |first: Point, count: Option<BigInt>| match &count {
                    Some(count) if count.is_zero() => None,
                    Some(count) if count.is_one() => Self::only(first),
                    _ => Some(Self { first, step: Step::Plus(Arc::clone(&stride), count) }),
                };
                let middle = [0, 1].map(|i| &first[i] + &stride[i] * &near);
                let far = part(middle, count.map(|count| count - &near));
                [part(first, Some(near)), far]
            }
        }
    }

    /// The least value of a form on a line that ends. It is at an end or at a parabola's vertex.
    pub fn least_on_line(&self, form: &Coefficients) -> Option<BigInt> {
        let Step::Plus(step, Some(count)) = &self.step else { return None };
        let at =
            |steps: BigInt| value_at(form, &[0, 1].map(|i| &self.first[i] + &step[i] * &steps));
        let (first, last, bend) = (at(0.into()), count - 1u8, value_at(form, step) * 2u8);
        Some(match bend.is_positive() {
            true => at((first - at(1.into())).div_ceil(&bend).clamp(0.into(), last)),
            false => first.min(at(last)),
        })
    }

    /// The differences of a form's values follow u′′ = T·u′ − u too, with T ≥ 2.
    pub fn trend(&self, form: &Coefficients) -> Trend {
        let after = |point: &Point| match &self.step {
            Step::None => point.clone(),
            Step::Times(matrix) => times(matrix, point),
            Step::Plus(step, _) => [0, 1].map(|i| &point[i] + &step[i]),
        };
        let second = after(&self.first);
        let [first, middle, last] =
            [&self.first, &second, &after(&second)].map(|p| value_at(form, p));
        let (early, late) = (&middle - &first, last - middle);
        let may_fall = early.is_negative() || late < early;
        Trend { first, may_fall, may_rise: early.is_positive() || late > early }
    }
}
