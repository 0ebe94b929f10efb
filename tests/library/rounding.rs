//! `round` and `float` of a calculation with the angle. `conditions` has those of other values.

use std::cmp::Ordering::{Equal, Less};
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use plimpton::{BigRational, ErrorKind, Expression, Field, Lookup, Query, Record, Triple};

use crate::conditions::splits;
use crate::plain::{Triangle, triangles};

fn value(text: &str, record: &Record) -> BigRational {
    text.parse::<Expression>().unwrap().value(record).unwrap()
}

fn records(query: Query) -> Vec<Record> {
    Lookup::new().find(&query).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_calculation_with_the_angle_agrees_with_floats() {
    type Plain = fn(f64, f64) -> f64;
    let cases: [(&str, Plain); 9] = [
        ("angle", |angle, _| angle),
        ("90 - angle", |angle, _| 90.0 - angle),
        ("-(angle) * c", |angle, c| -angle * c),
        ("angle / (90 - angle)", |angle, _| angle / (90.0 - angle)),
        ("angle % 1 * 60", |angle, _| angle % 1.0 * 60.0),
        ("angle // 7 + c % angle", |angle, c| (angle / 7.0).floor() + c % angle),
        ("abs(angle - 30)^-1 + (angle - 20)^2", |angle, _| {
            1.0 / (angle - 30.0).abs() + (angle - 20.0).powi(2)
        }),
        ("max(angle, 22.5) - min(angle, 10)", |angle, _| angle.max(22.5) - angle.min(10.0)),
        ("round(angle) - angle", |angle, _| angle.round() - angle),
    ];
    for record in records(Query::new().within(Field::Z, ..=400u32).multiples(true)) {
        let [a, b, c] = ["a", "b", "c"].map(|side| value(side, &record).to_f64().unwrap());
        for (text, plain) in cases {
            let expected = plain(a.atan2(b).to_degrees(), c);
            let rounded = value(&format!("round({text}, 3)"), &record) * BigInt::from(1000);
            assert_eq!(rounded.to_f64(), Some((expected * 1000.0).round()), "{text} at {a}, {b}");
            let float = value(&format!("float({text})"), &record).to_f64().unwrap();
            assert!((float - expected).abs() < 1e-9, "{text} at {a}, {b}");
        }
    }
}

#[test]
fn the_angle_is_rounded_exactly_to_any_number_of_places() {
    // From bc -l: scale = 70; a(3/4) * 45 / a(1).
    let digits: BigInt =
        "36869897645844021296855612559093410657591571400709557944027967".parse().unwrap();
    let first = &records(Query::new().limit(1))[0];
    assert_eq!(value("round(angle, 60) * 10^60", first), digits.clone().into());
    assert_eq!(value("round(angle * 10^60)", first), digits.into());
    // The sum is a hair to one side of a half, which no float can tell.
    let thin = Triple::from_split(BigUint::from(10u32).pow(500), 1u32).unwrap();
    let thin = Lookup::new().locate(&thin).unwrap();
    for (text, expected) in
        [("round(1/2 + angle)", 1), ("round(1/2 - angle)", 0), ("float(angle)", 0)]
    {
        assert_eq!(value(text, &thin), BigInt::from(expected).into(), "{text}");
    }
}

#[test]
fn a_tie_in_which_the_angle_cancels_is_rounded_or_runs_out_of_time() {
    let first = &records(Query::new().limit(1))[0];
    assert_eq!(value("round((k - 1)*angle + 5/2)", first), BigInt::from(3).into());
    let query = Query::new().condition("z = 5 and round(angle - angle + 1/2) = 1").unwrap();
    let lookup = Lookup::new().timeout(Duration::from_millis(50));
    assert_eq!(lookup.count(&query).unwrap_err().kind(), ErrorKind::Timeout);
}

#[test]
fn what_cannot_be_rounded_is_refused() {
    for (text, remedy) in [
        ("90 - angle", "as in round(90 - angle, 2)"),
        ("round(angle) + angle", "as in round(90 - angle, 2)"),
        ("round(isqrt(angle))", "round it first"),
        ("round(2^angle)", "round it first"),
        ("round(gcd(angle, 2))", "round it first"),
        ("float(2*angle < 30)", "round it first"),
        ("round(a/c, k)", "a fixed number of decimal places"),
        ("round(a/c, 1/2)", "a fixed number of decimal places"),
        ("round(a/c, 10001)", "up to 10,000"),
        ("float(a, c)", "takes one number"),
    ] {
        let error = text.parse::<Expression>().unwrap_err().to_string();
        assert!(error.contains(remedy), "{text}: {error}");
    }
}

#[test]
fn a_rounded_angle_can_be_compared_and_sorted_by() {
    let all = triangles(3000, false);
    let tenths = |row: &Triangle| {
        let [a, b] = ["a", "b"].map(|leg| row.get(leg).to_f64().unwrap());
        (a.atan2(b).to_degrees() * 10.0).round() as i64
    };
    let region = Query::new().within(Field::Z, ..=3000u32);
    type Holds = fn(i64) -> bool;
    let cases: [(&str, Holds); 5] = [
        ("round(angle, 1) = 36.9", |tenths| tenths == 369),
        ("round(angle, 1) != 36.9", |tenths| tenths != 369),
        ("round(angle, 1) between 10.05 and 45", |tenths| tenths > 100),
        ("20 > round(angle, 1)", |tenths| tenths < 200),
        ("round(90 - angle, 1) >= 80", |tenths| tenths <= 100),
    ];
    for (text, holds) in cases {
        let expected = all.iter().filter(|row| holds(tenths(row))).map(Triangle::split);
        assert_eq!(
            splits(&region.clone().condition(text).unwrap()),
            Ok(expected.collect()),
            "{text}"
        );
    }
    let mut sorted = all.clone();
    sorted.sort_by_key(tenths);
    for limit in [20, 1000] {
        let query = region.clone().sort_by("round(angle, 1)").unwrap().limit(limit as u64);
        assert_eq!(splits(&query), Ok(sorted.iter().take(limit).map(Triangle::split).collect()));
    }
}

#[test]
fn a_rounded_value_that_is_compared_bounds_the_search() {
    // Each of these values is often exactly halfway.
    let all = triangles(200, true);
    for (text, places) in [("(z - 40)/2", 0), ("(z - 40)/20", 1), ("(z - 40)*5", -1)] {
        let rounded = |row: &Triangle| {
            let units = BigRational::new(row.get("z") - 40, 2.into()).round();
            units / BigRational::from(BigInt::from(10)).pow(places)
        };
        for constant in ["-10", "-1", "-1/3", "0", "1/2", "1", "5"] {
            let value: BigRational = constant.parse().unwrap();
            for (operator, orders) in [("<", &[Less][..]), ("<=", &[Less, Equal]), ("=", &[Equal])]
            {
                let holds = |row: &&Triangle| orders.contains(&rounded(row).cmp(&value));
                let condition = format!("round({text}, {places}) {operator} {constant}");
                let query = Query::new().multiples(true).condition(&condition).unwrap();
                let expected = all.iter().filter(holds).map(Triangle::split);
                assert_eq!(splits(&query), Ok(expected.collect()), "{condition}");
            }
        }
    }
    let count = |text| Lookup::new().count(&Query::new().condition(text).unwrap()).unwrap().total;
    assert_eq!(count("z < 1e12 and round(angle) = 30"), count("z < 1e12 and 29.5 < angle < 30.5"));
}
