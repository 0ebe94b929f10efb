//! Conditions that bound themselves, against the plain evaluator.

use fastrand::Rng;
use plimpton::{Field, Lookup, Query};

use crate::conditions::splits;
use crate::plain::{Triangle, triangles};

/// The sides, the area and the perimeter of a triangle.
struct Sizes {
    a: i128,
    b: i128,
    c: i128,
    area: i128,
    perimeter: i128,
}

/// Some text, and its meaning.
type Named<T> = (&'static str, fn(&Sizes) -> T);

fn sizes(row: &Triangle) -> Sizes {
    let get = |name| i128::try_from(row.get(name)).unwrap();
    Sizes { a: get("a"), b: get("b"), c: get("c"), area: get("area"), perimeter: get("perimeter") }
}

/// Checks the whole answer of each condition, with no other bound. `most_z` is known to hold them all.
fn check_whole(most_z: u64, conditions: &[Named<bool>]) {
    for multiples in [false, true] {
        let all = triangles(most_z, multiples);
        for (text, holds) in conditions {
            let expected = all.iter().filter(|row| holds(&sizes(row))).map(Triangle::split);
            let expected: Vec<_> = expected.collect();
            let query = Query::new().condition(text).unwrap().multiples(multiples);
            assert_eq!(splits(&query).expect(text), expected, "{text}");
            assert_eq!(Lookup::new().count(&query).unwrap().total, expected.len().into(), "{text}");
        }
    }
}

#[test]
fn a_product_or_a_ratio_ends_the_answer() {
    check_whole(
        5000,
        &[
            ("b^2 - a^2 = 7", |s| s.b * s.b - s.a * s.a == 7),
            ("b^2 - a^2 <= 3000", |s| s.b * s.b - s.a * s.a <= 3000),
            ("c^2 - 2*a^2 in (119, 476)", |s| [119, 476].contains(&(s.c * s.c - 2 * s.a * s.a))),
            ("b^3 - a^3 = 1603", |s| s.b.pow(3) - s.a.pow(3) == 1603),
            ("b^2 - 4*a^2 = 44", |s| s.b * s.b - 4 * s.a * s.a == 44),
            ("area - perimeter = 30", |s| s.area - s.perimeter == 30),
            ("area - perimeter = 28", |s| s.area - s.perimeter == 28),
            ("abs(area - 2*perimeter) <= 40", |s| (s.area - 2 * s.perimeter).abs() <= 40),
            ("area < 12*z", |s| s.area < 12 * s.c),
            ("area - c = 17", |s| s.area - s.c == 17),
            ("a*b/c = 12", |s| s.a * s.b == 12 * s.c),
            ("a*b/(a + b) < 20", |s| s.a * s.b < 20 * (s.a + s.b)),
            ("(a - 3)*(b - 4) = 16", |s| (s.a - 3) * (s.b - 4) == 16),
            ("b^2 < 100*c", |s| s.b * s.b < 100 * s.c),
        ],
    );
}

#[test]
fn a_divisor_or_a_function_that_never_falls_ends_the_answer() {
    check_whole(
        10_000,
        &[
            ("3600 % c = 0", |s| 3600 % s.c == 0),
            ("0 = 120 % a", |s| 120 % s.a == 0),
            ("1000 % perimeter = 40", |s| 1000 % s.perimeter == 40),
            ("840 % (a + b) in (0)", |s| 840 % (s.a + s.b) == 0),
            ("1000 % c < 3", |s| 1000 % s.c < 3),
            ("not 3600 % c > 0 or c = 13", |s| 3600 % s.c == 0 || s.c == 13),
            ("6*perimeter % area = 0", |s| 6 * s.perimeter % s.area == 0),
            ("digit_count(c) = 3", |s| (100..1000).contains(&s.c)),
            ("not digit_count(area) > 2.5", |s| s.area < 100),
            ("digit_count(a + b) in (1, 3)", |s| {
                s.a + s.b < 10 || (100..1000).contains(&(s.a + s.b))
            }),
            ("isqrt(c) = 8", |s| (64..81).contains(&s.c)),
            ("(perimeter - 100) // 50 <= -1", |s| s.perimeter < 100),
        ],
    );
    let first = Query::new().condition("digit_count(c) = 11").unwrap().sort(Field::Z).limit(5);
    let plain = Query::new().condition("c >= 10^10").unwrap().sort(Field::Z).limit(5);
    assert_eq!(splits(&first).unwrap(), splits(&plain).unwrap());
}

/// A rule that is wrong loses a row, even beside a bound that makes the answer finite.
#[test]
fn no_derived_bound_loses_a_triple() {
    let terms: [Named<i128>; 9] = [
        ("a", |s| s.a),
        ("c", |s| s.c),
        ("area", |s| s.area),
        ("perimeter", |s| s.perimeter),
        ("(b - a)", |s| s.b - s.a),
        ("(c - 2*a)", |s| s.c - 2 * s.a),
        ("(b - 3*a)", |s| s.b - 3 * s.a),
        ("(a - 5)", |s| s.a - 5),
        ("1", |_| 1),
    ];
    let random = &mut Rng::with_seed(37);
    let regions = [(3000, false), (500, true)].map(|(z, k)| (z, k, triangles(z, k)));
    for round in 0..700 {
        let (most_z, multiples, all) = &regions[round % 2];
        let [p, q, r, u] = [0; 4].map(|_| random.choice(terms).unwrap());
        let factor = random.choice([0, 1, 1, 2, 7, 40]).unwrap();
        let value = |row: &Triangle| {
            let s = sizes(row);
            p.1(&s) * q.1(&s) - factor * r.1(&s) * u.1(&s)
        };
        let values = Vec::from_iter(all.iter().map(value));
        let mark = values[random.usize(..all.len()) >> random.u32(..8)];
        let (relation, holds): (_, fn(&i128, &i128) -> bool) = match random.u8(..3) {
            0 => ("=", i128::eq),
            1 => ("<=", i128::le),
            _ => (">=", i128::ge),
        };
        let text = format!("{}*{} - {factor}*{}*{} {relation} {mark}", p.0, q.0, r.0, u.0);
        let passing = all.iter().zip(&values).filter(|(_, value)| holds(value, &mark));
        let expected: Vec<_> = passing.map(|(row, _)| row.split()).collect();
        let query = Query::new().condition(&text).unwrap().multiples(*multiples);
        assert!(splits(&query.within(Field::Z, ..=*most_z)).unwrap() == expected, "{text}");
    }
}

/// b² − a² = k²·d·e, for the difference d and the sum e of a primitive's legs. So d² < 10^9.
#[test]
fn the_lesser_factor_is_bounded_by_the_root_of_the_product() {
    let count = |text: &str| {
        Lookup::new().count(&Query::new().condition(text).unwrap().multiples(true)).unwrap().total
    };
    // The remainder hides the product from every rule.
    let by_test = count("b - a <= 31623 and c < 10^9 and (b^2 - a^2) % 10^30 < 10^9");
    assert_eq!(count("b^2 - a^2 < 10^9"), by_test);
}

/// Both hold for (t, l) = (10^6, 1), whose legs are 2t + 1 and 2t(t + 1).
#[test]
fn a_long_product_is_solved_by_the_divisors_of_its_value() {
    let (a, b) = (2_000_001i128, 2_000_002_000_000i128);
    let (area, perimeter) = (a * b / 2, a + b + b + 1);
    for text in [
        format!("b^2 - a^2 = {}", b * b - a * a),
        format!("area - perimeter = {}", area - perimeter),
    ] {
        let found = splits(&Query::new().condition(&text).unwrap().multiples(true)).unwrap();
        assert!(found.contains(&[1_000_000u32, 1, 1].map(Into::into)), "{text}");
    }
}
