//! A plan in words, for `--plan`.

use std::fmt::{self, Write};

use num_bigint::Sign;

use super::choice::{Choice, Reserve};
use super::tree::{Counting, Listing, Merge, ScanPlan, Term, TopRows};
use super::{Method, Plan, Sources};
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::order::Order;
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
        let ([cell], Method::List(listing)) = (&self.selection.form.cells[..], &self.method) else {
            return None;
        };
        let Listing::Scan(scan) = listing.first_way() else { return None };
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
            Self::List(listing) => listing.fmt(f),
            Self::Sample(sampling) => {
                write!(f, "{}\n      then draw positions at random, and go to each", sampling.count)
            }
            Self::Count(counting) => counting.fmt(f),
        }
    }
}

/// The way that runs, and a line for each in reserve.
impl<W: fmt::Display> fmt::Display for Choice<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first.fmt(f)?;
        for reserve in &self.reserves {
            let words = match reserve {
                Reserve::Planned(way) => way.to_string(),
                Reserve::Unplanned(way) => way.name.to_owned(),
            };
            let first_line = words.lines().next().unwrap_or_default();
            write!(f, "\n      in reserve: {}", first_line.trim_start_matches("formulas: "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scan(scan) => scan.fmt(f),
            Self::Merge(merge) => merge.fmt(f),
            Self::TopRows(top) => {
                let TopRows { key, first_scan, .. } = &**top;
                let key = one_line(&key.to_string(), LONGEST_TEST);
                let heading =
                    format!("keep the best by {key}, and plan anew for those that would beat them");
                write_parts(f, &heading, [first_scan.to_string()].into_iter())
            }
            Self::SortTies(plan) => {
                let heading = "list by the first key, and sort its ties by the others";
                write_parts(f, heading, [plan.by_first_key.to_string()].into_iter())
            }
            Self::Choice(choice) => choice.fmt(f),
        }
    }
}

impl fmt::Display for Merge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = match &self.order {
            _ if self.inputs.is_empty() => "no search".to_owned(),
            Order::NearAngle(target) => {
                let target = one_line(&target.to_string(), 50);
                format!("merge the triples above and below {target}°, by their distance from it")
            }
            _ => "merge these lists, giving each triple once".to_owned(),
        };
        write_parts(f, &heading, self.inputs.iter().map(ToString::to_string))
    }
}

impl fmt::Display for Counting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signed = |Term { sign, counting }: &Term| {
            format!("{} {counting}", if *sign == Sign::Minus { '−' } else { '+' })
        };
        match self {
            Self::Formula(counter) => write!(f, "formulas: {counter}"),
            Self::Visit { rows, .. } => rows.fmt(f),
            Self::Sum(terms) => match &terms[..] {
                [] => f.write_str("no search"),
                [only] => only.counting.fmt(f),
                _ => write_parts(f, "add and subtract these counts", terms.iter().map(signed)),
            },
            Self::Choice(choice) => choice.fmt(f),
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
            Some(Field::Major) => write!(f, ", then sort into the paper's order")?,
            Some(field) => write!(f, ", then sort by {field}")?,
            None => {}
        }
        if self.requirements.direction.is_descending() {
            f.write_str(", from the far end")?;
        }
        Ok(())
    }
}
