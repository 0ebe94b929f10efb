//! Rough sizes and costs, for choosing a way. No triple depends on them, so they are floats.
//!
//! The costs are nanoseconds, measured on the hardware in docs/performance.md.

use std::collections::VecDeque;
use std::time::Duration;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::limits;
use crate::math::field::Field;
use crate::math::form::Form;
use crate::math::sieve;
use crate::math::span::Span;
use crate::query::region::block::Block;
use crate::query::region::filter::Filter;
use crate::store::coverage::Coverage;

/// Cuts made by a survey. They take under a millisecond, and resolve a region to a few percent.
const SURVEY_CUTS: usize = 1500;

/// Finding n for a split that did not come from the sieve.
const MINOR_COST: f64 = 400.0;

/// Finding where one line of fixed t or l enters and leaves a region.
const LINE_COST: f64 = 3000.0;

/// The time before the first row, and for all the rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub start: f64,
    pub rows: f64,
}

impl Cost {
    pub fn time(self) -> Duration {
        Duration::from_nanos((self.start + self.rows) as u64)
    }

    pub fn is_too_long(self) -> bool {
        self.time() > limits::SEARCH_TIME
    }

    /// For a way that steps through `surveyed` N: where the survey raised the `given` lower end,
    /// the first match may still be some way further on.
    pub fn after_slack(self, surveyed: &Span, given: &Span) -> Self {
        let slack = 0.1 * rough(Some(&(&surveyed.low - &given.low))) / width(surveyed);
        Self { start: self.start + self.rows * slack.min(1.0), ..self }
    }
}

/// The number, or a huge finite float for one too large or absent.
fn rough(number: Option<&BigUint>) -> f64 {
    number.and_then(BigUint::to_f64).unwrap_or(f64::MAX).min(1e140)
}

fn width(span: &Span) -> f64 {
    rough(span.width().as_ref())
}

/// About how many primitive triples have `field` in a bounded `span`.
fn primitives_within(field: Field, span: &Span) -> Option<f64> {
    let high = rough(Some(span.high.as_ref()?));
    let log = high.ln() + 2.0;
    let density = match field {
        Field::Major | Field::Inradius => 0.4 * log,
        Field::X | Field::Y => 0.1 * log,
        Field::Leg | Field::Any | Field::ShortLeg => 0.2 * log,
        Field::Z => 0.16,
        Field::Perimeter => 0.07,
        Field::Area => 0.5 / high.sqrt(),
        _ => return None,
    };
    Some(width(span) * density)
}

/// About how many stored rows have `field` in `span`.
fn stored_within(field: Field, span: &Span, held: &Coverage) -> f64 {
    let (all, majors) = (held.row_count as f64, (held.major_to - held.major_from + 1) as f64);
    let (low, high) = (rough(Some(&span.low)), rough(span.high.as_ref()));
    let rows = match field {
        // One N in t is a multiple of t.
        Field::T | Field::L => 0.6 * majors * ((high + 0.5) / (low - 0.5)).ln(),
        // Few N have many splits.
        Field::Minor => {
            all * (1.0 / (1.0 + (low - 1.0) / 8.0).powi(4) - 1.0 / (1.0 + high / 8.0).powi(4))
        }
        _ => primitives_within(field, span).unwrap_or(all),
    };
    rows.min(all)
}

/// The size of the region that a filter leaves.
#[derive(Clone, Debug)]
pub struct Extent {
    /// A range that holds the N of every match. Unlike the rest, this is certain.
    pub majors: Span,
    /// The primitives that match, or that have a multiple that does.
    pub primitives: f64,
    /// The matches.
    pub rows: f64,
    /// The lines of fixed t or l that cross the region.
    lines: f64,
}

