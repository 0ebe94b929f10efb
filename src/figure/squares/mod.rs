//! The figures of one triple, to scale: the paper's squares, and the [`triangle`] that they stand on.
//!
//! [`scene`] says what a square shows, in fractions of the square on z. [`render`] lays it out.
//! Labels stand only in places of their own, beside the square, so no triple can make them collide.

mod captions;
mod render;
mod scene;
mod triangle;

use self::scene::{Arrangement, Scene};
use super::page::Page;
use crate::clock::Clock;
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
    /// The triangle itself, with its sides, angles and incircle.
    Triangle,
}

/// `address` is that of the triple's primitive, if known.
pub fn draw(
    figure: Figure,
    triple: &Triple,
    address: Option<String>,
    clock: &Clock,
) -> Result<Page> {
    let arrangement = match figure {
        Figure::Even => Arrangement::Even,
        Figure::Odd => Arrangement::Odd,
        Figure::Connected => Arrangement::Connected,
        Figure::Generating => Arrangement::Generating,
        Figure::Lattice => Arrangement::Lattice,
        Figure::Merged => Arrangement::Merged,
        Figure::Triangle => return triangle::draw(triple, address, clock),
    };
    Ok(render::render(&Scene::new(arrangement, triple, address)?))
}
