//! Linear equations modulo 2, solved by Gaussian elimination on rows of bits.

use crate::math::factor::attempt::{Attempt, Attempted};

/// Up to 64 independent solutions: bit s of word u is unknown u in solution s.
/// An equation lists the unknowns that add up to zero, perhaps with repeats.
pub fn dependencies(
    mut equations: Vec<Vec<u32>>,
    unknowns: usize,
    attempt: &Attempt,
) -> Attempted<Vec<u64>> {
    // With the sparse equations first, and the unknowns numbered as they appear in those, most of
    // the matrix is nearly triangular already.
    equations.sort_by_key(Vec::len);
    let mut columns = vec![usize::MAX; unknowns];
    let mut unnumbered = unknowns;
    for unknown in equations.iter().flatten().map(|&u| u as usize).chain(0..unknowns) {
        if columns[unknown] == usize::MAX {
            unnumbered -= 1;
            columns[unknown] = unnumbered;
        }
    }

    // For each column, the row whose first bit is there, from that bit's word on.
    let mut pivots: Vec<Option<Vec<u64>>> = vec![None; unknowns];
    for equation in equations {
        attempt.check()?;
        let mut row = vec![0u64; unknowns.div_ceil(64)];
        for column in equation.into_iter().map(|unknown| columns[unknown as usize]) {
            row[column / 64] ^= 1 << (column % 64);
        }
        let mut word = 0;
        while let Some(skipped) = row[word..].iter().position(|&bits| bits != 0) {
            word += skipped;
            match &mut pivots[64 * word + row[word].trailing_zeros() as usize] {
                Some(pivot) => row[word..].iter_mut().zip(pivot).for_each(|(r, p)| *r ^= *p),
                vacant => {
                    *vacant = Some(row.split_off(word));
                    break;
                }
            }
        }
    }

    let (mut values, mut free) = (vec![0u64; unknowns], 1u64);
    for (column, pivot) in pivots.iter().enumerate().rev() {
        attempt.check()?;
        let Some(pivot) = pivot else {
            values[column] = free;
            free = free.rotate_left(1);
            continue;
        };
        for (word, mut bits) in (column / 64..).zip(pivot.iter().copied()) {
            // The pivot's own bit comes first, while its value is still zero.
            while bits != 0 {
                values[column] ^= values[64 * word + bits.trailing_zeros() as usize];
                bits &= bits - 1;
            }
        }
    }
    Ok(columns.into_iter().map(|column| values[column]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solutions_satisfy_every_equation_and_are_not_zero() {
        let mut random = fastrand::Rng::with_seed(3);
        for rows in [1, 63, 64, 300] {
            let unknowns = rows + 64;
            let equation = |_| (0..random.u32(..20)).map(|_| random.u32(..unknowns)).collect();
            let equations: Vec<Vec<u32>> = (0..rows).map(equation).collect();
            let values =
                dependencies(equations.clone(), unknowns as usize, &Attempt::unlimited()).unwrap();
            for equation in equations {
                assert_eq!(equation.iter().fold(0, |sum, &u| sum ^ values[u as usize]), 0);
            }
            assert_eq!(values.iter().fold(0, |any, value| any | value), u64::MAX);
        }
    }
}
