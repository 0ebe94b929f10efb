//! The way of equations: each case of a condition, and each difference of the legs, is solved for
//! its families of (t, l), and those are [`merge`]d in any order.

mod equations;
mod merge;

pub use self::equations::Equations;
pub use self::merge::Merge;
