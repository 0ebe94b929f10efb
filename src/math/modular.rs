//! Square roots modulo a prime, which num-modular lacks.

use num_bigint::BigUint;
use num_modular::ModularSymbols;

use super::int::Int;

/// Whether a residue is a square modulo a prime.
pub fn is_residue<I: Int>(value: &I, prime: &I) -> bool {
    match (value.to_word(), prime.to_word()) {
        (_, Some(2)) => true,
        (Some(value), Some(prime)) => value.jacobi(&prime) != -1,
        _ => value.to_big().jacobi(&prime.to_big()) != -1,
    }
}

/// A root of a residue n, by Cipolla: (a + √w)^((p + 1)/2), where w = a² − n is no square. The type
/// must hold 2p².
pub fn square_root<I: Int>(value: &I, prime: &I) -> Option<I> {
    if *value <= I::ONE || !is_residue(value, prime) {
        return (*value <= I::ONE).then(|| value.clone());
    }
    let reduced = |n: I| n.minus(&n.over(prime).times(prime));
    let mut choices =
        (0..).map(I::from).map(|a| (reduced(a.squared().plus(prime).minus(value)), a));
    let (w, a) = choices.find(|(w, _)| !is_residue(w, prime))?;
    let times = |(x, y): &(I, I), (u, v): &(I, I)| {
        let rational = x.times(u).plus(&reduced(y.times(v)).times(&w));
        (reduced(rational), reduced(x.times(v).plus(&y.times(u))))
    };
    let (base, exponent) = ((a, I::ONE), prime.next().shifted_down(1));
    let power = (0..exponent.bit_length() - 1).rev().fold(base.clone(), |power, bit| {
        let squared = times(&power, &power);
        if exponent.shifted_down(bit).has_low_bit() { times(&squared, &base) } else { squared }
    });
    Some(power.0)
}

/// The same at any size, on words where those hold it.
pub fn big_square_root(value: &BigUint, prime: &BigUint) -> Option<BigUint> {
    match (value.to_word(), prime.to_word()) {
        (Some(value), Some(prime @ ..0x8000_0000)) => square_root(&value, &prime).map(Into::into),
        _ => square_root(value, prime),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn just_the_squares_have_roots() {
        for p in num_prime::nt_funcs::primes(300) {
            for value in 0..p {
                let expected = (0..p).any(|root| root * root % p == value).then_some(value);
                assert_eq!(square_root(&value, &p).map(|root| root * root % p), expected);
            }
        }
    }
}
