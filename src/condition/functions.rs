//! The functions of one natural number, and of two integers. An entry of [`FUNCTIONS`] or of
//! [`FUNCTIONS_OF_TWO`] is all that the parser, both evaluators, SQL and the help know of one.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use super::words::word::{Word, for_each_natural, for_each_pair};
use crate::clock::Clock;
use crate::error::Result;
use crate::limits;
use crate::math::arithmetic::{exact_sqrt, gcd, isqrt};
use crate::math::digits::{self, big_digits, big_reversed};
use crate::math::factor::{is_prime, is_prime_double_word};

pub struct Function {
    pub name: &'static str,
    pub gives: Gives,
    /// Its meaning. A truth is 1 or 0.
    pub exact: fn(&BigUint, &Clock) -> Result<BigUint>,
    /// The same, for a column of machine words.
    pub on_words: OnWords,
    /// About the nanoseconds for one value of any size, and for one on single words.
    pub exact_cost: f64,
    pub word_cost: f64,
}

pub enum Gives {
    /// It is false of a fraction and of a negative number.
    Truth,
    /// It has no value for a negative number.
    Number {
        /// No value for an argument up to n exceeds `bound(n)`. This decides the width of a word.
        bound: fn(f64) -> f64,
        fractions: Fractions,
        /// If it never falls: the least argument with at least this value, unless that is too long.
        first_reaching: Option<fn(&BigUint) -> Option<BigUint>>,
    },
}

/// What becomes of an argument that is a fraction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fractions {
    RoundedDown,
    Refused,
}

/// Each fills its second column from its first, with 0 for a negative number.
pub struct OnWords {
    pub single: fn(&[i64], &mut [i64]),
    pub double: fn(&[i128], &mut [i128]),
}

/// Compiles one calculation on a natural number for both widths.
macro_rules! on_words {
    (|$n:ident| $value:expr) => {
        OnWords {
            single: |from, to| for_each_natural(from, to, |$n: i64| $value as i64),
            double: |from, to| for_each_natural(from, to, |$n: i128| $value as i128),
        }
    };
}

pub const FUNCTIONS: &[Function] = &[
    Function {
        name: "isqrt",
        gives: Gives::Number {
            bound: f64::sqrt,
            fractions: Fractions::RoundedDown,
            first_reaching: Some(|root| Some(root * root)),
        },
        exact: |n, _| Ok(isqrt(n)),
        on_words: on_words!(|n| n.root()),
        exact_cost: 100.0,
        word_cost: 2.5,
    },
    Function {
        name: "is_square",
        gives: Gives::Truth,
        exact: |n, _| Ok(exact_sqrt(n).is_some().into()),
        on_words: on_words!(|n| n.is_square()),
        exact_cost: 100.0,
        word_cost: 2.5,
    },
    Function {
        name: "is_prime",
        gives: Gives::Truth,
        exact: |n, clock| Ok(is_prime(n, clock)?.into()),
        on_words: on_words!(|n| is_prime_double_word(n as u128)),
        exact_cost: 2e4,
        word_cost: 50.0,
    },
    Function {
        name: "digit_count",
        gives: Gives::Number {
            bound: most_digits,
            fractions: Fractions::Refused,
            first_reaching: Some(least_with_digits),
        },
        exact: |n, _| Ok(big_digits(n).len().into()),
        on_words: on_words!(|n| n.checked_ilog10().map_or(1, |log| log + 1)),
        exact_cost: 200.0,
        word_cost: 2.0,
    },
    Function {
        name: "digit_sum",
        gives: Gives::Number {
            bound: |n| 9.0 * most_digits(n),
            fractions: Fractions::Refused,
            first_reaching: None,
        },
        exact: |n, _| Ok(big_digits(n).into_iter().map(u64::from).sum::<u64>().into()),
        on_words: on_words!(|n| digits::digit_sum(n.unsigned_abs())),
        exact_cost: 200.0,
        word_cost: 10.0,
    },
    Function {
        name: "reverse_digits",
        gives: Gives::Number {
            bound: |n| 10.0 * n,
            fractions: Fractions::Refused,
            first_reaching: None,
        },
        exact: |n, _| Ok(big_reversed(n)),
        on_words: on_words!(|n| digits::reversed(n.unsigned_abs())),
        exact_cost: 300.0,
        word_cost: 10.0,
    },
    Function {
        name: "is_palindrome",
        gives: Gives::Truth,
        exact: |n, _| Ok((big_reversed(n) == *n).into()),
        on_words: on_words!(|n| digits::is_palindrome(n.unsigned_abs())),
        exact_cost: 300.0,
        word_cost: 7.0,
    },
];

