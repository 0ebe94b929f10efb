//! The path of equations: one constraint of a cell is solved for each of its values, and the
//! families of (t, l) that this gives are [`merge`]d in any order.

mod equations;
mod merge;

pub use self::equations::Equations;
pub use self::merge::Merge;
