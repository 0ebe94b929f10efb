//! The equations of a filter, their cost, and the solutions of each that may be matches.

use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::clock::Clock;
use crate::condition::band::{Band, Interval};
use crate::condition::clauses::{Clause, both, clauses};
use crate::condition::tree::Expr;
use crate::error::Result;
use crate::math::equation::Solver;
use crate::math::equation::family::{Coefficients, Family};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::inverse::{Element, triples_with};
use crate::math::number::has_too_many_digits;
use crate::math::span::Span;
use crate::math::triple::Triple;
use crate::query::access::factor::factoring_cost;
use crate::query::access::search::Cost;
use crate::query::region::Region;
use crate::query::region::block::Block;
use crate::query::region::extent::width;
use crate::query::region::filter::Filter;
use crate::query::region::ranges::Ranges;
use crate::wording::{brief, counted};

/// The values whose families can be held at once, in about 200 MB with multiples.
const MOST_VALUES: f64 = 2e5;

/// Each different form has a cycle to walk.
const MOST_FORMS: usize = 64;

/// A family that is still within its case after so many members, or past the limit of digits, is
/// taken to be endless.
const MEMBERS_TRIED: usize = 128;

/// Equations of which every match solves one.
#[derive(Debug)]
pub struct Equations(pub Vec<Equation>);

/// A band whose values are taken one by one, and the rest of its case.
#[derive(Debug)]
pub struct Equation {
    pub band: Band,
    method: Method,
    /// The sizes of the values, which have one sign and go outwards.
    pub sizes: Interval,
    is_negative: bool,
    ranges: Ranges,
    /// The case's other quadratic forms, each with whether k multiplies it.
    others: Vec<(Coefficients, bool, Interval)>,
}

#[derive(Clone, Debug)]
enum Method {
    /// The band is a field over this factor.
    Inverse(Field, Element, BigUint),
    /// Whether k multiplies the form.
    Form(Arc<Solver>, bool),
}

/// A family, the k that go with it, and a block that holds it.
pub type Solutions = (Family, Span, Block);

/// y − x, over k.
pub fn excess() -> Coefficients {
    [2, 0, -1].map(BigInt::from)
}

impl Equations {
    /// The equations, if every case has one with few values. An order by the legs' difference can
    /// take its values in turn, and so any number of them.
    pub fn new(filter: &Filter, order: Field) -> Option<Self> {
        let multiples = filter.ranges.multiples;
        let (differences, in_turn) =
            (filter.span(Field::LegDifference), order == Field::LegDifference);
        let has_differences = in_turn || differences.high.is_some();
        let whole = [(Clause::new(), Filter::open(multiples).ranges)];
        let cases = match &filter.residual {
            Some(residual) => &residual.cases[..],
            None if has_differences => &whole,
            None => return None,
        };
        let halves = match has_differences {
            true => clauses(&Expr::within(Field::LegDifference, differences), multiples),
            false => vec![Clause::new()],
        };
        let (mut equations, mut methods) = (Vec::new(), Vec::new());
        for (clause, ranges) in cases {
            for clause in both(vec![clause.clone()], halves.clone()) {
                let solvable = |(index, band): (usize, &Band)| {
                    let values = band.values.width();
                    (values <= MOST_VALUES || is_difference(band, multiples)).then_some(())?;
                    let method = Method::of(band, multiples, &mut methods)?;
                    Some((values * if method.gives_lines() { 1e4 } else { 1.0 }, index, method))
                };
                let choices = clause.iter().enumerate().filter_map(solvable);
                let (_, index, method) = choices.min_by(|a, b| a.0.total_cmp(&b.0))?;
                equations.extend(Equation::of_each_sign(clause, index, &method, ranges));
            }
        }
        Some(Self(equations))
    }

    pub fn are_few(&self) -> bool {
        self.0.iter().map(|equation| equation.sizes.width()).sum::<f64>() <= MOST_VALUES
    }

