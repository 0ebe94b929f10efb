//! One constraint of a cell as equations, their cost, and the solutions that may be matches.
//!
//! **Invariant.** Every match solves one of the equations. A solution may still fail the rest of its
//! cell, which the filter decides.

use std::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, Zero};

use crate::clock::Clock;
use crate::condition::normal::cell::Cell;
use crate::condition::normal::constraint::{Constraint, Subject};
use crate::condition::normal::display::in_words;
use crate::condition::normal::factoring::factors;
use crate::condition::normal::polynomial::Polynomial;
use crate::error::Result;
use crate::math::block::Block;
use crate::math::equation::Solver;
use crate::math::equation::family::{Coefficients, Family};
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::integer_set::IntegerSet;
use crate::math::interval::Interval;
use crate::math::inverse::{few_divisors, triples_with};
use crate::math::number::has_too_many_digits;
use crate::math::side::Side;
use crate::math::span::Span;
use crate::math::triple::Triple;
use crate::query::access::cost::{Cost, RowOrder};
use crate::query::access::factor::factoring_cost;
use crate::query::region::Region;
use crate::query::region::extent::width;
use crate::query::region::filter::Filter;

/// The values whose families can be held at once, in about 200 MB with multiples.
const MOST_VALUES: f64 = 2e5;

/// The values of a product that are factored for the equations of a factor, and the divisors of each.
const FACTORED_VALUES: usize = 8;
const MOST_DIVISORS: u64 = 10_000;

/// A line has so many more points than another kind of family, for choosing what to solve.
const LINE_WEIGHT: f64 = 1e4;

/// A family that is still within its cell after so many members, or past the limit of digits, is
/// taken to be endless.
const MEMBERS_TRIED: usize = 128;

/// A subject, and the values that it is solved for.
#[derive(Debug)]
pub struct Equations {
    name: String,
    method: Method,
    values: IntegerSet,
    /// Whether the subject is y − x, so that its values in turn give an order by the legs' difference.
    is_difference: bool,
    /// The cell's quadratic forms. A family that leaves the range of one for good can be dropped.
    forms: Vec<BoundedForm>,
}

#[derive(Debug)]
enum Method {
    /// The factors of each value give its triples.
    Inverse(Field),
    /// The polynomial is a form in t and l, perhaps times k.
    Form { solver: Box<Solver>, is_scaled: bool },
}

#[derive(Debug)]
struct BoundedForm {
    coefficients: Coefficients,
    /// Whether k multiplies it.
    is_scaled: bool,
    values: Interval,
}

/// A family, the k that go with it, and a block that holds it.
pub struct Solutions {
    pub family: Family,
    pub scales: Span,
    pub block: Block,
}

/// y − x, over k.
pub fn excess() -> Coefficients {
    [2, 0, -1].map(BigInt::from)
}

/// The values of y − x in a cell.
fn signed_differences(cell: &Cell) -> IntegerSet {
    let subject = Subject::Field(Field::LegDifference);
    let sizes = cell.values_of(&subject).cloned().unwrap_or_else(|| subject.domain(cell.multiples));
    let on_side = |side| if side == Side::YLonger { sizes.clone() } else { sizes.negated() };
    IntegerSet::of(
        Side::within(cell.side()).flat_map(|side| Vec::from_iter(on_side(side).intervals())),
    )
}

impl Equations {
    /// The equations of the constraint with the fewest solutions, if one has few values. An order by
    /// the legs' difference can take its values in turn, and so any number of them.
    pub fn new(cell: &Cell, order: RowOrder, clock: &Clock) -> Result<Option<Self>> {
        let difference = Subject::Field(Field::LegDifference);
        let mut candidates = Vec::new();
        // Other paths follow one range of a field that never falls.
        for constraint in cell.constraints() {
            if !constraint.is_range()
                && constraint.subject != difference
                && constraint.values.size() <= MOST_VALUES
            {
                clock.check()?;
                match Self::of_constraint(constraint, cell) {
                    Some(equations) => candidates.push(equations),
                    None => candidates.extend(Self::of_factors(constraint, cell, clock)?),
                }
            }
        }
        let has_last_difference =
            cell.values_of(&difference).is_some_and(|values| values.size().is_finite());
        if has_last_difference || order == RowOrder::By(Field::LegDifference) {
            let polynomial = Polynomial::y_less_x(cell.multiples);
            let method = Method::of_polynomial(&polynomial);
            let equations = method.map(|method| {
                Self::of(polynomial.to_string(), method, signed_differences(cell), cell)
            });
            candidates.extend(equations.map(|equations| Self { is_difference: true, ..equations }));
        }
        let weight = |own: &Self| {
            own.values.size() * if own.method.gives_lines() { LINE_WEIGHT } else { 1.0 }
        };
        Ok(candidates.into_iter().min_by(|a, b| weight(a).total_cmp(&weight(b))))
    }

