//! Sorting by an expression, offsets and samples, against sorting and cutting every triple.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use plimpton::{ErrorKind, Field, Lookup, Query};

use crate::conditions::{in_some_order, splits};
use crate::plain::{Triangle, triangles};

type Key = fn(&Triangle) -> BigRational;

fn ratio(row: &Triangle, over: &str, under: &str) -> BigRational {
    BigRational::new(row.get(over), row.get(under))
}

/// The first three grow with the triple.
const KEYS: [(&str, Key); 7] = [
    ("x*y*z", |row| (row.get("x") * row.get("y") * row.get("z")).into()),
    ("x + 2*y", |row| BigInt::into(row.get("x") + row.get("y") * 2)),
    ("(x + y + z)/2 - 7", |row| row.get("perimeter").into()),
    ("z/y", |row| ratio(row, "z", "y")),
    ("-area", |row| (-row.get("area")).into()),
    ("z % 7", |row| BigInt::into(row.get("z") % 7)),
    ("minor - t", |row| (row.get("minor") - row.get("t")).into()),
];

fn cut(rows: &[&Triangle], offset: usize, limit: usize) -> Vec<[BigUint; 3]> {
    rows.iter().skip(offset).take(limit).map(|row| row.split()).collect()
}

#[test]
fn a_sort_by_an_expression_is_stable_from_either_end() {
    let random = &mut Rng::with_seed(30);
    for (most_z, multiples) in [(30_000, false), (4000, true)] {
        let all = triangles(most_z, multiples);
        for (text, key) in KEYS {
            let mut sorted: Vec<_> = all.iter().collect();
            sorted.sort_by_cached_key(|row| key(row));
            let query = Query::new()
                .within(Field::Z, ..=most_z)
                .multiples(multiples)
                .sort_by(text)
                .unwrap();
            for reverse in [false, true] {
                let query = query.clone().reverse(reverse);
                assert!(splits(&query).unwrap() == cut(&sorted, 0, usize::MAX), "{text}");
                for limit in [1, random.usize(2..40), random.usize(300..900)] {
                    let offset = random.usize(..3) * random.usize(..50);
                    let found = splits(&query.clone().offset(offset).limit(limit as u64)).unwrap();
                    assert!(
                        found == cut(&sorted, offset, limit),
                        "{text}: {offset}, {limit}, {reverse}"
                    );
                }
                sorted.reverse();
            }
        }
    }
}

#[test]
fn an_endless_answer_is_sorted_only_by_what_grows() {
    for multiples in [false, true] {
        let all = triangles(6000, multiples);
        for (index, (text, key)) in KEYS.into_iter().enumerate() {
            let query = Query::new().condition("x % 5 != 0").unwrap().multiples(multiples);
            let found = splits(&query.sort_by(text).unwrap().limit(60));
            if index >= 3 {
                assert_eq!(found.unwrap_err().kind(), ErrorKind::Infinite, "{text}");
                continue;
            }
            let mut sorted: Vec<_> =
                all.iter().filter(|row| row.get("x") % 5 != 0.into()).collect();
            sorted.sort_by_cached_key(|row| key(row));
            assert_eq!(found.unwrap(), cut(&sorted, 0, 60), "{text}");
        }
    }
}

#[test]
fn an_offset_that_is_counted_lands_on_the_same_row_as_steps() {
    let random = &mut Rng::with_seed(31);
    for (most_z, multiples) in [(900_000, false), (90_000, true)] {
        let all = triangles(most_z, multiples);
        for round in 0..12 {
            let is_union = round % 3 == 0;
            let passes = |row: &&Triangle| !is_union || row.t < 150.into() || row.l > 99.into();
            let mut matches: Vec<_> = all.iter().filter(passes).collect();
            let text = if is_union { "t < 150 or l > 99" } else { "x < z" };
            let query = Query::new()
                .within(Field::Z, ..=most_z)
                .condition(text)
                .unwrap()
                .multiples(multiples);
            let query = in_some_order(query, &mut matches, random);
            let end = matches.len();
            for offset in [random.usize(60_000..end), end - 2, end, end + 70_000] {
                let query = query.clone().offset(offset).limit(5);
                assert_eq!(splits(&query).unwrap(), cut(&matches, offset, 5), "{query:?}");
                assert_eq!(
                    Lookup::new().count(&query).unwrap().total,
                    end.saturating_sub(offset).min(5).into()
                );
            }
        }
    }
}

