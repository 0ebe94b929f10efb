//! Reading lists and tables as people keep them.
//!
//! ```text
//! bytes → decode → text → entries ─┬─ a line → cells ─┬→ triples      (where --file)
//!                                  └─ json ───────────┴→ table_check  (verify --table)
//! ```
//!
//! [`numerals`] is the one tokeniser, and [`columns`] the one rule for choosing three sides.

mod cells;
pub mod columns;
mod decode;
pub mod entries;
mod json;
mod numerals;
mod sequence;
pub mod sides;
pub mod table_check;
#[cfg(test)]
mod tests;
mod text;
pub mod triples;
