//! Conditions against a plain evaluator, and the parser against damaged text.

use std::time::Duration;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use plimpton::{ErrorKind, Field, Lookup, Query, Result};

use crate::plain::{Author, NAMES, Phrase, Triangle, triangles};

const ORDERS: [(Field, &str); 8] = [
    (Field::Major, "major"),
    (Field::Z, "z"),
    (Field::X, "x"),
    (Field::T, "t"),
    (Field::K, "k"),
    (Field::Area, "area"),
    (Field::ShortLeg, "short_leg"),
    (Field::LegDifference, "leg_difference"),
];

pub fn splits(query: &Query) -> Result<Vec<[BigUint; 3]>> {
    let split = |record: plimpton::Record| {
        let triple = record.triple();
        [triple.t(), triple.l(), triple.k()]
    };
    Lookup::new().find(query)?.map(|record| record.map(split)).collect()
}

/// Puts a query in some order, and its matches with it.
pub fn in_some_order(query: Query, matches: &mut [&Triangle], random: &mut Rng) -> Query {
    let ((field, name), reverse) = (random.choice(ORDERS).unwrap(), random.u8(..3) == 0);
    matches.sort_by_cached_key(|row| row.get(name));
    if reverse {
        matches.reverse();
    }
    query.sort(field).reverse(reverse)
}

/// Checks a condition on a region that holds just these triangles. Tells whether it parts them.
fn check(region: Query, all: &[Triangle], phrase: &Phrase<bool>, random: &mut Rng) -> bool {
    let truths: Vec<_> = all.iter().map(|row| (phrase.meaning)(row)).collect();
    let passing = all.iter().zip(&truths).filter(|(_, truth)| **truth == Some(true));
    let mut matches: Vec<_> = passing.map(|(row, _)| row).collect();
    let (text, limit) = (&phrase.text, (random.u8(..4) == 0).then(|| random.usize(1..20)));
    // A constant part may fail though something guards it.
    let Ok(query) = region.condition(text).inspect_err(|error| {
        assert!(error.to_string().contains('^') && error.kind() == ErrorKind::Invalid, "{text}");
    }) else {
        return false;
    };
    let query = in_some_order(query, &mut matches, random);
    let query = limit.into_iter().fold(query, |query, limit| query.limit(limit as u64));
    let expected = matches.iter().take(limit.unwrap_or(usize::MAX)).map(|row| row.split());
    let expected: Vec<_> = expected.collect();
    match splits(&query) {
        Err(error) => {
            let names = |(row, truth): (&Triangle, &Option<bool>)| {
                let sides = ["x", "y", "z"].map(|side| row.get(side).to_string());
                let is_named = sides[2].len() > 50 || error.to_string().contains(&sides.join(", "));
                truth.is_none() && is_named
            };
            assert!(all.iter().zip(&truths).any(names), "{text}: {error}");
        }
        Ok(found) => {
            assert!(found == expected, "{text}: {found:?} for {expected:?} in {query:?}");
            if !truths.contains(&None) {
                let count = Lookup::new().count(&query).unwrap().total;
                assert_eq!(count, expected.len().into(), "{text}");
            }
        }
    }
    !matches.is_empty() && matches.len() < all.len()
}

#[test]
fn random_conditions_agree_with_big_rationals() {
    let (random, mut dividing) = (&mut Rng::with_seed(19), 0);
    let regions = [(600, false), (150, true)].map(|(z, k)| (z, k, triangles(z, k)));
    for _ in 0..1500 {
        let (z, multiples, all) = random.choice(&regions).unwrap();
        let model = random.choice(all).unwrap();
        let phrase = Author { random, names: &NAMES, model }.truth(2);
        let region = Query::new().within(Field::Z, ..=*z).multiples(*multiples);
        dividing += usize::from(check(region, all, &phrase, random));
    }
    assert!(dividing > 600, "{dividing}");
}

