//! Any set of triples as points.
//!
//! One pass over the answer makes a [`Cloud`], which settles the [`frame`]. A few points are then
//! [`dots`] with [`labels`]. Many are counted into a [`density`] image, in a second pass.
//! [`passes`] makes both.

pub mod cloud;
pub mod density;
mod dots;
mod frame;
mod labels;
mod legend;
mod magnitude;
pub mod passes;
mod scale;
pub mod title;

use std::io;

use num_bigint::BigUint;

use self::cloud::{Cloud, MOST_LABELS, View};
use self::density::Density;
use self::dots::Dots;
use self::frame::Frame;
use super::page::{Page, SIDE};
use crate::query::found::Found;

/// The room under the frame for its ticks and its axis's name.
const AXIS_ROOM: f64 = 52.0;

pub struct Plot {
    cloud: Cloud,
    frame: Frame,
    page: Page,
}

impl Plot {
    pub fn new(cloud: Cloud, title: &str) -> Self {
        let frame = Frame::new(&cloud);
        let subtitle = match cloud.view {
            View::Legs => "The legs (x, y), and their mirror images",
            View::Splits if frame.is_logarithmic() => "The splits N = t·l, on logarithmic scales",
            View::Splits => "The splits N = t·l, with curves of equal N",
            View::Circle => "On the unit circle, with small z the most prominent",
        };
        let mut page = Page::new(title, 18.0, subtitle);
        page.depth = page.depth.ceil() + 8.0;
        Self { cloud, frame, page }
    }

    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// An empty image, to add every point to.
    pub fn density(&self) -> Density {
        Density::new(self.cloud.view, self.frame, self.cloud.count)
    }

    /// The page with a dot for each row. If they are to be labelled, their n is known.
    pub fn with_dots(self, rows: &[Found<BigUint>], note: Option<&str>) -> Page {
        let Self { cloud, frame, mut page } = self;
        let points: Vec<_> = rows.iter().map(|row| cloud.view.point(row)).collect();
        let dots = Dots::new(cloud.view, &frame, &page, &points);
        frame.draw_axes(&mut page);
        frame.draw_guides(&mut page);
        let mut taken = dots.draw(&mut page, &points);
        // An address has to be beside its dot, while a curve's name can go anywhere along it.
        if cloud.count <= MOST_LABELS {
            labels::draw(&mut page, &dots.labels(rows), &mut taken);
        }
        frame.name_guides(&mut page, &mut taken);
        page.depth += SIDE + AXIS_ROOM;
        legend::dots(&mut page, &cloud, dots.has_pale_images);
        note.into_iter().for_each(|note| legend::note(&mut page, note));
        page
    }

    pub fn with_density(self, mut density: Density, note: Option<&str>) -> io::Result<Page> {
        let Self { cloud, frame, mut page } = self;
        let (image, shading) = density.image(page.depth)?;
        page.add(image);
        frame.draw_axes(&mut page);
        frame.draw_guides(&mut page);
        frame.name_guides(&mut page, &mut Vec::new());
        let prominent = density.prominent();
        Dots::new(cloud.view, &frame, &page, prominent).draw(&mut page, prominent);
        page.depth += SIDE + AXIS_ROOM;
        legend::shades(&mut page, &cloud, &shading);
        if cloud.view == View::Circle {
            legend::note(
                &mut page,
                "The shading counts every point. Those of least z are also dots.",
            );
        }
        note.into_iter().for_each(|note| legend::note(&mut page, note));
        Ok(page)
    }
}
