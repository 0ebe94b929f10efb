//! A primitive triple's place in Berggren's tree, with its parent and children.

use serde::Serialize;

use super::parts::{Exact, Sides};
use crate::clock::Clock;
use crate::error::Error;
use crate::formats::write::report::Report;
use crate::math::rank::minor_of;
use crate::math::triple::Triple;

#[derive(Serialize)]
pub struct Relative {
    pub address: Option<String>,
    path: String,
    #[serde(flatten)]
    pub sides: Sides,
    #[serde(skip)]
    major: Exact,
    #[serde(skip)]
    fault: Option<Error>,
}

impl Relative {
    fn of(triple: &Triple, clock: &Clock) -> Self {
        let (major, minor) = (Exact(triple.major()), minor_of(&triple.t, &triple.l, clock));
        Self {
            address: minor.as_ref().ok().map(|minor| format!("{major}.{minor}")),
            path: triple.tree_path().to_string(),
            sides: Sides::of(triple),
            major,
            fault: minor.err(),
        }
    }

    fn row(&self, relation: &str) -> Vec<String> {
        let address = self.address.clone().unwrap_or_else(|| format!("{}.?", self.major));
        let sides = [&self.sides.x, &self.sides.y, &self.sides.z].map(Exact::to_string);
        [relation.to_owned(), address].into_iter().chain(sides).collect()
    }
}

#[derive(Serialize)]
pub struct Lineage {
    path: String,
    depth: Exact,
    parent: Option<Relative>,
    children: [Relative; 3],
}

impl Lineage {
    /// The relatives' addresses share the clock's time.
    pub fn of(triple: &Triple, clock: &Clock) -> Self {
        let path = triple.tree_path();
        Self {
            path: path.to_string(),
            depth: Exact(path.depth()),
            parent: triple.parent().map(|parent| Relative::of(&parent, clock)),
            children: triple.children().map(|child| Relative::of(&child, clock)),
        }
    }

    /// Each after what it is to the triple.
    pub fn relatives(&self) -> impl Iterator<Item = (&'static str, &Relative)> {
        let children = ["child A", "child B", "child C"].into_iter().zip(&self.children);
        self.parent.iter().map(|parent| ("parent", parent)).chain(children)
    }

    /// Why a relative has no address, if one has none.
    pub fn fault(&self) -> Option<&Error> {
        self.relatives().find_map(|(_, relative)| relative.fault.as_ref())
    }

    pub fn write(&self, report: &mut Report) {
        match self.parent {
            Some(_) => {
                writeln!(report, "  path {}, at depth {} below (3, 4, 5)", self.path, self.depth)
            }
            None => writeln!(report, "  the root, whose path is empty"),
        }
        let rows = self.relatives().map(|(relation, relative)| relative.row(relation));
        report.add_table(&["", "N.n", "x", "y", "z"], rows);
    }
}
