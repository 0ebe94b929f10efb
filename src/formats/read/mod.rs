//! Reading lists and tables as people find them, in three stages:
//!
//! ```text
//! bytes → decode → cut into rows of cells ─┬→ choose the sides   (where --file)
//!                                          └→ check each cell    (verify --table)
//! ```
//!
//! Only [`cut`] knows any syntax, and only [`choose`] knows what a triple is.

pub mod check;
pub mod choose;
pub mod cut;
pub mod decode;
pub mod numeral;
pub mod row;
#[cfg(test)]
mod tests;
