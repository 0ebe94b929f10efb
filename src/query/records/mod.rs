//! The records: a run's rows with their addresses, and whether the catalogue holds them.

pub mod matches;
pub mod record;
pub mod stored;
