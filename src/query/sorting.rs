//! A sort that can be cancelled, which the standard library's cannot.

use std::cmp::Ordering;

use crate::clock::Clock;
use crate::error::Result;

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
