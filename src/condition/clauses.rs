//! What a plan can know of a condition: clauses of bands, of which every match lies in one.
//!
//! A clause may hold other triples too. Whatever is no polynomial, or takes too many cases, is
//! simply left out, and so only the test decides.

use std::sync::Arc;

use num_traits::{ToPrimitive, Zero};

use super::band::{Band, Interval};
use super::polynomial::Polynomial;
use super::tree::{Binary, Expr, Relation, Unary, Value};
use crate::math::field::Field;
use crate::math::integer_set::IntegerSet;
use crate::math::span::Span;

/// Bands that must all hold.
pub type Clause = Vec<Band>;

/// So many clauses take about a second to plan.
const MOST_CLAUSES: usize = 1 << 16;

/// The cases of one value, and the operations in it.
const MOST_CASES: usize = 16;
const MOST_NODES: usize = 200;

/// The clauses of a condition that says nothing of use.
fn anything() -> Vec<Clause> {
    vec![Vec::new()]
}

/// The ordinary filter that says just what the condition does, if there is one.
pub fn as_filter(expr: &Expr, multiples: bool) -> Option<(Field, Span)> {
    let (left, relation, right) = match expr {
        Expr::Within(subject, set) if set.interval_count() == 1 => {
            let Expr::Field(field) = **subject else { return None };
            return Some((field, set.hull().span()));
        }
        Expr::Compare(left, relation, right) => (left, *relation, right),
        Expr::Not(part) => match &**part {
            Expr::Compare(left, relation, right) => (left, relation.negated(), right),
            _ => return None,
        },
        _ => return None,
    };
    let of_field = |field: &Field, relation, number: &Value| {
        Some((
            *field,
            Interval::solving(number.denom(), &-number.numer(), relation).span(&1.into()),
        ))
    };
    match (&**left, &**right) {
        _ if relation.less && relation.greater => None,
        (Expr::Field(field), Expr::Number(number)) => of_field(field, relation, number),
        (Expr::Number(number), Expr::Field(field)) => of_field(field, relation.mirrored(), number),
        _ => match &(Reader { multiples }).difference(left, right)?[..] {
            [case] if case.clause.is_empty() => match &comparing(&case.over, relation)[..] {
                [clause] => clause.first()?.as_filter(multiples),
                _ => None,
            },
            _ => None,
        },
    }
}

pub fn clauses(expr: &Expr, multiples: bool) -> Vec<Clause> {
    Reader { multiples }.clauses(expr, false)
}

/// The clauses of two conditions together. If those are too many, one condition is left out.
pub fn both(first: Vec<Clause>, second: Vec<Clause>) -> Vec<Clause> {
    if first.len() * second.len() > MOST_CLAUSES {
        return std::cmp::min_by_key(first, second, Vec::len);
    }
    first.iter().flat_map(|one| second.iter().filter_map(|other| joined(one, other))).collect()
}

/// All the bands of two clauses, unless two of them contradict each other.
fn joined(one: &Clause, other: &Clause) -> Option<Clause> {
    /// Further bands would add little to a plan.
    const MOST_BANDS: usize = 8;
    let mut bands = one.clone();
    for band in other {
        match bands.iter().position(|known| known.polynomial == band.polynomial) {
            Some(index) => bands[index].values.narrow(&band.values),
            None if bands.len() < MOST_BANDS => bands.push(band.clone()),
            None => {}
        }
    }
    (!bands.iter().any(|band| band.values.is_empty())).then_some(bands)
}

/// The one clause in which a polynomial has the relation to zero, or none.
fn comparing(polynomial: &Polynomial, relation: Relation) -> Vec<Clause> {
    let (factor, polynomial, constant) = polynomial.without_positive_factors().parted();
    if factor.is_zero() {
        return if relation.holds(constant.cmp(&factor)) { anything() } else { Vec::new() };
    }
    let values = Interval::solving(&factor, &constant, relation);
    let band = Band { polynomial: Arc::new(polynomial), values };
    joined(&Vec::new(), &vec![band]).into_iter().collect()
}

/// A value where a clause holds, as a polynomial over a positive one.
#[derive(Clone)]
struct Case {
    over: Polynomial,
    under: Polynomial,
    clause: Clause,
}

impl Case {
    fn whole(over: Polynomial) -> Self {
        Self { over, under: Polynomial::constant(1), clause: Vec::new() }
    }

    fn negated(&self) -> Self {
        Self { over: self.over.negated(), ..self.clone() }
    }

    /// This case where a polynomial is not negative.
    fn given(&self, not_negative: &Polynomial) -> Option<Self> {
        let clause = joined(&self.clause, comparing(not_negative, Relation::AT_LEAST).first()?)?;
        Some(Self { clause, ..self.clone() })
    }

    /// The cases of an operation on two values, unless it gives no polynomial.
    fn combined(&self, binary: Binary, other: &Self) -> Option<Vec<Self>> {
        let Some(clause) = joined(&self.clause, &other.clause) else { return Some(Vec::new()) };
        let (a, b, c, d) = (&self.over, &self.under, &other.over, &other.under);
        let (over, under) = match binary {
            Binary::Add => (a.times(d)?.plus(&c.times(b)?), b.times(d)?),
            Binary::Subtract => return self.combined(Binary::Add, &other.negated()),
            Binary::Multiply => (a.times(c)?, b.times(d)?),
            Binary::Divide if c.is_positive() => (a.times(d)?, b.times(c)?),
            Binary::Divide if c.negated().is_positive() => {
                return self.negated().combined(binary, &other.negated());
            }
            Binary::Min | Binary::Max => {
                let excess = a.times(d)?.plus(&c.times(b)?.negated());
                let lead = if binary == Binary::Max { excess } else { excess.negated() };
                let [first, second] =
                    [self, other].map(|case| Self { clause: clause.clone(), ..case.clone() });
                return Some(
                    first.given(&lead).into_iter().chain(second.given(&lead.negated())).collect(),
                );
            }
            _ => return None,
        };
        Some(vec![Self { over, under, clause }])
    }
}

