//! A rectangle of the (t, l) plane. A field is least at one corner and greatest at another.

use num_bigint::BigUint;

use crate::math::field::Field;
use crate::math::int::Int;
use crate::math::span::Span;

/// The pairs with t in one span and odd l in the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block<I = BigUint> {
    pub t: Span<I>,
    /// Both ends are odd.
    pub l: Span<I>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    T,
    L,
}

impl Axis {
    pub fn other(self) -> Self {
        if self == Self::T { Self::L } else { Self::T }
    }

    /// The step from one pair to the next.
    pub fn step<I: Int>(self) -> I {
        if self == Self::T { I::ONE } else { 2.into() }
    }
}

impl<I: Int> Block<I> {
    /// The block, unless it holds no pair.
    pub fn new(t: Span<I>, l: Span<I>) -> Option<Self> {
        let low = if l.low.has_low_bit() { l.low } else { l.low.next() };
        let high = l.high.map(|high| if high.has_low_bit() { high } else { high.previous() });
        let l = Span { low, high };
        (!t.is_empty() && !l.is_empty()).then_some(Self { t, l })
    }

    pub fn is_point(&self) -> bool {
        self.t.is_single() && self.l.is_single()
    }

    pub fn is_bounded(&self) -> bool {
        self.t.high.is_some() && self.l.high.is_some()
    }

    pub fn side(&self, axis: Axis) -> &Span<I> {
        if axis == Axis::T { &self.t } else { &self.l }
    }

    /// How many pairs a line along this axis holds, if finitely many.
    pub fn length(&self, axis: Axis) -> Option<I> {
        let width = self.side(axis).width()?;
        Some(if axis == Axis::T { width } else { width.shifted_down(1).next() })
    }

    pub fn least(&self, field: Field) -> I {
        if field != Field::LegDifference {
            return field.at(&self.t.low, &self.l.low);
        }
        let gap = |a, b| self.greatest(b).map_or(I::ZERO, |b| self.least(a).minus(&b));
        gap(Field::T1, Field::T2).max(gap(Field::T2, Field::T1)).max(I::ONE)
    }

    /// `None` if the field has no bound here.
    pub fn greatest(&self, field: Field) -> Option<I> {
        let t = if field.depends_on_t() { self.t.high.as_ref()? } else { &self.t.low };
        let l = if field.depends_on_l() { self.l.high.as_ref()? } else { &self.l.low };
        Some(match field {
            Field::LegDifference => field.at(t, &self.l.low).max(field.at(&self.t.low, l)),
            _ => field.at(t, l),
        })
    }

    /// A range that holds a field for these multiples of the block's pairs.
    pub fn values(&self, field: Field, scales: &Span<I>) -> Span<I> {
        let scaled = |value: I, k: &I| (0..field.degree()).fold(value, |value, _| value.times(k));
        let high = match field.degree() {
            0 => self.greatest(field),
            _ => self.greatest(field).zip(scales.high.as_ref()).map(|(value, k)| scaled(value, k)),
        };
        Span::new(scaled(self.least(field), &scales.low), high)
    }

    /// The side that is longer in proportion to where it starts. Cutting it keeps the fields
    /// about equally sensitive to both sides.
    fn longer_side(&self) -> Axis {
        let excess = |side: &Span<I>, high: &I| high.minus(&side.low);
        match (&self.t.high, &self.l.high) {
            _ if self.t.is_single() => Axis::L,
            _ if self.l.is_single() => Axis::T,
            (Some(t), Some(l))
                if excess(&self.t, t).times(&self.l.low)
                    < excess(&self.l, l).times(&self.t.low) =>
            {
                Axis::L
            }
            (Some(t), None) if *t < self.t.low.doubled() => Axis::L,
            (None, Some(l)) if *l >= self.l.low.doubled() => Axis::L,
            (None, None) if self.l.low < self.t.low => Axis::L,
            _ => Axis::T,
        }
    }

    /// This block with one side replaced, unless that leaves no pair.
    pub fn with_side(&self, axis: Axis, side: Span<I>) -> Option<Self> {
        match axis {
            Axis::T => Self::new(side, self.l.clone()),
            Axis::L => Self::new(self.t.clone(), side),
        }
    }

    /// The side along which one of the fields changes most, in proportion to its value.
    fn steeper_side(&self, fields: impl Iterator<Item = Field> + Clone) -> Option<Axis> {
        let steepness = |t: &I, l: &I| {
            let change = |field: Field| {
                let (least, change) = (self.least(field), field.at(t, l).minus(&self.least(field)));
                (change > I::ZERO).then(|| change.bit_length() as i64 - least.bit_length() as i64)
            };
            fields.clone().filter(|field| *field != Field::LegDifference).filter_map(change).max()
        };
        let along_t = steepness(self.t.high.as_ref()?, &self.l.low)?;
        let along_l = steepness(&self.t.low, self.l.high.as_ref()?)?;
        // A side of many magnitudes changes a field far more at the other's far end.
        let is_clear = along_t.abs_diff(along_l) > 1 && along_t.max(along_l) < 0;
        is_clear.then_some(if along_t > along_l { Axis::T } else { Axis::L })
    }

    /// Two blocks that make up this one, which is no point, cut so as to tell these fields apart.
    /// A side of many magnitudes is cut near the middle magnitude.
    pub fn halves<F: Iterator<Item = Field> + Clone>(
        &self,
        fields: F,
    ) -> impl Iterator<Item = Self> + use<'_, I, F> {
        let axis = self.steeper_side(fields).unwrap_or_else(|| self.longer_side());
        let Span { low, high } = self.side(axis);
        let middle = match high {
            None => low.squared().plus(&8.into()),
            Some(high) => {
                let magnitudes = high.bit_length() - low.bit_length();
                low.plus(&high.minus(low).shifted_down((magnitudes / 2).max(1)))
            }
        };
        let upper = Span::new(middle.next(), high.clone());
        let sides = [Span::new(low.clone(), Some(middle)), upper];
        sides.into_iter().filter_map(move |side| self.with_side(axis, side))
    }
}
