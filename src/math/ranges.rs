//! Ranges of fields, on the narrowest integers that decide them rightly. They are what a search
//! or a count can follow of a cell.
//!
//! Each field grows with k or stays as it is. So the k that pass for one primitive are one run.

use num_bigint::BigUint;

use super::block::Block;
use super::field::Field;
use super::int::Int;
use super::side::Side;
use super::span::Span;

#[derive(Clone, Debug)]
pub struct Ranges<I = BigUint> {
    /// At most one for each field that has a formula.
    pub each: Vec<(Field, Span<I>)>,
    pub side: Option<Side>,
    pub multiples: bool,
}

/// The least value of a field somewhere, and the greatest if there is one.
struct Extremes<I> {
    least: I,
    greatest: Option<I>,
}

impl<I: Int> Ranges<I> {
    /// Whether k times the primitive (t, l) passes.
    #[inline(always)]
    pub fn hold(&self, t: &I, l: &I, k: &I) -> bool {
        self.each.iter().all(|(field, span)| span.contains(&field.scaled_at(t, l, k)))
            && self.has_side_of(t, l)
    }

    #[inline(always)]
    fn has_side_of(&self, t: &I, l: &I) -> bool {
        self.side.is_none_or(|side| side == Side::of(t, l))
    }

    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone {
        self.each.iter().map(|(field, _)| *field)
    }

    /// The k for which (t, l) passes, unless there is none.
    #[inline(always)]
    pub fn run_at(&self, t: &I, l: &I) -> Option<Span<I>> {
        if !self.multiples {
            return self.hold(t, l, &I::ONE).then(|| Span::only(I::ONE));
        }
        if !self.has_side_of(t, l) {
            return None;
        }
        self.common_run(|field| Extremes { least: field.at(t, l), greatest: Some(field.at(t, l)) })
    }

    /// A span that holds every k for which the block may have a match, unless there is none.
    pub fn scales(&self, block: &Block<I>) -> Option<Span<I>> {
        if let Some([larger, smaller]) = self.side.map(Side::thicknesses)
            && block.greatest(larger).is_some_and(|top| top < block.least(smaller))
        {
            return None;
        }
        if self.multiples {
            return self.common_run(|field| Extremes {
                least: block.least(field),
                greatest: block.greatest(field),
            });
        }
        let is_met = |(field, span): &(Field, Span<I>)| {
            span.reaches(&block.least(*field))
                && (span.low == I::ONE || block.greatest(*field).is_none_or(|top| top >= span.low))
        };
        self.each.iter().all(is_met).then(|| Span::only(I::ONE))
    }

    #[inline(always)]
    fn common_run(&self, extremes: impl Fn(Field) -> Extremes<I>) -> Option<Span<I>> {
        let mut common = Span::ALL;
        for (field, span) in &self.each {
            common.narrow(&run(*field, span, extremes(*field))?);
        }
        (!common.is_empty()).then_some(common)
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
        Self { each: self.each.iter().map(unscaled).collect(), side: self.side, multiples: false }
    }
}

/// The k for which a field may lie in `span`.
#[inline]
fn run<I: Int>(
    field: Field,
    span: &Span<I>,
    Extremes { least, greatest }: Extremes<I>,
) -> Option<Span<I>> {
    let falls_short = greatest.filter(|greatest| *greatest < span.low);
    if field.degree() == 0 {
        return (falls_short.is_none() && span.reaches(&least)).then_some(Span::ALL);
    }
    let low = falls_short.map_or(I::ONE, |greatest| span.low.previous().over(&greatest).next());
    let powers = Span::new(low, span.high.as_ref().map(|high| high.over(&least)));
    Some(if field.degree() == 1 { powers } else { powers.roots() })
}

/// Work that is written once for every type of integer.
pub trait OnAnyInt {
    type Output;

    fn run<I: Int>(self, ranges: Ranges<I>, block: Block<I>) -> Self::Output;
}

impl Ranges {
    /// The bits of the longest number in the ranges.
    pub fn longest_end(&self) -> u64 {
        let ends = self.each.iter().map(|(_, span)| span.high.as_ref().unwrap_or(&span.low));
        ends.map(BigUint::bits).max().unwrap_or(0)
    }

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
        if self.side.is_some() {
            number(&block.greatest(Field::Z)?)?;
        }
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
                high = high.min(Some(block.greatest(*field)?));
            }
            each.push((*field, span(low, high.as_ref())?));
        }
        let [t, l] = [&block.t, &block.l].map(|side| span(&side.low, side.high.as_ref()));
        Some((Ranges { each, side: self.side, multiples: self.multiples }, Block { t: t?, l: l? }))
    }
}
