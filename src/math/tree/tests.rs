use num_bigint::BigInt;

use super::*;

/// The matrices A, B and C of Berggren (1934), Barning (1963) and Hall (1970), which act on the
/// column (odd leg, even leg, hypotenuse).
const MATRICES: [(char, [[i32; 3]; 3]); 3] = [
    ('A', [[1, -2, 2], [2, -1, 2], [2, -2, 3]]),
    ('B', [[1, 2, 2], [2, 1, 2], [2, 2, 3]]),
    ('C', [[-1, 2, 2], [-2, 1, 2], [-2, 2, 3]]),
];

fn by_matrices(letters: &str) -> String {
    let step = |sides: [BigInt; 3], letter| {
        let (_, matrix) = MATRICES.iter().find(|(name, _)| *name == letter).unwrap();
        matrix.map(|row| row.iter().zip(&sides).map(|(entry, side)| entry * side).sum())
    };
    let [x, y, z] = letters.chars().fold([3, 4, 5].map(BigInt::from), step);
    format!("({x}, {y}, {z})")
}

fn at(path: &str) -> Result<Triple> {
    Triple::from_tree_path(&path.parse()?)
}

fn check(letters: &str) {
    let triple = at(letters).unwrap();
    assert_eq!(triple.to_string(), by_matrices(letters), "{letters}");
    let path = triple.tree_path();
    assert_eq!((letters.parse(), path.depth()), (Ok(path.clone()), letters.len().into()));
    assert_eq!(path.to_string().parse(), Ok(path));
    let parent = letters.len().checked_sub(1).map(|end| by_matrices(&letters[..end]));
    assert_eq!(triple.parent().map(|parent| parent.to_string()), parent);
    assert_eq!(
        triple.children().map(|child| child.to_string()),
        MATRICES.map(|(letter, _)| by_matrices(&format!("{letters}{letter}")))
    );
}

#[test]
fn the_first_levels_are_those_of_the_published_matrices() {
    let mut level = vec![String::new()];
    for _ in 0..7 {
        level.iter().for_each(|letters| check(letters));
        let children = |letters| MATRICES.map(|(letter, _)| format!("{letters}{letter}"));
        level = level.iter().flat_map(children).collect();
    }
}

#[test]
fn long_runs_agree_with_the_matrices_taken_one_by_one() {
    let mut random = fastrand::Rng::with_seed(1934);
    for _ in 0..50 {
        let run = |_| MATRICES[random.usize(..3)].0.to_string().repeat(random.usize(1..70));
        check(&(0..8).map(run).collect::<String>());
    }
}

#[test]
fn paths_have_one_spelling() {
    for (typed, written) in [
        ("AAA", "AAA"),
        ("AAAA", "A^4"),
        ("a^2 b^1 BA^0b C^1e2", "AABBBC^100"),
        (" Root ", ""),
        ("", ""),
    ] {
        assert_eq!(typed.parse::<TreePath>().unwrap().to_string(), written);
    }
    for typed in ["D", "A2", "A^", "^2", "A^-1", "A^1.5", "A^1 2", "A,B", "Aé", "rootA"] {
        assert_eq!(typed.parse::<TreePath>().unwrap_err().kind(), ErrorKind::Invalid, "{typed}");
    }
}

#[test]
fn a_depth_of_ten_to_the_forty() {
    let (triple, depth) = (at("A^10^40").unwrap(), BigUint::from(10u32).pow(40));
    // A^d gives Pythagoras's own family, with x = 2d + 3 and z = y + 1.
    assert_eq!((triple.x(), triple.y() + 1u32), (&depth * 2u32 + 3u32, triple.z()));
    assert_eq!(triple.tree_path().to_string(), format!("A^{depth}"));
}

#[test]
fn the_digit_limit_is_exact() {
    // Down B, the hypotenuses follow z″ = 6z′ − z.
    let (mut z, mut next, mut depth) = (BigUint::from(5u32), BigUint::from(29u32), 0);
    let limit = BigUint::from(10u32).pow(limits::DIGITS as u32);
    while next < limit {
        (next, z, depth) = (&next * 6u32 - z, next, depth + 1);
    }
    assert_eq!(at(&format!("B^{depth}")).unwrap().z(), z);
    let many = "AC".repeat(100_000);
    for path in [&format!("B^{}", depth + 1), "B^1e40", "A^1e5000", "C^1e10000", &many] {
        assert_eq!(at(path).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn every_small_pair_gives_euclids_sides() {
    for (m, n) in (1..40u32).flat_map(|m| (1..m).map(move |n| (m, n))) {
        let triple = Triple::from_sides(m * m - n * n, 2 * m * n, m * m + n * n).unwrap();
        assert_eq!(Triple::from_euclid(m, n).as_ref(), Ok(&triple));
        assert_eq!(Triple::from_euclid(n, m).as_ref(), Ok(&triple));
        assert_eq!(triple.euclid() == (m.into(), n.into()), triple.is_primitive());
    }
    for (m, n) in [(0u32, 0u32), (2, 0), (0, 2), (3, 3)] {
        assert_eq!(Triple::from_euclid(m, n).unwrap_err().kind(), ErrorKind::NotATriple);
    }
}
