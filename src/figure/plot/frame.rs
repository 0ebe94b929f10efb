//! The square that points stand in, with its scales, ticks and guiding curves.

use svg::node::element::Rectangle;

use super::cloud::{Cloud, Point, View};
use super::magnitude::{Magnitude, power_of_ten};
use super::scale::{Grid, LOG_START, Scale, round_step};
use crate::figure::page::{
    GREEN, PAGE_WIDTH, PAPER, Page, SIDE, TYPE_SIZE, pixel, strokes, text, text_width,
};
use crate::wording::grouped;

/// The frame's distance from the page's left edge.
pub const LEFT: f64 = 82.0;

const SMALL_TYPE: f64 = 12.0;
const DARK_GREEN: &str = "#006b4e";

/// The radius of the unit circle, as a share of the frame.
pub const RADIUS: f64 = 0.85;

/// The most curves of equal N. With more, their names would not all find room.
const MOST_CURVES: f64 = 6.0;

/// The clear space around a curve's name, which keeps it from being read with an address.
const NAME_MARGIN: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct Frame {
    view: View,
    scales: [Scale; 2],
    largest: Magnitude,
}

impl Frame {
    pub fn new(&Cloud { view, reach: [across, up], largest, .. }: &Cloud) -> Self {
        let scales = match view {
            View::Legs => [Scale::linear(across.max(up)); 2],
            View::Circle => [Scale::Linear((1.0 / RADIUS).into()); 2],
            // Under a bound on N, the splits hug both axes unless these are logarithmic.
            View::Splits if across.log() + up.log() - largest.log() > 2.0 => {
                [Scale::Log(across.max(up).log()); 2]
            }
            View::Splits => [across, up].map(Scale::linear),
        };
        Self { view, scales, largest }
    }

    pub fn is_logarithmic(&self) -> bool {
        matches!(self.scales[0], Scale::Log(_))
    }

    /// How far across and up a point lies, from 0 to 1.
    #[inline]
    pub fn place(&self, point: &Point) -> [f64; 2] {
        [self.scales[0].place(point.at[0]), self.scales[1].place(point.at[1])]
    }

    /// The cells of a density image, with at most so many along a side.
    pub fn grids(&self, most: f64) -> [Grid; 2] {
        match (self.view, self.scales) {
            (View::Splits, [t, l]) => {
                [Grid::on_lattice(t, most, 1.0), Grid::on_lattice(l, most, 2.0)]
            }
            _ => [Grid::even(most); 2],
        }
    }

    /// Draws the axes around a frame whose top is at the page's depth.
    pub fn draw_axes(&self, page: &mut Page) {
        let (top, bottom) = (page.depth, page.depth + SIDE);
        let (names, least_step) = match self.view {
            View::Legs => (["x (mirrored: y)", "y (mirrored: x)"], 1.0),
            View::Splits => (["t, with the twos of N", "l, the odd factor"], 1.0),
            View::Circle => (["x/z", "y/z"], 0.2),
        };
        let mut lines = format!("M{LEFT} {top}V{bottom}h{SIDE}");
        for (axis, (scale, name)) in self.scales.iter().zip(names).enumerate() {
            let (ticks, unit) = scale.ticks(least_step);
            for (place, label) in ticks {
                let (x, y) = on_page(top, [place; 2]);
                let (tick, at, anchor) = match axis {
                    0 => (format!("M{x} {bottom}v5"), (x, bottom + 19.0), "middle"),
                    _ => (format!("M{LEFT} {y}h-5"), (LEFT - 8.0, y + 4.0), "end"),
                };
                lines += &tick;
                page.add(text(&label, SMALL_TYPE, at, anchor));
            }
            let name = match unit {
                0 => name.to_owned(),
                _ => format!("{name}, in units of {}", power_of_ten(unit)),
            };
            let (x, y) = [(LEFT + SIDE / 2.0, bottom + 40.0), (24.0, top + SIDE / 2.0)][axis];
            let turn = format!("rotate({} {x} {y})", [0, -90][axis]);
            page.add(text(&name, TYPE_SIZE, (x, y), "middle").set("transform", turn));
        }
        page.add(strokes("axes", lines, 1.0));
    }