#[test]
fn values_cross_the_edges_of_machine_words() {
    let (random, mut dividing) = (&mut Rng::with_seed(20), 0);
    for _ in 0..900 {
        // Some field, or its square or cube, is at 2^62, 2^63, 2^64, 2^126, 2^127 or 2^128 here.
        let edge: BigInt =
            BigInt::from(1) << random.choice([62u32, 63, 64, 126, 127, 128]).unwrap();
        let root = edge.nth_root(random.choice([2, 2, 3, 4, 4, 6, 8]).unwrap()) - 3u8;
        let (multiples, mut corner) = (random.bool(), [1, 1, 1].map(BigInt::from));
        corner[random.usize(..2)] = root.clone().min(BigInt::from(1) << 40);
        corner[if multiples { 2 } else { random.usize(..2) }] = root;
        let mut region = Query::new().multiples(multiples);
        for (field, low) in [Field::T, Field::L, Field::K].into_iter().zip(&corner) {
            region = region.within(field, low.magnitude().clone()..low.magnitude() + 5u32);
        }
        let at = |n: u8| {
            let [t, l, k] = [&corner[0] + n % 5, &corner[1] + n / 5 % 5, &corner[2] + n / 25];
            (l.is_odd() && t.gcd(&l) == 1.into()).then_some(Triangle { t, l, k, minor: 0 })
        };
        let mut all: Vec<_> = (0..if multiples { 125 } else { 25 }).filter_map(at).collect();
        all.sort_by_key(|row| (row.get("major"), row.t.clone()));
        let model = random.choice(&all).unwrap();
        let phrase = Author { random, names: &NAMES[..NAMES.len() - 1], model }.truth(1);
        dividing += usize::from(check(region, &all, &phrase, random));
    }
    assert!(dividing > 300, "{dividing}");
}

#[test]
fn long_searches_keep_their_order_on_many_threads() {
    let random = &mut Rng::with_seed(21);
    for (most_z, multiples) in [(200_000, false), (20_000, true)] {
        let all = triangles(most_z, multiples);
        for (text, modulus) in [("(x + t) % 3 = 0", 3), ("(x^9 + t) % 101 = 0 and minor > 0", 101)]
        {
            let power = if modulus == 3 { 1 } else { 9 };
            let holds = |row: &&Triangle| (row.get("x").pow(power) + &row.t) % modulus == 0.into();
            let mut matches: Vec<_> = all.iter().filter(holds).collect();
            let query = Query::new().within(Field::Z, ..=most_z).multiples(multiples);
            let query = in_some_order(query.condition(text).unwrap(), &mut matches, random);
            assert!(
                splits(&query).unwrap() == Vec::from_iter(matches.iter().map(|row| row.split()))
            );
        }
    }
}

#[test]
fn an_inequality_that_implies_a_bound_ends_the_search() {
    type Holds = fn([i64; 6]) -> bool;
    let cases: [(&str, Holds); 12] = [
        ("x + y < 100", |[x, y, ..]| x + y < 100),
        ("x^2 + y^2 <= 10^5", |[_, _, z, ..]| z * z <= 100_000),
        ("x * z < 2000", |[x, _, z, ..]| x * z < 2000),
        ("z - short_leg < 50", |[x, y, z, ..]| z - x.min(y) < 50),
        ("10*z - 7*x - 7*y < 90", |[x, y, z, ..]| 10 * z - 7 * x - 7 * y < 90),
        ("z - x < 60 and 2*y > x", |[x, y, z, ..]| z - x < 60 && 2 * y > x),
        ("z < 100 or x < 30", |[x, _, z, ..]| z < 100 || x < 30),
        ("not (z > 70 or x = 5)", |[x, _, z, ..]| z <= 70 && x != 5),
        ("abs(z - 500) < 20", |[_, _, z, ..]| (z - 500).abs() < 20),
        ("area = 2 * perimeter", |[x, y, z, ..]| x * y == 4 * (x + y + z)),
        ("t + l + k < 9", |[.., t, l, k]| t + l + k < 9),
        ("x > z or x + y < z", |_| false),
    ];
    for multiples in [false, true] {
        let all = triangles(2000, multiples);
        for (text, holds) in cases {
            let values =
                |row: &Triangle| std::array::from_fn(|i| row.get(NAMES[i]).try_into().unwrap());
            let expected = all.iter().filter(|row| holds(values(row))).map(Triangle::split);
            let query = Query::new().condition(text).unwrap().multiples(multiples);
            assert_eq!(splits(&query), Ok(expected.collect()), "{text}");
        }
    }
}

