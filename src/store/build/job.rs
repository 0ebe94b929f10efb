//! What a build has to do, given what was asked and what the file holds.

use std::ops::RangeInclusive;

use super::request::{Build, Built};
use crate::error::{ErrorKind, Result};
use crate::math::row::{Column, check_range};
use crate::remedy::Remedy;
use crate::store::connection::damaged;
use crate::store::coverage::Coverage;
use crate::store::state::State;

const DEFAULT_TO: u64 = 100_000;

pub const DEFAULT_INDEXES: [Column; 6] =
    [Column::S, Column::T, Column::L, Column::X, Column::Y, Column::Z];

pub struct Job {
    pub outcome: Built,
    /// The ranges of N to add: one for a new file, or up to two around what is held.
    pub additions: Vec<RangeInclusive<u64>>,
}

impl Job {
    /// The job for a file in this state, or for none.
    pub fn plan(build: &Build, state: Option<&State>) -> Result<Self> {
        if let Some(fault) = state.and_then(|state| state.faults.first()) {
            return Err(damaged(&build.path, fault));
        }
        Self::around(build, state.map(State::coverage), state.map(State::indexes))
    }

    /// The job that keeps the range `held` and the indexes that the file `had`.
    pub fn around(build: &Build, held: Option<&Coverage>, had: Option<&[Column]>) -> Result<Self> {
        let (from, to) = match (build.from, build.to, held) {
            (None, None, Some(held)) if build.indexes.is_some() || build.repair => {
                held.majors().into_inner()
            }
            (Some(from), None, Some(held)) => (from, held.major_to),
            (from, to, _) => (from.unwrap_or(1), to.unwrap_or(DEFAULT_TO)),
        };
        if build.to.is_none() && from > to {
            let cause = format!("N = {from} is past the default last N, which is {to}");
            return Err(ErrorKind::Invalid.because(cause).remedied_by(Remedy::GiveRange));
        }
        check_range(&(from..=to))?;

        let (majors, mut additions) = match held {
            None => (from..=to, vec![from..=to]),
            Some(held) => {
                check_no_gap(build, from, to, held)?;
                let additions = vec![from..=held.major_from - 1, held.major_to + 1..=to];
                (from.min(held.major_from)..=to.max(held.major_to), additions)
            }
        };
        additions.retain(|range| !range.is_empty());

        let asked = build.indexes.as_deref().or(had).unwrap_or(&DEFAULT_INDEXES);
        let had = had.unwrap_or_default();
        // `major` leads the primary key, and needs no other index.
        let wanted = |c: &Column| *c != Column::Major && (had.contains(c) || asked.contains(c));
        let indexes: Vec<_> = Column::ALL.into_iter().filter(wanted).collect();
        let indexes_added = indexes.iter().copied().filter(|c| !had.contains(c)).collect();

        let coverage = Coverage::of(&majors);
        let rows_added = coverage.row_count - held.map_or(0, |held| held.row_count);
        let outcome = Built {
            coverage,
            indexes,
            rows_added,
            indexes_added,
            notes: Vec::new(),
            is_upgraded: false,
            goes_without_triangles: false,
        };
        Ok(Self { outcome, additions })
    }

    /// The same outcome, from a file whose rows and indexes cannot be trusted.
    pub fn making_everything(self) -> Self {
        let Built { coverage, indexes, .. } = &self.outcome;
        let (additions, rows_added) = (vec![coverage.majors()], coverage.row_count);
        let indexes_added = indexes.clone();
        Self { outcome: Built { rows_added, indexes_added, ..self.outcome }, additions }
    }

    /// Whether it adds no row and no index.
    pub fn is_empty(&self) -> bool {
        self.additions.is_empty() && self.outcome.indexes_added.is_empty()
    }

    /// Whether at least one row in `fraction` is new.
    pub fn adds_one_in(&self, fraction: u64) -> bool {
        self.outcome.rows_added * fraction >= self.outcome.coverage.row_count
    }
}

fn check_no_gap(build: &Build, from: u64, to: u64, held: &Coverage) -> Result<()> {
    let (gap, remedy) = if from > held.major_to + 1 {
        ((held.major_to + 1, from - 1), Remedy::StartAt(held.major_to + 1))
    } else if to + 1 < held.major_from {
        ((to + 1, held.major_from - 1), Remedy::EndAt(held.major_from - 1))
    } else {
        return Ok(());
    };
    Err(ErrorKind::Refused
        .because(format!(
            "{} holds N = {} to {}, so this range would leave a gap at N = {} to {}",
            build.path.display(),
            held.major_from,
            held.major_to,
            gap.0,
            gap.1
        ))
        .remedied_by(remedy))
}
