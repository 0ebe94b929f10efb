//! A scene as an SVG page: title, measures, the square, measures, legend and notes, top to bottom.

use svg::node::element::{Definitions, Path, Pattern, Polygon, Rectangle, Text, Title};
use svg::{Document, Node};

use super::scene::{Edge, Measure, Paint, Scene};

const PAGE_WIDTH: f64 = 640.0;
const SIDE: f64 = 520.0;
const LEFT: f64 = (PAGE_WIDTH - SIDE) / 2.0;
const MARGIN: f64 = 24.0;
const MEASURE_ROW: f64 = 34.0;
const TYPE_SIZE: f64 = 15.0;

/// No common sans-serif face averages wider than this over digits and words, in ems.
const CHARACTER_WIDTH: f64 = 0.64;

const INK: &str = "#1a1a1a";
const PAPER: &str = "#ffffff";
const BLUE: &str = "#0072b2";
const ORANGE: &str = "#e69f00";

fn fill(paint: Paint) -> &'static str {
    match paint {
        Paint::XSquare => "#a6d5f2",
        Paint::YSquare => "#f7dfa8",
        Paint::XGnomon => BLUE,
        Paint::YGnomon => ORANGE,
        Paint::BothGnomons => "url(#plimpton-stripes)",
        Paint::Overlap => "#009e73",
        Paint::Plain => "#f2f2f2",
    }
}

/// A coordinate to a millionth of a pixel, which keeps even a hair-thin gnomon's area true.
fn pixel(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * CHARACTER_WIDTH
}

/// The page so far, and how far down it has got.
struct Page {
    nodes: Vec<Box<dyn Node>>,
    depth: f64,
}

pub fn render(scene: &Scene) -> String {
    let mut page = Page { nodes: Vec::new(), depth: MARGIN - 8.0 };
    page.paragraph(&scene.title, 21.0, None);
    page.paragraph(&scene.subtitle, TYPE_SIZE, None);
    page.depth += 6.0;
    let on_edge = |edge| scene.measures.iter().filter(move |measure| measure.edge == edge);
    on_edge(Edge::Top).rev().for_each(|measure| page.measure(measure));
    page.square(scene);
    on_edge(Edge::Bottom).for_each(|measure| page.measure(measure));
    page.depth += 8.0;
    for (paint, text) in &scene.legend {
        page.swatch(*paint);
        page.paragraph(text, TYPE_SIZE, Some(LEFT + 26.0));
    }
    page.depth += 6.0;
    scene.notes.iter().for_each(|note| page.paragraph(note, 13.0, Some(LEFT)));

    let height = (page.depth + MARGIN).ceil();
    let stripe =
        |width, colour| Rectangle::new().set("width", width).set("height", 8).set("fill", colour);
    let stripes = Pattern::new()
        .set("id", "plimpton-stripes")
        .set("width", 8)
        .set("height", 8)
        .set("patternUnits", "userSpaceOnUse")
        .set("patternTransform", "rotate(45)")
        .add(stripe(8, ORANGE))
        .add(stripe(4, BLUE));
    // Its own white card lets the figure read on a dark page too.
    let card = Rectangle::new()
        .set("width", PAGE_WIDTH)
        .set("height", height)
        .set("rx", 10)
        .set("fill", PAPER);
    let document = Document::new()
        .set("viewBox", (0.0, 0.0, PAGE_WIDTH, height))
        .set("width", PAGE_WIDTH)
        .set("height", height)
        .set("role", "img")
        .set("font-family", "Helvetica, Arial, sans-serif")
        .add(Title::new(format!("{}: {}", scene.title, scene.subtitle)))
        .add(Definitions::new().add(stripes))
        .add(card);
    format!("{}\n", page.nodes.into_iter().fold(document, Document::add))
}

impl Page {
    fn add(&mut self, node: impl Node) {
        self.nodes.push(Box::new(node));
    }

    fn text(&mut self, text: &str, size: f64, (x, y): (f64, f64), anchor: &str) {
        let text = Text::new(text).set("x", pixel(x)).set("y", pixel(y)).set("font-size", size);
        self.add(text.set("text-anchor", anchor).set("fill", INK));
    }

    /// Lines of text from `left`, or centred, broken at spaces to fit the page.
    fn paragraph(&mut self, text: &str, size: f64, left: Option<f64>) {
        let room = PAGE_WIDTH - MARGIN / 2.0 - left.unwrap_or(MARGIN / 2.0);
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if text_width(&format!("{line} {word}"), size) <= room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for line in lines {
            self.depth += size * 1.5;
            let (x, anchor) = left.map_or((PAGE_WIDTH / 2.0, "middle"), |left| (left, "start"));
            self.text(&line, size, (x, self.depth - size * 0.25), anchor);
        }
    }

    fn strokes(&mut self, class: &str, data: String, width: f64) {
        let path = Path::new().set("class", class).set("d", data).set("fill", "none");
        self.add(path.set("stroke", INK).set("stroke-width", width));
    }

    /// A dimension line with its label on the far side from the square, kept inside the page.
    fn measure(&mut self, Measure { edge, from, to, label }: &Measure) {
        let (line, baseline) = if *edge == Edge::Top { (26.0, 17.0) } else { (8.0, 26.0) };
        let [from, to] = [from, to].map(|fraction| pixel(LEFT + fraction * SIDE));
        let (y, tick) = (pixel(self.depth + line), pixel(self.depth + line - 4.0));
        let data = format!("M{from} {y}H{to}M{from} {tick}v8M{to} {tick}v8");
        self.strokes("measure", data, 1.0);
        let (middle, reach) = ((from + to) / 2.0, text_width(label, TYPE_SIZE) / 2.0);
        let (x, anchor) = match () {
            () if middle - reach < MARGIN => (from, "start"),
            () if middle + reach > PAGE_WIDTH - MARGIN => (to, "end"),
            () => (middle, "middle"),
        };
        self.text(label, TYPE_SIZE, (x, self.depth + baseline), anchor);
        self.depth += MEASURE_ROW;
    }

    fn square(&mut self, scene: &Scene) {
        let top = self.depth + 2.0;
        for shape in &scene.shapes {
            let corner = |(x, y): &(f64, f64)| {
                format!("{},{}", pixel(LEFT + x * SIDE), pixel(top + y * SIDE))
            };
            let points: Vec<_> = shape.corners.iter().map(corner).collect();
            let polygon = Polygon::new().set("class", shape.class).set("points", points.join(" "));
            self.add(
                polygon.set("fill", fill(shape.paint)).set("stroke", INK).set("stroke-width", 0.8),
            );
        }
        for (class, lines, width) in [("cells", &scene.grid, 0.8), ("seams", &scene.seams, 2.4)] {
            let cross = |at: &f64| {
                let (x, y) = (pixel(LEFT + at * SIDE), pixel(top + SIDE - at * SIDE));
                format!("M{x} {top}v{SIDE}M{LEFT} {y}h{SIDE}")
            };
            if !lines.is_empty() {
                self.strokes(class, lines.iter().map(cross).collect(), width);
            }
        }
        self.depth = top + SIDE + 2.0;
    }

    fn swatch(&mut self, paint: Paint) {
        let square = Rectangle::new()
            .set("x", LEFT)
            .set("y", self.depth + 5.0)
            .set("width", 17)
            .set("height", 17);
        self.add(square.set("fill", fill(paint)).set("stroke", INK).set("stroke-width", 0.8));
    }
}
