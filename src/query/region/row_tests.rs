//! The predicates that no access path follows, compiled, and sorted by how often they must be put.
//!
//! **Invariant.** A predicate that may fail, as by a division by zero, is never put to a row before
//! one that was written ahead of it. So that one can guard it.

use crate::condition::predicate::Test;
use crate::condition::tree::Expr;
use crate::math::field::Field;

/// In the order that they are put. At least one is there.
#[derive(Debug)]
pub struct RowTests {
    /// Once for each primitive, before its n is worked out.
    pub before_minor: Option<Test>,
    /// Once for each primitive, after that.
    pub after_minor: Option<Test>,
    /// For each multiple, as they involve k.
    pub per_multiple: Option<Test>,
    /// All that can be put before n is known, as one, for a row whose k is given.
    pub together: Option<Test>,
    pub needs_minor: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    BeforeMinor,
    AfterMinor,
    PerMultiple,
}

/// Whether a range of n is applied between the first two stages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MinorRange {
    Present,
    Absent,
}

impl RowTests {
    /// The tests, unless there are no predicates.
    pub fn new(predicates: &[&Expr], minor_range: MinorRange, multiples: bool) -> Option<Self> {
        let names_minor = |predicate: &Expr| predicate.fields().any(|field| field == Field::Minor);
        let has_range = minor_range == MinorRange::Present;
        let mut latest = if has_range { Stage::AfterMinor } else { Stage::BeforeMinor };
        let mut staged = Vec::new();
        for predicate in predicates {
            let own = if multiples && predicate.fields().any(|field| field.degree() > 0) {
                Stage::PerMultiple
            } else if names_minor(predicate) {
                Stage::AfterMinor
            } else {
                Stage::BeforeMinor
            };
            latest = latest.max(own);
            let stage = if predicate.may_fail() { latest } else { own };
            staged.push((stage, Test::new(predicate, multiples)));
        }
        if staged.is_empty() {
            return None;
        }
        staged.sort_by_key(|(stage, _)| *stage);
        let among = |is_wanted: &dyn Fn(Stage) -> bool| {
            let wanted = staged.iter().filter(|(stage, _)| is_wanted(*stage));
            let tests: Vec<_> = wanted.map(|(_, test)| test.clone()).collect();
            (!tests.is_empty()).then_some(Test::All(tests))
        };
        let needs_minor = has_range || predicates.iter().any(|predicate| names_minor(predicate));
        Some(Self {
            before_minor: among(&|stage| stage == Stage::BeforeMinor),
            after_minor: among(&|stage| stage == Stage::AfterMinor),
            per_multiple: among(&|stage| stage == Stage::PerMultiple),
            together: among(&|stage| stage == Stage::BeforeMinor || !needs_minor),
            needs_minor,
        })
    }

    /// The test of each multiple, if it can be put before n is known.
    pub fn per_multiple_before_minor(&self) -> Option<&Test> {
        self.per_multiple.as_ref().filter(|_| !self.needs_minor)
    }
}
