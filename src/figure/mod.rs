//! The paper's figures as SVG, to scale.
//!
//! [`scene`] says what a figure shows, in fractions of the square on z. [`render`] lays it out.
//! Labels stand only in places of their own, beside the square, so no triple can make them collide.

mod render;
mod scene;

use crate::error::Result;
use crate::math::triple::Triple;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Figure {
    /// The square on y with its gnomon of area x² (the paper's figure 2.1).
    Even,
    /// The square on x with its gnomon of area y² (2.2).
    Odd,
    /// Both gnomons, one absorbing the other (2.3).
    #[default]
    Connected,
    /// The squares on x and y, overlapping in the generating square.
    Generating,
    /// k × k copies of the primitive's square and gnomon (3).
    Lattice,
    /// Those copies, with their gnomons gathered into one (4).
    Merged,
}

/// A self-contained SVG document. `address` is that of the triple's primitive, if known.
pub fn draw(figure: Figure, triple: &Triple, address: Option<String>) -> Result<String> {
    scene::Scene::new(figure, triple, address).map(|scene| render::render(&scene))
}