struct Reader {
    multiples: bool,
}

impl Reader {
    fn clauses(&self, expr: &Expr, is_negated: bool) -> Vec<Clause> {
        let each = |part| self.clauses(part, is_negated);
        match (expr, is_negated) {
            (Expr::Number(truth), _) if truth.is_zero() != is_negated => Vec::new(),
            (Expr::Not(part), _) => self.clauses(part, !is_negated),
            (Expr::All(parts), false) | (Expr::Any(parts), true) => {
                parts.iter().map(each).fold(anything(), both)
            }
            (Expr::Any(parts), false) | (Expr::All(parts), true) => {
                let all: Vec<_> = parts.iter().flat_map(each).take(MOST_CLAUSES + 1).collect();
                let is_useless = all.len() > MOST_CLAUSES || all.iter().any(Vec::is_empty);
                if is_useless { anything() } else { all }
            }
            (Expr::Compare(left, relation, right), _) => {
                let relation = if is_negated { relation.negated() } else { *relation };
                self.difference(left, right)
                    .map_or_else(anything, |cases| compared(cases, relation))
            }
            (Expr::Within(subject, set), false) => {
                self.within(subject, set).unwrap_or_else(anything)
            }
            _ => anything(),
        }
    }

    /// A clause for each interval.
    fn within(&self, subject: &Expr, set: &IntegerSet) -> Option<Vec<Clause>> {
        let cases = self.cases(subject)?;
        let beside = |end: Option<num_bigint::BigInt>, relation| {
            let Some(end) = end else { return Some(anything()) };
            Some(compared(combined(&cases, Binary::Subtract, &[number(&end.into())])?, relation))
        };
        let each = set.intervals().map(|interval| {
            let from = beside(interval.low, Relation::AT_LEAST)?;
            Some(both(from, beside(interval.high, Relation::AT_MOST)?))
        });
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    fn difference(&self, left: &Expr, right: &Expr) -> Option<Vec<Case>> {
        if left.nodes().chain(right.nodes()).nth(MOST_NODES).is_some() {
            return None;
        }
        combined(&self.cases(left)?, Binary::Subtract, &self.cases(right)?)
    }

    fn cases(&self, expr: &Expr) -> Option<Vec<Case>> {
        let field = |field| Some(vec![Case::whole(Polynomial::of_field(field, self.multiples)?)]);
        let of_legs = |binary| combined(&field(Field::X)?, binary, &field(Field::Y)?);
        let negated = |cases: &[Case]| Vec::from_iter(cases.iter().map(Case::negated));
        let absolute = |cases: Vec<Case>| {
            let signed = cases.iter().cloned().chain(negated(&cases));
            Some(signed.filter_map(|case| case.given(&case.over)).collect())
        };
        match expr {
            Expr::Number(value) => Some(vec![number(value)]),
            Expr::Field(Field::ShortLeg) => of_legs(Binary::Min),
            Expr::Field(Field::LongLeg) => of_legs(Binary::Max),
            Expr::Field(Field::LegDifference) => absolute(of_legs(Binary::Subtract)?),
            Expr::Field(other) => field(*other),
            Expr::Unary(Unary::Negate, part) => Some(negated(&self.cases(part)?)),
            Expr::Unary(Unary::Abs, part) => absolute(self.cases(part)?),
            Expr::Fold(first, rest) => {
                rest.iter().try_fold(self.cases(first)?, |left, (binary, right)| {
                    match (binary, right) {
                        (Binary::Power, Expr::Number(exponent)) => raised(left, exponent),
                        _ => combined(&left, *binary, &self.cases(right)?),
                    }
                })
            }
            _ => None,
        }
        .filter(|cases| cases.len() <= MOST_CASES)
    }
}

fn number(value: &Value) -> Case {
    let [over, under] =
        [value.numer(), value.denom()].map(|term| Polynomial::constant(term.clone()));
    Case { under, ..Case::whole(over) }
}

fn combined(left: &[Case], binary: Binary, right: &[Case]) -> Option<Vec<Case>> {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| a.combined(binary, b)));
    Some(pairs.collect::<Option<Vec<_>>>()?.concat()).filter(|cases| cases.len() <= MOST_CASES)
}

fn raised(cases: Vec<Case>, exponent: &Value) -> Option<Vec<Case>> {
    let count = exponent.numer().to_u8().filter(|_| exponent.is_integer())?;
    let power =
        |base: &Polynomial| (0..count).try_fold(Polynomial::constant(1), |p, _| p.times(base));
    let raise =
        |case: Case| Some(Case { over: power(&case.over)?, under: power(&case.under)?, ..case });
    cases.into_iter().map(raise).collect()
}

/// The clauses in which a value has the relation to zero.
fn compared(cases: Vec<Case>, relation: Relation) -> Vec<Clause> {
    cases
        .into_iter()
        .flat_map(|case| both(comparing(&case.over, relation), vec![case.clause]))
        .collect()
}
