//! Many points as an image: each cell is shaded by the points in it, and none with a point is white.

use std::f64::consts::FRAC_PI_2;
use std::io;
use std::ops::Range;

use base64::Engine;
use svg::node::element::Image;

use super::cloud::{Point, View};
use super::frame::{Frame, RADIUS, on_page};
use super::scale::Grid;
use crate::figure::page::{SIDE, pixel};

/// Shades from the emptiest cell to the fullest, and hues from primitives to multiples.
const SHADES: u8 = 24;
const HUES: u8 = 5;

/// The palest, the plain and the darkest blue, and likewise orange.
const RAMPS: [[[f64; 3]; 3]; 2] = [
    [[166.0, 213.0, 242.0], [0.0, 114.0, 178.0], [0.0, 35.0, 70.0]],
    [[247.0, 213.0, 140.0], [230.0, 159.0, 0.0], [120.0, 60.0, 0.0]],
];

/// The band that shows the circle's density, in radii.
const BAND: Range<f64> = 1.04..1.13;

/// On the circle, this many points of least z are dots as well.
const PROMINENT: usize = 400;

/// The colour of a shade, at a hue from 0 for primitives to 1 for multiples.
pub fn colour(shade: u8, hue: f64) -> [u8; 3] {
    let along = 2.0 * f64::from(shade) / f64::from(SHADES - 1);
    let (stop, share) = if along < 1.0 { (0, along) } else { (1, along - 1.0) };
    let mix = |a: f64, b: f64, share: f64| a + (b - a) * share;
    [0, 1, 2].map(|channel| {
        let [blue, orange] =
            RAMPS.map(|ramp| mix(ramp[stop][channel], ramp[stop + 1][channel], share));
        mix(blue, orange, hue).round() as u8
    })
}

/// The counts at which shading starts and ends, and the shades between them.
pub struct Shading {
    pub counts: Range<u32>,
    pub shades: Range<u8>,
}

pub struct Density {
    view: View,
    frame: Frame,
    /// Across and up.
    grids: [Grid; 2],
    /// The primitives and the multiples in each cell, or in each step of the circle's angle.
    cells: Vec<[u32; 2]>,
    /// On the circle: the points of least z so far, and one that any more must be smaller than.
    prominent: Vec<Point>,
    too_large: Option<Point>,
}

impl Density {
    /// An empty image for so many points. The fewer they are, the larger its cells.
    pub fn new(view: View, frame: Frame, count: u64) -> Self {
        let grids = frame.grids(match count {
            _ if view == View::Circle => 2.0 * SIDE,
            ..20_000 => SIDE / 2.0,
            20_000..100_000 => SIDE,
            _ => 2.0 * SIDE,
        });
        let rows = if view == View::Circle { 1 } else { grids[1].cells };
        let cells = vec![[0; 2]; grids[0].cells * rows];
        Self { view, frame, grids, cells, prominent: Vec::new(), too_large: None }
    }

    #[inline]
    pub fn add(&mut self, point: Point) {
        let ([across, up], [columns, rows]) = (self.frame.place(&point), self.grids);
        let index = match self.view {
            View::Circle => {
                self.offer(point);
                self.cell_at_angle(across, up)
            }
            _ => rows.cell(up) * columns.cells + columns.cell(across),
        };
        self.cells[index][usize::from(point.is_multiple)] += 1;
    }

    #[inline]
    fn cell_at_angle(&self, across: f64, up: f64) -> usize {
        self.grids[0].cell(up.atan2(across) / FRAC_PI_2)
    }

    fn offer(&mut self, point: Point) {
        if self.too_large.is_none_or(|limit| point.size < limit.size) {
            self.prominent.push(point);
            if self.prominent.len() > 4 * PROMINENT {
                self.too_large = self.prominent().get(PROMINENT - 1).copied();
            }
        }
    }

    /// The points of least z. A primitive's multiples are one of them.
    pub fn prominent(&mut self) -> &[Point] {
        let key = |point: &Point| (point.size, point.at, point.is_multiple);
        self.prominent
            .sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        self.prominent.dedup_by_key(|point| key(point));
        self.prominent.truncate(PROMINENT);
        &self.prominent
    }