    /// The order in which to merge within a bounded region, and the cost.
    pub fn offer(&self, region: &Region, order: Option<Field>) -> Option<(Field, Cost)> {
        let by = order.filter(|&order| order != Field::Minor).unwrap_or(Field::LegDifference);
        let (extent, multiples) = (&region.extent, region.filter.ranges.multiples);
        let major = extent.majors.high.as_ref()?;
        let (mut start, mut rows) = (0.0, 0.0);
        for Equation { band, method, sizes, ranges, .. } in &self.0 {
            let values = sizes.width();
            let solving = values * (0.25 * factoring_cost(&sizes.span(&1.into())) + 500.0);
            let own = |axis| ranges.each.iter().find(|(field, _)| *field == axis);
            let pairs: f64 = [Field::T, Field::L]
                .map(|axis| own(axis).map_or(f64::INFINITY, |(_, span)| width(span)))
                .iter()
                .product();
            let on_a_line = major.rough().sqrt().max(extent.primitives / extent.lines);
            let members = match method.gives_lines() {
                true => 20.0 * on_a_line.min(extent.primitives).min(pairs),
                false => major.bits() as f64 / 2.0,
            };
            let has_free_k = multiples && (!method.is_scaled() || sizes.low == Some(BigInt::ZERO));
            let scales = region.filter.ranges.scales(&region.bounds).filter(|_| has_free_k);
            rows += values * (members + 5.0 * scales.map_or(0.0, |scales| width(&scales))) * 100.0;
            let in_turn = by == Field::LegDifference && is_difference(band, multiples);
            *if in_turn { &mut rows } else { &mut start } += solving;
        }
        let in_order = order.is_none() || order != Some(Field::Minor) && !region.descending;
        let is_held = self.are_few() || start == 0.0;
        (is_held && rows.is_finite()).then_some((by, Cost { start, rows, in_order }))
    }

    /// Ranges of N, and of k, that hold every solution, unless they seem to have no end.
    pub fn ends(&self, filter: &Filter, clock: &Clock) -> Result<Option<[(Field, Span); 2]>> {
        if !self.are_few() {
            return Ok(None);
        }
        let (mut major, mut k) = (Some(BigUint::ZERO), Some(BigUint::ONE));
        let most = |a: Option<BigUint>, b: Option<BigUint>| Some(a?.max(b?));
        for equation in &self.0 {
            let mut size = equation.sizes.low.clone().unwrap_or_default();
            while equation.has(&size) {
                for solutions in equation.solve(&size, filter, clock)? {
                    let (mut waiting, mut tries) = (vec![solutions], MEMBERS_TRIED);
                    while let Some((family, scales, block)) = waiting.pop() {
                        clock.check()?;
                        if !family.is_endless() {
                            major = most(major, block.greatest(Field::Major));
                            k = most(k, scales.high);
                        } else if tries == 0 || has_too_many_digits(&block.t.low) {
                            return Ok(None);
                        } else {
                            let parts = family.parts().into_iter().flatten();
                            waiting.extend(
                                parts.filter_map(|part| equation.keep(part, &scales, filter)),
                            );
                            tries -= 1;
                        }
                    }
                }
                size += 1;
            }
        }
        let up_to = |high| Span::new(BigUint::ONE, high);
        Ok(Some([
            (Field::Major, up_to(major)),
            (Field::K, up_to(k.filter(|_| filter.ranges.multiples))),
        ]))
    }
}

/// Whether the band's polynomial is y − x.
pub fn is_difference(band: &Band, multiples: bool) -> bool {
    band.as_quadratic() == Some((multiples, excess()))
}

impl Method {
    /// The method for a band. `known` keeps those already worked out.
    fn of(band: &Band, multiples: bool, known: &mut Vec<(Band, Option<Self>)>) -> Option<Self> {
        if let Some((_, method)) = known.iter().find(|(like, _)| like.polynomial == band.polynomial)
        {
            return method.clone();
        }
        let inverse = || {
            let (field, factor) = band.as_field(multiples)?;
            Some(Self::Inverse(field, field.element()?, factor.magnitude().clone()))
        };
        let form = || {
            let (power, form) = band.polynomial.as_form().filter(|(power, _)| *power <= 1)?;
            Some(Self::Form(Solver::new(&form)?.into(), power == 1))
        };
        let method = (known.len() < MOST_FORMS).then(|| inverse().or_else(form))?;
        known.push((band.clone(), method.clone()));
        method
    }

    fn gives_lines(&self) -> bool {
        matches!(self, Self::Form(solver, _) if solver.gives_lines())
    }

    fn is_scaled(&self) -> bool {
        match self {
            Self::Inverse(field, ..) => field.degree() > 0,
            Self::Form(_, is_scaled) => *is_scaled,
        }
    }
}

