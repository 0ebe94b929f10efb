//! What an access path leaves to be tested: first each primitive, then each of its multiples.
//!
//! **Invariant.** Hits keep their order, and stay in their queue until they have been tested. So after
//! a failure the first one that waits says how far the answer is complete.

use std::collections::VecDeque;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::clock::Clock;
use crate::condition::predicate::{Test, Tester};
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::rank::{minor_of, minor_of_words};
use crate::math::span::{Direction, Span};
use crate::parallel;
use crate::query::access::AccessPath;
use crate::query::access::ramp::Ramp;
use crate::query::access::search::Context;
use crate::query::found::{BATCH_ROWS, Hit, Hits, first_of, pop_first};
use crate::query::plan::tree::ScanPlan;
use crate::query::predicates::{keep_passing_primitives, passing_multiples};
use crate::query::region::row_tests::RowTests;

pub struct Sifter {
    stages: Stages,
    /// Hits whose primitives have passed, and whose multiples have yet to be tested.
    multiples: Hits,
    ramp: Ramp,
}

struct Stages {
    tests: Option<Arc<RowTests>>,
    /// Whether the path has itself put the tests that need no n.
    path_has_tested: bool,
    /// The n that pass, if each hit's n is needed.
    minors: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Primitives,
    Multiples,
}

/// Works out the n of a split.
type Rank<I> = fn(&I, &I, &Clock) -> Result<I>;

impl Sifter {
    /// The sifter, unless the plan's path leaves it nothing to do.
    pub fn new(ScanPlan { filter, path, sort_after, .. }: &ScanPlan) -> Option<Self> {
        let path_has_tested = matches!(path, AccessPath::Sweep(_));
        let needs_minor = filter.needs_minor() || *sort_after == Some(Field::Minor);
        if !needs_minor && (path_has_tested || filter.tests.is_none()) {
            return None;
        }
        let minors = needs_minor.then(|| filter.minor.clone());
        // A test alone is too quick for a small piece to repay its thread.
        let ramp = Ramp::new(16, if needs_minor { BATCH_ROWS } else { 4 * BATCH_ROWS });
        let stages = Stages { tests: filter.tests.clone(), path_has_tested, minors };
        Some(Self { stages, multiples: Hits::NONE, ramp })
    }

    /// The hits that it holds, if any.
    pub fn waiting(&self) -> impl Iterator<Item = &Hits> {
        [&self.multiples].into_iter().filter(|hits| hits.len() > 0)
    }

    /// Takes the first few hits that wait, and gives those that have passed everything.
    pub fn sift_some(
        &mut self,
        Context { clock, direction, hits: queue }: &mut Context,
    ) -> Result<Hits> {
        clock.check_search()?;
        let sizes: Vec<_> = self.ramp.round().collect();
        if self.multiples.len() > 0 {
            return self.stages.sift(
                Stage::Multiples,
                &mut self.multiples,
                &sizes,
                *direction,
                clock,
            );
        }
        let Some(first) = queue.front_mut() else { return Ok(Hits::NONE) };
        let passed = self.stages.sift(Stage::Primitives, first, &sizes, *direction, clock)?;
        if first.len() == 0 {
            queue.pop_front();
        }
        if self.stages.per_multiple().is_none() {
            return Ok(passed);
        }
        self.multiples = passed;
        Ok(Hits::NONE)
    }
}

impl Stages {
    fn before_minor(&self) -> Option<&Test> {
        if self.path_has_tested { None } else { self.tests.as_ref()?.before_minor.as_ref() }
    }

    fn per_multiple(&self) -> Option<&Test> {
        let tests = self.tests.as_ref()?;
        if self.path_has_tested && !tests.needs_minor { None } else { tests.per_multiple.as_ref() }
    }

    fn sift(
        &self,
        stage: Stage,
        hits: &mut Hits,
        sizes: &[u64],
        direction: Direction,
        clock: &Clock,
    ) -> Result<Hits> {
        Ok(match hits {
            Hits::Words(hits) => {
                let rank: Rank<u64> = |t, l, _| Ok(minor_of_words(*t, *l));
                let work = |piece| self.sift_piece(stage, piece, rank, clock);
                Hits::Words(in_pieces(stage, hits, sizes, direction, clock, work)?)
            }
            // Each n may take seconds, so these go one at a time.
            Hits::Big(hits) => {
                let work = |piece| self.sift_piece::<BigUint>(stage, piece, minor_of, clock);
                Hits::Big(in_pieces(stage, hits, &[1], direction, clock, work)?)
            }
        })
    }

    fn sift_piece<I: Int>(
        &self,
        stage: Stage,
        mut hits: Vec<Hit<I>>,
        rank: Rank<I>,
        clock: &Clock,
    ) -> Result<Vec<Hit<I>>> {
        if let (Stage::Multiples, Some(test)) = (stage, self.per_multiple()) {
            return passing_multiples(hits, &mut Tester::new(test, clock), clock);
        }
        if let Some(test) = self.before_minor() {
            keep_passing_primitives(&mut hits, &mut Tester::new(test, clock), clock)?;
        }
        let Some(minors) = &self.minors else { return Ok(hits) };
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
        if let Some(test) = self.tests.as_ref().and_then(|tests| tests.after_minor.as_ref()) {
            keep_passing_primitives(&mut hits, &mut Tester::new(test, clock), clock)?;
        }
        Ok(hits)
    }
}

/// Cuts pieces of these sizes from one end of the hits, and has them sifted on all cores.
fn in_pieces<I: Int>(
    stage: Stage,
    hits: &mut VecDeque<Hit<I>>,
    sizes: &[u64],
    direction: Direction,
    clock: &Clock,
    sift: impl Fn(Vec<Hit<I>>) -> Result<Vec<Hit<I>>> + Sync,
) -> Result<VecDeque<Hit<I>>> {
    let first = first_of(hits, direction).cloned();
    let pieces = sizes.iter().map(|&size| cut(stage, hits, size, direction));
    let mut pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    if direction.is_descending() {
        pieces.iter_mut().for_each(|piece| piece.reverse());
        pieces.reverse();
    }
    match parallel::map_on(clock, pieces, sift).into_iter().collect::<Result<Vec<_>>>() {
        Ok(pieces) => Ok(pieces.concat().into()),
        Err(error) => {
            // The scan ends with the failure, and looks only at where it stood.
            *hits = first.into_iter().collect();
            Err(error)
        }
    }
}

/// Takes so many primitives, or so many of their multiples.
fn cut<I: Int>(
    stage: Stage,
    hits: &mut VecDeque<Hit<I>>,
    mut room: u64,
    direction: Direction,
) -> Vec<Hit<I>> {
    let mut piece = Vec::with_capacity(hits.len().min(room as usize));
    while room > 0
        && let Some(first) = first_of(hits, direction)
    {
        if stage == Stage::Multiples && first.has_more_than(&room.into()) {
            piece.push(first.take(&room.into(), direction));
            break;
        }
        room -= if stage == Stage::Multiples { first.row_count() } else { 1 };
        piece.extend(pop_first(hits, direction));
    }
    piece
}
