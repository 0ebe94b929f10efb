//! Every match in one window, in order.
//!
//! Blocks are cut in two, and halves that the conditions rule out are dropped, until a block has
//! few lines. So the cost is that of the matches plus the lines that cross the window.

use std::cmp::Reverse;

use num_bigint::BigUint;

use crate::condition::predicate::{Along, Tester};
use crate::error::{Error, Result};
use crate::math::block::{Axis, Block};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::ranges::{OnAnyInt, Ranges};
use crate::math::segments::{Segment, segments};
use crate::math::span::Span;
use crate::query::access::search::Context;
use crate::query::found::{Hit, Hits};
use crate::query::predicates::keep_passing_primitives;
use crate::query::region::row_tests::RowTests;

/// The hits that one window may hold, at 40 bytes each on words. It holds fewer long numbers.
pub const MOST_HITS: usize = 1 << 18;

/// A block with no more lines is taken line by line.
const FEW_LINES: u64 = 64;

/// On longer lines, a crossing may be far from the one before, so they are taken one at a time.
const LONG_LINE: u64 = 1 << 24;

/// With multiples, a block that takes more steps than this is cut further.
const FEW_STEPS: u64 = 4096;

/// Steps between looks at the clock.
const STRIDE: usize = 1 << 12;

/// Testing for so many nanoseconds loads a window as much as one hit does.
pub const EFFORT_PER_HIT: f64 = 500.0;

/// The only values that one coordinate can take, where they are few.
pub struct Seeds {
    pub axis: Axis,
    pub values: Vec<BigUint>,
}

/// The blocks within `whole` to start from.
pub fn seeded<I: Int>(whole: Block<I>, seeds: Option<&Seeds>) -> Vec<Block<I>> {
    let Some(Seeds { axis, values }) = seeds else { return vec![whole] };
    let values = values.iter().filter_map(I::from_big).filter(|v| whole.side(*axis).contains(v));
    values.filter_map(|value| whole.with_side(*axis, Span::only(value))).collect()
}

/// The work that a window took.
#[derive(Clone, Copy, Default)]
pub struct Load {
    /// The hits, and the work of testing in the same unit.
    pub hits: usize,
    pub lines: usize,
}

pub enum Window {
    Whole {
        hits: Hits,
        load: Load,
    },
    /// The window was given up. A quarter of the hits met came no later than this key.
    TooMany {
        early_key: BigUint,
    },
}

impl Window {
    pub const EMPTY: Self = Self::Whole { hits: Hits::NONE, load: Load { hits: 0, lines: 0 } };
}

pub struct WindowScan<'a> {
    pub order: Field,
    /// The load wanted. Far more makes the window too wide, unless this is `None`.
    pub target: Option<usize>,
    pub seeds: Option<&'a Seeds>,
    pub tests: Option<&'a RowTests>,
    pub context: &'a Context,
}