#[test]
fn a_far_offset_is_reached_by_counting() {
    let z_at = |query: Query| {
        Lookup::new().find(&query.limit(1)).unwrap().next().unwrap().unwrap().triple().z()
    };
    // OEIS A101931: so many primitive triples have a hypotenuse below 10^12.
    let (below, bound) = (159_154_943_063u64, BigUint::from(10u64.pow(12)));
    assert!(z_at(Query::new().sort(Field::Z).offset(below - 1)) < bound);
    assert!(z_at(Query::new().sort(Field::Z).offset(below)) > bound);
    // In the paper's order, the multiples of (3, 4, 5) never end.
    let far = BigUint::from(10u32).pow(30);
    assert_eq!(z_at(Query::new().multiples(true).offset(far.clone())), (far + 1u32) * 5u32);
}

#[test]
fn a_sample_is_uniform_repeatable_and_in_order() {
    let all = triangles(50, true);
    let mut by_area: Vec<_> = all.iter().collect();
    by_area.sort_by_key(|row| row.get("area"));
    let by_area = cut(&by_area, 0, usize::MAX);
    let query = Query::new().within(Field::Z, ..=50u32).multiples(true).sort(Field::Area);
    let mut draws = vec![0; all.len()];
    for seed in 0..1000 {
        let sample = splits(&query.clone().sample(4, seed)).unwrap();
        let places: Vec<_> =
            sample.iter().map(|row| by_area.iter().position(|own| own == row).unwrap()).collect();
        assert!(places.len() == 4 && places.is_sorted_by(|a, b| a < b), "{places:?}");
        places.into_iter().for_each(|place| draws[place] += 1);
    }
    // Each of the 20 is expected 200 times, with a standard deviation of 12.6.
    assert!(
        draws.len() == 20 && draws.iter().all(|count| (150..=250).contains(count)),
        "{draws:?}"
    );
    assert_eq!(splits(&query.clone().sample(4, 7)), splits(&query.clone().sample(4, 7)));
    assert_eq!(splits(&query.clone().sample(99, 7)).unwrap(), by_area);
    assert_eq!(splits(&query.offset(3u32).limit(5).sample(5, 7)).unwrap(), by_area[3..8]);

    let wide = Query::new().within(Field::Z, ..=10u64.pow(10)).sample(8, 1);
    assert_eq!(splits(&wide).unwrap().len(), 8);
    assert_eq!(splits(&Query::new().sample(3, 1)).unwrap_err().kind(), ErrorKind::Infinite);
}

/// The draws of the first release that had samples, as t, l and k.
#[test]
fn a_seed_keeps_its_draw() {
    let query = |text: &str, multiples| Query::new().condition(text).unwrap().multiples(multiples);
    let by_area = query("x + y < 5000", false).sort(Field::Area).offset(10u32).limit(200);
    for (sample, drawn) in [
        (query("z <= 100", true).sample(4, 1), "1,1,8 1,5,2 6,1,1 4,5,1"),
        (
            query("z <= 30", true).sample(9, 3),
            "1,1,1 1,1,2 1,1,3 1,1,4 1,1,5 2,1,1 1,3,1 3,1,1 2,3,1",
        ),
        (query("z <= 10^6", false).sample(3, 0), "7,83,1 115,263,1 240,727,1"),
        (
            query("z <= 10^11", false).sample(3, u64::MAX),
            "37822,72723,1 60953,67475,1 124027,89201,1",
        ),
        (query("z <= 10^4 and is_prime(z)", false).sample(3, 7), "28,5,1 5,67,1 41,29,1"),
        (query("digit_count(c) = 3 and c < 900", false).sample(3, 2), "1,23,1 11,9,1 16,9,1"),
        (query("area < 40*z and z <= 10^6", true).sample(3, 2), "3,1,4 14,1,2 2,11,1"),
        (by_area.sample(3, 42), "10,1,1 9,13,1 13,9,1"),
        (
            query("major = 1 and k <= 10^30", true).sample(2, 5),
            "1,1,334606010080161669143725238611 1,1,944571438979323622023714093790",
        ),
    ] {
        let rows = splits(&sample).unwrap().into_iter().map(|[t, l, k]| format!("{t},{l},{k}"));
        assert_eq!(Vec::from_iter(rows).join(" "), drawn);
    }
}

