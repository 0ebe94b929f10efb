//! What each figure shows. The square on z runs from 0 to 1, rightwards and downwards.
//!
//! As in the paper, the inner square sits at the upper right, and its gnomon at the left and bottom.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::captions::{label, multiple_note, split_note, subtitle};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::form::Form;
use crate::math::triple::Triple;
use crate::remedy::Remedy;

/// Up to this z, unit cells are drawn. Each is then at least 7 pixels wide.
const MOST_CELLS: u32 = 72;

/// A band under this fraction of the side is about a pixel wide.
const THIN: f64 = 0.003;

/// How the square on z is filled.
#[derive(Clone, Copy)]
pub enum Arrangement {
    Even,
    Odd,
    Connected,
    Generating,
    Lattice,
    Merged,
}

/// Okabe and Ito's colours, which stay distinct for colour-blind readers; they differ in lightness
/// too. Areas equal to x² are blue, and those equal to y² are orange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paint {
    XSquare,
    YSquare,
    XGnomon,
    YGnomon,
    /// The thinner gnomon lies on the thicker one, so it is striped in both their colours.
    BothGnomons,
    Overlap,
    Plain,
}

/// A polygon. `class` names it in the SVG.
pub struct Shape {
    pub class: &'static str,
    pub paint: Paint,
    pub corners: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Top,
    Bottom,
}

/// A labelled length. Each has a row of its own above or below the square.
pub struct Measure {
    pub edge: Edge,
    pub from: f64,
    pub to: f64,
    pub label: String,
}

#[derive(Default)]
pub struct Scene {
    pub title: String,
    pub subtitle: String,
    /// From back to front.
    pub shapes: Vec<Shape>,
    /// Where lines cross the whole square, both across and down: unit cells, and seams.
    pub grid: Vec<f64>,
    pub seams: Vec<f64>,
    pub measures: Vec<Measure>,
    pub legend: Vec<(Paint, String)>,
    pub notes: Vec<String>,
}

/// A ratio of at most 1, divided exactly to 53 bits before it becomes a float.
pub fn fraction(part: &BigUint, whole: &BigUint) -> f64 {
    let scaled: BigUint = (part << 53) / whole;
    scaled.to_f64().unwrap_or(0.0) / 2f64.powi(53)
}

fn rectangle(left: f64, top: f64, side: f64) -> Vec<(f64, f64)> {
    vec![(left, top), (left + side, top), (left + side, top + side), (left, top + side)]
}

/// The gnomon of `thickness` in the square of `side` whose upper left corner is given.
fn gnomon(left: f64, top: f64, side: f64, thickness: f64) -> Vec<(f64, f64)> {
    let (inner_left, inner_bottom) = (left + thickness, top + side - thickness);
    let (right, bottom) = (left + side, top + side);
    vec![
        (left, top),
        (inner_left, top),
        (inner_left, inner_bottom),
        (right, inner_bottom),
        (right, bottom),
        (left, bottom),
    ]
}

