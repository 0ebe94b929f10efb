//! Building, extending and repairing a catalogue.
//!
//! ```text
//! request → job → route → space → load_bulk or load_sql → the file
//! ```
//!
//! SQLite finds a journal by its database's name, so a file that others may have open must never
//! be renamed over. A draft takes the catalogue's name only where there is no file. Every other
//! change is one SQLite transaction on the [`live`] file.

mod aside;
mod attached;
mod job;
mod live;
mod load_bulk;
mod load_sql;
mod repair;
mod request;
mod route;
mod run;
mod salvage;
mod settings;
mod space;
#[cfg(test)]
mod tests;
mod turn;
mod upgrade;
mod writing;

pub use request::{Build, Built, Loader};
