//! Running a plan: the hits of its way, tested on n, put in order, and made into records.

use std::collections::{BinaryHeap, VecDeque};
use std::time::Instant;
use std::{fmt, vec};

use num_bigint::BigUint;

use super::record::Record;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::count::{primitives_up_to, triples_up_to};
use crate::math::factor::Factoriser;
use crate::math::field::Field;
use crate::math::rank::minor_of;
use crate::math::span::Span;
use crate::math::triple::Triple;
use crate::query::lookup::Lookup;
use crate::query::plan::Plan;
use crate::query::ways::{Hit, Search, Way, Workspace};
use crate::wording::grouped;

/// Fruitless steps between looks at the clock.
const STEPS_PER_LOOK: u32 = 64;

/// One match. The fields are in the order of sorting: key, the paper's order, then k.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sortable {
    key: BigUint,
    major: BigUint,
    t: BigUint,
    k: BigUint,
    l: BigUint,
    minor: Option<BigUint>,
}

/// The answer to [`Lookup::find`]. It streams where it can, and ends after an error.
pub struct Matches<'a> {
    lookup: &'a Lookup,
    plan: Plan,
    search: Option<Box<dyn Search + 'a>>,
    workspace: Workspace,
    /// The hit whose multiples are being given out.
    current: Option<Hit>,
    sorted: Option<vec::IntoIter<Sortable>>,
    remaining: u64,
}

/// The answer to [`Lookup::count`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The number of matches.
    pub total: BigUint,
    /// As [`Matches::caveat`].
    pub caveat: Option<String>,
}

impl<'a> Matches<'a> {
    pub(crate) fn new(lookup: &'a Lookup, plan: Plan) -> Result<Self> {
        let (filter, factoriser) = (plan.filter.clone(), Factoriser::new(lookup.timeout));
        let mut workspace = Workspace { filter, factoriser, hits: VecDeque::new() };
        let search = plan.way.start(&mut workspace, lookup.catalogue.as_ref())?;
        let remaining = plan.limit.unwrap_or(u64::MAX);
        Ok(Self { lookup, plan, search, workspace, current: None, sorted: None, remaining })
    }

    /// Why there may be other matches than these, apart from the query's own limit.
    /// `None` means that the answer is complete.
    pub fn caveat(&self) -> Option<&str> {
        self.plan.caveat.as_deref()
    }

    /// Runs a plan made for counting.
    pub(crate) fn total(mut self) -> Result<Count> {
        let limit = self.plan.limit.map(BigUint::from);
        let mut total = BigUint::ZERO;
        if let Way::Formula(_, form, values) = &self.plan.way {
            let up_to = if self.plan.filter.multiples { triples_up_to } else { primitives_up_to };
            total += up_to(*form, *values.end()) - up_to(*form, values.start() - 1);
        }
        while limit.as_ref().is_none_or(|limit| total < *limit) {
            let Some(hit) = self.next_hit()? else { break };
            // The planner lets a run with no end through only under a limit.
            total += hit.scales.width().or(limit.clone()).unwrap_or_default();
        }
        Ok(Count { total: limit.into_iter().fold(total, BigUint::min), caveat: self.plan.caveat })
    }

    fn minor(&mut self, t: &BigUint, l: &BigUint, known: Option<BigUint>) -> Result<BigUint> {
        known.map_or_else(|| minor_of(t, l, &mut self.workspace.factoriser), Ok)
    }

    /// The next hit that passes every condition.
    fn next_hit(&mut self) -> Result<Option<Hit>> {
        let (mut steps, mut since) = (0u32, None);
        loop {
            if let Some(mut hit) = self.workspace.hits.pop_front() {
                if self.plan.filter.minor != Span::ALL || self.plan.sort_after == Some(Field::Minor)
                {
                    hit.minor = Some(self.minor(&hit.t, &hit.l, hit.minor.take())?);
                }
                if hit.minor.as_ref().is_none_or(|minor| self.plan.filter.minor.contains(minor)) {
                    if self.plan.stored_only {
                        self.lookup
                            .is_stored(&Triple::of_split(hit.t.clone(), hit.l.clone()), true)?;
                    }
                    self.workspace.factoriser.renew();
                    return Ok(Some(hit));
                }
            } else if let Some(search) = &mut self.search {
                if !search.step(&mut self.workspace)? {
                    self.search = None;
                }
            } else {
                return Ok(None);
            }
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(STEPS_PER_LOOK) {
                self.check_patience(*since.get_or_insert_with(Instant::now))?;
            }
        }
    }

