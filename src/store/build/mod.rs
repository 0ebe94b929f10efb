//! Building and extending a catalogue.
//!
//! The file in place is never written. Every build makes a draft beside it, from nothing or from a
//! copy, and renames the finished draft over it. So a crash at any moment leaves one whole file.

mod job;
mod load_bulk;
mod load_sql;

mod request;
mod run;
mod space;
#[cfg(test)]
mod tests;
mod turn;
mod writing;

pub use request::{Build, Built, Loader};
