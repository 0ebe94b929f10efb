//! The planner: of the ways that give the whole answer, the one estimated fastest.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::block::Block;
use super::estimate::{self, Extent};
use super::field::Field;
use super::filter::Filter;
use super::lookup::Source;
use super::request::Query;
use super::span::Span;
use super::ways::Way;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::row::Column;
use crate::math::sieve;
use crate::store::catalogue::Catalogue;

/// How a query will be answered.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) filter: Filter,
    pub(super) way: Way,
    /// The field that orders the answer, if the way gives another order.
    pub(super) sort_after: Option<Field>,
    pub(super) limit: Option<u64>,
    /// Whether to give up when a timeout passes with no match, as the way may never end.
    pub(super) impatient: bool,
    /// Whether each match must be confirmed as stored.
    pub(super) stored_only: bool,
    /// Why there may be other matches than those given.
    pub caveat: Option<String>,
    reason: String,
}

/// A way, with its cost before the first row and for all the rows.
struct Offer {
    way: Way,
    cost: (f64, f64),
    in_order: bool,
}

struct Planner<'a> {
    filter: Filter,
    /// `None` for a count, which needs no order.
    order: Option<Field>,
    limit: Option<u64>,
    source: Source,
    catalogue: Option<&'a Catalogue>,
    caveat: Option<String>,
}

impl Plan {
    /// A plan to list the matches, or with `counting` to count them.
    pub(super) fn new(
        query: &Query,
        counting: bool,
        source: Source,
        catalogue: Option<&Catalogue>,
    ) -> Result<Self> {
        let filter = Filter::new(query);
        let order = match filter.canonical(query.sort.unwrap_or(Field::Major)) {
            Field::Leg | Field::Any => Field::ShortLeg,
            Field::K if !filter.multiples => Field::Major,
            field => field,
        };
        let order = (!counting).then_some(order);
        let mut planner =
            Planner { filter, order, limit: query.limit, source, catalogue, caveat: None };
        planner.keep_finite()?;
        let region = planner.region();
        let (offer, cost) = match &region {
            None => (Offer { way: Way::Nothing, cost: (0.0, 0.0), in_order: true }, 0.0),
            Some((bounds, extent)) => planner.cheapest(bounds, extent)?,
        };
        Ok(Self {
            reason: planner.reason(&offer.way, region.as_ref().map(|(_, extent)| extent)),
            sort_after: planner.order.filter(|_| !offer.in_order),
            impatient: cost > limits::SEARCH_TIME.as_nanos() as f64,
            stored_only: source == Source::Catalogue && !matches!(offer.way, Way::Scan(..)),
            way: offer.way,
            limit: planner.limit,
            caveat: planner.caveat,
            filter: planner.filter,
        })
    }
}

