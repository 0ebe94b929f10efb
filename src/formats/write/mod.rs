//! Output. Every cell we write is a number, an address or a fixed word, so none needs quoting.

pub mod card;
pub mod export;
#[cfg(feature = "parquet")]
pub mod parquet;
pub mod records;
mod syntax;
pub mod text_table;
