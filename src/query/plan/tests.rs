//! Random conditions in several spellings, against each other and against trying every triple.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use num_integer::gcd;

use super::*;
use crate::limits;
use crate::query::euclid::{Row, rows};
use crate::query::lookup::Lookup;
use crate::query::prepare;
use crate::query::region::filter::Filter;

/// Spellings that are equal as polynomials on each side of x = y, and their value.
type Number = (&'static [&'static str], fn(&Row) -> i64);

const POSITIVE: [Number; 14] = [
    (&["z", "(x + t2)", "gnomon_side", "max(x, y, z)"], |r| r.z),
    (&["x", "(z - t2)", "(x*y/y)"], |r| r.x),
    (&["y", "(2*area/x)", "min(y, z)"], |r| r.y),
    (&["short_leg", "min(x, y)", "(x + y - long_leg)"], |r| r.x.min(r.y)),
    (&["long_leg", "max(y, x)", "(short_leg + leg_difference)"], |r| r.x.max(r.y)),
    (&["leg_difference", "abs(x - y)", "(long_leg - short_leg)", "abs(t1 - t2)"], |r| {
        (r.x - r.y).abs()
    }),
    (&["area", "(x*y/2)", "(short_leg*long_leg/2)"], |r| r.x * r.y / 2),
    (&["perimeter", "(x + y + z)"], |r| r.x + r.y + r.z),
    (&["inradius", "((x + y - z)/2)", "(k*major)"], |r| r.k * r.t * r.l),
    (&["major", "(t*l)", "(s/2)"], |r| r.t * r.l),
    (&["t", "(major/l)"], |r| r.t),
    (&["k", "(inradius/major)"], |r| r.k),
    (&["(z - long_leg)", "min(t1, t2)"], |r| r.z - r.x.max(r.y)),
    (&["(x + y)", "(short_leg + long_leg)", "(perimeter - z)"], |r| r.x + r.y),
];

const SIGNED: [Number; 4] = [
    (&["(x - y)", "(t1 - t2)"], |r| r.x - r.y),
    (&["(z - 2*x)", "(t2 - x)"], |r| r.z - 2 * r.x),
    (&["abs(z - 2*x)", "max(z - 2*x, 2*x - z)"], |r| (r.z - 2 * r.x).abs()),
    (&["(t - l)", "(-l + t)"], |r| r.t - r.l),
];

/// A condition: a way to spell it, and its meaning.
#[derive(Clone)]
struct Condition {
    spelt: Rc<dyn Fn(&mut Rng) -> String>,
    holds: Rc<dyn Fn(&Row) -> bool>,
}

fn comparison(rows: &[Row], random: &mut Rng) -> Condition {
    let is_positive = random.u8(..5) > 0;
    let (names, value) =
        *random.choice(if is_positive { &POSITIVE[..] } else { &SIGNED[..] }).unwrap();
    let [c, d] = [0; 2].map(|_| value(&rows[random.usize(..rows.len()) >> random.u32(..8)]));
    let kind = random.u8(..6);
    let spelt = move |random: &mut Rng| {
        let (a, b) = (random.choice(names).unwrap(), random.choice(names).unwrap());
        let square = if is_positive { format!("{a}*{b} <= {c}^2") } else { format!("{a} <= {c}") };
        let spellings = match kind {
            0 | 1 => [
                format!("{a} <= {c}"),
                format!("not {a} > {c}"),
                format!("2*{c} + 1 > 2*{a}"),
                square,
            ],
            2 => [
                format!("{a} > {c}"),
                format!("{c} + 1 <= {a}"),
                format!("{a}^3 > ({c})^3"),
                format!("not {square}"),
            ],
            3 => [
                format!("{a} in ({c}, {d})"),
                format!("({a} = {d} or {c} = {b})"),
                format!("not ({a} != {c} and {b} != {d})"),
                format!("{a} - {c} in (0, {d} - {c})"),
            ],
            4 => [
                format!("{a} != {c}"),
                format!("{a} not in ({c})"),
                format!("({a} < {c} or {b} > {c})"),
                format!("not {a} = {c}"),
            ],
            _ => ["x < y", "y = long_leg", "t1 < t2", "x/y < 1"].map(str::to_owned),
        };
        format!("({})", random.choice(spellings).unwrap())
    };
    let holds = move |row: &Row| match kind {
        0 | 1 => value(row) <= c,
        2 => value(row) > c,
        3 => value(row) == c || value(row) == d,
        4 => value(row) != c,
        _ => row.x < row.y,
    };
    Condition { spelt: Rc::new(spelt), holds: Rc::new(holds) }
}

