//! The quantities to filter and sort by. [`DEFINITIONS`] has all that is known of each.
//!
//! All but `Minor` and `LegDifference` never fall as t, l or k grows. Searching and counting rest
//! on that.

use std::fmt;

use super::form::Form;
use super::formula::Formula;
use super::int::Int;
use super::inverse::Element;
use super::row::Column;

/// A quantity to filter or sort by.
///
/// `Major`, `Minor`, `S`, `T` and `L` describe a triple's primitive. The rest describe the
/// triangle itself, so they grow with k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// The paper's N.
    Major,
    /// The paper's n.
    Minor,
    /// The side of the generating square, 2N.
    S,
    /// The factor of N that holds all its twos.
    T,
    /// N/t, which is odd and has no factor in common with t.
    L,
    /// The leg that is odd in the primitive.
    X,
    /// The leg that is even in the primitive.
    Y,
    /// The hypotenuse.
    Z,
    /// The thickness of the gnomon of area x².
    T1,
    /// The thickness of the gnomon of area y².
    T2,
    /// The side of both gnomons, which is z.
    GnomonSide,
    /// The multiplier: 1 for a primitive triple.
    K,
    /// x + y + z.
    Perimeter,
    /// x·y/2.
    Area,
    /// (x + y − z)/2.
    Inradius,
    /// Either leg. Sorts by the shorter.
    Leg,
    /// Any side. Sorts by the shortest.
    Any,
    /// The shorter leg.
    ShortLeg,
    /// The longer leg.
    LongLeg,
    /// |x − y|.
    LegDifference,
}

/// All that is known of a field.
struct Definition {
    field: Field,
    /// The usual name first.
    names: &'static [&'static str],
    /// A line of help.
    about: &'static str,
    formula: Formula,
    degree: u32,
    element: Option<Element>,
}

/// In the order of the variants.
const DEFINITIONS: &[Definition] = &[
    Definition {
        field: Field::Major,
        names: &["major", "N"],
        about: "N = t·l, the inradius of the primitive, and the first part of its address N.n",
        formula: Formula::Form(Form::MAJOR),
        degree: 0,
        element: Some(Element::Inradius),
    },
    Definition {
        field: Field::Minor,
        names: &["minor"],
        about: "n, the second part of the address N.n",
        formula: Formula::Rank,
        degree: 0,
        element: None,
    },
    Definition {
        field: Field::S,
        names: &["s"],
        about: "S = 2N = x + y − z",
        formula: Formula::Form(Form::S),
        degree: 0,
        element: None,
    },
    Definition {
        field: Field::T,
        names: &["t"],
        about: "t in the split S = 2·t·l; z − x = 2t²",
        formula: Formula::T,
        degree: 0,
        element: None,
    },
    Definition {
        field: Field::L,
        names: &["l"],
        about: "l in the split S = 2·t·l; z − y = l²",
        formula: Formula::L,
        degree: 0,
        element: None,
    },
    Definition {
        field: Field::X,
        names: &["x"],
        about: "The leg that is odd in the primitive triple",
        formula: Formula::Form(Form::X),
        degree: 1,
        element: Some(Element::X),
    },
    Definition {
        field: Field::Y,
        names: &["y"],
        about: "The leg that is even in the primitive triple",
        formula: Formula::Form(Form::Y),
        degree: 1,
        element: Some(Element::Y),
    },
    Definition {
        field: Field::Z,
        names: &["z", "c", "hypotenuse"],
        about: "The hypotenuse",
        formula: Formula::Form(Form::Z),
        degree: 1,
        element: Some(Element::Z),
    },
    Definition {
        field: Field::T1,
        names: &["t1"],
        about: "z − y, the thickness of the gnomon of area x²",
        formula: Formula::Form(Form::T1),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::T2,
        names: &["t2"],
        about: "z − x, the thickness of the gnomon of area y²",
        formula: Formula::Form(Form::T2),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::GnomonSide,
        names: &["gnomon_side"],
        about: "L = z, the outer side of both gnomons",
        formula: Formula::Form(Form::Z),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::K,
        names: &["k"],
        about: "The multiplier: 1 for a primitive triple",
        formula: Formula::One,
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::Perimeter,
        names: &["perimeter"],
        about: "x + y + z",
        formula: Formula::Form(Form::PERIMETER),
        degree: 1,
        element: Some(Element::Perimeter),
    },
    Definition {
        field: Field::Area,
        names: &["area"],
        about: "x·y/2",
        formula: Formula::Product(Form::X, Form::HALF_Y),
        degree: 2,
        element: Some(Element::Area),
    },
    Definition {
        field: Field::Inradius,
        names: &["inradius"],
        about: "The radius of the inscribed circle, (x + y − z)/2",
        formula: Formula::Form(Form::MAJOR),
        degree: 1,
        element: Some(Element::Inradius),
    },
    Definition {
        field: Field::Leg,
        names: &["leg"],
        about: "Either leg",
        formula: Formula::Lesser(Form::X, Form::Y),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::Any,
        names: &["any", "side"],
        about: "Any side",
        formula: Formula::Lesser(Form::X, Form::Y),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::ShortLeg,
        names: &["short_leg", "a", "shorter_leg", "short"],
        about: "The shorter leg",
        formula: Formula::Lesser(Form::X, Form::Y),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::LongLeg,
        names: &["long_leg", "b", "longer_leg", "long"],
        about: "The longer leg",
        formula: Formula::Greater(Form::X, Form::Y),
        degree: 1,
        element: None,
    },
    Definition {
        field: Field::LegDifference,
        names: &["leg_difference"],
        about: "|x − y|",
        formula: Formula::Distance(Form::T1, Form::T2),
        degree: 1,
        element: None,
    },
];