impl Planner<'_> {
    /// A block that holds every match and the size of the region, unless that is empty.
    fn region(&self) -> Option<(Block, Extent)> {
        let bounds = self.filter.bounds()?;
        // One factorisation of a machine word costs less than a survey.
        let is_one_word = |(field, span): (Field, Span)| {
            span.is_single() && span.low.bits() <= 64 && field.alternatives()[0].element().is_some()
        };
        let quick = self.filter.conditions.iter().cloned().any(is_one_word);
        Extent::survey(&self.filter, &bounds, quick).map(|extent| (bounds, extent))
    }

    /// Ends the answer at the catalogue's edges where it must end there, or refuses it as infinite.
    fn keep_finite(&mut self) -> Result<()> {
        let Some(bounds) = self.filter.bounds() else { return Ok(()) };
        let held =
            self.catalogue.map(|catalogue| (catalogue.path().display(), catalogue.coverage()));
        if self.limit.is_none() && self.filter.is_open_in_k() {
            return Err(ErrorKind::Infinite.because(
                "the answer is infinite, as nothing bounds the multiples; \
                 add --limit, or a bound such as --z ..1000",
            ));
        }
        match held {
            Some((path, held)) if self.source == Source::Catalogue => {
                let (from, to) = held.majors().into_inner();
                if self.region().is_some_and(|(_, extent)| !self.holds(&extent)) {
                    self.caveat = Some(format!(
                        "these are stored rows only, and there may be others outside \
                         N = {from} to {to}; leave out --source for the complete answer"
                    ));
                } else if let Some(doubt) = self.catalogue.and_then(Catalogue::doubt) {
                    self.caveat = Some(format!("rows of {path} may be missing, as {doubt}"));
                }
                self.filter.require(Field::Major, &held.majors().into());
            }
            _ if bounds.is_bounded() => {}
            _ if self.limit.is_some() => {
                // The least n is shared by infinitely many triples, if by any.
                if self.order == Some(Field::Minor) {
                    self.filter.minor = Span::only(self.filter.minor.low.clone());
                    self.order = Some(Field::Major);
                }
            }
            Some((path, held)) => {
                self.caveat = Some(format!(
                    "the answer is infinite, and stops at N = {}, where {path} ends; \
                     use --limit or --major to choose another end",
                    held.major_to
                ));
                self.filter.require(Field::Major, &(1..=held.major_to).into());
            }
            None => {
                return Err(ErrorKind::Infinite.because(
                    "the answer is infinite; stop it with --limit K or a bound such as \
                     --major ..1000, or build a catalogue and it will stop where that ends",
                ));
            }
        }
        Ok(())
    }

    /// Whether the catalogue's coverage proves that it holds every match.
    fn holds(&self, extent: &Extent) -> bool {
        let majors = extent.majors.words();
        let held = self.catalogue.map(|catalogue| catalogue.coverage().majors());
        held.is_some_and(|held| held.contains(majors.start()) && held.contains(majors.end()))
    }

    /// The best offer and its cost in full.
    fn cheapest(&self, bounds: &Block, extent: &Extent) -> Result<(Offer, f64)> {
        if !bounds.is_bounded() {
            return Ok((self.endless_offer(bounds, extent), f64::INFINITY));
        }
        let trusted = self.catalogue.is_some_and(|catalogue| catalogue.doubt().is_none());
        let mut offers = match self.source {
            Source::Catalogue => self.scans(extent),
            Source::Auto if trusted && self.holds(extent) => {
                self.scans(extent).into_iter().chain(self.formulas(bounds, extent)).collect()
            }
            _ => self.formulas(bounds, extent),
        };
        // What cannot be sorted in memory must come in order, which the walk can always do.
        let wanted = self.limit.map_or(extent.rows, |limit| extent.rows.min(limit as f64));
        if wanted > limits::HELD as f64 / 2.0 && self.order != Some(Field::Minor) {
            offers.retain(|offer| offer.in_order);
            if offers.is_empty() {
                offers.push(self.walk(bounds, extent));
            }
        }
        let share = (wanted + 1.0) / (extent.rows + 1.0);
        let price = |Offer { way, cost: (start, all), in_order }: &Offer| match way {
            Way::Formula(..) => *all,
            _ if *in_order => start + all * share.max(1.0 / (extent.primitives + 1.0)),
            _ => start + all,
        };
        let best = offers.into_iter().min_by(|a, b| price(a).total_cmp(&price(b)));
        let best = best.unwrap_or_else(|| self.walk(bounds, extent));
        let cost = best.cost.0 + best.cost.1;
        let streams = best.in_order && (self.order.is_some() || self.limit.is_some());
        if !streams && cost > limits::SEARCH_TIME.as_nanos() as f64 {
            return Err(self.too_long());
        }
        Ok((best, cost))
    }

    fn too_long(&self) -> Error {
        let remedy = match self.order {
            None => {
                "Counts are quick for one range of major, x, y, z or perimeter up to 10^16 \
                     (10^14 with --multiples); otherwise narrow the filters"
            }
            Some(_) => "Narrow the filters, or leave out --sort",
        };
        let minutes = limits::SEARCH_TIME.as_secs() / 60;
        ErrorKind::Limit.because(format!(
            "this search would take longer than the limit of {minutes} minutes. {remedy}"
        ))
    }

    /// Whether stepping through the values of `field` gives the order asked for.
    fn is_ordered_by(&self, field: Field) -> bool {
        self.order.is_none_or(|order| order == field)
    }

    /// With no bound there are no totals to compare. Where nothing thins out the values of the
    /// ordering field, step through them; else walk.
    fn endless_offer(&self, bounds: &Block, extent: &Extent) -> Offer {
        let field = self.order.unwrap_or(Field::Major);
        let span = if field == Field::Major { &extent.majors } else { self.filter.span(field) };
        let harmless = |(_, other): &(Field, Span)| other.high.is_none() && other.low <= span.low;
        let way = match field {
            _ if !self.filter.conditions.iter().all(harmless) => return self.walk(bounds, extent),
            Field::Major if *span.words().start() <= sieve::LARGEST_MAJOR => {
                Way::Sieve(span.clone())
            }
            Field::Area => return self.walk(bounds, extent),
            _ if field.element().is_some() => Way::Factor(field, span.clone()),
            _ => return self.walk(bounds, extent),
        };
        Offer { way, cost: (0.0, f64::INFINITY), in_order: true }
    }

    fn walk(&self, bounds: &Block, extent: &Extent) -> Offer {
        let order = self.order.filter(|&order| order != Field::Minor).unwrap_or(Field::Major);
        let least_key = (&self.filter.span(order).low).max(&extent.majors.low);
        let (way, in_order) = (Way::Walk(bounds.clone(), order), self.is_ordered_by(order));
        Offer { way, cost: extent.walk_cost(least_key), in_order }
    }

    fn formulas(&self, bounds: &Block, extent: &Extent) -> Vec<Offer> {
        let mut offers = vec![self.walk(bounds, extent)];
        if *extent.majors.words().start() <= sieve::LARGEST_MAJOR {
            let (way, in_order) =
                (Way::Sieve(extent.majors.clone()), self.is_ordered_by(Field::Major));
            offers.push(Offer { way, cost: extent.sieve_cost(), in_order });
        }
        for (field, span) in self.spans(extent) {
            if span.high.is_some() && field.alternatives()[0].element().is_some() {
                let cost = estimate::factoring_cost(field, &span, self.filter.multiples);
                // The triples of one value are put in the paper's order.
                let in_order = self.is_ordered_by(field)
                    || span.is_single() && self.is_ordered_by(Field::Major);
                offers.push(Offer { way: Way::Factor(field, span), cost, in_order });
            }
        }
        offers.extend(self.counting_formula());
        offers
    }

    /// The conditions, with the range of N that they imply in place of the one given.
    fn spans(&self, extent: &Extent) -> Vec<(Field, Span)> {
        let given = self.filter.conditions.iter().filter(|(field, _)| *field != Field::Major);
        given.cloned().chain([(Field::Major, extent.majors.clone())]).collect()
    }

    fn counting_formula(&self) -> Option<Offer> {
        let Filter { conditions, minor, multiples } = &self.filter;
        let [(field, span)] = &conditions[..] else { return None };
        let most =
            if *multiples { limits::COUNT_BOUND_WITH_MULTIPLES } else { limits::COUNT_BOUND };
        let high = span.high.as_ref().and_then(BigUint::to_u64).filter(|&high| high <= most)?;
        let applies = self.order.is_none()
            && *minor == Span::ALL
            && field.element().is_some()
            && (!multiples || field.degree() == 1);
        let cost = [span.words().start() - 1, high].map(|b| estimate::formula_cost(b, *multiples));
        let way = Way::Formula(*field, field.form()?, span.words());
        applies.then_some(Offer { way, cost: (0.0, cost[0] + cost[1]), in_order: true })
    }

    fn scans(&self, extent: &Extent) -> Vec<Offer> {
        let Some(catalogue) = self.catalogue else { return Vec::new() };
        let held = catalogue.coverage();
        let mut spans = self.spans(extent);
        spans.push((Field::Minor, self.filter.minor.clone()));
        let scan = |(field, mut span): (Field, Span)| {
            let column = field
                .column()
                .filter(|c| *c == Column::Major || catalogue.indexes().contains(c))?;
            let scaled = self.filter.multiples && field.degree() > 0;
            if scaled {
                span.low = BigUint::ONE;
            }
            let rows = estimate::stored_within(field, &span, held);
            let in_order = self.order.is_none()
                || !scaled
                    && (self.is_ordered_by(field)
                        || span.is_single() && self.is_ordered_by(Field::Major));
            Some(Offer {
                way: Way::Scan(column, span),
                cost: estimate::scan_cost(column, rows),
                in_order,
            })
        };
        spans.into_iter().filter_map(scan).collect()
    }

    /// Why the catalogue is used, or not.
    fn reason(&self, way: &Way, extent: Option<&Extent>) -> String {
        let Some(extent) = extent else {
            return match self.caveat {
                Some(_) => "nothing in the catalogue's range passes all the filters".to_owned(),
                None => "no triple passes all the filters".to_owned(),
            };
        };
        let (catalogue, majors) = match (self.source, self.catalogue) {
            (Source::Formulas, _) => return "--source formulas asks for it".to_owned(),
            (Source::Catalogue, _) => return "--source catalogue asks for stored rows".to_owned(),
            (_, None) => return "there is no catalogue".to_owned(),
            (_, Some(catalogue)) => (catalogue, &extent.majors),
        };
        let held = Span::from(catalogue.coverage().majors());
        match catalogue.doubt() {
            Some(doubt) => format!("the catalogue may have been edited, as {doubt}"),
            None if !self.holds(extent) => {
                format!("a match may have N = {majors}, and the catalogue holds only N = {held}")
            }
            None => format!(
                "the catalogue holds every match, as each has N = {majors}, {}",
                match way {
                    Way::Scan(..) => "and reading it is estimated faster than the formulas",
                    _ => "but the formulas are estimated faster than reading it",
                }
            ),
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "plan: {}", self.way)?;
        if self.stored_only && !matches!(self.way, Way::Nothing) {
            write!(f, ", confirming each match in the catalogue")?;
        }
        match self.sort_after {
            Some(Field::Major) => write!(f, ", then sort into the paper's order")?,
            Some(field) => write!(f, ", then sort by {field}")?,
            None => {}
        }
        write!(f, "\nwhy:  {}", self.reason)
    }
}
