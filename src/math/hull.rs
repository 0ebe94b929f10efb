//! The pairs under a form's curve, counted along their convex hull in about ∛bound steps.
//!
//! Write l = 2j + 1, and call each j a column. The curve of z is an ellipse, so the points under it
//! form a convex set. That of the perimeter is a hyperbola, so the points over it do. Either hull
//! has about ∛bound edges, each steeper than the last, and the Stern–Brocot tree yields them in turn.

use super::form::Form;

/// Columns across and rows along, in lowest terms.
type Step = (i64, i64);

/// The pairs with l odd and a value up to `bound`, which is at least form(1, 1) and below 2^58.
/// The form must have both a t² and an l² term.
pub fn pairs_under_hull(form: Form, bound: u64) -> u64 {
    let last_column = (form.transposed().largest_t(1, bound) as i64 - 1) / 2;
    let height = |j: i64| form.largest_t(2 * j as u64 + 1, bound) as i64;
    // An ellipse is followed rightwards and down, a hyperbola leftwards and up.
    let (sense, mut at, end) = match form.is_ellipse() {
        true => (1, (0, height(0)), last_column),
        false => (-1, (last_column, height(last_column) + 1), 0),
    };
    let after = |(j, t): (i64, i64), (across, along): Step| (j + sense * across, t - sense * along);
    let in_columns = |(j, _)| (0..=last_column).contains(&j);
    // Negative just for the points of the convex set.
    let excess = |(j, t)| sense * (2 * (form.at_signed(t, 2 * j + 1) - bound as i64) - 1);
    let fits = |point| in_columns(point) && excess(point) < 0;

    let (mut heights, mut flat, mut steep, mut steeper) = (at.1, (1, 0), (0, 1), Vec::new());
    loop {
        while fits(after(at, flat)) {
            // The columns under one edge, by Pick's theorem.
            heights += flat.0 * at.1 - sense * ((flat.0 + 1) * (flat.1 + 1) / 2 - 1);
            at = after(at, flat);
        }
        if at.0 == end {
            // The points over a hyperbola stand one above the curve's.
            return (heights - if sense < 0 { last_column + 1 } else { 0 }) as u64;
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
                assert_eq!(pairs_under_hull(form, bound), expected, "{form:?} to {bound}");
            }
        }
    }
}
