//! Searches by angle, against sorting every small triple and against PARI/GP for large ones.

use fastrand::Rng;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use plimpton::{ErrorKind, Field, Lookup, Query};

use crate::conditions::{in_some_order, splits};
use crate::plain::{Triangle, triangles};

/// Floats serve here: these triples' angles are over 10^−9 from each other and from the constants.
fn angle(row: &Triangle) -> f64 {
    let [short, long] =
        ["short_leg", "long_leg"].map(|leg| (row.get(leg) / &row.k).to_f64().unwrap());
    short.atan2(long).to_degrees()
}

fn cut(rows: &[&Triangle], limit: usize) -> Vec<[BigUint; 3]> {
    rows.iter().take(limit).map(|row| row.split()).collect()
}

type Holds = Box<dyn Fn(&Triangle) -> bool>;

/// A range of angles or of a ratio, of any width, perhaps with another filter.
fn wedge(all: &[Triangle], random: &mut Rng) -> (String, Holds) {
    let model = random.choice(all).unwrap();
    let width = 10f64.powf(-4.0 * random.f64());
    let decimal = |value: f64| format!("{value:.7}").parse::<f64>().unwrap();
    let (low, high) = (decimal(angle(model) - 5.0 * width), decimal(angle(model) + 5.0 * width));
    let (x, y, z) = (model.get("x"), model.get("y"), model.get("z"));
    let (text, holds): (_, Holds) = match random.u8(..6) {
        0 | 1 => (
            format!("angle between {low} and {high}"),
            Box::new(move |row| (low..high).contains(&angle(row))),
        ),
        2 => (
            format!("({low} > angle or angle > 44)"),
            Box::new(move |row| !(low..44.0).contains(&angle(row))),
        ),
        // The model itself lies on an end of these.
        3 => (
            format!("{x}/{z} <= x/z < {x}/{z} + 1/100"),
            Box::new(move |row| {
                let excess = row.get("x") * &z - &x * row.get("z");
                excess >= 0.into() && excess * 100 < &z * row.get("z")
            }),
        ),
        4 => (
            format!("abs(x/y - {x}/{y}) < 1/50 and x/y != {x}/{y}"),
            Box::new(move |row| {
                let excess = row.get("x") * &y - &x * row.get("y");
                excess != 0.into() && excess.magnitude() * 50u8 < *(&y * row.get("y")).magnitude()
            }),
        ),
        _ => ("l <= 3*t".to_owned(), Box::new(|row| row.l <= &row.t * 3)),
    };
    match random.u8(..6) {
        0 => (
            format!("{text} and z > 900"),
            Box::new(move |row| holds(row) && row.get("z") > 900.into()),
        ),
        1 => (
            format!("{text} and x % 3 = 0"),
            Box::new(move |row| holds(row) && row.get("x") % 3 == 0.into()),
        ),
        2 => (
            format!("{text} and x < y"),
            Box::new(move |row| holds(row) && row.get("x") < row.get("y")),
        ),
        _ => (text, holds),
    }
}

