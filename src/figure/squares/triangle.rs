//! The triangle itself, to scale, with its sides, its angles and its incircle.
//!
//! The right angle is at the lower left and the long leg runs across the page. Each label of a side
//! or an angle has room of its own outside the triangle, so none collide however thin it is.

use num_bigint::BigUint;
use svg::node::element::{Circle, Path, Polygon};

use super::captions::{label, multiple_note, split_note, subtitle};
use super::render::{LEFT, legend};
use super::scene::fraction;
use crate::clock::Clock;
use crate::error::Result;
use crate::figure::page::*;
use crate::math::angle::rounded::{Rounded, larger_angle, smaller_angle};
use crate::math::triple::Triple;

const RIGHT: f64 = LEFT + SIDE;

/// The height of a row of labels, and the gap between a label and its line.
const ROW: f64 = 24.0;
const GAP: f64 = 9.0;

/// Where the short leg has fewer pixels than this, its end of the triangle is also shown enlarged.
const THIN_HEIGHT: f64 = 50.0;
const ENLARGED_HEIGHT: f64 = 160.0;

/// Significant digits of an angle at its corner, and in the legend.
const CORNER_DIGITS: u32 = 4;
const LEGEND_DIGITS: u32 = 10;

const TRIANGLE: &str = "#f2f2f2";
const INCIRCLE: &str = PALE_BLUE;
const SMALLER_ANGLE: &str = ORANGE;
const LARGER_ANGLE: &str = GREEN;

struct Side {
    name: &'static str,
    length: BigUint,
}

impl Side {
    fn label(&self) -> String {
        format!("{}\u{A0}=\u{A0}{}", self.name, label(&self.length))
    }

    /// Words on the angle opposite this side, after its name if it has one. θ is opposite y.
    fn angle_label(&self, link: &str, words: &str) -> String {
        if self.name == "y" { format!("θ{link}{words}") } else { words.to_owned() }
    }
}

struct Triangle {
    short: Side,
    long: Side,
    hypotenuse: Side,
    radius: Side,
    /// short / long, and radius / short. The second stays near 1/2 where the first underflows.
    slope: f64,
    radius_share: f64,
}

/// Where the triangle lies on the page, in pixels. What would pass [`RIGHT`] is cut off.
#[derive(Clone, Copy)]
struct View {
    top: f64,
    height: f64,
}

impl View {
    fn bottom(self) -> f64 {
        self.top + self.height
    }
}

pub fn draw(triple: &Triple, address: Option<String>, clock: &Clock) -> Result<Page> {
    let triangle = Triangle::new(triple);
    let (short, long) = (&triangle.short, &triangle.long);
    let mut page = Page::new("The triangle and its incircle", 21.0, &subtitle(triple));

    let whole = View { top: page.depth + ROW + GAP, height: triangle.slope * SIDE };
    triangle.shapes(&mut page, whole, "triangle");
    page.add(wedge((RIGHT, whole.bottom()), 70.0, 180.0, triangle.degrees(), SMALLER_ANGLE));
    let [smaller, larger] = triangle.angles(CORNER_DIGITS, clock)?;
    let larger = match larger.is_right_angle() {
        true => long.angle_label(" is ", "almost 90°"),
        false => long.angle_label(" = ", &format!("{larger}°")),
    };
    triangle.outer_labels(
        &mut page,
        whole,
        &short.angle_label(" = ", &format!("{smaller}°")),
        &larger,
    );
    triangle.inner_labels(&mut page, whole);

    if whole.height < THIN_HEIGHT {
        page.depth += GAP;
        page.paragraph("Its left end, enlarged:", TYPE_SIZE, Some(LEFT));
        let end = View { top: page.depth + GAP, height: ENLARGED_HEIGHT };
        triangle.shapes(&mut page, end, "enlarged");
        page.depth = end.bottom();
        triangle.inner_labels(&mut page, end);
    }

    page.depth += 14.0;
    let [smaller, larger] = triangle.angles(LEGEND_DIGITS, clock)?;
    let larger = if larger.is_right_angle() {
        format!("90° − {smaller}°")
    } else {
        format!("{larger}°")
    };
    let formula = if triple.is_primitive() { "N" } else { "k·N" };
    let radius = label(&triangle.radius.length);
    legend(
        &mut page,
        SMALLER_ANGLE,
        &short.angle_label(", ", &format!("the angle opposite {}: {smaller}°", short.name)),
    );
    legend(
        &mut page,
        LARGER_ANGLE,
        &long.angle_label(", ", &format!("the angle opposite {}: {larger}", long.name)),
    );
    legend(&mut page, INCIRCLE, &format!("the incircle: radius r = {formula} = {radius}"));
    page.depth += 6.0;
    for note in multiple_note(triple).into_iter().chain([split_note(triple, address)]) {
        page.paragraph(&note, 13.0, Some(LEFT));
    }
    Ok(page)
}

impl Triangle {
    fn new(triple: &Triple) -> Self {
        let x = Side { name: "x", length: triple.x() };
        let y = Side { name: "y", length: triple.y() };
        let (short, long) = if x.length < y.length { (x, y) } else { (y, x) };
        let radius = Side { name: "r", length: triple.inradius() };
        Self {
            slope: fraction(&short.length, &long.length),
            radius_share: fraction(&radius.length, &short.length),
            hypotenuse: Side { name: "z", length: triple.z() },
            short,
            long,
            radius,
        }
    }