/// One leg's square, and the gnomon that stands for that square elsewhere.
struct Leg {
    name: &'static str,
    length: BigUint,
    square: (&'static str, Paint),
    gnomon: (&'static str, Paint),
    /// The gnomon's thickness: its symbol, formula and value.
    symbol: &'static str,
    formula: &'static str,
    thickness: BigUint,
}

struct Composer<'a> {
    triple: &'a Triple,
    scene: Scene,
}

impl Scene {
    pub fn new(arrangement: Arrangement, triple: &Triple, address: Option<String>) -> Result<Self> {
        let is_multiple = !triple.is_primitive();
        let x = Leg {
            name: "x",
            length: triple.x(),
            square: ("square-x", Paint::XSquare),
            gnomon: ("gnomon-x", Paint::XGnomon),
            symbol: "T1",
            formula: if is_multiple { "k·l²" } else { "l²" },
            thickness: triple.length(Form::T1),
        };
        let y = Leg {
            name: "y",
            length: triple.y(),
            square: ("square-y", Paint::YSquare),
            gnomon: ("gnomon-y", Paint::YGnomon),
            symbol: "T2",
            formula: if is_multiple { "2k·t²" } else { "2t²" },
            thickness: triple.length(Form::T2),
        };
        let mut composer = Composer { triple, scene: Self::default() };
        composer.shape(("square-z", Paint::Plain), rectangle(0.0, 0.0, 1.0));
        composer.scene.title = match arrangement {
            Arrangement::Even => composer.square_with_gnomon(&y, &x),
            Arrangement::Odd => composer.square_with_gnomon(&x, &y),
            Arrangement::Connected if x.length < y.length => composer.connected(&x, &y),
            Arrangement::Connected => composer.connected(&y, &x),
            Arrangement::Generating => composer.generating(&x, &y),
            Arrangement::Lattice => composer.lattice(&x, &y)?,
            Arrangement::Merged => composer.merged(&x, &y)?,
        };
        composer.measure(Edge::Bottom, 0.0, 1.0, "L = z", &triple.z());
        let mut scene = composer.scene;

        scene.subtitle = subtitle(triple);
        if let Some(note) = multiple_note(triple) {
            scene.notes.insert(0, note);
        }
        scene.notes.push(split_note(triple, address));
        if let Some(z) = triple.z().to_u32().filter(|&z| z <= MOST_CELLS) {
            scene.grid = (1..z).map(|line| f64::from(line) / f64::from(z)).collect();
            scene.notes.push("Each small cell is one unit of area.".to_owned());
        }
        Ok(scene)
    }
}

impl Composer<'_> {
    /// A length as a fraction of z.
    fn fraction(&self, length: &BigUint) -> f64 {
        fraction(length, &self.triple.z())
    }

