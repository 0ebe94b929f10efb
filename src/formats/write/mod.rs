//! Output. Every command's rows go one way, in any [`format`](mod@format):
//!
//! ```text
//! triples → columns → table ─┬→ pieces (made on any thread) → sink (in order) → the output
//! SQL     → values ──────────┘
//! ```
//!
//! Python takes the same columns for its displays, DataFrames and Arrow.

pub mod card;
pub mod cell;
pub mod choice;
pub mod columns;
mod digits;
mod escape;
pub mod format;
// Only Parquet asks what a column holds.
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub mod heading;
#[cfg(feature = "parquet")]
mod parquet;
pub mod piece;
pub mod records;
pub mod report;
pub mod screen_table;
pub mod sink;
pub mod syntax;
pub mod table;
mod text_rows;
pub mod text_table;
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub mod values;
pub mod wrap;
