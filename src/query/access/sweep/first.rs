//! The least or greatest key in a region, by a best-first search of its blocks.

use std::collections::BinaryHeap;

use num_bigint::{BigInt, BigUint};

use crate::clock::Clock;
use crate::error::Result;
use crate::math::block::Block;
use crate::math::field::Field;
use crate::math::span::Direction;
use crate::query::region::filter::Filter;

/// Following the blocks down to one pair takes a few cuts for each bit of its numbers.
const CUTS_PER_BIT: u64 = 12;

/// A key that no match comes before.
pub struct FirstKey {
    pub key: BigUint,
    /// Whether a pair has it.
    pub is_met: bool,
}

/// The first key, unless there is no match. Where a whole curve of blocks ties for the first, the
/// search gives up early, with an earlier key.
pub fn first_key(
    filter: &Filter,
    order: Field,
    direction: Direction,
    mut blocks: Vec<Block>,
    clock: &Clock,
) -> Result<Option<FirstKey>> {
    let bits = 16 + filter.ranges.longest_end();
    // Of blocks that tie, the newest earlier half comes first, which leads down rather than across.
    let (mut heap, mut waiting) = (BinaryHeap::new(), Vec::new());
    for cut in 0.. {
        if !direction.is_descending() {
            blocks.reverse();
        }
        for block in blocks.drain(..) {
            let Some(scales) = filter.ranges.scales(&block) else { continue };
            let mut keys = block.values(order, &scales);
            keys.narrow(filter.span(order));
            let priority = match keys.high {
                Some(greatest) if direction.is_descending() => BigInt::from(greatest),
                _ => -BigInt::from(keys.low),
            };
            heap.push((priority, waiting.len()));
            waiting.push(Some(block));
        }
        let Some((priority, index)) = heap.pop() else { break };
        let Some(block) = waiting[index].take() else { continue };
        // An endless side is cut at its square, which must not go on for long.
        if block.is_point()
            || cut == CUTS_PER_BIT * bits
            || block.least(Field::Major).bits() > 8 * bits
        {
            return Ok(Some(FirstKey { key: priority.into_parts().1, is_met: block.is_point() }));
        }
        if cut % 16 == 15 {
            clock.check_search()?;
        }
        blocks.extend(block.halves(filter.ranges.fields().chain([order])));
    }
    Ok(None)
}
