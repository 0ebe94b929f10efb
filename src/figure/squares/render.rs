//! A scene on a page: title, measures, the square, measures, legend and notes, top to bottom.

use svg::node::element::{Definitions, Pattern, Polygon, Rectangle};

use super::scene::{Edge, Measure, Paint, Scene};
use crate::figure::page::*;

pub const LEFT: f64 = (PAGE_WIDTH - SIDE) / 2.0;
const MEASURE_ROW: f64 = 34.0;

fn fill(paint: Paint) -> &'static str {
    match paint {
        Paint::XSquare => PALE_BLUE,
        Paint::YSquare => PALE_ORANGE,
        Paint::XGnomon => BLUE,
        Paint::YGnomon => ORANGE,
        Paint::BothGnomons => "url(#plimpton-stripes)",
        Paint::Overlap => GREEN,
        Paint::Plain => "#f2f2f2",
    }
}

pub fn render(scene: &Scene) -> Page {
    let mut page = Page::new(&scene.title, 21.0, &scene.subtitle);
    page.add(Definitions::new().add(stripes()));
    let on_edge = |edge| scene.measures.iter().filter(move |measure| measure.edge == edge);
    on_edge(Edge::Top).rev().for_each(|each| measure(&mut page, each));
    square(&mut page, scene);
    on_edge(Edge::Bottom).for_each(|each| measure(&mut page, each));
    page.depth += 8.0;
    for (paint, text) in &scene.legend {
        legend(&mut page, fill(*paint), text);
    }
    page.depth += 6.0;
    scene.notes.iter().for_each(|note| page.paragraph(note, 13.0, Some(LEFT)));
    page
}

fn stripes() -> Pattern {
    let stripe =
        |width, colour| Rectangle::new().set("width", width).set("height", 8).set("fill", colour);
    Pattern::new()
        .set("id", "plimpton-stripes")
        .set("width", 8)
        .set("height", 8)
        .set("patternUnits", "userSpaceOnUse")
        .set("patternTransform", "rotate(45)")
        .add(stripe(8, ORANGE))
        .add(stripe(4, BLUE))
}

/// A dimension line with its label on the far side from the square, kept inside the page.
fn measure(page: &mut Page, Measure { edge, from, to, label }: &Measure) {
    let (line, baseline) = if *edge == Edge::Top { (26.0, 17.0) } else { (8.0, 26.0) };
    let [from, to] = [from, to].map(|fraction| pixel(LEFT + fraction * SIDE));
    let (y, tick) = (pixel(page.depth + line), pixel(page.depth + line - 4.0));
    let data = format!("M{from} {y}H{to}M{from} {tick}v8M{to} {tick}v8");
    page.add(strokes("measure", data, 1.0));
    let (middle, reach) = ((from + to) / 2.0, text_width(label, TYPE_SIZE) / 2.0);
    let (x, anchor) = match () {
        () if middle - reach < MARGIN => (from, "start"),
        () if middle + reach > PAGE_WIDTH - MARGIN => (to, "end"),
        () => (middle, "middle"),
    };
    page.add(text(label, TYPE_SIZE, (x, page.depth + baseline), anchor));
    page.depth += MEASURE_ROW;
}

fn square(page: &mut Page, scene: &Scene) {
    let top = page.depth + 2.0;
    for shape in &scene.shapes {
        let corner =
            |(x, y): &(f64, f64)| format!("{},{}", pixel(LEFT + x * SIDE), pixel(top + y * SIDE));
        let points: Vec<_> = shape.corners.iter().map(corner).collect();
        let polygon = Polygon::new().set("class", shape.class).set("points", points.join(" "));
        page.add(
            polygon.set("fill", fill(shape.paint)).set("stroke", INK).set("stroke-width", 0.8),
        );
    }
    for (class, lines, width) in [("cells", &scene.grid, 0.8), ("seams", &scene.seams, 2.4)] {
        let cross = |at: &f64| {
            let (x, y) = (pixel(LEFT + at * SIDE), pixel(top + SIDE - at * SIDE));
            format!("M{x} {top}v{SIDE}M{LEFT} {y}h{SIDE}")
        };
        if !lines.is_empty() {
            page.add(strokes(class, lines.iter().map(cross).collect(), width));
        }
    }
    page.depth = top + SIDE + 2.0;
}

/// One row of a legend.
pub fn legend(page: &mut Page, fill: &str, words: &str) {
    let square = Rectangle::new()
        .set("x", LEFT)
        .set("y", pixel(page.depth + 5.0))
        .set("width", 17)
        .set("height", 17);
    page.add(square.set("fill", fill).set("stroke", INK).set("stroke-width", 0.8));
    page.paragraph(words, TYPE_SIZE, Some(LEFT + 26.0));
}
