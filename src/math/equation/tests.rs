//! Every kind of form, against trying each pair.

use std::collections::BTreeSet;
use std::time::Duration;

use super::family::value_at;
use super::*;
use crate::clock::Clock;

const SIDE: i64 = 150;

/// The splits of a family that lie in the square of this side.
fn members(family: Family, found: &mut BTreeSet<[i64; 2]>) {
    let [t, l] = family.ranges().map(|range| range.low.to_i64().filter(|low| *low <= SIDE));
    match (t, l) {
        (Some(t), Some(l)) if family.is_single() => drop(found.insert([t, l])),
        (Some(_), Some(_)) => family.parts().into_iter().flatten().for_each(|p| members(p, found)),
        _ => {}
    }
}

#[test]
fn the_families_hold_just_the_solutions() {
    let (mut random, mut kinds) = (fastrand::Rng::with_seed(19), [0; 4]);
    let pairs = (1..=SIDE).flat_map(|t| (1..=SIDE).step_by(2).map(move |l| [t, l]));
    let splits: Vec<_> = pairs.filter(|[t, l]| t.gcd(l) == 1).collect();
    for _ in 0..3000 {
        let [p, q, r, s] = [0; 4].map(|_| random.i64(-4..=4));
        let form = match random.u8(..6) {
            0 => [p * p, 2 * p * q, q * q],
            1 => [p * r, p * s + q * r, q * s],
            _ => [random.i64(0..20), random.i64(-20..20), random.i64(-20..20)],
        };
        let Some(lead) = form.into_iter().find(|term| *term != 0) else { continue };
        let [a, b, c] = form.map(|term| term * lead.signum() / form[0].gcd(&form[1]).gcd(&form[2]));
        let at = |&[t, l]: &[i64; 2]| a * t * t + b * t * l + c * l * l;
        let d = match random.u8(..4) {
            0 => random.i64(-30..30),
            _ => at(&[random.i64(1..30), random.i64(1..30)]),
        };
        let (solver, is_scaled) =
            (Solver::new(&[a, b, c].map(BigInt::from)).unwrap(), random.bool());
        let mut found = BTreeSet::new();
        let families = solver.solve(&d.into(), is_scaled, &Clock::new(Duration::MAX));
        for (family, k) in families.unwrap() {
            let k = k.map_or(1, |k| k.to_i64().unwrap());
            assert_eq!(value_at(&[a, b, c].map(BigInt::from), &family.first) * k, d.into());
            members(family, &mut found);
        }
        let solves = |split: &&[i64; 2]| match at(split) {
            value if is_scaled && d != 0 => value.signum() == d.signum() && d % value == 0,
            value => value == d,
        };
        let expected: BTreeSet<_> = splits.iter().filter(solves).copied().collect();
        assert_eq!(found, expected, "({a}, {b}, {c}) = {d}, scaled: {is_scaled}");
        kinds[match b * b - 4 * a * c {
            ..0 => 0,
            0 => 1,
            square if square.isqrt().pow(2) == square => 2,
            _ => 3,
        }] += usize::from(!found.is_empty());
    }
    assert!(kinds.iter().all(|count| *count > 150), "{kinds:?}");
}

#[test]
fn a_large_value_leads_back_to_its_point() {
    let point = [(BigInt::from(1) << 40) + 15, (BigInt::from(1) << 41) + 27];
    for form in [[1, 0, 1], [3, -7, 5], [2, 0, -1], [7, 11, -13], [6, 1, -1]] {
        let form = form.map(BigInt::from);
        let (d, clock) = (value_at(&form, &point), Clock::new(Duration::MAX));
        let solved = Solver::new(&form).unwrap().solve(&d, false, &clock).unwrap();
        let mut families: Vec<_> = solved.into_iter().map(|(family, _)| family).collect();
        for _ in 0..3 {
            let parts =
                families.iter().cloned().flat_map(Family::parts).flatten().collect::<Vec<_>>();
            families.extend(parts);
        }
        assert!(families.iter().any(|family| family.first == point), "{form:?}");
    }
}
