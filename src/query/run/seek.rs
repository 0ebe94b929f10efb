//! The way to the n-th row by counting: how many rows have a key below v, for a few well-chosen v.
//!
//! A field with many ties is followed by N, then t, then k, and an angle by k. What counting leaves is
//! stepped over.
//!
//! **Invariant.** The rows of the form that come before the keys found are exactly those passed.

use num_bigint::BigUint;
use num_traits::Zero;

use super::bracket::{Bracket, Point};
use super::count::add_up;
use super::keyset::{Key, Start, from_keys};
use crate::condition::angle::above_and_below;
use crate::condition::normal::NormalForm;
use crate::condition::tree::Value;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};
use crate::query::order::Order;
use crate::query::plan::choice::Way;
use crate::query::plan::estimate::{duration, too_long};
use crate::query::plan::planner::{Planner, Requirements, Selection};
use crate::query::plan::regions::rows_in;
use crate::query::plan::tree::Counting;

/// The nanoseconds of stepping over a row: on the whole, and just after a start far out.
pub const STEP_COST: f64 = 40.0;
const FIRST_STEPS_COST: f64 = 2000.0;

/// The counts for one key. Halving alone would find any key of 150 bits.
const MOST_COUNTS: usize = 300;

/// Estimates tell nothing of more rows than have so many bits. A key of four times as many holds
/// them, even on one line.
const ESTIMATED_BITS: u64 = 330;

/// The rest of a form, from a place at or before the row wanted.
pub struct Sought {
    pub rest: NormalForm,
    /// The rows of the rest that come before that row.
    pub rows_before: BigUint,
}

pub fn out_of_reach() -> Error {
    ErrorKind::Limit.because(format!(
        "{}; skip fewer triples, or start from a lower bound such as z >= 10^30",
        too_long("counting up to that position")
    ))
}

/// Whether so many rows would take longer than the limit, if they were taken one by one.
pub fn are_too_many_to_step(rows: &BigUint) -> bool {
    duration(rows.rough() * STEP_COST) > limits::SEARCH_TIME
}

/// Gets as near to a row as counting can, in less time than it would take to step over `gap` rows.
/// `None` means that it gains nothing here.
pub fn seek(
    planner: &Planner,
    Selection { form, order, direction, .. }: &Selection,
    row: &BigUint,
    gap: &BigUint,
) -> Result<Option<Sought>> {
    if !form.residual.is_empty() || planner.stored.is_some() {
        return Ok(None);
    }
    let (keys, budget) = (keys_of(planner, form, order)?, gap.rough() * STEP_COST);
    let mut seeker = Seeker { planner, direction: *direction, budget, last_price: 0.0 };
    if let Some(first) = keys.first().filter(|_| !direction.is_descending()) {
        if seeker.is_out_of_reach(form, first, row)? {
            return Err(out_of_reach());
        }
        return seeker.by_keys(form, keys, row.clone(), None);
    }
    let Some(total) = seeker.count(form)? else { return Ok(None) };
    if *row >= total {
        let rest = NormalForm { cells: Vec::new(), ..form.clone() };
        return Ok(Some(Sought { rest, rows_before: BigUint::ZERO }));
    }
    // Going down, the row is counted from the other end.
    seeker.by_keys(form, keys, &total - 1u32 - row, Some(total))
}

/// The keys that give an order, each within the ties of the last, as far as rows can be counted by them.
fn keys_of(planner: &Planner, form: &NormalForm, order: &Order) -> Result<Vec<Key>> {
    let target = match order {
        Order::Field(Field::Minor) | Order::Expression(_) => return Ok(Vec::new()),
        Order::Field(field) => {
            let ties = [Field::Major, Field::T, Field::K].into_iter().filter(|tie| tie != field);
            return Ok([*field].into_iter().chain(ties).map(Key::Field).collect());
        }
        Order::Then(both) => {
            let mut keys = keys_of(planner, form, &both[0])?;
            keys.truncate(1);
            if let [Key::Field(_)] = keys[..] {
                keys.extend(keys_of(planner, form, &both[1])?);
            }
            return Ok(keys);
        }
        Order::Angle(Direction::Ascending) => Value::zero().into(),
        Order::Angle(Direction::Descending) => Value::from_integer(45.into()).into(),
        Order::NearAngle(target) => target.clone(),
    };
    // Two different angles are over 1/z degrees apart. So on each side of the target, only the
    // multiples of one primitive share such a key.
    let Some(most_z) = planner.range_of(form, Field::Z)?.high else { return Ok(Vec::new()) };
    Ok(vec![Key::Distance { target, bits: most_z.bits() }, Key::Field(Field::K)])
}

struct Seeker<'a> {
    planner: &'a Planner<'a>,
    direction: Direction,
    /// The nanoseconds that stepping would take, less those of the counts so far.
    budget: f64,
    last_price: f64,
}

