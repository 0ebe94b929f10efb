//! What `leg` and `side` mean in a condition: some leg, and some side.
//!
//! The smallest part around the name that is true or false is tried with each side in turn, and
//! holds if it does for one. So `10 < leg < 20` is about one leg, `is_prime(leg)` is
//! `is_prime(x) or is_prime(y)`, and any `not` around such a part says that no leg will do.
//!
//! **Invariant.** The parser does this as it goes, so no finished tree has either name.

use super::tree::{Expr, Relation};
use crate::math::field::Field;

/// The truth for some side, of one in which `field` stands for several. A mistake is its complaint.
pub fn for_some(field: Field, truth: &Expr, name: &str) -> Result<Expr, String> {
    let (stand_in, unequal) = (Expr::Field(field), Relation::EQUAL.negated());
    // Some leg differs from any number, so `leg != 20` can only mean that none is 20.
    if let Expr::Compare(left, relation, right) = truth
        && *relation == unequal
        && (**left == stand_in || **right == stand_in)
    {
        let equal = Expr::Compare(left.clone(), Relation::EQUAL, right.clone());
        return Ok(Expr::Not(for_some(field, &equal, name)?.into()));
    }
    let is_doubtful = |node: &Expr| {
        matches!(node, Expr::Compare(_, relation, _) if *relation == unequal)
            && node.fields().any(|named| named == field)
    };
    if truth.nodes().any(is_doubtful) {
        return Err(format!(
            "with != this could be about some {name} or about every one; write not {name} % 3 = 0 \
             if none is a multiple of 3, and {name} % 3 > 0 if at least one is not"
        ));
    }
    let with = |side: &Field| {
        let mut copy = truth.clone();
        replace(&mut copy, field, *side);
        copy
    };
    Ok(Expr::Any(field.alternatives().iter().map(with).collect()))
}

fn replace(expr: &mut Expr, old: Field, new: Field) {
    match expr {
        Expr::Field(field) if *field == old => *field = new,
        _ => expr.parts_mut().into_iter().for_each(|part| replace(part, old, new)),
    }
}

pub const NAMED_TWICE: &str = "a comparison may have leg or side only once, as two might be the \
    same one or not; name the sides as a, b and c, or join two comparisons with and";

/// The complaint where a number is wanted, as for a column or a sort.
pub fn no_one_value(field: Field, name: &str) -> String {
    let choice = match field {
        Field::Leg => "a for the shorter leg or b for the longer",
        _ => "a for the shorter leg, b for the longer or c for the hypotenuse",
    };
    format!(
        "{name} has no one value, and serves only in a comparison like {name} = 20; write {choice}"
    )
}
