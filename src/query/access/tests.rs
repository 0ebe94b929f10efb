//! The planner picks a path by cost, so small queries reach only some. Here each is forced.

use std::time::Duration;

use num_bigint::BigUint;
use num_integer::Integer;

use super::AccessPath;
use super::cost::RowOrder;
use super::search::Context;
use super::solve::Equations;
use crate::clock::Clock;
use crate::condition::normal::cell::Cell;
use crate::math::block::Block;
use crate::math::field::Field::{self, *};
use crate::math::int::Int;
use crate::math::ranges::{OnAnyInt, Ranges};
use crate::math::row::Column;
use crate::math::span::Direction::{self, *};
use crate::math::span::Span;
use crate::query::found::{Hit, Hits};
use crate::query::order::Order;
use crate::query::region::filter::Filter;
use crate::query::request::Query;
use crate::store::build::Build;
use crate::store::catalogue::{Catalogue, Snapshot};

#[rustfmt::skip]
const ORDERS: [Field; 15] =
    [Major, T, L, X, Y, Z, T1, T2, K, Area, Perimeter, Inradius, ShortLeg, LongLeg, LegDifference];

/// A match as its key, N, t and k.
type Place = [BigUint; 4];

/// The matches in the order found.
fn run(way: &AccessPath, filter: &Filter, order: Field, snapshot: Option<Snapshot>) -> Vec<Place> {
    run_from(Ascending, way, filter, order, snapshot)
}

/// The same from either end, with the pieces of a descending search put back in ascending order.
fn run_from(
    direction: Direction,
    way: &AccessPath,
    filter: &Filter,
    order: Field,
    snapshot: Option<Snapshot>,
) -> Vec<Place> {
    let clock = Clock::new(Duration::MAX);
    let mut context = Context { clock, direction, hits: [].into() };
    let mut search = way.start(filter, snapshot, &context).unwrap();
    while search.step(&mut context).unwrap() {}
    if direction == Descending {
        context.hits.make_contiguous().reverse();
    }
    let hits = context.hits.into_iter().flat_map(|hits| match hits {
        Hits::Words(hits) => hits.iter().map(Hit::to_big).collect(),
        Hits::Big(hits) => hits,
    });
    let mut found = Vec::new();
    for hit in hits {
        let (Hit { t, l, .. }, mut scales) = (&hit, hit.scales());
        while let Some(k) = scales.pop(Ascending) {
            found.push([order.scaled_at(t, l, &k), t * l, t.clone(), k]);
        }
    }
    found
}

/// A query's first cell and its filter, unless it proves empty.
fn first_cell(query: &Query) -> Option<(Cell, Filter)> {
    let cell = query.normal_form(&Clock::default()).unwrap().cells.into_iter().next()?;
    let filter = Filter::new(&cell, &[], None, &Clock::default()).unwrap()?;
    Some((cell, filter))
}

fn sorted(mut places: Vec<Place>) -> Vec<Place> {
    places.sort();
    places
}

/// The order that the planner would ask of a path.
fn some_order(filter: &Filter, random: &mut fastrand::Rng) -> Field {
    Order::Field(random.choice(ORDERS).unwrap())
        .simplified(filter.ranges.multiples)
        .field()
        .unwrap()
}

