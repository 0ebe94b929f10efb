//! Reading lists and tables as people find them, in three stages:
//!
//! ```text
//! bytes → decode → cut into rows of cells ─┬→ choose the sides   (where --file)
//!                                          └→ check each cell    (verify --table)
//! ```
//!
//! Only [`cut`] knows any syntax, and only [`choose`] knows what a triple is. A typed question
//! goes through that stage too, so it is built even where no file is read.

#[cfg(feature = "cli")]
pub mod check;
pub mod choose;
#[cfg(feature = "cli")]
pub mod cut;
#[cfg(feature = "cli")]
pub mod decode;
pub mod numeral;
pub mod row;
#[cfg(all(test, feature = "cli"))]
mod tests;
