//! Random queries, from every source and on random catalogues, against brute force.

use fastrand::Rng;
use plimpton::{Build, Catalogue, Column, Field, Lookup, Query, Source};

use crate::euclid::{self, Plain};

/// Every query has a bound that keeps its matches within this N.
const MAJORS: u64 = 600;

#[rustfmt::skip]
const FIELDS: [Field; 20] = {
    use Field::*;
    [Major, Minor, S, T, L, X, Y, Z, T1, T2, GnomonSide, K, Perimeter, Area, Inradius, Leg, Any, ShortLeg,
     LongLeg, LegDifference]
};

/// A primitive and its k.
type Triangle = (Plain, u64);

/// The values of which one must be in range. The least is the one to sort by.
fn values(field: Field, (plain, k): Triangle) -> Vec<u64> {
    let [x, y, z] = [plain.x, plain.y, plain.z].map(|side| side * k);
    vec![match field {
        Field::Leg => return vec![x, y],
        Field::Any => return vec![x, y, z],
        Field::Major => plain.major,
        Field::Minor => plain.minor,
        Field::S => 2 * plain.major,
        Field::T => plain.t,
        Field::L => plain.l,
        Field::X => x,
        Field::Y => y,
        Field::Z | Field::GnomonSide => z,
        Field::T1 => z - y,
        Field::T2 => z - x,
        Field::K => k,
        Field::Perimeter => x + y + z,
        Field::Area => x * y / 2,
        Field::Inradius => (x + y - z) / 2,
        Field::ShortLeg => x.min(y),
        Field::LongLeg => x.max(y),
        Field::LegDifference => x.abs_diff(y),
        _ => unreachable!("{field} is not in FIELDS"),
    }]
}

#[derive(Debug)]
struct Case {
    filters: Vec<(Field, u64, u64)>,
    multiples: bool,
    sort: Option<Field>,
    reverse: bool,
    limit: Option<usize>,
}

impl Case {
    /// Filters around a random triangle's values, so that most cases have matches.
    fn random(random: &mut Rng, all: &[Triangle]) -> Self {
        use Field::*;
        let multiples = random.bool();
        // Within these, k·N ≤ MAJORS.
        let anchors = [
            (Inradius, 1),
            (X, 2),
            (Y, 2),
            (Z, 4),
            (Leg, 2),
            (Any, 2),
            (Perimeter, 11),
            (Area, 5 * MAJORS),
        ];
        let (anchor, factor) = random.choice(anchors).unwrap();
        let fits = |triangle: &Triangle| {
            (multiples || triangle.1 == 1) && values(anchor, *triangle)[0] <= factor * MAJORS
        };
        let model = std::iter::repeat_with(|| all[random.usize(..all.len())]).find(fits).unwrap();
        let around = |random: &mut Rng, field, most: u64| {
            let value = random.choice(values(field, model)).unwrap();
            let (low, high) = match random.u8(..6) {
                0 | 1 => (value, value),
                2 => (0, value + random.u64(..=value)),
                3 => (value / 2, u64::MAX),
                4 => (value + 1, value + 1 + random.u64(..9)),
                _ => (value.saturating_sub(random.u64(..40)), value + random.u64(..40)),
            };
            (field, low, high.min(most))
        };
        let mut filters = vec![around(random, anchor, factor * MAJORS)];
        for _ in 0..random.u8(..3) {
            let field = random.choice(FIELDS).unwrap();
            filters.push(around(random, field, u64::MAX));
        }
        let sort = random.choice(FIELDS).filter(|_| random.bool());
        let limit = (random.u8(..4) == 0).then(|| random.usize(..30));
        Self { filters, multiples, sort, reverse: random.u8(..3) == 0, limit }
    }

    fn query(&self) -> Query {
        let mut query = Query::new().multiples(self.multiples).reverse(self.reverse);
        for &(field, low, high) in &self.filters {
            query = if high == u64::MAX {
                query.within(field, low..)
            } else {
                query.within(field, low..=high)
            };
        }
        let query = self.sort.into_iter().fold(query, Query::sort);
        self.limit.into_iter().fold(query, |query, limit| query.limit(limit as u64))
    }

    fn brute_force(&self, all: &[Triangle], keep: impl Fn(&Plain) -> bool) -> Vec<[u64; 5]> {
        let passes = |triangle: &Triangle| {
            let holds = |&(field, low, high): &(Field, u64, u64)| {
                values(field, *triangle).iter().any(|value| (low..=high).contains(value))
            };
            (self.multiples || triangle.1 == 1)
                && keep(&triangle.0)
                && self.filters.iter().all(holds)
        };
        let mut found: Vec<Triangle> = all.iter().copied().filter(passes).collect();
        found.sort_by_key(|&triangle| {
            self.sort.and_then(|field| values(field, triangle).into_iter().min())
        });
        if self.reverse {
            found.reverse();
        }
        found.truncate(self.limit.unwrap_or(usize::MAX));
        found.into_iter().map(|(p, k)| [p.major, p.minor, k, p.x * k, p.y * k]).collect()
    }
}

