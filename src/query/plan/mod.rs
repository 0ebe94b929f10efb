//! The planner: where an answer ends, which sources give all of it, and the way chosen.

mod offers;

use std::fmt;
use std::time::Duration;

use self::offers::{Offer, Offers};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::asked::Query;
use crate::query::lookup::Source;
use crate::query::region::block::Block;
use crate::query::region::extent::{self as estimate, Cost, Extent};
use crate::query::region::filter::Filter;
use crate::query::ways::Way;
use crate::store::catalogue::Catalogue;

/// A search that should end is given this many times its estimate.
const GRACE: u32 = 10;

/// How a query will be answered.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) filter: Filter,
    pub(super) way: Way,
    /// The field that orders the answer, if the way gives another order.
    pub(super) sort_after: Option<Field>,
    pub(super) limit: Option<u64>,
    /// How long past the timeout to go on with no match. An estimate can be far too low.
    pub(super) grace: Duration,
    /// The estimated time before any output, unless the answer streams.
    pub silence: Option<Duration>,
    /// Whether each match must be confirmed as stored.
    pub(super) stored_only: bool,
    /// Why there may be other matches than those given.
    pub caveat: Option<String>,
    reason: String,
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
        let mut region = planner.region();
        if let Some((bounds, extent)) = &region
            && planner.keep_finite(bounds, extent)?
        {
            region = planner.region();
        }
        let offer = match &region {
            None => Offer { way: Way::Nothing, cost: Cost::default(), in_order: true },
            Some((bounds, extent)) => planner.choose(bounds, extent)?,
        };
        Ok(Self {
            reason: planner.reason(&offer.way, region.as_ref().map(|(_, extent)| extent)),
            sort_after: planner.order.filter(|_| !offer.in_order),
            grace: if offer.cost.is_too_long() {
                Duration::ZERO
            } else {
                offer.cost.time() * GRACE
            },
            silence: planner.silence(&offer),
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
            span.is_single() && span.low.bits() <= 64 && field.has_inverse()
        };
        let quick = self.filter.conditions.iter().cloned().any(is_one_word);
        Extent::survey(&self.filter, &bounds, quick).map(|extent| (bounds, extent))
    }

    /// Ends the answer at the catalogue's edges where it must end there, or refuses it as infinite.
    /// Returns whether that changed the filter.
    fn keep_finite(&mut self, bounds: &Block, extent: &Extent) -> Result<bool> {
        let held =
            self.catalogue.map(|catalogue| (catalogue.path().display(), catalogue.coverage()));
        if self.limit.is_none() && self.filter.is_open_in_k() {
            return Err(ErrorKind::Infinite.because(
                "the answer may be infinite, as nothing bounds the multiples; \
                 add --limit, or a bound such as --z ..1000",
            ));
        }
        match held {
            Some((path, held)) if self.source == Source::Catalogue => {
                let (from, to) = held.majors().into_inner();
                if !self.holds(extent) {
                    self.caveat = Some(format!(
                        "these are stored rows only, and there may be others outside \
                         N = {from} to {to}; leave out --source for the complete answer"
                    ));
                } else if let Some(doubt) = self.catalogue.and_then(Catalogue::doubt) {
                    self.caveat = Some(format!("rows of {path} may be missing, as {doubt}"));
                }
                self.filter.require(Field::Major, &held.majors().into());
            }
            _ if bounds.is_bounded() => return Ok(false),
            _ if self.limit.is_some() => {
                // The least n is shared by infinitely many triples, if by any.
                if self.order == Some(Field::Minor) {
                    self.filter.minor = Span::only(self.filter.minor.low.clone());
                    self.order = Some(Field::Major);
                }
            }
            Some((path, held)) => {
                self.caveat = Some(format!(
                    "the answer may be infinite, and stops at N = {}, where {path} ends; \
                     use --limit or --major to choose another end",
                    held.major_to
                ));
                self.filter.require(Field::Major, &(1..=held.major_to).into());
            }
            None => {
                return Err(ErrorKind::Infinite.because(
                    "the answer may be infinite; stop it with --limit K or a bound such as \
                     --major ..1000, or build a catalogue and it will stop where that ends",
                ));
            }
        }
        Ok(true)
    }

    /// Whether the catalogue's coverage proves that it holds every match.
    fn holds(&self, extent: &Extent) -> bool {
        let majors = extent.majors.words();
        let held = self.catalogue.map(|catalogue| catalogue.coverage().majors());
        held.is_some_and(|held| held.contains(majors.start()) && held.contains(majors.end()))
    }

    /// The best offer among the ways that the source allows and that are complete.
    fn choose(&self, bounds: &Block, extent: &Extent) -> Result<Offer> {
        let offers = Offers { filter: &self.filter, order: self.order, bounds, extent };
        let best = match (self.source, self.catalogue) {
            _ if !bounds.is_bounded() => offers.endless(),
            (Source::Catalogue, Some(catalogue)) => {
                offers.cheapest(offers.scans(catalogue), self.limit)
            }
            (Source::Auto, Some(catalogue))
                if catalogue.doubt().is_none() && self.holds(extent) =>
            {
                let all = offers.scans(catalogue).into_iter().chain(offers.formulas());
                offers.cheapest(all.collect(), self.limit)
            }
            _ => offers.cheapest(offers.formulas(), self.limit),
        };
        if self.silence(&best).is_none_or(|wait| wait <= limits::SEARCH_TIME) {
            return Ok(best);
        }
        let remedy = match self.order {
            None => format!(
                "Counts go by formula for one range of major, x, y, z or perimeter up to 10^{}, \
                 or somewhat less with --multiples; otherwise narrow the filters",
                limits::COUNT_BOUND.ilog10()
            ),
            Some(_) => "Narrow the filters, or leave out --sort".to_owned(),
        };
        let minutes = limits::SEARCH_TIME.as_secs() / 60;
        Err(ErrorKind::Limit.because(format!(
            "this search would take longer than the limit of {minutes} minutes. {remedy}"
        )))
    }

    /// The estimated time of a count or a sort, which shows nothing until it is done.
    fn silence(&self, offer: &Offer) -> Option<Duration> {
        match (self.order, self.limit) {
            (Some(_), _) if offer.in_order => None,
            // One primitive with multiples that never end meets any limit.
            (None, Some(_)) if self.filter.is_open_in_k() => None,
            (None, Some(limit)) => Some(offer.cost.time().min(estimate::visit_cost(limit).time())),
            _ => Some(offer.cost.time()),
        }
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
                "the catalogue holds all of N = {majors}, where the answer lies, {}",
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
