//! Every way of a question, alone and taking over from another, against trying every triple.

use std::time::Duration;

use fastrand::Rng;
use num_bigint::BigUint;

use super::takeover::tests::MIDWAY;
use crate::clock::Clock;
use crate::error::ErrorKind;
use crate::query::euclid::{Row, rows};
use crate::query::plan::Goal;
use crate::query::request::Query;
use crate::query::ways::{Way, answer, each_way};

type Value = fn(&Row) -> f64;

/// These floats are exact, or at least in the right order.
const VALUES: [(&str, Value); 10] = [
    ("major", |row| (row.t * row.l) as f64),
    ("t", |row| row.t as f64),
    ("l", |row| row.l as f64),
    ("a", |row| row.x.min(row.y) as f64),
    ("c", |row| row.z as f64),
    ("area", |row| (row.x * row.y / 2) as f64),
    ("perimeter", |row| (row.x + row.y + row.z) as f64),
    ("leg_difference", |row| (row.x.max(row.y) - row.x.min(row.y)) as f64),
    ("c - b", |row| (row.z - row.x.max(row.y)) as f64),
    ("angle", |row| {
        ((row.x.min(row.y) / row.k) as f64).atan2((row.x.max(row.y) / row.k) as f64).to_degrees()
    }),
];

/// A question, and its answer as [`answer`] gives it.
fn question(
    most_c: i64,
    all: &[Row],
    multiples: bool,
    random: &mut Rng,
) -> (Query, Goal, Vec<BigUint>) {
    let [first, second] = [0; 2].map(|_| {
        let (name, value) = random.choice(VALUES).unwrap();
        let low = value(&all[random.usize(..all.len()) >> random.u32(..6)]).floor();
        let width =
            if name == "angle" { 1.0 } else { (low / 2f64.powi(random.i32(0..12))).floor() };
        (name, value, low..=low + width)
    });
    let in_words = |(name, _, range): &(&str, Value, std::ops::RangeInclusive<f64>)| {
        format!("{name} between {} and {}", range.start(), range.end())
    };
    let (own, other) = (in_words(&first), in_words(&second));
    let (is_own, is_other) = (
        |row: &Row| first.2.contains(&first.1(row)),
        |row: &Row| second.2.contains(&second.1(row)),
    );
    let (text, holds): (_, &dyn Fn(&Row) -> bool) = match random.u8(..4) {
        0 => (own, &is_own),
        1 => (format!("({own} or {other})"), &|row| is_own(row) || is_other(row)),
        2 => (format!("{own} and not {other}"), &|row| is_own(row) && !is_other(row)),
        _ => (format!("{own} and c % 7 = 3"), &|row| is_own(row) && row.z % 7 == 3),
    };
    let query = Query::new().condition(&format!("{text} and c <= {most_c}")).unwrap();
    let (query, mut matches) = (query.multiples(multiples), all.to_vec());
    matches.retain(|row| holds(row));
    if random.u8(..5) == 0 {
        return (query, Goal::Count, vec![matches.len().into()]);
    }
    let ((order, key), reverse) = (random.choice(VALUES).unwrap(), random.u8(..3) == 0);
    let mut order = order.to_owned();
    matches.sort_by(|a, b| key(a).total_cmp(&key(b)));
    // A stable sort by a further key makes that the first.
    while random.u8(..4) == 0 {
        let (name, key) = random.choice(VALUES).unwrap();
        order = format!("{name}, {order}");
        matches.sort_by(|a, b| key(a).total_cmp(&key(b)));
    }
    if reverse {
        matches.reverse();
    }
    let (offset, limit) = (random.usize(..2) * random.usize(..30), 1 << random.usize(..14));
    let query = query.sort_by(&order).unwrap().reverse(reverse).offset(offset).limit(limit as u64);
    let given = matches.iter().skip(offset).take(limit).flat_map(|row| [row.t, row.l, row.k]);
    (query, Goal::List, given.map(|number| number.unsigned_abs().into()).collect())
}

fn questions(count: usize, seed: u64) -> impl Iterator<Item = (Query, Goal, Vec<BigUint>)> {
    let regions = [(60_000, false), (6000, true)].map(|(c, k)| (c, k, rows(c, k)));
    let mut random = Rng::with_seed(seed);
    (0..count).map(move |index| {
        let (most_c, multiples, all) = &regions[index % 2];
        question(*most_c, all, *multiples, &mut random)
    })
}

#[test]
fn every_way_gives_the_true_answer() {
    // A way may be hopeless even here, like factoring each area that a bound on k allows.
    const MOST_POLLS: u32 = 20_000;
    let (mut all_plans, mut ended, mut hopeless) = (String::new(), 0, 0);
    for (query, goal, expected) in questions(200, 37) {
        for Way { query: held, words, .. } in each_way(&query, goal).unwrap() {
            let poll = Duration::from_millis(1);
            match answer(&held, goal, Clock::counting_polls(poll).for_trial(poll * MOST_POLLS)) {
                Err(error) if error.kind() == ErrorKind::Cancelled => hopeless += 1,
                found => {
                    assert!(
                        found.as_ref() == Ok(&expected),
                        "{query:?}\n{words}\n{:?}",
                        found.err()
                    );
                    all_plans += &words;
                    ended += 1;
                }
            }
        }
    }
    assert!(ended > 800 && hopeless < ended / 10, "{ended} ended, and {hopeless} did not");
    for way in [
        "sieve",
        "sweep",
        "factor",
        "solve",
        "walk the",
        "search the",
        "merge these",
        "keep the best",
        "count coprime",
        "add and subtract",
    ] {
        assert!(all_plans.contains(way), "no plan would {way}");
    }
}

/// Each poll seems to take milliseconds, so every way is soon far behind its estimate.
#[test]
fn a_way_that_takes_over_loses_no_row_and_repeats_none() {
    crate::parallel::ALONE.set(true);
    for (query, goal, expected) in questions(400, 38) {
        let found =
            answer(&query, goal, Clock::counting_polls(Duration::from_micros(700))).unwrap();
        assert!(found == expected, "{query:?}");
    }
    assert!(MIDWAY.get() >= 10, "{} takeovers", MIDWAY.get());
}
