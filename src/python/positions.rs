//! What the rows at a few positions tell of an answer: its size, and whether a triple is in it.

use num_bigint::BigUint;

use crate::error::{ErrorKind, Result};
use crate::math::field::Field;
use crate::math::triple::Triple;
use crate::query::found::Found;
use crate::query::lookup::Lookup;
use crate::query::order::Order;
use crate::query::plan::Goal;
use crate::query::request::{Query, Slice};

/// Each position that is tried towards a limit is this many times as far as the one before.
const GROWTH: u32 = 16;

/// How many triples an answer has. A count of an endless one would visit every row up to its limit,
/// where a look at that last row is enough.
pub fn size(query: &Query, lookup: &Lookup) -> Result<BigUint> {
    let mut whole = query.clone().reverse(false);
    (whole.order, whole.slice) = (None, Slice::default());
    if let Some(end) = query.slice.end().filter(|end| *end > BigUint::ZERO)
        && lookup.plan(&whole, Goal::Count).is_err_and(|error| error.kind() == ErrorKind::Infinite)
        && row_at(&(&end - 1u32), &whole, lookup)?.is_some()
    {
        return Ok(query.slice.size(end));
    }
    Ok(lookup.count(query)?.total)
}

/// The triple is put to the conditions alone, and then compared with the rows at the answer's ends.
/// Only a sample has to be drawn.
pub fn is_in_answer(triple: &Triple, query: &Query, lookup: &Lookup) -> Result<bool> {
    let mut whole = query.clone();
    let Slice { offset, limit, sample } = std::mem::take(&mut whole.slice);
    if !matches(triple, &whole, lookup)? {
        return Ok(false);
    }
    if sample.is_some() {
        return is_listed(triple, query, lookup);
    }
    if offset > BigUint::ZERO && is_at_or_before(triple, &(&offset - 1u32), &whole, lookup)? {
        return Ok(false);
    }
    let Some(limit) = limit else { return Ok(true) };
    // The last row may be out of reach. Nearer ones come first, so the work follows the triple's
    // own position and not the limit.
    let mut rows = BigUint::ZERO;
    while rows < limit {
        rows = (rows * GROWTH).clamp(BigUint::ONE, limit.clone());
        if is_at_or_before(triple, &(&offset + &rows - 1u32), &whole, lookup)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn matches(Triple { t, l, k }: &Triple, whole: &Query, lookup: &Lookup) -> Result<bool> {
    let split = whole.clone().equal(Field::T, t.clone()).equal(Field::L, l.clone());
    Ok(lookup.count(&split.equal(Field::K, k.clone()))?.total > BigUint::ZERO)
}

fn is_listed(triple: &Triple, query: &Query, lookup: &Lookup) -> Result<bool> {
    let mut rows = lookup.find(query)?;
    while let Some(batch) = rows.next_unranked()? {
        if batch.into_big().iter().any(|row| row.triple() == *triple) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a triple that matches comes no later than this position, counted from 0.
fn is_at_or_before(
    triple: &Triple,
    position: &BigUint,
    whole: &Query,
    lookup: &Lookup,
) -> Result<bool> {
    let Some(row) = row_at(position, whole, lookup)? else { return Ok(true) };
    let order =
        whole.order.as_ref().map_or(Order::PAPERS, |order| order.simplified(whole.multiples));
    let clock = lookup.clock();
    let ordering =
        order.place(&Found::of(triple.clone()), &clock)?.compare(&order.place(&row, &clock)?);
    Ok(if whole.reverse { ordering.is_ge() } else { ordering.is_le() })
}

fn row_at(position: &BigUint, whole: &Query, lookup: &Lookup) -> Result<Option<Found<BigUint>>> {
    let mut rows = lookup.find(&whole.clone().offset(position.clone()).limit(1))?;
    while let Some(batch) = rows.next_unranked()? {
        if let Some(row) = batch.into_big().pop() {
            return Ok(Some(row));
        }
    }
    Ok(None)
}
