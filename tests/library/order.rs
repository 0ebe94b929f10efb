//! The generator, addresses, ordinals and gnomons.

use plimpton::{Address, BigUint, Column, ErrorKind, Field, Lookup, Query, Rows, Triple};

use crate::euclid::{self, Plain};

fn generated(majors: std::ops::RangeInclusive<u64>) -> Vec<Plain> {
    use Column::*;
    let plain = |row: plimpton::Row| {
        let [major, minor, t, l, x, y, z] = [Major, Minor, T, L, X, Y, Z].map(|c| row.get(c));
        assert_eq!([S, T1, T2, GnomonSide].map(|c| row.get(c)), [x + y - z, z - y, z - x, z]);
        Plain { major, minor, t, l, x, y, z }
    };
    Rows::new(majors).unwrap().map(plain).collect()
}

#[test]
fn the_sieve_agrees_with_euclid_across_segment_edges() {
    // A segment holds 8,192 numbers, counted from the start of the range.
    for majors in [1..=40_000, 8_190..=16_385, 1..=1, 7..=7, 1_000_000..=1_008_192] {
        assert_eq!(generated(majors.clone()), euclid::table(majors));
    }
}

#[test]
fn the_sieve_agrees_with_euclid_up_to_the_limit() {
    // 111,546,435 is the product of the first eight odd primes.
    for majors in [999_991_700..=1_000_000_000, 111_546_430..=111_546_440] {
        assert_eq!(generated(majors.clone()), euclid::table(majors));
    }
}

#[test]
fn ranges_that_cannot_be_stored_are_refused() {
    let kind = |from, to| Rows::new(from..=to).unwrap_err().kind();
    assert_eq!([kind(0, 5), kind(6, 5)], [ErrorKind::Invalid; 2]);
    assert_eq!(kind(1, 1_000_000_001), ErrorKind::Limit);
}

#[test]
fn address_triple_and_ordinal_round_trip_for_every_small_triple() {
    let lookup = Lookup::new();
    for (ordinal, plain) in (1..).zip(euclid::table(1..=2500)) {
        let address = Address::new(plain.major, plain.minor).unwrap();
        let triple = Triple::from_sides(plain.z, plain.y, plain.x).unwrap();
        assert_eq!((triple.t(), triple.l()), (plain.t.into(), plain.l.into()));
        assert_eq!(lookup.locate(&triple).unwrap().address().unwrap(), address);
        assert_eq!(lookup.at(&address).unwrap().triple(), &triple);
        assert_eq!(address.ordinal(), Ok(ordinal));
        assert_eq!(Address::from_ordinal(ordinal), Ok(address));
    }
}

#[test]
fn random_ordinals_round_trip() {
    let (lookup, mut random) = (Lookup::new(), fastrand::Rng::with_seed(2));
    for _ in 0..150 {
        let ordinal = (random.u64(..1 << 40) >> random.u32(..30)) + 1;
        let address = Address::from_ordinal(ordinal).unwrap();
        assert_eq!(address.ordinal(), Ok(ordinal));
        let multiple = lookup.at(&address).unwrap().triple().scaled(random.u128(1..)).unwrap();
        let read_back = Triple::from_sides(multiple.y(), multiple.z(), multiple.x()).unwrap();
        assert_eq!(read_back, multiple);
        assert_eq!(lookup.locate(&read_back).unwrap().address().unwrap(), address);
    }
}

#[test]
fn counts_by_formula_agree_with_listing() {
    let (table, lookup) = (euclid::table(1..=30_000), Lookup::new());
    type Measure = fn(&Plain) -> u64;
    let measures: [(Field, Measure); 5] = [
        (Field::Inradius, |p| p.major),
        (Field::X, |p| p.x),
        (Field::Y, |p| p.y),
        (Field::Z, |p| p.z),
        (Field::Perimeter, |p| p.x + p.y + p.z),
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for bound in (1..130).chain((0..40).map(|_| random.u64(130..=30_000))) {
        for (field, measure) in measures {
            let count = |multiples| {
                let query = Query::new().within(field, ..=bound).multiples(multiples);
                lookup.count(&query).unwrap().total
            };
            let primitives = table.iter().filter(|plain| measure(plain) <= bound).count();
            let all: u64 = table.iter().map(|plain| bound / measure(plain)).sum();
            assert_eq!(
                [count(false), count(true)],
                [primitives.into(), all.into()],
                "{field} {bound}"
            );
        }
    }
}

#[test]
fn progressions_sum_to_the_squares_and_overlap_at_their_ends() {
    let (table, mut random) = (euclid::table(1..=60), fastrand::Rng::with_seed(4));
    assert!(table.iter().any(|p| p.x < p.y) && table.iter().any(|p| p.y < p.x));
    for (plain, k) in table.into_iter().flat_map(|plain| [(plain, 1), (plain, random.u64(2..9))]) {
        let [x, y, z] = [plain.x, plain.y, plain.z].map(|side| side * k);
        let triple = Triple::from_sides(x, y, z).unwrap();
        let terms = |gnomon: plimpton::Gnomon| {
            let [first, last] =
                [gnomon.first_term(), gnomon.last_term()].map(|n| u64::try_from(n).unwrap());
            let terms: Vec<u64> = (first..=last).step_by(2).collect();
            assert_eq!(gnomon.thickness(), terms.len().into());
            assert_eq!(gnomon.area(), terms.iter().sum::<u64>().into());
            assert_eq!(gnomon.side(), BigUint::from(z));
            terms
        };
        let (of_x, of_y) = (terms(triple.x_gnomon()), terms(triple.y_gnomon()));
        assert_eq!([of_x.iter().sum::<u64>(), of_y.iter().sum()], [x * x, y * y]);
        assert_eq!(
            [of_x.len() as u64, of_y.len() as u64],
            [k * plain.l.pow(2), 2 * k * plain.t.pow(2)]
        );
        let in_both: Vec<u64> =
            of_x.into_iter().filter(|term| of_y.binary_search(term).is_ok()).collect();
        assert_eq!(terms(triple.shared_gnomon()), in_both);
    }
}

#[test]
fn near_misses_are_not_triples() {
    // The first passes a check in wrapping 32-bit arithmetic, the second one in floating point.
    for [a, b, c] in [[5408u64, 69844, 24748], [1, 1 << 40, 1 << 40], [0, 5, 5], [1, 1, 1]] {
        assert_eq!(Triple::from_sides(a, b, c).unwrap_err().kind(), ErrorKind::NotATriple);
    }
    for (t, l) in [(0u32, 1u32), (1, 2), (3, 9), (1, 0)] {
        assert_eq!(Triple::from_split(t, l).unwrap_err().kind(), ErrorKind::NotATriple);
    }
}