impl Seeker<'_> {
    /// Finds the keys of the row of this index, counting upwards, for as long as that pays. `total`
    /// is the form's count, if that is known.
    fn by_keys(
        &mut self,
        form: &NormalForm,
        keys: Vec<Key>,
        mut index: BigUint,
        mut total: Option<BigUint>,
    ) -> Result<Option<Sought>> {
        let (mut tied, mut found, mut rows_before) = (form.clone(), Vec::new(), BigUint::ZERO);
        for key in keys {
            let Some(bracket) = self.narrow(&tied, &key, index, total)? else { break };
            found.push((key.clone(), bracket.first_key()));
            rows_before = bracket.rows_before();
            // The next key can help only among the ties of one value of this.
            (index, total) = (&bracket.index - &bracket.low.rows_below, bracket.ties());
            if total.is_none() || self.is_near(&rows_before) {
                break;
            }
            tied = self.within(&tied, &key, &Span::only(bracket.low.key))?;
            if let Key::Distance { target, .. } = &key
                && !self.is_on_one_side(&tied, target)?
            {
                break;
            }
        }
        if found.is_empty() {
            return Ok(None);
        }
        let onward = from_keys(&found, self.direction, Start::At);
        Ok(Some(Sought { rest: form.clone().and([&onward], &self.planner.clock)?, rows_before }))
    }

    /// Brackets the key of a row, as closely as pays.
    fn narrow(
        &mut self,
        form: &NormalForm,
        key: &Key,
        index: BigUint,
        total: Option<BigUint>,
    ) -> Result<Option<Bracket>> {
        let mut bracket = Bracket::new(self.values_of(form, key)?, index, total, self.direction);
        if self.direction.is_descending() && bracket.high.is_none() {
            return Ok(None);
        }
        for _ in 0..MOST_COUNTS {
            if self.is_near(&bracket.rows_before()) {
                break;
            }
            let Some(end) = bracket.next_key(self.near_rows() as u64 / 2) else { break };
            let Some(rows_below) = self.count_below(form, key, &bracket.low, &end)? else { break };
            bracket.add(Point { key: end, rows_below });
        }
        Ok(Some(bracket))
    }

    /// Whether it would take too long just to count up to a key that is well short of the row's. This
    /// goes by estimates alone, as the counts on the way there could take minutes themselves.
    fn is_out_of_reach(&self, form: &NormalForm, key: &Key, row: &BigUint) -> Result<bool> {
        if !are_too_many_to_step(row) {
            return Ok(false);
        }
        let values = self.values_of(form, key)?;
        let up_to =
            |bits: u64| self.within(form, key, &Span::up_to(&values.low + (BigUint::ONE << bits)));
        let rows = row.rough().min((ESTIMATED_BITS as f64).exp2());
        // By halving: keys of `short` bits hold too few rows, and those of `long` bits enough or all.
        let (mut short, mut long) =
            (0, values.width().map_or(4 * ESTIMATED_BITS, |width| width.bits()));
        while short + 1 < long {
            let middle = short.midpoint(long);
            if rows_in(&self.planner.regions(&up_to(middle)?, &Requirements::COUNT)?) < rows {
                short = middle;
            } else {
                long = middle;
            }
        }
        let counting = self.planner.whole_count(&up_to(long.saturating_sub(4))?)?;
        Ok(counting.is_some_and(|counting| counting.estimate().is_too_long()))
    }

    /// A range that holds the key of every row.
    fn values_of(&self, form: &NormalForm, key: &Key) -> Result<Span> {
        match key {
            Key::Field(field) => self.planner.range_of(form, *field),
            Key::Distance { bits, .. } => Ok(Span::up_to(BigUint::from(45u32) << bits)),
        }
    }

    fn within(&self, form: &NormalForm, key: &Key, values: &Span) -> Result<NormalForm> {
        form.clone().and([&key.within(values)], &self.planner.clock)
    }

    /// The rows of a form, unless they are infinite or would take longer than stepping.
    fn count(&mut self, form: &NormalForm) -> Result<Option<BigUint>> {
        match self.planner.whole_count(form)? {
            Some(counting) => self.add_up(&counting),
            None => Ok(None),
        }
    }

    fn add_up(&mut self, counting: &Counting) -> Result<Option<BigUint>> {
        let estimate = counting.estimate();
        if estimate.price > self.budget || estimate.is_too_long() {
            return Ok(None);
        }
        (self.budget, self.last_price) = (self.budget - estimate.price, estimate.price);
        add_up(counting, None, self.planner).map(Some)
    }

    /// The rows with a key below `end`: counted from the start, or from a known point if that is
    /// much quicker.
    fn count_below(
        &mut self,
        form: &NormalForm,
        key: &Key,
        known: &Point,
        end: &BigUint,
    ) -> Result<Option<BigUint>> {
        let counting_from = |start: &BigUint| {
            let keys = Span::new(start.clone(), Some(end.previous()));
            self.planner.whole_count(&self.within(form, key, &keys)?)
        };
        let Some(all) = counting_from(&BigUint::ONE)? else { return Ok(None) };
        if !known.rows_below.is_zero()
            && let Some(further) = counting_from(&known.key)?
            && further.estimate().price < all.estimate().price / 2.0
        {
            return Ok(self.add_up(&further)?.map(|rows| rows + &known.rows_below));
        }
        self.add_up(&all)
    }

    /// Whether the rows are known to be all above an angle, or all below it.
    fn is_on_one_side(&mut self, form: &NormalForm, target: &Degrees) -> Result<bool> {
        for side in above_and_below(target) {
            let half = form.clone().and([&side], &self.planner.clock)?;
            if self.count(&half)? == Some(BigUint::ZERO) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether so many rows are sooner stepped over than counted again.
    fn is_near(&self, rows: &BigUint) -> bool {
        rows.rough() <= self.near_rows()
    }

    fn near_rows(&self) -> f64 {
        (self.last_price / FIRST_STEPS_COST).max(256.0)
    }
}
