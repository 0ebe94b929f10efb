//! Figures: one triple's [`squares`], or a [`plot`] of many. Each fills a [`page`], which is SVG
//! until it is turned into pixels.

pub mod page;
pub mod plot;
#[cfg(feature = "png")]
pub mod raster;
pub mod squares;
