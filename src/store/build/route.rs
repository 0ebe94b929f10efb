//! Which loader does a job, and where it writes.

use rusqlite::Connection;

use super::job::Job;
use super::request::{Build, Loader};
use super::salvage;
use crate::error::{ErrorKind, Result};
use crate::remedy::Remedy;
use crate::store::connection::damaged;
use crate::store::ownership::Inventory;
use crate::store::state::State;
use crate::wording::listed;

/// Inserting one row in this many, with the indexes in place, takes about as long as writing a
/// whole draft into the file.
const LARGE_FRACTION: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Pages written directly into an empty draft.
    Bulk,
    /// SQL on an empty draft.
    Sql,
    /// SQL on a copy, so that readers are shut out only while that is written back.
    SqlOnCopy,
    /// SQL on what can be saved from a copy, as the file has corrupt pages.
    Salvage,
    /// SQL on the file itself.
    InPlace,
}

impl Route {
    /// The route for a file that has nothing to keep.
    pub fn from_nothing(build: &Build) -> Self {
        let is_bulk = build.loader != Loader::Sql && build.settings.auto_vacuum == 0;
        if is_bulk { Self::Bulk } else { Self::Sql }
    }

    /// The route for the locked file, which is in `state` unless it is to start over or be mended.
    pub fn choose(
        build: &Build,
        job: &Job,
        state: Option<&State>,
        connection: &Connection,
        is_wal: bool,
    ) -> Result<Self> {
        let inventory = Inventory::take(connection, &build.path)?;
        if let Some(fault) = state.and_then(|_| inventory.unfit_table()) {
            return Err(damaged(&build.path, fault));
        }
        if build.replace || build.loader == Loader::Bulk {
            refuse_to_destroy(build, &inventory.users_things()?)?;
            return Ok(Self::from_nothing(build));
        }
        let is_large = job.adds_one_in(LARGE_FRACTION) || !job.outcome.indexes_added.is_empty();
        let would_start_over = match state {
            None => true,
            // Without its guards, the table may hold edits that the user meant.
            Some(state) => {
                is_large && state.doubt().is_none() && Self::from_nothing(build) == Self::Bulk
            }
        };
        if would_start_over && inventory.users_things()?.is_empty() {
            return Ok(Self::from_nothing(build));
        }
        if build.repair && salvage::is_needed(connection, &build.path)? {
            return Ok(Self::Salvage);
        }
        Ok(if is_wal || !is_large { Self::InPlace } else { Self::SqlOnCopy })
    }
}

fn refuse_to_destroy(build: &Build, users_things: &[String]) -> Result<()> {
    let (destroyer, remedy) = match build.replace {
        _ if users_things.is_empty() => return Ok(()),
        true => ("starting over", Remedy::DoNotReplace),
        false => ("the bulk loader", Remedy::AnotherLoader),
    };
    let (shown, things) = (build.path.display(), listed(users_things));
    let cause = format!("{shown} holds things of yours that {destroyer} would destroy: {things}");
    Err(ErrorKind::Refused.because(cause).remedied_by(remedy))
}
