//! Reading lists and tables as people keep them.
//!
//! ```text
//! bytes → decode → text → entries ─┬─ a line → cells ─┬→ triples      (where --file)
//!                                  └─ json ───────────┴→ table_check  (verify --table)
//! ```
//!
//! There is one [`tokeniser`], and in [`columns`] the one rule for choosing three sides.

mod cells;
pub mod columns;
mod decode;
pub mod entries;
mod json;
mod numeral;
mod sequence;
pub mod sides;
pub mod table_check;
#[cfg(test)]
mod tests;
mod text;
mod tokeniser;
pub mod triples;
