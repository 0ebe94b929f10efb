//! Quadratic forms compared with z, one narrow cone of the (t, l) quadrant at a time.
//!
//! A cone lies between two rays p and q. At α·p + β·q a form is A·α² + B·αβ + C·β², and α and β are not
//! negative. So the form has the sign that A, B and C share, and its ratio to z lies between the
//! ratios of those three to z's own.
//!
//! A cone in which some form has the wrong sign is left out. So z − x < 100 bounds z beside x < y,
//! though it does not alone.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::known::Known;
use crate::condition::normal::polynomial::Polynomial;
use crate::math::interval::Interval;

/// The rays are (t, l) = (i, CONES − i).
const CONES: i128 = 64;

/// The coefficients of t², t·l and l², or of α², αβ and β².
type Form = [i128; 3];

const Z: Form = [2, 2, 1];

/// The cones that may hold a triple. There is at least one.
pub struct Cones(Vec<i128>);

/// A form's value over that of z, with a positive denominator.
#[derive(Clone, Copy)]
struct Ratio {
    form: i128,
    z: i128,
}

fn on_cone([a, b, c]: Form, cone: i128) -> Form {
    let at = |t: i128, l: i128| a * t * t + b * t * l + c * l * l;
    let (p, q) = (at(cone, CONES - cone), at(cone + 1, CONES - cone - 1));
    [p, at(2 * cone + 1, 2 * (CONES - cone) - 1) - p - q, q]
}

/// The polynomial's power of k and its form, if that is quadratic and has small coefficients.
fn as_form(polynomial: &Polynomial) -> Option<(u32, Form)> {
    let quadratic = polynomial.as_quadratic()?;
    let [a, b, c] = quadratic.coefficients.each_ref().map(|term| term.to_i64().map(i128::from));
    Some((quadratic.power_of_k, [a?, b?, c?]))
}

impl Cones {
    /// The cones in which each known form may have a sign that its values allow, if there are any.
    pub fn open_to(known: &[Known]) -> Option<Self> {
        let mut open = Vec::from_iter(0..CONES);
        for Known { polynomial, values } in known {
            let Some((_, form)) = as_form(polynomial) else { continue };
            for (form, values) in [(form, values.clone()), (form.map(|term| -term), -values)] {
                let Some(high) = values.high.filter(|high| !high.is_positive()) else { continue };
                open.retain(|cone| {
                    let least = on_cone(form, *cone).into_iter().min().unwrap_or(0);
                    least < 0 || least == 0 && high.is_zero()
                });
            }
        }
        (!open.is_empty()).then_some(Self(open))
    }

    /// That the triples lie between the first ray and the last, as two linear inequalities.
    pub fn edges(&self) -> impl Iterator<Item = Known> {
        let (first, last) = (self.0[0], self.0[self.0.len() - 1] + 1);
        let after_first = (first > 0).then(|| Polynomial::linear(CONES - first, -first));
        let before_last = (last < CONES).then(|| Polynomial::linear(last - CONES, last));
        let known = |polynomial| Known { polynomial, values: Interval::at_least(0) };
        after_first.into_iter().chain(before_last).map(known)
    }

    /// The least and the greatest ratio to z, of a form that grows with k as z does.
    fn ratios(&self, polynomial: &Polynomial, multiples: bool) -> Option<[Ratio; 2]> {
        let (_, form) = as_form(polynomial).filter(|(power, _)| *power == u32::from(multiples))?;
        let on = |&cone| on_cone(form, cone).into_iter().zip(on_cone(Z, cone));
        let all = self.0.iter().flat_map(on).map(|(form, z)| Ratio { form, z });
        let by_size = |a: &Ratio, b: &Ratio| (a.form * b.z).cmp(&(b.form * a.z));
        Some([all.clone().min_by(by_size)?, all.max_by(by_size)?])
    }

    /// The z that go with the values of a polynomial.
    pub fn z_given(&self, Known { polynomial, values }: &Known, multiples: bool) -> Interval {
        let Some([least, greatest]) = self.ratios(polynomial, multiples) else {
            return Interval::ALL;
        };
        let z_at = |end: &Option<BigInt>, ratio: Ratio| {
            (ratio.form > 0).then(|| Some(end.as_ref()? * ratio.z / ratio.form)).flatten()
        };
        let mut z = Interval { low: z_at(&values.low, greatest), high: z_at(&values.high, least) };
        let opposite = -values;
        let [least, greatest] = [greatest, least].map(|ratio| Ratio { form: -ratio.form, ..ratio });
        z.narrow(&Interval {
            low: z_at(&opposite.low, greatest),
            high: z_at(&opposite.high, least),
        });
        z
    }

    /// The values of a polynomial that go with a range of z.
    pub fn range(&self, polynomial: &Polynomial, z: &Interval, multiples: bool) -> Interval {
        let Some([least, greatest]) = self.ratios(polynomial, multiples) else {
            return self.sign(polynomial);
        };
        let at = |ratio: Ratio, z: &Option<BigInt>| Some(z.as_ref()? * ratio.form);
        let low = at(least, if least.form >= 0 { &z.low } else { &z.high });
        let high = at(greatest, if greatest.form <= 0 { &z.low } else { &z.high });
        Interval {
            low: low.map(|low| Integer::div_ceil(&low, &least.z.into())),
            high: high.map(|high| high.div_floor(&greatest.z.into())),
        }
    }

    /// A form with another power of k still has the sign of its ratio to z.
    fn sign(&self, polynomial: &Polynomial) -> Interval {
        let Some((_, form)) = as_form(polynomial) else { return Interval::ALL };
        let terms = || self.0.iter().flat_map(|cone| on_cone(form, *cone));
        if terms().all(|term| term > 0) {
            Interval::at_least(1)
        } else if terms().all(|term| term < 0) {
            Interval::at_most(-1)
        } else {
            Interval::ALL
        }
    }
}