#[test]
fn a_range_of_angles_agrees_with_trying_every_triple() {
    let random = &mut Rng::with_seed(32);
    let regions = [(150_000u64, false), (8000, true)].map(|(z, k)| (z, k, triangles(z, k)));
    for _ in 0..120 {
        let (most_z, multiples, all) = random.choice(&regions).unwrap();
        let (text, holds) = wedge(all, random);
        let endless = Query::new().condition(&text).unwrap().multiples(*multiples);
        let query = endless.clone().within(Field::Z, ..=*most_z);
        let matches: Vec<_> = all.iter().filter(|row| holds(row)).collect();
        assert_eq!(Lookup::new().count(&query).unwrap().total, matches.len().into(), "{text}");

        let limit = if random.bool() { random.usize(1..30) } else { all.len() };
        let mut sorted = matches.clone();
        let ordered = in_some_order(query.clone(), &mut sorted, random).limit(limit as u64);
        assert!(splits(&ordered).unwrap() == cut(&sorted, limit), "{ordered:?}");

        sorted.clone_from(&matches);
        sorted.sort_by_key(|row| row.get("z"));
        let few = sorted.len().min(20);
        assert_eq!(
            splits(&endless.sort(Field::Z).limit(few as u64)).unwrap(),
            cut(&sorted, few),
            "{text}"
        );

        let (target, reverse) = (f64::from(random.u16(..=900)) / 10.0, random.bool());
        let (ordered, from) = match random.bool() {
            true => (query.sort_by("angle").unwrap(), 0.0),
            false => (query.near_angle(&target.to_string()).unwrap(), target.min(90.0 - target)),
        };
        sorted.clone_from(&matches);
        sorted.sort_by_cached_key(|row| (angle(row) - from).abs().to_bits());
        if reverse {
            sorted.reverse();
        }
        let found = splits(&ordered.reverse(reverse).limit(limit as u64)).unwrap();
        assert!(found == cut(&sorted, limit), "{text}, from {from}, {reverse}, {limit}");
    }
}

#[test]
fn a_count_of_angles_too_large_to_visit_adds_up() {
    let count = |text: &str| {
        let query = Query::new().condition(text).unwrap().within(Field::Z, ..=10u64.pow(12));
        Lookup::new().count(&query).unwrap().total
    };
    // OEIS A101931.
    let parts = count("angle < 10") + count("10 < angle < 29.5") + count("angle > 29.5");
    assert_eq!(parts, 159_154_943_063u64.into());
    assert_eq!(count("angle < 30"), count("short_leg/z < 1/2"));
    assert_eq!(count("x/y <= 3/4") - count("x/y < 3/4"), 1u32.into());
}

#[test]
fn an_offset_by_angle_lands_on_the_same_row_as_steps() {
    let random = &mut Rng::with_seed(33);
    for (most_z, multiples) in [(900_000u64, false), (90_000, true)] {
        let all = triangles(most_z, multiples);
        let query = Query::new().within(Field::Z, ..=most_z).multiples(multiples);
        for (query, from) in [
            (query.clone().sort_by("angle").unwrap(), 0.0),
            (query.near_angle("31.7").unwrap(), 31.7),
        ] {
            let mut sorted: Vec<_> = all.iter().collect();
            sorted.sort_by_cached_key(|row| (angle(row) - from).abs().to_bits());
            for reverse in [false, true] {
                for offset in [random.usize(60_000..all.len()), all.len() - 2, all.len()] {
                    let found = splits(&query.clone().reverse(reverse).offset(offset).limit(5));
                    assert_eq!(found.unwrap(), cut(&sorted[offset..], 5), "{from}, {offset}");
                }
                sorted.reverse();
            }
        }
    }
}

#[test]
fn a_far_offset_by_angle_is_reached_by_counting() {
    let query = Query::new().within(Field::Z, ..=10u64.pow(11));
    let count = |text| Lookup::new().count(&query.clone().condition(text).unwrap()).unwrap().total;
    let by_angle = query.clone().sort_by("angle").unwrap();
    let near = query.clone().near_angle("30").unwrap();
    for (ordered, passed, rest) in [
        (by_angle.clone(), "angle < 20", "angle > 20"),
        (by_angle.reverse(true), "angle > 20", "angle < 20"),
        (near, "25 < angle < 35", "not 25 < angle < 35"),
    ] {
        let expected = splits(&ordered.clone().condition(rest).unwrap().limit(3)).unwrap();
        assert_eq!(splits(&ordered.offset(count(passed)).limit(3)).unwrap(), expected, "{passed}");
    }
}