fn condition(depth: u8, rows: &[Row], random: &mut Rng) -> Condition {
    if depth == 0 || random.u8(..4) == 0 {
        return comparison(rows, random);
    }
    let [a, b] = [0; 2].map(|_| condition(depth - 1, rows, random));
    let (is_and, first, second) = (random.bool(), a.holds, b.holds);
    let spelt = move |random: &mut Rng| {
        let (a, b) = ((a.spelt)(random), (b.spelt)(random));
        let (word, dual) = if is_and { ("and", "or") } else { ("or", "and") };
        match random.u8(..3) {
            0 => format!("(not (not {a} {dual} not {b}))"),
            1 => format!("({b} {word} {a} and x < z)"),
            _ => format!("({a} {word} {b})"),
        }
    };
    let holds =
        move |row: &Row| if is_and { first(row) && second(row) } else { first(row) || second(row) };
    Condition { spelt: Rc::new(spelt), holds: Rc::new(holds) }
}

fn query(text: &str, multiples: bool) -> Query {
    Query::new().condition(text).unwrap().multiples(multiples)
}

fn explained(query: &Query, goal: Goal) -> String {
    let plan = Plan::new(query, goal, Sources::FORMULAS, &Clock::default());
    plan.unwrap_or_else(|error| panic!("{error}: {query:?}")).explained(Sources::FORMULAS)
}

fn listed(query: &Query) -> Vec<[i64; 3]> {
    let (lookup, mut found) = (Lookup::new(), Vec::new());
    let mut matches = lookup.find(query).unwrap();
    while let Some(batch) = matches.next_unranked().unwrap() {
        let words = |row: crate::query::found::Found<_>| {
            [row.t, row.l, row.k].map(|n| i64::try_from(n).unwrap())
        };
        found.extend(batch.into_big().into_iter().map(words));
    }
    found
}

#[test]
fn equal_spellings_have_one_plan_and_the_true_answer() {
    let regions = [(300_000, false), (12_000, true)].map(|(z, k)| (z, k, rows(z, k)));
    let orders = [
        (Field::Major, 9),
        (Field::Z, 0),
        (Field::ShortLeg, 3),
        (Field::LegDifference, 5),
        (Field::K, 11),
    ];
    let (random, mut merges) = (&mut Rng::with_seed(29), 0);
    for _ in 0..300 {
        let (most_z, multiples, all) = random.choice(&regions).unwrap();
        let Condition { spelt, holds } = condition(2, all, random);
        let texts = [0; 2].map(|_| format!("{} and z <= {most_z}", spelt(random)));
        let [first, second] = texts.each_ref().map(|text| query(text, *multiples));
        let mut expected: Vec<_> = all.iter().filter(|row| holds(row)).collect();

        let plan = explained(&first, Goal::Count);
        assert_eq!(plan, explained(&second, Goal::Count), "{texts:?}");
        assert_eq!(
            Lookup::new().count(&first).unwrap().total,
            expected.len().into(),
            "{texts:?}\n{plan}"
        );

        let ((order, key), reverse) = (random.choice(orders).unwrap(), random.bool());
        expected.sort_by_key(|row| POSITIVE[key].1(row));
        if reverse {
            expected.reverse();
        }
        let limit = if random.bool() { random.usize(1..3000) } else { all.len() };
        let [first, second] =
            [first, second].map(|query| query.sort(order).reverse(reverse).limit(limit as u64));
        let plan = explained(&second, Goal::List);
        assert_eq!(plan, explained(&first, Goal::List), "{texts:?}");
        let expected: Vec<_> =
            expected.iter().take(limit).map(|row| [row.t, row.l, row.k]).collect();
        assert!(listed(&second) == expected, "{texts:?} by {order}, limit {limit}\n{plan}");
        merges += usize::from(plan.contains("merge"));
    }
    assert!(merges > 20, "{merges} merges");
}

#[test]
fn a_flag_has_the_plan_of_its_condition() {
    for (field, text) in [
        (Field::Leg, "x between 1001 and 10^12 + 1 or y between 1001 and 10^12 + 1"),
        (Field::ShortLeg, "1001 <= min(x, y) <= 10^12 + 1"),
        (Field::S, "2*t*l between 1001 and 10^12 + 1 and z < 10^14"),
    ] {
        let mut flag = Query::new().within(field, 1001..=1_000_000_000_001u64);
        if field == Field::S {
            flag = flag.within(Field::Z, ..100_000_000_000_000u64);
        }
        assert_eq!(explained(&flag, Goal::Count), explained(&query(text, false), Goal::Count));
    }
    let plan = explained(&Query::new().within(Field::Leg, ..=1001u32), Goal::List);
    assert!(plan.contains("\nform: short_leg ≤ 1001\n"), "{plan}");
}

