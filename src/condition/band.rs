//! A polynomial between two bounds, and the bounds on fields that follow.

use std::sync::{Arc, LazyLock};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::polynomial::Polynomial;
use super::tree::Relation;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;

/// The integers between two ends, either of which may be missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<BigInt>,
    pub high: Option<BigInt>,
}

impl Interval {
    /// The integers v for which a·v + b has the relation to zero. For `!=`, that is all of them.
    pub fn solving(a: &BigInt, b: &BigInt, relation: Relation) -> Self {
        let relation = if a.is_negative() { relation.mirrored() } else { relation };
        let (floor, ceiling) = ((-b).div_floor(a), (-b).div_ceil(a));
        let (low, high) = if relation.equal { (ceiling, floor) } else { (floor + 1, ceiling - 1) };
        Self { low: (!relation.less).then_some(low), high: (!relation.greater).then_some(high) }
    }

    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(low, high)| low > high)
    }

    /// About how many integers it holds.
    pub fn width(&self) -> f64 {
        self.ends().map_or(f64::INFINITY, |(low, high)| (high - low).magnitude().rough() + 1.0)
    }

    pub fn ends(&self) -> Option<(&BigInt, &BigInt)> {
        self.low.as_ref().zip(self.high.as_ref())
    }

    pub fn narrow(&mut self, other: &Self) {
        self.low = self.low.take().max(other.low.clone());
        self.high = self.high.take().into_iter().chain(other.high.clone()).min();
    }

    pub fn negated(&self) -> Self {
        Self { low: self.high.as_ref().map(|high| -high), high: self.low.as_ref().map(|low| -low) }
    }

    /// Its positive part, times a factor.
    pub fn span(&self, factor: &BigInt) -> Span {
        let natural = |end: &BigInt| (end * factor).to_biguint().unwrap_or_default();
        Span::new(self.low.as_ref().map_or(BigUint::ONE, natural), self.high.as_ref().map(natural))
    }
}

/// The triples at which a polynomial lies in an interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Band {
    /// In the form that [`Polynomial::parted`] gives, so that like bands can be merged.
    pub polynomial: Arc<Polynomial>,
    pub values: Interval,
}

/// The fields with a formula, those that bound a search best coming first.
const FIELDS: [Field; 12] = {
    use Field::*;
    [Z, Area, Perimeter, X, Y, Inradius, Major, T, L, K, T1, T2]
};

/// Each of them as a factor times a polynomial: for primitives, and for multiples.
static FORMULAS: LazyLock<[Vec<(Field, BigInt, Polynomial)>; 2]> = LazyLock::new(|| {
    [false, true].map(|multiples| {
        let parted = |field| {
            let (factor, formula, _) = Polynomial::of_field(field, multiples)?.parted();
            (!factor.is_zero()).then_some((field, factor, formula))
        };
        FIELDS.into_iter().filter_map(parted).collect()
    })
});

impl Band {
    /// The field that is a multiple of the polynomial, and that factor.
    pub fn as_field(&self, multiples: bool) -> Option<(Field, &'static BigInt)> {
        let formulas = &FORMULAS[usize::from(multiples)];
        let (field, factor, _) = formulas.iter().find(|(.., known)| *known == *self.polynomial)?;
        Some((*field, factor))
    }

    /// The ordinary filter that this band is, if it is one.
    pub fn as_filter(&self, multiples: bool) -> Option<(Field, Span)> {
        self.as_field(multiples).map(|(field, factor)| (field, self.values.span(factor)))
    }

    /// If the polynomial is a quadratic form in t and l, times k or not: whether it has that k, and
    /// the form's coefficients.
    pub fn as_quadratic(&self) -> Option<(bool, [BigInt; 3])> {
        let (power, form) = self.polynomial.as_form().filter(|(power, _)| *power <= 1)?;
        Some((power == 1, form.try_into().ok()?))
    }

