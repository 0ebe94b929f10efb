//! A rectangle of the (t, l) plane. A field is least at one corner and greatest at the other.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use crate::math::field::Field;
use crate::math::span::Span;

/// The pairs with t in one span and odd l in the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub t: Span,
    /// Both ends are odd.
    pub l: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    T,
    L,
}

impl Block {
    /// The block, unless it holds no pair.
    pub fn new(t: Span, mut l: Span) -> Option<Self> {
        l.low.set_bit(0, true);
        if let Some(high) = l.high.as_mut().filter(|high| high.is_even() && !high.is_zero()) {
            *high -= 1u32;
        }
        (!t.is_empty() && !l.is_empty()).then_some(Self { t, l })
    }

    pub fn point(t: BigUint, l: BigUint) -> Self {
        Self { t: Span::only(t), l: Span::only(l) }
    }

    pub fn is_point(&self) -> bool {
        self.t.is_single() && self.l.is_single()
    }

    pub fn is_bounded(&self) -> bool {
        self.t.high.is_some() && self.l.high.is_some()
    }

    pub fn side(&self, axis: Axis) -> &Span {
        if axis == Axis::T { &self.t } else { &self.l }
    }

    pub fn least(&self, field: Field) -> BigUint {
        field.at(&self.t.low, &self.l.low)
    }

    /// `None` if the field has no bound here.
    pub fn greatest(&self, field: Field) -> Option<BigUint> {
        let t = if field.depends_on_t() { self.t.high.as_ref()? } else { &self.t.low };
        let l = if field.depends_on_l() { self.l.high.as_ref()? } else { &self.l.low };
        Some(field.at(t, l))
    }

    /// The side that is longer in proportion to where it starts. Cutting it keeps the fields
    /// about equally sensitive to both sides.
    pub fn longer_side(&self) -> Axis {
        match (&self.t.high, &self.l.high) {
            (Some(t), Some(l)) if t * &self.l.low < l * &self.t.low => Axis::L,
            (Some(t), None) if *t < &self.t.low * 2u32 => Axis::L,
            (None, Some(l)) if *l >= &self.l.low * 2u32 => Axis::L,
            (None, None) if self.l.low < self.t.low => Axis::L,
            _ => Axis::T,
        }
    }

    /// This block with one side replaced, unless that leaves no pair.
    pub fn with_side(&self, axis: Axis, side: Span) -> Option<Self> {
        match axis {
            Axis::T => Self::new(side, self.l.clone()),
            Axis::L => Self::new(self.t.clone(), side),
        }
    }

    /// Two blocks that make up this one. A side of many magnitudes is cut at the middle magnitude.
    pub fn halves(&self, axis: Axis) -> impl Iterator<Item = Self> {
        let Span { low, high } = self.side(axis);
        let middle = match high {
            None => low * low + 8u32,
            Some(high) if high.bits() > low.bits() + 2 => {
                BigUint::ONE << ((low.bits() + high.bits()) / 2)
            }
            Some(high) => (low + high) >> 1,
        };
        let upper = Span::new(&middle + 1u32, high.clone());
        let sides = [Span::new(low.clone(), Some(middle)), upper];
        sides.into_iter().filter_map(move |side| self.with_side(axis, side))
    }
}