    /// Draws the circle, or the curves of equal N.
    pub fn draw_guides(&self, page: &mut Page) {
        let (top, radius) = (page.depth, RADIUS * SIDE);
        if self.view == View::Circle {
            let arc = format!(
                "M{LEFT} {}a{radius} {radius} 0 0 1 {radius} {radius}",
                top + SIDE - radius
            );
            page.add(strokes("circle", arc, 0.5));
        }
        for (major, _) in self.majors() {
            let corners = self.curve(major).into_iter().map(|place| on_page(top, place));
            let data = corners.map(|(x, y)| format!("{x} {y}")).collect::<Vec<_>>().join("L");
            // A white edge keeps it clear over dark shading.
            page.add(strokes("edge", format!("M{data}"), 2.0).set("stroke", PAPER));
            page.add(strokes("major", format!("M{data}"), 0.8).set("stroke", GREEN));
        }
    }

    /// Names each curve near its middle, if it has a place that is not `taken`.
    pub fn name_guides(&self, page: &mut Page, taken: &mut Vec<[f64; 4]>) {
        let top = page.depth;
        for (major, name) in self.majors().into_iter().rev() {
            let (label, curve) = (format!("N = {name}"), self.curve(major));
            let reach = text_width(&label, SMALL_TYPE) / 2.0;
            let mut order = Vec::from_iter(0..curve.len());
            order.sort_by_key(|index| index.abs_diff(curve.len() / 2));
            let mut areas = order.into_iter().map(|index| {
                let (x, y) = on_page(top, curve[index]);
                [x - reach, y - 7.0, x + reach, y + 7.0]
            });
            let with_margin = |[left, upper, right, lower]: [f64; 4]| {
                [left - NAME_MARGIN, upper - NAME_MARGIN, right + NAME_MARGIN, lower + NAME_MARGIN]
            };
            let Some(area) = areas.find(|area| is_free(top, &with_margin(*area), taken)) else {
                continue;
            };
            let card = Rectangle::new().set("x", pixel(area[0])).set("y", pixel(area[1]));
            page.add(card.set("width", pixel(2.0 * reach)).set("height", 14).set("fill", PAPER));
            let label = text(&label, SMALL_TYPE, (area[0] + reach, area[3] - 3.0), "middle");
            page.add(label.set("fill", DARK_GREEN));
            taken.push(area);
        }
    }

    /// The N whose curves are drawn, with their labels.
    fn majors(&self) -> Vec<(Magnitude, String)> {
        let log = self.largest.log();
        if self.view != View::Splits {
            return Vec::new();
        }
        let round = |count: u32, tens: i32| {
            let label = match (count, tens) {
                (1, _) => power_of_ten(tens),
                (10, _) => power_of_ten(tens + 1),
                (_, ..=8) => grouped(u64::from(count) * 10u64.pow(tens as u32)),
                _ => format!("{count}·{}", power_of_ten(tens)),
            };
            (Magnitude { tens, value: count.into() }, label)
        };
        let (step, power) = match self.is_logarithmic() {
            true => round_step((log / MOST_CURVES).max(1.0).log10()),
            false => round_step((log - MOST_CURVES.log10()).max(0.0)),
        };
        let curves = (1..).map(|index| match self.is_logarithmic() {
            true => round(1, (index * step) as i32 * 10i32.pow(power as u32)),
            false => round(index * step, power),
        });
        curves.take_while(|(major, _)| major.log() <= log + 0.01).collect()
    }

    /// Places along t·l = N, from the frame's upper left to its lower right.
    fn curve(&self, major: Magnitude) -> Vec<[f64; 2]> {
        const STEPS: u32 = 60;
        let along = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
        match self.scales {
            [Scale::Linear(t), Scale::Linear(l)] => {
                let product = 10f64.powf(major.log() - t.log() - l.log());
                along.map(|share| [product.powf(1.0 - share), product.powf(share)]).collect()
            }
            [scale, _] => {
                let sum = scale.place(major) + LOG_START;
                let (first, last) = ((sum - 1.0).max(0.0), sum.min(1.0));
                along.map(|share| first + share * (last - first)).map(|t| [t, sum - t]).collect()
            }
        }
    }
}

/// The page's coordinates, to a hundredth of a pixel, of a place in the frame with this top.
pub fn on_page(top: f64, [across, up]: [f64; 2]) -> (f64, f64) {
    let round = |value: f64| (value * 100.0).round() / 100.0;
    (round(LEFT + across * SIDE), round(top + (1.0 - up) * SIDE))
}

/// Whether a box (left, top, right, bottom) is within the axes and the page, and clear of others.
pub fn is_free(top: f64, a: &[f64; 4], taken: &[[f64; 4]]) -> bool {
    let overlaps = |b: &[f64; 4]| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    a[0] > LEFT
        && a[2] < PAGE_WIDTH
        && a[1] > top
        && a[3] < top + SIDE
        && !taken.iter().any(overlaps)
}