    fn of_constraint(Constraint { subject, values }: &Constraint, cell: &Cell) -> Option<Self> {
        let (method, values) = match subject {
            Subject::Field(field) if field.has_inverse() => {
                (Method::Inverse(*field), values.clone())
            }
            _ => {
                let multiple = subject.polynomial(Side::XLonger, cell.multiples)?.decomposed();
                let values = values.solving_linear(&multiple.factor, &multiple.constant);
                return Some(Self::of(
                    multiple.polynomial.to_string(),
                    Method::of_polynomial(&multiple.polynomial)?,
                    values,
                    cell,
                ));
            }
        };
        Some(Self::of(subject.to_string(), method, values, cell))
    }

    /// The equations of each quadratic factor of a polynomial with a few values, which it must divide.
    fn of_factors(
        Constraint { subject, values }: &Constraint,
        cell: &Cell,
        clock: &Clock,
    ) -> Result<Vec<Self>> {
        let Subject::Polynomial(polynomial) = subject else { return Ok(Vec::new()) };
        if values.size() > FACTORED_VALUES as f64 || values.contains(&BigInt::ZERO) {
            return Ok(Vec::new());
        }
        let mut sizes = Vec::new();
        for value in values.members_from(values.hull().low.unwrap_or_default()) {
            let divisors = few_divisors(value.magnitude(), MOST_DIVISORS, clock)?;
            let Some(divisors) = divisors else { return Ok(Vec::new()) };
            sizes.extend(divisors.into_iter().map(Interval::only));
        }
        let sizes = IntegerSet::of(sizes);
        let signed = IntegerSet::of(sizes.intervals().chain(sizes.negated().intervals()));
        let all = factors(polynomial);
        // Two linear factors make a quadratic one, and k goes with it if that is a factor too.
        let linear = all.iter().filter(|own| own.degree() == 1 && **own != Polynomial::k());
        let pair = linear.take(2).try_fold(Polynomial::constant(1), |pair, own| pair.times(own));
        let k = all.iter().find(|own| **own == Polynomial::k());
        let mut each = Vec::new();
        for form in all.iter().chain(&pair).filter(|own| own.as_quadratic().is_some()) {
            let form = k.and_then(|k| k.times(form)).unwrap_or_else(|| form.clone());
            let values = if form.is_positive() { sizes.clone() } else { signed.clone() };
            let constraint = Constraint { subject: Subject::Polynomial(form.into()), values };
            each.extend(Self::of_constraint(&constraint, cell));
        }
        Ok(each)
    }

    fn of(name: String, method: Method, values: IntegerSet, cell: &Cell) -> Self {
        let difference = BoundedForm {
            coefficients: excess(),
            is_scaled: cell.multiples,
            values: signed_differences(cell).hull(),
        };
        let form = |Constraint { subject, values }: &Constraint| {
            let Subject::Polynomial(polynomial) = subject else { return None };
            let form = polynomial.as_quadratic().filter(|form| form.power_of_k <= 1)?;
            let is_scaled = form.power_of_k == 1;
            Some(BoundedForm { coefficients: form.coefficients, is_scaled, values: values.hull() })
        };
        let mut forms: Vec<_> = cell.constraints().iter().filter_map(form).collect();
        forms.extend((difference.values != Interval::ALL).then_some(difference));
        Self { name, method, values, is_difference: false, forms }
    }

