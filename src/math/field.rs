//! The quantities to filter and sort by.
//!
//! All but `Minor` never fall as t, l or k grows. The whole planner rests on that.

use std::fmt;

use num_bigint::BigUint;

use crate::math::form::Form;
use crate::math::inverse::Element;
use crate::math::row::Column;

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
    /// The odd factor of N.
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
}

impl Field {
    /// The fields of which one must match.
    pub(crate) fn alternatives(&self) -> &[Self] {
        match self {
            Self::Leg => &[Self::X, Self::Y],
            Self::Any => &[Self::X, Self::Y, Self::Z],
            _ => std::slice::from_ref(self),
        }
    }

    /// The field's formula, if it is a quadratic form.
    pub(crate) fn form(self) -> Option<Form> {
        Some(match self {
            Self::Major | Self::Inradius => Form::MAJOR,
            Self::S => Form::S,
            Self::X => Form::X,
            Self::Y => Form::Y,
            Self::Z | Self::GnomonSide => Form::Z,
            Self::T1 => Form::T1,
            Self::T2 => Form::T2,
            Self::Perimeter => Form::PERIMETER,
            _ => return None,
        })
    }

    /// The value for the primitive (t, l). `Minor` has no formula, and gives its least value.
    pub(crate) fn at(self, t: &BigUint, l: &BigUint) -> BigUint {
        if let Some(form) = self.form() {
            return form.at_big(t, l);
        }
        match self {
            Self::T => t.clone(),
            Self::L => l.clone(),
            Self::Area => (Form::Y.at_big(t, l) >> 1) * Form::X.at_big(t, l),
            Self::Leg | Self::Any | Self::ShortLeg => {
                Form::X.at_big(t, l).min(Form::Y.at_big(t, l))
            }
            _ => BigUint::ONE,
        }
    }

    /// The value for k times the primitive (t, l).
    pub(crate) fn scaled_at(self, t: &BigUint, l: &BigUint, k: &BigUint) -> BigUint {
        let degree = if *k == BigUint::ONE { 0 } else { self.degree() };
        (0..degree).fold(self.at(t, l), |value, _| value * k)
    }

    /// The power of k by which a multiple's value exceeds its primitive's.
    pub(crate) fn degree(self) -> u32 {
        match self {
            Self::Major | Self::Minor | Self::S | Self::T | Self::L => 0,
            Self::Area => 2,
            _ => 1,
        }
    }

    pub(crate) fn depends_on_t(self) -> bool {
        !matches!(self, Self::L | Self::T1 | Self::K)
    }

    pub(crate) fn depends_on_l(self) -> bool {
        !matches!(self, Self::T | Self::T2 | Self::K)
    }

    /// The inverse formula that finds the triples with one value of this field.
    pub(crate) fn element(self) -> Option<Element> {
        Some(match self {
            Self::Major | Self::Inradius => Element::Inradius,
            Self::X => Element::X,
            Self::Y => Element::Y,
            Self::Z => Element::Z,
            Self::Perimeter => Element::Perimeter,
            Self::Area => Element::Area,
            _ => return None,
        })
    }

    /// Whether factoring one value of this field gives all its triples.
    pub(crate) fn has_inverse(self) -> bool {
        self.alternatives()[0].element().is_some()
    }

    /// The table's column for this field.
    pub(crate) fn column(self) -> Option<Column> {
        Column::ALL.into_iter().find(|&column| Self::from(column) == self)
    }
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

/// Writes the name of the field's flag, as `gnomon-side`.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GnomonSide => f.pad("gnomon-side"),
            Self::ShortLeg => f.pad("short-leg"),
            _ => f.pad(&format!("{self:?}").to_lowercase()),
        }
    }
}
