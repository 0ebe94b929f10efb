//! The way to the n-th row by counting: how many rows have a key below v, for a few well-chosen v.
//!
//! A field with many ties is followed by N, then t, then k, and an angle by k. What counting leaves is
//! stepped over.
//!
//! **Invariant.** The rows of the form that come before the keys found are exactly those passed.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::count::add_up;
use super::keyset::{Key, Start, from_keys};
use crate::condition::angle::above_and_below;
use crate::condition::normal::NormalForm;
use crate::condition::tree::{Expr, Value};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::angle::Degrees;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::{Direction, Span};
use crate::query::order::Order;
use crate::query::plan::choice::Way;
use crate::query::plan::estimate::too_long;
use crate::query::plan::planner::Planner;
use crate::query::plan::tree::Counting;

/// Fewer rows are sooner stepped over than counted.
pub const FEW_ROWS: u32 = 50_000;

/// The nanoseconds of stepping over a row: on the whole, and just after a start far out.
const STEP_COST: f64 = 40.0;
const FIRST_STEPS_COST: f64 = 2000.0;

/// The counts for one key. Halving alone would find any key of 150 bits.
const MOST_COUNTS: usize = 300;

/// The rest of a form, from a place at or before the row wanted.
pub struct Sought {
    pub rest: NormalForm,
    /// The rows of the rest that come before that row.
    pub rows_before: BigUint,
}

/// A value of a key, and how many rows have a smaller one.
#[derive(Clone)]
struct Point {
    key: BigUint,
    rows_below: BigUint,
}

/// The row of this index, counting from zero upwards, has a key from `low` and below `high`.
struct Bracket {
    index: BigUint,
    low: Point,
    high: Option<Point>,
}

/// Gets as near to a row as counting can. `None` means that it gains nothing here.
pub fn seek(
    planner: &Planner,
    form: &NormalForm,
    order: &Order,
    direction: Direction,
    row: &BigUint,
) -> Result<Option<Sought>> {
    if !form.residual.is_empty() || planner.stored.is_some() {
        return Ok(None);
    }
    let Some(order_keys) = keys_of(planner, form, order)? else { return Ok(None) };
    if let Some(field) = order.field()
        && !direction.is_descending()
        && is_out_of_reach(planner, form, field, row)?
    {
        return Err(ErrorKind::Limit.because(format!(
            "{}; skip fewer triples, or start from a lower bound such as z >= 10^30",
            too_long("counting up to that position")
        )));
    }
    let mut seeker =
        Seeker { planner, direction, budget: row.rough() * STEP_COST, last_price: 0.0 };
    // Going down, the row is counted from the other end.
    let (mut index, mut total) = (row.clone(), None);
    if direction.is_descending() {
        let Some(all) = seeker.count(form)? else { return Ok(None) };
        if *row >= all {
            let rest = NormalForm { cells: Vec::new(), ..form.clone() };
            return Ok(Some(Sought { rest, rows_before: BigUint::ZERO }));
        }
        index = &all - 1u32 - row;
        total = Some(all);
    }

    let (mut tied, mut keys, mut rows_before) = (form.clone(), Vec::new(), row.clone());
    for key in order_keys {
        let Some(bracket) = seeker.narrow(&tied, &key, index, total)? else { break };
        let Bracket { low, high, .. } = &bracket;
        rows_before = bracket.rows_before(direction);
        keys.push(match high {
            Some(high) if direction.is_descending() => (key.clone(), high.key.previous()),
            _ => (key.clone(), low.key.clone()),
        });
        let Some(high) = high.as_ref().filter(|high| high.key == low.key.next()) else { break };
        if seeker.is_near(&rows_before) {
            break;
        }
        tied = tied.and([&key.within(&Span::only(low.key.clone()))], &planner.clock)?;
        if let Key::Distance { target, .. } = &key
            && !seeker.is_on_one_side(&tied, target)?
        {
            break;
        }
        index = &bracket.index - &low.rows_below;
        total = Some(&high.rows_below - &low.rows_below);
    }
    if keys.is_empty() {
        return Ok(None);
    }
    let rest = form.clone().and([&from_keys(&keys, direction, Start::At)], &planner.clock)?;
    Ok(Some(Sought { rest, rows_before }))
}

/// The keys that give an order, each within the ties of the last, unless rows cannot be counted by them.
fn keys_of(planner: &Planner, form: &NormalForm, order: &Order) -> Result<Option<Vec<Key>>> {
    let target = match order {
        Order::Field(Field::Minor) | Order::Expression(_) => return Ok(None),
        Order::Field(field) => {
            let ties = [Field::Major, Field::T, Field::K].into_iter().filter(|tie| tie != field);
            return Ok(Some([*field].into_iter().chain(ties).map(Key::Field).collect()));
        }
        Order::Angle(Direction::Ascending) => Value::zero().into(),
        Order::Angle(Direction::Descending) => Value::from_integer(45.into()).into(),
        Order::NearAngle(target) => target.clone(),
    };
    // Two different angles are over 1/z degrees apart. So on each side of the target, only the
    // multiples of one primitive share such a key.
    let Some(most_z) = planner.range_of(form, Field::Z)?.high else { return Ok(None) };
    Ok(Some(vec![Key::Distance { target, bits: most_z.bits() }, Key::Field(Field::K)]))
}

