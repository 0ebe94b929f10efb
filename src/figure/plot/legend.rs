//! What the marks of a plot mean, row by row under it.

use svg::node::element::{Group, Rectangle};

use super::cloud::{Cloud, View};
use super::density::{Shading, colour};
use super::dots::{Kind, circle};
use super::frame::LEFT;
use crate::figure::page::Page;
use crate::wording::{counted, grouped};

const SIZE: f64 = 13.0;

/// The length of a bar of shades.
const BAR: f64 = 96.0;

/// The triples of each kind that there are any of, with whether they are multiples.
fn kinds(cloud: &Cloud) -> impl Iterator<Item = (bool, String)> {
    let kinds =
        [(false, cloud.count - cloud.multiples, "primitive"), (true, cloud.multiples, "multiple")];
    kinds
        .into_iter()
        .filter(|kind| kind.1 > 0)
        .map(|(is_multiple, count, noun)| (is_multiple, counted(count, noun)))
}

pub fn dots(page: &mut Page, cloud: &Cloud, has_pale_images: bool) {
    let mut row = |kind: Kind, words: &str| {
        page.add(
            kind.group(4.0)
                .set("class", "legend")
                .add(circle((LEFT + 6.0, page.depth + 11.5), 4.5)),
        );
        page.paragraph(words, SIZE, Some(LEFT + 20.0));
    };
    for (is_multiple, count) in kinds(cloud) {
        match (is_multiple, cloud.view) {
            (false, _) => row(Kind::Primitive, &count),
            (true, View::Legs) => row(Kind::Multiple, &count),
            (true, _) => row(Kind::Multiple, &format!("{count}, as a ring at their primitive")),
        }
    }
    if has_pale_images && cloud.view == View::Legs {
        let has_primitives = cloud.count > cloud.multiples;
        row(
            if has_primitives { Kind::PrimitiveImage } else { Kind::MultipleImage },
            "mirror images (y, x)",
        );
    }
}

pub fn shades(page: &mut Page, cloud: &Cloud, Shading { counts, shades }: &Shading) {
    for (is_multiple, count) in kinds(cloud) {
        let width = BAR / shades.len() as f64;
        let swatches = shades.clone().map(|shade| {
            let [red, green, blue] = colour(shade, f64::from(u8::from(is_multiple)));
            let left = LEFT + width * f64::from(shade - shades.start);
            let swatch = Rectangle::new().set("x", left).set("y", page.depth + 6.0);
            swatch
                .set("width", LEFT + BAR - left)
                .set("height", 11)
                .set("fill", format!("#{red:02x}{green:02x}{blue:02x}"))
        });
        page.add(swatches.fold(Group::new().set("class", "legend"), Group::add));
        page.paragraph(&count, SIZE, Some(LEFT + BAR + 10.0));
    }
    let (least, most) = (grouped(counts.start), grouped(counts.end));
    let least = if counts.start > 1 { format!("≤ {least}") } else { least };
    note(page, &format!("From {least} to ≥ {most} points in a cell. White has none."));
}

pub fn note(page: &mut Page, words: &str) {
    page.paragraph(words, SIZE, Some(LEFT));
}
