//! What a scan takes over from SQLite, and at what price.
//!
//! SQLite carries a strategy from planning to running as text, which EXPLAIN QUERY PLAN shows:
//! `z<= x= t=in argument limit +z -x` has a word for each value that the scan will get, then the order.

use std::fmt;

use super::constraint::Comparison;
use super::table::{COLUMNS, Table};
use crate::math::field::Field;

/// The rows ascribed to a scan with no end. SQLite splits an OR, or puts a table inside a join,
/// only if the whole scan costs far more.
const ENDLESS: f64 = 1e30;

/// Stands for a bound that is known only when the statement runs.
const UNKNOWN_BOUND: f64 = 1e6;

/// Stands for the length of an IN list.
const LIST: f64 = 10.0;

/// Starting a scan costs about as much as this many rows.
const START: f64 = 50.0;

/// A value that a scan is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// The right side of a comparison with the column of this index.
    Compare(usize, Comparison),
    /// The table's argument.
    Condition,
    /// A LIMIT or an OFFSET. It is only a hint: SQLite still applies it.
    Rows,
}

/// The index of a column to order by, and whether downwards.
pub type Key = (usize, bool);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Strategy {
    pub terms: Vec<Term>,
    pub order: Vec<Key>,
}

impl Strategy {
    /// Whether a scan can give this order: the query layer streams its first key, and the ties can
    /// be settled.
    pub fn gives_its_order(&self, table: Table) -> bool {
        let has_few_ties = |field: Field| {
            field.depends_on_t_and_l() && (field.degree() > 0 || !table.has_multiples())
        };
        self.keys().next().is_some_and(|(first, _)| {
            first != Field::Minor && (self.ties_agree() || has_few_ties(first))
        })
    }

    /// Whether a list of this column's values is better left to SQLite, which starts a scan for
    /// each. That streams a list of any length, but needs each scan to be short.
    pub fn suits_one_by_one(table: Table, column: usize) -> bool {
        let field = COLUMNS[column].1;
        field.has_inverse() && (field.degree() > 0 || !table.has_multiples())
    }

    pub fn keys(&self) -> impl Iterator<Item = (Field, bool)> {
        self.order.iter().map(|&(column, descending)| (COLUMNS[column].1, descending))
    }

    /// Whether the later keys ask only for the order that ties come in: the paper's, then k, or the
    /// opposite.
    pub fn ties_agree(&self) -> bool {
        use Field::*;
        let fields: Vec<_> = self.keys().map(|(field, _)| field).collect();
        let later = fields.get(1..).unwrap_or_default();
        let papers = [[Major, Minor, K], [Major, T, K]];
        let agree =
            papers.iter().any(|order| order.starts_with(later) || order.starts_with(&fields))
                || [[T, L, K], [L, T, K]].iter().any(|order| order.starts_with(&fields));
        agree && self.order.windows(2).all(|pair| pair[0].1 == pair[1].1)
    }

    /// The rough cost and rows of the scan, given each term's value where that is known already.
    /// That of a condition is the rows that it leaves.
    pub fn price(&self, table: Table, values: &[Option<f64>]) -> (f64, f64) {
        let width = |field: Field| self.width(field, values);
        let sizes = COLUMNS.iter().filter_map(|&(_, field)| match (field, field.degree()) {
            (Field::Area, _) => Some(width(field)?.sqrt()),
            (_, 1) if field.depends_on_t_and_l() => width(field),
            _ => None,
        });
        let either = |side, square| width(side).or(width(square).map(f64::sqrt));
        let block =
            either(Field::T, Field::T2).zip(either(Field::L, Field::T1)).map(|(t, l)| t * l);
        let primitives = [width(Field::Major), width(Field::S), block].into_iter().flatten();
        let scales = match table {
            Table::Triples => Some(1.0),
            Table::Multiples => [Field::K, Field::T1, Field::T2].into_iter().find_map(width),
        };
        let conditions =
            self.terms.iter().zip(values).filter(|(term, _)| **term == Term::Condition);
        let rows = sizes
            .chain(primitives.filter_map(|count| Some(count * scales?)))
            .chain(conditions.map(|(_, rows)| rows.unwrap_or(ENDLESS)));
        let rows = rows.fold(ENDLESS, |least, rows| least.min(rows).min(ENDLESS / 1e6));
        // Of two scans that are otherwise alike, the one that knows more is the better.
        let rows = rows * (1.0 + 4.0 / (1 + self.terms.len()) as f64);
        (START + rows, rows)
    }

    /// How many values of the field pass, if finitely many.
    fn width(&self, field: Field, values: &[Option<f64>]) -> Option<f64> {
        let (mut low, mut high) = (Some(0.0), None::<f64>);
        for (term, &value) in self.terms.iter().zip(values) {
            match *term {
                Term::Compare(column, _) if COLUMNS[column].1 != field => {}
                Term::Compare(_, Comparison::Equal) => return Some(1.0),
                Term::Compare(_, Comparison::Among) => return Some(LIST),
                Term::Compare(_, comparison) if comparison.bounds_above() => {
                    high = Some(value.unwrap_or(UNKNOWN_BOUND).min(high.unwrap_or(f64::INFINITY)));
                }
                Term::Compare(_, comparison) if comparison.bounds_below() => low = value,
                _ => {}
            }
        }
        high.filter(|high| *high < f64::INFINITY)
            .map(|high| low.map_or(high.sqrt(), |low| high - low).max(1.0))
    }

    /// The strategy that was written as this text.
    pub fn parse(text: &str) -> Option<Self> {
        let column = |name: &str| COLUMNS.iter().position(|(known, _)| *known == name);
        let mut strategy = Self::default();
        for word in text.split_ascii_whitespace() {
            if let Some(name) = word.strip_prefix(['+', '-']) {
                strategy.order.push((column(name)?, word.starts_with('-')));
            } else if let Some(at) = word.find(['=', '<', '>']) {
                let (name, symbol) = word.split_at(at);
                let (comparison, _) = Comparison::SYMBOLS.iter().find(|pair| pair.1 == symbol)?;
                strategy.terms.push(Term::Compare(column(name)?, *comparison));
            } else {
                strategy.terms.push(if word == "limit" { Term::Rows } else { Term::Condition });
            }
        }
        Some(strategy)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.terms.iter().map(|term| match *term {
            Term::Compare(column, comparison) => {
                format!("{}{}", COLUMNS[column].0, Comparison::SYMBOLS[comparison as usize].1)
            }
            Term::Condition => "argument".to_owned(),
            Term::Rows => "limit".to_owned(),
        });
        let keys = self.order.iter().map(|&(column, descending)| {
            format!("{}{}", if descending { '-' } else { '+' }, COLUMNS[column].0)
        });
        f.write_str(&terms.chain(keys).collect::<Vec<_>>().join(" "))
    }
}
