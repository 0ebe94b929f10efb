//! One triple explained: the paper's inverse mapping, its gnomons, its angles and its other names.

mod angles;
mod lineage;
pub mod parts;

use std::fmt::{self, Display};

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::Serialize;

use self::angles::Angles;
use self::lineage::Lineage;
use self::parts::{Exact, Sides};
use super::write::card::headline;
use super::write::records::address_text;
use super::write::report::Report;
use crate::clock::Clock;
use crate::error::Error;
use crate::math::gnomon::Gnomon;
use crate::math::rank::SplitsOf;
use crate::math::triple::Triple;
use crate::query::records::record::Record;
use crate::wording::counted;

/// Of an N with more splits, only this many around the triple's own are listed.
const MOST_SPLITS: u32 = 16;

/// A progression with more terms is shown by its ends.
const MOST_TERMS: u32 = 9;

#[derive(Serialize)]
pub struct Split {
    pub address: String,
    minor: Exact,
    t: Exact,
    l: Exact,
    #[serde(flatten)]
    pub sides: Sides,
}

#[derive(Serialize)]
struct Progression {
    first_term: Exact,
    last_term: Exact,
    length: Exact,
    sum: Exact,
}

impl Progression {
    fn of(gnomon: &Gnomon) -> Self {
        let [first_term, last_term, length, sum] =
            [gnomon.first_term(), gnomon.last_term(), gnomon.thickness(), gnomon.area()].map(Exact);
        Self { first_term, last_term, length, sum }
    }
}

/// Writes `7 + 9`, or `9923 + 9925 + … + 16321`.
impl Display for Progression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |index: u32| (&self.first_term.0 + 2 * index).to_string();
        let terms = match self.length.0.to_u32().filter(|&length| length <= MOST_TERMS) {
            Some(length) => (0..length).map(term).collect(),
            None => vec![term(0), term(1), "…".to_owned(), self.last_term.to_string()],
        };
        f.write_str(&terms.join(" + "))
    }
}

#[derive(Serialize)]
struct GnomonFacts {
    thickness: Exact,
    side: Exact,
    area: Exact,
    progression: Progression,
}

impl GnomonFacts {
    fn of(gnomon: &Gnomon) -> Self {
        let [thickness, side, area] = [gnomon.thickness(), gnomon.side(), gnomon.area()].map(Exact);
        Self { thickness, side, area, progression: Progression::of(gnomon) }
    }
}

#[derive(Serialize)]
struct Euclid {
    m: Exact,
    n: Exact,
}

/// Its fields are the JSON form.
#[derive(Serialize)]
pub struct Explanation {
    address: Option<String>,
    major: Exact,
    minor: Option<Exact>,
    s: Exact,
    t: Exact,
    l: Exact,
    #[serde(flatten)]
    sides: Sides,
    t1: Exact,
    t2: Exact,
    gnomon_side: Exact,
    k: Exact,
    primitive: Sides,
    pub split_count: Option<Exact>,
    pub splits: Vec<Split>,
    x_gnomon: GnomonFacts,
    y_gnomon: GnomonFacts,
    shared: Progression,
    /// The name of the thicker gnomon, and of the one inside it.
    absorbing: &'static str,
    absorbed: &'static str,
    /// None only if the work was cancelled.
    pub angles: Option<Angles>,
    /// These two describe the primitive.
    euclid: Euclid,
    pub tree: Lineage,
    #[serde(skip)]
    headline: String,
}

impl Explanation {
    pub fn new(record: &Record, clock: &Clock) -> Self {
        let (triple, minor) = (record.triple(), record.minor.as_ref().ok());
        let (split_count, splits) =
            minor.and_then(|minor| neighbours(triple, minor, clock)).unzip();
        let (x_gnomon, y_gnomon) = (triple.x_gnomon(), triple.y_gnomon());
        let (absorbing, absorbed) = if triple.x() < triple.y() {
            ("y_gnomon", "x_gnomon")
        } else {
            ("x_gnomon", "y_gnomon")
        };
        let (m, n) = triple.euclid();
        Self {
            address: minor.map(|_| address_text(record)),
            major: Exact(triple.major()),
            minor: minor.cloned().map(Exact),
            s: Exact(triple.s()),
            t: Exact(triple.t()),
            l: Exact(triple.l()),
            sides: Sides::of(triple),
            t1: Exact(x_gnomon.thickness()),
            t2: Exact(y_gnomon.thickness()),
            gnomon_side: Exact(triple.z()),
            k: Exact(triple.k()),
            primitive: Sides::of(&triple.primitive()),
            split_count: split_count.map(Exact),
            splits: splits.unwrap_or_default(),
            x_gnomon: GnomonFacts::of(&x_gnomon),
            y_gnomon: GnomonFacts::of(&y_gnomon),
            shared: Progression::of(&triple.shared_gnomon()),
            absorbing,
            absorbed,
            angles: Angles::of(triple, clock).ok(),
            euclid: Euclid { m: Exact(m), n: Exact(n) },
            tree: Lineage::of(triple, clock),
            headline: headline(record),
        }
    }

    /// Why the parent or a child has no address, if one has none.
    pub fn relatives_fault(&self) -> Option<&Error> {
        self.tree.fault()
    }

    /// The text for people, with no line wider than a screen if there is one.
    pub fn text(&self, width: Option<usize>) -> String {
        let mut report = Report::new(width);
        self.write(&mut report);
        report.into_text()
    }

    fn write(&self, report: &mut Report) {
        writeln!(report, "{}", self.headline);
        self.write_mapping(report);
        self.write_splits(report);
        self.write_gnomons(report);
        if let Some(angles) = &self.angles {
            write!(report, "\nThe acute angles\n{angles}");
        }
        self.write_other_names(report);
    }

