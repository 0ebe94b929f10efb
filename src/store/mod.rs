//! The SQLite file: opening, reading, building and verifying it.

mod btree;
pub mod build;
pub mod catalogue;
pub mod connection;
pub mod coverage;
pub mod header;
pub mod math_functions;
pub mod read;
pub mod schema;
pub mod verify;
