use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_integer::Integer;

use super::*;
use crate::clock::Clock;
use crate::error::Error;
use crate::math::field::Field::{self, *};
use crate::math::span::Span;

const FIELDS: [Field; 17] = [
    Major,
    S,
    T,
    L,
    X,
    Y,
    Z,
    T1,
    T2,
    GnomonSide,
    K,
    Perimeter,
    Area,
    Inradius,
    ShortLeg,
    LongLeg,
    LegDifference,
];

fn up_to(high: u128) -> Span {
    Span::up_to(high.into())
}

fn between(low: u128, high: u128) -> Span {
    Span::new(low.into(), Some(high.into()))
}

fn ranges(conditions: &[(Field, Span)], multiples: bool) -> Ranges {
    Ranges { each: conditions.to_vec(), side: None, multiples }
}

fn count(conditions: &[(Field, Span)], multiples: bool) -> BigUint {
    Counter::new(&ranges(conditions, multiples)).unwrap().run(&clock()).unwrap()
}

/// The count by lines, even where there is a formula.
fn swept(conditions: &[(Field, Span)], multiples: bool) -> BigUint {
    let sweeps = Half::both(&ranges(conditions, multiples)).unwrap().into_iter().map(Sweep::new);
    Counter(Method::Sweeps(sweeps.collect())).run(&clock()).unwrap()
}

/// A field's values, of which one must match, for k times the triple of Euclid's pair (t + l, t).
fn values(field: Field, [t, l, k]: [u128; 3]) -> Vec<u128> {
    let (m, n) = (t + l, t);
    let [x, y, z] = [m * m - n * n, 2 * m * n, m * m + n * n].map(|side| k * side);
    vec![match field {
        Major => t * l,
        S => 2 * t * l,
        T => t,
        L => l,
        K => k,
        X => x,
        Y => y,
        Z | GnomonSide => z,
        T1 => z - y,
        T2 => z - x,
        Perimeter => x + y + z,
        Area => x * y / 2,
        Inradius => (x + y - z) / 2,
        ShortLeg => x.min(y),
        LongLeg => x.max(y),
        LegDifference => x.abs_diff(y),
        Minor | Leg | Any => unreachable!(),
    }]
}

fn brute_force(points: &[[u128; 3]], conditions: &[(Field, Span)]) -> BigUint {
    let conditions = Vec::from_iter(conditions.iter().map(|(f, s)| (*f, s.cast().unwrap())));
    let passes = |&point: &[u128; 3]| {
        conditions.iter().all(|(f, span)| values(*f, point).iter().any(|v| span.contains(v)))
    };
    points.iter().filter(|point| passes(point)).count().into()
}

/// The (t, l, k) of the triples in a box.
fn points([t, l, k]: [[u128; 2]; 3]) -> Vec<[u128; 3]> {
    let pairs = (t[0]..=t[1]).flat_map(|t| (l[0]..=l[1]).map(move |l| (t, l)));
    let splits = pairs.filter(|(t, l)| l % 2 == 1 && t.gcd(l) == 1);
    splits.flat_map(|(t, l)| (k[0]..=k[1]).map(move |k| [t, l, k])).collect()
}

/// Up to three conditions, whose ends are values in the region or next to them.
fn random_conditions(points: &[[u128; 3]], random: &mut fastrand::Rng) -> Vec<(Field, Span)> {
    let condition = |_| {
        let field = FIELDS[random.usize(..FIELDS.len())];
        let mut ends = [(); 2].map(|()| {
            let values = values(field, points[random.usize(..points.len())]);
            values[random.usize(..values.len())] + random.u128(..3) - 1
        });
        ends.sort();
        let span = match random.u8(..8) {
            0 => between(ends[0], ends[0]),
            1 | 2 => Span::new(ends[0].into(), None),
            3 | 4 => up_to(ends[1]),
            _ => between(ends[0], ends[1]),
        };
        (field, span)
    };
    let mut conditions: Vec<_> = (0..3).map(condition).collect();
    conditions.truncate(random.usize(1..=3));
    conditions
}

#[test]
fn regions_that_one_bound_closes_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(1);
    // No triple within one of these bounds lies outside the box.
    let bounds = [(X, 240), (Y, 240), (Z, 600), (ShortLeg, 240)];
    let bounds =
        [&bounds[..], &[(LongLeg, 480), (Perimeter, 1400), (Area, 86_000), (Inradius, 120)]];
    for multiples in [false, true] {
        let all = points([[1, 120], [1, 120], [1, if multiples { 120 } else { 1 }]]);
        for (field, high) in bounds.concat() {
            let mut inside = all.clone();
            inside.retain(|&point| values(field, point).iter().any(|&value| value <= high));
            for _ in 0..150 {
                let mut conditions = random_conditions(&inside, &mut random);
                conditions.push((field, up_to(random.u128(high / 2..=high))));
                let expected = brute_force(&inside, &conditions);
                assert_eq!(count(&conditions, multiples), expected, "{conditions:?} {multiples}");
            }
        }
    }
}