/// The expected counts come from the same questions in spellings that need no normal form.
#[test]
fn awkward_spellings_are_counted_at_once() {
    for (text, multiples, count) in [
        ("abs(x - y) <= 10 and z <= 10^15", true, 220u64),
        ("1 <= abs(z - 2*x) <= 3 and z <= 10^15", true, 52),
        ("z - long_leg = 1 and z < 10^25", false, 2_236_067_977_499),
        ("99847634483305668960 in (x, y, z)", true, 50_222_267),
        // OEIS A101931.
        ("x < z and z <= 10^14", false, 15_915_494_309_496),
        ("x^2 + y^2 <= 10^28 and x + y < 10^15", false, 15_915_494_309_496),
        (
            "z <= 10^14 and z not in (5, 65) and x != 15 and x - y != 239",
            false,
            15_915_494_309_496 - 5 - 15,
        ),
        ("l < t and t <= 10", false, 22),
        ("t + l = 10^10 and t between 5*10^9 and 5*10^9 + 59", false, 24),
    ] {
        assert_eq!(
            Lookup::new().count(&query(text, multiples)).unwrap().total,
            count.into(),
            "{text}"
        );
    }
    let count = |text: &str| {
        Lookup::new().count(&query(&format!("z <= 10^12 and {text}"), false)).unwrap().total
    };
    assert_eq!(count("x < y") + count("x > y"), 159_154_943_063u64.into());
}

#[test]
fn a_test_without_k_passes_over_all_the_multiples_of_a_primitive() {
    for text in ["major != 1", "major % 2 = 0", "minor = 1 and is_prime(t)", "x/y < 0.5"] {
        let query = query(text, true).within(Field::Z, ..=1_000_000_000_000u64).limit(1);
        assert_eq!(listed(&query), [[2, 1, 1]], "{text}");
    }
    // 10^15/13 multiples of (5, 12, 13), and 10^15/41 of (9, 40, 41).
    let count = Lookup::new().count(&query("major % 2 = 0 and major < 5 and z <= 10^15", true));
    assert_eq!(count.unwrap().total, (10u64.pow(15) / 13 + 10u64.pow(15) / 41).into());
}

#[test]
fn long_lists_are_planned_as_one_cell() {
    let list = |from: u32, step: usize| crate::wording::listed((from..).step_by(step).take(256));
    let unequal: Vec<_> = (0..8000).map(|n| format!("z != {}", 7 + n % 999 * 4)).collect();
    let text =
        format!("x in ({}) and y in ({}) and {}", list(3, 2), list(4, 4), unequal.join(" and "));
    let query = query(&text.replace(" != ", "!="), false);
    assert_eq!(query.normal_form(&Clock::default()).unwrap().cells.len(), 1);
    let expected = rows(1200, false).into_iter().filter(|row| row.x <= 513 && row.y <= 1024);
    assert_eq!(listed(&query), Vec::from_iter(expected.map(|row| [row.t, row.l, row.k])));
}

#[test]
fn planning_hears_of_an_interrupt() {
    let clock = Clock::default();
    clock.cancel();
    for text in ["x + y < 100", "z = 5 or x = 7", "x - y = 7"] {
        let error =
            Plan::new(&query(text, false), Goal::List, Sources::FORMULAS, &clock).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{text}");
    }
}

/// With l = 1, x = 2t + 1 is the least shorter leg for its t, and for its area t(t + 1)(2t + 1).
#[test]
fn the_first_row_past_values_that_another_range_rules_out() {
    for (text, order, t) in [
        ("t >= 17478986 and short_leg <= 10^15", Field::ShortLeg, 17_478_986),
        ("t >= 17478986 and x <= 10^15", Field::X, 17_478_986),
        ("area >= 10^7*(10^7 + 1)*(2*10^7 + 1) and short_leg <= 10^9", Field::ShortLeg, 10_000_000),
    ] {
        let query = query(text, false).sort(order).limit(1);
        assert_eq!(listed(&query), [[t, 1, 1]], "{text}");
    }
}