/// (3, 4, 5) has an angle of 36.8698976458440…°, and (5, 12, 13) one of 22.6198649480404…°.
#[test]
fn an_offset_by_angle_goes_far_into_the_multiples_of_one_triple() {
    let query = Query::new().within(Field::Z, ..=10u64.pow(10)).multiples(true);
    let at = |query: Query, offset: u32| splits(&query.offset(offset).limit(1)).unwrap();
    let near = query.clone().near_angle("36.869897645844").unwrap();
    assert_eq!(at(near, 1_999_999_998), [[1u32, 1, 1_999_999_999].map(BigUint::from)]);
    // Both are almost as near to this angle, and all the multiples of the nearer one come first.
    let two = query.condition("major <= 2 and k <= 10^5").unwrap();
    let between = two.near_angle("29.7448812969423").unwrap();
    assert_eq!(at(between, 160_000), [[2u32, 1, 60_001].map(BigUint::from)]);
}

/// The hypotenuses are from PARI/GP at 200 digits, with no tree: `qflll` reduces the lattice of (m, n)
/// with n near m·tan(D/2), and the short combinations of that basis are sorted by `atan`.
#[test]
fn the_nearest_large_triples_agree_with_pari() {
    let thirty = [
        "377895078799665101435198220637990517179241966722552498520417",
        "101256681188065742934929956018002817799060102325159084054785",
        "303770043564197228804789868054008453397180306975477252164353",
        "891448387362319554393004458446084804443476146335524185534437",
        "614809989750720195892736193826097105063294281938130771068805",
    ];
    let twenty = [
        "9956431196327400842819676746015918378305",
        "9318474221739798533645953329741266271185",
        "8701638005682798439760120532690287927573",
        "8105922548156400561162178354862983347469",
        "7531327849160604897852126796259352530873",
    ];
    for (degrees, digits, expected) in
        [("30", 60, thirty), ("60", 60, thirty), ("20.123456789", 40, twenty)]
    {
        let query = Query::new().within(Field::Z, ..=BigUint::from(10u32).pow(digits));
        let found = splits(&query.near_angle(degrees).unwrap().limit(5)).unwrap();
        let hypotenuses = found.iter().map(|[t, l, _]| (t * t + (t + l).pow(2)).to_string());
        assert_eq!(Vec::from_iter(hypotenuses), expected, "{degrees}");
    }
}

#[test]
fn a_few_large_triples_are_sorted_by_angle() {
    let query = Query::new().equal(Field::Z, 5u64 * 13 * 17 * 29 * 1_000_000_000_061);
    let lookup = Lookup::new();
    let sides = |query: Query| {
        Vec::from_iter(lookup.find(&query).unwrap().map(|record| {
            let triple = record.unwrap().triple().clone();
            triple.x().min(triple.y())
        }))
    };
    let mut short_legs = sides(query.clone());
    short_legs.sort();
    assert_eq!(short_legs.len(), 16);
    assert_eq!(sides(query.clone().sort_by("angle").unwrap()), short_legs);
    short_legs.reverse();
    assert_eq!(sides(query.near_angle("45").unwrap()), short_legs);
}

#[test]
fn a_use_of_the_angle_that_cannot_be_exact_says_so() {
    for (text, words) in [
        ("2*angle < 60", "cannot be exact"),
        ("angle - 30 < 1", "cannot be exact"),
        ("abs(angle) < 1", "cannot be exact"),
        ("angle < t", "only with a constant"),
        ("angle = 30", "exactly 30°"),
        ("angle in (30, 45)", "nearest"),
        ("angle between 50 and 60.5", "from 29.5 to 40"),
        ("angle > 80", "up to 10"),
    ] {
        let error = Query::new().condition(text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
    for endless in [Query::new().sort_by("angle"), Query::new().near_angle("30")] {
        assert_eq!(splits(&endless.unwrap().limit(1)).unwrap_err().kind(), ErrorKind::Infinite);
    }
    assert_eq!(
        splits(&Query::new().condition("angle < 10 and angle > 20").unwrap()),
        Ok(Vec::new())
    );
}
