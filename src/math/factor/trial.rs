//! Trial division. It takes milliseconds on the longest number, so it needs no clock.

use std::sync::LazyLock;

use num_bigint::BigUint;
use num_integer::Integer;
use num_prime::nt_funcs::primes;
use num_traits::Zero;

/// Trial division takes out every prime below 2^16.
pub const BITS: u64 = 16;
pub static PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| primes(1 << BITS));

/// Divides the small primes out of `rest` until it fits a word, and returns them with exponents.
pub fn take_small_primes(rest: &mut BigUint) -> Vec<(BigUint, u32)> {
    let mut factors = Vec::new();
    // Four primes fit a word, and so share one pass over the number.
    for group in PRIMES.chunks(4) {
        if rest.bits() <= 64 {
            break;
        }
        let residue = remainder(rest, group.iter().product());
        for &prime in group.iter().filter(|&&prime| residue.is_multiple_of(prime)) {
            let prime = BigUint::from(prime);
            let exponent = take_out(&prime, rest);
            factors.push((prime, exponent));
        }
    }
    factors
}

/// n modulo a word, without the copy of n that `%` makes.
pub fn remainder(n: &BigUint, modulus: u64) -> u64 {
    let step =
        |high: u64, low: u64| (u128::from(high) << 64 | u128::from(low)) % u128::from(modulus);
    n.iter_u64_digits().rev().fold(0, |high, low| step(high, low) as u64)
}

/// Divides `rest` by `divisor` as often as it goes, and says how often. Squaring the divisor keeps
/// a high power to a few divisions.
pub fn take_out(divisor: &BigUint, rest: &mut BigUint) -> u32 {
    let divide = |rest: &mut BigUint| {
        let (quotient, remainder) = rest.div_rem(divisor);
        remainder.is_zero().then(|| *rest = quotient).is_some()
    };
    if !divide(rest) {
        return 0;
    }
    1 + 2 * take_out(&(divisor * divisor), rest) + u32::from(divide(rest))
}
