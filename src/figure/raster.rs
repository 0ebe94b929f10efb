//! A page as PNG. The typeface is built in, so the picture is the same on every machine.

use std::io;

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{
    Font, FontData, FontKey, FontResolver, ImageRendering, Options, Resolvers, Tree,
};

use super::page::Page;

/// Sets all text in DejaVu Sans Condensed, which is about as wide as the SVG's Helvetica.
struct OneFace;

impl FontResolver for OneFace {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans_condensed::regular(), 0))
    }
}

/// From this width on, each cell of a density image has at least a pixel, and needs no smoothing.
pub const SHARP_WIDTH: f64 = 1280.0;

pub fn png(page: Page, width: f64) -> io::Result<Vec<u8>> {
    let mut options = Options::default();
    if width >= SHARP_WIDTH {
        options.image_rendering = ImageRendering::Pixelated;
    }
    let resolvers = Resolvers { font: &OneFace, ..Resolvers::default() };
    let tree = Tree::from_str(&page.svg(width), &options, &resolvers).map_err(io::Error::other)?;
    let size = tree.size().to_int_size();
    let mut pixels = Pixmap::new(size.width(), size.height()).ok_or(io::ErrorKind::OutOfMemory)?;
    pixels.fill(Color::WHITE);
    resvg::render(&tree, Transform::identity(), &mut pixels.as_mut());
    pixels.encode_png().map_err(io::Error::other)
}
