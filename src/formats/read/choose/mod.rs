//! The third stage: the sides in each row. The first rule that applies decides:
//!
//! 1. The columns that the user selected, or that a header names ([`columns`]).
//! 2. What the row says [`alone`]: labels, brackets, an equation, or just three numbers.
//! 3. What it and its neighbours give [`together`]: a run of triples, or three columns that fit.
//!
//! A row that gives nothing is a fault, unless it is a [`heading`].

mod alone;
mod chooser;
pub mod columns;
mod heading;
mod together;
mod tokeniser;
pub mod typed;

pub use chooser::{Chooser, Finding};