impl Extent {
    /// Measures the region by cutting `bounds` up, or finds it empty. `quick` skips the cutting.
    pub fn survey(filter: &Filter, bounds: &Block, quick: bool) -> Option<Self> {
        let mut blocks = VecDeque::from([bounds.clone()]);
        let cuts = if quick || !bounds.is_bounded() { 0 } else { SURVEY_CUTS };
        for _ in 0..cuts {
            let block = blocks.pop_front()?;
            if block.is_point() {
                blocks.push_back(block);
            } else {
                blocks.extend(block.halves(block.longer_side()).filter(|half| filter.admits(half)));
            }
        }
        let least = blocks.iter().map(|block| block.least(Field::Major)).min()?;
        let greatest = blocks.iter().map(|block| block.greatest(Field::Major)).max()?;
        let mut majors = filter.majors();
        majors.narrow(&Span::new(least, greatest));
        if majors.is_empty() {
            return None;
        }

        let sides = || blocks.iter().map(|block| (width(&block.t), (width(&block.l) + 1.0) / 2.0));
        let points: f64 = sides().map(|(t, l)| t * l).sum();
        let mut lines: f64 = sides().map(|(t, l)| t.min(l)).sum();
        let mut primitives = points.min(primitives_within(Field::Major, &majors).unwrap_or(points));
        let mut rows = if filter.multiples { f64::MAX } else { primitives };
        for (field, span) in &filter.conditions {
            let Some(within) = primitives_within(*field, span) else { continue };
            if filter.multiples && field.degree() > 0 {
                // Each k adds 1/k as many again, and one more curve for the walk to follow.
                let high = rough(span.high.as_ref());
                rows = rows.min(within * (high.ln() + 1.0));
                lines = points.min(lines * high.powf(1.0 / 6.0));
            } else {
                primitives = primitives.min(within);
            }
        }
        let primitives = primitives.min(rows);
        Some(Self {
            majors,
            primitives,
            rows: if filter.multiples { rows } else { primitives },
            lines,
        })
    }

    /// With a lower bound on its key, the walk must open every line below that before its first row.
    pub fn walk_cost(&self, least_key: &BigUint) -> Cost {
        let opened = self.lines.min(rough(Some(least_key)).sqrt());
        let rows = self.lines * LINE_COST + self.primitives * (700.0 + MINOR_COST);
        Cost { start: 1e4 + opened * LINE_COST, rows }
    }
}

/// Meeting `count` matches one by one, by a middling way.
pub fn visit_cost(count: u64) -> Cost {
    Cost { start: 0.0, rows: count as f64 * 200.0 }
}

pub fn sieve_cost(majors: &Span) -> Cost {
    let primes = rough(majors.high.as_ref()).min(sieve::LARGEST_MAJOR as f64).sqrt();
    let rows = primitives_within(Field::Major, majors).unwrap_or(f64::MAX);
    Cost { start: 5e3 + primes * 10.0, rows: rows * 70.0 }
}

/// Factoring each value of a span and listing its triples.
pub fn factoring_cost(field: Field, span: &Span, multiples: bool) -> Cost {
    let bits = span.high.as_ref().unwrap_or(&span.low).bits() as f64;
    let factoring = match bits <= 64.0 {
        true => 250.0 * ((bits - 20.0).max(0.0) / 7.3).exp2(),
        false => (1e6 * ((bits - 64.0) / 8.0).exp2()).min(5e9),
    };
    // The share of values that need factoring, and the multiples found for each primitive.
    let (share, rows_each) = match field {
        _ if multiples && field.degree() > 0 => (1.0, bits),
        Field::Y | Field::Z => (0.25, 1.0),
        Field::X | Field::Perimeter | Field::Area => (0.5, 1.0),
        _ => (1.0, 1.0),
    };
    let rows = primitives_within(field, span).unwrap_or(0.0) * rows_each;
    let row_cost = if field == Field::Major { 400.0 } else { 400.0 + MINOR_COST };
    Cost { start: factoring, rows: width(span) * share * (factoring + 500.0) + rows * row_cost }
}

/// Reading and checking stored rows. Through an index, each costs a seek in the table.
pub fn scan_cost(field: Field, span: &Span, held: &Coverage) -> Cost {
    let row_cost = if field == Field::Major { 900.0 } else { 2500.0 };
    Cost { start: 4e4, rows: stored_within(field, span, held) * row_cost }
}

/// Counting up to each end of a span by Möbius inversion.
pub fn formula_cost(form: Form, span: &Span, multiples: bool) -> Cost {
    let up_to = |bound: f64| match (multiples, form.has_both_squares()) {
        (false, _) => 30.0 * bound.sqrt(),
        (true, true) => 25.0 * bound.powf(0.6),
        (true, false) => 60.0 * bound.powf(2.0 / 3.0),
    };
    Cost { start: up_to(rough(Some(&span.low))) + up_to(rough(span.high.as_ref())), rows: 0.0 }
}
