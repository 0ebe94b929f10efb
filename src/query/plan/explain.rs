//! A plan in words, for `--plan`.

use std::fmt::{self, Write};

use num_bigint::Sign;

use super::counting::{Counting, Sum};
use super::listing::Listing;
use super::ordering::{Ordered, TopRows};
use super::paths::ScanPlan;
use super::{Method, Plan, Sources};
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::request::Source;
use crate::store::catalogue::Snapshot;
use crate::wording::{grouped, listed, one_line};

/// The cells, tests, scans or terms that are shown of a long list.
const SHOWN: usize = 8;

/// The characters shown of a test.
const LONGEST_TEST: usize = 200;

impl Plan {
    /// The method, the normal form, the bounds drawn from it, and why the catalogue is used or not.
    pub fn explained(&self, sources: Sources) -> String {
        let mut text = format!("plan: {}", self.method);
        if self.slice.offset.bits() > 0 && matches!(self.method, Method::List(_)) {
            text += "\n      skipping the offset by counts, as far as they are quicker than steps";
        }
        let cells = self.selection.form.cells.iter().map(ToString::to_string);
        for (index, cell) in first_few(cells).enumerate() {
            let _ = write!(text, "\n{} {cell}", if index == 0 { "form:" } else { "  or:" });
        }
        if !self.is_empty() {
            let tests = self
                .selection
                .form
                .residual
                .iter()
                .map(|test| one_line(&test.to_string(), LONGEST_TEST));
            first_few(tests).for_each(|test| text += &format!("\ntest: {test}"));
        }
        if let Some(bounds) = self.implied_bounds() {
            text += &format!("\nso:   {bounds}");
        }
        text + "\nwhy:  " + &self.why(sources)
    }

    /// The ranges that a single scan follows, if its cell has polynomials that they came from.
    fn implied_bounds(&self) -> Option<String> {
        let ([cell], Method::List(Ordered::Listed(Listing { scans, .. }))) =
            (&self.selection.form.cells[..], &self.method)
        else {
            return None;
        };
        let [scan] = &scans[..] else { return None };
        let ranges =
            scan.filter.ranges.each.iter().map(|(field, span)| format!("{field} = {span}"));
        (cell.has_polynomials() && ranges.len() > 0).then(|| listed(ranges))
    }

    fn why(&self, sources: Sources) -> String {
        let Some(majors) = &self.majors else {
            return match self.caveat {
                Some(_) => "nothing in the catalogue's range passes all the filters".to_owned(),
                None => "no triple passes all the filters".to_owned(),
            };
        };
        let state = match (sources.source, sources.snapshot) {
            (Source::Formulas, _) => return "only the formulas were asked for".to_owned(),
            (Source::Catalogue, _) => return "only stored rows were asked for".to_owned(),
            (_, None) => return "there is no catalogue".to_owned(),
            (_, Some(Snapshot { state, .. })) => state,
        };
        let held = Span::from(state.coverage().majors());
        match state.doubt() {
            Some(doubt) => format!("the catalogue may have been edited, as {doubt}"),
            None if held.holds(majors) => format!(
                "the catalogue holds all of N = {majors}, where the answer lies, \
                 but the formulas need no reading"
            ),
            None => {
                format!("a match may have N = {majors}, and the catalogue holds only N = {held}")
            }
        }
    }
}

fn first_few(items: impl ExactSizeIterator<Item = String>) -> impl Iterator<Item = String> {
    let rest = items.len().saturating_sub(SHOWN);
    items.take(SHOWN).chain((rest > 0).then(|| format!("{} more", grouped(rest))))
}

/// A heading, and a line for each part.
fn write_parts(
    f: &mut fmt::Formatter,
    heading: &str,
    parts: impl ExactSizeIterator<Item = String>,
) -> fmt::Result {
    f.write_str(heading)?;
    first_few(parts).try_for_each(|part| write!(f, "\n      {}", part.replace('\n', "\n  ")))
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::List(ordered) => ordered.fmt(f),
            Self::Sample(sampling) => {
                write!(f, "{}\n      then draw positions at random, and go to each", sampling.count)
            }
            Self::Count(sum) => sum.fmt(f),
        }
    }
}

impl fmt::Display for Ordered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Listed(listing) => listing.fmt(f),
            Self::Nearest { target, halves, .. } => {
                let target = one_line(&target.to_string(), 50);
                let heading = format!(
                    "merge the triples above and below {target}°, by their distance from it"
                );
                write_parts(f, &heading, halves.iter().map(ToString::to_string))
            }
            Self::TopRows(top) => {
                let TopRows { key, first_scan, .. } = &**top;
                let key = one_line(&key.to_string(), LONGEST_TEST);
                write!(
                    f,
                    "{first_scan}\n      keeping the best by {key}, and planning anew for those that would beat them"
                )
            }
        }
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = |method: &Counting| match method {
            Counting::Formula(counter) => format!("formulas: {counter}"),
            Counting::Visit(listing) => listing.to_string(),
        };
        match &self.0[..] {
            [] => f.write_str("no search"),
            [only] => f.write_str(&words(&only.method)),
            terms => {
                let signed = terms.iter().map(|term| {
                    format!(
                        "{} {}",
                        if term.sign == Sign::Minus { '−' } else { '+' },
                        words(&term.method)
                    )
                });
                write_parts(f, "add and subtract these counts", signed)
            }
        }
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let from_the_end = if self.direction.is_descending() { ", from the far end" } else { "" };
        match &self.scans[..] {
            [] => f.write_str("no search"),
            [only] => write!(f, "{only}{from_the_end}"),
            scans => {
                let heading = format!("merge these lists{from_the_end}, giving each triple once");
                write_parts(f, &heading, scans.iter().map(ToString::to_string))
            }
        }
    }
}

impl fmt::Display for ScanPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path)?;
        if let Some(tests) = &self.filter.tests {
            let each = match (&tests.per_multiple, self.filter.ranges.multiples) {
                (None, true) => "each primitive once",
                _ => "each triple",
            };
            let when = match (&tests.before_minor, tests.needs_minor) {
                (_, false) => "",
                (Some(_), true) => ", in part after working out n",
                (None, true) => " after working out n",
            };
            write!(f, ", testing {each}{when}")?;
        }
        match self.sort_after {
            Some(Field::Major) => write!(f, ", then sort into the paper's order"),
            Some(field) => write!(f, ", then sort by {field}"),
            None => Ok(()),
        }
    }
}