impl OnAnyInt for WindowScan<'_> {
    type Output = Result<Window>;

    fn run<I: Int>(self, ranges: Ranges<I>, whole: Block<I>) -> Result<Window> {
        let most = MOST_HITS
            / whole.greatest(Field::Major).map_or(1, |n| n.bit_length().div_ceil(128)) as usize;
        let blocks = seeded(whole, self.seeds);
        let hits =
            Vec::with_capacity(self.target.map_or(0, |target| target + target / 4).min(most));
        let (tests, clock) = (self.tests, &self.context.clock);
        let tester = |test| Tester::new(test, clock);
        let tests_of_runs = if ranges.multiples { tests } else { None };
        let mut scanner = WindowScanner {
            tester: tests.and_then(|tests| tests.together.as_ref()).map(tester),
            primitive_tester: tests_of_runs
                .and_then(|tests| tests.before_minor.as_ref())
                .map(tester),
            multiple_tester: tests_of_runs
                .and_then(RowTests::per_multiple_before_minor)
                .map(tester),
            scan: self,
            ranges,
            hits,
            most,
            testing: 0,
            lines: 0,
            steps: 0,
        };
        let outcome = scanner.scan(blocks);
        let WindowScanner { scan: WindowScan { order, context, .. }, hits, testing, lines, .. } =
            scanner;
        let mut keys: Vec<_> =
            hits.iter().map(|hit| order.scaled_at(&hit.t, &hit.l, &hit.k)).collect();
        match outcome {
            Ok(()) => {
                let load = Load { hits: hits.len() + testing, lines };
                Ok(Window::Whole { hits: Hits::new(sorted(&hits, &keys)), load })
            }
            Err(Stop::Full) => {
                let early =
                    if context.direction.is_descending() { hits.len() * 3 } else { hits.len() } / 4;
                Ok(Window::TooMany { early_key: keys.select_nth_unstable(early).1.to_big() })
            }
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}

enum Stop {
    Full,
    Failed(Error),
}

type Outcome<T> = std::result::Result<T, Stop>;
type Step = Outcome<()>;

#[derive(PartialEq, Eq)]
enum Scanned {
    Taken,
    BetterCut,
}

/// A block, as so many lines along one axis.
struct Lines<'a, I> {
    block: &'a Block<I>,
    along: Axis,
    count: u64,
}

struct WindowScanner<'a, I> {
    scan: WindowScan<'a>,
    ranges: Ranges<I>,
    /// For rows whose k is given.
    tester: Option<Tester<'a, I>>,
    /// For whole runs of multiples: first once for the run, then for each of its rows.
    primitive_tester: Option<Tester<'a, I>>,
    multiple_tester: Option<Tester<'a, I>>,
    hits: Vec<Hit<I>>,
    most: usize,
    /// The load of the testing so far.
    testing: usize,
    /// The work that does not shrink with the window.
    lines: usize,
    steps: usize,
}

