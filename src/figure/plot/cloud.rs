//! The triples of a plot as points: how many, how far they reach, and the first of them.

use num_bigint::BigUint;

use super::magnitude::Magnitude;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::named::{Entry, Named};
use crate::query::found::{Batch, Found};

/// Up to this many triples are dots, and more are a density image.
pub const MOST_DOTS: u64 = 10_000;

/// Up to this many are labelled.
pub const MOST_LABELS: u64 = 48;

/// The bytes of rows that are kept. A larger answer is searched for again.
const MOST_KEPT: usize = 40 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Legs,
    Splits,
    Circle,
}

impl Named for View {
    const NOUN: &str = "view";
    #[rustfmt::skip]
    const ALL: &[Entry<Self>] = &[
        Entry { name: "legs", value: Self::Legs, about: "The legs (x, y) as points, with their mirror images" },
        Entry { name: "splits", value: Self::Splits, about: "The (t, l) plane, with curves of equal N" },
        Entry { name: "circle", value: Self::Circle, about: "The points (x/z, y/z) on the unit circle" },
    ];
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// Across and up.
    pub at: [Magnitude; 2],
    /// The primitive's z on the circle, and else its N.
    pub size: Magnitude,
    pub is_multiple: bool,
}

impl View {
    /// Visits the point of each row.
    #[inline]
    pub fn each_point(self, batch: &Batch, mut visit: impl FnMut(Point)) {
        match batch {
            Batch::Words(rows) => rows.iter().for_each(|row| visit(self.word_point(row))),
            Batch::Big(row) => visit(self.point(row)),
        }
    }

    #[inline]
    fn word_point(self, row: &Found<u64>) -> Point {
        match row.get(Field::Z).is_exact() {
            true => self.point_by(row, |number| (*number as f64).into()),
            false => self.point(&row.converted(Int::to_big)),
        }
    }

    pub fn point(self, row: &Found<BigUint>) -> Point {
        self.point_by(row, Magnitude::of)
    }

    #[inline(always)]
    fn point_by<I: Int>(self, row: &Found<I>, rough: impl Fn(&I) -> Magnitude) -> Point {
        let scaled = |field| rough(&row.get(field));
        let (at, size) = match self {
            Self::Legs => ([scaled(Field::X), scaled(Field::Y)], scaled(Field::Major)),
            Self::Splits => ([rough(&row.t), rough(&row.l)], scaled(Field::Major)),
            Self::Circle => {
                let primitive = |field: Field| rough(&field.at(&row.t, &row.l));
                let z = primitive(Field::Z);
                ([primitive(Field::X).over(z).into(), primitive(Field::Y).over(z).into()], z)
            }
        };
        Point { at, size, is_multiple: row.k != I::ONE }
    }
}

/// What one pass over an answer shows.
pub struct Cloud {
    pub view: View,
    pub count: u64,
    pub multiples: u64,
    /// The greatest of each coordinate, and the greatest size.
    pub reach: [Magnitude; 2],
    pub largest: Magnitude,
    /// Every row, unless they are too many.
    kept: Option<Vec<Batch>>,
    kept_bytes: usize,
}

impl Cloud {
    pub fn new(view: View) -> Self {
        let (reach, largest, kept) = (Default::default(), Default::default(), Some(Vec::new()));
        Self { view, count: 0, multiples: 0, reach, largest, kept, kept_bytes: 0 }
    }

    pub fn add(&mut self, batch: Batch) {
        self.view.each_point(&batch, |Point { at, size, is_multiple }| {
            self.reach = [self.reach[0].max(at[0]), self.reach[1].max(at[1])];
            self.largest = self.largest.max(size);
            self.multiples += u64::from(is_multiple);
        });
        self.count += batch.len() as u64;
        self.kept_bytes += match &batch {
            Batch::Words(rows) if rows.is_empty() => return,
            Batch::Words(rows) => rows.capacity() * size_of::<Found<u64>>(),
            Batch::Big(row) => 300 + row.get(Field::Z).bits() as usize / 8,
        };
        self.kept.take_if(|_| self.kept_bytes > MOST_KEPT && self.count > MOST_DOTS);
        if let Some(kept) = &mut self.kept {
            kept.push(batch);
        }
    }

    pub fn kept(&self) -> Option<&[Batch]> {
        self.kept.as_deref()
    }
}
