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
use crate::named::{Entry, Named};

/// Sides that take more characters than this are left out of a file's name.
const LONGEST_SIDES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Even,
    Odd,
    Connected,
    Generating,
    Lattice,
    Merged,
    Triangle,
}

impl Named for Figure {
    const NOUN: &str = "figure";
    #[rustfmt::skip]
    const ALL: &[Entry<Self>] = &[
        Entry { name: "even", value: Self::Even, about: "The square on y with its gnomon" },
        Entry { name: "odd", value: Self::Odd, about: "The square on x with its gnomon" },
        Entry { name: "connected", value: Self::Connected, about: "Both gnomons, one within the other" },
        Entry { name: "generating", value: Self::Generating, about: "The squares on x and y, overlapping" },
        Entry { name: "lattice", value: Self::Lattice, about: "k × k copies of the primitive's figure" },
        Entry { name: "merged", value: Self::Merged, about: "Those copies, gathered into one" },
        Entry { name: "triangle", value: Self::Triangle, about: "The triangle, its angles and its incircle" },
    ];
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

/// Like `connected-3-4-5`.
pub fn file_name(figure: Figure, triple: &Triple) -> String {
    let sides = format!("{}-{}-{}", triple.x(), triple.y(), triple.z());
    let subject = if sides.len() <= LONGEST_SIDES { &sides } else { "triple" };
    format!("{}-{subject}", figure.name())
}
