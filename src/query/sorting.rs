//! A sort that can be cancelled, which the standard library's cannot.

use std::cmp::Ordering;

use num_bigint::BigUint;

use super::found::Found;
use super::order::Order;
use crate::clock::Clock;
use crate::error::Result;
use crate::math::span::Direction;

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