const _: () = {
    let mut index = 0;
    while index < DEFINITIONS.len() {
        assert!(DEFINITIONS[index].field as usize == index, "the definitions are out of order");
        index += 1;
    }
};

impl Field {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        DEFINITIONS.iter().map(|definition| definition.field)
    }

    #[inline(always)]
    const fn definition(self) -> &'static Definition {
        &DEFINITIONS[self as usize]
    }

    /// The usual name, as `gnomon_side`.
    pub(crate) const fn name(self) -> &'static str {
        self.definition().names[0]
    }

    /// The usual name, and then the others.
    pub(crate) fn names(self) -> &'static [&'static str] {
        self.definition().names
    }

    /// A line of help.
    pub(crate) fn about(self) -> &'static str {
        self.definition().about
    }

    #[inline(always)]
    pub(crate) fn formula(self) -> Formula {
        self.definition().formula
    }

    /// The fields of which one must match.
    pub(crate) fn alternatives(&self) -> &[Self] {
        match self {
            Self::Leg => &[Self::X, Self::Y],
            Self::Any => &[Self::X, Self::Y, Self::Z],
            _ => std::slice::from_ref(self),
        }
    }

    /// The fields of which this one is always one.
    pub(crate) fn sides(&self) -> &[Self] {
        match self {
            Self::ShortLeg | Self::LongLeg => Self::Leg.alternatives(),
            _ => self.alternatives(),
        }
    }

    /// The field's formula, if it is a quadratic form.
    pub(crate) fn form(self) -> Option<Form> {
        match self.formula() {
            Formula::Form(form) => Some(form),
            _ => None,
        }
    }

    /// The value for the primitive (t, l). `Minor` has no formula, and gives its least value.
    /// It saturates as [`Int`] says. `LegDifference` also saturates if l² or 2t² does.
    #[inline(always)]
    pub(crate) fn at<I: Int>(self, t: &I, l: &I) -> I {
        // Each field gets code with its own coefficients inside, which halves the time.
        macro_rules! by_index {
            ($($index:literal)*) => {
                match self as usize {
                    $($index => at_index::<$index, I>(t, l),)*
                    _ => at_any(self, t, l),
                }
            };
        }
        by_index!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19)
    }

    /// The value for k times the primitive (t, l).
    #[inline(always)]
    pub(crate) fn scaled_at<I: Int>(self, t: &I, l: &I, k: &I) -> I {
        match (self.at(t, l), self.degree()) {
            (value, 0) => value,
            (value, 1) => value.times(k),
            (value, _) => value.times(k).times(k),
        }
    }

    /// The power of k by which a multiple's value exceeds its primitive's.
    #[inline]
    pub(crate) fn degree(self) -> u32 {
        self.definition().degree
    }

    pub(crate) fn depends_on_t(self) -> bool {
        self.formula().variables()[0]
    }

    pub(crate) fn depends_on_l(self) -> bool {
        self.formula().variables()[1]
    }

    pub(crate) fn depends_on_t_and_l(self) -> bool {
        self.depends_on_t() && self.depends_on_l()
    }

    /// The inverse formula that finds the triples with one value of this field.
    pub(crate) fn element(self) -> Option<Element> {
        self.definition().element
    }

    /// Whether factoring one value of this field gives all its triples.
    pub(crate) fn has_inverse(self) -> bool {
        self.sides()[0].element().is_some()
    }

    /// The table's column for this field.
    pub(crate) fn column(self) -> Option<Column> {
        Column::ALL.into_iter().find(|&column| Self::from(column) == self)
    }
}

