//! Lookups: a query, its plan, and its records.
//!
//! A [`asked::Query`] becomes a [`region::Filter`] on the (t, l) plane. The [`plan`] picks the
//! cheapest of the [`ways`] to list what passes it, and [`matches`] orders and completes the list.

pub mod asked;
pub mod lookup;
pub mod plan;
pub mod records;
mod region;
mod ways;
