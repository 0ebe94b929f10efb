//! The steps of a program, and the rows that they run on.

use crate::condition::functions::FunctionOfTwo;
use crate::condition::tree::{Binary, Relation, Unary};
use crate::math::field::Field;

/// Rows in a block. A few columns of them stay in a core's first cache.
pub const LANES: usize = 1024;

/// The t, l, k and n of some rows, and a bound on each.
pub struct Rows {
    pub columns: Box<[[u64; LANES]; 4]>,
    pub largest: [u64; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The result of the step of this index.
    Step(usize),
    Constant(i128),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Constant(i128),
    /// A field of the primitive, or k.
    Field(Field),
    Unary(Unary, usize),
    /// 1 or −1. A zero is left to the exact evaluation, like any other fault.
    Sign(usize),
    /// Not an exact division, a power or a call.
    Binary(Binary, usize, Operand),
    Call(&'static FunctionOfTwo, usize, usize),
    Compare(usize, Relation, Operand),
    /// Whether a positive constant divides it.
    IsMultiple(usize, i128),
    /// Whether it is in a set: one that holds the integers before its first edge or not, and its edges.
    Within(usize, bool, Vec<i128>),
}
