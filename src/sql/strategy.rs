//! What a scan takes over from SQLite, and at what price.
//!
//! SQLite carries a strategy from planning to running as text, which EXPLAIN QUERY PLAN shows:
//! `z<= x= limit +z -x` has a word for each value that the scan will get, then the order.

use std::fmt;

use super::constraint::Comparison;
use super::table::{COLUMNS, Table};
use super::value::Number;
use crate::math::field::Field;

/// The rows ascribed to a scan with no end. SQLite splits an OR, or puts a table inside a join,
/// only if the whole scan costs far more.
const ENDLESS: f64 = 1e30;

/// Stands for a bound that is known only when the statement runs.
const UNKNOWN_BOUND: f64 = 1e6;

/// Starting a scan costs about as much as this many rows.
const START: f64 = 50.0;

/// A value that a scan is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// The right side of a comparison with the column of this index.
    Compare(usize, Comparison),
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
    /// Takes the order if the query layer streams its first key, and the ties can be settled.
    pub fn new(table: Table, terms: Vec<Term>, order: Vec<Key>) -> Self {
        let mut strategy = Self { terms, order };
        let has_few_ties = |field: Field| {
            field.depends_on_t_and_l() && (field.degree() > 0 || !table.has_multiples())
        };
        let is_taken = strategy.keys().next().is_some_and(|(first, descending)| {
            !descending && first != Field::Minor && (strategy.ties_agree() || has_few_ties(first))
        });
        if !is_taken {
            strategy.order.clear();
        }
        strategy
    }

    pub fn keys(&self) -> impl Iterator<Item = (Field, bool)> {
        self.order.iter().map(|&(column, descending)| (COLUMNS[column].1, descending))
    }

    /// Whether the later keys ask only for the order that ties come in: the paper's, then k.
    pub fn ties_agree(&self) -> bool {
        use Field::*;
        let fields: Vec<_> = self.keys().map(|(field, _)| field).collect();
        let later = fields.get(1..).unwrap_or_default();
        let papers = [[Major, Minor, K], [Major, T, K]];
        let agree =
            papers.iter().any(|order| order.starts_with(later) || order.starts_with(&fields))
                || [[T, L, K], [L, T, K]].iter().any(|order| order.starts_with(&fields));
        agree && self.keys().all(|(_, descending)| !descending)
    }

    /// The rough cost and rows of the scan, given each term's value where that is known already.
    pub fn price(&self, table: Table, values: &[Option<Number>]) -> (f64, f64) {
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
        let rows = sizes.chain(primitives.filter_map(|count| Some(count * scales?)));
        let rows = rows.fold(ENDLESS, |least, rows| least.min(rows).min(ENDLESS / 1e6));
        // Of two scans that are otherwise alike, the one that knows more is the better.
        let rows = rows * (1.0 + 4.0 / (1 + self.terms.len()) as f64);
        (START + rows, rows)
    }

    /// How many values of the field pass, if finitely many.
    fn width(&self, field: Field, values: &[Option<Number>]) -> Option<f64> {
        let (mut low, mut high) = (Some(0.0), None::<f64>);
        for (term, value) in self.terms.iter().zip(values) {
            let value = value.as_ref().map(Number::rough);
            match *term {
                Term::Compare(column, _) if COLUMNS[column].1 != field => {}
                Term::Compare(_, Comparison::Equal) => return Some(1.0),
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
            } else if let Some(at) = word.find(['=', '<', '>', '!']) {
                let (name, symbol) = word.split_at(at);
                let (comparison, _) = Comparison::SYMBOLS.iter().find(|pair| pair.1 == symbol)?;
                strategy.terms.push(Term::Compare(column(name)?, *comparison));
            } else {
                strategy.terms.push(Term::Rows);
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
            Term::Rows => "limit".to_owned(),
        });
        let keys = self.order.iter().map(|&(column, descending)| {
            format!("{}{}", if descending { '-' } else { '+' }, COLUMNS[column].0)
        });
        f.write_str(&terms.chain(keys).collect::<Vec<_>>().join(" "))
    }
}
