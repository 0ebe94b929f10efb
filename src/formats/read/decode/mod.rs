//! The first stage: bytes to text.

pub mod encoding;
pub mod text;