    /// The sizes of the values with a sign, in ascending order. Zero goes with the positive ones.
    pub fn sizes(&self, sign: Sign) -> IntegerSet {
        match sign {
            Sign::Minus => self.values.negated().at_least(&1.into()),
            _ => self.values.clone().at_least(&BigInt::ZERO),
        }
    }

    pub fn are_few(&self) -> bool {
        self.values.size() <= MOST_VALUES
    }

    /// Whether their solutions can be merged in the order of a field: all at once if they are few,
    /// or else one value after another.
    pub fn can_be_merged_by(&self, field: Field) -> bool {
        self.are_few() || self.are_taken_in_turn(field)
    }

    pub fn are_taken_in_turn(&self, field: Field) -> bool {
        self.is_difference && field == Field::LegDifference
    }

    /// The order in which to merge within a bounded region, and the cost.
    pub fn cost(&self, region: &Region, order: RowOrder) -> Option<(Field, Cost)> {
        let any_order = if self.is_difference { Field::LegDifference } else { Field::Major };
        let by = order.field_to_follow().unwrap_or(any_order);
        let (solving, merging) = (self.solving_cost(), self.merging_cost(region, by)?);
        let in_order = match order {
            RowOrder::By(field) => field == by && !region.direction.is_descending(),
            RowOrder::Any => true,
        };
        let cost = if self.are_taken_in_turn(by) {
            // No multiple comes before its primitive, so the first row waits for one of those.
            let rest = solving + merging;
            Cost { start: rest / (region.extent.primitives + 1.0), rest, in_order }
        } else {
            Cost { start: solving, rest: merging, in_order }
        };
        (self.can_be_merged_by(by) && cost.rest.is_finite()).then_some((by, cost))
    }

    /// The time before the first solution can be given, in the order of a field.
    pub fn start_cost(&self, by: Field) -> f64 {
        if self.are_taken_in_turn(by) { 0.0 } else { self.solving_cost() }
    }

    /// The time to find the families of every value, which is mostly that of factoring.
    fn solving_cost(&self) -> f64 {
        let hull = self.values.hull();
        self.values.size() * (0.25 * factoring_cost(&hull.hull(&-&hull).span()) + 500.0)
    }

    /// The time to take the members of all those families that lie in a bounded region.
    fn merging_cost(&self, region: &Region, by: Field) -> Option<f64> {
        let Region { extent, filter, block, .. } = region;
        let major = extent.majors().high.as_ref()?;
        let members = if self.method.gives_lines() {
            let on_a_line = major.rough().sqrt().max(extent.primitives / extent.lines);
            20.0 * on_a_line.min(extent.primitives).min(width(&block.t) * width(&block.l))
        } else {
            // Each member is several times the last.
            major.bits() as f64 / 2.0
        };
        // Where the equation leaves k free, each multiple is merged or tested by itself.
        let has_free_k = filter.ranges.multiples
            && (!self.method.is_scaled() || self.values.contains(&BigInt::ZERO));
        let tests_multiples =
            filter.tests.as_ref().is_some_and(|tests| tests.per_multiple.is_some());
        let mut multiples = 0.0;
        if has_free_k && (by.degree() > 0 || tests_multiples) {
            multiples = filter.ranges.scales(block).map_or(0.0, |scales| width(&scales));
        }
        Some(self.values.size() * (members + 5.0 * multiples) * 100.0)
    }

    /// Ranges of N, and of k, that hold every solution, unless they seem to have no end.
    pub fn ends(&self, filter: &Filter, clock: &Clock) -> Result<Option<[(Field, Span); 2]>> {
        if !self.are_few() {
            return Ok(None);
        }
        let (mut major, mut k) = (Some(BigUint::ZERO), Some(BigUint::ONE));
        let most = |a: Option<BigUint>, b: Option<BigUint>| Some(a?.max(b?));
        for value in self.values.members_from(self.values.hull().low.unwrap_or_default()) {
            for solutions in self.solve(&value, filter, clock)? {
                let Some(finite) = self.finite_parts(solutions, filter, clock)? else {
                    return Ok(None);
                };
                for Solutions { scales, block, .. } in finite {
                    major = most(major, block.greatest(Field::Major));
                    k = most(k, scales.high);
                }
            }
        }
        let k = if filter.ranges.multiples { k } else { None };
        Ok(Some([
            (Field::Major, Span::new(BigUint::ONE, major)),
            (Field::K, Span::new(BigUint::ONE, k)),
        ]))
    }

