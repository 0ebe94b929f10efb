//! Sorts that can be cancelled, which the standard library's cannot.

use std::cmp::Ordering;

use num_bigint::BigUint;

use super::found::Found;
use super::order::Order;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Direction;
use crate::parallel;

/// So many items are sorted within milliseconds.
const AT_ONCE: usize = 1 << 15;

/// Divides the items at their median until the parts are short, and asks the clock between.
pub fn sort_by<T>(
    items: &mut [T],
    clock: &Clock,
    order: &impl Fn(&T, &T) -> Ordering,
) -> Result<()> {
    if items.len() <= AT_ONCE {
        items.sort_unstable_by(order);
        return Ok(());
    }
    let (lesser, _, greater) = items.select_nth_unstable_by(items.len() / 2, order);
    for part in [lesser, greater] {
        clock.check()?;
        sort_by(part, clock, order)?;
    }
    Ok(())
}

/// Some rows, put into an order.
pub fn sort_rows(
    rows: Vec<Found<BigUint>>,
    order: &Order,
    direction: Direction,
    clock: &Clock,
) -> Result<Vec<Found<BigUint>>> {
    let mut places = Vec::with_capacity(rows.len());
    for (index, row) in rows.iter().enumerate() {
        if index % AT_ONCE == AT_ONCE - 1 {
            clock.check()?;
        }
        places.push((order.quick_place(row, clock)?, index));
    }
    sort_by(&mut places, clock, &|(a, _), (b, _)| direction.of(a.compare(b)))?;
    Ok(places.into_iter().map(|(_, index)| rows[index].clone()).collect())
}

/// Puts rows on words into the order of a field, on two cores. It tells whether it could: the order may
/// be another, or its keys may not fit on words.
pub fn sort_words(
    rows: &mut [Found<u64>],
    order: &Order,
    direction: Direction,
    clock: &Clock,
) -> Result<bool> {
    let Some(field) = order.field().filter(|field| *field != Field::Minor) else {
        return Ok(false);
    };
    if !rows.iter().all(|row| row.get(field).is_exact() && row.get(Field::Major).is_exact()) {
        return Ok(false);
    }
    let mut keyed = Vec::from_iter(rows.iter().map(|row| (row.get(field), *row)));
    let ties = |row: &Found<u64>| (row.t * row.l, row.t, row.k);
    let by_place = |a: &(u64, Found<u64>), b: &(u64, Found<u64>)| {
        direction.of(a.0.cmp(&b.0).then_with(|| ties(&a.1).cmp(&ties(&b.1))))
    };
    if keyed.len() <= AT_ONCE {
        keyed.sort_unstable_by(by_place);
    } else {
        let (lesser, _, greater) = keyed.select_nth_unstable_by(rows.len() / 2, by_place);
        let sorted =
            parallel::map_on(clock, vec![lesser, greater], |half| sort_by(half, clock, &by_place));
        sorted.into_iter().collect::<Result<()>>()?;
    }
    rows.iter_mut().zip(keyed).for_each(|(row, (_, sorted))| *row = sorted);
    Ok(true)
}
