//! The SQLite file: opening, reading, building and verifying it.
//!
//! Only SQLite ever opens a catalogue: closing any other descriptor of the file would drop every
//! POSIX lock that this process holds on it.

mod btree;
pub mod build;
pub mod catalogue;
pub mod connection;
pub mod coverage;
mod drift;
pub mod identity;
pub mod journals;
pub mod math_functions;
mod ownership;
pub mod read;
pub mod schema;
pub mod state;
mod tokens;
pub mod verify;
