//! The paper's figures as SVG, to scale.
//!
//! [`scene`] says what a figure shows, in fractions of the square on z. [`render`] lays it out.
//! Labels stand only in places of their own, beside the square, so no triple can make them collide.

mod render;
mod scene;

pub use self::scene::Figure;
use crate::error::Result;
use crate::math::triple::Triple;

/// A self-contained SVG document. `address` is that of the triple's primitive, if known.
pub fn draw(figure: Figure, triple: &Triple, address: Option<String>) -> Result<String> {
    scene::Scene::new(figure, triple, address).map(|scene| render::render(&scene))
}