    /// The bounds that follow from a positive polynomial's being at most `high`: on the first
    /// field of which it holds a power, and on t, l and k.
    fn bounds_by_terms(&self, multiples: bool) -> Vec<(Field, Span)> {
        let Some(high) = self.values.high.as_ref().filter(|_| self.polynomial.is_positive()) else {
            return Vec::new();
        };
        let root = |value: BigInt, degree| value.to_biguint().unwrap_or_default().nth_root(degree);
        let by_field = |(field, factor, formula): &(Field, BigInt, Polynomial)| {
            let powers = std::iter::successors(Some(formula.clone()), |p| p.times(formula));
            (1..).zip(powers).find_map(|(degree, power)| {
                let share = self.polynomial.multiple_of(&power)?;
                let most = root(high * share.denom() / share.numer(), degree);
                Some((*field, Span::up_to(most * factor.magnitude())))
            })
        };
        let by_coordinate = |(index, field): (usize, Field)| {
            let terms = self.polynomial.terms().filter(|(powers, _)| powers[index] > 0);
            let most = terms.map(|(powers, term)| root(high / term, powers[index])).min()?;
            Some((field, Span::up_to(most)))
        };
        let coordinates = [Field::T, Field::L, Field::K].into_iter().enumerate();
        let field = FORMULAS[usize::from(multiples)].iter().find_map(by_field);
        field.into_iter().chain(coordinates.filter_map(by_coordinate)).collect()
    }
}

/// The quadrant is cut into this many cones, each between two rays (t, l) = (i, CONES − i).
const CONES: i128 = 64;

/// A quadratic form at α·p + β·q, for the rays p and q of a cone: its coefficients of α², αβ, β².
/// They bound it on the whole cone, as α and β are not negative there.
fn on_cone([a, b, c]: [i128; 3], cone: i128) -> [i128; 3] {
    let at = |t: i128, l: i128| a * t * t + b * t * l + c * l * l;
    let (p, q) = (at(cone, CONES - cone), at(cone + 1, CONES - cone - 1));
    [p, at(2 * cone + 1, 2 * (CONES - cone) - 1) - p - q, q]
}

/// Filters that every triple in all the bands passes, unless there is plainly none.
///
/// A quadratic form is compared with z cone by cone, leaving out those in which some form has the
/// wrong sign. So `z − x < 100` bounds z beside `x < y`, though it does not alone.
pub fn implied_filters(bands: &[Band], multiples: bool) -> Option<Vec<(Field, Span)>> {
    let (mut filters, mut forms) = (Vec::new(), Vec::new());
    for band in bands {
        let (filter, quadratic) = (band.as_filter(multiples), band.as_quadratic());
        let small = quadratic.as_ref().and_then(|(is_scaled, form)| {
            let [a, b, c] = form.each_ref().map(|term| term.to_i64().map(i128::from));
            Some((*is_scaled == multiples, [a?, b?, c?]))
        });
        if let Some((is_like_z, form)) = small.filter(|_| bands.len() > 1 || filter.is_none()) {
            forms.push((is_like_z, form, band.values.clone()));
            forms.push((is_like_z, form.map(|term| -term), band.values.negated()));
        }
        // k divides the value of k times a form.
        if let (Some((true, _)), Some((low, high))) = (quadratic, band.values.ends())
            && (filter.is_none() && low.sign() == high.sign() && !low.is_zero())
        {
            filters.push((Field::K, Span::up_to(low.magnitude().max(high.magnitude()).clone())));
        }
        filters.extend(filter.map_or_else(|| band.bounds_by_terms(multiples), |own| vec![own]));
    }
    let is_open = |cone: &i128| {
        forms.iter().all(|(_, form, values)| {
            let least = on_cone(*form, *cone).into_iter().min().unwrap_or(0);
            least < 0 || values.high.as_ref().is_none_or(|high| *high >= least.min(1).into())
        })
    };
    let cones: Vec<_> = (0..CONES).filter(is_open).collect();
    for (_, form, values) in forms.iter().filter(|(is_like_z, ..)| *is_like_z) {
        let ratios = cones
            .iter()
            .flat_map(|&cone| on_cone(*form, cone).into_iter().zip(on_cone([2, 2, 1], cone)));
        let by_size = |(a, b): &(i128, i128), (c, d): &(i128, i128)| (a * d).cmp(&(c * b));
        let (least, greatest) = (ratios.clone().min_by(by_size)?, ratios.max_by(by_size)?);
        let z_at = |end: &Option<BigInt>, (share, whole): (i128, i128)| {
            end.as_ref().filter(|_| share > 0).map(|end| end * whole / share)
        };
        let z = Interval { low: z_at(&values.low, greatest), high: z_at(&values.high, least) };
        filters.push((Field::Z, z.span(&1.into())));
    }
    (!cones.is_empty()).then_some(filters)
}
