//! The pairs under a form's curve, counted along their convex hull in about ∛bound steps.
//!
//! Write l = 2j + 1, and call each j a column. The curve of z is an ellipse, so the points under it
//! form a convex set. That of the perimeter is a hyperbola, so the points over it do. Either hull
//! has about ∛bound edges, each steeper than the last, and the Stern–Brocot tree yields them in turn.

use super::form::Form;

/// Columns across and rows along, in lowest terms.
type Step = (i64, i64);

/// The pairs with l odd and a value up to `bound`, which is at least form(1, 1) and below 2^96.
/// The form must have both a t² and an l² term. `each_edge` may stop the count.
pub fn pairs_under_hull<E>(
    form: Form,
    bound: u128,
    mut each_edge: impl FnMut() -> Result<(), E>,
) -> Result<u128, E> {
    let bound = bound.cast_signed();
    let largest_t = |form: Form, l: i64| {
        // Below 2^96 the guess is off by less than one.
        let above = form.rough_t(l as f64, bound as f64) as i64 + 2;
        (1..=above).rev().find(|&t| form.at_signed(t, l) <= bound).unwrap_or(0)
    };
    let last_column = (largest_t(form.transposed(), 1) - 1) / 2;
    let height = |j: i64| largest_t(form, 2 * j + 1);
    // An ellipse is followed rightwards and down, a hyperbola leftwards and up.
    let (sense, mut at, end) = match form.is_ellipse() {
        true => (1, (0, height(0)), last_column),
        false => (-1, (last_column, height(last_column) + 1), 0),
    };
    let after = |(j, t): (i64, i64), (across, along): Step| (j + sense * across, t - sense * along);
    let in_columns = |(j, _)| (0..=last_column).contains(&j);
    // Negative just for the points of the convex set. Flipping every bit turns e into −1 − e.
    let flip = i128::from(sense >> 1);
    let excess = |(j, t)| (form.at_signed(t, 2 * j + 1) - (bound + 1)) ^ flip;
    let fits = |point| in_columns(point) && excess(point) < 0;
    let product = |a: i64, b: i64| i128::from(a) * i128::from(b);

    let mut heights = i128::from(at.1);
    let (mut flat, mut steep, mut steeper) = ((1, 0), (0, 1), Vec::new());
    loop {
        each_edge()?;
        while fits(after(at, flat)) {
            // The columns under one edge, by Pick's theorem.
            heights += product(flat.0, at.1) - (product(sense * (flat.0 + 1), flat.1 + 1) >> 1);
            heights += i128::from(sense);
            at = after(at, flat);
        }
        if at.0 == end {
            // The points over a hyperbola stand one above the curve's.
            let raised = if sense < 0 { last_column + 1 } else { 0 };
            return Ok((heights - i128::from(raised)).cast_unsigned());
        }
        // The next edge lies between a step that does not fit and one that does, as (0, 1) does.
        while !fits(after(at, steep)) {
            (flat, steep) = (steep, steeper.pop().unwrap_or((0, 1)));
        }
        loop {
            let mediant = (flat.0 + steep.0, flat.1 + steep.1);
            let point = after(at, mediant);
            if fits(point) {
                steeper.push(std::mem::replace(&mut steep, mediant));
            } else if in_columns(point) && excess(after(point, steep)) < excess(point) {
                flat = mediant;
            } else {
                break;
            }
        }
        (flat, steep) = (steep, steeper.pop().unwrap_or((0, 1)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hull_holds_what_the_columns_do() {
        let mut random = fastrand::Rng::with_seed(4);
        let large = (0..400).map(|i| random.u64(12..32 << (i / 12)));
        for bound in (12..5000).chain(large) {
            for form in [Form::Z, Form::PERIMETER] {
                let columns = (1..).step_by(2).take_while(|&l| form.at(1, l) <= bound);
                let expected: u64 = columns.map(|l| form.largest_t(l, bound)).sum();
                let found = pairs_under_hull(form, bound.into(), || Ok::<_, ()>(()));
                assert_eq!(found, Ok(expected.into()), "{form:?} to {bound}");
            }
        }
    }
}