    /// The primitives and multiples under the pixel in this column and row, counted from below.
    fn under(&self, column: usize, row: usize) -> [u32; 2] {
        let at = |column: usize, row: usize| self.cells[row * self.grids[0].cells + column];
        match self.view {
            View::Splits => at(column, row),
            View::Legs => [0, 1].map(|kind| at(column, row)[kind] + at(row, column)[kind]),
            View::Circle => {
                let [across, up] =
                    [column, row].map(|index| (index as f64 + 0.5) / self.grids[0].per_frame);
                match BAND.contains(&(across.hypot(up) / RADIUS)) {
                    true => self.cells[self.cell_at_angle(across, up)],
                    false => [0; 2],
                }
            }
        }
    }

    /// The image, for a frame with this top, and its shading.
    pub fn image(&self, top: f64) -> io::Result<(Image, Shading)> {
        let [columns, rows] = self.grids;
        let row_of_pixels = |row| (0..columns.cells).map(move |column| self.under(column, row));
        let pixels: Vec<_> = (0..rows.cells).rev().flat_map(row_of_pixels).collect();
        let mut totals: Vec<_> =
            pixels.iter().map(|[a, b]| a + b).filter(|&total| total > 0).collect();
        totals.sort_unstable();
        // A few crowded or bare cells should not flatten the rest.
        let quantile =
            |hundredths: usize| totals.get(totals.len() * hundredths / 100).map_or(1, |&n| n);
        let counts = quantile(1)..quantile(99).max(quantile(1) + 1);

        // Where most cells hold one point, the palest shade would be too faint.
        let shades = if counts.end <= 4 { SHADES / 2 } else { 0 }..SHADES;
        let first = f64::from(shades.start);
        let index = |&[primitives, multiples]: &[u32; 2]| {
            let total = primitives + multiples;
            let log_ratio = |count: u32| (f64::from(count) / f64::from(counts.start)).ln();
            let share = log_ratio(total.max(counts.start)) / log_ratio(counts.end);
            let shade = first + share.min(1.0) * (f64::from(SHADES - 1) - first);
            let hue = f64::from(multiples) / f64::from(total) * f64::from(HUES - 1);
            if total == 0 { 0 } else { 1 + hue.round() as u8 * SHADES + shade.round() as u8 }
        };
        let mut indexes = Vec::from_iter(pixels.iter().map(index));
        let is_coarse = columns.per_frame.max(rows.per_frame) <= SIDE;
        if !is_coarse {
            enlarge_lone_cells(&mut indexes, columns.cells);
        }
        let png = encoded(columns.cells as u32, &indexes)?;
        let data =
            format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(png));
        let (left, upper) = on_page(top, [columns.start, rows.start + rows.length()]);
        let image = Image::new()
            .set("class", "density")
            .set("x", left)
            .set("y", upper)
            .set("width", pixel(columns.length() * SIDE))
            .set("height", pixel(rows.length() * SIDE))
            .set("preserveAspectRatio", "none");
        // Finer cells are smoothed, so that none is lost where the image is shown smaller.
        let image = if is_coarse { image.set("style", "image-rendering:pixelated") } else { image };
        Ok((image.set("href", data), Shading { counts, shades }))
    }
}

/// A fine cell with no other near it would be overlooked, so it spreads to those around it.
fn enlarge_lone_cells(indexes: &mut [u8], width: usize) {
    let height = indexes.len() / width;
    let around = |cell: usize, reach: usize| {
        let span = |at: usize, end: usize| at.saturating_sub(reach)..end.min(at + reach + 1);
        let columns = span(cell % width, width);
        span(cell / width, height)
            .flat_map(move |row| columns.clone().map(move |column| row * width + column))
    };
    let is_lone = |&cell: &usize| {
        indexes[cell] != 0 && around(cell, 4).all(|other| other == cell || indexes[other] == 0)
    };
    for cell in Vec::from_iter((0..indexes.len()).filter(is_lone)) {
        let index = indexes[cell];
        around(cell, 2).for_each(|other| indexes[other] = index);
    }
}

/// A PNG of palette indexes, of which zero is clear.
fn encoded(width: u32, indexes: &[u8]) -> io::Result<Vec<u8>> {
    let hues = (0..HUES).map(|hue| f64::from(hue) / f64::from(HUES - 1));
    let colours = hues.flat_map(|hue| (0..SHADES).flat_map(move |shade| colour(shade, hue)));
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, indexes.len() as u32 / width);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(Vec::from_iter([255; 3].into_iter().chain(colours)));
    encoder.set_trns(vec![0]);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(indexes)?;
    writer.finish()?;
    Ok(bytes)
}
