//! The mathematics, with no input or output.
//!
//! A primitive triple is one *split* (t, l) of N = t·l, with l odd and gcd(t, l) = 1.

pub mod address;
pub mod angle;
mod area;
pub mod arithmetic;
pub mod block;
pub mod completeness;
pub mod count;
pub mod digits;
pub mod equation;
pub mod factor;
pub mod field;
pub mod form;
pub mod formula;
mod gaussian;
pub mod gnomon;
mod hull;
pub mod int;
pub mod integer_set;
pub mod interval;
pub mod inverse;
mod least_primes;
mod modular;
pub mod notation;
pub mod number;
pub mod ordinal;
pub mod random;
pub mod ranges;
pub mod rank;
pub mod row;
pub mod segments;
pub mod side;
pub mod span;
pub mod split_sieve;
pub mod stern_brocot;
pub mod tree;
pub mod triple;