impl<I: Int> WindowScanner<'_, I> {
    fn scan(&mut self, mut blocks: Vec<Block<I>>) -> Step {
        let order = self.scan.order;
        while let Some(block) = blocks.pop() {
            self.cross_lines(4)?;
            let Some(scales) = self.ranges.scales(&block) else { continue };
            if self.scan_by_lines(&block, &scales)? == Scanned::BetterCut {
                // The earlier keys go first, so that a window that is given up knows an early one.
                let start = blocks.len();
                blocks.extend(block.halves(self.ranges.fields()));
                match self.scan.context.direction.is_descending() {
                    true => blocks[start..].sort_by_key(|half| half.greatest(order)),
                    false => blocks[start..].sort_by_key(|half| Reverse(half.least(order))),
                }
            }
        }
        for tester in [&mut self.tester, &mut self.multiple_tester].into_iter().flatten() {
            tester.flush().map_err(Stop::Failed)?;
        }
        self.take_passed();
        Ok(())
    }

    /// Takes the matches of a block with few lines. `scales` holds their k.
    fn scan_by_lines(&mut self, block: &Block<I>, scales: &Span<I>) -> Outcome<Scanned> {
        let [t, l] = [Axis::T, Axis::L]
            .map(|axis| block.length(axis).and_then(|n| n.to_word()).unwrap_or(u64::MAX));
        let (along, count) = if t < l { (Axis::L, t) } else { (Axis::T, l) };
        if count > FEW_LINES || count > 1 && t.max(l) > LONG_LINE {
            return Ok(Scanned::BetterCut);
        }
        let lines = Lines { block, along, count };
        let candidates = self.segments(&lines, scales)?;
        if scales.is_single() {
            self.take_all(candidates, along, &scales.low)?;
            return Ok(Scanned::Taken);
        }
        // Either try each pair for its k, or cross the lines again for each k.
        let by_pairs = candidates.iter().fold(I::ZERO, |sum, segment| sum.plus(&segment.count));
        let by_scales = scales.width().map(|width| width.times(&(2 * count).into()));
        // Where a run of k is one hit, only the first tests its primitive just once.
        let has_whole_runs = self.primitive_tester.is_some() && self.scan.order.degree() == 0;
        let by_scales = by_scales.filter(|by_scales| *by_scales < by_pairs && !has_whole_runs);
        if *by_scales.as_ref().unwrap_or(&by_pairs) > FEW_STEPS.into() {
            return Ok(Scanned::BetterCut);
        }
        if by_scales.is_some() {
            self.take_each_scale(&lines, scales)?;
        } else {
            self.cross_lines(by_pairs.to_word().unwrap_or(0) as usize / 2)?;
            self.take_each_pair(candidates, along)?;
        }
        Ok(Scanned::Taken)
    }

    fn take_each_scale(&mut self, lines: &Lines<I>, scales: &Span<I>) -> Step {
        let mut k = scales.low.clone();
        while scales.reaches(&k) {
            let passing = self.segments(lines, &Span::only(k.clone()))?;
            self.take_all(passing, lines.along, &k)?;
            k = k.next();
        }
        Ok(())
    }

    fn take_each_pair(&mut self, candidates: Vec<Segment<I>>, along: Axis) -> Step {
        let mut runs = Vec::new();
        self.each_split(candidates, along, |scanner, t, l| {
            let Some(run) = scanner.ranges.run_at(t, l) else { return Ok(()) };
            if scanner.primitive_tester.is_none() {
                return scanner.take_run(t, l, run);
            }
            runs.push(Hit::new(t.clone(), l.clone(), I::ZERO, run));
            Ok(())
        })?;
        self.take_passing_runs(runs)
    }

    /// The parts of the lines that may pass for some k in `scales`.
    fn segments(&mut self, lines: &Lines<I>, scales: &Span<I>) -> Outcome<Vec<Segment<I>>> {
        self.cross_lines(lines.count as usize)?;
        Ok(segments(&self.ranges.on_primitives(scales), lines.block, lines.along))
    }

    fn take_all(&mut self, passing: Vec<Segment<I>>, along: Axis, k: &I) -> Step {
        if self.tester.is_none() {
            let take = |scanner: &mut Self, t: &I, l: &I| scanner.take(t, l, Span::only(k.clone()));
            return self.each_split(passing, along, take);
        }
        let along = if along == Axis::T { Along::T } else { Along::L };
        passing.into_iter().try_for_each(|Segment { first: (t, l), count }| {
            self.test([t, l, k.clone(), I::ZERO], along, count.to_word().unwrap_or(u64::MAX))
        })
    }

    /// Puts a line of rows to the test.
    fn test(&mut self, mut row: [I; 4], along: Along, mut count: u64) -> Step {
        while count > 0 {
            let tester =
                if along == Along::K { &mut self.multiple_tester } else { &mut self.tester };
            let Some(tester) = tester else { break };
            count -= tester.add(&mut row, along, count).map_err(Stop::Failed)?;
            if let Some(tested) = tester.report() {
                self.take_passed();
                self.scan.context.clock.advance_search(tested).map_err(Stop::Failed)?;
                if self.is_full() {
                    // Its key is as early as any that is known.
                    let [t, l, k, minor] = row;
                    self.hits.push(Hit::new(t, l, minor, Span::only(k)));
                    return Err(Stop::Full);
                }
            }
        }
        Ok(())
    }

    fn take_passed(&mut self) {
        let mut effort = 0.0;
        for tester in [&mut self.tester, &mut self.primitive_tester, &mut self.multiple_tester]
            .into_iter()
            .flatten()
        {
            effort += tester.effort();
            let passed = tester.passed.drain(..);
            self.hits.extend(passed.map(|[t, l, k, minor]| Hit::new(t, l, minor, Span::only(k))));
        }
        self.testing = (effort / EFFORT_PER_HIT).ceil() as usize;
    }

    #[inline]
    fn each_split(
        &mut self,
        segments: Vec<Segment<I>>,
        along: Axis,
        mut visit: impl FnMut(&mut Self, &I, &I) -> Step,
    ) -> Step {
        for Segment { first: (mut t, mut l), mut count } in segments {
            while count > I::ZERO {
                if t.common_divisor(&l) == I::ONE {
                    visit(self, &t, &l)?;
                }
                if along == Axis::T {
                    t = t.next()
                } else {
                    l = l.next().next()
                }
                count = count.previous();
            }
        }
        Ok(())
    }

    fn take_passing_runs(&mut self, mut runs: Vec<Hit<I>>) -> Step {
        let Some(tester) = &mut self.primitive_tester else { return Ok(()) };
        keep_passing_primitives(&mut runs, tester, &self.scan.context.clock)
            .map_err(Stop::Failed)?;
        self.take_passed();
        runs.iter().try_for_each(|run| self.take_run(&run.t, &run.l, run.scales()))
    }

    fn take_run(&mut self, t: &I, l: &I, mut run: Span<I>) -> Step {
        if self.multiple_tester.is_some() {
            let count = run.width().and_then(|count| count.to_word()).unwrap_or(u64::MAX);
            return self.test([t.clone(), l.clone(), run.low, I::ZERO], Along::K, count);
        }
        if self.scan.order.degree() == 0 {
            return self.take(t, l, run);
        }
        // Other triples come between one multiple and the next.
        while !run.is_empty() {
            self.take(t, l, Span::only(run.low.clone()))?;
            run.low = run.low.next();
        }
        Ok(())
    }

    #[inline]
    fn take(&mut self, t: &I, l: &I, run: Span<I>) -> Step {
        self.hits.push(Hit::new(t.clone(), l.clone(), I::ZERO, run));
        if self.is_full() { Err(Stop::Full) } else { Ok(()) }
    }

    #[inline]
    fn is_full(&self) -> bool {
        // While the lines cost more than the hits, a narrower window would save little.
        let allowed = |target: usize| (4 * target).max(self.lines).min(self.most);
        self.scan.target.is_some_and(|target| self.hits.len() + self.testing > allowed(target))
    }

    fn cross_lines(&mut self, lines: usize) -> Step {
        (self.lines, self.steps) = (self.lines + lines, self.steps + lines);
        if self.steps < STRIDE {
            return Ok(());
        }
        self.steps = 0;
        self.scan.context.clock.check_search().map_err(Stop::Failed)
    }
}