/// It has a value for any two integers, and none for a fraction.
pub struct FunctionOfTwo {
    pub name: &'static str,
    /// Whether f(u, v, w) is allowed in a condition, and means f(f(u, v), w).
    pub takes_more: bool,
    /// No value for arguments of up to these sizes exceeds this in size.
    pub bound: fn(f64, f64) -> f64,
    pub exact: fn(&BigInt, &BigInt, &Clock) -> Result<BigInt>,
    pub on_words: OnPairs,
    pub word_cost: f64,
}

/// Each fills its last column from the other two.
pub struct OnPairs {
    pub single: fn(&[i64], &[i64], &mut [i64]),
    pub double: fn(&[i128], &[i128], &mut [i128]),
}

/// Compiles one calculation on two integers for both widths.
macro_rules! on_pairs {
    (|$u:ident, $v:ident| $value:expr) => {
        OnPairs {
            single: |left, right, to| for_each_pair(left, right, to, |$u: i64, $v: i64| $value),
            double: |left, right, to| for_each_pair(left, right, to, |$u: i128, $v: i128| $value),
        }
    };
}

pub const FUNCTIONS_OF_TWO: &[FunctionOfTwo] = &[FunctionOfTwo {
    name: "gcd",
    takes_more: true,
    bound: f64::max,
    exact: |u, v, _| Ok(gcd(u.magnitude(), v.magnitude()).into()),
    on_words: on_pairs!(|u, v| u.common_divisor(v)),
    word_cost: 40.0,
}];

fn least_with_digits(count: &BigUint) -> Option<BigUint> {
    match u32::try_from(count).ok().filter(|count| *count as usize <= limits::VALUE_DIGITS)? {
        0 | 1 => Some(BigUint::ZERO),
        count => Some(BigUint::from(10u32).pow(count - 1)),
    }
}

fn most_digits(n: f64) -> f64 {
    (n + 1.0).log10() + 1.0
}

impl Function {
    pub fn gives_truth(&self) -> bool {
        matches!(self.gives, Gives::Truth)
    }

    /// No value for an argument up to `size` exceeds this.
    pub fn bound(&self, size: f64) -> f64 {
        match self.gives {
            Gives::Truth => 1.0,
            Gives::Number { bound, .. } => bound(size),
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Function {}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl PartialEq for FunctionOfTwo {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for FunctionOfTwo {}

impl fmt::Debug for FunctionOfTwo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;

    #[test]
    fn each_function_of_two_keeps_its_bound_and_means_the_same_on_words() {
        let (mut random, clock) = (fastrand::Rng::with_seed(31), Clock::default());
        for _ in 0..3000 {
            let [u, v] = [0; 2].map(|_| random.i128(-1 << 125..1 << 125) >> random.u32(..127));
            let sizes = [u, v].map(|n| n.unsigned_abs() as f64);
            for function in FUNCTIONS_OF_TWO {
                let exact = (function.exact)(&u.into(), &v.into(), &clock).unwrap();
                let bound = (function.bound)(sizes[0], sizes[1]);
                let call = format!("{function:?}({u}, {v})");
                assert!(exact.to_f64().unwrap().abs() <= bound * (1.0 + 1e-9), "{call}");
                let size = bound.max(sizes[0]).max(sizes[1]);
                if size < 126f64.exp2() {
                    let mut value = [0];
                    (function.on_words.double)(&[u], &[v], &mut value);
                    assert_eq!(exact.to_i128(), Some(value[0]), "{call}");
                }
                if size < 62f64.exp2() {
                    let mut value = [0];
                    (function.on_words.single)(&[u as i64], &[v as i64], &mut value);
                    assert_eq!(exact.to_i64(), Some(value[0]), "{call}");
                }
            }
        }
    }

    #[test]
    fn each_function_keeps_its_bound_and_means_the_same_on_words() {
        let (mut random, clock) = (fastrand::Rng::with_seed(30), Clock::default());
        let round = (0..38).flat_map(|power| [-1, 0, 1].map(|step| 10i128.pow(power) + step));
        let others = std::iter::repeat_with(|| random.i128(0..1 << 126) >> random.u32(..126));
        for n in (0..1200).chain(round).chain(others.take(1500)) {
            for function in FUNCTIONS {
                let exact = (function.exact)(&n.unsigned_abs().into(), &clock).unwrap();
                let bound = function.bound(n as f64);
                assert!(exact.to_f64().unwrap() <= bound * (1.0 + 1e-9), "{function:?}({n})");
                let size = bound.max(n as f64);
                if size < 126f64.exp2() {
                    let mut value = [0];
                    (function.on_words.double)(&[n], &mut value);
                    assert_eq!(exact.to_i128(), Some(value[0]), "{function:?}({n})");
                }
                if size < 62f64.exp2() {
                    let mut value = [0];
                    (function.on_words.single)(&[n as i64], &mut value);
                    assert_eq!(exact.to_i64(), Some(value[0]), "{function:?}({n})");
                }
            }
        }
    }
}