#[test]
fn a_part_that_is_proved_on_each_side_leaves_one_cell() {
    let form = |text| query(text, true).normal_form(&Clock::default()).unwrap();
    assert_eq!(form("long_leg >= 256 and x >= 1000"), form("x >= 1000"));
}

#[test]
fn a_sort_by_a_calculation_reaches_as_far_as_a_test_of_it() {
    let plan = |query: &Query, goal| prepare(query, goal, Sources::FORMULAS, &Clock::default());
    for (bound, is_in_reach) in [("z <= 10^11", true), ("z <= 10^14", false)] {
        let tested = query(&format!("{bound} and x*y % 1000003 = 1"), false);
        assert_eq!(plan(&tested, Goal::Count).is_ok(), is_in_reach, "{bound}");
        let sorted = query(bound, false).sort_by("x*y % 1000003").unwrap().limit(3);
        match plan(&sorted, Goal::List) {
            Ok(_) => assert!(is_in_reach, "{bound}"),
            Err(error) => {
                assert!(!is_in_reach, "{bound}");
                assert!(error.to_string().ends_with("minutes; narrow the filters"), "{error}");
            }
        }
    }
}

/// The hull of these two cells begins with billions of triples that are in neither.
#[test]
fn the_last_row_of_two_ranges_far_apart() {
    let legs = Query::new().within(Field::Leg, 1_186_884_599..=2_373_769_198u64);
    let last = legs.sort(Field::ShortLeg).reverse(true).limit(1);
    // With l = 1, x = 2t + 1.
    assert_eq!(listed(&last), [[2_373_769_197 / 2, 1, 1]]);
}

/// Legs that differ by 1 have l in 1, 3, 7, 17, 41, …, and t in 1, 2, 5, 12, 29, … (OEIS A000129).
#[test]
fn the_least_differences_in_a_wide_region() {
    let wide = query("10^10 <= l <= 10^11 and leg_difference <= 10^22", false);
    let least = wide.sort(Field::LegDifference).limit(1);
    assert_eq!(listed(&least), [[7_645_370_045, 10_812_186_007, 1]]);

    let scaled = query("z <= 10^20 and leg_difference <= 777", true);
    assert_eq!(listed(&scaled.sort(Field::LegDifference).limit(2)), [[1, 1, 1], [2, 3, 1]]);
}

#[test]
fn an_order_by_the_shorter_leg_starts_at_its_bound_on_each_side() {
    let both_large = query("x >= 917084409 and short_leg >= 672924324", true);
    let [[t, l, k]] = listed(&both_large.sort(Field::ShortLeg).limit(1))[..] else { panic!() };
    assert_eq!(k * 2 * t * (t + l), 672_924_324);
    assert!(k * l * (2 * t + l) >= 917_084_409);
}

#[test]
fn the_least_differences_among_the_multiples_of_a_few_primitives() {
    let few = query("major = 939 and leg_difference <= 10^9", true);
    let least = few.sort(Field::LegDifference).limit(1);
    // 939 = 3 × 313, and 313² − 2 × 3² is less than 2 × 313² − 3².
    assert_eq!(listed(&least), [[3, 313, 1]]);

    let one_t1 = query("t1 = 104410074274 and leg_difference <= 757983", true);
    // Its only square divisor is 1, so k is all of it, and the legs differ by k at least.
    assert!(listed(&one_t1.sort(Field::LegDifference).limit(1)).is_empty());
}

/// The first row in an order, by sorting them all in the paper's order.
fn first_by(query: &Query, key: fn([i128; 3]) -> i128) -> Vec<[i64; 3]> {
    Vec::from_iter(listed(query).into_iter().min_by_key(|row| key(row.map(i128::from))))
}

#[test]
fn the_least_k_in_a_thin_band_far_out() {
    let band = query("7*10^18 <= x <= 7*10^18 + 1000 and y <= 5*10^16", true);
    let least = first_by(&band, |[_, _, k]| k);
    assert!(!least.is_empty());
    assert_eq!(listed(&band.sort(Field::K).limit(1)), least);
}

/// 183 = 3 × 61 has no square divisor, so l = 1 and k = 183.
#[test]
fn sparse_values_with_no_end() {
    let found = listed(&query("t1 = 183", true).sort(Field::Z).limit(40));
    assert_eq!(found, Vec::from_iter((1..=40).map(|t| [t, 1, 183])));
}

