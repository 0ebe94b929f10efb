//! One triple explained: the paper's inverse mapping, its gnomons, its angles and its other names.

mod angles;
mod lineage;
mod parts;

use std::fmt::{self, Display};

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::Serialize;

use self::angles::Angles;
use self::lineage::Lineage;
use self::parts::{Exact, Sides, table_lines};
use super::write::card::headline;
use super::write::records::address_text;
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
struct Split {
    address: String,
    minor: Exact,
    t: Exact,
    l: Exact,
    #[serde(flatten)]
    sides: Sides,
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

/// Its fields are the JSON form, and its `Display` the text.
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
    split_count: Option<Exact>,
    splits: Vec<Split>,
    x_gnomon: GnomonFacts,
    y_gnomon: GnomonFacts,
    shared: Progression,
    /// The name of the thicker gnomon, and of the one inside it.
    absorbing: &'static str,
    absorbed: &'static str,
    /// None only if the work was cancelled.
    angles: Option<Angles>,
    /// These two describe the primitive.
    euclid: Euclid,
    tree: Lineage,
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

    fn is_multiple(&self) -> bool {
        self.k.0 != BigUint::ONE
    }

    fn write_mapping(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { major, s, t, l, k, primitive: Sides { x, y, z }, .. } = self;
        let (l2, two_t2) = (&l.0 * &l.0, &t.0 * &t.0 * 2u32);
        writeln!(f, "\nFrom the triple to its split")?;
        if self.is_multiple() {
            writeln!(f, "  k  = gcd{} = {k}, which leaves {}", self.sides, self.primitive)?;
        }
        writeln!(f, "  l² = z − y = {z} − {y} = {l2}, so l = {l}")?;
        writeln!(f, "  S  = x − l² = {x} − {l2} = {s}")?;
        writeln!(f, "  t  = S / 2l = {s} / {} = {t}", &l.0 * 2u32)?;
        writeln!(f, "  N  = S / 2 = t·l = {t}·{l} = {major}")?;
        writeln!(f, "\nAnd back")?;
        writeln!(f, "  x = S + l² = {s} + {l2} = {x}")?;
        writeln!(f, "  y = S + 2t² = {s} + {two_t2} = {y}")?;
        writeln!(f, "  z = S + 2t² + l² = {s} + {two_t2} + {l2} = {z}")
    }

    fn write_splits(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(count), Some(minor)) = (&self.split_count, &self.minor) else { return Ok(()) };
        write!(f, "\nS = {} has {} as 2·t·l", self.s, counted(count, "split"))?;
        match count.0 > self.splits.len().into() {
            true => writeln!(f, "; these are the {} nearest to n = {minor}", self.splits.len())?,
            false => writeln!(f, "; n counts them by ascending t")?,
        }
        let row = |Split { address, t, l, sides: Sides { x, y, z }, .. }: &Split| {
            [address.clone()].into_iter().chain([t, l, x, y, z].map(Exact::to_string)).collect()
        };
        for line in table_lines(&["N.n", "t", "l", "x", "y", "z"], self.splits.iter().map(row))? {
            let is_own = line.split_whitespace().next() == self.address.as_deref();
            writeln!(f, "  {line}{}", if is_own { "  ←" } else { "" })?;
        }
        Ok(())
    }

    fn write_gnomons(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
            writeln!(f, "\nThe gnomon of area {leg}², laid on the square on {other}")?;
            writeln!(f, "  thickness  {thickness} = {}", gnomon.thickness)?;
            writeln!(f, "  side       L = {side} = {}", gnomon.side)?;
            writeln!(f, "  area       {length}² = {}", gnomon.area)?;
            writeln!(
                f,
                "  terms      {}, from 2{other} + 1 = {} to 2z − 1 = {}",
                terms.length, terms.first_term, terms.last_term
            )?;
            writeln!(f, "  sum        {terms} = {}", terms.sum)?;
        }
        let (thick, thin) = (&self.absorbing[..1], &self.absorbed[..1]);
        let terms = if self.shared.length.0 == BigUint::ONE {
            "term".to_owned()
        } else {
            format!("{} terms", self.shared.length)
        };
        writeln!(f, "\nThe connected gnomons")?;
        writeln!(
            f,
            "  As {thin} < {thick}, the gnomon of area {thick}² absorbs the gnomon of area {thin}²."
        )?;
        writeln!(f, "  They share their last {terms}: {}.", self.shared)
    }

    fn write_other_names(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { euclid: Euclid { m, n }, primitive, tree, .. } = self;
        let owner = if self.is_multiple() { format!(", for {primitive}") } else { String::new() };
        writeln!(f, "\nEuclid's pair{owner}; his n is not the n of the address")?;
        writeln!(f, "  m = t + l = {m}, n = t = {n}")?;
        writeln!(f, "  (m² − n², 2mn, m² + n²) = {primitive}")?;
        write!(f, "\nIn Berggren's tree{owner}\n{tree}")
    }
}

impl Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline)?;
        self.write_mapping(f)?;
        self.write_splits(f)?;
        self.write_gnomons(f)?;
        if let Some(angles) = &self.angles {
            write!(f, "\nThe acute angles\n{angles}")?;
        }
        self.write_other_names(f)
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
