//! The region: the part of the (t, l) plane that a query leaves, and its size.

pub mod block;
pub mod extent;
pub mod filter;