    fn check_patience(&self, since: Instant) -> Result<()> {
        let patience =
            self.lookup.timeout.max(limits::LEAST_PATIENCE).saturating_add(self.plan.grace);
        if since.elapsed() <= patience {
            return Ok(());
        }
        Err(ErrorKind::Timeout.because(format!(
            "the search is too wide to finish, and met no further match in {:.0} s, so the answer \
             is incomplete; narrow the filters, or allow longer with --timeout",
            patience.as_secs_f64()
        )))
    }

    /// Every match in order, or under a limit the first ones.
    fn sort_all(&mut self, field: Field) -> Result<Vec<Sortable>> {
        let mut kept = BinaryHeap::new();
        while let Some(Hit { t, l, minor, mut scales }) = self.next_hit()? {
            let major = &t * &l;
            while !scales.is_empty() {
                let k = scales.low.clone();
                let key = match &minor {
                    Some(minor) if field == Field::Minor => minor.clone(),
                    _ => field.scaled_at(&t, &l, &k),
                };
                let (major, t, l, minor) = (major.clone(), t.clone(), l.clone(), minor.clone());
                let row = Sortable { key, major, t, k, l, minor };
                if kept.len() as u64 == self.remaining {
                    // Further multiples sort later still.
                    if kept.peek().is_none_or(|last| row > *last) {
                        break;
                    }
                    kept.pop();
                }
                if kept.len() >= limits::HELD / row.key.bits().div_ceil(256) as usize {
                    return Err(ErrorKind::Limit.because(format!(
                        "the answer has more rows than the limit of {} that can be sorted; \
                         add --limit, narrow the filters, or sort it in SQL",
                        grouped(kept.len())
                    )));
                }
                kept.push(row);
                scales.low += 1u32;
            }
        }
        let mut rows = kept.into_vec();
        rows.sort_unstable();
        Ok(rows)
    }

    fn next_triple(&mut self) -> Result<Option<(Triple, BigUint)>> {
        if let Some(field) = self.plan.sort_after {
            if self.sorted.is_none() {
                self.sorted = Some(self.sort_all(field)?.into_iter());
            }
            let Some(Sortable { t, l, k, minor, .. }) =
                self.sorted.as_mut().and_then(Iterator::next)
            else {
                return Ok(None);
            };
            self.workspace.factoriser.renew();
            let minor = self.minor(&t, &l, minor)?;
            return Ok(Some((Triple { t, l, k }, minor)));
        }
        let hit = match self.current.take() {
            None => self.next_hit()?,
            current => current,
        };
        let Some(Hit { t, l, minor, mut scales }) = hit else { return Ok(None) };
        let (minor, k) = (self.minor(&t, &l, minor)?, scales.low.clone());
        scales.low += 1u32;
        if !scales.is_empty() {
            self.current =
                Some(Hit { t: t.clone(), l: l.clone(), minor: Some(minor.clone()), scales });
        }
        Ok(Some((Triple { t, l, k }, minor)))
    }

    fn next_record(&mut self) -> Result<Option<Record>> {
        let Some((triple, minor)) = self.next_triple()? else { return Ok(None) };
        let stored = self.lookup.is_stored(&triple, false)?;
        Ok(Some(Record { triple, minor: Ok(minor), stored }))
    }
}

impl Iterator for Matches<'_> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.remaining == 0 {
            return None;
        }
        let next = self.next_record().transpose();
        self.remaining = if matches!(next, Some(Ok(_))) { self.remaining - 1 } else { 0 };
        next
    }
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("plan", &self.plan).finish_non_exhaustive()
    }
}
