//! The quantities to filter and sort by.
//!
//! All but `Minor` and `LegDifference` never fall as t, l or k grows. Searching and counting rest
//! on that.

use std::fmt;

use super::form::Form;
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
    /// The longer leg.
    LongLeg,
    /// |x − y|.
    LegDifference,
}

impl Field {
    /// The names of a condition. All but the last are the columns of `all_multiples`, in order.
    pub(crate) const NAMED: [(&str, Self); 18] = [
        ("major", Self::Major),
        ("minor", Self::Minor),
        ("s", Self::S),
        ("t", Self::T),
        ("l", Self::L),
        ("x", Self::X),
        ("y", Self::Y),
        ("z", Self::Z),
        ("t1", Self::T1),
        ("t2", Self::T2),
        ("gnomon_side", Self::GnomonSide),
        ("perimeter", Self::Perimeter),
        ("area", Self::Area),
        ("inradius", Self::Inradius),
        ("short_leg", Self::ShortLeg),
        ("long_leg", Self::LongLeg),
        ("k", Self::K),
        ("leg_difference", Self::LegDifference),
    ];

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
    /// It saturates as [`Int`] says. `LegDifference` also saturates if l² or 2t² does.
    #[inline(always)]
    pub(crate) fn at<I: Int>(self, t: &I, l: &I) -> I {
        let x = || l.times(&t.doubled().plus(l));
        let half_y = || t.times(&t.plus(l));
        match self {
            Self::Minor | Self::K => I::ONE,
            Self::T => t.clone(),
            Self::L => l.clone(),
            Self::Major | Self::Inradius => t.times(l),
            Self::S => t.times(l).doubled(),
            Self::X => x(),
            Self::Y => half_y().doubled(),
            Self::Z | Self::GnomonSide => t.squared().plus(&t.plus(l).squared()),
            Self::T1 => l.squared(),
            Self::T2 => t.squared().doubled(),
            Self::Perimeter => t.plus(l).times(&t.doubled().plus(l)).doubled(),
            Self::Area => x().times(&half_y()),
            Self::Leg | Self::Any | Self::ShortLeg => x().min(half_y().doubled()),
            Self::LongLeg => x().max(half_y().doubled()),
            Self::LegDifference => {
                let (t1, t2) = (l.squared(), t.squared().doubled());
                let (smaller, larger) = if t1 < t2 { (t1, t2) } else { (t2, t1) };
                if larger.is_exact() { larger.minus(&smaller) } else { larger }
            }
        }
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

    pub(crate) fn depends_on_t_and_l(self) -> bool {
        self.depends_on_t() && self.depends_on_l()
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
        self.sides()[0].element().is_some()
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

/// Writes the field's name, as `gnomon-side`.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GnomonSide => f.pad("gnomon-side"),
            Self::ShortLeg => f.pad("short-leg"),
            Self::LongLeg => f.pad("long-leg"),
            Self::LegDifference => f.pad("leg-difference"),
            _ => f.pad(&format!("{self:?}").to_lowercase()),
        }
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