#[inline]
fn at_index<const INDEX: usize, I: Int>(t: &I, l: &I) -> I {
    const { DEFINITIONS[INDEX].formula }.at(t, l)
}

#[inline(never)]
fn at_any<I: Int>(field: Field, t: &I, l: &I) -> I {
    field.formula().at(t, l)
}

impl From<Column> for Field {
    fn from(column: Column) -> Self {
        match column {
            Column::Major => Self::Major,
            Column::Minor => Self::Minor,
            Column::S => Self::S,
            Column::T => Self::T,
            Column::L => Self::L,
            Column::X => Self::X,
            Column::Y => Self::Y,
            Column::Z => Self::Z,
            Column::T1 => Self::T1,
            Column::T2 => Self::T2,
            Column::GnomonSide => Self::GnomonSide,
        }
    }
}

/// Writes the field's name, as `gnomon-side`.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().replace('_', "-"))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;

    #[test]
    fn a_word_gives_the_true_value_or_saturates() {
        use Field::*;
        let mut random = fastrand::Rng::with_seed(11);
        for _ in 0..20_000 {
            let [t, l, k] = [0; 3].map(|_| (random.u64(..) >> random.u32(..64)).max(1));
            let big = [t, l, k].map(BigUint::from);
            // Euclid's formula, with the pair (t + l, t).
            let (m, n, big_k) = (&big[0] + l, &big[0], &big[2]);
            let [x, y, z] = [&m * &m - n * n, &m * n * 2u32, &m * &m + n * n].map(|s| s * big_k);
            let values = [
                (Area, &x * &y / 2u32),
                (Perimeter, &x + &y + &z),
                (Inradius, (&x + &y - &z) / 2u32),
                (T1, &z - &y),
                (T2, &z - &x),
                (ShortLeg, x.clone().min(y.clone())),
                (LongLeg, x.clone().max(y.clone())),
            ];
            for (field, value) in values.into_iter().chain([(X, x), (Y, y), (Z, z)]) {
                assert_eq!(field.scaled_at(&big[0], &big[1], big_k), value);
                assert_eq!(field.scaled_at(&t, &l, &k), u64::from_big(&value).unwrap_or(u64::MAX));
                let double = field.scaled_at::<u128>(&t.into(), &l.into(), &k.into());
                assert_eq!(double, u128::from_big(&value).unwrap_or(u128::MAX));
            }
        }
    }
}
