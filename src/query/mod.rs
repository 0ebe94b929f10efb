//! Lookups. A query passes once through these stages:
//!
//! ```text
//! asked → region → plan → run → records
//! ```
//!
//! The plan picks one of the [`access`], each of which knows its own cost. Rows travel between the
//! stages in blocks of [`found`], on machine words wherever those hold them.

mod access;
pub mod found;
pub mod lookup;
pub mod plan;
pub mod records;
pub mod region;
pub mod request;
pub mod run;
