//! The polynomials that are fields, and so have a name.

use std::sync::LazyLock;

use num_bigint::BigInt;

use super::polynomial::{Decomposed, Polynomial};
use crate::math::field::Field;

/// A field, as a factor times a polynomial with no common factor.
pub struct NamedPolynomial {
    pub field: Field,
    pub factor: BigInt,
    pub polynomial: Polynomial,
}

/// The fields that constraints call by name, those that bound a search best coming first. Any other
/// is a multiple or a power of one of these, or depends on the side.
pub fn formulas(multiples: bool) -> &'static [NamedPolynomial] {
    use Field::*;
    fn table(fields: &[Field], multiples: bool) -> Vec<NamedPolynomial> {
        let formula = |&field: &Field| {
            let Decomposed { factor, polynomial, .. } =
                Polynomial::of_field(field, multiples)?.decomposed();
            Some(NamedPolynomial { field, factor, polynomial })
        };
        fields.iter().filter_map(formula).collect()
    }
    const ALWAYS: &[Field] = &[Z, Area, Perimeter, X, Y, Major, T, L];
    // With k = 1 these need no name: the inradius is N, T1 is l², and T2 is 2t².
    const WITH_MULTIPLES: &[Field] = &[Inradius, K, T1, T2];
    static PRIMITIVE: LazyLock<Vec<NamedPolynomial>> = LazyLock::new(|| table(ALWAYS, false));
    static SCALED: LazyLock<Vec<NamedPolynomial>> =
        LazyLock::new(|| table(&[ALWAYS, WITH_MULTIPLES].concat(), true));
    if multiples { &SCALED } else { &PRIMITIVE }
}

pub fn formula_of(field: Field, multiples: bool) -> Option<&'static NamedPolynomial> {
    formulas(multiples).iter().find(|formula| formula.field == field)
}