/// Each is a box of a few dozen pairs, so far from the diagonal that a walk meets billions before it.
#[test]
fn a_narrow_box_far_out_is_put_in_order_of_angle() {
    let coprime = |[t, l, _]: &[i64; 3]| gcd(*t, *l) == 1;
    let row = |t, l| [t, l, 1];
    // There the angle is about 2t/l radians.
    let far = query("t between 2 and 14 and l between 1358187907 and 1358187919", false);
    let widest = (1_358_187_907..).step_by(2).map(|l| row(14, l)).filter(coprime).take(3);
    assert_eq!(
        listed(&far.sort_by("angle").unwrap().reverse(true).limit(3)),
        Vec::from_iter(widest)
    );

    // 0.000000264° is about 14/l radians.
    let far = query("t <= 14 and l between 3037000493 and 3037000505", false);
    let nearest = (3_037_000_493..3_037_000_506).step_by(2).map(|l| row(7, l)).filter(coprime);
    let target = 0.000_000_264f64.to_radians();
    let distance = |[t, l, _]: &[i64; 3]| (2.0 * (*t as f64).atan2((t + l) as f64) - target).abs();
    let mut nearest = Vec::from_iter(nearest);
    nearest.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    assert_eq!(listed(&far.near_angle("0.000000264").unwrap().limit(3)), nearest[..3]);
}

/// With l = 1, tan(θ/2) = 1/(2t + 1), which is below tan 5° from t = 6. And c = 2t² + 2t + 1.
#[test]
fn a_range_of_angles_on_a_line_is_counted() {
    let line = query("c - b = 1 and c <= 10^18 and angle < 10", false);
    assert_eq!(Lookup::new().count(&line).unwrap().total, (707_106_780u32 - 5).into());
}

/// Between two polls of the clock, planning does a few operations on numbers of a limited length. So
/// the polls and that length together measure its work.
#[test]
fn high_powers_and_cycles_are_planned_or_refused_within_a_fixed_amount_of_work() {
    const MOST_POLLS: u64 = 20_000;
    let names = ["t", "l", "k", "s", "x", "z", "area", "short_leg"];
    let mut texts = Vec::from(
        ["s >= x^6", "z^12 < t", "t > l^5 and l > t^5", "k > k^20 + 5"].map(str::to_owned),
    );
    let random = &mut Rng::with_seed(36);
    for _ in 0..120 {
        let cycle = Vec::from_iter((0..random.usize(1..4)).map(|_| names[random.usize(..8)]));
        let mut parts = Vec::new();
        for (index, name) in cycle.iter().enumerate() {
            let (next, power) = (cycle[(index + 1) % cycle.len()], random.u32(2..25));
            let relation = random.choice([">", ">", ">=", "<", "="]).unwrap();
            let constant = random.choice(["0", "0", "5", "10^30", "10^900"]).unwrap();
            parts.push(format!("{name} {relation} {next}^{power} + {constant}"));
        }
        texts.push(parts.join(" and "));
    }
    for text in &texts {
        for multiples in [false, true] {
            let polls = AtomicU64::new(0);
            let clock = Clock::with_listener(limits::TIMEOUT, move |_| {
                let is_within = polls.fetch_add(1, Ordering::Relaxed) < MOST_POLLS;
                if is_within { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            let query = query(text, multiples).limit(1);
            if let Err(error) = Plan::new(&query, Goal::List, Sources::FORMULAS, &clock) {
                assert_ne!(error.kind(), ErrorKind::Cancelled, "{text}");
            }
            let form = query.normal_form(&Clock::default()).unwrap();
            for cell in &form.cells {
                let filter = Filter::new(cell, &[], None, &Clock::default()).unwrap();
                let longest = filter.map_or(0, |filter| filter.ranges.longest_end());
                assert!(longest <= limits::BOUND_BITS + 64, "{text}: {longest} bits");
            }
        }
    }
}

/// A sweep tests a row several times quicker than the sieve, and either may have far to go.
#[test]
fn a_test_that_may_be_rare_starts_with_the_way_that_tests_quickest() {
    let plan = explained(&query("(x + y) % 100000007 = 12345", false).limit(1), Goal::List);
    assert!(plan.starts_with("plan: formulas: sweep"), "{plan}");
}

/// The rest of a pass for a top ten: the rows after some place, with a better key. Their hull would
/// test each row for its place too.
#[test]
fn a_top_ten_keeps_its_merge() {
    let rest = "z <= 10^9 and x*y % 1000003 < 5 and (major > 1000 or major = 1000 and t > 8)";
    let plan = explained(&query(rest, false), Goal::List);
    assert!(plan.starts_with("plan: merge"), "{plan}");
}
