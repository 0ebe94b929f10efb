//! Tables and lists, read and written.

pub mod explanation;
pub mod read;
pub mod write;