#[test]
fn leg_and_side_mean_some_leg_and_some_side() {
    fn is_prime(n: &i64) -> bool {
        (2..*n).all(|d| n % d != 0)
    }
    type Holds = fn(&[i64], &[i64]) -> bool;
    let cases: [(&str, Holds); 17] = [
        ("leg = 20", |legs, _| legs.contains(&20)),
        ("65 = Side", |_, sides| sides.contains(&65)),
        ("any = 65", |_, sides| sides.contains(&65)),
        ("leg = 20 and leg = 21", |legs, _| legs == [21, 20]),
        ("leg != 20", |legs, _| !legs.contains(&20)),
        ("not 20 != leg", |legs, _| legs.contains(&20)),
        ("10 < leg < 20", |legs, _| legs.iter().any(|leg| (11..20).contains(leg))),
        ("leg > 10 and leg < 20", |legs, _| legs[0].max(legs[1]) > 10 && legs[0].min(legs[1]) < 20),
        ("side between 50 and 60", |_, sides| sides.iter().any(|side| (50..=60).contains(side))),
        ("leg not between 9 and 99", |legs, _| legs.iter().all(|leg| !(9..=99).contains(leg))),
        ("leg not in (20, 33, z - 1)", |legs, sides| {
            legs.iter().all(|leg| ![20, 33, sides[2] - 1].contains(leg))
        }),
        ("is_prime(leg)", |legs, _| legs.iter().any(is_prime)),
        ("not is_prime(side)", |_, sides| !sides.iter().any(is_prime)),
        ("is_prime(leg) + is_prime(z) != 1", |legs, sides| {
            legs.iter().any(is_prime) == is_prime(&sides[2])
        }),
        ("z - leg = 2", |legs, sides| legs.contains(&(sides[2] - 2))),
        ("not side % 7 = 0", |_, sides| sides.iter().all(|side| side % 7 != 0)),
        ("leg + is_prime(side) = 13", |legs, sides| {
            legs.contains(&(13 - i64::from(sides.iter().any(is_prime))))
        }),
    ];
    for multiples in [false, true] {
        let all = triangles(300, multiples);
        for (text, holds) in cases {
            let is_match = |row: &&Triangle| {
                let sides = ["x", "y", "z"].map(|name| row.get(name).try_into().unwrap());
                holds(&sides[..2], &sides)
            };
            let expected = Vec::from_iter(all.iter().filter(is_match).map(Triangle::split));
            assert!(!expected.is_empty() && expected.len() < all.len(), "{text}");
            let query = Query::new().within(Field::Z, ..=300u32).multiples(multiples);
            assert_eq!(splits(&query.condition(text).unwrap()), Ok(expected), "{text}");
        }
    }
    // OEIS A046081, with no bound to help.
    let query = Query::new().condition("side = 60").unwrap().multiples(true);
    assert_eq!(splits(&query).unwrap().len(), 14);
}

#[test]
fn some_leg_is_no_number() {
    for text in ["2*leg", "side", "max(any, 5)", "(leg = 3) + leg"] {
        let error = Query::new().sort_by(text).unwrap_err().to_string();
        assert!(error.contains("has no one value") && error.contains("write a for"), "{error}");
    }
    assert!("leg".parse::<plimpton::Expression>().is_err());
    assert!("(leg = 3) + is_prime(side)".parse::<plimpton::Expression>().is_ok());
}

#[test]
fn a_comparison_with_a_constant_is_counted_as_a_filter() {
    // OEIS A101931.
    for text in ["z <= 1e14", "10^14 >= z", "not z > 100,000,000,000,000", "2*z - 1 < 2e14"] {
        let count = Lookup::new().count(&Query::new().condition(text).unwrap()).unwrap();
        assert_eq!(count.total, 15_915_494_309_496u64.into(), "{text}");
    }
}

