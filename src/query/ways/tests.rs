//! The planner picks a way by cost, so small queries reach only some. Here each is forced.

use std::collections::VecDeque;

use super::{Way, Workspace};
use crate::math::factor::Factoriser;
use crate::math::field::Field;
use crate::math::row::Column;
use crate::query::asked::Query;
use crate::query::region::filter::Filter;
use crate::{Build, Catalogue, limits};

/// Each match as its key, N, t and k, in the order found.
fn run(
    way: &Way,
    filter: &Filter,
    order: Field,
    catalogue: &Catalogue,
) -> Vec<[crate::BigUint; 4]> {
    let factoriser = Factoriser::new(limits::TIMEOUT);
    let mut workspace = Workspace { filter: filter.clone(), factoriser, hits: VecDeque::new() };
    let mut search = way.start(&mut workspace, Some(catalogue)).unwrap().unwrap();
    while search.step(&mut workspace).unwrap() {}
    let mut found = Vec::new();
    for hit in workspace.hits {
        for k in hit.scales.words().map(Into::into) {
            found.push([order.scaled_at(&hit.t, &hit.l, &k), &hit.t * &hit.l, hit.t.clone(), k]);
        }
    }
    found
}

#[test]
fn every_way_finds_what_the_sieve_finds() {
    use Field::*;
    let folder = tempfile::tempdir().unwrap();
    Build::new(folder.path().join("a.db")).to(3000).run().unwrap();
    let catalogue = Catalogue::open(folder.path().join("a.db")).unwrap();
    let (mut random, mut matches) = (fastrand::Rng::with_seed(8), 0);
    for _ in 0..300 {
        let driver = random.choice([X, Y, Z, Leg, Any, Perimeter, Area, Inradius]).unwrap();
        let high = random.u32(1..3000);
        let query =
            Query::new().within(driver, high - (random.u32(..high) >> random.u32(..8))..=high);
        let (other, value) =
            (random.choice([T, L, T1, T2, S, K, Leg, ShortLeg]).unwrap(), random.u32(1..80));
        let query = match random.u8(..4) {
            0 => query.equal(other, value),
            1 => query.within(other, value..),
            2 => query.within(other, ..value),
            _ => query,
        };
        let filter = Filter::new(&query.multiples(random.bool()));
        let order = random.choice([Major, T, L, X, Y, Z, T1, T2, K, Area, ShortLeg]).unwrap();
        let sorted = |way| {
            let mut found = run(&way, &filter, order, &catalogue);
            found.sort();
            found
        };
        let expected = sorted(Way::Sieve((1..=3000).into()));
        matches += expected.len();

        let walked =
            filter.bounds().map(|all| run(&Way::Walk(all, order), &filter, order, &catalogue));
        assert_eq!(walked.unwrap_or_default(), expected, "{filter:?} by {order}");
        let (field, span) = filter.conditions[0].clone();
        assert_eq!(sorted(Way::Factor(field, span)), expected, "{filter:?}");
        if random.u8(..10) == 0 {
            let column = random.choice([Column::Major, Column::T, Column::Z]).unwrap();
            assert_eq!(
                sorted(Way::Scan(column, crate::math::span::Span::ALL)),
                expected,
                "{column}"
            );
        }
    }
    assert!(matches > 50_000, "{matches}");
}
