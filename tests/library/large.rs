//! Large values, from published tables or from a second route to the same answer.

use std::time::Duration;

use plimpton::{Address, BigUint, ErrorKind, Field, Lookup, Query, Triple};

fn number(digits: &str) -> BigUint {
    digits.parse().unwrap()
}

fn found(query: &Query) -> Vec<Triple> {
    Lookup::new().find(query).unwrap().map(|record| record.unwrap().triple().clone()).collect()
}

fn count(query: Query) -> u64 {
    Lookup::new().count(&query).unwrap().total.try_into().unwrap()
}

#[test]
fn published_counts() {
    // OEIS A101931: primitive triples with a hypotenuse below 10^n.
    assert_eq!(count(Query::new().within(Field::Z, ..=1_000_000u32)), 159_139);
    assert_eq!(count(Query::new().within(Field::Z, ..1_000_000_000u32)), 159_154_994);
    assert_eq!(count(Query::new().within(Field::Z, ..10u64.pow(13))), 1_591_549_430_580);
}

#[test]
fn fermats_and_zagiers_triangles() {
    let lookup = Lookup::new();
    let fermat = Triple::from_sides(4565486027761u64, 1061652293520u64, 4687298610289u64).unwrap();
    assert_eq!(lookup.locate(&fermat).unwrap().address().unwrap().to_string(), "469919855496.47");

    let zagier = Triple::from_sides(
        number("169201022758527119195791148494627224037338539209"),
        number("147404045587456872091678693228041076315402559400"),
        number("224403517704336969924557513090674863160948472041"),
    );
    let zagier = zagier.unwrap();
    let address = lookup.locate(&zagier).unwrap().address().unwrap();
    assert_eq!(address.minor(), 32u32.into());
    assert_eq!(lookup.at(&address).unwrap().triple(), &zagier);
    assert_eq!(address.ordinal().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn each_element_of_a_large_triple_finds_it_again() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..40 {
        let Ok(triple) = Triple::from_split(random.u32(1..1 << 28), random.u32(..1 << 28) | 1)
        else {
            continue;
        };
        let multiple = triple.scaled(random.u32(2..1000)).unwrap();
        for (triple, multiples) in [(triple, false), (multiple, true)] {
            let elements = [
                (Field::X, triple.x()),
                (Field::Y, triple.y()),
                (Field::Z, triple.z()),
                (Field::Perimeter, triple.perimeter()),
                (Field::Inradius, triple.inradius()),
            ];
            for (field, value) in
                elements.into_iter().chain((!multiples).then(|| (Field::Area, triple.area())))
            {
                let all = found(&Query::new().equal(field, value).multiples(multiples));
                assert!(all.contains(&triple), "{field} of {triple}");
            }
        }
    }
}

#[test]
fn a_range_far_out_is_its_values_one_by_one() {
    for (field, low) in [
        (Field::Z, 10u64.pow(18)),
        (Field::Leg, 10u64.pow(12)),
        (Field::Major, 10u64.pow(12) - 150),
    ] {
        let whole = found(&Query::new().within(field, low..low + 300));
        let mut parts: Vec<_> =
            (low..low + 300).flat_map(|v| found(&Query::new().equal(field, v))).collect();
        parts.sort_by_key(|triple| (triple.major(), triple.t()));
        parts.dedup();
        assert!(!whole.is_empty() && whole == parts, "{field}");
    }
}

#[test]
fn a_wide_range_far_out_streams() {
    // With l = 1, z = 2t² + 2t + 1 is largest for its N, so the range starts on that line.
    let t = 10u128.pow(18);
    let query = Query::new().within(Field::Z, 2 * t * t..=4 * t * t).limit(3);
    let expected: Vec<_> = (t..t + 3).map(|t| Triple::from_split(t, 1u32).unwrap()).collect();
    assert_eq!(found(&query), expected);
}

#[test]
fn ranks_among_many_splits_agree_with_sorting_them() {
    let primes = [3u32, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59];
    let mut odd_parts = vec![1u128];
    for prime in primes {
        odd_parts.extend(odd_parts.clone().iter().map(|part| part * u128::from(prime)));
    }
    odd_parts.sort();
    let (odd, lookup, mut random) = (odd_parts[65_535], Lookup::new(), fastrand::Rng::with_seed(7));
    for index in
        [0, 1, 32_767, 32_768, 65_535].into_iter().chain((0..60).map(|_| random.usize(..65_536)))
    {
        let triple = Triple::from_split(4 * odd_parts[index], odd / odd_parts[index]).unwrap();
        let address = Address::new(4 * odd, index + 1).unwrap();
        assert_eq!(lookup.locate(&triple).unwrap().address().unwrap(), address);
        assert_eq!(lookup.at(&address).unwrap().triple(), &triple);
    }
}

#[test]
fn a_hard_composite_costs_only_the_address() {
    let hard = ((BigUint::ONE << 107) - 1u32) * ((BigUint::ONE << 127) - 1u32);
    let lookup = Lookup::new().timeout(Duration::from_millis(50));
    let record = lookup.locate(&Triple::from_split(2u32, hard).unwrap()).unwrap();
    assert_eq!(record.triple().t(), 2u32.into());
    assert_eq!(record.address().unwrap_err().kind(), ErrorKind::Timeout);
}

/// y is always a multiple of 4, so 2^127 − 2 has no triple, however many ways it splits.
#[test]
fn a_range_passes_over_a_value_that_no_multiple_can_have() {
    let top = BigUint::from(1u32) << 127u32;
    let between = |low: BigUint, high: BigUint| {
        count(Query::new().within(Field::Y, low..=high).multiples(true))
    };
    // With y = 2k·m·n, there are 3^5 triples for 4·(2^125 − 1), which has five odd primes, and 126
    // for 2^127.
    assert_eq!(between(&top - 4u32, top.clone()), 243 + 126);
    assert_eq!(between(&top - 3u32, &top - 1u32), 0);
}

#[test]
fn a_few_lines_are_counted_at_any_length() {
    let power = |base: u32, exponent: u32| BigUint::from(base).pow(exponent);
    for (text, multiples, total) in [
        ("l = 1 and t <= 2^63 - 1", false, power(2, 63) - 1u32),
        ("l = 1 and t <= 10^9000", false, power(10, 9000)),
        // Of each 15 numbers, 15 are coprime to 1, 10 to 3 and 12 to 5.
        ("l <= 5 and t <= 15*10^30", false, power(10, 30) * 37u32),
        // Of each 6 numbers, 3 are odd, and 2 are odd and coprime to 3.
        ("t between 2 and 3 and l <= 6*10^30 and k <= 10^20", true, power(10, 50) * 5u32),
        // With l = 1, x = k·(2t + 1).
        ("l = 1 and k <= 2 and x <= 4*10^40 + 2", true, power(10, 40) * 3u32),
    ] {
        let query = Query::new().condition(text).unwrap().multiples(multiples);
        assert_eq!(Lookup::new().count(&query).unwrap().total, total, "{text}");
    }
}

/// With l = 1 every t is a split, and each field grows with t.
#[test]
fn an_offset_on_a_line_is_reached_in_any_order() {
    let line = Query::new().condition("l = 1 and t <= 10^15").unwrap();
    for order in [Field::Area, Field::Z, Field::LegDifference] {
        let far = line.clone().sort(order).offset(10u64.pow(14)).limit(1);
        assert_eq!(found(&far)[0].t(), (10u64.pow(14) + 1).into(), "{order}");
    }
}

#[test]
fn a_calculation_or_the_angle_is_followed_along_a_line() {
    let far = 10u64.pow(15);
    let split_at = |text: &str, order: &str, offset: u64| {
        let query = Query::new().condition(text).unwrap().sort_by(order).unwrap();
        let triple = found(&query.offset(offset).limit(1)).remove(0);
        [triple.t(), triple.l()].map(|number| u64::try_from(number).unwrap())
    };
    let line = "l = 1 and t <= 10^15";
    assert_eq!(split_at(line, "x*y*z", far / 10), [far / 10 + 1, 1]);
    assert_eq!(split_at(line, "-a*b", far / 10), [far - far / 10, 1]);
    // The angle falls along these, far from the diagonal.
    assert_eq!(split_at(line, "angle", far / 10), [far - far / 10, 1]);
    assert_eq!(split_at("t = 6 and l <= 10^15", "angle", 1), [6, far - 5]);
    assert_eq!(split_at("t between 6 and 7 and l <= 10^15", "angle", 0), [6, far - 3]);
}
