//! The conditions that a way leaves: the test, then the range of n, then the test that needs n.

use std::collections::VecDeque;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::condition::test::{Along, Test, Tester};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::{minor_of, minor_of_words};
use crate::math::span::Span;
use crate::parallel;
use crate::query::access::AccessPath;
use crate::query::access::search::{Context, Ramp};
use crate::query::found::{BATCH_ROWS, Hit, Hits};
use crate::query::plan::Plan;
use crate::query::region::filter::Residual;

pub struct Sifter {
    residual: Option<Arc<Residual>>,
    /// Whether the way has made the early test itself.
    is_tested: bool,
    /// The n that pass, if each hit's n is needed.
    minors: Option<Span>,
    ramp: Ramp,
}

impl Sifter {
    /// The sifter, unless the plan's way leaves it nothing to do.
    pub fn new(plan: &Plan) -> Option<Self> {
        let (filter, is_tested) = (&plan.filter, matches!(plan.path, AccessPath::Sweep(_)));
        let is_late = filter.residual.as_ref().is_some_and(|residual| residual.late.is_some());
        let needs_minors =
            is_late || filter.minor != Span::ALL || plan.sort_after == Some(Field::Minor);
        let residual = filter.residual.clone().filter(|_| is_late || !is_tested);
        // A test alone is too quick for a small piece to repay its thread.
        let ramp = Ramp::new(16, if needs_minors { BATCH_ROWS } else { 4 * BATCH_ROWS });
        let minors = needs_minors.then(|| filter.minor.clone());
        (needs_minors || residual.is_some()).then_some(Self { residual, is_tested, minors, ramp })
    }

    /// Takes the first few hits that wait, and gives those that pass. A failure takes none.
    pub fn sift_some(&mut self, context: &mut Context) -> Result<Hits> {
        let Context { clock, descending, hits: waiting } = context;
        let sizes: Vec<_> = self.ramp.round().collect();
        let passing = match waiting.front_mut() {
            None => return Ok(Hits::NONE),
            Some(Hits::Words(hits)) => {
                let rank = |t: &u64, l: &u64, _: &Clock| Ok(minor_of_words(*t, *l));
                let work = |piece| self.sift(piece, rank, clock);
                let each = |pieces| parallel::map_on(clock, pieces, work);
                Hits::Words(self.in_pieces(hits, &sizes, *descending, each)?)
            }
            // Each n may take seconds, so these go one at a time.
            Some(Hits::Big(hits)) => {
                let work = |piece| self.sift::<BigUint>(piece, minor_of, clock);
                let each = |pieces: Vec<_>| pieces.into_iter().map(work).collect();
                Hits::Big(self.in_pieces(hits, &[1], *descending, each)?)
            }
        };
        if waiting.front().is_some_and(|hits| hits.len() == 0) {
            waiting.pop_front();
        }
        Ok(passing)
    }

    /// Cuts pieces of these sizes from one end, and has them sifted. Only a test needs each row, so
    /// without one a run of k counts once.
    fn in_pieces<I: Int>(
        &self,
        hits: &mut VecDeque<Hit<I>>,
        sizes: &[u64],
        descending: bool,
        sift_each: impl FnOnce(Vec<Vec<Hit<I>>>) -> Vec<Result<Vec<Hit<I>>>>,
    ) -> Result<VecDeque<Hit<I>>> {
        let first = if descending { hits.back() } else { hits.front() }.cloned();
        let pieces = sizes.iter().map(|&size| self.cut(hits, size, descending));
        let mut pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
        if descending {
            pieces.iter_mut().for_each(|piece| piece.reverse());
            pieces.reverse();
        }
        let sifted = sift_each(pieces).into_iter().collect::<Result<Vec<_>>>();
        // The run ends with the failure, and looks only at where it stood.
        sifted
            .map(|pieces| pieces.concat().into())
            .inspect_err(|_| *hits = first.into_iter().collect())
    }

    fn cut<I: Int>(
        &self,
        hits: &mut VecDeque<Hit<I>>,
        mut room: u64,
        descending: bool,
    ) -> Vec<Hit<I>> {
        let mut piece = Vec::with_capacity(hits.len().min(room as usize));
        while room > 0
            && let Some(mut hit) = if descending { hits.pop_back() } else { hits.pop_front() }
        {
            if self.residual.is_none() {
                room -= 1;
            } else if hit.has_more_than(&room.into()) {
                piece.push(hit.take(&room.into(), descending));
                if descending {
                    hits.push_back(hit)
                } else {
                    hits.push_front(hit)
                }
                break;
            } else {
                room -= row_count(&hit);
            }
            piece.push(hit);
        }
        piece
    }

    fn sift<I: Int>(
        &self,
        mut hits: Vec<Hit<I>>,
        rank: impl Fn(&I, &I, &Clock) -> Result<I>,
        clock: &Clock,
    ) -> Result<Vec<Hit<I>>> {
        let residual = self.residual.as_deref();
        if let Some(test) = residual.and_then(|all| all.early.as_ref()).filter(|_| !self.is_tested)
        {
            hits = passing(hits, test, clock)?;
        }
        if let Some(minors) = &self.minors {
            // Multiples of one split share the work.
            for split in hits.chunk_by_mut(|a, b| (&a.t, &a.l) == (&b.t, &b.l)) {
                if split[0].minor == I::ZERO {
                    let minor = rank(&split[0].t, &split[0].l, clock)?;
                    split.iter_mut().for_each(|hit| hit.minor = minor.clone());
                }
            }
            let high = minors.high.as_ref().and_then(I::from_big);
            let minors = I::from_big(&minors.low).map(|low| Span::new(low, high));
            hits.retain(|hit| minors.as_ref().is_some_and(|minors| minors.contains(&hit.minor)));
        }
        match residual.and_then(|residual| residual.late.as_ref()) {
            Some(test) => passing(hits, test, clock),
            None => Ok(hits),
        }
    }
}

/// The rows of a hit that has been cut to the size of a piece.
fn row_count<I: Int>(hit: &Hit<I>) -> u64 {
    hit.scales().width().and_then(|rows| rows.to_word()).unwrap_or(0)
}

/// A hit for each row that passes.
fn passing<I: Int>(hits: Vec<Hit<I>>, test: &Test, clock: &Clock) -> Result<Vec<Hit<I>>> {
    let mut tester = Tester::new(test, clock);
    for hit in hits {
        let mut count = row_count(&hit);
        let mut row = [hit.t, hit.l, hit.k, hit.minor];
        while count > 0 {
            count -= tester.add(&mut row, Along::K, count)?;
            tester.report().map_or(Ok(()), |tested| clock.advance_search(tested))?;
        }
    }
    tester.flush()?;
    let hit = |[t, l, k, minor]: [I; 4]| Hit::new(t, l, minor, Span::only(k));
    Ok(tester.passed.into_iter().map(hit).collect())
}
