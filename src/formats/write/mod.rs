//! Output. Every command's rows go one way, in any [`format`](mod@format):
//!
//! ```text
//! triples → table ─┬→ pieces (made on any thread) → sink (in order) → the output
//! SQL    → values ─┘
//! ```

pub mod card;
pub mod cell;
mod digits;
pub mod format;
#[cfg(feature = "parquet")]
mod parquet;
pub mod records;
pub mod sink;
// Only Parquet asks what a column holds.
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub mod syntax;
pub mod table;
pub mod text_table;
pub mod values;
