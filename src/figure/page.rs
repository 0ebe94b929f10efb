//! A page that is filled from top to bottom, and the colours that all figures share.

use svg::node::element::{Path, Rectangle, Text, Title};
use svg::{Document, Node};

pub const PAGE_WIDTH: f64 = 640.0;
pub const MARGIN: f64 = 24.0;
pub const TYPE_SIZE: f64 = 15.0;

/// The side of the square that a figure is drawn in.
pub const SIDE: f64 = 520.0;

/// No common sans-serif face averages wider than this over digits and words, in ems.
const CHARACTER_WIDTH: f64 = 0.64;

pub const INK: &str = "#1a1a1a";
pub const PAPER: &str = "#ffffff";
pub const BLUE: &str = "#0072b2";
pub const PALE_BLUE: &str = "#a6d5f2";
pub const ORANGE: &str = "#e69f00";
pub const PALE_ORANGE: &str = "#f7dfa8";
pub const GREEN: &str = "#009e73";

/// A coordinate to a millionth of a pixel, which keeps even a hair-thin gnomon's area true.
pub fn pixel(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

pub fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * CHARACTER_WIDTH
}

pub fn text(text: &str, size: f64, (x, y): (f64, f64), anchor: &str) -> Text {
    let text = Text::new(text).set("x", pixel(x)).set("y", pixel(y)).set("font-size", size);
    text.set("text-anchor", anchor).set("fill", INK)
}

pub fn strokes(class: &str, data: String, width: f64) -> Path {
    let path = Path::new().set("class", class).set("d", data).set("fill", "none");
    path.set("stroke", INK).set("stroke-width", width)
}

/// The page so far, and how far down it has got.
#[derive(Clone)]
pub struct Page {
    name: String,
    nodes: Vec<Box<dyn Node>>,
    pub depth: f64,
}

impl Page {
    pub fn new(title: &str, title_size: f64, subtitle: &str) -> Self {
        let name = format!("{title}: {subtitle}");
        let mut page = Self { name, nodes: Vec::new(), depth: MARGIN - 8.0 };
        page.paragraph(title, title_size, None);
        page.paragraph(subtitle, TYPE_SIZE, None);
        page.depth += 6.0;
        page
    }

    /// Its title and subtitle.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn add(&mut self, node: impl Node) {
        self.nodes.push(Box::new(node));
    }

    /// Lines of text from `left`, or centred, broken at spaces to fit the page.
    pub fn paragraph(&mut self, words: &str, size: f64, left: Option<f64>) {
        let room = PAGE_WIDTH - MARGIN / 2.0 - left.unwrap_or(MARGIN / 2.0);
        let mut lines: Vec<String> = Vec::new();
        for word in words.split(' ') {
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
            self.add(text(&line, size, (x, self.depth - size * 0.25), anchor));
        }
    }

    /// Its name, and its nodes as SVG. With the depth, they are all that a pickle needs.
    #[cfg(feature = "python")]
    pub fn to_text(&self) -> (String, Vec<String>) {
        (self.name.clone(), self.nodes.iter().map(ToString::to_string).collect())
    }

    #[cfg(feature = "python")]
    pub fn from_text(name: String, nodes: Vec<String>, depth: f64) -> Self {
        let mut page = Self { name, nodes: Vec::new(), depth };
        nodes.into_iter().for_each(|node| page.add(svg::node::Blob::new(node)));
        page
    }

    /// A self-contained SVG document, so many pixels wide.
    pub fn svg(self, width: f64) -> String {
        let height = (self.depth + MARGIN).ceil();
        // Its own white card lets the figure read on a dark page too.
        let card = Rectangle::new().set("width", PAGE_WIDTH).set("height", height);
        let document = Document::new()
            .set("viewBox", (0.0, 0.0, PAGE_WIDTH, height))
            .set("width", width)
            .set("height", (height * width / PAGE_WIDTH).round())
            .set("role", "img")
            .set("font-family", "Helvetica, Arial, sans-serif")
            .add(Title::new(self.name))
            .add(card.set("rx", 10).set("fill", PAPER));
        format!("{}\n", self.nodes.into_iter().fold(document, Document::add))
    }
}