#[test]
fn boxes_near_and_far_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..1500 {
        let multiples = round % 2 == 1;
        let mut start = |bits: u32| random.u128(..1 << bits) >> random.u32(..bits);
        let [t, l, k] = [start(26), start(26), start(8)].map(|first| first + 1);
        // Every third box lies across the diagonal.
        let l = if round % 3 == 0 { (2 * t * t).isqrt().max(9) - 8 } else { l };
        let mut side = |first: u128| [first, first + random.u128(3..24)];
        let sides = [side(t), side(l), if multiples { side(k) } else { [1, 1] }];
        let inside = points(sides);
        let mut conditions = random_conditions(&inside, &mut random);
        conditions.extend([T, L, K].into_iter().zip(sides.map(|[low, high]| between(low, high))));
        let expected = brute_force(&inside, &conditions);
        assert_eq!(count(&conditions, multiples), expected, "{conditions:?}");
        let [t, l, _] = sides.map(|[low, high]| between(low, high));
        let block = Block::new(t, l).unwrap();
        let lines = Counter::of_few_lines(&ranges(&conditions, multiples), &block, None);
        let by_lines = lines.map_or(BigUint::ZERO, |lines| lines.run(&clock()).unwrap());
        assert_eq!(by_lines, expected, "{conditions:?}");
    }
}

#[test]
fn lines_with_more_places_than_a_float_tells_apart_are_exact() {
    // On t = 1 every odd l makes a split, and on l = 1 every t does.
    let far = (1u128 << 61) + 12_345;
    for (fixed, point, expected) in [(T, [1, far, 1], far.div_ceil(2)), (L, [far, 1, 1], far)] {
        for field in [X, Y, Z, Perimeter, LegDifference] {
            let value = values(field, point)[0];
            assert_eq!(count(&[(fixed, up_to(1)), (field, up_to(value))], false), expected.into());
            let before = count(&[(fixed, up_to(1)), (field, up_to(value - 1))], false);
            assert_eq!(before, (expected - 1).into());
        }
    }
    let many = [(T, up_to(1)), (L, up_to(far)), (K, up_to(far))];
    assert_eq!(count(&many, true), (far.div_ceil(2) * far).into());
}

#[test]
fn the_formulas_agree_with_the_lines() {
    let mut random = fastrand::Rng::with_seed(3);
    for field in [Major, S, Inradius, X, Y, Z, Perimeter] {
        for multiples in [false, true].into_iter().take(1 + field.degree() as usize) {
            let large = (10..if multiples { 25 } else { 33 }).map(|bits| random.u128(1..1 << bits));
            for high in (1..130).chain(large) {
                let conditions = [(field, between(high / 3 * (high % 2), high))];
                assert!(
                    Counter::new(&ranges(&conditions, multiples))
                        .unwrap()
                        .to_string()
                        .contains("Möbius")
                );
                assert_eq!(
                    count(&conditions, multiples),
                    swept(&conditions, multiples),
                    "{conditions:?}"
                );
            }
        }
    }
}

#[test]
fn published_terms() {
    let power = |n: u32| up_to(10u128.pow(n));
    // OEIS A101931 and A101930.
    assert_eq!(count(&[(Z, power(14))], false), 15_915_494_309_496u64.into());
    assert_eq!(swept(&[(Z, power(11))], false), 15_915_494_180u64.into());
    assert_eq!(count(&[(Z, power(10))], true), 34_465_432_859u64.into());
    assert_eq!(swept(&[(Z, power(8))], true), 271_360_653u64.into());
    // OEIS A239581, whose bound is not included, and A239744.
    assert_eq!(count(&[(X, up_to(999_999)), (Y, up_to(999_999))], false), 178_600u32.into());
    assert_eq!(count(&[(LongLeg, up_to(99_999_999_999))], false), 17_860_362_941u64.into());
    assert_eq!(count(&[(X, power(8)), (Y, power(8))], true), 309_224_756u64.into());
}

#[test]
fn what_cannot_be_counted_has_no_counter() {
    let huge = || BigUint::from(10u32).pow(50);
    let cases = [
        (vec![], false),
        (vec![(Z, up_to(100)), (Minor, up_to(1))], false),
        (vec![(L, up_to(1))], false),
        (vec![(LegDifference, up_to(1))], false),
        (vec![(Major, up_to(100))], true),
        (vec![(T, up_to(5)), (Z, between(1 << 126, (1 << 126) + (1 << 70)))], false),
        (vec![(T, up_to(5)), (L, up_to(1 << 60)), (Area, Span::up_to(huge()))], false),
        (vec![(Z, Span::only(huge()))], false),
    ];
    for (conditions, multiples) in cases {
        assert!(Counter::new(&ranges(&conditions, multiples)).is_none(), "{conditions:?}");
    }
    assert_eq!(count(&[(Z, up_to(100)), (Area, Span::up_to(huge()))], false), 16u32.into());
    assert_eq!(count(&[(X, between(9, 8))], true), BigUint::ZERO);
    assert_eq!(count(&[(K, between(2, 8))], false), BigUint::ZERO);
}

#[test]
fn counts_that_would_take_days_say_so_and_can_be_cancelled() {
    let cases = [
        (vec![(Z, up_to(1 << 95))], false),
        (vec![(Inradius, up_to(1 << 57))], true),
        (vec![(Area, up_to(1 << 120))], true),
        (vec![(ShortLeg, up_to(1 << 62))], true),
    ];
    for (conditions, multiples) in cases {
        let counter = Counter::new(&ranges(&conditions, multiples)).unwrap();
        assert!(counter.estimate() > Duration::from_secs(100), "{conditions:?}");
        let reports = AtomicU64::new(0);
        let clock =
            Clock::with_listener(Duration::MAX, move |_| match reports.fetch_add(1, Relaxed) {
                ..5 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            });
        assert_eq!(counter.run(&clock).unwrap_err().kind(), Error::cancelled().kind());
    }
}

fn clock() -> Clock {
    Clock::new(Duration::MAX)
}