#[test]
fn every_path_finds_what_the_sieve_finds() {
    let folder = tempfile::tempdir().unwrap();
    Build::new(folder.path().join("a.db")).to(3000).run().unwrap();
    let catalogue = Catalogue::open(folder.path().join("a.db")).unwrap();
    let snapshot = Some(Snapshot { catalogue: &catalogue, state: catalogue.state() });
    let (mut random, mut matches) = (fastrand::Rng::with_seed(8), 0);
    for _ in 0..500 {
        let driver =
            random.choice([X, Y, Z, ShortLeg, LongLeg, Perimeter, Area, Inradius]).unwrap();
        let high = random.u32(1..3000);
        let query =
            Query::new().within(driver, high - (random.u32(..high) >> random.u32(..8))..=high);
        let other =
            random.choice([T, L, T1, T2, S, K, X, ShortLeg, LegDifference, LegDifference]).unwrap();
        let value = random.u32(1..80);
        let query = match random.u8(..4) {
            0 => query.equal(other, value),
            1 => query.within(other, value..),
            2 => query.within(other, ..value),
            _ => query,
        };
        let side = random.choice(["x < y", "x > y", "x < z", "x < z"]).unwrap();
        let query = query.condition(side).unwrap().multiples(random.bool());
        let Some((cell, filter)) = first_cell(&query) else { continue };
        let order = some_order(&filter, &mut random);
        let found = |way| run(&way, &filter, order, snapshot);
        let expected = sorted(found(AccessPath::Sieve((1..=3000).into())));
        matches += expected.len();

        assert_eq!(found(AccessPath::Sweep(order)), expected, "{filter:?} by {order}");
        let solved = filter
            .ranges
            .each
            .iter()
            .find(|(field, span)| field.has_inverse() && span.high.is_some());
        let (field, span) = solved.cloned().unwrap_or((Major, (1..=3000).into()));
        let factor = || AccessPath::Factor(field, span.clone());
        assert_eq!(sorted(found(factor())), expected, "{filter:?}");
        if filter.span(LegDifference).high.is_some() {
            let equations = Equations::new(&cell, RowOrder::By(order), &Clock::default())
                .unwrap()
                .unwrap()
                .into();
            assert_eq!(
                found(AccessPath::Solve(equations, order)),
                expected,
                "{filter:?} by {order}"
            );
        }
        let backwards = |way| run_from(Descending, &way, &filter, order, None);
        assert_eq!(backwards(AccessPath::Sweep(order)), expected, "{filter:?} down {order}");
        let majors = || Span::from(1..=3000);
        assert_eq!(
            backwards(AccessPath::Sieve(majors())),
            found(AccessPath::Sieve(majors())),
            "{filter:?}"
        );
        assert_eq!(backwards(factor()), found(factor()), "{filter:?}");
        if random.u8(..10) == 0 {
            let column = random.choice([Column::Major, Column::T, Column::Z]).unwrap();
            assert_eq!(sorted(found(AccessPath::Scan(column, Span::ALL))), expected, "{column}");
        }
    }
    assert!(matches > 50_000, "{matches}");
}

#[test]
fn windows_on_many_threads_and_crowded_keys_keep_the_order() {
    for (query, orders) in [
        (Query::new().within(Major, ..=40_000u32), &[Z, T, LegDifference][..]),
        (Query::new().within(Perimeter, ..=200_000u32).multiples(true), &[Major, X, K]),
    ] {
        let (_, filter) = first_cell(&query).unwrap();
        for &order in orders {
            let expected =
                sorted(run(&AccessPath::Sieve((1..=40_000).into()), &filter, order, None));
            assert!(
                expected.len() > 100_000
                    && run(&AccessPath::Sweep(order), &filter, order, None) == expected
                    && run_from(Descending, &AccessPath::Sweep(order), &filter, order, None)
                        == expected,
                "{order}"
            );
        }
    }
}

/// A field's values for k times Euclid's triple of (t + l, t), with no formula of the crate's.
fn values(field: Field, [t, l, k]: &[BigUint; 3]) -> Vec<BigUint> {
    let (m, n) = (t + l, t);
    let [x, y, z] = [&m * &m - n * n, &m * n * 2u32, &m * &m + n * n].map(|side| side * k);
    vec![match field {
        Major => t * l,
        T => t.clone(),
        L => l.clone(),
        K => k.clone(),
        X => x,
        Y => y,
        Z => z,
        T1 => z - y,
        T2 => z - x,
        Perimeter => x + y + z,
        Area => x * y / 2u32,
        Inradius => (x + y - z) / 2u32,
        ShortLeg => x.min(y),
        LongLeg => x.max(y),
        _ => x.clone().max(y.clone()) - x.min(y),
    }]
}

