//! What people type as a question.

pub mod constants;
