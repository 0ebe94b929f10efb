//! One pass over a table: a query, its run, and the row that SQLite is looking at.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rusqlite::types::ValueRef;

use super::constraint::Constraints;
use super::strategy::{Strategy, Term};
use super::table::{COLUMNS, Table};
use super::ties::Ties;
use super::value::{Answer, Number, inexact};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::query::asked::Query;
use crate::query::found::{Batch, Found};
use crate::query::plan::{Goal, Means, Plan};
use crate::query::run::{Allowance, Run};
use crate::remedy::Remedy;
use crate::wording::grouped;

/// The rows that an endless scan is planned for, where SQLite passes no LIMIT. Something else has
/// to stop it, and mostly does so early.
const ROWS_PRESUMED: u64 = 1000;

pub struct Scan {
    table: Table,
    run: Run<'static>,
    constraints: Constraints,
    ties: Option<Ties>,
    /// Whether nothing bounds the scan, and the rows that its run has given.
    is_endless: bool,
    seen: u64,
    /// The rows at hand, which are none only at the end, and the present one's index.
    batch: Batch,
    index: usize,
}

impl Scan {
    /// A scan at its first row. There is one value for each of the strategy's terms.
    pub fn start<'a>(
        table: Table,
        strategy: &Strategy,
        values: impl Iterator<Item = ValueRef<'a>>,
        allowance: &Allowance,
    ) -> Result<Self> {
        let (mut constraints, mut wanted) = (Constraints::default(), None);
        for (term, value) in strategy.terms.iter().zip(values) {
            match (*term, Number::of(value)?) {
                (Term::Compare(column, comparison), number) => {
                    constraints.add(COLUMNS[column].1, comparison, number);
                }
                // A negative LIMIT is none.
                (Term::Rows, Number::Whole(rows)) => {
                    let rows = rows.to_u64().unwrap_or(u64::MAX);
                    wanted = Some(rows.saturating_add(wanted.unwrap_or(0)));
                }
                (Term::Rows, _) => {}
            }
        }
        let first = strategy.keys().next().map_or(Field::Major, |(field, _)| field);
        let query = Query::new().multiples(table.has_multiples()).sort(first).wanting(wanted);
        let spans = constraints.spans.drain(..);
        let query = spans.fold(query, |query, (field, span)| query.spanning(field, span));

        let plan = |query: &Query| {
            Plan::new(query, Goal::List, Means::FORMULAS, &mut allowance.factoriser())
        };
        let (plan, is_endless) = match plan(&query) {
            Err(error) if error.kind() == ErrorKind::Infinite => {
                let query = query.wanting(wanted.or(Some(ROWS_PRESUMED)));
                (plan(&query.limit(limits::ENDLESS_SCAN)), true)
            }
            finite => (finite, false),
        };
        if let Some(real) = constraints.rounded_value
            && !plan.as_ref().is_ok_and(Plan::is_empty)
        {
            return Err(inexact(real));
        }
        let run = Run::start(&plan?, None, allowance)?;
        let ties = (!strategy.ties_agree()).then(|| Ties::new(strategy.keys().collect()));
        let mut scan = Self {
            table,
            run,
            constraints,
            ties,
            is_endless,
            seen: 0,
            batch: Batch::EMPTY,
            index: 0,
        };
        scan.refill()?;
        Ok(scan)
    }

    #[inline]
    pub fn has_ended(&self) -> bool {
        self.index >= self.batch.len()
    }

    /// Moves to the next row at hand. If there is none, the scan needs [`Self::refill`].
    #[inline]
    pub fn step(&mut self) -> bool {
        self.index += 1;
        !self.has_ended()
    }

    /// A field of the present row, if that is a small number known without more work.
    #[inline]
    pub fn plain_value(&self, field: Field) -> Option<i64> {
        let Batch::Words(rows) = &self.batch else { return None };
        i64::try_from(rows.get(self.index)?.get(field)).ok().filter(|&value| value > 0)
    }

    /// A field of the present row. Only here is an unknown n worked out.
    pub fn value(&mut self, field: Field) -> Result<Answer> {
        Ok(match &mut self.batch {
            Batch::Words(rows) => value_of(&rows[self.index], field, &mut self.run)?.into(),
            Batch::Big(row) => value_of(row, field, &mut self.run)?.into(),
        })
    }

    /// Searches on until there are rows at hand, or the scan is complete.
    pub fn refill(&mut self) -> Result<()> {
        (self.batch, self.index) = (Batch::EMPTY, 0);
        while self.has_ended() {
            if let Some(row) = self.ties.as_mut().and_then(Ties::pop) {
                self.batch = Batch::of(row);
                break;
            }
            match (self.next_admitted()?, &mut self.ties) {
                (Some(batch), None) => self.batch = batch,
                (None, None) => break,
                (Some(batch), Some(ties)) => batch.into_big().into_iter().try_for_each(|row| {
                    ties.push(row, |row, field| value_of(row, field, &mut self.run))
                })?,
                (None, Some(ties)) => {
                    ties.settle();
                    self.batch = ties.pop().map_or(Batch::EMPTY, Batch::of);
                    break;
                }
            }
        }
        Ok(())
    }

    /// The next rows that pass every comparison, which may be none yet.
    fn next_admitted(&mut self) -> Result<Option<Batch>> {
        let Some(mut batch) = self.run.next_batch()? else {
            let is_cut_short = self.is_endless && self.seen == limits::ENDLESS_SCAN;
            return if is_cut_short { Err(self.endless()) } else { Ok(None) };
        };
        self.seen += batch.len() as u64;
        if !self.constraints.are_all_spans() {
            let (constraints, run) = (&self.constraints, &mut self.run);
            match &mut batch {
                Batch::Words(rows) => {
                    let mut admitted = Vec::with_capacity(rows.len());
                    for row in rows.iter() {
                        if constraints.admit(|field| value_of(row, field, run))? {
                            admitted.push(*row);
                        }
                    }
                    *rows = admitted;
                }
                Batch::Big(row) => {
                    if !constraints.admit(|field| value_of(row, field, run))? {
                        batch = Batch::EMPTY;
                    }
                }
            }
        }
        Ok(Some(batch))
    }

    fn endless(&self) -> Error {
        let (name, rows) = (self.table.name(), grouped(limits::ENDLESS_SCAN));
        let remedy =
            if self.table.has_multiples() { Remedy::BoundMultiples } else { Remedy::Bound };
        ErrorKind::Infinite
            .because(format!(
                "nothing bounds this scan of {name}, and it reached the limit of {rows} rows"
            ))
            .remedied_by(remedy)
    }
}

/// A field of a row, exactly.
fn value_of<I: Int>(row: &Found<I>, field: Field, run: &mut Run) -> Result<BigUint> {
    if field == Field::Minor && row.minor == I::ZERO {
        return run.minor_of(&row.t.to_big(), &row.l.to_big());
    }
    let value = row.get(field);
    Ok(if value.is_exact() { value.to_big() } else { row.converted(I::to_big).get(field) })
}
