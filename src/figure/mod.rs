//! Figures.

pub mod squares;
