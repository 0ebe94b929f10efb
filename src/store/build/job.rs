//! What a build has to do, given what was asked and what the file holds.

use std::ops::RangeInclusive;

use super::request::{Build, Built, Loader};
use crate::error::{ErrorKind, Result};
use crate::math::row::{Column, check_range};
use crate::store::catalogue::Catalogue;
use crate::store::connection::damaged;
use crate::store::coverage::Coverage;
use crate::store::schema::index_name;
use crate::wording::listed;

const DEFAULT_TO: u64 = 100_000;

const DEFAULT_INDEXES: [Column; 6] =
    [Column::S, Column::T, Column::L, Column::X, Column::Y, Column::Z];

/// Regenerating a file in bulk costs about as much as adding this fraction of it through SQL.
const BULK_FRACTION: u64 = 10;

pub struct Job {
    pub outcome: Built,
    /// The ranges of N to add: one for a new file, or up to two around what is held.
    pub additions: Vec<RangeInclusive<u64>>,
}

impl Job {
    pub fn plan(build: &Build, old: Option<&Catalogue>) -> Result<Self> {
        if let Some((old, fault)) = old.and_then(|old| Some((old, old.state().faults.first()?))) {
            return Err(damaged(old.path(), fault));
        }
        let held = old.map(Catalogue::coverage);
        let (from, to) = match (build.from, build.to, held) {
            (None, None, Some(held)) if build.indexes.is_some() => held.majors().into_inner(),
            (Some(from), None, Some(held)) => (from, held.major_to),
            (from, to, _) => (from.unwrap_or(1), to.unwrap_or(DEFAULT_TO)),
        };
        if build.to.is_none() && from > to {
            return Err(ErrorKind::Invalid.because(format!(
                "--from {from} is past the default last N, which is {to}; give --to as well"
            )));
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

        let had = old.map_or(&[][..], Catalogue::indexes);
        let unasked = if old.is_some() { &[][..] } else { &DEFAULT_INDEXES };
        let asked = build.indexes.as_deref().unwrap_or(unasked);
        // `major` leads the primary key, and needs no other index.
        let wanted = |c: &Column| *c != Column::Major && (had.contains(c) || asked.contains(c));
        let indexes: Vec<_> = Column::ALL.into_iter().filter(wanted).collect();
        let indexes_added = indexes.iter().copied().filter(|c| !had.contains(c)).collect();

        let coverage = Coverage::of(&majors);
        let rows_added = coverage.row_count - held.map_or(0, |held| held.row_count);
        Ok(Self { outcome: Built { coverage, indexes, rows_added, indexes_added }, additions })
    }

    pub fn is_empty(&self) -> bool {
        self.additions.is_empty() && self.outcome.indexes_added.is_empty()
    }

    /// Whether at least one row in `fraction` is new.
    pub fn adds_one_in(&self, fraction: u64) -> bool {
        self.outcome.rows_added * fraction >= self.outcome.coverage.row_count
    }

    /// `Bulk` or `Sql`. Whatever starts from an empty file would lose `users_things`.
    pub fn choose_loader(
        &self,
        build: &Build,
        may_be_edited: bool,
        users_things: &[String],
    ) -> Result<Loader> {
        if users_things.is_empty() {
            let large = self.adds_one_in(BULK_FRACTION) || !self.outcome.indexes_added.is_empty();
            // Without its guards, the table may hold edits that the user meant.
            return Ok(match build.loader {
                Loader::Auto if large && !may_be_edited => Loader::Bulk,
                Loader::Auto => Loader::Sql,
                chosen => chosen,
            });
        }
        let flag = match build.loader {
            _ if build.replace => "--replace",
            Loader::Bulk => "--loader bulk",
            _ => return self.check_names_are_free(build, users_things).map(|()| Loader::Sql),
        };
        Err(ErrorKind::Refused.because(format!(
            "{} holds things of yours that {flag} would destroy: {}. \
             Leave out {flag} to extend it, or name another file with --db",
            build.path.display(),
            listed(users_things)
        )))
    }

    fn check_names_are_free(&self, build: &Build, users_things: &[String]) -> Result<()> {
        for &column in &self.outcome.indexes_added {
            let name = format!(" {}", index_name(column));
            if let Some(thing) = users_things.iter().find(|it| it.to_lowercase().ends_with(&name)) {
                return Err(ErrorKind::Refused.because(format!(
                    "your {thing} in {} has the name that the index on {column} needs; \
                     drop it, or leave {column} out of --index",
                    build.path.display()
                )));
            }
        }
        Ok(())
    }
}

fn check_no_gap(build: &Build, from: u64, to: u64, held: &Coverage) -> Result<()> {
    let (gap, remedy) = if from > held.major_to + 1 {
        ((held.major_to + 1, from - 1), format!("--from {}", held.major_to + 1))
    } else if to + 1 < held.major_from {
        ((to + 1, held.major_from - 1), format!("--to {}", held.major_from - 1))
    } else {
        return Ok(());
    };
    Err(ErrorKind::Refused.because(format!(
        "{} holds N = {} to {}, so this range would leave a gap at N = {} to {}; \
         close it with {remedy}, or name another file with --db",
        build.path.display(),
        held.major_from,
        held.major_to,
        gap.0,
        gap.1
    )))
}
