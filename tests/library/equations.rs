//! Linear equations among the sides, solved, against trying every triple.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use plimpton::{ErrorKind, Field, Lookup, Query};

use crate::conditions::{in_some_order, splits};
use crate::plain::{Triangle, triangles};

const MOST_Z: u64 = 1500;

/// A random equation that the model solves, its meaning, and the kind of its form.
fn equation(
    model: &Triangle,
    random: &mut Rng,
) -> (String, impl Fn(&Triangle) -> bool + use<>, usize) {
    let [a, b, c]: [i64; 3] = match random.u8(..5) {
        0 => random.choice([[3, 4, 5], [-4, 3, 5], [0, -1, 1], [1, 0, 1], [5, -12, 13]]).unwrap(),
        _ => [0; 3].map(|_| random.i64(-4..=4)),
    };
    let [p, q] = if random.u8(..3) == 0 { ["short_leg", "long_leg"] } else { ["x", "y"] };
    let is_absolute = random.u8(..3) == 0;
    let value = move |row: &Triangle| {
        let sum: BigInt = row.get(p) * a + row.get(q) * b + row.get("z") * c;
        if is_absolute { sum.magnitude().clone().into() } else { sum }
    };
    let d = if random.u8(..5) == 0 { random.i8(-9..9).into() } else { value(model) };
    let text = format!("{}({a}*{p} + {b}*{q} + {c}*z) = {d}", if is_absolute { "abs" } else { "" });
    let kind = match a * a + b * b - c * c {
        ..0 => 0,
        0 => 1,
        square if square.isqrt().pow(2) == square => 2,
        _ => 3,
    };
    (text, move |row: &Triangle| value(row) == d, kind)
}

#[test]
fn solved_equations_agree_with_the_scan_in_all_four_kinds() {
    let (random, mut kinds) = (&mut Rng::with_seed(23), [0; 4]);
    let regions = [triangles(MOST_Z, false), triangles(MOST_Z, true)];
    for _ in 0..700 {
        let multiples = random.bool();
        let all = &regions[usize::from(multiples)];
        let (mut text, first, kind) = equation(&all[random.usize(..all.len() / 8)], random);
        let (other, second, _) = equation(random.choice(all).unwrap(), random);
        let has_second = random.u8(..3) == 0;
        if has_second {
            text += &format!(" or {other}");
        }
        let mut matches: Vec<_> =
            all.iter().filter(|row| first(row) || has_second && second(row)).collect();
        kinds[kind] += usize::from(!matches.is_empty());
        let query = Query::new().condition(&text).unwrap().multiples(multiples);

        // With no bound, nothing but solving could end the search.
        let mut by_z = matches.clone();
        by_z.sort_by_key(|row| row.get("z"));
        let found =
            splits(&query.clone().sort(Field::Z).limit(by_z.len() as u64 + 1)).expect(&text);
        assert_eq!(
            found[..by_z.len()],
            Vec::from_iter(by_z.iter().map(|row| row.split())),
            "{text}"
        );
        for [t, l, k] in found.into_iter().skip(by_z.len()) {
            let next = Triangle { t: t.into(), l: l.into(), k: k.into(), minor: 0 };
            assert!(next.get("z") > MOST_Z.into() && (first(&next) || second(&next)), "{text}");
        }

        let bounded = in_some_order(query.within(Field::Z, ..=MOST_Z), &mut matches, random);
        assert_eq!(splits(&bounded), Ok(matches.iter().map(|row| row.split()).collect()), "{text}");
    }
    assert!(kinds.iter().all(|count| *count > 60), "{kinds:?}");
}

#[test]
fn sixty_members_of_a_family_follow_their_recurrence() {
    // OEIS A001653: the hypotenuses of twin legs have z′′ = 6·z′ − z.
    let query = Query::new().condition("abs(x - y) = 1").unwrap().sort(Field::Z).limit(60);
    let (mut before, mut z) = (BigUint::from(1u32), BigUint::from(5u32));
    let lookup = Lookup::new();
    let records: Vec<_> = lookup.find(&query).unwrap().map(Result::unwrap).collect();
    assert_eq!(records.len(), 60);
    for record in records {
        assert_eq!(record.triple().z(), z);
        (z, before) = (&z * 6u32 - before, z);
    }
}

#[test]
fn an_impossible_equation_ends_and_an_endless_one_is_refused() {
    for multiples in [false, true] {
        let ask = |text| splits(&Query::new().condition(text).unwrap().multiples(multiples));
        for text in [
            "x = y",
            "z = 2*x",
            "z - 2*long_leg = 1",
            "x - y = 1/2",
            "z - y = 3 and k = 1",
            "x - y = 1 and z - y = 1",
            "3*short_leg = 4*long_leg",
            "(x - y = 3 or z - 2*y = 2) and k = 1",
        ] {
            assert_eq!(ask(text), Ok(Vec::new()), "{text}");
        }
        for text in ["z - 2*x = -1", "z - y = 1 or z = 5"] {
            assert_eq!(ask(text).unwrap_err().kind(), ErrorKind::Infinite, "{text}");
        }
    }
}

#[test]
fn far_values_in_a_list_are_solved_one_by_one() {
    let count = |query: Query| Lookup::new().count(&query).unwrap().total;
    let each = ["65", "10^18 + 9", "2^128 + 1"].map(|z| format!("z = {z}"));
    let apart: BigUint = each.iter().map(|z| count(Query::new().condition(z).unwrap())).sum();
    assert_eq!(apart, 5u32.into());
    assert_eq!(count(Query::new().condition("z in (65, 10^18 + 9, 2^128 + 1)").unwrap()), apart);
    let lines = Query::new().condition("t in (1, 10^15) and l in (3, 10^15 + 1)").unwrap();
    assert_eq!(count(lines), 4u32.into());
}

#[test]
fn too_long_a_period_falls_back_on_the_scan() {
    // The discriminant has over 128 bits. (3, 4, 5) solves it.
    let text = "(10^25 + 1)*x - 7*y + z = 3*10^25 - 20 and z < 1000";
    assert_eq!(splits(&Query::new().condition(text).unwrap()).unwrap().len(), 1);
}

#[test]
fn the_start_of_a_long_line_comes_without_the_rest() {
    // z + x = 2(t + l)², and z = t² + (t + l)². Of t = 1 to 9, just these are prime to 10^15.
    let query = Query::new().condition("z + x = 2 * 10^30").unwrap().sort(Field::Z).limit(4);
    let first: Vec<_> = splits(&query).unwrap().into_iter().map(|[t, ..]| t).collect();
    assert_eq!(first, [1u32, 3, 7, 9].map(BigUint::from));
}

#[test]
fn an_equation_with_many_families_starts_at_once() {
    let first = |text: &str| {
        let query = Query::new().condition(text).unwrap().sort(Field::Z).limit(1);
        Lookup::new().find(&query).unwrap().next().unwrap().unwrap().triple().clone()
    };
    let triple = first("x - y = 7*17*23*31*41*47*71*73*79*89");
    assert_eq!(triple.z(), 5_964_576_999_590_065u64.into());
    let triple = first("-53*t^2 + 3*t*l + 1120*l^2 = 27962");
    let [t, l] = [triple.t(), triple.l()].map(BigInt::from);
    assert_eq!(&t * &l * 3 + &l * &l * 1120 - &t * &t * 53, 27962.into());
}
