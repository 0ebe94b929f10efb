//! Lookups: a query, its plan, and its records.
//!
//! A [`request::Query`] becomes a [`filter::Filter`] on the (t, l) plane. The [`plan`] picks the
//! cheapest of the [`ways`] to list what passes it, and [`matches`] orders and completes the list.

mod block;
mod estimate;
mod filter;
pub mod lookup;
pub mod matches;
mod offers;
pub mod plan;
pub mod record;
pub mod request;
mod ways;