    /// The smaller angle, well enough to draw it.
    fn degrees(&self) -> f64 {
        self.slope.atan().to_degrees()
    }

    /// The smaller and the larger angle.
    fn angles(&self, digits: u32, clock: &Clock) -> Result<[Rounded; 2]> {
        let (short, long) = (&self.short.length, &self.long.length);
        let smaller = smaller_angle(short, long, digits, clock)?;
        let larger = larger_angle(short, long, digits, clock)?;
        Ok([smaller, larger])
    }

    /// The triangle, its incircle with a radius, and the marks of the two angles at the short leg.
    fn shapes(&self, page: &mut Page, view: View, class: &str) {
        let [top, bottom] = [view.top, view.bottom()].map(pixel);
        let right_top = pixel(view.top + self.slope * SIDE);
        let corners = format!("{RIGHT},{right_top} {LEFT},{top} {LEFT},{bottom} {RIGHT},{bottom}");
        page.add(
            Polygon::new()
                .set("class", class)
                .set("points", corners.as_str())
                .set("fill", TRIANGLE),
        );

        let radius = self.radius_share * view.height;
        let (x, y) = (pixel(LEFT + radius), pixel(view.bottom() - radius));
        let circle =
            Circle::new().set("class", format!("{class}-incircle")).set("cx", x).set("cy", y);
        let circle = circle.set("r", pixel(radius)).set("fill", INCIRCLE);
        page.add(circle.set("stroke", BLUE).set("stroke-width", 1));
        page.add(strokes("radius", format!("M{x} {y}V{bottom}"), 1.0));
        let dot = pixel((radius / 8.0).min(2.5));
        page.add(Circle::new().set("cx", x).set("cy", y).set("r", dot).set("fill", INK));

        // Both marks stop short of the circle.
        let room = (view.height - radius).hypot(radius) - radius;
        let reach = (0.85 * room).min(40.0);
        page.add(wedge(
            (LEFT, view.top),
            reach,
            self.degrees(),
            90.0 - self.degrees(),
            LARGER_ANGLE,
        ));
        let mark = pixel((radius / 4.0).min(16.0));
        let square = format!("M{LEFT} {}h{mark}v{mark}", pixel(bottom - mark));
        page.add(strokes("right-angle", square, 1.0));

        // The outline is left open, so an enlarged end has no line where it is cut off.
        page.add(strokes("sides", format!("M{corners}"), 1.4).set("stroke-linejoin", "round"));
    }

    /// The labels of the hypotenuse, the long leg and the acute angles.
    fn outer_labels(&self, page: &mut Page, view: View, smaller: &str, larger: &str) {
        let middle = PAGE_WIDTH / 2.0;
        page.add(text(larger, TYPE_SIZE, (LEFT - ROW, view.top - GAP), "start"));
        let y = view.top + view.height / 2.0;
        let turn = format!("rotate({} {middle} {})", pixel(self.degrees()), pixel(y));
        let hypotenuse = text(&self.hypotenuse.label(), TYPE_SIZE, (middle, y - GAP), "middle");
        page.add(hypotenuse.set("transform", turn));
        let baseline = view.bottom() + ROW - 4.0;
        page.add(text(&self.long.label(), TYPE_SIZE, (middle, baseline), "middle"));
        page.add(text(smaller, TYPE_SIZE, (RIGHT + ROW, baseline), "end"));
        page.depth = view.bottom() + ROW;
    }

    /// The labels of the short leg and of the radius, whose room depends on the view.
    fn inner_labels(&self, page: &mut Page, view: View) {
        let (words, middle) = (self.short.label(), view.top + view.height / 2.0);
        if text_width(&words, TYPE_SIZE) <= view.height {
            let turn = format!("rotate(-90 {LEFT} {})", pixel(middle));
            page.add(
                text(&words, TYPE_SIZE, (LEFT, middle - GAP), "middle").set("transform", turn),
            );
        } else {
            // It takes a row below, and a line leads to it from the leg.
            page.depth += ROW;
            let (from, to) = (pixel(middle), pixel(page.depth - GAP));
            page.add(strokes("leader", format!("M{} {from}h-14V{to}h14", LEFT - 4.0), 0.8));
            page.add(text(&words, TYPE_SIZE, (LEFT, page.depth - 4.0), "start"));
        }

        let radius = self.radius_share * view.height;
        let (x, y) = (LEFT + radius, view.bottom() - radius);
        let words = self.radius.label();
        if text_width(&words, TYPE_SIZE) <= 1.6 * radius {
            page.add(text(&words, TYPE_SIZE, (x, y - GAP), "middle"));
        } else if radius >= TYPE_SIZE {
            page.add(text(self.radius.name, TYPE_SIZE, (x + 4.0, y + radius / 2.0 + 3.0), "start"));
        }
    }
}

/// The mark of an angle, which starts so many degrees clockwise from the right.
fn wedge((x, y): (f64, f64), reach: f64, start: f64, degrees: f64, colour: &str) -> Path {
    let point = |degrees: f64| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        format!("{} {}", pixel(x + reach * cosine), pixel(y + reach * sine))
    };
    let (from, to, reach) = (point(start), point(start + degrees), pixel(reach));
    let data = format!("M{} {}L{from}A{reach} {reach} 0 0 1 {to}z", pixel(x), pixel(y));
    Path::new().set("class", "angle").set("d", data).set("fill", colour)
}
