//! Counts of the triples that pass a filter, without listing them.

mod formula;
mod line;
mod region;
mod run;
mod sieves;
mod work;

pub use self::formula::{primitives_up_to, triples_up_to};
