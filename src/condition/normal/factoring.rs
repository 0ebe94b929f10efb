//! The factors of a polynomial that are easy to find: those that the fields are made of, and those of a
//! form that are linear or quadratic. No crate factors polynomials in several variables.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::polynomial::Polynomial;

/// A form is searched for factors only if its coefficients are below this, and so have few divisors.
const LARGEST_COEFFICIENT: i128 = 1 << 24;

/// The forms that are tried as its factors, which take about a millisecond.
const MOST_TRIED: usize = 50_000;

/// Polynomials whose product is this one. The last may have factors of its own.
pub fn factors(polynomial: &Polynomial) -> Vec<Polynomial> {
    // t, l, t + l, 2t + l, z, x + y and y − x.
    let usual: [&[i128]; 7] =
        [&[1, 0], &[0, 1], &[1, 1], &[2, 1], &[2, 2, 1], &[2, 4, 1], &[2, 0, -1]];
    let (mut rest, mut found) = (polynomial.clone(), Vec::new());
    for factor in usual.map(form).into_iter().chain([Polynomial::k()]) {
        while let Some(quotient) = rest.quotient(&factor) {
            rest = quotient;
            found.push(factor.clone());
        }
    }
    while let Some([factor, quotient]) = factor_of_form(&rest) {
        rest = quotient;
        found.push(factor);
    }
    found.push(rest);
    found
}

/// The form in t and l with these coefficients, by falling powers of t.
fn form(coefficients: &[i128]) -> Polynomial {
    let degree = coefficients.len() as u32 - 1;
    let term = |(l, coefficient): (u32, &i128)| ([degree - l, l, 0], BigInt::from(*coefficient));
    Polynomial::of((0..).zip(coefficients).map(term))
}

/// A linear or quadratic factor and the quotient, by Kronecker's method: a factor's value at each point
/// divides the form's, and its values at (1, 0), (0, 1) and (1, 1) fix it.
fn factor_of_form(polynomial: &Polynomial) -> Option<[Polynomial; 2]> {
    let small = |term: &BigInt| term.to_i128().filter(|term| term.abs() < LARGEST_COEFFICIENT);
    let whole: Option<Vec<_>> =
        polynomial.as_homogeneous()?.coefficients.iter().map(small).collect();
    let whole = whole.filter(|whole| whole.len() > 2)?;
    let [firsts, lasts, sums] =
        [[1, 0], [0, 1], [1, 1]].map(|point| divisors(value(&whole, point)));
    let ends = firsts.iter().filter(|a| **a > 0).flat_map(|a| lasts.iter().map(move |c| (*a, *c)));
    let linear = ends.clone().map(|(a, c)| vec![a, c]);
    let quadratic = ends.flat_map(|(a, c)| sums.iter().map(move |sum| vec![a, sum - a - c, c]));
    let checks = [[1, -1], [2, 1], [1, 2]].map(|point| (point, value(&whole, point)));
    let may_divide = |factor: &Vec<i128>| {
        factor.len() < whole.len()
            && checks
                .iter()
                .all(|(point, all)| all.checked_rem(value(factor, *point)).unwrap_or(*all) == 0)
    };
    let mut candidates = linear.chain(quadratic).take(MOST_TRIED).filter(may_divide);
    candidates.find_map(|factor| Some([form(&factor), polynomial.quotient(&form(&factor))?]))
}

fn value(coefficients: &[i128], [t, l]: [i128; 2]) -> i128 {
    (0..).zip(coefficients).fold(0, |so_far, (power, term)| so_far * t + term * l.pow(power))
}

/// With both signs. Zero has none here.
fn divisors(number: i128) -> Vec<i128> {
    let small = (1..=number.abs().isqrt()).filter(|divisor| number % divisor == 0);
    small.flat_map(|divisor| [divisor, -divisor, number / divisor, -number / divisor]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_of_small_forms_comes_apart_into_as_many() {
        let random = &mut fastrand::Rng::with_seed(37);
        for _ in 0..200 {
            let mut small = || {
                let (length, sign) = (random.usize(2..4), random.choice([-1, 1]).unwrap());
                form(&[random.i128(1..4), sign * random.i128(1..9), random.i128(1..4)][..length])
            };
            let product = small().times(&small()).unwrap().times(&small()).unwrap();
            let found = factors(&product);
            assert!(found.iter().all(|factor| factor.degree() <= 2), "{product}");
            assert_eq!(found.into_iter().reduce(|a, b| a.times(&b).unwrap()), Some(product));
        }
    }
}