#[test]
fn a_search_that_gives_up_says_how_far_it_is_complete() {
    // By Fermat, no area is a square.
    let query = Query::new().condition("is_square(area)").unwrap().limit(1);
    let lookup = Lookup::new().timeout(Duration::ZERO);
    for (query, words) in [
        (query.clone().sort(Field::Z), "every triple with z ≤ "),
        (query.clone().multiples(true), "every triple with N = 1 and t = 1 and k ≤ "),
        // These all have n > 1, and a sort by n with no end never gets past n = 1.
        (
            Query::new().within(Field::T, 5..=7u32).sort(Field::Minor).limit(1),
            "of those with n = 1, ",
        ),
        (query.multiples(true), "so sort by z or bound a side"),
    ] {
        let error = lookup.find(&query).unwrap().next().unwrap().unwrap_err();
        assert!(error.kind() == ErrorKind::Timeout && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn each_mistake_is_shown_at_its_place_with_a_remedy() {
    for (text, marks, remedy) in [
        ("z <= 10 and aera > 3", "            ^^^^", "write area"),
        ("2x < 9", " ^", "as in 2*x"),
        ("z < 50 and 2x > y", "            ^", "as in 2*x"),
        ("z < 9 && x < 9", "      ^", "write and"),
        ("(z < 9", "      ^", "')' is missing"),
        ("z < 9)", "     ^", "no bracket is open"),
        ("z % 5", "^^^^^", "compare it"),
        ("z <", "   ^", "a value is missing"),
        ("n < 5", "^", "write minor"),
        ("sin(x) < 1", "^^^", "ratio of sides"),
        ("lcm(x, y) < 1", "^^^", "the functions are abs, "),
        ("hyp < 9", "^^^", "write hypotenuse"),
        ("z = 1 (mod 4)", "      ^", "z % 4 = 1"),
        ("x is odd", "  ^^", "write x % 2 = 1"),
        ("z < 9 and y is not even", "            ^^", "write y % 2 != 0"),
        ("z is prime", "  ^^", "write is_prime(z)"),
        ("z is not a square", "  ^^", "write not is_square(z)"),
        ("z in [10, 100]", "     ^", "z between 10 and 100"),
        ("5 | x", "  ^", "x % 5 = 0"),
        ("z =< 30", "  ^^", "write <="),
        ("z => 30", "  ^^", "write >="),
        ("z = digit_sum(-5)", "    ^^^^^^^^^^^^^", "take abs"),
        ("z = digit_count(1/2)", "    ^^^^^^^^^^^^^^^^", "a whole number"),
        ("leg + leg = 17", "      ^^^", "only once"),
        ("leg < side", "      ^^^^", "only once"),
        ("is_prime(leg*leg)", "             ^^^", "only once"),
        ("z < 9 and leg % 3 != 0", "          ^^^^^^^^^^^^", "not leg % 3 = 0"),
        ("1 < side != 5", "^^^^^^^^^^^^^", "some side or about every one"),
        ("leg and z < 9", "^^^", "compare it"),
        ("L = 5", "^", "gnomon_side"),
        ("sqrt(z) = 5", "^^^^", "write isqrt"),
        ("gcd(x) = 1", "^^^^^^", "two or more"),
        ("z in (1,000, 5)", "      ^^^^^", "like 1_000"),
        ("z = 1..5", "     ^^", "like 10 <= z <= 20"),
        ("z < 1/0", "    ^^^", "division by zero"),
        ("z < 2^0.5", "    ^^^^^", "write isqrt"),
        ("z ≤ 10^10^10", "    ^^^^^^^^", "past the limit of 40,000 digits"),
        ("z < 1e99999", "    ^^^^^^^", "past the limit of 10,000 digits"),
    ] {
        let error = Query::new().condition(text).unwrap_err().to_string();
        assert!(
            error.contains(remedy) && error.ends_with(&format!("\n  {text}\n  {marks}")),
            "{error}"
        );
    }
}

#[test]
fn text_past_a_limit_is_refused() {
    let chained = (0..30).fold("z".to_owned(), |inner, _| format!("(0 < {inner} < 9)"));
    let tripled = (0..18).fold("z".to_owned(), |inner, _| format!("is_prime(side + {inner})"));
    let repeated = [("(", 5000), ("-", 5000), ("not ", 5000), ("z+", 60_000)];
    for text in
        repeated.map(|(part, count)| part.repeat(count)).into_iter().chain([chained, tripled])
    {
        assert_eq!(Query::new().condition(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
    let long = format!("z < 30 and {}0 = 100000", "z + ".repeat(20_000));
    let deep = format!("z < 30 and {}z{} = 5", "abs(".repeat(40), ")".repeat(40));
    for text in [long, deep] {
        assert_eq!(splits(&Query::new().condition(&text).unwrap()).unwrap().len(), 1);
    }
}

#[test]
fn damaged_text_is_an_error_or_a_condition() {
    let (random, model) = (&mut Rng::with_seed(22), &triangles(30, false)[2]);
    let strays: Vec<_> = "()),.^*/%<=!?-e_0919 \n\0≤²é😀x".chars().collect();
    let mut outcomes = [0; 2];
    for _ in 0..4000 {
        let mut text: Vec<_> =
            Author { random, names: &NAMES, model }.truth(1).text.chars().collect();
        for _ in 0..random.u8(1..3) {
            let at = random.usize(..text.len());
            let stray = random.choice(&strays).copied().filter(|_| random.bool());
            text.splice(at..at + usize::from(stray.is_none() || random.bool()), stray);
        }
        let query = Query::new().within(Field::Z, ..30u32).condition(&String::from_iter(text));
        let outcome = query.and_then(|query| splits(&query));
        outcomes[usize::from(outcome.is_ok())] += 1;
        assert!(
            outcome
                .err()
                .is_none_or(|error| matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Limit))
        );
    }
    assert!(outcomes.iter().all(|count| *count > 300), "{outcomes:?}");
}
