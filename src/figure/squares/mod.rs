//! The paper's figures, to scale.
//!
//! [`scene`] says what a figure shows, in fractions of the square on z. [`render`] lays it out.
//! Labels stand only in places of their own, beside the square, so no triple can make them collide.

mod render;
mod scene;

pub use self::scene::Figure;
use super::page::Page;
use crate::error::Result;
use crate::math::triple::Triple;

/// `address` is that of the triple's primitive, if known.
pub fn draw(figure: Figure, triple: &Triple, address: Option<String>) -> Result<Page> {
    scene::Scene::new(figure, triple, address).map(|scene| render::render(&scene))
}
