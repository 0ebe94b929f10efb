//! Reading lists and tables as people keep them.
//!
//! ```text
//! bytes → decode → text → entries ─┬─ a line → cells ─┬→ triples      (where --file)
//!                                  └─ json ───────────┴→ table_check  (verify --table)
//! ```
//!
//! There is one [`tokeniser`], and in [`columns`] the one rule for choosing three sides.

pub mod check;
pub mod choose;
pub mod cut;
mod decode;
mod numeral;
#[cfg(test)]
mod tests;