/// A small box of (t, l, k) in which some field crosses a power of two, and a filter with that bound.
fn across_an_edge(random: &mut fastrand::Rng) -> (Query, Vec<[BigUint; 3]>) {
    let edge = BigUint::ONE << random.choice([31u32, 32, 62, 63, 64, 65, 126, 127, 128]).unwrap();
    let (field, multiples) = (random.choice(ORDERS).unwrap(), random.bool());
    let mut corner =
        [0; 3].map(|_| BigUint::from(random.u64(1..1 << 30) >> random.u32(..30)) + 1u32);
    let axis = match field {
        K => 2,
        _ if field.depends_on_l() && (!field.depends_on_t() || random.bool()) => 1,
        _ => 0,
    };
    if !multiples {
        corner[2] = BigUint::ONE;
    }
    // Bit by bit, the largest coordinate that keeps the field below the edge.
    for bit in (0..130).rev().filter(|_| multiples || axis < 2) {
        let mut further = corner.clone();
        further[axis] += BigUint::ONE << bit as u32;
        if values(field, &further)[0] < edge {
            corner = further;
        }
    }
    let first = corner.map(|end| end.minus(&3u32.into()).max(BigUint::ONE));
    let mut query = Query::new().multiples(multiples);
    for (axis, first) in [T, L, K].into_iter().zip(&first) {
        query = query.within(axis, first.clone()..first + 7u32);
    }
    let offsets =
        (0..343u32).map(|n| [n % 7, n / 7 % 7, n / 49]).filter(|n| multiples || n[2] == 0);
    let mut points: Vec<_> =
        offsets.map(|n| [0, 1, 2].map(|axis| &first[axis] + n[axis])).collect();
    points.retain(|[t, l, _]| l.is_odd() && t.gcd(l) == BigUint::ONE);
    for field in [field, random.choice([X, Y, Area, Z]).unwrap()] {
        let Some(value) = random.choice(&points).map(|point| values(field, point).remove(0)) else {
            break;
        };
        let span = if random.bool() { Span::up_to(value) } else { Span::new(value, None) };
        points.retain(|point| values(field, point).iter().any(|value| span.contains(value)));
        query = query.spanning(field, span);
    }
    (query, points)
}

#[test]
fn words_and_big_integers_agree_with_brute_force_across_their_edges() {
    let (mut random, mut matches) = (fastrand::Rng::with_seed(9), 0);
    for _ in 0..600 {
        let (query, points) = across_an_edge(&mut random);
        let Some((_, filter)) = first_cell(&query) else {
            assert!(points.is_empty(), "{query:?}");
            continue;
        };
        let order = some_order(&filter, &mut random);
        let place = |point: &[BigUint; 3]| {
            [
                values(order, point).remove(0),
                &point[0] * &point[1],
                point[0].clone(),
                point[2].clone(),
            ]
        };
        let expected = sorted(points.iter().map(place).collect());
        assert_eq!(
            run(&AccessPath::Sweep(order), &filter, order, None),
            expected,
            "{filter:?} by {order}"
        );
        matches += expected.len();

        // The narrowest type that the conditions allow judges each pair as big integers do.
        let Some(block) = filter.block() else { continue };
        let on_big = Judge.run(filter.ranges.clone(), block.clone());
        assert_eq!(filter.ranges.on_narrowest(&block, Judge), on_big, "{filter:?}");
    }
    assert!(matches > 10_000, "{matches}");
}

/// Lists the runs of k at the first pairs of a block.
struct Judge;

impl OnAnyInt for Judge {
    type Output = Vec<Hit<BigUint>>;

    fn run<I: Int>(self, ranges: Ranges<I>, block: Block<I>) -> Self::Output {
        let mut hits = Vec::new();
        for step in 0..49u64 {
            let (t, l) =
                (block.t.low.plus(&(step % 7).into()), block.l.low.plus(&(step / 7).into()));
            if block.t.contains(&t) && block.l.contains(&l) {
                hits.extend(ranges.run_at(&t, &l).map(|run| Hit::new(t, l, I::ZERO, run).to_big()));
            }
        }
        hits
    }
}
