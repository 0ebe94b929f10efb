//! Lookups. A query passes once through these stages:
//!
//! ```text
//! request → normal form → regions → plan → run → records
//! ```
//!
//! The plan gives each region an [`access`] path, by their estimated costs. Rows travel between the
//! stages in batches of [`found`], on machine words wherever those hold them.

mod access;
#[cfg(test)]
mod euclid;
pub mod found;
pub mod lookup;
pub mod order;
pub mod plan;
mod predicates;
mod prepare;
pub mod records;
pub mod region;
pub mod request;
pub mod run;
mod sorting;
pub mod ways;

pub use self::prepare::prepare;
