//! The real binary, driven as its users drive it. There is one file for each command or guarantee.

mod answers;
mod at;
mod attached;
mod belongings;
mod build;
mod clients;
mod conditions;
#[cfg(unix)]
mod crashes;
mod damaged_files;
mod draw;
mod explain;
mod export;
mod fields;
mod find;
mod manual;
mod neighbours;
mod orders;
mod ownership;
mod plot;
mod questions;
mod real_tables;
mod repair;
mod sandbox;
#[cfg(unix)]
mod sharing;
mod sql;
#[cfg(target_os = "linux")]
mod terminal;
mod tool;
mod triangles;
mod upgrade;
mod verify;
mod verify_table;
mod r#where;
mod worksheet;