#[test]
fn an_offset_out_of_reach_is_refused_in_every_order() {
    for (text, order, digits) in [
        ("z > 0", "z", 300),
        ("z > 0", "area", 5000),
        ("z > 0", "x*y*z", 30),
        ("z < 10^30", "angle", 25),
        ("z < 10^30", "minor", 25),
        ("z < 10^30", "z % 7", 25),
        ("is_prime(z)", "z", 20),
        ("z < 10^30 and x % 7 = 1", "major", 25),
    ] {
        let query = Query::new().condition(text).unwrap().sort_by(order).unwrap();
        let error = splits(&query.offset(BigUint::from(10u32).pow(digits)).limit(1)).unwrap_err();
        assert!(error.to_string().contains("longer than the limit"), "{text} by {order}: {error}");
    }
}

#[test]
fn an_offset_past_the_end_of_a_finite_answer_leaves_nothing() {
    for (text, order) in
        [("z < 10^9", "x*y*z"), ("z < 10^9", "angle"), ("z < 10^5 and is_prime(z)", "z")]
    {
        let query = Query::new().condition(text).unwrap().sort_by(order).unwrap();
        let found = splits(&query.offset(BigUint::from(10u32).pow(300)).limit(1));
        assert!(found.unwrap().is_empty(), "{text} by {order}");
    }
}

#[test]
fn each_further_key_orders_the_ties_of_the_last() {
    type Keys = fn(&Triangle) -> [BigInt; 2];
    let orders: [(&str, Keys); 5] = [
        ("z, y", |row| [row.get("z"), row.get("y")]),
        ("x + y, -z", |row| [row.get("x") + row.get("y"), -row.get("z")]),
        ("k, area", |row| [row.get("k"), row.get("area")]),
        ("minor, max(x, y)", |row| [row.get("minor"), row.get("b")]),
        ("z % 2, a", |row| [row.get("z") % 2, row.get("a")]),
    ];
    let all = triangles(60_000, true);
    for (text, keys) in orders {
        let mut sorted: Vec<_> = all.iter().collect();
        sorted.sort_by_cached_key(|row| keys(row));
        let query =
            Query::new().within(Field::Z, ..=60_000u32).multiples(true).sort_by(text).unwrap();
        assert!(splits(&query).unwrap() == cut(&sorted, 0, usize::MAX), "{text}");
        for (offset, limit) in [(0, 7), (70_000, 300)] {
            let found = splits(&query.clone().offset(offset).limit(limit as u64)).unwrap();
            assert_eq!(found, cut(&sorted, offset, limit), "{text} from {offset}");
        }
        let sample = splits(&query.clone().sample(200, 1)).unwrap();
        let in_order = cut(&sorted, 0, usize::MAX).into_iter().filter(|row| sample.contains(row));
        assert_eq!(sample, Vec::from_iter(in_order), "{text}");
    }
}

#[test]
fn several_keys_sort_an_endless_answer_if_the_first_does() {
    let first = |order: &str, offset: u64, limit| {
        let query = Query::new().sort_by(order).unwrap().offset(offset).limit(limit);
        Vec::from_iter(Lookup::new().find(&query).unwrap().map(|row| row.unwrap().triple().clone()))
    };
    let shown = |rows: Vec<plimpton::Triple>| Vec::from_iter(rows.iter().map(ToString::to_string));
    // The tenth and eleventh hypotenuses are both 65.
    assert_eq!(shown(first("z, x", 9, 2)), ["(33, 56, 65)", "(63, 16, 65)"]);
    assert_eq!(shown(first("z, -x", 9, 1)), ["(63, 16, 65)"]);
    assert_eq!(shown(first("k, z, k, -x", 9, 1)), ["(63, 16, 65)"]);
    // The ties of l = 1 never end.
    assert_eq!(shown(first("l, area", 0, 2)), ["(3, 4, 5)", "(5, 12, 13)"]);
    // OEIS A101931 counts the hypotenuses below 10^12.
    let around = first("z, y", 159_154_943_062, 2);
    assert!(around[0].z() < 10u64.pow(12).into() && around[1].z() > 10u64.pow(12).into());
    for (text, cause) in [("z,", "a key on each side"), ("x % 1,000", "without commas")] {
        assert!(Query::new().sort_by(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}
