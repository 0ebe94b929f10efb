//! A comparison of a rounded value with a constant, as a range of the value itself.
//!
//! `round(angle) = 30` is 29.5 ≤ angle < 30.5, which a search can go straight to.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::condition::angle;
use crate::condition::rounding::{Rounding, ten_to};
use crate::condition::tree::{Expr, Relation, Value, fraction};

/// The same condition without its rounding, if it is such a comparison.
pub fn unrounded(condition: &Expr) -> Option<Expr> {
    let Expr::Compare(left, relation, right) = condition else { return None };
    let (rounded, relation, constant) = match (&**left, &**right) {
        (rounded, Expr::Number(constant)) => (rounded, *relation, constant),
        (Expr::Number(constant), rounded) => (rounded, relation.mirrored(), constant),
        _ => return None,
    };
    let Expr::Rounded(value, Rounding::Places(places)) = rounded else { return None };
    if value.is_irrational() && **value != Expr::Angle {
        return None;
    }
    // A rounded value is a whole number of units of over/under.
    let [over, under] = [-places, *places].map(|power| ten_to(power.max(0).unsigned_abs()));
    let reaches = |units: BigInt| rounds_past(value, fraction((units * 2 - 1) * &over, &under * 2));
    let (scaled, divisor) = (constant.numer() * &under, constant.denom() * &over);
    let (at_least, above) =
        (reaches(scaled.div_ceil(&divisor)), reaches(scaled.div_floor(&divisor) + 1));
    let not = |truth: Expr| Expr::Not(truth.into());
    Some(match (relation.less, relation.equal, relation.greater) {
        (true, false, false) => not(at_least),
        (true, true, false) => not(above),
        (false, true, true) => at_least,
        (false, false, true) => above,
        (false, _, false) => Expr::All(vec![at_least, not(above)]),
        (true, _, true) => Expr::Any(vec![not(at_least), above]),
    })
}

/// That a value is rounded to something above this point, which is halfway between two results.
fn rounds_past(value: &Expr, halfway: Value) -> Expr {
    if *value == Expr::Angle {
        return angle::above(&halfway);
    }
    let relation = Relation { less: false, equal: halfway.is_positive(), greater: true };
    Expr::compare(value.clone(), relation, Expr::Number(halfway))
}
