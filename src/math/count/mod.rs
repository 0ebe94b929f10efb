//! Counts of triples up to a bound, without listing them.
//!
//! A pair (t, l) with l odd is d times a split for one odd d, and a form scales by d². So, by
//! Möbius inversion, the splits with a value up to B number Σ μ(d)·pairs(B/d²), over odd d.

use num_integer::Roots;

use super::form::Form;
use super::hull::pairs_under_hull;

/// Below this bound, taking every column is faster than following the hull.
const HULL_FROM: u64 = 10_000;

/// The primitive triples whose `form` is at most `bound`, in about √bound steps.
pub fn primitives_up_to(form: Form, bound: u64) -> u64 {
    invert(form, bound, pairs)
}

/// The same with multiples, in O(bound^(3/5)) steps for z or the perimeter, else O(bound^(2/3)).
pub fn triples_up_to(form: Form, bound: u64) -> u64 {
    invert(form, bound, scaled_pairs)
}

fn invert(form: Form, bound: u64, count: fn(Form, u64) -> u64) -> u64 {
    let moebius = odd_moebius(diagonal(form, bound));
    let terms = (1u64..).step_by(2).zip(moebius).filter(|&(_, mu)| mu != 0);
    let sum: i128 = terms.map(|(d, mu)| mu as i128 * count(form, bound / (d * d)) as i128).sum();
    sum as u64
}

/// The largest c with form(c, c) ≤ bound. A pair within the bound has t ≤ c or l ≤ c.
fn diagonal(form: Form, bound: u64) -> u64 {
    (bound / form.at(1, 1)).isqrt()
}

/// The pairs with l odd and a value up to `bound`: by their hull, or Dirichlet's hyperbola method.
fn pairs(form: Form, bound: u64) -> u64 {
    if form.has_both_squares() && bound >= HULL_FROM {
        return pairs_under_hull(form, bound);
    }
    let corner = diagonal(form, bound);
    let odd_up_to = |n: u64| n.div_ceil(2);
    let small_l: u64 = (0..odd_up_to(corner)).map(|i| form.largest_t(2 * i + 1, bound)).sum();
    let transposed = form.transposed();
    let small_t: u64 = (1..corner + 1).map(|t| odd_up_to(transposed.largest_t(t, bound))).sum();
    small_l + small_t - corner * odd_up_to(corner)
}

/// The (k, t, l) with l odd and k·form(t, l) ≤ bound: small k by [`pairs`], the rest pair by pair.
fn scaled_pairs(form: Form, bound: u64) -> u64 {
    // This balances the second part's bound/small_k steps against the first's:
    // ∛(bound·small_k²) by the hull, or else √(bound·small_k).
    let small_k = match form.has_both_squares() {
        true => bound.nth_root(5).pow(2) / 8,
        false => bound.cbrt(),
    };
    let mut count: u64 = (1..=small_k).map(|k| pairs(form, bound / k)).sum();
    let largest_value = bound / (small_k + 1);
    for l in (1..).step_by(2).take_while(|&l| form.at(1, l) <= largest_value) {
        let each_t = 1..form.largest_t(l, largest_value) + 1;
        count += each_t.map(|t| bound / form.at(t, l) - small_k).sum::<u64>();
    }
    count
}

/// μ(1), μ(3), μ(5), … up to `bound`.
fn odd_moebius(bound: u64) -> Vec<i8> {
    const UNSEEN: i8 = 2;
    let mut moebius = vec![UNSEEN; bound.div_ceil(2) as usize];
    for index in 0..moebius.len() {
        let prime = 2 * index + 1;
        if index == 0 {
            moebius[0] = 1;
        } else if moebius[index] == UNSEEN {
            for mu in moebius[index..].iter_mut().step_by(prime) {
                *mu = if *mu == UNSEEN { -1 } else { -*mu };
            }
            let square = prime.saturating_mul(prime);
            moebius.iter_mut().skip(square / 2).step_by(square).for_each(|mu| *mu = 0);
        }
    }
    moebius
}