    fn shape(&mut self, (class, paint): (&'static str, Paint), corners: Vec<(f64, f64)>) {
        self.scene.shapes.push(Shape { class, paint, corners });
    }

    fn measure(&mut self, edge: Edge, from: f64, to: f64, name: &str, length: &BigUint) {
        self.scene.measures.push(Measure {
            edge,
            from,
            to,
            label: format!("{name} = {}", label(length)),
        });
    }

    /// Measures the leg's gnomon, and returns its thickness as a fraction.
    fn measure_gnomon(&mut self, leg: &Leg) -> f64 {
        let thickness = self.fraction(&leg.thickness);
        self.measure(
            Edge::Top,
            0.0,
            thickness,
            &format!("{} = {}", leg.symbol, leg.formula),
            &leg.thickness,
        );
        self.note_if_thin(thickness, &format!("The gnomon of area {}²", leg.name));
        thickness
    }

    fn note_if_thin(&mut self, fraction: f64, subject: &str) {
        if fraction < THIN {
            self.scene.notes.push(format!("{subject} is no wider than a line at this scale."));
        }
    }

    fn legend(&mut self, paint: Paint, what: &str, leg: &Leg) {
        let area = label(&leg.length.pow(2));
        self.scene.legend.push((paint, format!("{what} {}²\u{A0}=\u{A0}{area}", leg.name)));
    }

    fn square_with_gnomon(&mut self, inner: &Leg, outer: &Leg) -> String {
        let thickness = self.measure_gnomon(outer);
        self.shape(inner.square, rectangle(thickness, 0.0, 1.0 - thickness));
        self.shape(outer.gnomon, gnomon(0.0, 0.0, 1.0, thickness));
        self.measure(Edge::Top, thickness, 1.0, inner.name, &inner.length);
        self.legend(inner.square.1, "the square, of area", inner);
        self.legend(outer.gnomon.1, "its gnomon, of area", outer);
        format!("The square on {} and its gnomon", inner.name)
    }

    fn connected(&mut self, short: &Leg, long: &Leg) -> String {
        let (thin, thick) = (self.measure_gnomon(short), self.measure_gnomon(long));
        self.shape((short.square.0, Paint::Plain), rectangle(thick, 0.0, 1.0 - thick));
        self.shape(long.gnomon, gnomon(0.0, 0.0, 1.0, thick));
        self.shape((short.gnomon.0, Paint::BothGnomons), gnomon(0.0, 0.0, 1.0, thin));
        self.measure(Edge::Top, thick, 1.0, short.name, &short.length);
        self.legend(long.gnomon.1, "the thicker gnomon, with the stripes:", long);
        self.legend(Paint::BothGnomons, "the gnomon it absorbs:", short);
        self.legend(Paint::Plain, "the square that is left:", short);
        "Connected gnomons".to_owned()
    }

    /// x + y − z = S, and the overlap makes up for the two corners left bare: S² = 2·T1·T2.
    fn generating(&mut self, x: &Leg, y: &Leg) -> String {
        let s = self.triple.length(Form::S);
        let name = if self.triple.is_primitive() { "S" } else { "kS" };
        let [x_side, y_side, s_side] = [&x.length, &y.length, &s].map(|side| self.fraction(side));
        self.shape(x.square, rectangle(0.0, 1.0 - x_side, x_side));
        self.shape(y.square, rectangle(1.0 - y_side, 0.0, y_side));
        self.shape(("square-s", Paint::Overlap), rectangle(1.0 - y_side, 1.0 - x_side, s_side));
        self.measure(Edge::Top, 1.0 - y_side, x_side, &format!("{name} = x + y − z"), &s);
        self.measure(Edge::Top, 1.0 - y_side, 1.0, "y", &y.length);
        self.measure(Edge::Bottom, 0.0, x_side, "x", &x.length);
        self.legend(x.square.1, "the square on x, with the overlap:", x);
        self.legend(y.square.1, "the square on y, with the overlap:", y);
        let area = label(&s.pow(2));
        self.scene
            .legend
            .push((Paint::Overlap, format!("the overlap, or generating square: {area}")));
        self.scene.legend.push((Paint::Plain, format!("two bare corners, 2 × T1 × T2: {area}")));
        self.note_if_thin(s_side, "The generating square");
        "The generating square".to_owned()
    }

    fn copies(&self) -> Result<u32> {
        self.triple.k.to_u32().filter(|&k| k <= limits::LATTICE_SCALE).ok_or_else(|| {
            ErrorKind::Limit
                .because(format!(
                    "k = {} is past the limit of {} for this figure",
                    label(&self.triple.k),
                    limits::LATTICE_SCALE
                ))
                .remedied_by(Remedy::SmallerScale)
        })
    }

    fn lattice(&mut self, x: &Leg, y: &Leg) -> Result<String> {
        let k = self.copies()?;
        let (cell, primitive) = (1.0 / f64::from(k), self.triple.primitive());
        let (t1, thickness) = (primitive.length(Form::T1), self.fraction(&x.thickness) * cell);
        for copy in 0..k * k {
            let (left, top) = (f64::from(copy % k) * cell, f64::from(copy / k) * cell);
            self.shape(y.square, rectangle(left + thickness, top, cell - thickness));
            self.shape(x.gnomon, gnomon(left, top, cell, thickness));
        }
        self.scene.seams = (1..k).map(|i| f64::from(i) * cell).collect();
        self.measure(Edge::Top, 0.0, thickness, "l²", &t1);
        self.measure(Edge::Top, 0.0, cell, "z / k", &primitive.z());
        self.legend(y.square.1, &format!("{k} × {k} squares, together"), y);
        self.legend(x.gnomon.1, &format!("{k} × {k} gnomons, together"), x);
        self.note_if_thin(thickness, "Each gnomon");
        Ok(format!("A lattice of {k} × {k} copies"))
    }

    fn merged(&mut self, x: &Leg, y: &Leg) -> Result<String> {
        let k = self.copies()?;
        self.square_with_gnomon(y, x);
        // The seams between the k strips of the gnomon, then between the k squares.
        let (thickness, k_wide) = (self.fraction(&x.thickness), f64::from(k));
        let strips = (1..k).map(|i| thickness * f64::from(i) / k_wide);
        let squares = (1..k).map(|i| thickness + (1.0 - thickness) * f64::from(i) / k_wide);
        self.scene.seams =
            strips.filter(|_| thickness / k_wide > 4.0 * THIN).chain(squares).collect();
        Ok(format!("The {k} × {k} gnomons gathered into one"))
    }
}