    fn is_multiple(&self) -> bool {
        self.k.0 != BigUint::ONE
    }

    fn write_mapping(&self, report: &mut Report) {
        let Self { major, s, t, l, k, primitive: Sides { x, y, z }, .. } = self;
        let (l2, two_t2) = (&l.0 * &l.0, &t.0 * &t.0 * 2u32);
        writeln!(report, "\nFrom the triple to its split");
        if self.is_multiple() {
            writeln!(report, "  k  = gcd{} = {k}, which leaves {}", self.sides, self.primitive);
        }
        writeln!(report, "  l² = z − y = {z} − {y} = {l2}, so l = {l}");
        writeln!(report, "  S  = x − l² = {x} − {l2} = {s}");
        writeln!(report, "  t  = S / 2l = {s} / {} = {t}", &l.0 * 2u32);
        writeln!(report, "  N  = S / 2 = t·l = {t}·{l} = {major}");
        writeln!(report, "\nAnd back");
        writeln!(report, "  x = S + l² = {s} + {l2} = {x}");
        writeln!(report, "  y = S + 2t² = {s} + {two_t2} = {y}");
        writeln!(report, "  z = S + 2t² + l² = {s} + {two_t2} + {l2} = {z}");
    }

    fn write_splits(&self, report: &mut Report) {
        let (Some(count), Some(minor)) = (&self.split_count, &self.minor) else { return };
        write!(report, "\nS = {} has {} as 2·t·l", self.s, counted(count, "split"));
        match count.0 > self.splits.len().into() {
            true => {
                writeln!(report, "; these are the {} nearest to n = {minor}", self.splits.len())
            }
            false => writeln!(report, "; n counts them by ascending t"),
        }
        let row = |split: &Split| {
            let Split { address, t, l, sides: Sides { x, y, z }, .. } = split;
            let mut row = vec![address.clone()];
            row.extend([t, l, x, y, z].map(Exact::to_string));
            row.push(if split.minor == *minor { "←" } else { "" }.to_owned());
            row
        };
        report.add_table(&["N.n", "t", "l", "x", "y", "z", ""], self.splits.iter().map(row));
    }

    fn write_gnomons(&self, report: &mut Report) {
        let Self { t, l, k, sides: Sides { x, y, .. }, .. } = self;
        let (t1, t2, side) = match self.is_multiple() {
            true => (
                format!("k·l² = {k}·{l}²"),
                format!("2k·t² = 2·{k}·{t}²"),
                format!("k·{}", self.primitive.z),
            ),
            false => (format!("l² = {l}²"), format!("2t² = 2·{t}²"), "z".to_owned()),
        };
        let gnomons = [
            ("x", x, "y", format!("T1 = {t1}"), &self.x_gnomon),
            ("y", y, "x", format!("T2 = {t2}"), &self.y_gnomon),
        ];
        for (leg, length, other, thickness, gnomon) in gnomons {
            let terms = &gnomon.progression;
            writeln!(report, "\nThe gnomon of area {leg}², laid on the square on {other}");
            writeln!(report, "  thickness  {thickness} = {}", gnomon.thickness);
            writeln!(report, "  side       L = {side} = {}", gnomon.side);
            writeln!(report, "  area       {length}² = {}", gnomon.area);
            writeln!(
                report,
                "  terms      {}, from 2{other} + 1 = {} to 2z − 1 = {}",
                terms.length, terms.first_term, terms.last_term
            );
            writeln!(report, "  sum        {terms} = {}", terms.sum);
        }
        let (thick, thin) = (&self.absorbing[..1], &self.absorbed[..1]);
        let terms = if self.shared.length.0 == BigUint::ONE {
            "term".to_owned()
        } else {
            format!("{} terms", self.shared.length)
        };
        writeln!(report, "\nThe connected gnomons");
        writeln!(
            report,
            "  As {thin} < {thick}, the gnomon of area {thick}² absorbs the gnomon of area {thin}²."
        );
        writeln!(report, "  They share their last {terms}: {}.", self.shared);
    }

    fn write_other_names(&self, report: &mut Report) {
        let Self { euclid: Euclid { m, n }, primitive, tree, .. } = self;
        let owner = if self.is_multiple() { format!(", for {primitive}") } else { String::new() };
        writeln!(report, "\nEuclid's pair{owner}; his n is not the n of the address");
        writeln!(report, "  m = t + l = {m}, n = t = {n}");
        writeln!(report, "  (m² − n², 2mn, m² + n²) = {primitive}");
        writeln!(report, "\nIn Berggren's tree{owner}");
        tree.write(report);
    }
}

/// How many splits the triple's N has, and those nearest its own.
fn neighbours(triple: &Triple, minor: &BigUint, clock: &Clock) -> Option<(BigUint, Vec<Split>)> {
    let all = SplitsOf::around(&triple.t, &triple.l, clock).ok()?;
    let count = all.count();
    let last = (minor + MOST_SPLITS / 2).max(MOST_SPLITS.into()).min(count.clone());
    let first = last.clone().max(MOST_SPLITS.into()) + 1u32 - MOST_SPLITS;
    let minors = (0..MOST_SPLITS).map(|offset| &first + offset).take_while(|minor| *minor <= last);
    let split = |minor: BigUint| {
        let triple = all.nth(&minor, clock).ok()?;
        let (address, sides) = (format!("{}.{minor}", triple.major()), Sides::of(&triple));
        Some(Split { address, minor: Exact(minor), t: Exact(triple.t), l: Exact(triple.l), sides })
    };
    Some((count, minors.filter_map(split).collect()))
}
