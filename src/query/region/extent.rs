//! A *survey* estimates the size of a region, as a database estimates a cardinality.
//!
//! **Invariant.** The ranges that it finds hold every match. Its other figures only sway the
//! choice of a path, and so are in floats.

use std::collections::VecDeque;

use super::filter::Filter;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::block::{Axis, Block};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;

/// Stands for a size with no bound. Its square is still finite.
pub const HUGE: f64 = 1e140;

pub fn rough(number: Option<&impl Int>) -> f64 {
    number.map_or(HUGE, Int::rough)
}

pub fn width(span: &Span) -> f64 {
    rough(span.width().as_ref())
}

/// About how many primitive triples have `field` in a bounded `span`.
pub fn primitives_within(field: Field, span: &Span) -> Option<f64> {
    let high = span.high.as_ref()?.rough();
    let log = high.ln() + 2.0;
    let density = match field {
        Field::Major | Field::Inradius => 0.4 * log,
        Field::X | Field::Y => 0.1 * log,
        Field::ShortLeg => 0.2 * log,
        Field::Z | Field::LongLeg => 0.17,
        Field::Perimeter => 0.07,
        Field::Area => 0.5 / high.sqrt(),
        _ => return None,
    };
    Some(width(span) * density)
}

#[derive(Clone, Debug)]
pub struct Extent {
    /// Ranges that hold every match: first of N, then of any other field that could be factored value
    /// by value.
    ranges: Vec<(Field, Span)>,
    /// The primitives that match, or that have a multiple that does.
    pub primitives: f64,
    /// The matches.
    pub rows: f64,
    /// The lines of fixed t or l that cross the region.
    pub lines: f64,
}

/// Blocks that together hold every match. The oldest is cut in two so many times, and each half that
/// the ranges rule out is dropped.
fn pruned(filter: &Filter, whole: &Block, cuts: usize, clock: &Clock) -> Result<VecDeque<Block>> {
    let mut blocks = VecDeque::from([whole.clone()]);
    for _ in 0..if whole.is_bounded() { cuts } else { 0 } {
        clock.check()?;
        let Some(block) = blocks.pop_front() else { break };
        if block.is_point() {
            blocks.push_back(block);
        } else {
            let halves = block.halves([Field::Major].into_iter());
            blocks.extend(halves.filter(|half| filter.ranges.scales(half).is_some()));
        }
    }
    Ok(blocks)
}

/// The part of a field's range that some of the blocks allow, if there is one.
fn narrowed(
    filter: &Filter,
    field: Field,
    mut range: Span,
    blocks: &VecDeque<Block>,
) -> Option<Span> {
    let each = blocks.iter().filter_map(|block| filter.values_in(block, field));
    range.narrow(&each.reduce(Span::hull)?);
    (!range.is_empty()).then_some(range)
}

impl Extent {
    /// Measures the region by cutting `whole` up, or proves it empty.
    pub fn survey(
        filter: &Filter,
        majors: Span,
        whole: &Block,
        cuts: usize,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let blocks = pruned(filter, whole, cuts, clock)?;
        // Only another range can narrow one.
        let has_others = filter.ranges.each.len() > 1;
        let others = filter.ranges.each.iter().filter(|(field, span)| {
            has_others && *field != Field::Major && field.has_inverse() && !span.is_single()
        });
        let mut ranges = Vec::new();
        for (field, span) in [(Field::Major, majors)].into_iter().chain(others.cloned()) {
            clock.check()?;
            let Some(span) = narrowed(filter, field, span, &blocks) else { return Ok(None) };
            ranges.push((field, span));
        }
        Ok(Some(Self::estimated(filter, whole, &blocks, ranges)))
    }

    pub fn majors(&self) -> &Span {
        &self.ranges[0].1
    }

    /// The range of a field, if the survey has narrowed it.
    pub fn range(&self, field: Field) -> Option<&Span> {
        self.ranges.iter().find(|(known, _)| *known == field).map(|(_, span)| span)
    }

    fn estimated(
        filter: &Filter,
        whole: &Block,
        blocks: &VecDeque<Block>,
        ranges: Vec<(Field, Span)>,
    ) -> Self {
        let majors = &ranges[0].1;
        let (mut points, mut lines) = (0f64, 0f64);
        for block in blocks {
            let [t, l] = [Axis::T, Axis::L].map(|axis| rough(block.length(axis).as_ref()));
            points += t * l;
            lines += t.min(l);
        }
        let mut primitives = points.min(primitives_within(Field::Major, majors).unwrap_or(points));
        let mut rows = HUGE;
        for (field, span) in &filter.ranges.each {
            let within = match field {
                // A family has a member for each factor of 3 + √8 in N.
                Field::LegDifference => {
                    Some(0.14 * width(span) * (rough(majors.high.as_ref()).ln() + 2.0))
                }
                _ => primitives_within(*field, span),
            };
            let Some((within, high)) = within.zip(span.high.as_ref().map(Int::rough)) else {
                continue;
            };
            if filter.grows_with_k(*field) {
                // Each k adds 1/k as many again, and one more curve to cross. For a length B that
                // makes ∛B crossings on one line, and their square on all.
                let each = high.powf(1.0 / 3.0 / f64::from(field.degree()));
                rows = rows.min(within * (high.ln() + 1.0));
                lines = points.min(each * lines.min(each));
            } else {
                primitives = primitives.min(within);
            }
        }
        let primitives = primitives.min(rows);
        let rows = if filter.ranges.multiples {
            let growing = filter.ranges.each.iter().filter(|(field, _)| field.degree() > 0);
            let spans = growing.map(|(_, span)| span.clone()).chain(filter.ranges.scales(whole));
            rows.min(primitives * spans.map(|span| width(&span)).fold(HUGE, f64::min))
        } else {
            primitives
        };
        Self { ranges, primitives, rows, lines }
    }
}
