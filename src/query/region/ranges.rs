//! The test of a pair or a block against the ranges of a query's fields, on the narrowest integers that
//! decide it rightly.

use num_bigint::BigUint;

use super::block::Block;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;

/// The range of every field that has a formula.
#[derive(Clone, Debug)]
pub struct Ranges<I = BigUint> {
    /// One for each field, but for `Leg` and `Any`, which two different sides may satisfy.
    pub each: Vec<(Field, Span<I>)>,
    pub multiples: bool,
}

impl<I: Int> Ranges<I> {
    /// Whether k times the primitive (t, l) passes.
    #[inline(always)]
    pub fn hold(&self, t: &I, l: &I, k: &I) -> bool {
        self.each.iter().all(|(field, span)| {
            field.alternatives().iter().any(|side| span.contains(&side.scaled_at(t, l, k)))
        })
    }

    /// The fields that the conditions look at.
    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone {
        self.each.iter().flat_map(|(field, _)| field.alternatives()).copied()
    }

    /// Visits each run of k for which (t, l) passes.
    #[inline(always)]
    pub fn each_run(&self, t: &I, l: &I, mut visit: impl FnMut(Span<I>)) {
        if !self.multiples {
            return if self.hold(t, l, &I::ONE) {
                visit(Span::only(I::ONE))
            };
        }
        let extremes = |field: Field| (field.at(t, l), Some(field.at(t, l)));
        let mut next_k = Some(I::ONE);
        while let Some(run) = next_k.and_then(|k| self.first_run(k, extremes)) {
            next_k = run.high.as_ref().map(I::next);
            visit(run);
        }
    }

    /// A span that holds every k for which the block may have a match, unless there is none.
    pub fn scales(&self, block: &Block<I>) -> Option<Span<I>> {
        let extremes = |field: Field| (block.least(field), block.greatest(field));
        if !self.multiples {
            let meets = |side: Field, span: &Span<I>| {
                span.reaches(&block.least(side))
                    && (span.low == I::ONE
                        || block.greatest(side).is_none_or(|top| top >= span.low))
            };
            let holds = |(field, span): &(Field, Span<I>)| {
                field.alternatives().iter().any(|&side| meets(side, span))
            };
            return self.each.iter().all(holds).then(|| Span::only(I::ONE));
        }
        let mut scales = Span::new(self.first_run(I::ONE, extremes)?.low, None);
        for (field, span) in &self.each {
            let runs = field.alternatives().iter().filter_map(|&side| run(side, span, extremes));
            scales.narrow(&Span::new(I::ONE, runs.map(|run| run.high).max()?));
        }
        Some(scales)
    }

    /// The first run, from `k` on, that every condition allows. Each allows up to three.
    #[inline]
    fn first_run(&self, mut k: I, extremes: impl Extremes<I>) -> Option<Span<I>> {
        loop {
            let mut common = Span::new(k.clone(), None);
            for (field, span) in &self.each {
                let runs =
                    field.alternatives().iter().filter_map(|&side| run(side, span, extremes));
                common
                    .narrow(&runs.filter(|run| run.reaches(&k)).min_by(|a, b| a.low.cmp(&b.low))?);
            }
            if !common.is_empty() {
                return Some(common);
            }
            k = common.low;
        }
    }

    /// Ranges on primitives that hold wherever these do for some k in `scales`. For a single k
    /// they hold nowhere else.
    pub fn on_primitives(&self, scales: &Span<I>) -> Self {
        let unscaled = |(field, span): &(Field, Span<I>)| {
            let power = |k: &I| (0..field.degree()).fold(I::ONE, |power, _| power.times(k));
            let low = match &scales.high {
                None if field.degree() > 0 => I::ONE,
                last => span.divided_by(&last.as_ref().map_or(I::ONE, power)).low,
            };
            (*field, Span::new(low, span.divided_by(&power(&scales.low)).high))
        };
        Self { each: self.each.iter().map(unscaled).collect(), multiples: false }
    }
}

/// The least value of a field somewhere, and the greatest if there is one.
trait Extremes<I>: Fn(Field) -> (I, Option<I>) + Copy {}

impl<I, F: Fn(Field) -> (I, Option<I>) + Copy> Extremes<I> for F {}

/// The k for which `field` may lie in `span`.
#[inline]
fn run<I: Int>(field: Field, span: &Span<I>, extremes: impl Extremes<I>) -> Option<Span<I>> {
    let (least, greatest) = extremes(field);
    let greatest = greatest.filter(|greatest| *greatest < span.low);
    if field.degree() == 0 {
        return (greatest.is_none() && span.reaches(&least)).then_some(Span::ALL);
    }
    let low = greatest.map_or(I::ONE, |greatest| span.low.previous().over(&greatest).next());
    let powers = Span::new(low, span.high.as_ref().map(|high| high.over(&least)));
    let run = if field.degree() == 1 { powers } else { powers.roots() };
    (!run.is_empty()).then_some(run)
}

/// Work that is written once for every type of integer.
pub trait OnAnyInt {
    type Output;

    fn run<I: Int>(self, ranges: Ranges<I>, block: Block<I>) -> Self::Output;
}

impl Ranges {
    /// Does `work` within a bounded block, on one word, two words or big integers.
    pub fn on_narrowest<W: OnAnyInt>(&self, block: &Block, work: W) -> W::Output {
        if let Some((ranges, block)) = self.cast::<u64>(block) {
            work.run(ranges, block)
        } else if let Some((ranges, block)) = self.cast::<u128>(block) {
            work.run(ranges, block)
        } else {
            work.run(self.clone(), block.clone())
        }
    }

    /// A value that saturates still compares rightly with a bound, so only the bounds have to fit.
    /// A spare bit leaves room for a step past one, and for a run of k that starts at one.
    fn cast<I: Int>(&self, block: &Block) -> Option<(Ranges<I>, Block<I>)> {
        let number = |value: &BigUint| Some(I::from_big(&(value << 1u8))?.shifted_down(1));
        let span = |low: &BigUint, high: Option<&BigUint>| {
            Some(Span::new(number(low)?, high.map_or(Some(None), |high| number(high).map(Some))?))
        };
        let mut each = Vec::new();
        for (field, Span { low, high }) in &self.each {
            // A difference needs its terms exact. Order needs N, which these fields do not bound.
            if *field == Field::LegDifference {
                number(&block.greatest(Field::Z)?)?;
            } else if !field.depends_on_t_and_l() {
                number(&block.greatest(Field::Major)?)?;
            }
            // A bound that the block stays far below may not fit, but the block's own values must.
            let mut high = high.clone();
            if high.is_some() && !(self.multiples && field.degree() > 0) {
                let tops = field.alternatives().iter().map(|side| block.greatest(*side));
                high = high.min(tops.max()?);
            }
            each.push((*field, span(low, high.as_ref())?));
        }
        let [t, l] = [&block.t, &block.l].map(|side| span(&side.low, side.high.as_ref()));
        Some((Ranges { each, multiples: self.multiples }, Block { t: t?, l: l? }))
    }
}