    /// A family as finite ones, if it soon leaves the cell.
    fn finite_parts(
        &self,
        whole: Solutions,
        filter: &Filter,
        clock: &Clock,
    ) -> Result<Option<Vec<Solutions>>> {
        let (mut finite, mut waiting, mut tries) = (Vec::new(), vec![whole], MEMBERS_TRIED);
        while let Some(solutions) = waiting.pop() {
            clock.check()?;
            if !solutions.family.is_endless() {
                finite.push(solutions);
            } else if tries == 0 || has_too_many_digits(&solutions.block.t.low) {
                return Ok(None);
            } else {
                let parts = solutions.family.parts().into_iter().flatten();
                waiting.extend(parts.filter_map(|part| self.keep(part, &solutions.scales, filter)));
                tries -= 1;
            }
        }
        Ok(Some(finite))
    }

    /// The solutions for one value that may be matches.
    pub fn solve(&self, value: &BigInt, filter: &Filter, clock: &Clock) -> Result<Vec<Solutions>> {
        clock.check()?;
        let is_scaled = filter.ranges.multiples && self.method.is_scaled();
        let found = match &self.method {
            Method::Inverse(field) => {
                let elements = field.sides().iter().filter_map(|side| side.element());
                let of = |(_, triple): (_, Triple)| {
                    let family = Family::of_coprime([triple.t.into(), triple.l.into()])?;
                    Some((family, is_scaled.then_some(triple.k)))
                };
                triples_with(elements, value.magnitude(), is_scaled, clock)?
                    .into_iter()
                    .filter_map(of)
                    .collect()
            }
            Method::Form { solver, .. } => solver.solve(value, is_scaled, clock)?,
        };
        let mut kept = Vec::new();
        for (index, (family, k)) in found.into_iter().enumerate() {
            if index % 256 == 255 {
                clock.check()?;
            }
            kept.extend(self.keep(family, &k.map_or(Span::ALL, Span::only), filter));
        }
        Ok(kept)
    }

    /// The family, unless it has left the cell for good.
    pub fn keep(&self, family: Family, scales: &Span, filter: &Filter) -> Option<Solutions> {
        let [t, l] = family.ranges();
        let (block, mut scales) = (Block::new(t, l)?, scales.clone());
        scales.narrow(&filter.ranges.scales(&block)?);
        if scales.is_empty() || self.forms.iter().any(|form| form.is_left_by(&family, &scales)) {
            return None;
        }
        Some(Solutions { family, scales, block })
    }
}

impl BoundedForm {
    /// Whether the form is out of its range at the family's first member, and never turns back.
    fn is_left_by(&self, family: &Family, scales: &Span) -> bool {
        let trend = family.trend(&self.coefficients);
        let scales = if self.is_scaled { scales.clone() } else { Span::only(BigUint::ONE) };
        let size = trend.first.magnitude();
        let high = if size.is_zero() { Some(BigUint::ZERO) } else { scales.high.map(|k| k * size) };
        let sizes = Interval::from(&Span { low: scales.low * size, high });
        let mut reach = if trend.first.is_negative() { -&sizes } else { sizes };
        if trend.may_fall {
            reach.low = None;
        }
        if trend.may_rise {
            reach.high = None;
        }
        reach.narrow(&self.values);
        reach.is_empty()
    }
}

impl Method {
    fn of_polynomial(polynomial: &Polynomial) -> Option<Self> {
        let form = polynomial.as_homogeneous().filter(|form| form.power_of_k <= 1)?;
        Some(Self::Form {
            solver: Solver::new(&form.coefficients)?.into(),
            is_scaled: form.power_of_k == 1,
        })
    }

    fn gives_lines(&self) -> bool {
        matches!(self, Self::Form { solver, .. } if solver.gives_lines())
    }

    fn is_scaled(&self) -> bool {
        match self {
            Self::Inverse(field) => field.degree() > 0,
            Self::Form { is_scaled, .. } => *is_scaled,
        }
    }
}

impl fmt::Display for Equations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, in_words(&self.values))
    }
}