/// In the paper's order, then by k.
fn triangles() -> Vec<Triangle> {
    let multiples = |plain: Plain| (1..=MAJORS / plain.major).map(move |k| (plain, k));
    euclid::table(1..=MAJORS).into_iter().flat_map(multiples).collect()
}

fn summary(record: &plimpton::Record) -> [u64; 5] {
    let (triple, address) = (record.triple(), record.address().unwrap());
    [address.major(), address.minor(), triple.k(), triple.x(), triple.y()]
        .map(|n| n.try_into().unwrap())
}

#[test]
fn every_source_agrees_with_brute_force() {
    let (all, mut random, mut answered) = (triangles(), Rng::with_seed(5), 0);
    let folder = tempfile::tempdir().unwrap();
    for (from, to) in [(1, 10), (1, 150), (1, 700), (40, 260), (2, 700), (590, 600)] {
        use Column::*;
        let path = folder.path().join(format!("{from}-{to}.db"));
        let indexes =
            [Minor, S, T, L, X, Y, Z, T1, T2, GnomonSide].into_iter().filter(|_| random.bool());
        Build::new(&path).from(from).to(to).indexes(indexes).run().unwrap();
        let open = |source| {
            (source, Lookup::new().catalogue(Catalogue::open(&path).unwrap()).source(source))
        };
        let lookups = [Source::Auto, Source::Formulas, Source::Catalogue].map(open);
        for _ in 0..400 {
            let case = Case::random(&mut random, &all);
            let complete = case.brute_force(&all, |_| true);
            answered += usize::from(!complete.is_empty());
            for (source, lookup) in &lookups {
                let expected = match source {
                    Source::Catalogue => {
                        case.brute_force(&all, |plain| (from..=to).contains(&plain.major))
                    }
                    _ => complete.clone(),
                };
                let context = format!("{source:?} on {from}..{to}: {case:?}");
                let matches = lookup.find(&case.query()).expect(&context);
                let has_caveat = matches.caveat().is_some();
                assert!(has_caveat || expected == complete, "silently incomplete: {context}");
                assert!(!has_caveat || *source == Source::Catalogue, "{context}");
                let records: Vec<_> = matches.map(Result::unwrap).collect();
                assert_eq!(records.iter().map(summary).collect::<Vec<_>>(), expected, "{context}");
                assert!(records.iter().all(|r| r.stored() == (from..=to).contains(&summary(r)[0])));
                assert_eq!(
                    lookup.count(&case.query()).unwrap().total,
                    expected.len().into(),
                    "{context}"
                );
            }
        }
    }
    assert!(answered > 1200, "only {answered} of 2,400 cases had matches");
}

#[test]
fn infinite_families_start_as_brute_force_does() {
    use Field::*;
    let all = triangles();
    let cases = [
        (vec![], false, None),
        (vec![(L, 1, 1)], false, None),
        (vec![(T, 6, 6)], false, Some(Z)),
        (vec![(T1, 9, 49)], false, Some(Perimeter)),
        (vec![(Minor, 3, 3)], false, None),
        (vec![(Z, 100, u64::MAX)], false, Some(Z)),
        (vec![(X, 50, u64::MAX), (Y, 70, u64::MAX)], false, Some(Area)),
        (vec![(T1, 18, 18)], true, Some(Z)),
        (vec![(T2, 72, 72)], true, Some(ShortLeg)),
        (vec![(Major, 6, 6)], true, None),
        (vec![(L, 3, 9)], false, Some(L)),
        (vec![], true, Some(Area)),
        (vec![], true, Some(X)),
        (vec![], true, Some(K)),
        (vec![], false, Some(Minor)),
        (vec![(LegDifference, 1, 50)], false, None),
        (vec![(LegDifference, 7, 14)], true, Some(Z)),
        (vec![(LegDifference, 100, u64::MAX)], false, Some(LongLeg)),
        (vec![(T, 2, 2)], false, Some(LegDifference)),
    ];
    for (filters, multiples, sort) in cases {
        let case = Case { filters, multiples, sort, reverse: false, limit: Some(12) };
        let found = Lookup::new()
            .find(&case.query())
            .unwrap()
            .map(|record| summary(&record.unwrap()))
            .collect::<Vec<_>>();
        assert_eq!((found.len(), &found), (12, &case.brute_force(&all, |_| true)), "{case:?}");
    }
}