/// The hits by key, then N, t and k. The keys of a window are spread evenly, so dealing them into
/// buckets first takes a third of the time of the library's sort alone.
fn sorted<I: Int>(hits: &[Hit<I>], keys: &[I]) -> Vec<Hit<I>> {
    let (Some(low), Some(high)) = (keys.iter().min(), keys.iter().max()) else { return Vec::new() };
    let shift = high.minus(low).bit_length().saturating_sub(u64::from(keys.len().ilog2()) + 1);
    let bucket = |key: &I| key.minus(low).shifted_down(shift).to_word().unwrap_or(0) as usize;
    let mut ends = vec![0u32; bucket(high) + 2];
    keys.iter().for_each(|key| ends[bucket(key) + 1] += 1);
    (1..ends.len()).for_each(|index| ends[index] += ends[index - 1]);
    let mut places = vec![0u32; keys.len()];
    for (index, key) in keys.iter().enumerate() {
        let end = &mut ends[bucket(key)];
        places[*end as usize] = index as u32;
        *end += 1;
    }
    let order = |&a: &u32, &b: &u32| {
        let (a, b) = (a as usize, b as usize);
        keys[a].cmp(&keys[b]).then_with(|| {
            let (a, b) = (&hits[a], &hits[b]);
            a.t.times(&a.l).cmp(&b.t.times(&b.l)).then_with(|| (&a.t, &a.k).cmp(&(&b.t, &b.k)))
        })
    };
    let mut start = 0;
    for end in ends.into_iter().map(|end| end as usize) {
        if end > start + 1 {
            places[start..end].sort_unstable_by(order);
        }
        start = end;
    }
    places.into_iter().map(|index| hits[index as usize].clone()).collect()
}
