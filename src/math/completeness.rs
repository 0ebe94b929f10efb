//! How far a table of N = 1…M is complete.
//!
//! As l² + 2t² > √8·t·l, a triple has x ≥ 2N + 1, y ≥ 2N + 2, z > (2 + √8)·N and a perimeter
//! above (6 + √32)·N. So a small element means a small N.

use num_bigint::BigUint;

use super::arithmetic::isqrt;
use super::inverse::Element;

/// A table of N = 1…`to` holds every primitive triple whose x, y, z or perimeter is within these.
pub fn complete_bounds(to: u64) -> [u64; 4] {
    let next = to + 1;
    let times_root = |square: u128| (square * u128::from(next * next)).isqrt() as u64;
    [2 * next, 2 * next + 1, 2 * next + times_root(8), 6 * next + times_root(32)]
}

/// No primitive triple whose `element` is at most `bound` has a larger N.
/// This inverts [`complete_bounds`].
pub fn largest_major(element: Element, bound: &BigUint) -> Option<BigUint> {
    // The least triple, (3, 4, 5), has no side below 3.
    if element != Element::Inradius && *bound < 3u32.into() {
        return Some(BigUint::ZERO);
    }
    let times_root = |square: u32| isqrt(&(bound * bound * square));
    Some(match element {
        Element::Inradius => bound.clone(),
        Element::X => (bound - 1u32) >> 1,
        Element::Y => (bound - 2u32) >> 1,
        Element::Z => (times_root(2) - bound) >> 1,
        Element::Perimeter => (bound * 3u32 - times_root(8) - 1u32) >> 1,
        // area = N·perimeter/2 > (3 + √8)·N².
        Element::Area => isqrt(&(bound * 3u32 - times_root(8))),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_directions_meet_exactly() {
        for to in (1..3000).chain(999_999_000..=1_000_000_000) {
            let elements = [Element::X, Element::Y, Element::Z, Element::Perimeter];
            for (element, bound) in elements.into_iter().zip(complete_bounds(to)) {
                assert_eq!(largest_major(element, &bound.into()), Some(to.into()));
                assert_eq!(largest_major(element, &(bound + 1).into()), Some((to + 1).into()));
            }
        }
    }
}
