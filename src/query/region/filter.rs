//! A query's conditions in normal form, and the test of a block against them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_prime::nt_funcs::nprimes;
use num_traits::ToPrimitive;

use crate::math::arithmetic::gcd;
use crate::math::completeness::largest_major;
use crate::math::field::Field;
use crate::math::ordinal::splits;
use crate::math::span::Span;
use crate::query::asked::Query;
use crate::query::region::block::Block;

/// A huge n implies a huge N. Past this many primes the implied bound is not worth computing.
const MOST_IMPLIED_PRIMES: u64 = 1000;

#[derive(Clone, Debug)]
pub struct Filter {
    /// One for each field, but for `Leg` and `Any`, which two different sides may satisfy.
    pub conditions: Vec<(Field, Span)>,
    /// Apart from the rest, as it is the one field with no formula.
    pub minor: Span,
    pub multiples: bool,
}

impl Filter {
    pub fn new(query: &Query) -> Self {
        let mut filter =
            Self { conditions: Vec::new(), minor: Span::ALL, multiples: query.multiples };
        for (field, span) in &query.conditions {
            filter.require(*field, span);
        }
        if filter.minor != Span::ALL || query.sort == Some(Field::Minor) {
            filter.narrow_minor_by_t();
        }
        // N has at least n splits, so at least log₂ n odd primes.
        let primes = (&filter.minor.low - 1u32).bits().min(MOST_IMPLIED_PRIMES) as usize;
        if primes > 0 {
            let least_major = nprimes(primes + 1).into_iter().skip(1).map(BigUint::from).product();
            filter.require(Field::Major, &Span::new(least_major, None));
        }
        filter
    }

    /// n counts odd numbers up to t's odd part, and among them every subset of its prime powers.
    fn narrow_minor_by_t(&mut self) {
        let t = self.span(Field::T);
        if let Some(t) = t.low.to_u64().filter(|_| t.is_single()) {
            self.minor.narrow(&(splits(t)..=(t >> t.trailing_zeros()).div_ceil(2)).into());
        }
    }

    /// The field that sorts the same way as `field`, and that the planner knows best.
    pub fn canonical(&self, field: Field) -> Field {
        match field {
            Field::S => Field::Major,
            Field::GnomonSide => Field::Z,
            Field::Inradius if !self.multiples => Field::Major,
            Field::T1 if !self.multiples => Field::L,
            Field::T2 if !self.multiples => Field::T,
            _ => field,
        }
    }

    pub fn require(&mut self, field: Field, span: &Span) {
        let canonical = self.canonical(field);
        let span = match (field, canonical) {
            (Field::Minor, _) => return self.minor.narrow(span),
            (Field::S, _) => span.divided_by(&2u32.into()),
            (Field::T1, Field::L) => span.roots(),
            (Field::T2, Field::T) => span.divided_by(&2u32.into()).roots(),
            _ => span.clone(),
        };
        let same = |known: &Field| *known == canonical && known.alternatives().len() == 1;
        match self.conditions.iter_mut().find(|(known, _)| same(known)) {
            Some((_, known)) => known.narrow(&span),
            None if span == Span::ALL => {}
            None => self.conditions.push((canonical, span)),
        }
    }

    /// The condition on a field.
    pub fn span(&self, field: Field) -> &Span {
        static ALL: Span = Span::ALL;
        self.conditions.iter().find(|(known, _)| *known == field).map_or(&ALL, |(_, span)| span)
    }

    /// A range that holds the N of every match.
    pub fn majors(&self) -> Span {
        let mut majors = self.span(Field::Major).clone();
        for (field, span) in &self.conditions {
            let sides = if *field == Field::ShortLeg { &Field::Leg } else { field };
            let largest = |side: &Field| largest_major(side.element()?, span.high.as_ref()?);
            if let Some(Some(largest)) = sides.alternatives().iter().map(largest).max() {
                majors.narrow(&Span::up_to(largest));
            }
        }
        majors
    }

    /// A block that holds every match, unless the conditions plainly contradict each other.
    pub fn bounds(&self) -> Option<Block> {
        let majors = self.majors();
        let half_t2 = self.span(Field::T2).divided_by(&2u32.into());
        let spans = self.conditions.iter().map(|(_, span)| span);
        if spans.chain([&self.minor, &majors, &half_t2]).any(Span::is_empty) {
            return None;
        }
        let side = |field, squared: Span| {
            let mut side = self.span(field).clone();
            side.narrow(&Span::new(BigUint::ONE, majors.high.clone()));
            side.narrow(&Span::new(BigUint::ONE, squared.roots().high));
            side
        };
        let t = side(Field::T, half_t2);
        let l = side(Field::L, self.span(Field::T1).clone());
        let is_no_split =
            |block: &Block| block.is_point() && gcd(&block.t.low, &block.l.low) != BigUint::ONE;
        Block::new(t, l).filter(|block| !is_no_split(block) && self.admits(block))
    }

    /// Whether one primitive can have infinitely many multiples that match.
    pub fn is_open_in_k(&self) -> bool {
        let bounds_k = |(field, span): &(Field, Span)| field.degree() > 0 && span.high.is_some();
        self.multiples && !self.conditions.iter().any(bounds_k)
    }

    /// Whether the block may hold a match. For a point the answer is exact, but for n and the gcd.
    pub fn admits(&self, block: &Block) -> bool {
        self.scales(block, BigUint::ONE).is_some()
    }

    /// The first run of k, from `k` on, for which the block may hold a match.
    pub fn scales(&self, block: &Block, mut k: BigUint) -> Option<Span> {
        if !self.multiples {
            let meets = |side: &Field, span: &Span| {
                span.reaches(&block.least(*side))
                    && (span.low == BigUint::ONE
                        || block.greatest(*side).is_none_or(|greatest| greatest >= span.low))
            };
            let holds = |(field, span): &(Field, Span)| {
                field.alternatives().iter().any(|side| meets(side, span))
            };
            return (k == BigUint::ONE && self.conditions.iter().all(holds)).then(|| Span::only(k));
        }
        // Each condition allows up to three runs of k. Raise k until one run of each holds it.
        loop {
            let mut common = Span::new(k.clone(), None);
            for (field, span) in &self.conditions {
                let runs = field.alternatives().iter().filter_map(|&side| run(side, span, block));
                common
                    .narrow(&runs.filter(|run| run.reaches(&k)).min_by(|a, b| a.low.cmp(&b.low))?);
            }
            if !common.is_empty() {
                return Some(common);
            }
            k = common.low;
        }
    }
}

/// The k for which `field`, somewhere in the block, may lie in `span`.
fn run(field: Field, span: &Span, block: &Block) -> Option<Span> {
    let low = block.greatest(field).map_or(BigUint::ONE, |greatest| span.low.div_ceil(&greatest));
    let powers = Span::new(low, span.high.as_ref().map(|high| high / block.least(field)));
    let run = match field.degree() {
        0 => return powers.contains(&BigUint::ONE).then_some(Span::ALL),
        1 => powers,
        _ => powers.roots(),
    };
    (!run.is_empty()).then_some(run)
}
