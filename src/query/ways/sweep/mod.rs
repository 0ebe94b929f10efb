//! The way that needs no factoring: a best-first search of the (t, l) plane.
//!
//! Blocks wait in a heap under the least key they could hold. The first is cut in two, and halves
//! that the filter rules out are dropped. So points leave the heap in order, at any size, and the
//! cost is that of the points plus the region's edge.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use num_bigint::BigUint;

use super::{Hit, Search, Workspace};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::math::arithmetic::gcd;
use crate::math::field::Field;
use crate::math::inverse::square_divisor_roots;
use crate::math::span::Span;
use crate::query::region::block::{Axis, Block};
use crate::query::region::filter::Filter;
use crate::wording::grouped;

/// A block with the first run of k still to give, and the least key and N it could hold.
#[derive(PartialEq, Eq)]
struct Piece {
    key: BigUint,
    major: BigUint,
    block: Block,
    scales: Span,
}

impl Ord for Piece {
    /// Reversed, so that the heap gives the least first.
    fn cmp(&self, other: &Self) -> Ordering {
        (&other.key, &other.major, &other.block.t.low).cmp(&(
            &self.key,
            &self.major,
            &self.block.t.low,
        ))
    }
}

impl PartialOrd for Piece {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub struct Walk {
    order: Field,
    pieces: BinaryHeap<Box<Piece>>,
}

impl Walk {
    pub fn new(bounds: &Block, order: Field, workspace: &mut Workspace) -> Result<Self> {
        let mut walk = Self { order, pieces: BinaryHeap::new() };
        for block in seeds(bounds, workspace)? {
            walk.add(block, BigUint::ONE, &workspace.filter);
        }
        Ok(walk)
    }

    fn add(&mut self, block: Block, k: BigUint, filter: &Filter) {
        if let Some(scales) = filter.scales(&block, k) {
            let key = self.order.scaled_at(&block.t.low, &block.l.low, &scales.low);
            self.pieces.push(Box::new(Piece {
                key,
                major: block.least(Field::Major),
                block,
                scales,
            }));
        }
    }

    /// Gives a point's first run of k, and puts it back for the rest.
    fn give(&mut self, point: Block, mut scales: Span, workspace: &mut Workspace) {
        let (t, l) = (point.t.low.clone(), point.l.low.clone());
        if gcd(&t, &l) != BigUint::ONE {
            return;
        }
        if self.order.degree() > 0 {
            // Other triples come between one multiple and the next.
            scales.high = Some(scales.low.clone());
        }
        if let Some(last) = scales.high.as_ref().filter(|_| workspace.filter.multiples) {
            self.add(point, last + 1u32, &workspace.filter);
        }
        workspace.hits.push_back(Hit { t, l, minor: None, scales });
    }

    /// The side to cut. An order that looks at one side only needs that side settled first, unless
    /// the block starts outside the region: most of its lines may then be empty.
    fn axis(&self, block: &Block, starts_outside: impl FnOnce() -> bool) -> Axis {
        match (self.order.depends_on_t(), self.order.depends_on_l()) {
            _ if block.t.is_single() => Axis::L,
            _ if block.l.is_single() => Axis::T,
            (true, true) | (false, false) => block.longer_side(),
            _ if block.is_bounded() && starts_outside() => block.longer_side(),
            (true, false) => Axis::T,
            (false, true) => Axis::L,
        }
    }
}

/// The blocks to start from. One value of T1 = k·l² or T2 = 2k·t² leaves only a few lines.
fn seeds(bounds: &Block, workspace: &mut Workspace) -> Result<Vec<Block>> {
    let Workspace { filter, factoriser, .. } = workspace;
    let squares = [
        (Axis::L, filter.span(Field::T1).clone()),
        (Axis::T, filter.span(Field::T2).divided_by(&2u32.into())),
    ];
    let Some((axis, square)) = squares.iter().find(|(_, square)| square.is_single()) else {
        return Ok(vec![bounds.clone()]);
    };
    let mut roots = square_divisor_roots(&square.low, factoriser)?;
    roots.retain(|root| bounds.side(*axis).contains(root));
    Ok(roots.into_iter().filter_map(|root| bounds.with_side(*axis, Span::only(root))).collect())
}

impl Search for Walk {
    fn step(&mut self, workspace: &mut Workspace) -> Result<bool> {
        let Some(piece) = self.pieces.pop() else { return Ok(false) };
        let Piece { block, scales, major, .. } = *piece;
        if block.is_point() {
            self.give(block, scales, workspace);
            return Ok(true);
        }
        let most = limits::HELD / major.bits().div_ceil(64) as usize;
        if self.pieces.len() > most {
            return Err(ErrorKind::Limit.because(format!(
                "this search has to keep more than the limit of {} places in memory; \
                 narrow the filters, or sort by another field",
                grouped(most)
            )));
        }
        let first = Block::point(block.t.low.clone(), block.l.low.clone());
        let axis = self.axis(&block, || !workspace.filter.admits(&first));
        let is_line = block.t.is_single() || block.l.is_single();
        // Along a line that starts with a match, matches are likely to go on: take them one by one.
        let Some(first_scales) =
            is_line.then(|| workspace.filter.scales(&first, BigUint::ONE)).flatten()
        else {
            block.halves(axis).for_each(|half| self.add(half, BigUint::ONE, &workspace.filter));
            return Ok(true);
        };
        let Span { low, high } = block.side(axis);
        if let Some(rest) = block.with_side(axis, Span::new(low + 1u32, high.clone())) {
            self.add(rest, BigUint::ONE, &workspace.filter);
        }
        if first_scales.low == scales.low {
            self.give(first, first_scales, workspace);
        } else {
            self.add(first, BigUint::ONE, &workspace.filter);
        }
        Ok(true)
    }
}
