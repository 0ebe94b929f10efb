//! Counts of one value of a field, which list nothing.

use std::collections::HashMap;

use plimpton::{BigUint, Field, Lookup, Query};

use crate::plain::triangles;

fn count(field: Field, value: impl Into<BigUint>, multiples: bool) -> BigUint {
    Lookup::new().count(&Query::new().equal(field, value).multiples(multiples)).unwrap().total
}

fn primorial(primes: usize) -> BigUint {
    (2u32..).filter(|n| (2..*n).all(|d| n % d != 0)).take(primes).map(BigUint::from).product()
}

#[test]
fn every_small_value_is_counted_as_euclids_formula_finds_it() {
    use Field::*;
    // A side up to 140 leaves z below 10,000, and so does an inradius up to 69.
    let fields: [(Field, &[&str], u32); 10] = [
        (X, &["x"], 140),
        (Y, &["y"], 140),
        (Z, &["z"], 1200),
        (Leg, &["x", "y"], 140),
        (Any, &["x", "y", "z"], 140),
        (ShortLeg, &["short_leg"], 140),
        (LongLeg, &["long_leg"], 1200),
        (Perimeter, &["perimeter"], 2600),
        (Area, &["area"], 9000),
        (Inradius, &["inradius"], 69),
    ];
    for multiples in [false, true] {
        let all = triangles(10_000, multiples);
        for (field, names, most) in fields {
            let mut counts = HashMap::new();
            for value in all.iter().flat_map(|row| names.iter().map(|name| row.get(name))) {
                *counts.entry(value).or_insert(0u32) += 1;
            }
            for value in 1..=most {
                let expected = counts.get(&value.into()).copied().unwrap_or(0);
                assert_eq!(count(field, value, multiples), expected.into(), "{field} = {value}");
            }
        }
    }
}

#[test]
fn a_count_agrees_with_the_list_where_that_can_be_made() {
    for (field, multiples, primes) in [
        (Field::Perimeter, false, 16),
        (Field::Perimeter, true, 10),
        (Field::LongLeg, true, 9),
        (Field::ShortLeg, false, 13),
    ] {
        let (value, lookup) = (primorial(primes) * 12u32, Lookup::new());
        let listed = lookup.find(&Query::new().equal(field, value.clone()).multiples(multiples));
        assert_eq!(count(field, value, multiples), listed.unwrap().count().into(), "{field}");
    }
}

#[test]
fn values_of_many_primes_are_counted() {
    // OEIS A077177.
    #[rustfmt::skip]
    let published: [u32; 33] = [
        0, 0, 1, 0, 1, 2, 3, 5, 8, 17, 34, 59, 111, 213, 396, 746, 1413, 2690, 5147, 9826, 18885,
        36269, 69952, 134949, 260743, 504636, 978311, 1899832, 3692980, 7190329, 13994206, 27279898,
        53195986,
    ];
    for (primes, total) in (1..).zip(published) {
        assert_eq!(count(Field::Perimeter, primorial(primes), false), total.into(), "{primes}");
    }
    // A leg of j odd primes has (3^j − 1)/2 triangles.
    assert_eq!(count(Field::Leg, primorial(33) / 2u32, true), (3u64.pow(32) / 2).into());
    // The area of this split has more distinct primes than the fifteen of t and l.
    let (t, l) = (
        BigUint::from(2u32 * 3 * 5 * 7 * 11 * 13 * 17 * 19),
        BigUint::from(23u64 * 29 * 31 * 37 * 41 * 43 * 47),
    );
    let area = &t * &l * (&t + &l) * (&t * 2u32 + &l);
    let lookup = Lookup::new();
    let mut found = lookup.find(&Query::new().equal(Field::Area, area)).unwrap();
    assert!(found.any(|record| record.unwrap().triple().t() == t));
}
