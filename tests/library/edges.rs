//! Every field, k and the limit, at and just below the largest value of each width of word.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use plimpton::{Field, Lookup, Query};

use crate::conditions::splits;
use crate::plain::{NAMES, Triangle};

/// 2^b − 2, 2^b − 1 and 2^b, for signed and unsigned words.
fn edges() -> impl Iterator<Item = BigInt> {
    let around = |bits: u32| [2, 1, 0].map(|below| (BigInt::from(1) << bits) - below);
    [31, 32, 62, 63, 64, 126, 127, 128].into_iter().flat_map(around)
}

/// Checks a list, its reverse and its count. The triangles are in the paper's order.
fn check(text: &str, multiples: bool, expected: &[&Triangle]) {
    let query = Query::new().condition(text).unwrap().multiples(multiples);
    let mut expected: Vec<_> = expected.iter().map(|row| row.split()).collect();
    assert_eq!(splits(&query.clone().limit(1000)).unwrap(), expected, "{text}");
    assert_eq!(Lookup::new().count(&query).unwrap().total, expected.len().into(), "{text}");
    expected.reverse();
    assert_eq!(splits(&query.reverse(true).limit(1000)).unwrap(), expected, "{text} reversed");
}

/// A condition for the few triangles around a corner, and those triangles.
fn around(corner: &Triangle, multiples: bool) -> (String, Vec<Triangle>) {
    let [t, l, k] = [&corner.t, &corner.l, &corner.k].map(|at| (at - 2u8).max(1.into()));
    let mut all = Vec::new();
    for step in 0..if multiples { 125u8 } else { 25 } {
        let (t, l, k) = (&t + step % 5, &l + step / 5 % 5, &k + step / 25);
        if l.is_odd() && t.gcd(&l) == 1.into() {
            all.push(Triangle { t, l, k, minor: 0 });
        }
    }
    all.sort_by_key(|row| (row.get("major"), row.t.clone()));
    (format!("{t} <= t <= {t} + 4 and {l} <= l <= {l} + 4 and {k} <= k <= {k} + 4"), all)
}

#[test]
fn each_field_is_exact_at_the_edges_of_words() {
    let mut exact_hits = 0;
    for (name, edge) in NAMES[..17].iter().flat_map(|name| edges().map(move |edge| (name, edge))) {
        for axis in 0..3 {
            // Bit by bit, the largest t, l or k that keeps the field within the edge.
            let mut corner = Triangle { t: 1.into(), l: 1.into(), k: 1.into(), minor: 0 };
            for bit in (0..130u32).rev() {
                let mut further = corner.clone();
                *[&mut further.t, &mut further.l, &mut further.k][axis] += BigInt::from(1) << bit;
                if further.get(name) <= edge {
                    corner = further;
                }
            }
            let (region, all) = around(&corner, axis == 2);
            for (operator, holds) in [
                ("=", BigInt::eq as fn(&BigInt, &BigInt) -> bool),
                ("<=", BigInt::le),
                (">=", BigInt::ge),
            ] {
                let values: Vec<_> = all.iter().map(|row| row.get(name)).collect();
                let passing = all.iter().zip(&values).filter(|(_, value)| holds(value, &edge));
                let matches: Vec<_> = passing.map(|(row, _)| row).collect();
                exact_hits += usize::from(operator == "=" && !matches.is_empty());
                check(&format!("{region} and {name} {operator} {edge}"), axis == 2, &matches);
            }
        }
    }
    assert!(exact_hits > 200, "{exact_hits}");
}

#[test]
fn a_run_of_multiples_ends_at_any_k() {
    for k in edges() {
        let row = Triangle { t: 1.into(), l: 1.into(), k: k.clone(), minor: 1 };
        check(&format!("k = {k} and major = 1"), true, &[&row]);
        let onwards = Query::new().equal(Field::Major, 1u32).multiples(true);
        let onwards = onwards.within(Field::K, k.magnitude().clone()..).limit(4);
        let scales: Vec<_> = splits(&onwards).unwrap().into_iter().map(|[_, _, k]| k).collect();
        assert_eq!(scales, [0u32, 1, 2, 3].map(|step| k.magnitude() + step));
        let up_to = Query::new().condition(&format!("k <= {k} and major = 1")).unwrap();
        assert_eq!(Lookup::new().count(&up_to.multiples(true)).unwrap().total, *k.magnitude());
    }
}

#[test]
fn a_limit_at_an_edge_is_a_number_like_any_other() {
    for limit in edges().filter_map(|edge| u64::try_from(edge).ok()) {
        let count = |text: &str| {
            let query = Query::new().condition(text).unwrap().multiples(true).limit(limit);
            Lookup::new().count(&query).unwrap().total
        };
        assert_eq!(count("major = 1"), limit.into());
        assert_eq!(count("major = 1 and k >= 2^62"), limit.into());
        assert_eq!(count("major = 1 and k <= 2^70"), limit.into());
        assert_eq!(count("major = 1 and k <= 7"), BigUint::from(7u32));
        let few = Query::new().within(Field::Z, ..=17u32).limit(limit);
        assert_eq!(splits(&few.reverse(true)).unwrap().len(), 3);
    }
}
