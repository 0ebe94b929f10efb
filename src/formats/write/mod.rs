//! Output. Exports and lookups share one way from rows to text:
//!
//! ```text
//! rows → table (on any thread, a piece at a time) → sink (in order) → the output
//! ```

pub mod card;
mod digits;
pub mod export;
#[cfg(feature = "parquet")]
pub mod parquet;
pub mod records;
pub mod sink;
pub mod syntax;
pub mod table;
pub mod text_table;
pub mod values;