impl Equation {
    /// The equations for the values of a clause's band that are negative, and that are not.
    fn of_each_sign(
        mut clause: Clause,
        index: usize,
        method: &Method,
        ranges: &Ranges,
    ) -> Vec<Self> {
        let band = clause.remove(index);
        let other = |band: &Band| {
            band.as_quadratic().map(|(is_scaled, form)| (form, is_scaled, band.values.clone()))
        };
        let of_sign = |is_negative: bool| {
            let mut sizes = if is_negative { band.values.negated() } else { band.values.clone() };
            sizes.narrow(&Interval { low: Some(u8::from(is_negative).into()), high: None });
            let (band, method, ranges) = (band.clone(), method.clone(), ranges.clone());
            let others = clause.iter().filter_map(other).collect();
            (!sizes.is_empty()).then_some(Self { band, method, sizes, is_negative, ranges, others })
        };
        [false, true].into_iter().filter_map(of_sign).collect()
    }

    pub fn has(&self, size: &BigInt) -> bool {
        self.sizes.high.as_ref().is_none_or(|high| size <= high)
    }

    /// The solutions for the value of this size that may be matches.
    pub fn solve(&self, size: &BigInt, filter: &Filter, clock: &Clock) -> Result<Vec<Solutions>> {
        clock.check()?;
        let is_scaled = filter.ranges.multiples && self.method.is_scaled();
        let found = match &self.method {
            Method::Inverse(..) if self.is_negative || size.is_zero() => Vec::new(),
            Method::Inverse(_, element, factor) => {
                let value = size.magnitude() * factor;
                let triples = triples_with([*element].into_iter(), &value, is_scaled, clock)?;
                let of = |(_, triple): (_, Triple)| {
                    let family = Family::of_coprime([triple.t.into(), triple.l.into()])?;
                    Some((family, is_scaled.then_some(triple.k)))
                };
                triples.into_iter().filter_map(of).collect()
            }
            Method::Form(solver, _) if self.is_negative => {
                solver.solve(&-size, is_scaled, clock)?
            }
            Method::Form(solver, _) => solver.solve(size, is_scaled, clock)?,
        };
        let mut kept = Vec::new();
        for (family, k) in found {
            clock.check()?;
            kept.extend(self.keep(family, &k.map_or(Span::ALL, Span::only), filter));
        }
        Ok(kept)
    }

    /// The family, unless it has left the region or its case for good.
    pub fn keep(&self, family: Family, scales: &Span, filter: &Filter) -> Option<Solutions> {
        let [t, l] = family.ranges();
        let (block, mut scales) = (Block::new(t, l)?, scales.clone());
        for ranges in [&filter.ranges, &self.ranges] {
            scales.narrow(&ranges.scales(&block)?);
        }
        let has_left = |(form, is_scaled, values): &(Coefficients, bool, Interval)| {
            let trend = family.trend(form);
            // Of all the k, these bring the value lowest and highest.
            let times = |k: Option<&BigUint>| match is_scaled {
                true => Some(&trend.first * BigInt::from(k?.clone())),
                false => Some(trend.first.clone()),
            };
            let mut ends = [times(Some(&scales.low)), times(scales.high.as_ref())];
            if trend.first.is_negative() {
                ends.reverse();
            }
            let [least, most] = ends;
            !trend.may_fall && least.as_ref().zip(values.high.as_ref()).is_some_and(|(a, b)| a > b)
                || !trend.may_rise
                    && most.as_ref().zip(values.low.as_ref()).is_some_and(|(a, b)| a < b)
        };
        (!scales.is_empty() && !self.others.iter().any(has_left)).then_some((family, scales, block))
    }
}

/// Shows the first equation, in t and l.
impl fmt::Display for Equations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Equation { band, method, sizes, is_negative, .. }) = self.0.first() else {
            return f.write_str("no equation");
        };
        let sign = if *is_negative { "−" } else { "" };
        let (subject, factor) = match method {
            Method::Inverse(field, _, factor) => (field.to_string(), factor.clone()),
            Method::Form(..) => (band.polynomial.to_string(), BigUint::ONE),
        };
        let [low, high] = [&sizes.low, &sizes.high].map(|end| {
            end.as_ref().map(|end| format!("{sign}{}", brief(end.magnitude() * &factor)))
        });
        write!(f, "{subject} = {}", low.as_deref().unwrap_or_default())?;
        match high {
            None => write!(f, " and onwards")?,
            Some(high) if Some(&high) != low.as_ref() => write!(f, " to {high}")?,
            Some(_) => {}
        }
        match self.0.len() - 1 {
            0 => Ok(()),
            more => write!(f, " and {}", counted(more, "more equation")),
        }
    }
}