/// Whether it would take too long just to count up to a key that is well short of the row's. This goes
/// by estimates alone, as the counts on the way there could take minutes themselves.
fn is_out_of_reach(
    planner: &Planner,
    form: &NormalForm,
    order: Field,
    row: &BigUint,
) -> Result<bool> {
    if row.rough() * STEP_COST < limits::SEARCH_TIME.as_nanos() as f64 {
        return Ok(false);
    }
    let least = planner.range_of(form, order)?.low;
    let up_to = |bits: u64| {
        let keys = Span::up_to(&least + (BigUint::ONE << bits));
        form.clone().and([&Expr::within(order, &keys)], &planner.clock)
    };
    for bits in (4..4 * row.bits().min(MOST_COUNTS as u64)).step_by(4) {
        if planner.rough_rows(&up_to(bits)?)? >= row.rough() {
            return Ok(planner
                .whole_count(&up_to(bits - 4)?)?
                .is_some_and(|sum| sum.estimate().is_too_long()));
        }
    }
    Ok(false)
}

struct Seeker<'a> {
    planner: &'a Planner<'a>,
    direction: Direction,
    /// The nanoseconds that stepping would take, less those of the counts so far.
    budget: f64,
    last_price: f64,
}

impl Seeker<'_> {
    /// The rows of a form, unless they are infinite or would take longer than stepping.
    fn count(&mut self, form: &NormalForm) -> Result<Option<BigUint>> {
        match self.planner.whole_count(form)? {
            Some(sum) => self.add_up(&sum),
            None => Ok(None),
        }
    }

    fn add_up(&mut self, sum: &Counting) -> Result<Option<BigUint>> {
        let price = sum.estimate().price;
        if price > self.budget || sum.estimate().is_too_long() {
            return Ok(None);
        }
        (self.budget, self.last_price) = (self.budget - price, price);
        add_up(sum, None, self.planner).map(Some)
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
        let planner = self.planner;
        let sum_from = |start: &BigUint| {
            let keys = Span::new(start.clone(), Some(end.previous()));
            planner.whole_count(&form.clone().and([&key.within(&keys)], &planner.clock)?)
        };
        let Some(all) = sum_from(&BigUint::ONE)? else { return Ok(None) };
        if !known.rows_below.is_zero()
            && let Some(further) = sum_from(&known.key)?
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

    /// Brackets the key of a row, as closely as pays. `total` is the form's count, if that is known.
    fn narrow(
        &mut self,
        form: &NormalForm,
        key: &Key,
        index: BigUint,
        total: Option<BigUint>,
    ) -> Result<Option<Bracket>> {
        let keys = match key {
            Key::Field(field) => self.planner.range_of(form, *field)?,
            Key::Distance { bits, .. } => Span::up_to(BigUint::from(45u32) << bits),
        };
        let end = keys.high.as_ref().map(Int::next);
        let high = end.clone().zip(total).map(|(key, rows_below)| Point { key, rows_below });
        if self.direction.is_descending() && high.is_none() {
            return Ok(None);
        }
        let low = Point { key: keys.low.clone(), rows_below: BigUint::ZERO };
        let (mut bracket, mut tried) = (Bracket { index, low: low.clone(), high }, vec![low]);
        for round in 0..MOST_COUNTS {
            let last_key = bracket.high.as_ref().map(|high| high.key.previous()).or(end.clone());
            let open = Span::new(bracket.low.key.next(), last_key);
            if open.is_empty() || self.is_near(&bracket.rows_before(self.direction)) {
                break;
            }
            let guess = self.next_key(&bracket, &tried, &keys.low, round);
            let guess = open.high.into_iter().fold(guess.max(open.low), BigUint::min);
            let Some(rows_below) = self.count_below(form, key, &bracket.low, &guess)? else {
                break;
            };
            let point = Point { key: guess, rows_below };
            tried.push(point.clone());
            if point.rows_below <= bracket.index {
                bracket.low = point;
            } else {
                bracket.high = Some(point);
            }
        }
        Ok(Some(bracket))
    }

    /// The secant through the last two counts, aimed a little short of the row. A count takes longer
    /// the larger its key, so the keys grow by steps until one is too large. If the secant is slow to
    /// close in, every third key is the middle of the bracket.
    fn next_key(
        &self,
        bracket: &Bracket,
        tried: &[Point],
        least: &BigUint,
        round: usize,
    ) -> BigUint {
        let margin = BigInt::from(self.near_rows() as u64 / 2);
        let aim = BigInt::from(bracket.index.clone())
            + if self.direction.is_descending() { margin } else { -margin };
        let secant = match tried {
            [.., a, b] => secant(a, b, &aim).filter(|key| *key >= bracket.low.key),
            _ => None,
        };
        let (low, reach) = (&bracket.low.key, bracket.low.key.minus(least).next());
        match &bracket.high {
            Some(high) if high.key.minus(low) <= &reach * 4096u32 => {
                let middle = (low + &high.key) >> 1u8;
                secant
                    .filter(|key| *key <= high.key && (round < 12 || round % 3 != 2))
                    .unwrap_or(middle)
            }
            _ => {
                let growth = if bracket.low.rows_below.is_zero() { 16u32 } else { 1024 };
                secant.into_iter().fold(low + reach * growth, BigUint::min)
            }
        }
    }
}

/// The key at which the line through two points has so many rows below it.
fn secant(a: &Point, b: &Point, rows: &BigInt) -> Option<BigUint> {
    let [a_key, a_rows, b_key, b_rows] =
        [&a.key, &a.rows_below, &b.key, &b.rows_below].map(|number| BigInt::from(number.clone()));
    let rise = &b_rows - a_rows;
    let key = (!rise.is_zero()).then(|| &b_key + (rows - b_rows) * (&b_key - a_key) / rise)?;
    (!key.is_negative()).then(|| key.into_parts().1)
}

impl Bracket {
    /// The rows between the bracket's end and the row wanted, coming from that end.
    fn rows_before(&self, direction: Direction) -> BigUint {
        match &self.high {
            Some(high) if direction.is_descending() => &high.rows_below - 1u32 - &self.index,
            _ => &self.index - &self.low.rows_below,
        }
    }
}
