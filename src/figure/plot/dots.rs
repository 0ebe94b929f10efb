//! Points drawn one by one.

use num_bigint::BigUint;
use svg::node::element::{Circle, Group};

use super::cloud::{MOST_LABELS, Point, View};
use super::frame::{Frame, on_page};
use super::labels::{self, Label};
use super::magnitude::Magnitude;
use crate::figure::page::{BLUE, ORANGE, PALE_BLUE, PALE_ORANGE, Page};
use crate::query::found::Found;

/// How a dot looks. Later kinds are drawn over earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    MultipleImage,
    PrimitiveImage,
    Multiple,
    Primitive,
}

impl Kind {
    const ALL: [Self; 4] =
        [Self::MultipleImage, Self::PrimitiveImage, Self::Multiple, Self::Primitive];

    /// A group for dots of this kind. A multiple is a ring, so colour is not its only mark.
    pub fn group(self, radius: f64) -> Group {
        let (class, fill, stroke) = match self {
            Self::MultipleImage => ("multiple-images", "none", PALE_ORANGE),
            Self::PrimitiveImage => ("primitive-images", PALE_BLUE, "none"),
            Self::Multiple => ("multiples", "none", ORANGE),
            Self::Primitive => ("primitives", BLUE, "none"),
        };
        let group = Group::new().set("class", class).set("fill", fill).set("stroke", stroke);
        group.set("stroke-width", (radius / 2.5).clamp(0.5, 1.6))
    }
}

pub fn circle((x, y): (f64, f64), radius: f64) -> Circle {
    Circle::new().set("cx", x).set("cy", y).set("r", (radius * 100.0).round() / 100.0)
}

pub struct Dots<'a> {
    view: View,
    frame: &'a Frame,
    top: f64,
    /// The usual radius, and the least size of any point.
    radius: f64,
    least: Magnitude,
    /// Whether mirror images are paler. Among many dots that would hide the arcs.
    pub has_pale_images: bool,
}

impl<'a> Dots<'a> {
    /// Dots for these points, in a frame whose top is at the page's depth.
    pub fn new(view: View, frame: &'a Frame, page: &Page, points: &[Point]) -> Self {
        let least = points.iter().map(|point| point.size).reduce(|a, b| if b < a { b } else { a });
        let radius = (11.0 / (points.len() as f64).powf(0.27)).min(4.5);
        let has_pale_images = points.len() as u64 <= MOST_LABELS;
        Self {
            view,
            frame,
            top: page.depth,
            radius,
            least: least.unwrap_or_default(),
            has_pale_images,
        }
    }

    fn dot(&self, point: &Point) -> ((f64, f64), f64) {
        let radius = match self.view {
            View::Circle => (11.0 * self.least.over(point.size).powf(0.42)).max(0.9),
            _ => self.radius,
        };
        // Only among the legs does a multiple lie apart. Elsewhere it rings its primitive's place.
        let radius = match (point.is_multiple, self.view) {
            (false, _) => radius,
            (true, View::Legs) => 0.75 * radius,
            (true, _) => 1.2 * radius + 1.0,
        };
        (on_page(self.top, self.frame.place(point)), radius)
    }

    /// Draws the dots, and returns their boxes.
    pub fn draw(&self, page: &mut Page, points: &[Point]) -> Vec<[f64; 4]> {
        let mut dots = Vec::new();
        for point in points {
            let kind = if point.is_multiple { Kind::Multiple } else { Kind::Primitive };
            dots.push((kind, self.dot(point)));
            if self.view == View::Legs {
                let pale =
                    if point.is_multiple { Kind::MultipleImage } else { Kind::PrimitiveImage };
                let image = Point { at: [point.at[1], point.at[0]], ..*point };
                dots.push((if self.has_pale_images { pale } else { kind }, self.dot(&image)));
            }
        }
        for kind in Kind::ALL {
            let own = dots.iter().filter(|dot| dot.0 == kind);
            let circles = own.map(|&(_, (centre, radius))| circle(centre, radius));
            page.add(circles.fold(kind.group(self.radius), Group::add));
        }
        dots.iter().map(|&(_, ((x, y), r))| [x - r, y - r, x + r, y + r]).collect()
    }

    /// One label for each place that has a dot.
    pub fn labels(&self, rows: &[Found<BigUint>]) -> Vec<Label> {
        let mut groups: Vec<Vec<&Found<BigUint>>> = Vec::new();
        for row in rows {
            let is_together = |first: &Found<BigUint>| {
                self.view != View::Legs && (&first.t, &first.l) == (&row.t, &row.l)
            };
            match groups.iter_mut().find(|group| is_together(group[0])) {
                Some(group) => group.push(row),
                None => groups.push(vec![row]),
            }
        }
        let label = |group: &Vec<&Found<BigUint>>| {
            let dots = group.iter().map(|row| self.dot(&self.view.point(row)));
            let (centre, radius) = dots.max_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(Label { text: labels::address(group), centre, radius })
        };
        groups.iter().filter_map(label).collect()
    }
}
