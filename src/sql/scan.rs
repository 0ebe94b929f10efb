//! One pass over a table: a query, its run, and the row that SQLite is looking at.

use std::sync::Arc;

use num_bigint::BigUint;
use rusqlite::types::ValueRef;

use super::constraint::{Comparison, Constraints};
use super::strategy::{Strategy, Term};
use super::table::{COLUMNS, Table};
use super::ties::Ties;
use super::value::{Answer, Number, inexact, text_of};
use crate::clock::Clock;
use crate::condition::parse_condition;
use crate::condition::tree::Expr;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::query::found::{Batch, Found};
use crate::query::plan::{Goal, Plan, Sources};
use crate::query::prepare;
use crate::query::request::Query;
use crate::query::run::Run;
use crate::wording::grouped;

/// The rows that an endless scan is planned for, where SQLite passes no LIMIT. Something else has
/// to stop it, and mostly does so early.
const ROWS_PRESUMED: u64 = 1000;

/// A value that a scan is given: one, or a whole IN list.
pub enum Given<'a> {
    One(ValueRef<'a>),
    List(Vec<Number>),
}

/// A table's argument. A cursor keeps it, as a join starts many scans with the same one.
pub struct Argument {
    pub text: String,
    condition: Arc<Expr>,
}

impl Argument {
    pub fn new(value: ValueRef, table: Table, clock: &Clock) -> Result<Self> {
        let parsed = text_of(value).and_then(|text| {
            let condition = parse_condition(&text, clock)?.into();
            Ok(Self { text: text.into_owned(), condition })
        });
        parsed.map_err(|error| error.within(format_args!("{}: ", table.name())))
    }

    pub fn rough_rows(self, table: Table, clock: &Clock) -> Result<f64> {
        Plan::rough_rows(
            &Query::new().multiples(table.has_multiples()).satisfying(self.condition),
            clock,
        )
    }
}

pub struct Scan {
    table: Table,
    has_argument: bool,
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
        values: impl Iterator<Item = Result<Given<'a>>>,
        argument: &mut Option<Argument>,
        clock: &Clock,
    ) -> Result<Self> {
        let (first, descending) = strategy.keys().next().unwrap_or((Field::Major, false));
        let mut query =
            Query::new().multiples(table.has_multiples()).sort(first).reverse(descending);
        let (mut constraints, mut wanted) = (Constraints::default(), None);
        for (term, given) in strategy.terms.iter().zip(values) {
            query = match (*term, given?) {
                (Term::Compare(column, _), Given::List(numbers)) => {
                    constraints.among(query, COLUMNS[column].1, numbers)
                }
                (Term::Compare(column, comparison), Given::One(value)) => {
                    constraints.compare(query, COLUMNS[column].1, comparison, Number::of(value)?)
                }
                (Term::Condition, Given::One(ValueRef::Null)) => {
                    constraints.compare(query, Field::Z, Comparison::Equal, Number::Null)
                }
                (Term::Condition, Given::One(value)) => {
                    let kept = argument.take().filter(|kept| value.as_str() == Ok(&kept.text));
                    let own = kept.map_or_else(|| Argument::new(value, table, clock), Ok)?;
                    query.satisfying(Arc::clone(&argument.insert(own).condition))
                }
                // A negative LIMIT is none.
                (Term::Rows, Given::One(ValueRef::Integer(rows))) => {
                    let rows = u64::try_from(rows).unwrap_or(u64::MAX);
                    wanted = Some(rows.saturating_add(wanted.unwrap_or(0)));
                    query
                }
                _ => query,
            };
        }
        let query = query.wanting(wanted);

        let plan = |query: &Query| prepare(query, Goal::List, Sources::FORMULAS, clock);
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
        let run = Run::start(&plan?, Sources::FORMULAS, clock)?;
        let ties = (!strategy.ties_agree()).then(|| Ties::new(strategy.keys().collect()));
        let mut scan = Self {
            table,
            has_argument: strategy.terms.contains(&Term::Condition),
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

    pub fn has_argument(&self) -> bool {
        self.has_argument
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
            match (self.next_checked()?, &mut self.ties) {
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

    /// The next rows, which may be none yet.
    fn next_checked(&mut self) -> Result<Option<Batch>> {
        let Some(batch) = self.run.next_batch()? else {
            let is_cut_short = self.is_endless && self.seen == limits::ENDLESS_SCAN;
            return if is_cut_short { Err(self.endless()) } else { Ok(None) };
        };
        self.seen += batch.len() as u64;
        let (constraints, run) = (&self.constraints, &mut self.run);
        match &batch {
            _ if !constraints.has_doubts() => Ok(()),
            Batch::Words(rows) => {
                rows.iter().try_for_each(|row| constraints.check(|field| value_of(row, field, run)))
            }
            Batch::Big(row) => constraints.check(|field| value_of(row, field, run)),
        }
        .map(|()| Some(batch))
    }

    /// A scan cannot see the rest of its statement, so this advises nothing that may be there.
    fn endless(&self) -> Error {
        let (name, rows) = (self.table.name(), grouped(limits::ENDLESS_SCAN));
        let cause =
            format!("nothing bounds this scan of {name}, and it reached the limit of {rows} rows");
        ErrorKind::Infinite.because(match self.has_argument {
            true => format!("{cause}; its argument needs an upper bound, as in 'z <= 10^6 and …'"),
            false => format!(
                "{cause}; give the table an argument with the condition or an upper bound, as in \
                     {name}('x + y + z = 1000') or {name}('z <= 10^6')"
            ),
        })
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
