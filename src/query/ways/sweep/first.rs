//! The least key in a region, by a best-first search of its blocks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;

use crate::error::Result;
use crate::math::field::Field;
use crate::query::region::block::Block;
use crate::query::region::filter::Filter;
use crate::query::ways::search::Watch;

/// Following the blocks down to one pair takes a few cuts for each bit of its numbers.
const CUTS_PER_BIT: u64 = 12;

/// A key that no match is below, and whether a pair has it; `None` if there is no match.
///
/// Where a whole curve of blocks ties for the least, the search gives up early, with a lower key.
pub fn least_key(
    filter: &Filter,
    order: Field,
    mut blocks: Vec<Block>,
    watch: &Watch,
) -> Result<Option<(BigUint, bool)>> {
    let ends =
        filter.conditions.each.iter().map(|(_, span)| span.high.as_ref().unwrap_or(&span.low));
    let bits = 16 + ends.map(BigUint::bits).max().unwrap_or(0);
    // Of blocks that tie, the newest lower half comes first, which leads down rather than across.
    let (mut heap, mut waiting) = (BinaryHeap::new(), Vec::new());
    for cut in 0.. {
        for block in blocks.drain(..).rev() {
            if let Some(scales) = filter.conditions.scales(&block) {
                let key = block.least(order) * scales.low.pow(order.degree());
                heap.push((Reverse(key.max(filter.span(order).low.clone())), waiting.len()));
                waiting.push(Some(block));
            }
        }
        let Some((Reverse(key), index)) = heap.pop() else { break };
        let Some(block) = waiting[index].take() else { continue };
        // An endless side is cut at its square, which must not go on for long.
        if block.is_point()
            || cut == CUTS_PER_BIT * bits
            || block.least(Field::Major).bits() > 8 * bits
        {
            return Ok(Some((key, block.is_point())));
        }
        if cut % 256 == 255 {
            watch.check()?;
        }
        blocks.extend(block.halves(filter.conditions.fields().chain([order])));
    }
    Ok(None)
}
